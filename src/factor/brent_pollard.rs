//! Pollard's rho method with Brent's cycle search, as both used it on `F_8`.
//!
//! Modulo an unknown prime p, the walk `x -> x^P + c` repeats after about `sqrt(p / (g - 1))` steps,
//! where `g = gcd(P, p - 1)`. The walk saves x at steps 0, 1, 3, 7, ..., and multiplies the
//! differences from the saved value together, so that one gcd serves a whole batch of steps.
//!
//! R. P. Brent and J. M. Pollard, "Factorization of the eighth Fermat number", Math. Comp. 36 (1981).

use super::screen::{screen, screen_trivial};
use crate::arith::integer::{log2, rem_word};
use crate::arith::primes::small_primes;
use crate::arith::{Random, Ring, RingJob, Stop, Stopped, gcd_until, poll_interval};
use crate::vocabulary::{Context, Error, Factorer, IntoTarget, Outcome, Searched, Target};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// Starting at 0, 1 or 2 would collide at once modulo every factor of a Fermat number.
const START: u64 = 3;
/// The most steps in a batch. A gcd costs about as much as 100 short multiplications.
const MAX_BATCH: u64 = 2048;
/// The most bits of the exponent P.
const MAX_EXPONENT_BITS: u64 = 62;

/// Finds a factor p in about `sqrt(p)` steps, and in far fewer if every factor is 1 modulo some P.
///
/// Richard Brent and John Pollard split `F_8` with it in 1980, in two hours on a Univac 1100/42.
///
/// Without a form the walk is `x^2 + c`. With one it is `x^P + c`, which is `sqrt(P - 1)` times
/// shorter while a step costs `log2(P) + 1` multiplications. Of a large P it uses only the part that
/// shortens the expected walk by more than it costs. A walk that finds every factor at once is
/// retried with a new c. It runs on one thread.
///
/// Pick it for factors of up to about 12 digits, or 18 with a large P; beyond that
/// [`Ecm`](crate::Ecm) is faster.
///
/// ```
/// use fermat_factor::{BrentPollard, Context, FermatNumber};
///
/// let walk = BrentPollard::new().working(FermatNumber::new(8), &Context::new())?;
/// assert_eq!(walk.outcome.divisor(), Some(&1_238_926_361_552_897u64.into()));
/// assert_eq!((walk.exponent, walk.steps), (1024, 2_077_492));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrentPollard {
    max_steps: u64,
}

/// The working of [`BrentPollard`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrentPollardWorking {
    /// The result.
    pub outcome: Outcome,
    /// The P of `x^P + c`.
    pub exponent: u64,
    /// The c of the last walk. The first has c = 1.
    pub constant: u64,
    /// The steps of all walks, up to the one at which the factor appeared.
    pub steps: u64,
    /// How many walks were begun.
    pub walks: u64,
}

impl Default for BrentPollard {
    fn default() -> Self {
        Self { max_steps: u64::MAX }
    }
}

impl BrentPollard {
    /// Walks until it finds a factor.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives up after this many steps.
    #[must_use]
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps }
    }

    /// [`Factorer::split`] with its working.
    ///
    /// # Errors
    /// If `n` is 0 or does not convert.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<BrentPollardWorking, Error> {
        self.walk(&n.into_target()?, context)
    }

    fn walk(&self, target: &Target, context: &Context) -> Result<BrentPollardWorking, Error> {
        let mut walk =
            BrentPollardWorking { outcome: Outcome::Stopped, exponent: 2, constant: 1, steps: 0, walks: 0 };
        walk.outcome = match screen_trivial(target)? {
            Some(outcome) => outcome,
            None => {
                walk.exponent = exponent(target);
                let job = Walks { walk: &mut walk, max_steps: self.max_steps, target, context };
                target.modulus(context).run(job).unwrap_or(Outcome::Stopped)
            }
        };
        Ok(walk)
    }
}

impl Factorer for BrentPollard {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        Ok(self.walk(target, context)?.outcome)
    }

    fn name(&self) -> &str {
        "brent-pollard"
    }
}

/// The even divisor of the form's P with the least expected cost.
///
/// A prime factor p is at most `sqrt(N)`. No exponent makes its walk shorter than a few steps, so
/// what P has beyond the size of p only makes each step dearer.
fn exponent(target: &Target) -> u64 {
    let known = target.form().modulus_of_one();
    let largest_factor = (log2(target.value()) / 2.0).min(200.0).exp2();
    let cost = |&exponent: &u64| {
        let multiplications = f64::from(exponent.ilog2() + exponent.count_ones());
        multiplications * (1.0 + (largest_factor / (exponent - 1) as f64).sqrt())
    };
    // Prime by prime from the smallest, and then the unfactored rest in one piece.
    let (mut rest, mut choices) = (known, vec![1u64]);
    let mut take = |factor: u64| {
        let grown = choices[choices.len() - 1].checked_mul(factor).filter(|p| p >> MAX_EXPONENT_BITS == 0);
        choices.extend(grown);
        grown.is_some()
    };
    for p in small_primes().iter().map(|&p| u64::from(p)).take(200) {
        while !rest.is_one() && rem_word(&rest, p) == 0 && take(p) {
            rest /= p;
        }
    }
    rest.to_u64().map(take);
    let even = choices.into_iter().map(|exponent| exponent << (exponent % 2));
    even.chain([2]).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(2)
}

