//! The negative fundamental discriminants, cheapest first.
//!
//! Each is a product of t prime discriminants: -4, ±8, and `±p = 1 mod 4`. Its h classes fall into
//! `2^(t-1)` genera of equal size, which is called its degree here. If all t factors are squares
//! modulo N, then N is a norm with probability one over the degree.

use super::class_polynomial::ClassPolynomial;
use super::tuning::rank;
use crate::arith::primes::primes;
use crate::arith::{Stop, Stopped};
use std::sync::OnceLock;

/// The table grows in tiers, each reaching four times as far as the last.
pub(super) const TIERS: usize = 7;

/// The largest |D| and the largest rank in a tier.
fn reach(tier: usize) -> (usize, u32) {
    (1 << (11 + 2 * tier), 1 << (6 + 2 * tier))
}

#[derive(Debug)]
pub(super) struct Discriminant {
    /// |D|.
    pub(super) size: u32,
    /// The prime discriminants whose product is D.
    pub(super) factors: Vec<i32>,
    pub(super) degree: u32,
    pub(super) rank: u32,
    polynomial: OnceLock<ClassPolynomial>,
}

impl Discriminant {
    /// The number of units, which is also the number of twists of a curve.
    pub(super) fn units(&self) -> u32 {
        match self.size {
            3 => 6,
            4 => 4,
            _ => 2,
        }
    }

    pub(super) fn polynomial(&self, stop: Stop) -> Result<&ClassPolynomial, Stopped> {
        cached(&self.polynomial, || ClassPolynomial::new(self, stop))
    }
}

/// The content of `cell`. No thread waits for another's computation, which it could not stop.
pub(super) fn cached<T>(
    cell: &OnceLock<T>,
    make: impl FnOnce() -> Result<T, Stopped>,
) -> Result<&T, Stopped> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// The discriminants within the reach of this tier and of no earlier one, by rank.
pub(super) fn tier(index: usize, stop: Stop) -> Result<&'static [Discriminant], Stopped> {
    static TABLE: [OnceLock<Vec<Discriminant>>; TIERS] = [const { OnceLock::new() }; TIERS];
    let build = || {
        let (limit, top_rank) = reach(index);
        let (known, known_rank) = index.checked_sub(1).map_or((0, 0), reach);
        let (forms, largest) = (count_forms(limit, stop)?, largest_primes(limit, stop)?);
        let mut tier = Vec::new();
        for size in 3..=limit {
            if size % (1 << 16) == 0 && stop() {
                return Err(Stopped);
            }
            if forms[size] == 0 || largest[size] > top_rank {
                continue;
            }
            let Some(factors) = prime_discriminants(size, &largest) else { continue };
            let degree = u32::from(forms[size]) >> (factors.len() - 1);
            let rank = rank(largest[size], degree);
            if rank <= top_rank && (size > known || rank > known_rank) {
                tier.push(Discriminant {
                    size: size as u32,
                    factors,
                    degree,
                    rank,
                    polynomial: OnceLock::new(),
                });
            }
        }
        tier.sort_by_key(|d| d.rank);
        Ok(tier)
    };
    cached(&TABLE[index], build).map(Vec::as_slice)
}

/// How many reduced forms each |D| up to `limit` has: the class number, if D is fundamental.
fn count_forms(limit: usize, stop: Stop) -> Result<Vec<u16>, Stopped> {
    let mut counts = vec![0u16; limit + 1];
    for a in 1..=(limit / 3).isqrt() {
        if stop() {
            return Err(Stopped);
        }
        for b in 0..=a {
            // (a, -b, c) is another reduced form, unless b = 0, b = a or c = a.
            let both = if b == 0 || b == a { 1 } else { 2 };
            let mut with_growing_c = counts.iter_mut().skip(4 * a * a - b * b).step_by(4 * a);
            with_growing_c.next().into_iter().for_each(|count| *count += 1);
            with_growing_c.for_each(|count| *count += both);
        }
    }
    Ok(counts)
}

/// The largest prime factor of each number up to `limit`.
fn largest_primes(limit: usize, stop: Stop) -> Result<Vec<u32>, Stopped> {
    let mut largest = vec![1; limit + 1];
    for (i, p) in primes(2, limit as u64).enumerate() {
        if (i < 64 || i % 1024 == 0) && stop() {
            return Err(Stopped);
        }
        largest.iter_mut().step_by(p as usize).for_each(|entry| *entry = p as u32);
    }
    Ok(largest)
}

/// The factors of `-size`, if it is a fundamental discriminant.
fn prime_discriminants(size: usize, largest: &[u32]) -> Option<Vec<i32>> {
    let (mut factors, mut rest) = (Vec::new(), -(size as i32));
    while let p @ 3.. = largest[rest.unsigned_abs() as usize] as i32 {
        let factor = if p % 4 == 1 { p } else { -p };
        rest /= factor;
        if rest % p == 0 {
            return None;
        }
        factors.push(factor);
    }
    match rest {
        1 => {}
        -4 | 8 | -8 => factors.push(rest),
        _ => return None,
    }
    Some(factors)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::NEVER;

    #[test]
    fn the_table_holds_the_known_discriminants_of_small_class_number() {
        let all: Vec<_> = (0..4).flat_map(|index| tier(index, NEVER).unwrap()).collect();
        let with_class_number = |h| all.iter().filter(move |d| d.degree << (d.factors.len() - 1) == h);
        let mut heegner: Vec<_> = with_class_number(1).map(|d| d.size).collect();
        heegner.sort_unstable();
        assert_eq!(heegner, [3, 4, 7, 8, 11, 19, 43, 67, 163]);
        assert_eq!([2, 3, 4, 5, 6].map(|h| with_class_number(h).count()), [18, 16, 54, 25, 51]);
        assert_eq!(all.iter().filter(|d| d.degree == 1).count(), 65);
        assert!(all.iter().all(|d| d.factors.iter().product::<i32>() == -(d.size as i32)));
    }
}
