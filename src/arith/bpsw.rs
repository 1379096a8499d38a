//! The probable-prime test of Baillie, Pomerance, Selfridge and Wagstaff (1980): a strong test to
//! base 2 and an extra strong Lucas test. No composite is known to pass both.
//!
//! The Lucas half matters here more than anywhere: every composite Fermat number, and each of its
//! composite divisors, passes the strong test to base 2.

use super::integer::{exact_sqrt, jacobi, rem_word};
use super::primes::small_primes;
use super::{Backend, Isa, Modulus, NEVER, Ring, RingJob, Stop, Stopped, poll_interval, word};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

/// [`test`] for a number that is known to be of moderate size.
pub(crate) fn is_probable_prime(n: &BigUint) -> bool {
    test(n, Isa::select(Backend::Auto), NEVER) == Ok(true)
}

/// Whether `n` is a probable prime. The answer is exact below `2^64`, and "no" is always exact.
pub(crate) fn test(n: &BigUint, isa: Isa, stop: Stop) -> Result<bool, Stopped> {
    if let Some(n) = n.to_u64() {
        return Ok(word::is_prime(n));
    }
    // Dividing by this many small primes costs a few percent of one exponentiation.
    let count = (n.bits() / 4).min((1 << 26) / n.bits()) as usize;
    for group in small_primes().chunks(4).take(count.div_ceil(4)) {
        let rest = rem_word(n, group.iter().map(|&p| u64::from(p)).product());
        if group.iter().any(|&p| rest.is_multiple_of(p.into())) {
            return Ok(false);
        }
    }
    let modulus = Modulus::new(n, isa);
    // Base 2 says next to nothing about a divisor of 2^N ± 1, so it goes last there.
    if modulus.special.is_some_and(|special| special.k == 1) {
        return Ok(lucas_test(&modulus, stop)? && strong_test(&modulus, &2u8.into(), stop)?);
    }
    Ok(strong_test(&modulus, &2u8.into(), stop)? && lucas_test(&modulus, stop)?)
}

/// Whether the odd modulus `n >= 3` is a strong probable prime to `base`.
pub(crate) fn strong_test(modulus: &Modulus, base: &BigUint, stop: Stop) -> Result<bool, Stopped> {
    modulus.run(Strong { base, stop })
}

struct Strong<'a> {
    base: &'a BigUint,
    stop: Stop<'a>,
}

impl RingJob for Strong<'_> {
    type Output = Result<bool, Stopped>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let minus_one = ring.modulus() - 1u8;
        let twos = minus_one.trailing_zeros().unwrap_or(0);
        let mut x = ring.pow(&ring.encode(self.base), &(&minus_one >> twos), self.stop)?;
        if ring.decode(&x).is_one() {
            return Ok(true);
        }
        reaches(ring, &mut x, twos, &minus_one, &BigUint::one(), self.stop, R::square)
    }
}

/// Whether `wanted` is among the first `count` iterates of `step`, x itself included. `step` takes
/// `wanted` to the fixed point `settled` within two steps, so it is enough to look now and then,
/// and to go back when the fixed point has been reached.
fn reaches<R: Ring>(
    ring: &R,
    x: &mut R::Elem,
    mut count: u64,
    wanted: &BigUint,
    settled: &BigUint,
    stop: Stop,
    step: impl Fn(&R, &mut R::Elem),
) -> Result<bool, Stopped> {
    const STRIDE: u64 = 64;
    let advance = |x: &mut R::Elem| {
        step(ring, x);
        if ring.modulus().bits() > 1 << 12 && stop() { Err(Stopped) } else { Ok(()) }
    };
    while count > STRIDE + 2 {
        let mut ahead = x.clone();
        (0..STRIDE).try_for_each(|_| advance(&mut ahead))?;
        let mut beyond = ahead.clone();
        advance(&mut beyond)?;
        if ring.decode(&beyond) == *settled {
            count = STRIDE + 2;
        } else {
            (*x, count) = (ahead, count - STRIDE);
        }
    }
    for _ in 0..count {
        if ring.decode(x) == *wanted {
            return Ok(true);
        }
        advance(x)?;
    }
    Ok(false)
}

