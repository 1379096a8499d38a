//! Hallyburton and Brillhart's sieved search as a factoring method.

use super::screen::screen_trivial;
use crate::arith::integer::rem_word;
use crate::arith::word::{inverse_mod, mul_mod};
use crate::arith::{Modulus, Stopped, gcd};
use crate::search::sieve::Sieve;
use crate::search::{Divisor, SearchJob};
use crate::vocabulary::{
    Binomial, Context, Error, FactorForm, Factorer, FermatNumber, Outcome, Searched, Target,
};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

/// The most multipliers that the general search sieves at once. The first windows are shorter.
const MAX_WINDOW: u128 = 1 << 18;

/// Finds the least prime factor among the numbers `jP + A` of the target's form, by sieving them
/// with small primes and testing only the survivors.
///
/// This is the search of John Hallyburton and John Brillhart (1975), aimed at one number. A Fermat
/// number, or a divisor of one, goes through the vector kernels of [`SearchJob`] on all threads.
/// Other divisors of `b^n ± 1` are tested by powering, and the rest by division, on one thread.
///
/// Reaching a factor p costs about `p / 10P` tests for each class. Pick it when P is large and the
/// number is too long for any other method.
///
/// ```
/// use fermat_factor::{Context, FermatNumber, FormSieve};
///
/// // Robinson's factor of a number with more digits than there are atoms.
/// let outcome = FormSieve::up_to_multiplier(100).split_fermat(FermatNumber::new(1945), &Context::new())?;
/// assert_eq!(outcome.divisor(), Some(&fermat_factor::text::parse_number("5*2^1947+1")?));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormSieve {
    max_multiplier: u128,
}

impl Default for FormSieve {
    fn default() -> Self {
        Self::up_to_multiplier(u128::MAX)
    }
}

impl FormSieve {
    /// Searches up to the square root.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Tries only the candidates `jP + A` with j up to `max_multiplier`.
    #[must_use]
    pub fn up_to_multiplier(max_multiplier: u128) -> Self {
        Self { max_multiplier }
    }

    /// [`Factorer::split`] for a Fermat number whose value need not fit into memory.
    ///
    /// # Errors
    /// If `m + 2` is above [`SearchJob::MAX_N`].
    pub fn split_fermat(&self, number: FermatNumber, context: &Context) -> Result<Outcome, Error> {
        if number.index() < 9 {
            return self.split(&number.try_into()?, context);
        }
        let searched = search_fermat(number, self.max_multiplier, &|_| true, context)?;
        Ok(conclude(searched, &number.factor_form(), self.max_multiplier))
    }
}

impl Factorer for FormSieve {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        if let Some(outcome) = screen_trivial(target)? {
            return Ok(outcome);
        }
        let n = target.value();
        let fermat = target.multiple().and_then(Binomial::fermat_number);
        let form = fermat.map_or_else(|| target.form(), FermatNumber::factor_form);
        let root_is_near = n.bits() / 2 < form.modulus().bits() + 129;
        let last = root_is_near.then(|| (n.sqrt() / form.modulus()).to_u128()).flatten().unwrap_or(u128::MAX);
        let last = last.min(self.max_multiplier);
        let searched = match fermat {
            Some(number) => search_fermat(number, last, &|d| d < n && (n % d).is_zero(), context)?,
            None => search_form(target, &form, last, context),
        };
        Ok(conclude(searched, &form, last))
    }

    fn name(&self) -> &str {
        "sieve"
    }
}

type Search = Result<Option<BigUint>, Stopped>;

fn conclude(search: Search, form: &FactorForm, last: u128) -> Outcome {
    match search {
        Ok(Some(divisor)) => Outcome::Split(divisor),
        Ok(None) => {
            let searched = Searched::new(format!("the candidates {form} with multipliers up to {last}"));
            Outcome::NotFound(searched.exhaustive_up_to(form.modulus() * last + form.modulus()))
        }
        Err(Stopped) => Outcome::Stopped,
    }
}

/// Takes the multipliers in rounds that end at powers of two. Within a round, those with the same
/// number of trailing zeros make one [`SearchJob`].
fn search_fermat(
    number: FermatNumber,
    last: u128,
    wanted: &dyn Fn(&BigUint) -> bool,
    context: &Context,
) -> Result<Search, Error> {
    let least_n = u32::try_from(number.form_exponent()).unwrap_or(u32::MAX);
    // Short jobs waste their set-up, unless each candidate is dear.
    let (mut first, mut end) = (1u128, if least_n < 100 { 1 << 16 } else { 4 });
    while first <= last {
        let (high, mut finds) = (last.min(end - 1), Vec::new());
        for zeros in (0..=high.ilog2()).filter(|&zeros| first.div_ceil(1 << zeros) <= high >> zeros) {
            let n = least_n.saturating_add(zeros);
            let report = SearchJob::new(n..=n, first.div_ceil(1 << zeros)..=high >> zeros)?.run(context)?;
            let divisors = report.divisors().iter().filter(|divisor| divisor.divides() == number);
            finds.extend(divisors.map(Divisor::value).filter(wanted));
            if !report.is_complete() {
                return Ok(finds.into_iter().min().map(Some).ok_or(Stopped));
            }
        }
        if !finds.is_empty() || high == last {
            return Ok(Ok(finds.into_iter().min()));
        }
        (first, end) = (end, end.saturating_mul(2));
    }
    Ok(Ok(None))
}

fn search_form(target: &Target, form: &FactorForm, last: u128, context: &Context) -> Search {
    let (n, step) = (target.value(), form.modulus());
    let (isa, stop) = (context.isa(), context.stop());
    let divides = |d: &BigUint| -> Result<bool, Stopped> {
        // Where the multiple is long, powering modulo d rules nearly every d out sooner.
        if let Some(multiple) = target.multiple().filter(|_| n.bits() > 32 * d.bits()) {
            let power = Modulus::new(d, isa).pow(multiple.base(), &multiple.order().into(), &stop)?;
            return Ok(power.is_one() && gcd(d, n) == *d);
        }
        Ok(d.to_u64().map_or_else(|| (n % d).is_zero(), |d| rem_word(n, d) == 0))
    };
    let (mut first, mut buffer) = (0u128, Vec::new());
    loop {
        let span = (last - first).min(first.clamp(256, MAX_WINDOW) - 1);
        let start = step * first;
        // No candidate is struck for being a sieving prime itself.
        let depth = start.to_u32().unwrap_or(u32::MAX).min(span as u32 / 4);
        let sieve = Sieve::new(depth, &stop)?;
        let mut least: Option<BigUint> = None;
        for lowest in form.residues().iter().map(|residue| &start + residue) {
            let first_multiple = |p: u32| {
                let p = u64::from(p);
                Some(mul_mod(p - rem_word(&lowest, p), inverse_mod(rem_word(step, p), p)?, p) as u32)
            };
            let window = sieve.window(span as usize + 1, first_multiple, isa, &stop)?;
            for (count, &mut index) in
                window.survivors(0..window.len(), &mut buffer, isa).iter_mut().enumerate()
            {
                if (count % 64 == 0 || n.bits() > 1 << 16) && stop() {
                    return least.map(Some).ok_or(Stopped);
                }
                let d = step * index + &lowest;
                if d.bits() > 1 && d < *least.as_ref().unwrap_or(n) && divides(&d)? {
                    least = Some(d);
                }
            }
        }
        if least.is_some() || first + span == last {
            return Ok(least);
        }
        first += span + 1;
        context.report_progress("sieve", first as u64, last.to_u64());
    }
}
