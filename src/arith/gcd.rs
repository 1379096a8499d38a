//! Lehmer's form of Euclid's algorithm (1938): the quotients come from the leading words, and the
//! long numbers are updated once for many of them.

use super::integer::{from_limbs, rem_word};
use super::{NEVER, Stopped};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// From this many limbs on, a gcd takes milliseconds, and looks at its stop.
const POLLED_LIMBS: usize = 512;

/// The effect of some steps of Euclid's algorithm: `(a, b)` becomes `±(u0 a - v0 b, v1 b - u1 a)`,
/// with the minus sign after an odd number of steps.
struct Steps {
    u0: u64,
    v0: u64,
    u1: u64,
    v1: u64,
    odd: bool,
}

impl Steps {
    /// The steps that the leading bits of `a >= b` settle, by Jebelean's condition; at least one.
    fn leading(a: &[u64], b: &[u64]) -> Option<Self> {
        let top = a.len().checked_sub(2)?;
        let shift = 65 - a[top + 1].leading_zeros();
        let lead = |x: &[u64]| {
            let limb = |i| u128::from(x.get(i).copied().unwrap_or(0));
            ((limb(top + 1) << 64 | limb(top)) >> shift) as u64
        };
        let (mut x, mut y) = (lead(a), lead(b));
        let mut steps = Self { u0: 1, v0: 0, u1: 0, v1: 1, odd: false };
        while y != 0 {
            let (q, r) = (x / y, x % y);
            let (u2, v2) = (steps.u0 + q * steps.u1, steps.v0 + q * steps.v1);
            if r < v2 || y - r < v2 + steps.v1 {
                break;
            }
            steps = Self { u0: steps.u1, v0: steps.v1, u1: u2, v1: v2, odd: !steps.odd };
            (x, y) = (y, r);
        }
        (steps.v0 != 0).then_some(steps)
    }

    fn apply(&self, a: &mut Vec<u64>, b: &mut Vec<u64>) {
        b.resize(a.len(), 0);
        let times = |x: u64, y: u64| (u128::from(x) * u128::from(y)) as i128;
        let (mut first, mut second) = (0, 0);
        for (a, b) in a.iter_mut().zip(b.iter_mut()) {
            let (x, y) = (times(self.u0, *a) - times(self.v0, *b), times(self.v1, *b) - times(self.u1, *a));
            (first, second) = if self.odd { (first - x, second - y) } else { (first + x, second + y) };
            (*a, *b) = (first as u64, second as u64);
            (first, second) = (first >> 64, second >> 64);
        }
        for x in [a, b] {
            x.truncate(x.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1));
        }
    }
}

/// One step with a quotient of any size, which it returns.
fn divide(a: &mut Vec<u64>, b: &mut Vec<u64>) -> BigUint {
    let (quotient, rest) = from_limbs(a).div_rem(&from_limbs(b));
    *a = std::mem::replace(b, rest.to_u64_digits());
    quotient
}

pub(crate) fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    gcd_until(a, b, NEVER).unwrap_or_default()
}

/// [`gcd`] for numbers that may be so long that it has to be stopped.
pub(crate) fn gcd_until(a: &BigUint, b: &BigUint, stop: &dyn Fn() -> bool) -> Result<BigUint, Stopped> {
    let (a, b) = (a.max(b), a.min(b));
    match b.to_u64() {
        Some(0) => return Ok(a.clone()),
        Some(b) => return Ok(b.gcd(&rem_word(a, b)).into()),
        None => {}
    }
    let (mut a, mut b) = (a.to_u64_digits(), b.to_u64_digits());
    while b.len() > 1 {
        if b.len() >= POLLED_LIMBS && stop() {
            return Err(Stopped);
        }
        match Steps::leading(&a, &b) {
            Some(steps) => steps.apply(&mut a, &mut b),
            None => drop(divide(&mut a, &mut b)),
        }
    }
    gcd_until(&from_limbs(&a), &from_limbs(&b), stop)
}

/// `1/a mod n` for `n >= 1`, or else the common factor that prevents it.
pub(crate) fn inverse(a: &BigUint, n: &BigUint) -> Result<BigUint, BigUint> {
    inverse_until(a, n, NEVER).unwrap_or_else(|Stopped| Err(n.clone()))
}

/// [`inverse`] for numbers that may be so long that it has to be stopped.
pub(crate) fn inverse_until(
    a: &BigUint,
    n: &BigUint,
    stop: &dyn Fn() -> bool,
) -> Result<Result<BigUint, BigUint>, Stopped> {
    let (mut r0, mut r1) = (n.to_u64_digits(), (a % n).to_u64_digits());
    // The magnitudes of a's coefficients in r0 and r1, whose signs alternate.
    let (mut t0, mut t1, mut negative) = (BigUint::zero(), BigUint::one(), true);
    while !r1.is_empty() {
        if n.bits() >= 64 * POLLED_LIMBS as u64 && stop() {
            return Err(Stopped);
        }
        if let Some(steps) = Steps::leading(&r0, &r1) {
            steps.apply(&mut r0, &mut r1);
            (t0, t1) = (&t0 * steps.u0 + &t1 * steps.v0, t0 * steps.u1 + t1 * steps.v1);
            negative ^= steps.odd;
        } else {
            t0 += divide(&mut r0, &mut r1) * &t1;
            (t0, t1, negative) = (t1, t0, !negative);
        }
    }
    if r0 != [1] {
        return Ok(Err(from_limbs(&r0)));
    }
    Ok(Ok(if negative { (n - t0) % n } else { t0 }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn long_ones_can_be_stopped() {
        let [a, n] = [1, 2].map(|seed| Random::new(seed).odd(1 << 16));
        assert_eq!(
            (gcd_until(&a, &n, &|| true), inverse_until(&a, &n, &|| true)),
            (Err(Stopped), Err(Stopped))
        );
    }

    #[test]
    fn gcd_and_inverse_agree_with_num_bigint() {
        let mut random = Random::new(3);
        let sizes = [0, 1, 63, 64, 65, 127, 128, 129, 192, 700];
        for round in 0..6000 {
            let mut size = || sizes[random.word() as usize % sizes.len()];
            let (x, y, z) = (size(), size(), size() * (round % 2));
            let common = random.bits(z) + 1u8;
            let n = if round % 3 == 0 { BigUint::one() << y } else { random.bits(y) + 1u8 } * &common;
            let a = if round % 5 == 0 { (BigUint::one() << x) - 1u8 } else { random.bits(x) } * &common;
            let expected = a.gcd(&n);
            assert_eq!(gcd(&a, &n), expected);
            assert_eq!(inverse(&a, &n), a.modinv(&n).ok_or(expected), "1/{a} mod {n}");
        }
    }
}
