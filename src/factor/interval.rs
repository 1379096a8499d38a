//! The interval scan, from an undated preprint on the factors of Fermat numbers.
//!
//! The candidates are `Q = k 2^n + 1`. Interval M holds those between `2^(M+1)` and `2^(M+2)`, and
//! is run through from the top by one of two equations:
//!
//! ```text
//! (2)  Q = 2^(M+2) + 1 - 3·2^n - 2^(n+2) l      k = 1 mod 4      M > n
//! (3)  Q = 2^(M+2) + 1 - 5·2^n - 2^(n+2) l      k = 3 mod 4      M > n + 1
//! ```

use super::screen::screen_trivial;
use crate::arith::integer::rem_word;
use crate::arith::inverse;
use crate::vocabulary::{Context, Error, Factorer, IntoTarget, Outcome, Searched, Target};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

/// The longest number, which `F20` just meets. Beyond it, one division could delay a stop.
const MAX_BITS: u64 = (1 << 20) + 1;
/// The exponent of the widest stride. Beyond it, an inverse modulo the stride could delay a stop.
const MAX_STRIDE_EXPONENT: u64 = 1 << 16;
/// Limbs divided between two looks at the stop.
const POLL_LIMBS: u64 = 1 << 14;
/// After this many tests, and at least the work of a primality test, a scan makes that test.
const LONG_SCAN: u64 = 1 << 22;

/// Finds a divisor `k 2^n + 1` by trying one progression of k, interval by interval.
///
/// An undated preprint, whose author our copy does not name, lists the `k = 1 mod 4` and the
/// `k = 3 mod 4` downward through one power-of-two interval after another, and finds each factor
/// of `F5` in one of the two lists. Here `2^n` is the power of two in the target's
/// [form](Target::form). Numbers longer than `F20` are not taken.
///
/// **What it saves.** One progression holds half of the odd k, and each doubling of the stride
/// halves that again, so a divisor in the chosen class is reached in that fraction of the tests.
///
/// **What it does not.** Nothing tells beforehand which class holds a divisor, and an empty scan
/// of one says nothing of the others. No prime factor of `F10` lies in the first progression.
/// Covering all classes, as [`IntervalScan::new`] does, is trial division in another order, and it
/// does not skip composite candidates. The one sound way to a wide stride is
/// [`IntervalScan::cofactor_of`], and that finds what a single division would.
///
/// Pick it to study the preprint. To find factors, pick [`TrialDivision`](crate::TrialDivision).
///
/// ```
/// use fermat_factor::{Context, FermatNumber, IntervalScan, Outcome, Progression};
///
/// let scan = IntervalScan::along(Progression::ThreeModFour);
/// let working = scan.working(FermatNumber::new(5), &Context::new())?;
/// assert_eq!((working.outcome, working.tests), (Outcome::Split(6_700_417u32.into()), 11_488));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IntervalScan {
    coverage: Coverage,
    stride_exponent: Option<u32>,
    last_interval: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Coverage {
    #[default]
    All,
    Along(Progression),
    CofactorOf(BigUint),
}

/// The two halves of the odd k in `k 2^n + 1`, for an [`IntervalScan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Progression {
    /// The preprint's equation (2), which starts at `k = 5`.
    OneModFour,
    /// Its equation (3), which starts with the interval of `k = 11` and 15.
    ThreeModFour,
}

/// What an [`IntervalScan`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntervalWorking {
    /// The answer. If nothing was found, it names the class and the range that were covered.
    pub outcome: Outcome,
    /// The intervals that were entered. A divisor lies in the last.
    pub intervals: Vec<ScannedInterval>,
    /// The divisor's place in its interval: the preprint's λ or l, which starts from -1 in
    /// equation (3).
    pub position: Option<i64>,
    /// The divisions in all, the successful one included.
    pub tests: u64,
}

/// One interval of an [`IntervalWorking`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScannedInterval {
    /// M, for the candidates between `2^(M+1)` and `2^(M+2)`.
    pub index: u64,
    /// The divisions made in it.
    pub tests: u64,
}

