//! The lengths that a transform can have, and how many bits a digit may then hold.

use crate::arith::Special;

/// The bound on `2 bits + log2(digits) / 2` for digits without weights. Random operands then round
/// with errors up to about 0.2; each unit more doubles them. Above 50, products are often redone.
const PRECISION: f64 = 49.5;
/// What the weights `2^(0..1)` take from [`PRECISION`].
const WEIGHT_LOSS: f64 = 1.0;
/// The digits for each coefficient of a leaf in the shortest transform: one group of eight lanes.
const UNIT: usize = 128;

/// The number of digits, with the length of the leaves that gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Length {
    pub(super) digits: usize,
    pub(super) leaf: usize,
}

impl Length {
    /// Every length, in ascending order.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let regular = (0..usize::BITS - 10).flat_map(|shift| (4..8).map(move |leaf| (leaf, shift)));
        [(2, 0), (3, 0)].into_iter().chain(regular).map(|(leaf, shift)| {
            // Halving the leaf turns a pass that splits in two into one that splits in four.
            let halved = leaf % 2 == 0 && leaf > 2 && shift % 2 == 0;
            Self { digits: (UNIT * leaf) << shift, leaf: leaf >> u8::from(halved) }
        })
    }

    /// The shortest length for a weighted transform modulo `modulus`, unless its digits would be too narrow.
    pub(super) fn weighted(modulus: Special) -> Option<Self> {
        let k_bits = (modulus.k as f64).log2();
        let bits = |length: &Self| modulus.exponent as f64 / length.digits as f64;
        let length = Self::all().find(|length| {
            let uniform = modulus.exponent.is_multiple_of(length.digits as u64);
            // Few digits have weights near k, so it costs less than its bits once it is large.
            let loss = if uniform { 0.0 } else { WEIGHT_LOSS } + 2.0 * k_bits - (1.0 + k_bits).log2();
            2.0 * bits(length) + length.spread() + loss <= PRECISION
        })?;
        // What two rounds of carries leave must be small beside a digit, or digits would keep growing.
        (k_bits + length.spread() + 2.0 <= bits(&length)).then_some(length)
    }

    /// The most bits of a digit without weights.
    pub(super) fn widest(self) -> u64 {
        ((PRECISION - self.spread()) / 2.0) as u64
    }

    /// A length with room for the structured operands that this one rounds badly.
    pub(super) fn safer(self) -> Option<Self> {
        Self::all().find(|length| length.digits >= self.digits + self.digits / 2)
    }

    /// The bits that a sum of this many random terms gains.
    fn spread(self) -> f64 {
        (self.digits as f64).log2() / 2.0
    }
}
