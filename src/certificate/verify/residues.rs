//! The verifier's own arithmetic modulo N.

use super::{Check, Halt, require};
use crate::vocabulary::Context;
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeSet;

/// Up to this size, one call of num-bigint's `modpow` ends soon enough for a stop to be prompt.
const MAX_MODPOW_BITS: u64 = 3072;
/// From this size on, a modulus `k 2^e ± 1` with a short k is reduced by shifts.
const MIN_FOLD_BITS: u64 = 1024;

/// Arithmetic modulo N, which must be at least 2 before any is done.
pub(super) struct Residues<'a> {
    pub(super) n: &'a BigUint,
    shape: Option<Shape>,
    context: &'a Context,
    quick_only: bool,
}

/// N as `k 2^e ± 1`.
struct Shape {
    k: BigUint,
    e: u64,
    mask: BigUint,
    plus: bool,
}

impl Shape {
    fn of(n: &BigUint) -> Option<Self> {
        if n.bits() < MIN_FOLD_BITS {
            return None;
        }
        [(n - 1u8, true), (n + 1u8, false)].into_iter().find_map(|(even, plus)| {
            let e = even.trailing_zeros().filter(|&e| e >= n.bits() / 4 * 3)?;
            Some(Self { k: even >> e, e, mask: (BigUint::one() << e) - 1u8, plus })
        })
    }
}

impl<'a> Residues<'a> {
    pub(super) fn new(n: &'a BigUint, context: &'a Context) -> Self {
        Self { n, shape: Shape::of(n), context, quick_only: false }
    }

    /// Makes every long computation end at once with [`Halt::Deferred`].
    pub(super) fn quick_only(self) -> Self {
        Self { quick_only: true, ..self }
    }

    pub(super) fn poll(&self) -> Check {
        if self.context.should_stop() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Called on each round of a long computation.
    pub(super) fn toil(&self) -> Check {
        if self.quick_only { Err(Halt::Deferred) } else { self.poll() }
    }

    pub(super) fn reduce(&self, x: BigUint) -> BigUint {
        let Some(Shape { k, e, mask, plus }) = &self.shape else { return x % self.n };
        // x = u k 2^e + rest, and k 2^e is -1 or 1.
        let (u, v) = (&x >> e).div_rem(k);
        let rest = (v << e) + (x & mask);
        let below_n = |x: BigUint| if x < *self.n { x } else { x % self.n };
        if *plus { self.sub(&rest, &below_n(u)) } else { self.add(&below_n(rest), &below_n(u)) }
    }

    pub(super) fn signed(&self, x: &BigInt) -> BigUint {
        let magnitude = x.magnitude() % self.n;
        if x.sign() == Sign::Minus { self.sub(&BigUint::ZERO, &magnitude) } else { magnitude }
    }

    /// The sum of two reduced residues.
    pub(super) fn add(&self, a: &BigUint, b: &BigUint) -> BigUint {
        let sum = a + b;
        if sum < *self.n { sum } else { sum - self.n }
    }

    /// The difference of two reduced residues.
    pub(super) fn sub(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if a < b { a + self.n - b } else { a - b }
    }

    pub(super) fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        self.reduce(a * b)
    }

