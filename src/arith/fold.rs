//! Arithmetic modulo a divisor of `2^N ± 1`, by Lehmer's trick (1927): work modulo the multiple,
//! where a product reduces by adding or subtracting its two halves, and divide only at the end.

use super::integer::from_limbs;
use super::{Ring, limbs};
use num_bigint::BigUint;

/// Residues modulo `2^N ± 1`, where N bits fill `L` limbs, the last perhaps in part.
pub(crate) struct Fold<'a, const L: usize> {
    modulus: &'a BigUint,
    plus: bool,
    /// The unused bits of the last limb.
    spare: u32,
}

/// N bits, or the one residue modulo `2^N + 1` that needs more.
#[derive(Clone, Copy)]
pub(crate) struct Folded<const L: usize> {
    limbs: [u64; L],
    /// The value is `2^N = -1`, and the limbs are zero.
    minus_one: bool,
}

impl<'a, const L: usize> Fold<'a, L> {
    pub(crate) fn new(modulus: &'a BigUint, exponent: u64, plus: bool) -> Self {
        Self { modulus, plus, spare: (64 * L as u64 - exponent) as u32 }
    }

    /// `low + high 2^N`, for halves below `2^N`.
    #[inline(always)]
    fn join(&self, mut low: [u64; L], high: &[u64; L]) -> Folded<L> {
        let mask = u64::MAX >> self.spare;
        let wrapped = if self.plus {
            limbs::sub(&mut low, high)
        } else {
            limbs::add(&mut low, high) | (low[L - 1] > mask)
        };
        low[L - 1] &= mask;
        let ripples;
        (low[0], ripples) = low[0].overflowing_add(wrapped.into());
        if ripples { self.ripple(low) } else { Folded { limbs: low, minus_one: false } }
    }

    /// Carries one into the second limb.
    #[cold]
    fn ripple(&self, mut limbs: [u64; L]) -> Folded<L> {
        let one: [u64; L] = std::array::from_fn(|i| u64::from(i == 1));
        let minus_one = limbs::add(&mut limbs, &one) || limbs[L - 1] > u64::MAX >> self.spare;
        Folded { limbs: if minus_one { [0; L] } else { limbs }, minus_one }
    }

    #[inline(always)]
    fn reduce(&self, [mut low, mut high]: [[u64; L]; 2]) -> Folded<L> {
        if self.spare != 0 {
            let mut below = low[L - 1];
            for limb in &mut high {
                (*limb, below) = (*limb << self.spare | below >> (64 - self.spare), *limb);
            }
            low[L - 1] &= u64::MAX >> self.spare;
        }
        self.join(low, &high)
    }

    fn negative(&self, a: &Folded<L>) -> Folded<L> {
        if a.minus_one {
            Folded { limbs: std::array::from_fn(|i| u64::from(i == 0)), minus_one: false }
        } else if self.plus {
            self.join([0; L], &a.limbs)
        } else {
            let mut limbs = a.limbs.map(|limb| !limb);
            limbs[L - 1] &= u64::MAX >> self.spare;
            Folded { limbs, minus_one: false }
        }
    }

    /// `a + b 2^N`, which is `a - b` or `a + b`.
    fn combine(&self, a: &Folded<L>, b: &Folded<L>) -> Folded<L> {
        match (a.minus_one, b.minus_one) {
            (false, false) => self.join(a.limbs, &b.limbs),
            _ => self.encode(&(self.decode(a) + self.modulus - self.decode(b))),
        }
    }
}

impl<const L: usize> Ring for Fold<'_, L> {
    type Elem = Folded<L>;

    fn modulus(&self) -> &BigUint {
        self.modulus
    }

    fn encode(&self, value: &BigUint) -> Folded<L> {
        let value = value % self.modulus;
        let minus_one = value.bit(64 * L as u64 - u64::from(self.spare));
        Folded { limbs: if minus_one { [0; L] } else { limbs::to_array(&value) }, minus_one }
    }

    fn decode(&self, a: &Folded<L>) -> BigUint {
        if a.minus_one { self.modulus - 1u8 } else { from_limbs(&a.limbs) % self.modulus }
    }

    fn add(&self, a: &mut Folded<L>, b: &Folded<L>) {
        *a = self.combine(a, &if self.plus { self.negative(b) } else { *b });
    }

    fn sub(&self, a: &mut Folded<L>, b: &Folded<L>) {
        *a = self.combine(a, &if self.plus { *b } else { self.negative(b) });
    }

    fn mul(&self, a: &mut Folded<L>, b: &Folded<L>) {
        if a.minus_one | b.minus_one {
            *a = self.negative(if a.minus_one { b } else { a });
            return;
        }
        let mut product = [[0; L]; 2];
        limbs::mul(product.as_flattened_mut(), &a.limbs, &b.limbs);
        *a = self.reduce(product);
    }

    fn square(&self, a: &mut Folded<L>) {
        self.square_times(a, 1);
    }

    #[inline(never)]
    fn square_times(&self, a: &mut Folded<L>, count: u64) {
        let mut x = *a;
        for _ in 0..count {
            x.limbs[0] |= u64::from(x.minus_one); // -1 and 1 have the same square
            let mut product = [[0; L]; 2];
            limbs::square(product.as_flattened_mut(), &x.limbs);
            x = self.reduce(product);
        }
        *a = x;
    }
}
