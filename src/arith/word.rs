//! Number theory on single words.

use super::Ring;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// `1/n` modulo `2^64` for odd n, by Newton's iteration.
#[inline]
pub(crate) fn inverse_mod_word(n: u64) -> u64 {
    (0..4).fold(n.wrapping_mul(3) ^ 2, |x, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x))))
}

/// Montgomery's arithmetic modulo an odd word. Residues are stored as `x 2^64 mod n`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Montgomery64 {
    pub(crate) n: u64,
    inverse: u64,
    pub(crate) one: u64,
}

impl Montgomery64 {
    #[inline]
    pub(crate) fn new(n: u64) -> Self {
        Self { n, inverse: inverse_mod_word(n), one: n.wrapping_neg() % n }
    }

    #[inline]
    pub(crate) fn encode(self, a: u64) -> u64 {
        mul_mod(a, self.one, self.n)
    }

    #[inline]
    pub(crate) fn decode(self, a: u64) -> u64 {
        self.mul(a, 1)
    }

    #[inline]
    pub(crate) fn mul(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let q = (product as u64).wrapping_mul(self.inverse);
        self.sub((product >> 64) as u64, ((u128::from(q) * u128::from(self.n)) >> 64) as u64)
    }

    #[inline]
    pub(crate) fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.n - b)
    }

    #[inline]
    pub(crate) fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        std::hint::select_unpredictable(borrow, difference.wrapping_add(self.n), difference)
    }

    #[inline]
    pub(crate) fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = self.one;
        while exponent > 0 {
            result = self.mul(result, std::hint::select_unpredictable(exponent & 1 == 1, base, self.one));
            base = self.mul(base, base);
            exponent >>= 1;
        }
        result
    }
}

/// [`Montgomery64`] as a [`Ring`].
pub(crate) struct Word<'a>(&'a BigUint, Montgomery64);

impl<'a> Word<'a> {
    pub(crate) fn new(modulus: &'a BigUint) -> Self {
        Self(modulus, Montgomery64::new(modulus.to_u64().unwrap_or(1)))
    }
}

impl Ring for Word<'_> {
    type Elem = u64;

    fn modulus(&self) -> &BigUint {
        self.0
    }

    fn encode(&self, value: &BigUint) -> u64 {
        self.1.encode(super::integer::rem_word(value, self.1.n))
    }

    fn decode(&self, a: &u64) -> BigUint {
        self.1.decode(*a).into()
    }

    #[inline]
    fn add(&self, a: &mut u64, b: &u64) {
        *a = self.1.add(*a, *b);
    }

    #[inline]
    fn sub(&self, a: &mut u64, b: &u64) {
        *a = self.1.sub(*a, *b);
    }

    #[inline]
    fn mul(&self, a: &mut u64, b: &u64) {
        *a = self.1.mul(*a, *b);
    }

    #[inline]
    fn square(&self, a: &mut u64) {
        *a = self.1.mul(*a, *a);
    }
}

#[inline]
pub(crate) fn mul_mod(a: u64, b: u64, n: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(n)) as u64
}

/// `base^exponent mod n`, for any `n >= 1`.
pub(crate) fn pow_mod(base: u64, exponent: u64, n: u64) -> u64 {
    if n % 2 == 1 {
        let ring = Montgomery64::new(n);
        return ring.decode(ring.pow(ring.encode(base), exponent));
    }
    (0..64 - exponent.leading_zeros()).rev().fold(1, |x, i| {
        let square = mul_mod(x, x, n);
        if exponent >> i & 1 == 1 { mul_mod(square, base, n) } else { square }
    })
}

/// `1/a mod n`, if they are coprime.
pub(crate) fn inverse_mod(a: u64, n: u64) -> Option<u64> {
    let (mut r0, mut r1, mut t0, mut t1, mut negative) = (n, a % n, 0u64, 1u64, true);
    while r1 != 0 {
        (t0, t1, negative) = (t1, t0 + r0 / r1 * t1, !negative);
        (r0, r1) = (r1, r0 % r1);
    }
    (r0 == 1).then(|| if negative { (n - t0) % n } else { t0 })
}

