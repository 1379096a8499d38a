//! Reduction modulo `M = 2^N ± 1` by adding or subtracting the halves of a product.

use super::digits::Layout;
use num_bigint::BigUint;

pub(super) struct Fold {
    layout: Layout,
    plus: bool,
    /// The digits of `2^N - 1`.
    ones: Vec<u64>,
    /// The digit and the bit within it, of the bits N and 2N.
    cuts: [(usize, u32); 2],
}

impl Fold {
    pub(super) fn new(layout: Layout, exponent: u64, plus: bool) -> Self {
        let ones = layout.split(&((BigUint::from(1u8) << exponent) - 1u8));
        let cut = |bit: u64| ((bit / u64::from(layout.bits)) as usize, (bit % u64::from(layout.bits)) as u32);
        Self { layout, plus, ones, cuts: [cut(exponent), cut(2 * exponent)] }
    }

    /// Writes the columns of a residue of at most `2M + 4`. The product is below `4 M^2`, and has
    /// twice the words of a residue.
    #[inline(always)]
    pub(super) fn reduce(&self, product: &[u64], columns: &mut [u64]) {
        let (len, bits) = (columns.len(), self.layout.bits);
        let [(middle, shift), (top, top_shift)] = self.cuts;
        let (low, ones) = (&product[..len], &self.ones[..len]);
        let (high, higher) = (&product[middle..][..len], &product[middle + 1..][..len]);
        // Modulo 2^N + 1, the negative of N bits is their complement and two.
        let flip = if self.plus { u64::MAX } else { 0 };
        for i in 0..len {
            let upper = high[i] >> shift | higher[i] << (bits - shift);
            columns[i] = (low[i] & ones[i]) + ((upper ^ flip) & ones[i]);
        }
        let above = product.get(top + 1).copied().unwrap_or(0);
        columns[0] += (product[top] >> top_shift | above << (bits - top_shift)) + (flip & 2);
    }
}
