//! The answers that every prover gives to inputs outside its mathematics.

use crate::arith::{Stopped, bpsw};
use crate::vocabulary::{Certificate, Context, Error, Step, Target, Undecided, Verdict, Witness};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// The answer for numbers up to 3 and even numbers. `None` leaves an odd number from 5 up.
pub(crate) fn screen_trivial(target: &Target) -> Result<Option<Verdict>, Error> {
    let n = target.value();
    Ok(match n.to_u8() {
        Some(0 | 1) => return Err(Error::BelowTwo),
        Some(2 | 3) => Some(small_prime(n)),
        _ => (!n.bit(0)).then(|| Verdict::Composite(Witness::Divisor(2u8.into()))),
    })
}

/// The verdict on a prime below `2^64`.
pub(crate) fn small_prime(n: &BigUint) -> Verdict {
    Verdict::Prime(Certificate::new(n.clone(), vec![Step::Small { n: n.clone() }]))
}

/// A witness against an odd number from 5 up, unless it is a probable prime.
pub(crate) fn find_witness(target: &Target, context: &Context) -> Result<Option<Witness>, Stopped> {
    if target.is_probable_prime(context)? {
        return Ok(None);
    }
    // Three bases in four are witnesses. Base 2 is none against a Fermat or Mersenne number.
    let modulus = target.modulus(context);
    let mut base = BigUint::from(3u8);
    while bpsw::strong_test(&modulus, &base, &context.stop())? {
        base += 1u8;
    }
    Ok(Some(Witness::Strong(base)))
}

/// The verdict of a computation that may have been stopped.
pub(crate) fn or_stopped(result: Result<Verdict, Stopped>) -> Verdict {
    result.unwrap_or(Verdict::Undecided(Undecided::Stopped))
}
