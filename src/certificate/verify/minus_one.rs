//! The steps that rest on factors of N - 1.

use super::residues::{Residues, is_square};
use super::{Check, require};
use crate::vocabulary::FactorBase;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// `(N - 1) / q`.
fn cofactor(ring: &Residues, q: &BigUint) -> Check<BigUint> {
    let (m, rest) = (ring.n - 1u8).div_rem(q);
    require(rest.is_zero(), "Q does not divide N-1")?;
    Ok(m)
}

pub(super) fn pocklington(ring: &Residues, q: &BigUint, a: &BigUint) -> Check {
    require(cofactor(ring, q)? < *q, "Q is too small")?;
    check_order(ring, a, &(ring.n - 1u8), &[q])
}

pub(super) fn bls3(ring: &Residues, q: &BigUint, a: &BigUint) -> Check {
    require(q.bit(0), "Q is even")?;
    let m = cofactor(ring, q)?;
    require((q * 2u8 + 1u8).pow(2) > *ring.n, "Q is too small")?;
    let (x, minus_one) = (ring.pow(a, &(m >> 1))?, ring.n - 1u8);
    require(x != minus_one, "A^((N-1)/2Q) is -1")?;
    require(ring.pow(&x, q)? == minus_one, "A^((N-1)/2) is not -1")
}

pub(super) fn lucas(ring: &Residues, factors: &[BigUint], a: &BigUint) -> Check {
    let primes = Vec::from_iter(BTreeSet::from_iter(factors));
    let whole = ring.n - 1u8;
    require(ring.factored_part(&whole, &primes)? == whole, "N-1 is not completely factored")?;
    check_order(ring, a, &whole, &primes)
}

pub(super) fn bls5(ring: &Residues, factors: &[FactorBase]) -> Check {
    let whole = ring.n - 1u8;
    let f = even_part(ring, &whole, factors)?;
    // A composite N is (cF + 1)(dF + 1). Below the bound, that forces cd = 2s and c + d = r.
    let (s, r) = (&whole / &f).div_rem(&(&f * 2u8));
    let bound = (&f + 1u8) * (&f * &f * 2u8 + &r * &f + 1u8 - &f);
    require(*ring.n < bound, "too little of N-1 is factored")?;
    let (square, eight_s) = (&r * &r, &s * 8u8);
    require(s.is_zero() || square < eight_s || !is_square(&(square - eight_s)), "r^2 - 8s is a square")?;
    by_base(factors).into_iter().try_for_each(|(a, primes)| check_order(ring, a, &whole, &primes))
}

/// The factored part F of `whole`, where the first factor must be 2.
pub(super) fn even_part(ring: &Residues, whole: &BigUint, factors: &[FactorBase]) -> Check<BigUint> {
    require(factors.first().is_some_and(|first| first.q == 2u8.into()), "Q[0] is not 2")?;
    ring.factored_part(whole, &Vec::from_iter(factors.iter().map(|factor| &factor.q)))
}

/// The distinct primes for which each base vouches.
pub(super) fn by_base(factors: &[FactorBase]) -> BTreeMap<&BigUint, Vec<&BigUint>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (a, q) in BTreeSet::from_iter(factors.iter().map(|factor| (&factor.a, &factor.q))) {
        groups.entry(a).or_default().push(q);
    }
    groups
}

/// Checks that `a^e = 1`, and that `a^(e/q) - 1` is prime to N for each of these distinct primes.
pub(super) fn check_order(ring: &Residues, a: &BigUint, e: &BigUint, primes: &[&BigUint]) -> Check {
    let leaf = |x: &BigUint, q: &BigUint| {
        require(ring.pow(x, q)?.is_one(), "A^E is not 1, for the exponent E (N-1 unless stated)")?;
        require(
            ring.is_unit(&(x - 1u8))?,
            "A^(E/Q) - 1 is not prime to N, for the exponent E (N-1 unless stated)",
        )
    };
    each_quotient(a, e, primes, &|x, k| ring.pow(x, k), &leaf)
}

/// Calls `leaf(x^(e/q), q)` for each of one or more distinct prime factors q of `e`. Halving the
/// list shares the work between them, and keeps the recursion as shallow as its logarithm.
pub(super) fn each_quotient(
    x: &BigUint,
    e: &BigUint,
    primes: &[&BigUint],
    power: &dyn Fn(&BigUint, &BigUint) -> Check<BigUint>,
    leaf: &dyn Fn(&BigUint, &BigUint) -> Check,
) -> Check {
    require(primes.iter().map(|q| q.bits() - 1).sum::<u64>() < e.bits(), "the Qs are not distinct primes")?;
    let product: BigUint = primes.iter().copied().product();
    let (quotient, rest) = e.div_rem(&product);
    require(rest.is_zero(), "the Qs are not distinct primes")?;
    let x = power(x, &quotient)?;
    if primes.len() <= 1 {
        return leaf(&x, &product);
    }
    let (left, right) = primes.split_at(primes.len() / 2);
    [left, right].into_iter().try_for_each(|half| each_quotient(&x, &product, half, power, leaf))
}
