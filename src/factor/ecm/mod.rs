//! Lenstra's elliptic curve method.
//!
//! Modulo a prime p of n, the points of a curve form a group whose order is some number near p. If
//! that order is smooth, multiplying a point by all small prime powers gives the identity, whose Z
//! is a multiple of p. Each curve is a new chance.

mod batch;
mod chain;
mod curve;
mod job;
mod report;
mod stage_two;
mod stored;
mod table;

pub use job::{EcmEvent, EcmJob};
pub use report::{EcmFind, EcmReport};
pub use stored::EcmResidue;

use super::p_minus_1::check_bounds;
use super::screen::{screen, screen_trivial};
use crate::arith::Random;
use crate::arith::integer::rem_word;
use crate::vocabulary::{Context, Error, Factorer, Outcome, Searched, Target};
use batch::{Batch, Goal, Run};
use num_bigint::BigUint;
use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};
use table::{Row, TABLE};

/// Suyama's curves for 0, 1, 3 and 5 are singular, and GMP-ECM takes none below this.
const LEAST_SIGMA: u64 = 6;
/// From this size on, a primality test costs more than the first curves, so it waits for them.
const LATE_SCREEN_BITS: u64 = 1 << 13;

/// The elliptic curve method, which finds a factor in a time that depends mostly on that factor's
/// size.
///
/// Hendrik Lenstra found the method in 1985. The curves, chains and second stage here are Peter
/// Montgomery's, with Hiromi Suyama's choice of curve. With it Richard Brent finished F11 in 1988
/// and F10 in 1995.
///
/// A prime p takes about `exp(sqrt(2 ln p ln ln p))` multiplications modulo n: five more digits
/// cost about ten times as much. Curves run side by side in vector lanes and across threads, and
/// modulo `2^N ± 1` where n divides such a number. The answer is that of the lowest sigma that
/// splits n, whatever the lane or thread count.
///
/// Pick it for factors of 10 to 50 digits that are much shorter than their cofactor. For a number
/// of up to 90 digits with two factors of similar size, the quadratic sieve is faster.
///
/// ```
/// use fermat_factor::{Context, Ecm, Factorer, FermatNumber};
///
/// let factors = Ecm::new().factorize(FermatNumber::new(8), &Context::new())?;
/// assert!(factors.to_string().starts_with("1238926361552897 * "));
///
/// // One curve, as `ecm -sigma 0:26 11000 1873422` runs it.
/// let curve = Ecm::new().bounds(11_000, 1_873_422).sigma(26).curves(1);
/// let factors = curve.factorize(FermatNumber::new(7), &Context::new())?;
/// assert_eq!(factors.to_string(), "59649589127497217 * 5704689200685129054721");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ecm {
    effort: Effort,
    sigma: Option<u64>,
    curves: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Effort {
    #[default]
    Endless,
    Digits(RangeInclusive<u32>),
    Bounds(u64, u64),
}

impl Ecm {
    /// Looks for ever larger factors, until it finds one or is stopped.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Looks for factors with this many decimal digits, in place of any [bounds](Ecm::bounds).
    ///
    /// The table has rows for 6, 8, 10, 12, 15, 18, 20, 22 and 25 digits, and then for every fifth
    /// size up to 60. Each serves the sizes above the row before it, and the last serves all larger
    /// ones. A row finds a prime of its own size about three times in five.
    #[must_use]
    pub fn digits(mut self, digits: RangeInclusive<u32>) -> Self {
        self.effort = Effort::Digits(digits);
        self
    }

    /// Runs every curve with these bounds, in place of the table's.
    ///
    /// A curve succeeds if the order of its point is a product of prime powers up to `b1` and at
    /// most one more prime up to `b2`. With `b2 <= b1` there is no second stage. `b1` is at least 3,
    /// and neither may exceed `2^48`.
    #[must_use]
    pub fn bounds(mut self, b1: u64, b2: u64) -> Self {
        self.effort = Effort::Bounds(b1, b2);
        self
    }

    /// Takes the curves `sigma`, `sigma + 1`, ..., as GMP-ECM reads `-sigma 0:S`. The least is 6.
    ///
    /// Without this, they follow from the [seed](Context::seed) and the number.
    #[must_use]
    pub fn sigma(mut self, sigma: u64) -> Self {
        self.sigma = Some(sigma);
        self
    }