/// The extra strong Lucas test with Baillie's parameters: Q = 1, and the least P >= 3 for which
/// `P^2 - 4` is no square modulo n.
fn lucas_test(modulus: &Modulus, stop: Stop) -> Result<bool, Stopped> {
    for p in 3.. {
        match jacobi(p * p - 4, modulus.n) {
            -1 => return modulus.run(Lucas { p: p as u64, stop }),
            // A square has no such P.
            1 if p != 12 || exact_sqrt(modulus.n).is_none() => {}
            _ => break,
        }
    }
    Ok(false)
}

struct Lucas<'a> {
    p: u64,
    stop: Stop<'a>,
}

impl RingJob for Lucas<'_> {
    type Output = Result<bool, Stopped>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let n = ring.modulus();
        let twos = n.trailing_ones();
        let odd = (n + 1u8) >> twos;
        let (p, two) = (ring.small(self.p), ring.small(2));
        let double = |ring: &R, v: &mut R::Elem| {
            ring.square(v);
            ring.sub(v, &two);
        };
        // V(k) and V(k+1), for ever longer leading parts k of the odd part of n + 1.
        let (mut v, mut next) = (two.clone(), p.clone());
        let interval = poll_interval(n.bits());
        for i in (0..odd.bits()).rev() {
            let (doubled, summed) = if odd.bit(i) { (&mut next, &mut v) } else { (&mut v, &mut next) };
            ring.mul(summed, doubled);
            ring.sub(summed, &p);
            double(ring, doubled);
            if i % interval == interval - 1 && (self.stop)() {
                return Err(Stopped);
            }
        }
        // U(k) = 0 exactly when 2 V(k+1) = P V(k).
        let value = ring.decode(&v);
        let u_vanishes = (ring.decode(&next) * 2u8) % n == &value * self.p % n;
        if u_vanishes && (value == 2u8.into() || value + 2u8 == *n) {
            return Ok(true);
        }
        reaches(ring, &mut v, twos - 1, &BigUint::zero(), &2u8.into(), self.stop, double)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn composites_that_pass(test: impl Fn(&Modulus) -> Result<bool, Stopped>) -> Vec<u64> {
        let passes = |n: u64| test(&Modulus::new(&n.into(), Isa::Baseline)) == Ok(true);
        (101..30_000).step_by(2).filter(|&n| passes(n) != word::is_prime(n)).collect()
    }

    #[test]
    fn each_half_is_fooled_by_exactly_its_known_pseudoprimes() {
        let strong = composites_that_pass(|n| strong_test(n, &2u8.into(), NEVER));
        assert_eq!(strong, [2047, 3277, 4033, 4681, 8321, 15841, 29341]);
        assert_eq!(composites_that_pass(|n| lucas_test(n, NEVER)), [989, 3239, 5777, 10877, 27971, 29681]);
    }

    #[test]
    fn fermat_numbers_pass_base_two_only() {
        for m in 6..=10 {
            let n = (BigUint::one() << (1 << m)) + 1u8;
            assert_eq!(strong_test(&Modulus::new(&n, Isa::Baseline), &2u8.into(), NEVER), Ok(true));
            assert!(!is_probable_prime(&n));
        }
    }

    #[test]
    fn long_chains_of_squarings_are_followed_to_the_right_place() {
        let exponents = |prime: &dyn Fn(u64) -> BigUint| -> Vec<u64> {
            (65..620).filter(|&e| is_probable_prime(&prime(e))).collect()
        };
        assert_eq!(exponents(&|e| (BigUint::one() << e) - 1u8), [89, 107, 127, 521, 607]);
        assert_eq!(
            exponents(&|e| (BigUint::from(3u8) << e) + 1u8),
            [66, 189, 201, 209, 276, 353, 408, 438, 534]
        );
        assert_eq!(
            exponents(&|e| (BigUint::from(3u8) << e) - 1u8),
            [76, 94, 103, 143, 206, 216, 306, 324, 391, 458, 470]
        );
        assert!(!is_probable_prime(&((BigUint::one() << 89u8) - 1u8).pow(2)));
    }
}
