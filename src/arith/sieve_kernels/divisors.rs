//! Trial division of a two-word number by many small primes at once.
//!
//! With the number cut into digits `d_i` of 14 bits, the sum of `d_i (2^(14 i) mod p)` is congruent to
//! it and fits 32 bits. That sum is a multiple of p just when its product with `1/p mod 2^32` is at
//! most `(2^32 - 1)/p`, and the tables hold that factor already.

use super::narrow::Narrow;
use super::{GROUP, for_each_bit};
use crate::arith::Isa;
use crate::arith::word::inverse_mod_word;
use std::ops::Range;

const DIGIT_BITS: usize = 14;
const MAX_DIGITS: usize = 8;

struct Group {
    weights: [[u32; GROUP]; MAX_DIGITS],
    limits: [u32; GROUP],
}

pub(crate) struct Divisors {
    groups: Vec<Group>,
    digits: usize,
}

impl Divisors {
    /// The longest number that can be tested.
    pub(crate) const MAX_BITS: u64 = (DIGIT_BITS * MAX_DIGITS) as u64;

    /// For odd primes below `2^15`, and numbers of at most `bits` bits.
    pub(crate) fn new(primes: &[u32], bits: u64) -> Self {
        let group = |primes: &[u32; GROUP]| {
            let weight = |i: usize, p: u32| {
                let power = (1u128 << (DIGIT_BITS * i)) % u128::from(p);
                (power as u32).wrapping_mul(inverse_mod_word(p.into()) as u32)
            };
            Group {
                weights: std::array::from_fn(|i| primes.map(|p| weight(i, p))),
                limits: primes.map(|p| u32::MAX / p),
            }
        };
        Self {
            groups: primes.as_chunks().0.iter().map(group).collect(),
            digits: (bits as usize).div_ceil(DIGIT_BITS),
        }
    }

    /// Appends the indices of the primes in these groups that divide `value`.
    pub(crate) fn find(&self, isa: Isa, value: u128, groups: Range<usize>, indices: &mut Vec<u32>) {
        let digits: [u32; MAX_DIGITS] =
            std::array::from_fn(|i| (value >> (DIGIT_BITS * i)) as u32 % (1 << DIGIT_BITS));
        dispatch!(isa, |simd| {
            for g in groups {
                let (group, mut mask) = (&self.groups[g], 0);
                for start in (0..GROUP).step_by(simd.width::<u32>()) {
                    let mut sum = simd.splat32(0);
                    for (weights, &digit) in group.weights.iter().zip(&digits).take(self.digits) {
                        sum = simd.add32(sum, simd.mul32(simd.load(&weights[start..]), simd.splat32(digit)));
                    }
                    mask |= simd.at_most32(sum, simd.load(&group.limits[start..])) << start;
                }
                for_each_bit(mask, |bit| indices.push((g * GROUP + bit) as u32));
            }
        });
    }
}