    /// Gives up after this many curves in all.
    #[must_use]
    pub fn curves(mut self, curves: u64) -> Self {
        self.curves = Some(curves);
        self
    }

    /// The rows to run, in order.
    fn rows(&self) -> Result<Vec<Row>, Error> {
        let without_end = |row: Row| Row { curves: u64::MAX, ..row };
        let last = TABLE.len() - 1;
        let serving = |digits: &u32| TABLE.partition_point(|row| row.digits < *digits).min(last);
        Ok(match &self.effort {
            Effort::Endless => [&TABLE[..last], &[without_end(TABLE[last])]].concat(),
            Effort::Digits(digits) if digits.is_empty() => {
                return Err(Error::invalid("the range of digits is empty"));
            }
            Effort::Digits(digits) => TABLE[serving(digits.start())..=serving(digits.end())].to_vec(),
            &Effort::Bounds(b1, b2) => {
                check_bounds(b1, b2)?;
                vec![without_end(Row { b1, b2, ..TABLE[0] })]
            }
        })
    }
}

fn check_sigma(sigma: u64) -> Result<u64, Error> {
    (sigma >= LEAST_SIGMA).then_some(sigma).ok_or_else(|| Error::invalid("sigma must be at least 6"))
}

/// A sigma that differs from one number to the next, so that a cofactor gets new curves, and from
/// one starting row to the next.
fn random_sigma(context: &Context, n: &BigUint, b1: u64) -> u64 {
    let mix = |state: u64, word: u64| Random::new(state ^ word).word();
    LEAST_SIGMA + ([context.random_seed(), rem_word(n, u64::MAX - 58), b1].into_iter().fold(0, mix) >> 2)
}

impl Factorer for Ecm {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        let (n, rows) = (target.value(), self.rows()?);
        let first = self.sigma.map_or_else(|| Ok(random_sigma(context, n, rows[0].b1)), check_sigma)?;
        if let Some(outcome) = screen_trivial(target)? {
            return Ok(outcome);
        }
        let planned = rows.iter().fold(0, |sum: u64, row| sum.saturating_add(row.curves));
        let planned = planned.min(self.curves.unwrap_or(u64::MAX));
        let total = planned.min(u64::MAX - first + 1);
        let (modulus, mut done, mut b1, mut screened) = (target.modulus(context), 0, rows[0].b1, false);
        for row in rows {
            let curves = row.curves.min(total - done);
            if curves == 0 {
                break;
            }
            if !screened && (n.bits() < LATE_SCREEN_BITS || row.b1.saturating_mul(curves) > n.bits()) {
                if let Some(outcome) = screen(target, context)? {
                    return Ok(outcome);
                }
                screened = true;
            }
            b1 = row.b1;
            let run =
                Run { modulus: &modulus, b1, b2: row.b2, sigma: first + done, curves, goal: Goal::FirstFind };
            let progress =
                |count| context.report_progress("ecm", done + count, (planned < u64::MAX).then_some(total));
            match first_find(&run, context, &progress) {
                (Some(divisor), _) => return Ok(Outcome::Split(divisor)),
                (None, finished) if finished < curves => return Ok(Outcome::Stopped),
                _ => done += curves,
            }
        }
        Ok(Outcome::NotFound(Searched::new(format!("{done} curves with B1 up to {b1}"))))
    }

    fn name(&self) -> &str {
        "ecm"
    }
}

/// The divisor from the lowest sigma that gives one, and how many curves were finished.
fn first_find(run: &Run, context: &Context, progress: &(dyn Fn(u64) + Sync)) -> (Option<BigUint>, u64) {
    let state = Mutex::new((None::<(u64, BigUint)>, 0));
    run.execute(context, &|Batch { sigma, trials, finished: whole }| {
        let (best, finished) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        *finished += if whole { trials.len() as u64 } else { 0 };
        let find = trials.into_iter().find_map(|trial| trial.find).map(|(divisor, _)| (sigma, divisor));
        *best = best.take().into_iter().chain(find).min();
        progress(*finished);
        true
    });
    let (best, finished) = state.into_inner().unwrap_or_else(PoisonError::into_inner);
    (best.map(|(_, divisor)| divisor), finished)
}
