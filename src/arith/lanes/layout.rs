//! The choice of digits, lanes and reduction for a modulus.

use crate::arith::simd::{Simd, SimdJob};
use crate::arith::{Modulus, Special};

/// Above these sizes, with 28-bit digits and with 52-bit digits, one residue at a time in a ring
/// with transforms is faster.
pub(super) const MAX_FOLDED_BITS: [u64; 2] = [4_200, 13_000];
/// The same without folding. Each digit of the modulus then adds a product to a column, and a column
/// holds 256 products of 28-bit digits or 1024 of 52-bit digits.
pub(super) const MAX_DENSE_BITS: [u64; 2] = [6_700, 20_000];
/// Room above the modulus for operands that are unreduced sums.
const SPARE_BITS: u64 = 4;

/// Up to this length, each has straight-line code of its own, which costs compile time.
pub(super) const fn unrolled_up_to<S: Simd>() -> usize {
    match S::LANES {
        16 => TWIN_UP_TO,
        4 | 8 => 8,
        _ => 2,
    }
}

/// Up to this length, two vectors of 52-bit digits go together. Beyond it, one keeps the unit busy.
const TWIN_UP_TO: usize = 3;

/// How residues are cut into digits, and reduced.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) lanes: usize,
    pub(super) len: usize,
    /// The multiple `2^N ± 1` to compute with, if that is cheaper.
    pub(super) folded: Option<Special>,
}

impl Layout {
    /// The layout for `wanted` computations at a time, unless vectors do not pay.
    pub(super) fn of(modulus: &Modulus, wanted: u64) -> Option<Self> {
        if wanted > 1 { modulus.isa.run(Choose { modulus, wanted }) } else { None }
    }
}

struct Choose<'a> {
    modulus: &'a Modulus<'a>,
    wanted: u64,
}

impl SimdJob for Choose<'_> {
    type Output = Option<Layout>;

    fn run<S: Simd>(self, _: S) -> Option<Layout> {
        let bits = self.modulus.n.bits();
        let digits = |bits: u64| (bits + SPARE_BITS).div_ceil(S::BITS.into()).max(2);
        let folded = self.modulus.special.filter(|&Special { k, exponent, .. }| {
            let len = digits(exponent + 1);
            // Straight-line code expects 2^N in the last digit.
            let placed = exponent / u64::from(S::BITS) == len - 1 || len > unrolled_up_to::<S>() as u64;
            k == 1 && placed && len * (len + 1) < 2 * digits(bits).pow(2)
        });
        let (bits, limits) = folded.map_or((bits, MAX_DENSE_BITS), |m| (m.exponent + 1, MAX_FOLDED_BITS));
        let len = digits(bits) as usize;
        let twin = S::SPLIT && len <= TWIN_UP_TO && self.wanted >= 2 * S::LANES as u64;
        let lanes = if twin { 2 * S::LANES } else { S::LANES };
        (bits <= limits[usize::from(S::SPLIT)]).then_some(Layout { lanes, len, folded })
    }
}
