//! The search for curve orders modulo one number of the descent.

use super::cornacchia::Norms;
use super::crew::Crew;
use super::discriminant::{Discriminant, TIERS, tier};
use super::smooth::rough_parts;
use super::square_root::SquareRoots;
use super::{Failure, tuning};
use crate::arith::integer::jacobi;
use crate::arith::{Modulus, Stop, Stopped, bpsw};
use num_bigint::{BigInt, BigUint};
use std::collections::BTreeMap;

/// The order `m = N + 1 - t` of a curve, with the factor q that might be the next number.
pub(super) struct Order {
    pub(super) d: &'static Discriminant,
    pub(super) m: BigUint,
    pub(super) q: BigUint,
}

/// One number, and how far the search for its orders has come.
pub(super) struct Level {
    pub(super) n: BigUint,
    norms: Norms,
    pub(super) square_roots: SquareRoots,
    /// Whether each prime discriminant seen so far is a square.
    is_square: BTreeMap<i32, bool>,
    roots: BTreeMap<i32, BigUint>,
    /// The tier of the next discriminant, and its place there.
    next: (usize, usize),
    /// The highest rank tried.
    pub(super) rank: u32,
    /// The orders whose q is untested, the best first.
    waiting: Vec<Order>,
}

impl Level {
    pub(super) fn new(n: BigUint, crew: Crew) -> Result<Self, Failure> {
        let square_roots = SquareRoots::new(&modulus(&n, crew), &crew.context.stop())?;
        let (is_square, roots, waiting) = Default::default();
        Ok(Self { norms: Norms::new(&n), n, square_roots, is_square, roots, next: (0, 0), rank: 0, waiting })
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.next.0 == TIERS && self.waiting.is_empty()
    }

    /// The square roots of the factors of a discriminant that has been tried.
    pub(super) fn roots_of(&self, d: &Discriminant) -> Vec<BigUint> {
        d.factors.iter().map(|factor| self.roots[factor].clone()).collect()
    }

    /// The traces of the curves of a discriminant whose factors have their roots.
    pub(super) fn traces(&self, d: &Discriminant) -> Vec<BigInt> {
        let root = self.roots_of(d).into_iter().reduce(|x, y| x * y % &self.n);
        self.norms.traces(d.size, root.unwrap_or_default())
    }

    /// Collects more orders, and looks for a probable prime q among the best.
    pub(super) fn round(&mut self, crew: Crew) -> Result<Option<Order>, Failure> {
        let wanted = tuning::orders_per_round(self.n.bits());
        let discriminants = self.next_discriminants(wanted, &crew.context.stop())?;
        self.take_roots(&discriminants, crew)?;
        self.collect_orders(&discriminants, crew)?;
        Ok(self.first_probable_prime(tuning::tests_per_round(wanted), crew)?)
    }

    /// The next discriminants whose factors are all squares, enough for about `orders` orders.
    fn next_discriminants(
        &mut self,
        orders: usize,
        stop: Stop,
    ) -> Result<Vec<&'static Discriminant>, Stopped> {
        let (mut chosen, mut expected) = (Vec::new(), 0.0);
        while expected < orders as f64 && self.next.0 < TIERS {
            let Some(d) = tier(self.next.0, stop)?.get(self.next.1) else {
                self.next = (self.next.0 + 1, 0);
                continue;
            };
            (self.next.1, self.rank) = (self.next.1 + 1, self.rank.max(d.rank));
            if self.next.1.is_multiple_of(1024) && stop() {
                return Err(Stopped);
            }
            let mut is_square =
                |&p: &i32| *self.is_square.entry(p).or_insert_with(|| jacobi(p.into(), &self.n) == 1);
            if d.factors.iter().rev().all(&mut is_square) {
                chosen.push(d);
                expected += f64::from(d.units()) / f64::from(d.degree);
            }
        }
        Ok(chosen)
    }

    fn take_roots(&mut self, discriminants: &[&Discriminant], crew: Crew) -> Result<(), Failure> {
        let factors = discriminants.iter().flat_map(|d| d.factors.iter().copied());
        let mut missing: Vec<_> = factors.filter(|factor| !self.roots.contains_key(factor)).collect();
        missing.sort_unstable();
        missing.dedup();
        let residue = |&p: &i32| if p < 0 { &self.n - p.unsigned_abs() } else { p.unsigned_abs().into() };
        let (modulus, stop) = (modulus(&self.n, crew), crew.context.stop());
        let roots = crew.map(&missing, |p| self.square_roots.of(&modulus, &residue(p), &stop))?;
        for (factor, root) in missing.into_iter().zip(roots) {
            self.roots.insert(factor, root?);
        }
        Ok(())
    }

    fn collect_orders(&mut self, discriminants: &[&'static Discriminant], crew: Crew) -> Result<(), Stopped> {
        let (bits, successor) = (self.n.bits(), BigInt::from(&self.n + 1u8));
        let traces = crew.map(discriminants, |d| self.traces(d))?;
        let pairs =
            discriminants.iter().zip(&traces).flat_map(|(&d, traces)| traces.iter().map(move |t| (d, t)));
        let (owners, orders): (Vec<_>, Vec<_>) =
            pairs.map(|(d, t)| (d, (&successor - t).into_parts().1)).unzip();
        let rough = rough_parts(&orders, tuning::smoothness_bound(bits), crew)?;
        for ((d, m), q) in owners.into_iter().zip(orders).zip(rough) {
            // With this length, q is at least 2 sqrt N, which exceeds (N^(1/4) + 1)^2.
            if q != m && q.bits() >= bits.div_ceil(2) + 2 {
                self.waiting.push(Order { d, m, q });
            }
        }
        self.waiting
            .sort_by_key(|order| -tuning::merit(bits, bits.saturating_sub(order.q.bits()), order.d.degree));
        Ok(())
    }

    /// Tests up to `count` waiting orders. One strong test will do above `2^64`, since q is proven
    /// in its turn.
    pub(super) fn first_probable_prime(
        &mut self,
        count: usize,
        crew: Crew,
    ) -> Result<Option<Order>, Stopped> {
        let stop = crew.context.stop();
        let test = |order: &Order| match order.q.bits() {
            ..=64 => Ok(bpsw::is_probable_prime(&order.q)),
            _ => bpsw::strong_test(&modulus(&order.q, crew), &2u8.into(), &stop),
        };
        let count = count.min(self.waiting.len());
        let mut results = crew.map_until(&self.waiting[..count], test, |result| *result != Ok(false))?;
        let last = self.waiting.drain(..results.len()).next_back();
        Ok(if results.pop().unwrap_or(Ok(false))? { last } else { None })
    }
}

/// The numbers of a descent have no special form that would be worth the search.
pub(super) fn modulus<'a>(n: &'a BigUint, crew: Crew) -> Modulus<'a> {
    Modulus { n, special: None, isa: crew.context.isa() }
}
