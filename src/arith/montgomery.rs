//! Montgomery's multiplication (1985) on a fixed number of limbs.

use super::integer::from_limbs;
use super::word::inverse_mod_word;
use super::{Ring, limbs};
use num_bigint::BigUint;

/// Residues modulo an odd n below `R = 2^(64 L)`, each stored as `x R mod n`.
pub(crate) struct Montgomery<'a, const L: usize> {
    modulus: &'a BigUint,
    n: [u64; L],
    /// `-1/n` modulo `2^64`.
    minus_inverse: u64,
    r_squared: [u64; L],
}

impl<'a, const L: usize> Montgomery<'a, L> {
    pub(crate) fn new(modulus: &'a BigUint) -> Self {
        let n: [u64; L] = limbs::to_array(modulus);
        let r_squared = limbs::to_array(&((BigUint::from(1u8) << (128 * L)) % modulus));
        Self { modulus, n, minus_inverse: inverse_mod_word(n[0]).wrapping_neg(), r_squared }
    }

    /// `product / R mod n`, for a product below `n R`.
    #[inline(always)]
    fn reduce(&self, [mut low, mut high]: [[u64; L]; 2]) -> [u64; L] {
        for _ in 0..L {
            let q = low[0].wrapping_mul(self.minus_inverse);
            let carry = limbs::add_product::<L>(&mut low, &self.n, q);
            low = std::array::from_fn(|i| if i + 1 < L { low[i + 1] } else { carry });
        }
        self.add(&mut high, &low);
        high
    }
}

impl<const L: usize> Ring for Montgomery<'_, L> {
    type Elem = [u64; L];

    fn modulus(&self) -> &BigUint {
        self.modulus
    }

    fn encode(&self, value: &BigUint) -> [u64; L] {
        let fits = value.bits() <= 64 * L as u64;
        let mut a = if fits { limbs::to_array(value) } else { limbs::to_array(&(value % self.modulus)) };
        self.mul(&mut a, &self.r_squared);
        a
    }

    fn decode(&self, a: &[u64; L]) -> BigUint {
        from_limbs(&self.reduce([*a, [0; L]]))
    }

    #[inline(always)]
    fn add(&self, a: &mut [u64; L], b: &[u64; L]) {
        let mut sum = *a;
        let carry = limbs::add(&mut sum, b);
        let mut reduced = sum;
        let keep = limbs::sub(&mut reduced, &self.n) & !carry;
        *a = std::array::from_fn(|i| std::hint::select_unpredictable(keep, sum[i], reduced[i]));
    }

    #[inline(always)]
    fn sub(&self, a: &mut [u64; L], b: &[u64; L]) {
        let borrow = limbs::sub(a, b);
        limbs::add(a, &self.n.map(|limb| std::hint::select_unpredictable(borrow, limb, 0)));
    }

    #[inline]
    fn mul(&self, a: &mut [u64; L], b: &[u64; L]) {
        *a = self.reduce(limbs::mul(a, b));
    }

    #[inline(always)]
    fn square(&self, a: &mut [u64; L]) {
        *a = self.reduce(limbs::square(a));
    }
}
