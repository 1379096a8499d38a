//! Landry's method of 1880, as H. C. Williams reconstructed it in "How was F6 factored?",
//! Math. Comp. 61 (1993).
//!
//! With the equations of `arith::similar`, write `h = G h' + K`, where G is a product of small
//! moduli and K runs through the classes that they admit. The rows h' are searched first, then the
//! n1 that are too small for those rows.

mod digits;
mod lists;

pub use crate::arith::similar::{LandryClass, LandryEquations, LandryTable};

use super::screen::{screen, screen_trivial};
use crate::arith::Stopped;
use crate::arith::primes::small_primes;
use crate::arith::similar::{SmallMultipliers, ceil_sqrt, joint_count, joint_modulus};
use crate::vocabulary::{Context, Error, Factorer, IntoTarget, Outcome, Searched, Target};
use lists::Lists;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

/// The longest number. Beyond it, one solution digit by digit would delay a stop.
const MAX_BITS: u64 = 4096;
/// The largest modulus of either kind. A table costs its square.
const MAX_MODULUS: u32 = 256;
/// The most exclusion moduli that a caller may name.
const MAX_EXCLUSIONS: usize = 32;
/// The longest list that a caller's moduli may yield.
const MAX_LIST: u64 = 1 << 16;
/// The cost of sifting one K, in units of the cost of passing one n1.
const PRICE: f64 = 0.15;
/// The most classes K that the method takes by its own choice. More would save little.
const MAX_CLASSES: u64 = 1 << 26;
/// The longest second list that it chooses, whose masks then fit the second-level cache.
const SECOND_LIST: u64 = 1 << 12;
/// The most exclusion moduli that it chooses. Each halves the K that reach the solver.
const CHOSEN_EXCLUSIONS: u32 = 24;
/// A search with more steps than this takes a good part of a second, and is not begun for a prime.
const LONG_SEARCH: f64 = (1 << 26) as f64;
/// How many surviving h a working lists.
const LISTED_SURVIVORS: usize = 1 << 12;

/// Splits a number whose factors are all A modulo P, or shows that it has no such split.
///
/// Fortuné Landry split `F6` in 1880, aged 82, and never said how. This is the method that
/// H. C. Williams (1993) pieced together from his papers and letters. It writes
/// `N = (P n1 + A)(P n2 + A)`, which fixes `n1 + n2` and `n1 n2` up to one unknown h. Small moduli
/// leave few classes of h, exclusion moduli thin them out, and for each survivor the sum and
/// product are solved digit by digit. That settles all large n1; the small ones are tried last.
///
/// It takes about `sqrt(N / P^3)` steps, of which the moduli leave less than a hundredth, wherever
/// the factors lie. P comes from the target's [form](Target::form), and is 2 at the least. Numbers
/// above 4096 bits are not taken.
///
/// Pick it to see how far hand computation could go, or for a search that must be exhaustive.
/// Small factors come last, so put [`TrialDivision`](crate::TrialDivision) before it.
///
/// ```
/// use fermat_factor::{BigUint, Context, FermatNumber, Landry, Outcome};
///
/// let working = Landry::of_1880().working(FermatNumber::new(6), &Context::new())?;
/// assert_eq!(working.outcome, Outcome::Split(BigUint::from(274_177u32)));
/// assert_eq!((working.candidates, working.survivors.len()), (18_900, 1));
/// assert_eq!((working.bound, working.divisions), (BigUint::from(14_170u32), 137));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Landry {
    moduli: Option<[Vec<u32>; 2]>,
    exclusion_moduli: Option<Vec<u32>>,
    /// Whether to search one row only, without the similar classes.
    is_historical: bool,
}

