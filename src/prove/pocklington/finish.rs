//! Ruling out the factors of a known form, by division and by a difference of squares.
//!
//! Let every factor of N be 1 modulo an even M. If `N = (xM + 1)(yM + 1) = a^2 - b^2`, then
//! `2a = (x + y) M + 2`, which is N + 1 modulo `M^2`. So a lies in one class modulo `M^2 / 2`. If no
//! factor is below W, a is at most `(W + N/W) / 2`, so that each division shortens its range.

use crate::arith::integer::exact_sqrt;
use crate::prove::neighbour::{Attempt, Halt, Job, SquareSearch};
use crate::vocabulary::Witness;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

/// How [`Pocklington`](crate::Pocklington) rules out the factors 1 modulo P that its theorem leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Finish {
    /// Divides by each up to the root: about `√N / P` trials.
    Division,
    /// Seeks `N = a^2 - b^2`: about `N / P^3` trials.
    Squares,
    /// Divides until the search for squares is as short: about `2 √(N / P^3)` trials.
    #[default]
    Both,
}

/// The trials that would settle N.
pub(super) struct Plan {
    m: BigUint,
    divisions: u64,
    squares: Option<Squares>,
}

/// The values `first`, `first + stride`, ... of a.
struct Squares {
    first: BigUint,
    stride: BigUint,
    count: u64,
    lower: BigUint,
    upper: BigUint,
}

impl Plan {
    /// The plan for the form 1 modulo the even `m`, unless its trials are past counting.
    pub(super) fn new(n: &BigUint, m: &BigUint, finish: Finish) -> Option<Self> {
        if 2 * (m.bits() - 1) >= n.bits() {
            return Some(Self { m: m.clone(), divisions: 0, squares: None });
        }
        if n.bits() > 3 * m.bits() + 128 {
            return None;
        }
        let root = n.sqrt();
        let all = (&root - 1u8) / m;
        let divisions = match finish {
            Finish::Division => all.clone(),
            Finish::Squares => BigUint::ZERO,
            Finish::Both => (n / m.pow(3)).sqrt().min(all.clone()),
        };
        let mut plan = Self { m: m.clone(), divisions: divisions.to_u64()?, squares: None };
        if divisions < all {
            let w = (divisions + 1u8) * m;
            let (upper, stride): (BigUint, BigUint) = ((n / &w + w) >> 1, (m * m) >> 1);
            let least = &root + u8::from(&root * &root != *n);
            let first: BigUint = (((n + 1u8) >> 1) - &least) % &stride + least;
            let count = if first > upper { 0 } else { ((&upper - &first) / &stride + 1u8).to_u64()? };
            plan.squares = Some(Squares { first, stride, count, lower: root, upper });
        }
        Some(plan)
    }

    pub(super) fn trials(&self) -> u64 {
        self.divisions.saturating_add(self.squares.as_ref().map_or(0, |squares| squares.count))
    }

    /// Succeeds if N has no factor of the form.
    pub(super) fn carry_out(self, job: &mut Job) -> Attempt {
        let n = job.n;
        let mut candidate = BigUint::from(1u8);
        for _ in 0..self.divisions {
            job.poll()?;
            job.working.divisions += 1;
            candidate += &self.m;
            if (n % &candidate).is_zero() {
                return Err(Halt::Composite(Witness::Divisor(candidate)));
            }
        }
        let Some(Squares { first: mut a, stride, count, lower, upper }) = self.squares else { return Ok(()) };
        let p = &self.m >> self.m.trailing_zeros().unwrap_or(0);
        let mut search =
            SquareSearch { k: (n - 1u8) / &p % &p, residue: &a % (&p * &p), p, lower, upper, tried: 0 };
        let result = (0..count).try_for_each(|_| {
            job.poll()?;
            search.tried += 1;
            if let Some(b) = exact_sqrt(&(&a * &a - n)) {
                return Err(Halt::Composite(Witness::Divisor(&a - b)));
            }
            a += &stride;
            Ok(())
        });
        job.working.squares = Some(search);
        result
    }
}