impl IntervalScan {
    /// Covers every candidate up to the square root. In each interval it takes both progressions
    /// with the first terms that the preprint leaves out, and then those of `n + 1`, `n + 2`, ...,
    /// which hold the even k.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Covers one progression only, as the preprint does, and goes on past the square root.
    #[must_use]
    pub fn along(progression: Progression) -> Self {
        Self { coverage: Coverage::Along(progression), ..Self::new() }
    }

    /// Covers the class in which the cofactor of a known divisor d must lie: `N/d` modulo the
    /// stride, which for a Fermat number is `1/d`. It finds a divisor whatever the stride, and does
    /// not apply to a number of which d is no proper divisor.
    #[must_use]
    pub fn cofactor_of(divisor: impl Into<BigUint>) -> Self {
        Self { coverage: Coverage::CofactorOf(divisor.into()), ..Self::new() }
    }

    /// Widens the stride of a single class from `2^(n+2)` to `2^exponent`, if that is wider. The
    /// scan of [`IntervalScan::new`] has no single class, and fails with an error if given a stride.
    #[must_use]
    pub fn stride_exponent(self, exponent: u32) -> Self {
        Self { stride_exponent: Some(exponent), ..self }
    }

    /// Ends after interval M, whose candidates are below `2^(M+2)`.
    #[must_use]
    pub fn last_interval(self, index: u64) -> Self {
        Self { last_interval: Some(index), ..self }
    }

    /// Looks for a divisor, and counts the tests.
    ///
    /// # Errors
    /// If `n` is 0 or does not convert, or the stride is above `2^65536` or has no class to go with.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<IntervalWorking, Error> {
        self.work(&n.into_target()?, context)
    }

    fn work(&self, target: &Target, context: &Context) -> Result<IntervalWorking, Error> {
        let stride = self.stride_exponent.map(u64::from);
        if stride.is_some() && self.coverage == Coverage::All {
            return Err(Error::invalid("a wide stride needs a progression or a known divisor"));
        }
        if stride > Some(MAX_STRIDE_EXPONENT) {
            return Err(Error::too_large("the exponent of the stride", MAX_STRIDE_EXPONENT));
        }
        let mut scan = Scan { target, context, intervals: Vec::new(), position: None, tests: 0 };
        let (Break(outcome) | Continue(outcome)) = match screen_trivial(target)? {
            Some(outcome) => Break(outcome),
            None => self.run(&mut scan, stride.unwrap_or(0)).map_continue(Outcome::NotFound),
        };
        Ok(IntervalWorking { outcome, intervals: scan.intervals, position: scan.position, tests: scan.tests })
    }

    fn run(&self, scan: &mut Scan, stride: u64) -> ControlFlow<Outcome, Searched> {
        let number = scan.target.value();
        if number.bits() > MAX_BITS {
            return Break(Outcome::NotApplicable(format!("the number exceeds the limit of {MAX_BITS} bits")));
        }
        let n = scan.target.form().modulus_of_one().trailing_zeros().unwrap_or(0).max(1);
        let stride = stride.max(n + 2);
        // The intervals from `first` on that reach candidates of `bits` bits.
        let intervals = |first: u64, bits: u64| {
            first..(bits - 1).min(self.last_interval.map_or(u64::MAX, |last| last.saturating_add(1)))
        };
        match &self.coverage {
            Coverage::All => scan.all_classes(n, intervals(n - 1, number.bits().div_ceil(2))),
            &Coverage::Along(progression) => {
                let first = (stride - 1).max(n + 1 + u64::from(progression == Progression::ThreeModFour));
                scan.one_class(&Class::of(progression, n, stride), intervals(first, number.bits() - 1))
            }
            Coverage::CofactorOf(divisor) => {
                if divisor.bits() < 2 || divisor >= number || !(number % divisor).is_zero() {
                    return Break(Outcome::NotApplicable("the known divisor is no proper divisor".into()));
                }
                // A stride beyond the number would single out the same candidate.
                let class = Class::of_cofactor(number, divisor, stride.min(number.bits()));
                let first = class.least().bits().max(2) - 2;
                scan.one_class(&class, intervals(first, number.bits() - 1))
            }
        }
    }
}

impl Factorer for IntervalScan {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        Ok(self.work(target, context)?.outcome)
    }

    fn name(&self) -> &str {
        "interval"
    }
}

/// The candidates `2^(M+2) - drop - stride l`, for any interval that the stride fits into.
struct Class {
    drop: BigUint,
    stride: BigUint,
}

