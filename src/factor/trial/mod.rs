//! Trial division, plain and restricted to a form.

mod batch;
mod classes;

use super::screen::screen_trivial;
use crate::arith::Stopped;
use crate::arith::primes::primes;
use crate::vocabulary::{Context, Error, FactorForm, Factorer, IntoTarget, Outcome, Searched, Target};
use batch::{Batch, TABLE_EDGES};
use classes::ClassSieve;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use std::ops::ControlFlow::{self, Break, Continue};

/// Up to this size a form is looked for in many bases, which costs more than a long head start.
const SHORT_BITS: u64 = 1 << 14;
/// The primes that a number up to that size, and a longer one, is divided by before its form is
/// worked out.
const SHORT_HEAD_START: u64 = TABLE_EDGES[2];
const LONG_HEAD_START: u64 = TABLE_EDGES[1];
/// Divisors prepared at a time. More would waste work when an early one divides.
const BATCH: usize = 1 << 10;
/// A search over more candidates than this takes seconds, and is not carried through for a prime.
const LONG_SEARCH: u64 = 1 << 28;
/// The binary logarithm of the most that the lengths in bits of the number and of a candidate
/// above one word may multiply to. A longer division could not be stopped in time.
const LOG_MAX_DIVISION: u32 = 36;

/// Finds the least prime factor by dividing by one candidate after another.
///
/// Euler (1732, 1747) split `F5` by trying only the primes `64k + 1`, and later proved `2^31 - 1`
/// prime with the two classes `248k + 1` and `248k + 63`. This method likewise keeps to the
/// [form](Target::form) of its target, and strikes out the candidates that have a small factor.
///
/// Reaching a bound B takes about `B / ln B` divisions, or a share `c / φ(P)` of that with c classes
/// modulo P. Several small candidates share one pass over a long number, and the primes below `2^20`
/// are kept once they have been used, in up to 2 MB.
///
/// Pick it first, with a bound up to about `2^20`. Beyond that, rho finds a factor sooner.
///
/// ```
/// use fermat_factor::{Context, Factorer, FermatNumber, TrialDivision};
///
/// let f5 = FermatNumber::new(5);
/// assert_eq!(TrialDivision::new().factorize(f5, &Context::new())?.to_string(), "641 * 6700417");
///
/// // Of the candidates 128k + 1, only 257 and 641 are prime so far.
/// let working = TrialDivision::new().working(f5, &Context::new())?;
/// assert_eq!((working.last_multiplier, working.divisions), (5, 2));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TrialDivision {
    bound: Option<u64>,
    ignores_form: bool,
}

/// What a [`TrialDivision`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrialWorking {
    /// The answer.
    pub outcome: Outcome,
    /// The form of the candidates, `kP + A`.
    pub form: FactorForm,
    /// The k of the divisor, or else the highest k that the search covered.
    pub last_multiplier: u64,
    /// How many odd candidates were not struck out, and were tried.
    pub divisions: u64,
}

impl TrialDivision {
    /// Divides up to the square root. Where that is out of reach and the number is a probable
    /// prime, it gives up after a while and says so.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Divides up to `bound`, included, or to the square root if that is less. An even number is
    /// split whatever the bound.
    #[must_use]
    pub fn up_to(bound: u64) -> Self {
        Self { bound: Some(bound), ignores_form: false }
    }

    /// Tries every prime, whatever form the target has or is said to have.
    #[must_use]
    pub fn ignoring_form(self) -> Self {
        Self { ignores_form: true, ..self }
    }

    /// Looks for a divisor and counts the work. It keeps to the form from the first candidate on,
    /// whereas [`Factorer::split`] runs through a table of small primes before it asks for one.
    ///
    /// # Errors
    /// If `n` is 0 or does not convert.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<TrialWorking, Error> {
        let target = &n.into_target()?;
        let trivial = screen_trivial(target)?;
        let form = self.form(target);
        let mut search = Search::new(target, context);
        let outcome = trivial.unwrap_or_else(|| self.search(&mut search, &form, 0));
        let last = outcome.divisor().unwrap_or(&search.reached);
        let last_multiplier = (last / form.modulus()).to_u64().unwrap_or(u64::MAX);
        Ok(TrialWorking { outcome, form, last_multiplier, divisions: search.divisions })
    }

    fn form(&self, target: &Target) -> FactorForm {
        if self.ignores_form { FactorForm::default() } else { target.form() }
    }

    /// The last candidate to try, where the form's modulus has `modulus_bits` bits. A root that
    /// `2^62` steps would not reach is not computed.
    fn limit(&self, n: &BigUint, modulus_bits: u64) -> BigUint {
        let reach = self.bound.map_or_else(|| BigUint::from(1u8) << (modulus_bits + 61), BigUint::from);
        match n.to_u128() {
            Some(n) => reach.min(n.isqrt().into()),
            None if n.bits() > 2 * reach.bits() => reach,
            None => reach.min(n.sqrt()),
        }
    }

    /// Tries the candidates above `done`, which is 0 or one of [`TABLE_EDGES`].
    fn search(&self, search: &mut Search, form: &FactorForm, done: u64) -> Outcome {
        let (n, modulus) = (search.target.value(), form.modulus());
        let is_wide = self.bound.is_none() && modulus.bits() > 64;
        if is_wide && n.bits().saturating_mul(modulus.bits()) > 1 << LOG_MAX_DIVISION {
            return Outcome::NotApplicable(format!(
                "the number's bits times its form's exceed the limit of 2^{LOG_MAX_DIVISION}"
            ));
        }
        let limit = self.limit(n, modulus.bits());
        let candidates = (&limit / modulus + 1u8) * form.residues().len();
        search.total = limit.to_u64();
        search.asks_if_prime = candidates > LONG_SEARCH.into();
        let is_plain = modulus.to_u8().is_some_and(|modulus| modulus <= 2);
        let flow = match search.total {
            Some(limit) if is_plain => search.by_primes(done, limit),
            _ => search.by_classes(form, done, &limit),
        };
        flow.break_value().unwrap_or_else(|| {
            search.reached.clone_from(&limit);
            in_vain(limit, (!is_plain).then_some(form))
        })
    }
}

