//! Long numbers as digits of fewer than 64 bits.

use crate::arith::integer::from_limbs;
use num_bigint::BigUint;

/// How a number is stored: little-endian digits, then zeros.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// The bits of a digit.
    pub(super) bits: u32,
    pub(super) digits: usize,
    /// The digits and the zeros after them.
    pub(super) words: usize,
}

impl Layout {
    /// The bits of all digits together.
    pub(super) fn capacity(self) -> u64 {
        u64::from(self.bits) * self.digits as u64
    }

    pub(super) fn mask(self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The digits of a value that fits.
    pub(super) fn split(self, value: &BigUint) -> Vec<u64> {
        let mut limbs = Vec::with_capacity(self.words + 1);
        limbs.extend(value.iter_u64_digits());
        limbs.resize(self.words + 1, 0);
        // From the top down, each digit overwrites a limb that no lower digit needs.
        for i in (0..self.words).rev() {
            let bit = i * self.bits as usize;
            let pair = u128::from(limbs[bit / 64]) | u128::from(limbs[bit / 64 + 1]) << 64;
            limbs[i + 1] = (pair >> (bit % 64)) as u64 & self.mask();
        }
        limbs.remove(0);
        limbs
    }

    /// Adds b, or with `negate` subtracts it. The result must fit and not be negative.
    pub(super) fn add(self, a: &mut [u64], b: &[u64], negate: bool) {
        let flip = if negate { self.mask() } else { 0 };
        let mut carry = u64::from(negate);
        for (a, &b) in a.iter_mut().zip(b) {
            let column = *a + (b ^ flip) + carry;
            (*a, carry) = (column & self.mask(), column >> self.bits);
        }
    }

    /// Turns columns into digits.
    #[inline(always)]
    pub(super) fn carry(self, columns: &mut [u64]) {
        let mut carry = 0;
        for column in columns {
            (*column, carry) = ((*column + carry) & self.mask(), (*column + carry) >> self.bits);
        }
    }

    pub(super) fn join(self, digits: &[u64]) -> BigUint {
        let mut limbs = Vec::with_capacity(digits.len() + 1);
        let (mut pending, mut count) = (0u128, 0);
        for &digit in digits {
            (pending, count) = (pending | u128::from(digit) << count, count + self.bits);
            if count >= 64 {
                limbs.push(pending as u64);
                (pending, count) = (pending >> 64, count - 64);
            }
        }
        limbs.push(pending as u64);
        from_limbs(&limbs)
    }
}
