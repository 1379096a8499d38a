//! Number theory on long integers.

use super::{Stop, Stopped, primes::primes, word};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Pow, ToPrimitive, Zero};

pub(crate) fn from_limbs(limbs: &[u64]) -> BigUint {
    match *limbs {
        [limb] => limb.into(),
        _ => BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect()),
    }
}

/// `n mod 2^64`.
pub(crate) fn low_word(n: &BigUint) -> u64 {
    n.iter_u64_digits().next().unwrap_or(0)
}

/// `n mod divisor`, without allocating.
pub(crate) fn rem_word(n: &BigUint, divisor: u64) -> u64 {
    let step =
        |rest: u64, limb: u64| ((u128::from(rest) << 64 | u128::from(limb)) % u128::from(divisor)) as u64;
    n.iter_u64_digits().rev().fold(0, step)
}

/// The binary logarithm of `n >= 1`.
pub(crate) fn log2(n: &BigUint) -> f64 {
    let shift = n.bits().saturating_sub(64);
    (low_word(&(n >> shift)) as f64).log2() + shift as f64
}

/// The Jacobi symbol (a/n) of a small number, for odd n.
pub(crate) fn jacobi(a: i64, n: &BigUint) -> i32 {
    if a == 0 {
        return n.is_one().into();
    }
    let (twos, low) = (a.trailing_zeros(), low_word(n));
    let odd = a.unsigned_abs() >> twos;
    let flips = (twos % 2 == 1 && matches!(low % 8, 3 | 5)) ^ (low % 4 == 3 && (a < 0) != (odd % 4 == 3));
    word::jacobi(rem_word(n, odd), odd) * if flips { -1 } else { 1 }
}

/// Divides `n >= 1` by `divisor >= 2` as often as it goes, and returns how often that was.
pub(crate) fn remove_factor(n: &mut BigUint, divisor: &BigUint) -> u64 {
    let (quotient, rest) = n.div_rem(divisor);
    if !rest.is_zero() {
        return 0;
    }
    *n = quotient;
    let pairs = if 2 * divisor.bits() <= n.bits() + 1 { remove_factor(n, &(divisor * divisor)) } else { 0 };
    let (quotient, rest) = n.div_rem(divisor);
    if rest.is_zero() {
        *n = quotient;
    }
    1 + 2 * pairs + u64::from(rest.is_zero())
}

/// The root of `n`, if it is a square.
pub(crate) fn exact_sqrt(n: &BigUint) -> Option<BigUint> {
    exact_root(n, 2)
}

/// The root of `n`, if it is a perfect power with the prime exponent `e`.
fn exact_root(n: &BigUint, e: u64) -> Option<BigUint> {
    let root = if n.is_zero() {
        return Some(BigUint::ZERO);
    } else if n.bits() <= 40 * e {
        // A root this small is known from floating point.
        let root = (log2(n) / e as f64).exp2().round() as u64;
        (root.wrapping_pow(e.try_into().ok()?) == low_word(n)).then(|| root.into())?
    } else {
        // Modulo a prime q = 1 mod e, only one residue in e is an e-th power.
        let mut moduli = (1..).map(|j| 2 * j * e + 1).filter(|&q| word::is_prime(q)).take(8);
        let plausible = moduli.all(|q| word::pow_mod(rem_word(n, q), (q - 1) / e, q) <= 1);
        n.nth_root(e.try_into().ok().filter(|_| plausible)?)
    };
    (Pow::pow(&root, e) == *n).then_some(root)
}

/// The least root of `n` with its exponent, if `n >= 2` is a perfect power.
pub(crate) fn perfect_power(n: &BigUint, stop: Stop) -> Result<Option<(BigUint, u64)>, Stopped> {
    // Next to a power of two, only 9 is a perfect power.
    if n.bit(0) && n.to_u8() != Some(9) && (n.count_ones() == 2 || n.count_ones() == n.bits()) {
        return Ok(None);
    }
    let (mut root, mut exponent) = (n.clone(), 1);
    let small = super::primes::small_primes().iter().map(|&e| u64::from(e));
    for e in small.chain(primes(1 << 16, n.bits())) {
        if e >= root.bits() {
            break;
        }
        if root.bits() > 1 << 12 && stop() {
            return Err(Stopped);
        }
        while let Some(smaller) = exact_root(&root, e) {
            (root, exponent) = (smaller, exponent * e);
        }
    }
    Ok((exponent > 1).then_some((root, exponent)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{NEVER, Random};

    #[test]
    fn perfect_powers_are_found_with_their_least_root() {
        let mut random = Random::new(4);
        for bits in [2, 5, 20, 39, 40, 41, 42, 64, 65, 130] {
            for exponent in [2u32, 3, 4, 6, 7, 25, 31] {
                let root = random.prime(bits);
                let n = BigUint::pow(&root, exponent);
                assert_eq!(perfect_power(&n, NEVER), Ok(Some((root.clone(), exponent.into()))));
                assert_eq!(perfect_power(&(&n * 2u8), NEVER), Ok(None));
                let mut rest = n * 2u8;
                assert_eq!((remove_factor(&mut rest, &root), rest), (exponent.into(), 2u8.into()));
            }
        }
        let powers = (2u32..=10_000).filter(|&n| perfect_power(&n.into(), NEVER) != Ok(None));
        assert_eq!(powers.count(), 124);
    }

    #[test]
    fn the_jacobi_symbol_follows_eulers_criterion() {
        let mut random = Random::new(5);
        for p in (0..12).map(|_| random.prime(80)) {
            for a in -20i64..=20 {
                let residue = if a < 0 { &p - a.unsigned_abs() } else { a.unsigned_abs().into() };
                assert_eq!(jacobi(a, &p), residue.modpow(&(&p >> 1), &p).to_i32().unwrap_or(-1));
            }
        }
    }
}
