//! The chain from N down to a prime below `2^64`, with backtracking.

use super::crew::Crew;
use super::level::{Level, Order, modulus};
use super::{Failure, NAME, curve, tuning};
use crate::arith::{Random, Stopped, bpsw};
use crate::vocabulary::{Certificate, Context, Step, Undecided, Verdict, Witness};
use num_bigint::BigUint;
use std::sync::{Mutex, PoisonError};

/// A composite passes this many strong tests with probability `4^-64` at most.
const TESTS_OF_A_SUSPECT: usize = 64;

/// Proves an odd number above `2^64` prime or composite.
pub(super) fn prove(n: &BigUint, context: &Context) -> Result<Verdict, Stopped> {
    let descent = Descent::new(n, context);
    let first = Level::new(n.clone(), descent.crew(n));
    descent.run(first)
}

/// A number with the order that leads on from it.
struct Link {
    level: Level,
    order: Order,
}

enum Next {
    Search(Box<Level>),
    Done(Verdict),
}

struct Descent<'a> {
    n: &'a BigUint,
    context: &'a Context,
    random: Random,
    links: Vec<Link>,
    /// The most bits by which a chain has shortened the number.
    deepest: u64,
    reported: Mutex<u64>,
}

impl<'a> Descent<'a> {
    fn new(n: &'a BigUint, context: &'a Context) -> Self {
        let random = Random::new(context.random_seed());
        Self { n, context, random, links: Vec::new(), deepest: 0, reported: Mutex::new(0) }
    }

    /// Goes on from `current`, the number at the end of the links.
    fn run(mut self, mut current: Result<Level, Failure>) -> Result<Verdict, Stopped> {
        loop {
            current = match current.and_then(|level| self.advance(level)) {
                Ok(Next::Search(level)) => Ok(*level),
                Ok(Next::Done(verdict)) => return Ok(verdict),
                Err(Failure::Stopped) => return Err(Stopped),
                Err(Failure::Suspect) => match self.links.pop() {
                    Some(parent) => Ok(parent.level),
                    None => return self.give_up(),
                },
            };
        }
    }

    fn crew(&self, n: &BigUint) -> Crew<'a> {
        Crew::new(self.context, n.bits())
    }

    fn report(&self, more: u64) {
        let total = 2 * self.n.bits();
        let mut done = self.reported.lock().unwrap_or_else(PoisonError::into_inner);
        *done = total.min(*done + more);
        self.context.report_progress(NAME, *done, Some(total));
    }

    /// Takes one step from the last number of the chain. `Suspect` gives that number up.
    fn advance(&mut self, mut level: Level) -> Result<Next, Failure> {
        let order = self.search(&mut level)?;
        let q = order.q.clone();
        self.links.push(Link { level, order });
        let depth = self.n.bits().saturating_sub(length_left(&q));
        self.report(depth.saturating_sub(self.deepest));
        self.deepest = self.deepest.max(depth);
        if q.bits() > 64 {
            return Ok(Next::Search(Level::new(q.clone(), self.crew(&q))?.into()));
        }
        let steps = self.build_curves()?;
        // A link without a curve is dropped with all below it, and its number searches on.
        Ok(match self.links.drain(steps.len()..).next() {
            Some(link) => Next::Search(link.level.into()),
            None => Next::Done(Verdict::Prime(Certificate::new(self.n.clone(), steps))),
        })
    }

    /// The next order of `level` with a probable prime q. A number is given up when its
    /// discriminants have become much dearer than its parent's, so N itself goes on to the last.
    fn search(&mut self, level: &mut Level) -> Result<Order, Failure> {
        let (crew, patience) = (self.crew(&level.n), tuning::patience(level.n.bits()));
        let limit = self.links.last().map_or(u32::MAX, |parent| patience.max(2 * parent.level.rank));
        while level.rank <= limit && !level.is_exhausted() {
            // A search that drags on may be a pseudoprime's.
            if level.rank > patience && self.witness(&level.n, 1)?.is_some() {
                break;
            }
            if let Some(order) = level.round(crew)? {
                return Ok(order);
            }
        }
        Err(Failure::Suspect)
    }

    /// The steps of the links, up to the first that has no curve.
    fn build_curves(&mut self) -> Result<Vec<Step>, Stopped> {
        let (seed, crew) = (self.random.word(), self.crew(self.n));
        let build = |Link { level, order }: &Link| {
            let step = curve::step(level, order, &mut Random::new(seed), crew)?;
            self.report(level.n.bits().saturating_sub(length_left(&order.q)));
            Ok(step)
        };
        let steps = crew.map_until(&self.links, build, Result::is_err)?;
        if steps.last() == Some(&Err(Failure::Stopped)) {
            return Err(Stopped);
        }
        Ok(steps.into_iter().flatten().collect())
    }

    /// A base to which `n` fails the strong test, among `tests` random ones.
    fn witness(&mut self, n: &BigUint, tests: usize) -> Result<Option<BigUint>, Stopped> {
        for _ in 0..tests {
            let base = self.random.below(&(n - 3u8)) + 2u8;
            if !bpsw::strong_test(&modulus(n, self.crew(n)), &base, &self.context.stop())? {
                return Ok(Some(base));
            }
        }
        Ok(None)
    }

    /// The verdict when N itself has no way on.
    fn give_up(&mut self) -> Result<Verdict, Stopped> {
        Ok(match self.witness(self.n, TESTS_OF_A_SUSPECT)? {
            Some(base) => Verdict::Composite(Witness::Strong(base)),
            None if self.context.should_stop() => return Err(Stopped),
            None => {
                Verdict::Undecided(Undecided::Inconclusive("no discriminant gives a usable curve".into()))
            }
        })
    }
}

