//! Finding bases whose orders hold the prime powers of N - 1 or N + 1.
//!
//! For N - 1 a base a is a residue. For N + 1 it stands for `u = (a + √D) / (a - √D)`, which is
//! kept as its trace `u + 1/u`, so that its powers are the terms of a Lucas sequence V.

use super::{Attempt, Halt, Job};
use crate::arith::integer::jacobi;
use crate::arith::{Ring, RingJob, Stop, Stopped, gcd, inverse, poll_interval};
use crate::vocabulary::{FactorBase, Witness};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// After this many unlucky bases, N is suspected of being a pseudoprime to them all.
const BASES_BEFORE_DOUBT: usize = 8;

/// The group in which orders are taken.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Group {
    /// The residues, of which there are N - 1 if N is prime.
    Residues,
    /// The N + 1 numbers of norm 1 in the field of `√D`, for this negative D.
    Quadratic(i64),
}

impl Group {
    /// A negative D that is no square modulo N.
    pub(crate) fn discriminant(job: &Job) -> Attempt<i64> {
        job.refuse_pseudoprime()?;
        match (1..1 << 20).map(|d| -d).find(|&d| jacobi(d, job.n) == -1) {
            Some(d) => Ok(d),
            None => job.give_up("no discriminant was found"),
        }
    }

    /// A base for each prime.
    pub(crate) fn base_for_each(self, primes: &[BigUint], job: &mut Job) -> Attempt<Vec<FactorBase>> {
        let (mut waiting, mut served) = (primes.to_vec(), Vec::new());
        if !waiting.is_empty() {
            self.search(job, &mut |base, is_square, job| {
                if is_square && waiting == [2u8.into()] {
                    return Ok(false);
                }
                let lucky = self.try_base(base, &waiting, job)?;
                waiting.retain(|q| !lucky.contains(q));
                served.extend(lucky.into_iter().map(|q| FactorBase { q, a: base % job.n }));
                Ok(waiting.is_empty())
            })?;
        }
        served.sort_by(|a, b| a.q.cmp(&b.q));
        Ok(served)
    }

    /// One base for all the primes, of which 2 is one.
    pub(crate) fn base_for_all(self, primes: &[BigUint], job: &mut Job) -> Attempt<BigUint> {
        self.search(job, &mut |base, is_square, job| {
            Ok(!is_square && self.try_base(base, primes, job)? == primes)
        })
    }

    /// The first base that `accept` takes, modulo N. It also learns whether the base, unless it is
    /// the caller's own choice, is a square and so of no use for the prime 2.
    pub(crate) fn search(
        self,
        job: &mut Job,
        accept: &mut dyn FnMut(u64, bool, &mut Job) -> Attempt<bool>,
    ) -> Attempt<BigUint> {
        let (first, n) = (job.tools.first_base, job.n);
        let lowest = if matches!(self, Self::Residues) { 2u8 } else { 0 };
        let others =
            (2..n.to_u32().map_or(1 << 24, |n| u64::from(n.min(1 << 24)) + 2)).filter(|&base| base != first);
        let bases = [first].into_iter().chain(others).filter(|&base| base % n >= BigUint::from(lowest));
        for (count, base) in bases.enumerate() {
            job.poll()?;
            if count == BASES_BEFORE_DOUBT {
                job.refuse_pseudoprime()?;
            }
            let is_square = base != first
                && match self {
                    Self::Residues => jacobi(base as i64, n) == 1,
                    Self::Quadratic(d) => jacobi((base * base) as i64 - d, n) == 1,
                };
            if accept(base, is_square, job)? {
                return Ok(base % n);
            }
        }
        job.give_up("every base was unlucky")
    }

    /// Those of `primes` whose whole power divides the order of `base` modulo every factor of N.
    fn try_base(self, base: u64, primes: &[BigUint], job: &mut Job) -> Attempt<Vec<BigUint>> {
        let (element, order) = match self {
            Self::Residues => (base.into(), job.n - 1u8),
            Self::Quadratic(d) => {
                let (square, minus_d) = (BigUint::from(base).pow(2), d.unsigned_abs());
                let Ok(scale) = inverse(&(&square + minus_d), job.n) else { return Ok(Vec::new()) };
                ((square + job.n * minus_d - minus_d) * 2u8 * scale % job.n, job.n + 1u8)
            }
        };
        let mut lucky = Vec::new();
        self.descend(base, (&element, &order), primes, &mut lucky, job)?;
        Ok(lucky)
    }

    /// Given that `x^e` is the base to the order of the group, finds `x^(e/q)` for each prime. The
    /// primes are tested together, as in Lehmer's third example, and then by halves.
    fn descend(
        self,
        base: u64,
        (x, e): (&BigUint, &BigUint),
        primes: &[BigUint],
        lucky: &mut Vec<BigUint>,
        job: &mut Job,
    ) -> Attempt {
        let product: BigUint = primes.iter().product();
        let r = self.power(x, &(e / &product), job)?;
        if let Self::Residues = self {
            job.record(base, product.clone(), &r);
        }
        if primes.len() > 1 {
            let (left, right) = primes.split_at(primes.len() / 2);
            self.descend(base, (&r, &product), left, lucky, job)?;
            return self.descend(base, (&r, &product), right, lucky, job);
        }
        let identity = BigUint::from(if let Self::Residues = self { 1u8 } else { 2 });
        if self.power(&r, &product, job)? != identity {
            return match self {
                Self::Residues => Err(Halt::Composite(Witness::Fermat(base.into()))),
                Self::Quadratic(_) => job.give_up("N fails a Lucas test"),
            };
        }
        match gcd(&(r + job.n - identity), job.n) {
            common if common.is_one() => lucky.push(product),
            common if common == *job.n => {}
            common => return Err(Halt::Composite(Witness::Divisor(common))),
        }
        Ok(())
    }

    fn power(self, x: &BigUint, k: &BigUint, job: &Job) -> Attempt<BigUint> {
        match self {
            Self::Residues => job.pow(x, k),
            Self::Quadratic(_) => Ok(job.modulus.run(LucasV { p: x, k, stop: &job.context.stop() })?),
        }
    }
}

/// `V(k)` for the Lucas sequence with `V(0) = 2`, `V(1) = p` and Q = 1.
struct LucasV<'a> {
    p: &'a BigUint,
    k: &'a BigUint,
    stop: Stop<'a>,
}

impl RingJob for LucasV<'_> {
    type Output = Result<BigUint, Stopped>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (two, p) = (ring.small(2), ring.encode(self.p));
        let (mut low, mut high) = (two.clone(), p.clone());
        let interval = poll_interval(ring.modulus().bits());
        for bit in (0..self.k.bits()).rev() {
            if bit % interval == 0 && (self.stop)() {
                return Err(Stopped);
            }
            let (doubled, middle) =
                if self.k.bit(bit) { (&mut high, &mut low) } else { (&mut low, &mut high) };
            ring.mul(middle, doubled);
            ring.sub(middle, &p);
            ring.square(doubled);
            ring.sub(doubled, &two);
        }
        Ok(ring.decode(&low))
    }
}
