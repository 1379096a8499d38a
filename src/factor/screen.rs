//! The answers that every method gives to inputs outside its mathematics.

use crate::arith::Stopped;
use crate::arith::integer::perfect_power;
use crate::vocabulary::{Context, Error, Outcome, Target};
use num_traits::ToPrimitive;

/// The answer for 0, 1, 2 and even numbers. `None` leaves an odd number from 3 up.
pub(crate) fn screen_trivial(target: &Target) -> Result<Option<Outcome>, Error> {
    Ok(match target.value().to_u8() {
        Some(0) => return Err(Error::Zero),
        Some(n @ (1 | 2)) => Some(Outcome::NotApplicable(format!("{n} has no proper divisor"))),
        _ => (!target.value().bit(0)).then(|| Outcome::Split(2u8.into())),
    })
}

/// The answer for those, and also for primes and perfect powers, on which an unbounded search
/// would never end. `None` leaves an odd number with two or more distinct prime factors.
pub(crate) fn screen(target: &Target, context: &Context) -> Result<Option<Outcome>, Error> {
    if let Some(outcome) = screen_trivial(target)? {
        return Ok(Some(outcome));
    }
    let examine = || -> Result<Option<Outcome>, Stopped> {
        if target.is_probable_prime(context)? {
            return Ok(Some(Outcome::NotApplicable("the number is a probable prime".into())));
        }
        Ok(perfect_power(target.value(), &context.stop())?.map(|(root, _)| Outcome::Split(root)))
    };
    Ok(examine().unwrap_or(Some(Outcome::Stopped)))
}