/// The bits of q that are still to be proven.
fn length_left(q: &BigUint) -> u64 {
    if q.bits() > 64 { q.bits() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FermatNumber;

    /// A composite q is given up in the descent, and a prime that divides no order at the curves.
    #[test]
    fn a_false_link_is_taken_back() {
        let (context, mut random) = (Context::new(), Random::new(13));
        let n = random.prime(150);
        for q in [random.prime(60) * random.prime(60), random.prime(120)] {
            let mut descent = Descent::new(&n, &context);
            let crew = descent.crew(&n);
            let mut level = Level::new(n.clone(), crew).unwrap();
            let order = Order { m: &q << 30, q: q.clone(), ..descent.search(&mut level).unwrap() };
            descent.links.push(Link { level, order });
            let proof = descent.run(Level::new(q.clone(), crew)).unwrap().into_certificate().unwrap();
            let mut next = &n;
            for step in proof.steps() {
                assert!(step.number() == next && *next != q);
                next = step.premises()[0];
            }
            assert!(next.bits() <= 64 && bpsw::is_probable_prime(next));
        }
    }

    #[test]
    fn composites_that_get_past_the_screen_are_still_exposed() {
        let pseudoprimes =
            ["318665857834031151167461", "3317044064679887385961981"].map(|n| n.parse().unwrap());
        let fermat = [6, 7, 8].map(|m| FermatNumber::new(m).value().unwrap());
        let mut random = Random::new(11);
        let (p, q) = (random.prime(70), random.prime(90));
        // Chernick's Carmichael numbers.
        let chernick = |k: u64| [6, 12, 18].map(|a| BigUint::from(a * k + 1));
        let carmichael =
            (1 << 30..).map(chernick).filter(|factors| factors.iter().all(bpsw::is_probable_prime));
        let carmichael = carmichael.take(12).map(|factors| factors.iter().product());
        for n in [&p * &p, &p * 3u8, p * q].into_iter().chain(pseudoprimes).chain(fermat).chain(carmichael) {
            let Ok(Verdict::Composite(Witness::Strong(base))) = prove(&n, &Context::new()) else {
                panic!("{n}")
            };
            let modulus = crate::arith::Modulus::new(&n, crate::arith::Isa::Baseline);
            assert_eq!(bpsw::strong_test(&modulus, &base, crate::arith::NEVER), Ok(false));
        }
    }
}
