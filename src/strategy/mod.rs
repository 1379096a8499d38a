//! The default ladders: which method runs when, and with what effort.

mod algebraic;
mod ladder;
mod proof_ladder;
mod words;

pub use ladder::Ladder;
pub use proof_ladder::ProofLadder;

use crate::arith::word;
use crate::vocabulary::{
    Context, Error, Factor, Factorer, Factorization, IntoTarget, PrimalityCertifier, Status, Verdict,
};
use num_traits::ToPrimitive;

/// Factors `n` completely, by the default [`Ladder`] on all threads.
///
/// It never gives up, so a number with two factors of over 50 digits keeps it busy for good; use
/// [`factor_with`] to set a deadline. Factors above `2^64` are probable primes until
/// [`Factorization::prove`] has proven them.
///
/// ```
/// use fermat_factor::{FermatNumber, factor};
///
/// assert_eq!(factor(360)?.to_string(), "2^3 * 3^2 * 5");
/// assert_eq!(factor("2^64+1")?.to_string(), "274177 * 67280421310721");
/// assert_eq!(factor(FermatNumber::new(7))?.to_string(), "59649589127497217 * 5704689200685129054721");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
///
/// # Errors
/// If `n` is 0 or negative, or does not convert to a [`Target`](crate::Target).
pub fn factor(n: impl IntoTarget) -> Result<Factorization, Error> {
    factor_with(n, &Context::new())
}

/// [`factor`] under a [`Context`]. When stopped, it returns all that it has found.
///
/// ```
/// use fermat_factor::{Context, FermatNumber, factor_with};
/// use std::time::Duration;
///
/// let context = Context::new().timeout(Duration::from_millis(200));
/// let factors = factor_with(FermatNumber::new(12), &context)?;
/// assert!(!factors.is_complete());
/// assert_eq!(factors.product(), FermatNumber::new(12).value()?);
/// # Ok::<(), fermat_factor::Error>(())
/// ```
///
/// # Errors
/// As [`factor`].
pub fn factor_with(n: impl IntoTarget, context: &Context) -> Result<Factorization, Error> {
    let target = n.into_target()?;
    let Some(n @ 1..) = target.value().to_u64() else { return Ladder.factorize(target, context) };
    let mut factors = Vec::new();
    let rest = words::remove_easy_factors(n, |p, exponent| {
        factors.push(Factor::new(p.into(), exponent, Status::Proven));
    });
    if rest > 1 {
        factors.extend(Ladder.factorize(rest, context)?);
    }
    Ok(Factorization::new(factors))
}

/// Proves `n` prime or composite, by the default [`ProofLadder`] on all threads.
///
/// ```
/// use fermat_factor::{Verdict, certify};
///
/// let Verdict::Prime(proof) = certify("F8/1238926361552897")? else { unreachable!() };
/// proof.verify()?;
/// assert!(proof.to_string().starts_with("[MPU - Primality Certificate]"));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
///
/// # Errors
/// If `n` is below 2, or does not convert to a [`Target`](crate::Target).
pub fn certify(n: impl IntoTarget) -> Result<Verdict, Error> {
    certify_with(n, &Context::new())
}

/// [`certify`] under a [`Context`].
///
/// # Errors
/// As [`certify`].
pub fn certify_with(n: impl IntoTarget, context: &Context) -> Result<Verdict, Error> {
    ProofLadder.certify(n, context)
}

/// Whether `n` is prime, by a proof rather than a probable-prime test. 0 and 1 are not.
///
/// ```
/// use fermat_factor::is_prime;
///
/// assert!(is_prime(65537)? && is_prime("2^127-1")?);
/// assert!(!is_prime(1)? && !is_prime("F5")?);
/// # Ok::<(), fermat_factor::Error>(())
/// ```
///
/// # Errors
/// If `n` does not convert to a [`Target`](crate::Target), or is a probable prime too large for
/// every prover.
pub fn is_prime(n: impl IntoTarget) -> Result<bool, Error> {
    let target = n.into_target()?;
    if let Some(n) = target.value().to_u64() {
        return Ok(word::is_prime(n));
    }
    match certify(target)? {
        Verdict::Undecided(why) => {
            Err(Error::invalid(format!("the probable prime could not be proven: {why}")))
        }
        verdict => Ok(verdict.is_prime()),
    }
}
