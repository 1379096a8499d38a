//! Euler's proof: no member of the form divides the number, up to its square root.

use super::neighbour::{exhausted_verdict, exhaustion_is_checkable};
use super::screen::screen_trivial;
use crate::arith::Stopped;
use crate::arith::integer::rem_word;
use crate::vocabulary::{
    Context, Error, FactorForm, IntoTarget, PrimalityCertifier, Target, Undecided, Verdict, Witness,
};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

/// The longest number, which `F20` just meets. Beyond it, one division could delay a stop.
const MAX_BITS: u64 = (1 << 20) + 1;
/// The binary logarithm of the most divisions in a proof. That many take hours.
const LOG_MAX_DIVISIONS: u64 = 40;
/// Where a proof is out of reach, the limbs divided in the hope of a small factor.
const SHORT_SEARCH_LIMBS: u64 = 1 << 22;
/// Limbs divided between two looks at the stop.
const POLL_LIMBS: u64 = 1 << 14;

/// Proves a number prime by dividing it by every member of its form up to the square root.
///
/// Euler (1772) showed that a prime factor of `2^31 - 1` would be `248k + 1` or `248k + 63`, and
/// found none. Only the [proven form](Target::proven_form) is used, which is at least 1 modulo 2.
///
/// With c classes modulo P it takes `c sqrt(N) / P` divisions. Where that is above `2^40` it looks
/// briefly for a small factor and otherwise stays undecided. Numbers longer than `F20` are not taken.
///
/// Pick it for a proof that needs no theory beyond the form. The certificate is a direct test below
/// `2^64`, and above that a standard one if N - 1 has enough easy factors. Otherwise it has the
/// verifier repeat the search, and a prime that needs more than
/// [`Certificate::MAX_DIVISIONS`](crate::Certificate::MAX_DIVISIONS) for that stays undecided.
///
/// ```
/// use fermat_factor::{Context, Euler};
///
/// let working = Euler::new().working("2^31-1", &Context::new())?;
/// assert!(working.verdict.is_prime());
/// assert_eq!((working.form.to_string().as_str(), working.last_multiplier), ("1, 63 mod 248", 186));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Euler {}

/// What [`Euler`]'s proof did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EulerWorking {
    /// The answer.
    pub verdict: Verdict,
    /// The form of the candidates, `kP + A`.
    pub form: FactorForm,
    /// The k of the last candidate tried.
    pub last_multiplier: u64,
    /// How many were tried, composite ones included.
    pub divisions: u64,
}

impl Euler {
    /// The prover. It has no parameters.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Decides `n`, and counts the divisions.
    ///
    /// # Errors
    /// If `n` is 0 or 1, or does not convert.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<EulerWorking, Error> {
        work(&n.into_target()?, context)
    }
}

impl PrimalityCertifier for Euler {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        Ok(work(target, context)?.verdict)
    }

    fn name(&self) -> &str {
        "euler"
    }
}

fn work(target: &Target, context: &Context) -> Result<EulerWorking, Error> {
    let n = target.value();
    let unsearched = |verdict, form| EulerWorking { verdict, form, last_multiplier: 0, divisions: 0 };
    let too_long = || Undecided::NotApplicable(format!("the number exceeds the limit of {MAX_BITS} bits"));
    if let Some(verdict) =
        screen_trivial(target)?.or_else(|| (n.bits() > MAX_BITS).then(too_long).map(Verdict::Undecided))
    {
        return Ok(unsearched(verdict, FactorForm::default()));
    }
    let form = target.proven_form();
    let reach = (form.modulus() << LOG_MAX_DIVISIONS) / form.residues().len();
    let root = (n.bits() <= 2 * reach.bits()).then(|| n.sqrt()).filter(|root| *root <= reach);
    if root.is_some()
        && let Some(verdict) = refusal_to_certify(target, context)?
    {
        return Ok(unsearched(verdict, form.clone()));
    }
    let short = || form.modulus() * (SHORT_SEARCH_LIMBS / n.bits().div_ceil(64));
    let mut working = unsearched(Verdict::Undecided(Undecided::Stopped), form.clone());
    working.verdict = match working.divide(n, root.as_ref().unwrap_or(&short()), context) {
        Ok(Some(divisor)) => Verdict::Composite(Witness::Divisor(divisor)),
        Ok(None) if root.is_some() => exhausted_verdict(target, context)?,
        Ok(None) => Verdict::Undecided(Undecided::Inconclusive(format!(
            "division by the form {form} would exceed the limit of 2^{LOG_MAX_DIVISIONS} divisions"
        ))),
        Err(Stopped) => Verdict::Undecided(Undecided::Stopped),
    };
    Ok(working)
}

/// The undecided verdict that a search of a probable prime would end in for want of a certificate,
/// so that the search can be spared.
pub(super) fn refusal_to_certify(target: &Target, context: &Context) -> Result<Option<Verdict>, Error> {
    if exhaustion_is_checkable(target) || target.is_probable_prime(context) != Ok(true) {
        return Ok(None);
    }
    Ok(Some(exhausted_verdict(target, context)?).filter(|verdict| matches!(verdict, Verdict::Undecided(_))))
}

impl EulerWorking {
    /// The least member of the form above 1 and up to `limit` that divides `n`.
    fn divide(
        &mut self,
        n: &BigUint,
        limit: &BigUint,
        context: &Context,
    ) -> Result<Option<BigUint>, Stopped> {
        let total = (limit / self.form.modulus()).to_u64();
        let poll = (POLL_LIMBS / n.bits().div_ceil(64)).max(1);
        let (mut multiple, mut k, mut until_poll) = (BigUint::ZERO, 0, poll);
        loop {
            for candidate in self.form.residues().iter().map(|residue| &multiple + residue) {
                if candidate > *limit {
                    return Ok(None);
                }
                if candidate.is_one() {
                    continue;
                }
                (self.last_multiplier, self.divisions) = (k, self.divisions + 1);
                let divides = match candidate.to_u64() {
                    Some(word) => rem_word(n, word) == 0,
                    None => (n % &candidate).is_zero(),
                };
                if divides {
                    return Ok(Some(candidate));
                }
                until_poll -= 1;
                if until_poll == 0 {
                    until_poll = poll;
                    context.report_progress("euler", k, total);
                    if context.should_stop() {
                        return Err(Stopped);
                    }
                }
            }
            multiple += self.form.modulus();
            k += 1;
        }
    }
}
