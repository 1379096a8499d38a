//! Complete factorization with any [`Factorer`].

use super::{Context, Error, Factor, Factorer, Factorization, Outcome, Status, Target};
use crate::arith::integer::{perfect_power, remove_factor};
use crate::arith::{Stopped, gcd};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::time::Duration;

/// From this size on, a primality test takes long enough that the method gets a turn before it.
const SLOW_TEST_BITS: u64 = 1 << 13;

/// [`Factorer::split`], with the divisor checked.
pub(super) fn checked_split(
    method: &dyn Factorer,
    target: &Target,
    context: &Context,
) -> Result<Outcome, Error> {
    let n = target.value();
    match method.split(target, context)? {
        Outcome::Split(divisor) if divisor.bits() < 2 || divisor >= *n || !(n % &divisor).is_zero() => {
            Err(Error::NotADivisor { method: method.name().into(), divisor })
        }
        outcome => Ok(outcome),
    }
}

pub(super) fn factorize(
    method: &dyn Factorer,
    target: Target,
    context: &Context,
) -> Result<Factorization, Error> {
    let twos = target.value().trailing_zeros().ok_or(Error::Zero)?;
    let mut factors = Vec::new();
    // Pairwise coprime parts with their exponents, the smallest last.
    let mut pending = if twos > 0 {
        factors.push(Factor::new(2u8.into(), twos, Status::Proven));
        vec![(target.part(target.value() >> twos), 1)]
    } else {
        vec![(target, 1)]
    };
    pending.retain(|(part, _)| !part.value().is_one());
    while let Some((part, exponent)) = pending.pop() {
        match examine(method, &part, context)? {
            Finding::Whole(status) => factors.push(Factor::new(part.into(), exponent, status)),
            Finding::Parts(parts) => {
                pending.extend(parts.into_iter().map(|(value, power)| (part.part(value), exponent * power)));
                pending.sort_by(|a, b| b.0.value().cmp(a.0.value()));
            }
        }
    }
    Ok(Factorization::new(factors))
}

enum Finding {
    Whole(Status),
    Parts(Vec<(BigUint, u64)>),
}

fn examine(method: &dyn Factorer, target: &Target, context: &Context) -> Result<Finding, Error> {
    let n = target.value();
    let split_by = |divisor: BigUint| {
        context.report_divisor(&divisor);
        Finding::Parts(coprime_parts(n / &divisor, divisor))
    };
    let mut exhausted = false;
    if n.bits() >= SLOW_TEST_BITS {
        if context.should_stop() {
            return Ok(Finding::Whole(Status::Untested));
        }
        // About as long as the test would take, so that neither can starve the other.
        let turn = Duration::from_nanos(n.bits().saturating_mul(n.bits()) / 4);
        match checked_split(method, target, &context.clone().timeout(turn))? {
            Outcome::Split(divisor) => return Ok(split_by(divisor)),
            outcome => exhausted = outcome != Outcome::Stopped,
        }
    }
    match target.is_probable_prime(context) {
        Ok(true) => return Ok(Finding::Whole(Status::of_probable_prime(n))),
        Ok(false) => {}
        Err(Stopped) => return Ok(Finding::Whole(Status::Untested)),
    }
    if let Ok(Some(power)) = perfect_power(n, &context.stop()) {
        return Ok(Finding::Parts(vec![power]));
    }
    if !exhausted
        && !context.should_stop()
        && let Outcome::Split(divisor) = checked_split(method, target, context)?
    {
        return Ok(split_by(divisor));
    }
    Ok(Finding::Whole(Status::Composite))
}

/// Writes `a b` as a product of powers of pairwise coprime numbers above 1.
fn coprime_parts(a: BigUint, b: BigUint) -> Vec<(BigUint, u64)> {
    let mut parts: Vec<(BigUint, u64)> = Vec::new();
    let mut unplaced = vec![(a, 1), (b, 1)];
    while let Some((mut x, x_power)) = unplaced.pop() {
        if x.is_one() {
            continue;
        }
        let Some((i, common)) =
            parts.iter().map(|part| gcd(&part.0, &x)).enumerate().find(|(_, g)| !g.is_one())
        else {
            parts.push((x, x_power));
            continue;
        };
        let (mut y, y_power) = parts.swap_remove(i);
        let power = x_power * remove_factor(&mut x, &common) + y_power * remove_factor(&mut y, &common);
        unplaced.extend([(x, x_power), (y, y_power), (common, power)]);
    }
    parts
}