/// What [`Landry`]'s method did. Parts that it did not come to are empty or 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LandryWorking {
    /// The answer.
    pub outcome: Outcome,
    /// The equations, unless the number was answered without a search.
    pub equations: Option<LandryEquations>,
    /// The admissible h and their conjugate n1 by ascending modulus, with any similar classes.
    pub tables: Vec<LandryTable>,
    /// G, the product of those moduli.
    pub joint_modulus: u64,
    /// The lengths of the two lists whose sums are the classes K of h modulo G.
    pub list_lengths: [u64; 2],
    /// How many values of h the exclusion moduli were given.
    pub candidates: u64,
    /// How many of them each exclusion modulus in turn left.
    pub exclusions: Vec<LandryExclusion>,
    /// The first 4096 values of h that passed them all and went to the solver.
    pub survivors: Vec<BigUint>,
    /// If the solver found n1, the terms that it took off one by one, such as 300, 80, 5.
    pub digits: Vec<BigUint>,
    /// The n1 below this are tried one by one.
    pub bound: BigUint,
    /// The n1 below the bound, and below 65536, that are conjugate to a searched class.
    pub small_multipliers: Vec<u64>,
    /// How many n1 were tried.
    pub divisions: u64,
}

/// The effect of one exclusion modulus in a [`LandryWorking`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LandryExclusion {
    /// The modulus.
    pub modulus: u64,
    /// The values of h left by it and those before it.
    pub left: u64,
}

impl Landry {
    /// Chooses its moduli and searches every class, so that an empty search excludes any split.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The set-up for `F6`: lists modulo `7·11·19` and `16·3·5·13·17`, the exclusion moduli 23 to
    /// 79, and a single row of h. Like Landry it sets the similar classes aside, so it can miss a
    /// factor, and then claims no bound.
    #[must_use]
    pub fn of_1880() -> Self {
        Self { is_historical: true, ..Self::new() }
            .moduli([7, 11, 19], [16, 3, 5, 13, 17])
            .exclusion_moduli([23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79])
    }

    /// Builds the two lists of classes from these moduli. A search fails with an error unless they
    /// are pairwise coprime, lie from 2 to 256, multiply to less than `2^62`, and leave at most
    /// 65536 classes in a list.
    #[must_use]
    pub fn moduli(self, first: impl IntoIterator<Item = u32>, second: impl IntoIterator<Item = u32>) -> Self {
        Self { moduli: Some([first.into_iter().collect(), second.into_iter().collect()]), ..self }
    }

    /// Thins the classes out by these moduli. A search fails with an error unless they lie from 2
    /// to 256 and are at most 32.
    #[must_use]
    pub fn exclusion_moduli(self, moduli: impl IntoIterator<Item = u32>) -> Self {
        Self { exclusion_moduli: Some(moduli.into_iter().collect()), ..self }
    }

