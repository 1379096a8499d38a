//! The default ladders: which method runs when, and with what effort.

mod algebraic;
mod ladder;
mod words;

pub use ladder::Ladder;

use crate::vocabulary::{Context, Error, Factor, Factorer, Factorization, IntoTarget, Status};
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

/// [`factor()`] under a [`Context`]. When stopped, it returns all that it has found.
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
/// As [`factor()`].
pub fn factor_with(n: impl IntoTarget, context: &Context) -> Result<Factorization, Error> {
    let target = n.into_target()?;
    let Some(word @ 1..) = target.value().to_u64() else { return Ladder.factorize(target, context) };
    let mut factors = Vec::new();
    let rest = words::remove_easy_factors(word, |p, exponent| {
        factors.push(Factor::new(p.into(), exponent, Status::Proven));
    });
    if rest > 1 {
        factors.extend(Ladder.factorize(rest, context)?);
    }
    Ok(Factorization::new(factors))
}
