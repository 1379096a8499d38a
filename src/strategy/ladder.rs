//! Which factoring method runs when, and with what effort.

use super::algebraic::Algebraic;
use crate::factor::screen::screen_trivial;
use crate::factor::{BrentPollard, Ecm, FormSieve, PMinus1, Siqs, TrialDivision};
use crate::vocabulary::{Context, Error, Factorer, Outcome, Target};

/// Up to this size rho beats the set-up of ECM.
const RHO_BITS: u64 = 44;
/// Up to this size ECM beats the set-up of the quadratic sieve, even on two equal factors.
const ECM_BITS: u64 = 72;
/// From this size on, the search over a form is cheap beside ECM.
const LONG_BITS: u64 = 180;
/// From how many bits a row of ECM's table runs before the quadratic sieve, the row's digits, and
/// the B1 of a p-1 run before it. A row starts where it and those before it take about a fifth of
/// the sieve's time: sooner would slow hard numbers down, later would slow easy ones.
const PRETESTS: [(u64, u32, u64); 10] = [
    (85, 8, 0),
    (105, 10, 0),
    (130, 12, 0),
    (160, 15, 0),
    (183, 18, 20_000),
    (205, 20, 0),
    (220, 22, 0),
    (242, 25, 500_000),
    (275, 30, 0),
    (305, 35, 10_000_000),
];

/// The default choice of methods, which [`factor`](crate::factor) uses. It never gives up.
///
/// Each number, and each cofactor anew, climbs these rungs:
///
/// 1. trial division;
/// 2. the algebraic factors of `b^n ± 1`, and the sieved search over their form;
/// 3. ECM, with p-1 between its rows, for about a fifth of the time that the next rung would take;
/// 4. the quadratic sieve, or beyond its limit ECM without end.
///
/// Numbers of one word go to rho or ECM directly.
///
/// ```
/// use fermat_factor::{Context, Factorer, Ladder};
///
/// let factors = Ladder::new().factorize("2^67-1", &Context::new())?;
/// assert_eq!(factors.to_string(), "193707721 * 761838257287");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ladder;

impl Ladder {
    /// The default ladder.
    #[must_use]
    pub fn new() -> Self {
        Self
    }
}

impl Factorer for Ladder {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        if let Some(outcome) = screen_trivial(target)? {
            return Ok(outcome);
        }
        let bits = target.value().bits();
        if bits <= RHO_BITS {
            return BrentPollard::new().split(&target.without_multiple(), context);
        }
        if bits <= ECM_BITS {
            return Ecm::new().digits(bits as u32 / 7..=u32::MAX).split(target, context);
        }
        let mut rungs: Vec<Box<dyn Factorer>> = vec![Box::new(Quick)];
        for &(_, digits, b1) in PRETESTS.iter().take_while(|pretest| bits >= pretest.0) {
            if b1 > 0 {
                rungs.push(Box::new(PMinus1::new().bounds(b1, 20 * b1)));
            }
            rungs.push(Box::new(Ecm::new().digits(digits..=digits)));
        }
        rungs.push(Box::new(Siqs::new().or_else(Ecm::new().digits(40..=u32::MAX)).or_else(Ecm::new())));
        let mut outcome = Outcome::Stopped;
        for rung in rungs {
            outcome = rung.split(target, context)?;
            if matches!(outcome, Outcome::Split(_) | Outcome::Stopped) {
                break;
            }
        }
        Ok(outcome)
    }

    fn name(&self) -> &str {
        "ladder"
    }
}

/// The rungs that cost about as much as a primality test, and need none before them.
#[derive(Clone, Debug)]
pub(super) struct Quick;

impl Factorer for Quick {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        let bits = target.value().bits();
        let outcome = Algebraic.or_else(TrialDivision::up_to((16 * bits).min(1 << 16)).ignoring_form());
        let outcome = outcome.split(target, context)?;
        if bits < LONG_BITS
            || !matches!(outcome, Outcome::NotFound(_))
            || target.form().modulus_of_one().bits() < 7
        {
            return Ok(outcome);
        }
        // The vector kernels make a Fermat number's candidates about fifty times cheaper.
        let is_fermat = target.multiple().is_some_and(|multiple| multiple.fermat_number().is_some());
        FormSieve::up_to_multiplier(u128::from(bits).pow(2) / if is_fermat { 1 } else { 50 })
            .split(target, context)
    }
}