impl Factorer for TrialDivision {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        if let Some(outcome) = screen_trivial(target)? {
            return Ok(outcome);
        }
        let n = target.value();
        let mut search = Search::new(target, context);
        let head_start = if n.bits() <= SHORT_BITS { SHORT_HEAD_START } else { LONG_HEAD_START };
        let limit = self.limit(n, 1).to_u64().unwrap_or(u64::MAX);
        if let Break(outcome) = search.by_primes(0, limit.min(head_start)) {
            return Ok(outcome);
        }
        if limit <= head_start {
            return Ok(in_vain(limit.into(), None));
        }
        let form = self.form(target);
        Ok(self.search(&mut search, &form, head_start))
    }

    fn name(&self) -> &str {
        "trial"
    }
}

fn in_vain(limit: BigUint, form: Option<&FactorForm>) -> Outcome {
    let description = match form {
        Some(form) => format!("division by the primes {form} up to {limit}"),
        None => format!("division by the primes up to {limit}"),
    };
    Outcome::NotFound(Searched::new(description).exhaustive_up_to(limit))
}

/// One run over an odd number. Each step breaks off with the answer once there is one.
struct Search<'a> {
    target: &'a Target,
    context: &'a Context,
    limbs: Vec<u64>,
    divisions: u64,
    reached: BigUint,
    total: Option<u64>,
    asks_if_prime: bool,
}

impl<'a> Search<'a> {
    fn new(target: &'a Target, context: &'a Context) -> Self {
        let limbs = target.value().to_u64_digits();
        Self {
            target,
            context,
            limbs,
            divisions: 0,
            reached: BigUint::ZERO,
            total: None,
            asks_if_prime: false,
        }
    }

    /// Tries the odd primes above `done` up to `limit`.
    fn by_primes(&mut self, done: u64, limit: u64) -> ControlFlow<Outcome> {
        let [starts @ .., tables_end] = TABLE_EDGES;
        for index in (0..starts.len()).filter(|&index| (done..limit).contains(&starts[index])) {
            self.divide(Batch::table(index), limit)?;
        }
        let mut primes = primes(tables_end, limit);
        let mut batch = Batch::default();
        while let Some(last) = batch.refill(primes.by_ref().take(BATCH)) {
            self.divide(&batch, limit)?;
            self.pause(last.into())?;
        }
        Continue(())
    }

    /// Tries the members of the form above `done` up to `limit`.
    fn by_classes(&mut self, form: &FactorForm, done: u64, limit: &BigUint) -> ControlFlow<Outcome> {
        let mut sieve = ClassSieve::new(form, limit, self.limbs.len());
        let mut batch = Batch::default();
        while let Some(block) = sieve.next_block() {
            for words in block.words.chunks(BATCH) {
                batch.refill(words.iter().copied().filter(|&candidate| candidate > done));
                self.divide(&batch, u64::MAX)?;
            }
            for candidate in block.long() {
                self.check_stop()?;
                self.divisions += 1;
                if (self.target.value() % &candidate).is_zero() {
                    return Break(Outcome::Split(candidate));
                }
            }
            self.pause(block.reached())?;
        }
        Continue(())
    }

    fn divide(&mut self, batch: &Batch, limit: u64) -> ControlFlow<Outcome> {
        match batch.first_divisor(&self.limbs, limit, &self.context.stop()) {
            Ok(trial) => {
                self.divisions += trial.tried as u64;
                trial.divisor.map_or(Continue(()), |divisor| Break(Outcome::Split(divisor.into())))
            }
            Err(Stopped) => Break(Outcome::Stopped),
        }
    }

    fn check_stop(&self) -> ControlFlow<Outcome> {
        if self.context.should_stop() { Break(Outcome::Stopped) } else { Continue(()) }
    }

    /// Reports progress. Once the divisions have cost as much as a primality test, a long search
    /// makes that test.
    fn pause(&mut self, reached: BigUint) -> ControlFlow<Outcome> {
        self.context.report_progress("trial", reached.to_u64().unwrap_or(self.divisions), self.total);
        self.reached = reached;
        if self.asks_if_prime && self.divisions / 64 >= (self.limbs.len() as u64).pow(2) {
            self.asks_if_prime = false;
            if self.target.is_probable_prime(self.context) == Ok(true) {
                return Break(Outcome::NotApplicable("the number is a probable prime".into()));
            }
        }
        self.check_stop()
    }
}
