//! Trial division of a two-word number by many small primes at once.
//!
//! With the number cut into digits `d_i` of 14 bits, the sum of `d_i (2^(14 i) mod p)` is congruent to
//! it and fits 32 bits. That sum is a multiple of p just when its product with `1/p mod 2^32` is at
//! most `(2^32 - 1)/p`, and the tables hold that factor already.

use super::narrow::Narrow;
use super::{GROUP, bits};
use crate::arith::Isa;
use crate::arith::word::inverse_mod_word;
use std::ops::Range;

const DIGIT_BITS: usize = 14;
const MAX_DIGITS: usize = 8;
/// Numbers of at most this many digits get a shorter loop.
const FEW_DIGITS: usize = 5;

#[repr(align(64))]
struct Group {
    weights: [[u32; GROUP]; MAX_DIGITS],
    limits: [u32; GROUP],
}

pub(crate) struct Divisors {
    groups: Vec<Group>,
}

impl Divisors {
    /// The longest number that can be tested.
    pub(crate) const MAX_BITS: u64 = (DIGIT_BITS * MAX_DIGITS) as u64;

    /// For odd primes below `2^15`.
    pub(crate) fn new(primes: &[u32]) -> Self {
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
        Self { groups: primes.as_chunks().0.iter().map(group).collect() }
    }

    /// Appends the indices of the primes in these groups that divide `value`.
    pub(crate) fn find(&self, isa: Isa, value: u128, groups: Range<usize>, indices: &mut Vec<u32>) {
        let (first, groups) = (groups.start * GROUP, &self.groups[groups]);
        if value >> (DIGIT_BITS * FEW_DIGITS) == 0 {
            dispatch!(isa, |simd| search::<_, FEW_DIGITS>(simd, value, groups, first, indices));
        } else {
            dispatch!(isa, |simd| search::<_, MAX_DIGITS>(simd, value, groups, first, indices));
        }
    }
}

#[inline(always)]
fn search<S: Narrow, const DIGITS: usize>(
    simd: S,
    value: u128,
    groups: &[Group],
    first: usize,
    indices: &mut Vec<u32>,
) {
    let mut digits = [simd.zero(); DIGITS];
    for (i, digit) in digits.iter_mut().enumerate() {
        *digit = simd.splat32((value >> (DIGIT_BITS * i)) as u32 % (1 << DIGIT_BITS));
    }
    for (i, pair) in groups.chunks(2).enumerate() {
        let mut mask = 0;
        for (g, group) in pair.iter().enumerate() {
            for start in (0..GROUP).step_by(simd.width::<u32>()) {
                let mut sum = simd.zero();
                for (weights, &digit) in group.weights.iter().zip(&digits) {
                    sum = simd.add32(sum, simd.mul32(simd.load(&weights[start..]), digit));
                }
                mask |= simd.at_most32(sum, simd.load(&group.limits[start..])) << (g * GROUP + start);
            }
        }
        bits(mask).for_each(|bit| indices.push((first + 2 * i * GROUP + bit) as u32));
    }
}
