//! Montgomery's curves `B y^2 = x^3 + A x^2 + x` (1987), one to a lane, and the first stage.
//!
//! A point is `(X : Z)`, without y. The constant `(A + 2)/4` stays a fraction too. That costs one
//! product in each of the few doublings, and no lane ever needs an inversion.

use super::chain::{self, Group};
use crate::arith::Stopped;
use crate::arith::lanes::Op::{Add, AddSub, Mul, Square, Sub};
use crate::arith::lanes::{Machine, Reg};
use crate::arith::primes::{primes, small_primes};
use num_bigint::BigUint;

/// Temporaries, which every formula overwrites.
pub(super) const U: Reg = 0;
pub(super) const V: Reg = 1;
const W: Reg = 2;
/// `(A + 2)/4`.
const NUMERATOR: Reg = 3;
const DENOMINATOR: Reg = 4;
pub(super) const ONE: Reg = 5;
const FIRST_POINT: Reg = 6;
/// A step of a chain keeps three points and makes up to four.
const POINTS: Reg = 7;
/// The first register that the curves leave free.
pub(super) const FREE: Reg = FIRST_POINT + 4 * POINTS;

/// One of the places for a point. Each holds X, Z, and their sum and difference.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point(Reg);

impl Point {
    pub(super) fn x(self) -> Reg {
        FIRST_POINT + 4 * self.0
    }

    pub(super) fn z(self) -> Reg {
        self.x() + 1
    }

    fn sum(self) -> Reg {
        self.x() + 2
    }

    fn difference(self) -> Reg {
        self.x() + 3
    }
}

/// Called with a register that is 0 modulo the primes found so far; `true` ends the stage.
pub(super) type Watch<'a> = Option<&'a mut dyn FnMut(&mut Machine, Reg) -> bool>;

/// As many curves as the machine has lanes.
pub(super) struct Curves<'a, 'm> {
    pub(super) machine: &'a mut Machine<'m>,
    /// A bit for each place that is in use.
    taken: u32,
    /// A bit for each place that stays in use, whatever [`Group::keep`] is told.
    pinned: u32,
}

impl<'a, 'm> Curves<'a, 'm> {
    /// Suyama's curves for `sigma`, `sigma + 1`, ..., whose orders are multiples of 12, and their
    /// starting point. With `u = sigma^2 - 5` and `v = 4 sigma`, it is `(u^3 : v^3)`, and
    /// `(A + 2)/4 = (v - u)^3 (3 u + v) / (16 u^3 v)`.
    pub(super) fn suyama(machine: &'a mut Machine<'m>, sigma: u64) -> Result<(Self, Point), Stopped> {
        let sigma = |lane: usize| u128::from(sigma.saturating_add(lane as u64));
        let start = Point(0);
        let (x, z, u, v) = (start.x(), start.z(), start.sum(), start.difference());
        machine.reserve(FREE);
        machine.set(ONE, &|_| 1u8.into());
        machine.set(u, &|lane| (sigma(lane).pow(2) - 5).into());
        machine.set(v, &|lane| (4 * sigma(lane)).into());
        machine.set(NUMERATOR, &|lane| BigUint::from(sigma(lane).pow(2) - 5) * 3u8 + 4 * sigma(lane));
        machine.set(DENOMINATOR, &|lane| (64 * sigma(lane)).into());
        machine.run(&[Square(x, u), Mul(x, x, u), Square(z, v), Mul(z, z, v)])?;
        machine.run(&[Sub(U, v, u), Square(V, U), Mul(V, V, U), Mul(NUMERATOR, NUMERATOR, V)])?;
        machine.run(&[Mul(DENOMINATOR, DENOMINATOR, x), AddSub(u, v, x, z)])?;
        Ok((Self { machine, taken: 1, pinned: 0 }, start))
    }

    /// Multiplies `point` by every prime power up to `b1`. Returns the product, and a register that
    /// is 0 modulo each prime where that is the identity or the curve is not defined.
    pub(super) fn stage_one(
        &mut self,
        mut point: Point,
        b1: u64,
        mut watch: Watch,
    ) -> Result<(Point, Reg), Stopped> {
        let small = small_primes().iter().map(|&p| u64::from(p)).take_while(|&p| p <= b1);
        for prime in small.chain(primes(1 << 16, b1)) {
            for _ in 0..b1.ilog(prime) {
                if let Some(watch) = &mut watch {
                    self.machine.run(&[Mul(U, point.z(), DENOMINATOR)])?;
                    if watch(self.machine, U) {
                        return Ok((point, U));
                    }
                }
                point = chain::multiply(self, point, prime)?;
            }
        }
        self.machine.run(&[Mul(U, point.z(), DENOMINATOR)])?;
        Ok((point, U))
    }

    /// `m` and `m + 1` times `point`, for `m >= 1`, by Montgomery's ladder.
    pub(super) fn ladder(&mut self, point: Point, m: u64) -> Result<[Point; 2], Stopped> {
        self.keep([point; 3]);
        let (mut low, mut high) = (point, self.double(point)?);
        for bit in (0..m.ilog2()).rev() {
            let sum = self.add(low, high, point)?;
            (low, high) =
                if m >> bit & 1 == 1 { (sum, self.double(high)?) } else { (self.double(low)?, sum) };
            self.keep([low, high, point]);
        }
        Ok([low, high])
    }

    /// Protects these points, and no longer those pinned before.
    pub(super) fn pin(&mut self, points: &[Point]) {
        self.pinned = points.iter().fold(0, |bits, point| bits | 1 << point.0);
    }

    /// The lowest free place, so that the points in use stay close together in the cache.
    fn place(&mut self) -> Point {
        let place = self.taken.trailing_ones();
        self.taken |= 1 << place;
        Point(place as Reg)
    }
}

impl Group for Curves<'_, '_> {
    type Point = Point;
    type Error = Stopped;

    fn keep(&mut self, [a, b, c]: [Point; 3]) {
        self.taken = self.pinned | 1 << a.0 | 1 << b.0 | 1 << c.0;
    }

    fn double(&mut self, p: Point) -> Result<Point, Stopped> {
        let r = self.place();
        self.machine.run(&[
            Square(U, p.sum()),
            Square(V, p.difference()),
            Sub(W, U, V),
            Mul(V, V, DENOMINATOR),
            Mul(r.z(), W, NUMERATOR),
            Mul(r.x(), U, V),
            Add(V, V, r.z()),
            Mul(r.z(), V, W),
            AddSub(r.sum(), r.difference(), r.x(), r.z()),
        ])?;
        Ok(r)
    }

    fn add(&mut self, p: Point, q: Point, other: Point) -> Result<Point, Stopped> {
        let r = self.place();
        self.machine.run(&[
            Mul(U, p.difference(), q.sum()),
            Mul(V, p.sum(), q.difference()),
            AddSub(U, V, U, V),
            Square(U, U),
            Square(V, V),
            Mul(r.x(), U, other.z()),
            Mul(r.z(), V, other.x()),
            AddSub(r.sum(), r.difference(), r.x(), r.z()),
        ])?;
        Ok(r)
    }
}