struct Walks<'a> {
    walk: &'a mut BrentPollardWorking,
    max_steps: u64,
    target: &'a Target,
    context: &'a Context,
}

impl RingJob for Walks<'_> {
    type Output = Result<Outcome, Stopped>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let Self { walk, max_steps, target, context } = self;
        let n = target.value();
        let (mut random, mut screened) = (Random::new(context.random_seed()), false);
        let mut start = START;
        loop {
            walk.walks += 1;
            let mut walker = Walker::new(ring, start, walk.constant, walk.exponent);
            let earlier_steps = walk.steps;
            let divisor = loop {
                // A prime would walk for ever. The test for one waits until it is cheap beside the
                // steps taken, so that a huge number gives up its small factors first.
                if !screened && (walk.steps > n.bits() / 4 || walk.walks > 1) {
                    screened = true;
                    if let Ok(Some(outcome)) = screen(target, context) {
                        return Ok(outcome);
                    }
                }
                if context.should_stop() {
                    return Err(Stopped);
                }
                if walk.steps == max_steps {
                    let searched = format!("{max_steps} steps of x^{} + c", walk.exponent);
                    return Ok(Outcome::NotFound(Searched::new(searched)));
                }
                let divisor = walker.batch(
                    (walker.steps / 2 + 16).min(MAX_BATCH).min(max_steps - walk.steps),
                    &context.stop(),
                )?;
                walk.steps = earlier_steps + walker.steps;
                if !divisor.is_one() {
                    break divisor;
                }
                context.report_progress(
                    "brent-pollard",
                    walk.steps,
                    Some(max_steps).filter(|&max| max < u64::MAX),
                );
            };
            if divisor != *n {
                return Ok(Outcome::Split(divisor));
            }
            (start, walk.constant) = (random.word(), random.word() >> 32);
            // A large exponent can map all the factors of a small number to the same short cycles.
            if walk.walks % 8 == 0 {
                walk.exponent = 2;
            }
        }
    }
}

struct Walker<'a, R: Ring> {
    ring: &'a R,
    exponent: u64,
    constant: R::Elem,
    x: R::Elem,
    saved: R::Elem,
    steps: u64,
}

impl<'a, R: Ring> Walker<'a, R> {
    fn new(ring: &'a R, start: u64, constant: u64, exponent: u64) -> Self {
        let x = ring.small(start);
        Self { ring, exponent, constant: ring.small(constant), saved: x.clone(), x, steps: 0 }
    }

    /// Takes `count` steps and multiplies their differences from the saved values into `product`.
    fn advance(&mut self, count: u64, product: &mut R::Elem) {
        let (ring, twos) = (self.ring, self.exponent.trailing_zeros());
        let mut scratch = self.x.clone();
        for _ in 0..count {
            if self.exponent >> twos > 1 {
                scratch.clone_from(&self.x);
                for bit in (twos..self.exponent.ilog2()).rev() {
                    ring.square(&mut self.x);
                    if self.exponent >> bit & 1 == 1 {
                        ring.mul(&mut self.x, &scratch);
                    }
                }
            }
            ring.square_times(&mut self.x, twos.into());
            ring.add(&mut self.x, &self.constant);
            // Copying x here instead would have to wait for the stores that have just written it.
            scratch.clone_from(&self.saved);
            ring.sub(&mut scratch, &self.x);
            ring.mul(product, &scratch);
            self.steps += 1;
            if (self.steps + 1).is_power_of_two() {
                self.saved.clone_from(&self.x);
            }
        }
    }

    /// The common factor of N and the differences of the next `count` steps. If there is one, the
    /// walk backs up and ends on the first step that shows any.
    fn batch(&mut self, count: u64, stop: Stop) -> Result<BigUint, Stopped> {
        let before = (self.x.clone(), self.saved.clone(), self.steps);
        let mut product = self.ring.small(1);
        let stride =
            (16 * poll_interval(self.ring.modulus().bits()) / u64::from(self.exponent.ilog2())).max(1);
        for done in (0..count).step_by(stride as usize) {
            if stop() {
                return Err(Stopped);
            }
            self.advance(stride.min(count - done), &mut product);
        }
        let divisor = gcd_until(&self.ring.decode(&product), self.ring.modulus(), stop)?;
        if divisor.is_one() || count == 1 {
            return Ok(divisor);
        }
        (self.x, self.saved, self.steps) = before;
        let first_half = self.batch(count / 2, stop)?;
        if first_half.is_one() { self.batch(count - count / 2, stop) } else { Ok(first_half) }
    }
}
