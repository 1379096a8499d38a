//! The theorems of Brillhart, Lehmer and Selfridge that need a neighbour factored to its cube root.

use super::{Attempt, Group, Halt, Job, Neighbour};
use crate::arith::integer::exact_sqrt;
use crate::vocabulary::{FactorForm, Step, Witness};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

/// Whether `multiplier f^3 > n`, for a multiplier of 1 or 2.
pub(crate) fn has_cube_root(f: &BigUint, multiplier: u8, n: &BigUint) -> bool {
    3 * f.bits() + 1 >= n.bits() && (3 * (f.bits() - 1) >= n.bits() || f.pow(3) * multiplier > *n)
}

/// Theorem 5, for N - 1 with `2 F^3 > N`.
pub(crate) fn bls5_step(neighbour: &Neighbour, job: &mut Job) -> Attempt<Step> {
    let (f, primes) = (&neighbour.factored, neighbour.primes());
    let factors = Group::Residues.base_for_each(&primes, job)?;
    (job.working.primes, job.working.form) = (primes, FactorForm::unit(f.clone()));
    // If N = (cF + 1)(dF + 1), then c and d are the roots of x^2 - rx + 2s.
    let (s, r) = (&neighbour.whole / f).div_rem(&(f * 2u8));
    let (square, eight_s) = (&r * &r, &s * 8u8);
    if !s.is_zero()
        && square >= eight_s
        && let Some(root) = exact_sqrt(&(square - eight_s))
    {
        return Err(Halt::Composite(Witness::Divisor((r - root) / 2u8 * f + 1u8)));
    }
    Ok(Step::Bls5 { n: job.n.clone(), factors })
}

/// Its counterpart for N + 1 with `F^3 > N + 1`.
pub(crate) fn plus_one_step(neighbour: &Neighbour, d: i64, job: &mut Job) -> Attempt<Step> {
    let (f, primes) = (&neighbour.factored, neighbour.primes());
    let factors = Group::Quadratic(d).base_for_each(&primes, job)?;
    (job.working.primes, job.working.form) = (primes, FactorForm::new(f.clone(), [1u8.into(), f - 1u8])?);
    // If N = (cF + 1)(dF - 1), then d and -c are the roots of x^2 - rx - 2s.
    let quotient = &neighbour.whole / f;
    let s = (&quotient + f) / (f * 2u8);
    let r = BigInt::from(quotient) - BigInt::from(&s * f * 2u8);
    if !s.is_zero()
        && let Some(root) = exact_sqrt(&(r.magnitude().pow(2) + s * 8u8))
    {
        let c = (BigInt::from(root) - r).magnitude() / 2u8;
        return Err(Halt::Composite(Witness::Divisor(c * f + 1u8)));
    }
    Ok(Step::NPlusOne { n: job.n.clone(), d: d.into(), factors })
}