/// The Jacobi symbol (a/n) for odd n.
pub(crate) fn jacobi(a: u64, mut n: u64) -> i32 {
    let (mut a, mut sign) = (a % n, 1);
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos % 2 == 1 && matches!(n % 8, 3 | 5)) != (a % 4 == 3 && n % 4 == 3) {
            sign = -sign;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}

/// A square root of `a` modulo the prime `p`, by Tonelli and Shanks.
pub(crate) fn sqrt_mod(a: u64, p: u64) -> Option<u64> {
    if p == 2 || a.is_multiple_of(p) {
        return Some(a % p);
    }
    let ring = Montgomery64::new(p);
    let mut twos = (p - 1).trailing_zeros();
    let (a, odd) = (ring.encode(a), (p - 1) >> twos);
    let power = ring.pow(a, odd / 2);
    let mut root = ring.mul(power, a);
    let mut error = ring.mul(power, root);
    if error != ring.one {
        let mut generator = ring.pow(ring.encode((2..p).find(|&z| jacobi(z, p) == -1)?), odd);
        while error != ring.one {
            let squares = std::iter::successors(Some(error), |&x| Some(ring.mul(x, x)));
            let order = squares.take(twos as usize).position(|x| x == ring.one)? as u32;
            let step = ring.pow(generator, 1 << (twos - order - 1));
            generator = ring.mul(step, step);
            (root, error, twos) = (ring.mul(root, step), ring.mul(error, generator), order);
        }
    }
    Some(ring.decode(root))
}

/// Whether `n` is prime. The strong test to these bases is exact: Jaeschke (1993) found the short
/// set, and Sinclair (2011) the long one, from Feitsma's list of pseudoprimes below `2^64`.
pub(crate) fn is_prime(n: u64) -> bool {
    if let Some(&p) = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].iter().find(|&&p| n.is_multiple_of(p)) {
        return n == p;
    }
    if n < 41 * 41 {
        return n > 1;
    }
    let ring = Montgomery64::new(n);
    let twos = (n - 1).trailing_zeros();
    let bases: &[u64] = if n < 4_759_123_141 {
        &[2, 7, 61]
    } else {
        &[2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022]
    };
    bases.iter().all(|&base| {
        let first = ring.pow(ring.encode(base), (n - 1) >> twos);
        let mut squares = std::iter::successors(Some(first), |&x| Some(ring.mul(x, x))).take(twos as usize);
        first == ring.one || squares.any(|x| x == n - ring.one)
    })
}

/// The distinct primes of a small number, by trial division.
pub(crate) fn prime_divisors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut p = 2;
    while n > 1 {
        if p > n / p {
            p = n;
        }
        if n.is_multiple_of(p) {
            primes.push(p);
            while n.is_multiple_of(p) {
                n /= p;
            }
        } else {
            p += 1;
        }
    }
    primes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn primality_agrees_with_trial_division() {
        for n in (0..20_000).chain(4_759_123_100..4_759_123_200) {
            assert_eq!(is_prime(n), prime_divisors(n) == [n], "{n}");
        }
        assert!(is_prime(u64::MAX - 58) && !is_prime(u64::MAX) && !is_prime(3_825_123_056_546_413_051));
    }

    #[test]
    fn roots_symbols_and_inverses_agree_with_their_definitions() {
        let mut random = Random::new(2);
        for p in [3, 5, 17, 97, 257, 65537, 0xFFFF_FFFF_0000_0001, u64::MAX - 58] {
            for a in (0..50).map(|_| random.word() % p) {
                let euler = pow_mod(a, p / 2, p);
                assert_eq!(jacobi(a, p), if euler > 1 { -1 } else { euler as i32 });
                assert_eq!(sqrt_mod(a, p).map(|r| mul_mod(r, r, p)), (euler <= 1).then_some(a));
                assert_eq!(inverse_mod(a, p).map(|b| mul_mod(a, b, p)), (a != 0).then_some(1));
            }
        }
        assert_eq!((inverse_mod(6, 9), inverse_mod(5, 1), pow_mod(3, 5, 100)), (None, Some(0), 43));
    }
}
