//! A seeded generator whose output is fixed for good, so that a seed means the same in every release.

use num_bigint::BigUint;

/// Steele, Lea and Flood's SplitMix64.
#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    /// A number below `2^bits`.
    pub(crate) fn bits(&mut self, bits: u64) -> BigUint {
        let limbs: Vec<u64> = (0..bits.div_ceil(64)).map(|_| self.word()).collect();
        super::integer::from_limbs(&limbs) >> (bits.next_multiple_of(64) - bits)
    }

    /// A number below `bound`, which must not be zero.
    pub(crate) fn below(&mut self, bound: &BigUint) -> BigUint {
        self.bits(bound.bits() + 64) % bound
    }

    /// An odd number of exactly `bits` bits.
    #[cfg(test)]
    pub(crate) fn odd(&mut self, bits: u64) -> BigUint {
        let mut n = self.bits(bits);
        n.set_bit(0, true);
        n.set_bit(bits - 1, true);
        n
    }

    /// An odd probable prime of exactly `bits` bits.
    #[cfg(test)]
    pub(crate) fn prime(&mut self, bits: u64) -> BigUint {
        std::iter::repeat_with(|| self.odd(bits)).find(super::bpsw::is_probable_prime).unwrap()
    }
}