    pub(super) fn pow(&self, base: &BigUint, exponent: &BigUint) -> Check<BigUint> {
        self.toil()?;
        let base = base % self.n;
        if self.shape.is_none()
            && exponent.bits() > 64
            && self.n.bits().max(exponent.bits()) <= MAX_MODPOW_BITS
        {
            return Ok(base.modpow(exponent, self.n));
        }
        let mut power = BigUint::one();
        for bit in (0..exponent.bits()).rev() {
            self.poll()?;
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, &base);
            }
        }
        Ok(power)
    }

    /// The Jacobi symbol of `a` over N, which must be odd. It is 0 just if they share a factor.
    pub(super) fn jacobi(&self, a: &BigUint) -> Check<i8> {
        let (mut a, mut n, mut symbol) = (a % self.n, self.n.clone(), 1);
        while let Some(twos) = a.trailing_zeros() {
            self.toil()?;
            a >>= twos;
            if (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (a.bit(1) && n.bit(1)) {
                symbol = -symbol;
            }
            (a, n) = (n % &a, a);
        }
        Ok(if n.is_one() { symbol } else { 0 })
    }

    /// Whether `a` is prime to N, which must be odd.
    pub(super) fn is_unit(&self, a: &BigUint) -> Check<bool> {
        Ok(self.jacobi(a)? != 0)
    }

    /// `1/a`, if there is one.
    pub(super) fn inverse(&self, a: &BigUint) -> Check<Option<BigUint>> {
        // Throughout, r = ±x a and s = ∓y a.
        let (mut r, mut s) = (self.n.clone(), a % self.n);
        let (mut x, mut y, mut negative) = (BigUint::ZERO, BigUint::one(), true);
        while !s.is_zero() {
            self.toil()?;
            let (quotient, rest) = r.div_rem(&s);
            let next = x + quotient * &y;
            (r, s, x, y, negative) = (s, rest, y, next, !negative);
        }
        Ok(r.is_one().then(|| if negative { self.n - x } else { x }))
    }

    /// The product of the highest powers of `primes` in `whole >= 1`. Each must divide it, and a
    /// repeated one counts once.
    pub(super) fn factored_part(&self, whole: &BigUint, primes: &[&BigUint]) -> Check<BigUint> {
        let mut rest = whole.clone();
        for &q in BTreeSet::from_iter(primes) {
            require((whole % q).is_zero(), "a Q does not divide the number that it should")?;
            if *q == BigUint::from(2u8) {
                rest >>= rest.trailing_zeros().unwrap_or(0);
            }
            loop {
                self.poll()?;
                match rest.div_rem(q) {
                    (quotient, remainder) if remainder.is_zero() => rest = quotient,
                    _ => break,
                }
            }
        }
        Ok(whole / rest)
    }
}

pub(super) fn is_square(x: &BigUint) -> bool {
    x.sqrt().pow(2) == *x
}

/// The strong test to the first twelve primes, which no composite below `3 * 10^23` passes
/// (Sorenson and Webster, 2017).
pub(super) fn is_small_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&p| n.is_multiple_of(p)) {
        return BASES.contains(&n);
    }
    let mul = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    BASES.iter().all(|&base| {
        let step = |x, bit| if odd >> bit & 1 == 1 { mul(mul(x, x), base) } else { mul(x, x) };
        let x = (0..=odd.ilog2()).rev().fold(1, step);
        x == 1 || std::iter::successors(Some(x), |&x| Some(mul(x, x))).take(twos as usize).any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifts_reduce_as_division_does() {
        let context = Context::new();
        for k in [BigUint::one(), 3u8.into(), BigUint::from(7u8).pow(90)] {
            for n in [(&k << 1100u32) + 1u8, (&k << 1100u32) - 1u8] {
                let ring = Residues::new(&n, &context);
                assert!(ring.shape.is_some());
                let (last, plain) = (&n - 1u8, BigUint::from(5u8).pow(900));
                for x in
                    [BigUint::ZERO, n.clone(), &n + 1u8, &n * &n, &last * &last, last, plain.pow(3), plain]
                {
                    assert_eq!(ring.reduce(x.clone()), x % &n);
                }
            }
        }
    }

    #[test]
    fn symbols_inverses_and_small_primes_agree_with_their_definitions() {
        let context = Context::new();
        for n in (3..200u32).step_by(2) {
            let (big, is_prime) = (BigUint::from(n), (2..n).all(|d| n % d != 0));
            let ring = Residues::new(&big, &context);
            assert_eq!(is_small_prime(n.into()), is_prime);
            for a in 0..n {
                let inverse = (1..n).find(|x| x * a % n == 1).map(BigUint::from);
                assert_eq!(ring.is_unit(&a.into()).ok(), Some(inverse.is_some()));
                assert_eq!(ring.inverse(&a.into()).ok(), Some(inverse));
                if is_prime {
                    let roots = (0..n).filter(|x| x * x % n == a).count() as i8;
                    assert_eq!(ring.jacobi(&a.into()).ok(), Some(roots - 1));
                }
            }
        }
        assert!(!is_small_prime(3_825_123_056_546_413_051) && is_small_prime(u64::MAX - 58));
    }
}
