//! Lucas chains by Montgomery's PRAC (1983): ways to multiply a point when a sum can be formed only
//! if the difference is known.
//!
//! The chain for n keeps multiples a, b and `c = ±(a - b)` with `n = d a + e b`, and shrinks d and e
//! much as Euclid's algorithm would. It is short when `d/e` starts near the golden ratio.

use std::sync::atomic::{AtomicU8, Ordering};

/// What a chain is carried out on.
pub(super) trait Group {
    type Point: Copy;
    type Error;

    /// Says that all points but these may be overwritten.
    fn keep(&mut self, points: [Self::Point; 3]);
    fn double(&mut self, p: Self::Point) -> Result<Self::Point, Self::Error>;
    /// Given one of `p ± q`, the other.
    fn add(&mut self, p: Self::Point, q: Self::Point, other: Self::Point)
    -> Result<Self::Point, Self::Error>;
}

/// Starting ratios: continued fractions of ones, with a two at no place or at one of the first.
const RATIOS: [f64; 16] = {
    let mut ratios = [0.0; 16];
    let mut two_at = 0;
    while two_at < ratios.len() {
        let mut place = 60;
        while place > 0 {
            place -= 1;
            let term = if place == two_at && place > 0 { 2.0 } else { 1.0 };
            ratios[two_at] = 1.0 / (term + ratios[two_at]);
        }
        two_at += 1;
    }
    ratios
};

/// For a prime p, at `p/3`, one more than the index of its best ratio, or 0 until that is needed.
/// Larger primes take the golden ratio, since a search on every curve would cost what it saves.
static BEST_RATIO: [AtomicU8; 1 << 22] = [const { AtomicU8::new(0) }; 1 << 22];

/// `prime` times `point`.
pub(super) fn multiply<G: Group>(group: &mut G, point: G::Point, prime: u64) -> Result<G::Point, G::Error> {
    if prime == 2 {
        group.keep([point; 3]);
        return group.double(point);
    }
    let known = usize::try_from(prime / 3).ok().and_then(|index| BEST_RATIO.get(index));
    let best = known.map_or(1, |known| {
        if known.load(Ordering::Relaxed) == 0 {
            let best = (1..).zip(RATIOS).min_by_key(|&(_, ratio)| cost(prime, ratio));
            known.store(best.map_or(1, |(index, _)| index), Ordering::Relaxed);
        }
        known.load(Ordering::Relaxed)
    });
    prac(group, point, prime, RATIOS[usize::from(best) - 1])
}

/// The odd prime n times `point`.
fn prac<G: Group>(g: &mut G, point: G::Point, n: u64, ratio: f64) -> Result<G::Point, G::Error> {
    let r = ((n as f64 * ratio + 0.5) as u64).clamp(n / 2 + 1, n - 1);
    let (mut d, mut e) = (n - r, 2 * r - n);
    g.keep([point; 3]);
    let (mut a, mut b, mut c) = (g.double(point)?, point, point);
    loop {
        g.keep([a, b, c]);
        if d == e {
            return g.add(a, b, c);
        }
        if d < e {
            (d, e, a, b) = (e, d, b, a);
        }
        let close = 4 * d <= 5 * e;
        if close && (d + e) % 3 == 0 {
            let sum = g.add(a, b, c)?;
            (d, e, a, b) = ((2 * d - e) / 3, (2 * e - d) / 3, g.add(sum, a, b)?, g.add(sum, b, a)?);
        } else if d <= 4 * e && !(close && (d - e) % 6 == 0) {
            (d, b, c) = (d - e, g.add(a, b, c)?, b);
        } else if (d - e) % 2 == 0 {
            (d, a, b) = ((d - e) / 2, g.double(a)?, g.add(a, b, c)?);
        } else if d % 2 == 0 {
            (d, a, c) = (d / 2, g.double(a)?, g.add(a, c, b)?);
        } else if e % 3 == 0 {
            (e, b, c) = (e / 2, g.double(b)?, g.add(c, b, a)?);
        } else {
            let (twice, sum) = (g.double(a)?, g.add(a, b, c)?);
            (d, b, c) = if d % 3 == 0 {
                (d / 3 - e, g.add(twice, sum, c)?, b)
            } else if (d + e) % 3 == 0 {
                ((d - 2 * e) / 3, g.add(sum, a, b)?, c)
            } else {
                ((d - e) / 3, sum, g.add(a, c, b)?)
            };
            a = g.add(twice, a, a)?;
        }
    }
}

/// The steps of a chain. A doubling and an addition each take four products and two squares.
fn cost(prime: u64, ratio: f64) -> u32 {
    struct Count(u32);

    impl Group for Count {
        type Point = ();
        type Error = std::convert::Infallible;

        fn keep(&mut self, _: [(); 3]) {}

        fn double(&mut self, (): ()) -> Result<(), Self::Error> {
            self.add((), (), ())
        }

        fn add(&mut self, (): (), (): (), (): ()) -> Result<(), Self::Error> {
            self.0 += 1;
            Ok(())
        }
    }

    let mut count = Count(0);
    let Ok(()) = prac(&mut count, (), prime, ratio);
    count.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::primes::primes;

    /// The integers up to sign, counting steps.
    struct Integers(u32);

    impl Group for Integers {
        type Point = u64;
        type Error = ();

        fn keep(&mut self, _: [u64; 3]) {}

        fn double(&mut self, p: u64) -> Result<u64, ()> {
            self.add(p, p, 0)
        }

        fn add(&mut self, p: u64, q: u64, other: u64) -> Result<u64, ()> {
            self.0 += 1;
            assert!(other == p.abs_diff(q) || other == p + q);
            Ok(p + q + p.abs_diff(q) - other)
        }
    }

    #[test]
    fn chains_reach_their_prime_in_few_steps() {
        let (mut group, mut bits) = (Integers(0), 0.0);
        for p in primes(2, 50_000) {
            assert_eq!(multiply(&mut group, 1, p), Ok(p));
            bits += (p as f64).log2();
        }
        assert!(f64::from(group.0) < 1.52 * bits, "{}", f64::from(group.0) / bits);
        for p in primes(3, 3000).chain(primes(1 << 40, (1 << 40) + 3000)) {
            assert!(RATIOS.iter().all(|&ratio| prac(&mut group, 1, p, ratio) == Ok(p)));
        }
    }
}
