//! The interface to arithmetic modulo n.

use num_bigint::BigUint;

/// Asked now and then by a long computation; `true` ends it.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// A [`Stop`] for computations that are known to be short.
pub(crate) const NEVER: Stop<'static> = &|| false;

/// A computation ended because its [`Stop`] said so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

/// How many multiplications of `bits`-bit residues may pass between two looks at a [`Stop`].
pub(crate) fn poll_interval(bits: u64) -> u64 {
    ((1 << 19) / bits.max(64)).max(1)
}

/// Arithmetic modulo n.
///
/// A ring may compute modulo a multiple of n, and an element may have several representations, so
/// compare decoded values only. A ring may hold scratch space: each thread builds its own.
pub(crate) trait Ring {
    type Elem: Clone;

    fn modulus(&self) -> &BigUint;
    /// The residue of `value`, which may have any size.
    fn encode(&self, value: &BigUint) -> Self::Elem;
    /// The least non-negative residue modulo n.
    fn decode(&self, a: &Self::Elem) -> BigUint;
    fn add(&self, a: &mut Self::Elem, b: &Self::Elem);
    fn sub(&self, a: &mut Self::Elem, b: &Self::Elem);
    fn mul(&self, a: &mut Self::Elem, b: &Self::Elem);
    fn square(&self, a: &mut Self::Elem);

    /// Raises `a` to the power `2^count`.
    fn square_times(&self, a: &mut Self::Elem, count: u64) {
        for _ in 0..count {
            self.square(a);
        }
    }

    fn small(&self, value: u64) -> Self::Elem
    where
        Self: Sized,
    {
        self.encode(&value.into())
    }

    /// `base^exponent`, by sliding windows.
    fn pow(&self, base: &Self::Elem, exponent: &BigUint, stop: Stop) -> Result<Self::Elem, Stopped>
    where
        Self: Sized,
    {
        let bits = self.modulus().bits();
        let width = window_width(exponent, bits);
        let mut odd_powers = vec![base.clone()];
        if width > 1 {
            let mut square = base.clone();
            self.square(&mut square);
            for i in 1..1 << (width - 1) {
                let mut next = odd_powers[i - 1].clone();
                self.mul(&mut next, &square);
                odd_powers.push(next);
            }
        }
        let interval = poll_interval(bits);
        let mut result = self.small(1);
        let (mut left, mut unpolled) = (exponent.bits(), 0);
        while left > 0 {
            let zeros = (0..left).rev().take(interval as usize).take_while(|&i| !exponent.bit(i)).count();
            let mut taken = zeros as u64;
            if zeros > 0 {
                self.square_times(&mut result, taken);
            } else {
                let low = (left.saturating_sub(width)..left).find(|&i| exponent.bit(i)).unwrap_or(left - 1);
                let window = (low..left).rev().fold(0, |w, i| 2 * w + usize::from(exponent.bit(i)));
                taken = left - low;
                self.square_times(&mut result, taken);
                self.mul(&mut result, &odd_powers[window / 2]);
            }
            left -= taken;
            unpolled += taken;
            if unpolled >= interval {
                unpolled = 0;
                if stop() {
                    return Err(Stopped);
                }
            }
        }
        Ok(result)
    }
}

/// The window that balances the table against the multiplications it saves. Huge residues get a
/// small table, to spare memory and to stay quick to stop.
fn window_width(exponent: &BigUint, modulus_bits: u64) -> u64 {
    let width = [12, 40, 120, 340, 900].iter().filter(|&&ones| exponent.count_ones() > ones).count() as u64;
    (width + 1).min(if modulus_bits > 1 << 17 { 2 } else { 6 })
}

/// A computation that can run in any [`Ring`].
pub(crate) trait RingJob {
    type Output;
    fn run<R: Ring>(self, ring: &R) -> Self::Output;
}

/// Holds the operations of a ring against num-bigint, on each pair of these values.
#[cfg(any(test, fuzzing))]
pub(crate) struct CheckValues<'a>(pub(crate) &'a [BigUint]);

#[cfg(any(test, fuzzing))]
impl RingJob for CheckValues<'_> {
    type Output = ();

    fn run<R: Ring>(self, ring: &R) {
        let n = ring.modulus();
        for a in self.0 {
            for b in self.0 {
                let (x, y) = (ring.encode(a), ring.encode(b));
                let apply = |op: fn(&R, &mut R::Elem, &R::Elem)| {
                    let mut z = x.clone();
                    op(ring, &mut z, &y);
                    let once = ring.decode(&z);
                    ring.square(&mut z);
                    assert_eq!(ring.decode(&z), &once * &once % n, "squaring {once} modulo {n}");
                    once
                };
                assert_eq!(apply(R::add), (a + b) % n, "{a} + {b} modulo {n}");
                assert_eq!(apply(R::sub), (a + n - b % n) % n, "{a} - {b} modulo {n}");
                assert_eq!(apply(R::mul), a * b % n, "{a} * {b} modulo {n}");
            }
        }
    }
}

/// [`CheckValues`] on edge values and random ones, and powers too.
#[cfg(test)]
pub(crate) struct CheckRing;

#[cfg(test)]
impl RingJob for CheckRing {
    type Output = ();

    fn run<R: Ring>(self, ring: &R) {
        let n = ring.modulus();
        let mut random = super::Random::new(n.bits());
        let top = BigUint::from(1u8) << (n.bits() - 1);
        let mut values = vec![0u8.into(), 1u8.into(), n - 1u8, n >> 1, &top - 1u8, top, n * n + 5u8];
        values.extend([random.below(n), random.below(n)]);
        CheckValues(&values).run(ring);
        let base = random.below(n);
        for exponent in [0u8.into(), 1u8.into(), BigUint::from(1u8) << 70, random.bits(130)] {
            let power = ring.pow(&ring.encode(&base), &exponent, NEVER).unwrap();
            assert_eq!(ring.decode(&power), base.modpow(&exponent, n), "{base}^{exponent} modulo {n}");
        }
    }
}