impl Class {
    fn of(progression: Progression, n: u64, stride_exponent: u64) -> Self {
        let multiple: u8 = if progression == Progression::OneModFour { 3 } else { 5 };
        Self { drop: (BigUint::from(multiple) << n) - 1u8, stride: BigUint::one() << stride_exponent }
    }

    fn of_cofactor(number: &BigUint, divisor: &BigUint, stride_exponent: u64) -> Self {
        let stride = BigUint::one() << stride_exponent;
        let residue = number * inverse(&(divisor % &stride), &stride).unwrap_or_default() % &stride;
        Self { drop: &stride - residue, stride }
    }

    /// The least positive member.
    fn least(&self) -> BigUint {
        &self.stride - &self.drop % &self.stride
    }

    /// The highest member below `end`.
    fn highest_below(&self, end: &BigUint) -> Option<BigUint> {
        let least = self.least();
        (least < *end).then(|| end - 1u8 - (end - 1u8 - least) % &self.stride)
    }

    /// The l of a member of interval M.
    fn position(&self, member: &BigUint, interval: u64) -> Option<i64> {
        let distance = (BigInt::one() << (interval + 2)) - BigInt::from(&self.drop + member);
        (distance / BigInt::from(self.stride.clone())).to_i64()
    }
}

/// One run over an odd number. Each step breaks off with the answer once there is one.
struct Scan<'a> {
    target: &'a Target,
    context: &'a Context,
    intervals: Vec<ScannedInterval>,
    position: Option<i64>,
    tests: u64,
}

impl Scan<'_> {
    fn all_classes(&mut self, n: u64, intervals: Range<u64>) -> ControlFlow<Outcome, Searched> {
        for index in intervals.clone() {
            self.intervals.push(ScannedInterval { index, tests: 0 });
            for exponent in n..index + 2 {
                for progression in [Progression::OneModFour, Progression::ThreeModFour] {
                    self.descend(&Class::of(progression, exponent, exponent + 2), index)?;
                }
            }
        }
        let bits = intervals.end + 1;
        let searched = Searched::new(format!("every k*2^{n}+1 below 2^{bits}"));
        Continue(searched.exhaustive_up_to((BigUint::one() << bits) - 1u8))
    }

    fn one_class(&mut self, class: &Class, intervals: Range<u64>) -> ControlFlow<Outcome, Searched> {
        for index in intervals.clone() {
            self.intervals.push(ScannedInterval { index, tests: 0 });
            self.descend(class, index)?;
        }
        if intervals.is_empty() {
            return Continue(Searched::new("no candidate, as the first interval lies beyond the last"));
        }
        let (residue, stride) = (class.least(), class.stride.bits() - 1);
        let (low, high) = (intervals.start + 1, intervals.end + 1);
        Continue(Searched::new(format!(
            "only the divisors {residue} mod 2^{stride} between 2^{low} and 2^{high}"
        )))
    }

    /// Tries the members of one class in one interval, from the top.
    fn descend(&mut self, class: &Class, interval: u64) -> ControlFlow<Outcome> {
        let number = self.target.value();
        let limbs = number.bits().div_ceil(64);
        let mut next = class.highest_below(&(BigUint::one() << (interval + 2)));
        while let Some(q) = next.filter(|q| q.bits() == interval + 2) {
            self.tests += 1;
            self.intervals.last_mut().into_iter().for_each(|scanned| scanned.tests += 1);
            if q.to_u64().map_or_else(|| (number % &q).is_zero(), |word| rem_word(number, word) == 0) {
                self.position = class.position(&q, interval);
                return Break(Outcome::Split(q));
            }
            if self.tests.is_multiple_of((POLL_LIMBS / limbs / (interval / 64 + 1)).max(1)) {
                self.context.report_progress("interval", self.tests, None);
                if self.context.should_stop() {
                    return Break(Outcome::Stopped);
                }
            }
            if self.tests == LONG_SCAN.max(64 * limbs * limbs)
                && self.target.is_probable_prime(self.context) == Ok(true)
            {
                return Break(Outcome::NotApplicable("the number is a probable prime".into()));
            }
            next = (q > class.stride).then(|| q - &class.stride);
        }
        Continue(())
    }
}
