//! Morrison and Brillhart's continued-fraction method.
//!
//! The convergents `A_i/B_i` of `sqrt(kn)` satisfy `A_(i-1)^2 = (-1)^i Q_i (mod n)` with
//! `0 < Q_i < 2 sqrt(kn)`. Each `Q_i` that factors over a base of small primes is a relation, and a
//! product of relations that is a square on both sides splits n.

mod expansion;
mod smooth;

use super::relations::{FactorBase, Relations, SIGN, Values, multipliers};
use super::screen::screen;
use crate::arith::Stopped;
use crate::arith::sieve_kernels::Divisors;
use crate::vocabulary::{Context, Error, Factorer, IntoTarget, Outcome, Searched, Target};
use expansion::Expansion;
use num_bigint::BigUint;
use smooth::{Smoothness, base_size};

const NAME: &str = "cfrac";
/// The terms between two looks at the stop.
const TERMS_PER_POLL: u64 = 1 << 12;

// With any multiplier, each Q is short enough for the trial division.
const _: () = assert!((Cfrac::MAX_BITS + u32::BITS as u64) / 2 < Divisors::MAX_BITS);

/// The continued-fraction method: splits any composite of up to 57 digits, in a time that depends on
/// its size alone.
///
/// Lehmer and Powers proposed it in 1931. Morrison and Brillhart added the factor base, large primes
/// and elimination modulo 2, and on 13 September 1970 split F7 with it. They expanded `sqrt(257 F7)`,
/// because the root of a Fermat number has period 1. Early abort is as Pomerance analysed it in 1982.
///
/// The cost is about `exp(sqrt(1.5 ln n ln ln n))`: a fraction of a second at 40 digits, and a few
/// seconds at 50. It runs on one thread, and progress counts the relations that are ready for the
/// matrix. Above [`Cfrac::MAX_BITS`] the answer is [`Outcome::NotApplicable`].
///
/// Pick it for its history: [`Siqs`](crate::Siqs) does the same job faster.
///
/// ```
/// use fermat_factor::{Cfrac, Context, Factorer, FermatNumber};
///
/// let factors = Cfrac::new().multiplier(257).factorize(FermatNumber::new(7), &Context::new())?;
/// assert_eq!(factors.to_string(), "59649589127497217 * 5704689200685129054721");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cfrac {
    multiplier: Option<u32>,
}

/// What [`Cfrac::working`] did. The counts are those of the last multiplier, and zero where the answer
/// came before any expansion.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CfracWorking {
    /// The answer, as [`Factorer::split`] gives it.
    pub outcome: Outcome,
    /// The k whose `sqrt(kn)` was expanded.
    pub multiplier: u32,
    /// The number of primes in the factor base.
    pub factor_base: usize,
    /// The number of terms of the continued fraction that were examined.
    pub terms: u64,
    /// The number of terms that factored, with or without a large prime.
    pub factored: usize,
    /// The number of relations that these gave once the large primes were paired off.
    pub relations: usize,
}

impl CfracWorking {
    fn without_expansion(outcome: Outcome) -> Self {
        Self { outcome, multiplier: 0, factor_base: 0, terms: 0, factored: 0, relations: 0 }
    }
}

impl Cfrac {
    /// The size of the largest numbers that it takes on.
    pub const MAX_BITS: u64 = 190;

    /// Takes the multiplier that promises the most smooth terms, and the next best whenever a period
    /// ends too soon.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Expands `sqrt(multiplier n)` only. If its period ends too soon, the answer is
    /// [`Outcome::NotFound`].
    #[must_use]
    pub fn multiplier(mut self, multiplier: u32) -> Self {
        self.multiplier = Some(multiplier);
        self
    }

    /// Looks for one divisor, as [`Factorer::split`] does, and tells what that took.
    ///
    /// ```
    /// use fermat_factor::{Cfrac, Context, FermatNumber};
    ///
    /// let working = Cfrac::new().working(FermatNumber::new(6), &Context::new())?;
    /// assert!(working.outcome.divisor().is_some() && working.multiplier > 1);
    /// # Ok::<(), fermat_factor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `n` is 0 or does not convert, or if the multiplier is 0.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<CfracWorking, Error> {
        self.run(&n.into_target()?, context)
    }

    fn run(&self, target: &Target, context: &Context) -> Result<CfracWorking, Error> {
        let n = target.value();
        if self.multiplier == Some(0) {
            return Err(Error::invalid("the multiplier must be at least 1"));
        }
        if n.bits() > Self::MAX_BITS {
            let reason = format!("the continued-fraction method has a limit of {} bits", Self::MAX_BITS);
            return Ok(CfracWorking::without_expansion(Outcome::NotApplicable(reason)));
        }
        if let Some(outcome) = screen(target, context)? {
            return Ok(CfracWorking::without_expansion(outcome));
        }
        if let Some(k) = self.multiplier {
            return Ok(expand(n, k, context));
        }
        let mut attempts = multipliers(n, Values::Convergents).map(|k| expand(n, k, context));
        let answer = attempts.find(|working| !matches!(working.outcome, Outcome::NotFound(_)));
        let exhausted = || Outcome::NotFound(Searched::new("every multiplier"));
        Ok(answer.unwrap_or_else(|| CfracWorking::without_expansion(exhausted())))
    }
}

impl Factorer for Cfrac {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        Ok(self.run(target, context)?.outcome)
    }

    fn name(&self) -> &str {
        NAME
    }
}

/// Works through the continued fraction of `sqrt(kn)`.
fn expand(n: &BigUint, k: u32, context: &Context) -> CfracWorking {
    let base = match FactorBase::new(n, k.into(), base_size(n.bits()), context) {
        Ok(base) => base,
        Err(outcome) => return CfracWorking::without_expansion(outcome),
    };
    let (mut expansion, mut relations) = (Expansion::new(n, k), Relations::new(n, &base));
    let outcome = match search(&base, &mut expansion, &mut relations, context) {
        Ok(Some(divisor)) => Outcome::Split(divisor),
        Ok(None) => Outcome::NotFound(Searched::new(format!("the whole period with the multiplier {k}"))),
        Err(Stopped) => Outcome::Stopped,
    };
    CfracWorking {
        outcome,
        multiplier: k,
        factor_base: base.primes.len() + 1,
        terms: expansion.index(),
        factored: relations.len(),
        relations: relations.cycles(),
    }
}

/// Collects relations until they split n or the period ends.
fn search(
    base: &FactorBase,
    expansion: &mut Expansion,
    relations: &mut Relations,
    context: &Context,
) -> Result<Option<BigUint>, Stopped> {
    let mut smoothness = Smoothness::new(base, expansion.bound(), context.isa());
    let mut columns = Vec::new();
    loop {
        if expansion.index().is_multiple_of(TERMS_PER_POLL) {
            if context.should_stop() {
                return Err(Stopped);
            }
            context.report_progress(NAME, relations.cycles() as u64, Some(relations.wanted() as u64));
        }
        let Some(q) = expansion.next_q() else { return relations.solve(&context.stop()) };
        if let Some(large) = smoothness.factor(q, &mut columns) {
            columns.extend((expansion.index() % 2 == 1).then_some(SIGN));
            relations.push(expansion.numerator(), [1, large], &columns);
            if relations.is_enough()
                && let Some(divisor) = relations.solve(&context.stop())?
            {
                return Ok(Some(divisor));
            }
        }
    }
}