    /// Looks for a divisor, and keeps the tables and counts.
    ///
    /// # Errors
    /// If `n` is 0 or does not convert, or the moduli are unusable.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<LandryWorking, Error> {
        self.work(&n.into_target()?, context)
    }

    fn work(&self, target: &Target, context: &Context) -> Result<LandryWorking, Error> {
        self.check()?;
        let n = target.value();
        let too_long = || Outcome::NotApplicable(format!("the number exceeds the limit of {MAX_BITS} bits"));
        if let Some(outcome) = screen_trivial(target)?.or_else(|| (n.bits() > MAX_BITS).then(too_long)) {
            return Ok(LandryWorking::of(outcome));
        }
        let form = target.form();
        let equations = LandryEquations::new(n, form.modulus(), form.residues());
        let mut working = LandryWorking::of(Outcome::Stopped);
        let plan = self.plan(n, &equations, &mut working)?;
        let steps = plan.steps() + working.bound.to_f64().unwrap_or(f64::INFINITY);
        if steps > LONG_SEARCH
            && let Some(outcome) = screen(target, context)?
        {
            return Ok(LandryWorking::of(outcome));
        }
        working.outcome = match search(&plan, &equations, &mut working, context) {
            Ok(Some(divisor)) => Outcome::Split(divisor),
            Ok(None) => Outcome::NotFound(plan.searched(n, &equations, &working.tables)),
            Err(Stopped) => Outcome::Stopped,
        };
        Ok(LandryWorking { equations: Some(equations), ..working })
    }

    fn check(&self) -> Result<(), Error> {
        let exclusions = self.exclusion_moduli.as_deref().unwrap_or_default();
        if exclusions.len() > MAX_EXCLUSIONS {
            return Err(Error::too_large("the number of exclusion moduli", MAX_EXCLUSIONS));
        }
        let moduli = self.moduli.iter().flatten().flatten();
        if let Some(m) = moduli.clone().chain(exclusions).find(|m| !(2..=MAX_MODULUS).contains(m)) {
            return Err(Error::invalid(format!("the modulus {m} is not from 2 to {MAX_MODULUS}")));
        }
        moduli.map(|&m| u64::from(m)).try_fold(1u64, |product, m| {
            if product.gcd(&m) > 1 {
                return Err(Error::invalid(format!("the modulus {m} shares a factor with an earlier one")));
            }
            let product = product.checked_mul(m).filter(|&product| product < 1 << 62);
            product.ok_or_else(|| Error::too_large("the product of the moduli", "2^62"))
        })?;
        Ok(())
    }

    /// Decides what to search, and enters the tables and the bound in `working`.
    fn plan(
        &self,
        n: &BigUint,
        equations: &LandryEquations,
        working: &mut LandryWorking,
    ) -> Result<Plan, Error> {
        let mut lists = match &self.moduli {
            Some(moduli) => {
                moduli.each_ref().map(|list| list.iter().map(|&m| equations.table(m.into())).collect())
            }
            None => deal(equations.choose_tables(PRICE, MAX_CLASSES)),
        };
        working.tables = lists.concat();
        working.tables.sort_by_key(|table| table.modulus);
        if self.is_historical {
            lists.iter_mut().flatten().for_each(|table| table.classes.retain(|class| !class.is_similar));
        }
        working.list_lengths = lists.each_ref().map(|list| joint_count(list));
        if self.moduli.is_some() && working.list_lengths.iter().any(|&length| length > MAX_LIST) {
            return Err(Error::too_large("the number of classes in a list", MAX_LIST));
        }
        let g = joint_modulus(&working.tables);
        let balanced = (equations.balanced_span(&working.tables, PRICE) / g as f64).ceil() as u64;
        let rows = if self.is_historical { 1 } else { balanced.max(1) };
        let first_row = equations.first_h(&ceil_sqrt(n)) / g;
        working.joint_modulus = g;
        working.bound = equations.multiplier_bound(&((&first_row + rows) * g), &n.sqrt());
        let mut plan = Plan { lists, first_row, rows, exclusion_moduli: Vec::new() };
        plan.exclusion_moduli = match &self.exclusion_moduli {
            Some(moduli) => moduli.iter().map(|&m| m.into()).collect(),
            None => {
                let unused = small_primes().iter().map(|&p| u64::from(p)).filter(|&p| !g.is_multiple_of(p));
                unused.take((plan.steps().log2() as u32).min(CHOSEN_EXCLUSIONS) as usize).collect()
            }
        };
        Ok(plan)
    }
}

impl Factorer for Landry {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        Ok(self.work(target, context)?.outcome)
    }

    fn name(&self) -> &str {
        "landry"
    }
}

impl LandryWorking {
    fn of(outcome: Outcome) -> Self {
        Self {
            outcome,
            equations: None,
            tables: Vec::new(),
            joint_modulus: 0,
            list_lengths: [0; 2],
            candidates: 0,
            exclusions: Vec::new(),
            survivors: Vec::new(),
            digits: Vec::new(),
            bound: BigUint::ZERO,
            small_multipliers: Vec::new(),
            divisions: 0,
        }
    }
}

