//! Arithmetic modulo a divisor of `2^N ± 1`, by Lehmer's trick (1927): work modulo the multiple,
//! where a product reduces by adding or subtracting its two halves, and divide only at the end.

use super::integer::from_limbs;
use super::short::{Packed, Words};
use super::{Ring, limbs};
use num_bigint::BigUint;

/// Residues modulo `2^N ± 1`, where N bits fill `L` limbs, the last perhaps in part. `FERMAT` says
/// that the multiple is `2^(64 L) + 1`, which needs no shifts.
pub(crate) struct Fold<'a, const L: usize, const FERMAT: bool> {
    modulus: &'a BigUint,
    plus: bool,
    /// The unused bits of the last limb.
    spare: u32,
}

/// N bits, or the one residue modulo `2^N + 1` that needs more.
#[derive(Clone, Copy)]
pub(crate) struct Folded<const L: usize> {
    limbs: [u64; L],
    /// The value is `2^N = -1`. The limbs then hold 1, which has the same square.
    minus_one: bool,
}

impl<const L: usize> Folded<L> {
    fn unit(minus_one: bool) -> Self {
        Self { limbs: std::array::from_fn(|i| u64::from(i == 0)), minus_one }
    }
}

impl<const L: usize> Packed for Folded<L> {
    #[inline(always)]
    fn unpack(words: &Words) -> Self {
        Self { limbs: Packed::unpack(words), minus_one: words[8] != 0 }
    }

    #[inline(always)]
    fn pack(self, words: &mut Words) {
        self.limbs.pack(words);
        words[8] = self.minus_one.into();
    }
}

impl<'a, const L: usize, const FERMAT: bool> Fold<'a, L, FERMAT> {
    pub(crate) fn new(modulus: &'a BigUint, exponent: u64, plus: bool) -> Self {
        Self { modulus, plus, spare: (64 * L as u64 - exponent) as u32 }
    }

    /// The bits of the last limb that are in use.
    #[inline(always)]
    fn mask(&self) -> u64 {
        if FERMAT { u64::MAX } else { u64::MAX >> self.spare }
    }

    #[inline(always)]
    fn is_plus(&self) -> bool {
        FERMAT || self.plus
    }

    /// `low + high 2^N`, for halves below `2^N`.
    #[inline(always)]
    fn join(&self, mut low: [u64; L], high: &[u64; L]) -> Folded<L> {
        let wrapped = match self.is_plus() {
            true => limbs::sub(&mut low, high),
            false => limbs::add(&mut low, high) | (low[L - 1] > self.mask()),
        };
        low[L - 1] &= self.mask();
        let (first, ripples) = low[0].overflowing_add(wrapped.into());
        low[0] = first;
        if ripples {
            cold();
            let one: [u64; L] = std::array::from_fn(|i| u64::from(i == 1));
            if limbs::add(&mut low, &one) || low[L - 1] > self.mask() {
                return Folded::unit(true);
            }
        }
        Folded { limbs: low, minus_one: false }
    }

    #[inline(always)]
    fn reduce(&self, [mut low, mut high]: [[u64; L]; 2]) -> Folded<L> {
        if !FERMAT {
            let mut below = low[L - 1];
            for limb in &mut high {
                (*limb, below) = (
                    ((u128::from(*limb) << 64 | u128::from(below)) << (self.spare % 64) >> 64) as u64,
                    *limb,
                );
            }
            low[L - 1] &= self.mask();
        }
        self.join(low, &high)
    }

    #[inline(always)]
    fn negative(&self, a: &Folded<L>) -> Folded<L> {
        if a.minus_one {
            Folded::unit(false)
        } else if self.is_plus() {
            self.join([0; L], &a.limbs)
        } else {
            let mut limbs = a.limbs.map(|limb| !limb);
            limbs[L - 1] &= self.mask();
            Folded { limbs, minus_one: false }
        }
    }

    /// A sum or difference in which -1 takes part.
    #[cold]
    #[inline(never)]
    fn slowly(&self, a: Folded<L>, b: Folded<L>, subtract: bool) -> Folded<L> {
        let b = self.decode(&b);
        self.encode(&(self.decode(&a) + if subtract { self.modulus - b } else { b }))
    }
}

/// Marks a branch as rare.
#[cold]
fn cold() {}

impl<const L: usize, const FERMAT: bool> Ring for Fold<'_, L, FERMAT> {
    type Elem = Folded<L>;

    fn modulus(&self) -> &BigUint {
        self.modulus
    }

    fn encode(&self, value: &BigUint) -> Folded<L> {
        let value = value % self.modulus;
        match value.bit(64 * L as u64 - u64::from(self.spare)) {
            true => Folded::unit(true),
            false => Folded { limbs: limbs::to_array(&value), minus_one: false },
        }
    }

    fn decode(&self, a: &Folded<L>) -> BigUint {
        if a.minus_one { self.modulus - 1u8 } else { from_limbs(&a.limbs) % self.modulus }
    }

    #[inline(always)]
    fn add(&self, a: &mut Folded<L>, b: &Folded<L>) {
        *a = if a.minus_one | b.minus_one {
            self.slowly(*a, *b, false)
        } else {
            let mut sum = a.limbs;
            let carry = limbs::add(&mut sum, &b.limbs) | (sum[L - 1] > self.mask());
            sum[L - 1] &= self.mask();
            self.join(sum, &std::array::from_fn(|i| u64::from(carry & (i == 0))))
        };
    }

    #[inline(always)]
    fn sub(&self, a: &mut Folded<L>, b: &Folded<L>) {
        *a = if a.minus_one | b.minus_one {
            self.slowly(*a, *b, true)
        } else {
            self.join(a.limbs, &if self.is_plus() { b.limbs } else { self.negative(b).limbs })
        };
    }

    #[inline(always)]
    fn mul(&self, a: &mut Folded<L>, b: &Folded<L>) {
        let magnitude = self.reduce(limbs::mul(&a.limbs, &b.limbs));
        *a = if a.minus_one != b.minus_one { self.negative(&magnitude) } else { magnitude };
    }

    #[inline(always)]
    fn square(&self, a: &mut Folded<L>) {
        *a = self.reduce(limbs::square(&a.limbs));
    }
}