/// The values of h to be searched.
struct Plan {
    /// The tables behind each list, without any classes that are set aside.
    lists: [Vec<LandryTable>; 2],
    first_row: BigUint,
    rows: u64,
    exclusion_moduli: Vec<u64>,
}

impl Plan {
    fn steps(&self) -> f64 {
        self.lists.iter().map(|list| joint_count(list) as f64).product::<f64>() * self.rows as f64
    }

    /// What an empty search has shown.
    fn searched(&self, n: &BigUint, equations: &LandryEquations, tables: &[LandryTable]) -> Searched {
        let splits = format!("every split into factors {} mod {}", equations.residue, equations.modulus);
        if self.lists.iter().flatten().all(|searched| tables.contains(searched)) {
            Searched::new(splits).exhaustive_up_to(n.sqrt())
        } else {
            Searched::new(format!("{splits}, except where they are similar for a further modulus"))
        }
    }
}

/// Deals the tables to two lists. The second is sifted 64 at a time, so it is made the longer.
fn deal(tables: Vec<LandryTable>) -> [Vec<LandryTable>; 2] {
    let mut lists = [Vec::new(), Vec::new()];
    for table in tables {
        let longest = SECOND_LIST.min(256 * joint_count(&lists[0]));
        let fits_second = joint_count(&lists[1]) * table.classes.len() as u64 <= longest;
        lists[usize::from(fits_second)].push(table);
    }
    lists
}

/// The two steps of Williams's algorithm.
fn search(
    plan: &Plan,
    equations: &LandryEquations,
    working: &mut LandryWorking,
    context: &Context,
) -> Result<Option<BigUint>, Stopped> {
    let filters = plan.lists.iter().flatten().map(LandryTable::conjugate_flags).collect();
    let mut small = SmallMultipliers::new(equations, filters, &working.bound);
    working.small_multipliers = small.listed();
    let total = working.bound.to_f64().map(|bound| bound + plan.steps()).and_then(|total| total.to_u64());
    let pause = |done: u64| {
        context.report_progress("landry", done, total);
        context.should_stop()
    };
    if let Some(divisor) = search_rows(plan, equations, working, &pause)? {
        return Ok(Some(divisor));
    }
    let found = small.search(&|n1| pause(working.candidates.saturating_add(n1)));
    working.divisions = small.tried;
    found
}

fn search_rows(
    plan: &Plan,
    equations: &LandryEquations,
    working: &mut LandryWorking,
    pause: &dyn Fn(u64) -> bool,
) -> Result<Option<BigUint>, Stopped> {
    let g = working.joint_modulus;
    let lists = Lists::new(&plan.lists, g, &plan.exclusion_moduli, equations, &|| pause(0))?;
    working.exclusions =
        plan.exclusion_moduli.iter().map(|&modulus| LandryExclusion { modulus, left: 0 }).collect();
    for row in 0..plan.rows {
        let base = (&plan.first_row + row) * g;
        for &w1 in &lists.first {
            if pause(working.candidates) {
                return Err(Stopped);
            }
            working.candidates += working.list_lengths[1];
            for k in lists.sift(&base, w1, &mut working.exclusions) {
                if pause(working.candidates) {
                    return Err(Stopped);
                }
                if let Some(divisor) = solve(equations, &base + k, working) {
                    return Ok(Some(divisor));
                }
            }
        }
    }
    Ok(None)
}

/// The smaller factor, if the equations have a solution at `h` other than `1 · N`.
fn solve(equations: &LandryEquations, h: BigUint, working: &mut LandryWorking) -> Option<BigUint> {
    let (sum, product) = (equations.sum_at(&h), equations.product_at(&h));
    if working.survivors.len() < LISTED_SURVIVORS {
        working.survivors.push(h);
    }
    let digits = digits::solve(sum, product.to_biguint()?)?;
    let factor = Some(equations.factor(&digits.iter().sum())).filter(|factor| !factor.is_one())?;
    working.digits = digits;
    Some(factor)
}
