//! Landry's proof of 1859, as H. C. Williams tells it in "How was F6 factored?", Math. Comp. 61
//! (1993). The equations are those of `arith::similar`; Landry wrote x for n1.

use super::euler::refusal_to_certify;
use super::neighbour::exhausted_verdict;
use super::screen::screen_trivial;
use crate::arith::Stopped;
use crate::arith::integer::exact_sqrt;
use crate::arith::similar::{
    LandryEquations, LandryTable, SmallMultipliers, ceil_sqrt, join, joint_count, joint_modulus,
};
use crate::vocabulary::{
    Context, Error, FactorForm, IntoTarget, PrimalityCertifier, Target, Undecided, Verdict, Witness,
};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// The longest number.
const MAX_BITS: u64 = 4096;
/// The binary logarithm of the most square tests, and of the most x, in a proof. That many take hours.
const LOG_MAX_STEPS: u32 = 40;
/// Where a proof is out of reach, the x below this are tried in the hope of a small factor.
const SHORT_SEARCH: u32 = 1 << 16;
/// The cost of one square test, in units of the cost of passing one x.
const PRICE: f64 = 8.0;
/// The most classes of h, which are written out.
const MAX_CLASSES: u64 = 1 << 16;
/// Square tests between two looks at the stop.
const POLL: u64 = 1 << 10;
/// The longest period with which the classes of a form are used to strike out x.
const MAX_FORM_PERIOD: u32 = 1 << 8;

/// Landry's own choices: the moduli for h, a further one for x, and how far he divided.
const MODULI_1859: [u64; 3] = [2, 5, 9];
const STRIKER_1859: u64 = 7;
const BOUND_1859: u32 = 60;

/// Proves a number prime by showing that it is no product `(Px + A)(Px' + A)`.
///
/// Such a split would fix `x + x'` and `x x'` up to one unknown h. Small moduli leave few classes
/// of h. A square test for each low h rules out every large x, and the small x are tried one by one.
/// Fortuné Landry (1859) proved `2^31 - 1` prime so, with 20 trials where Euler's way takes 373.
/// P and A come from the [proven form](Target::proven_form), which is at least 1 modulo 2.
///
/// It takes about `sqrt(N / P^3)` steps, of which the moduli leave a few in a hundred or less. Where
/// more than `2^40` would remain, it looks briefly for a small factor and otherwise stays undecided.
/// Numbers above 4096 bits are not taken.
///
/// Pick it over [`Euler`](crate::Euler)'s proof, the more so the larger P is. Its certificate is of
/// the same kind, with the same limit.
///
/// ```
/// use fermat_factor::{Context, LandryProof};
///
/// let working = LandryProof::of_1859().working("2^31-1", &Context::new())?;
/// assert!(working.verdict.is_prime());
/// assert_eq!((working.classes, working.joint_modulus), (vec![24, 28, 64, 78], 90));
/// assert_eq!((working.square_tests, working.divisions), (8, 12));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LandryProof {
    is_historical: bool,
}

/// What a [`LandryProof`] did. Parts that it did not come to are empty or 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LandryProofWorking {
    /// The answer.
    pub verdict: Verdict,
    /// The equations, unless the number was answered without a search.
    pub equations: Option<LandryEquations>,
    /// The admissible h for each modulus.
    pub tables: Vec<LandryTable>,
    /// The product of those moduli.
    pub joint_modulus: u64,
    /// The admissible h modulo that product, ascending.
    pub classes: Vec<u64>,
    /// How many h were put to the square test.
    pub square_tests: u64,
    /// The x below this are tried one by one.
    pub bound: BigUint,
    /// The x below the bound, and below 65536, that neither the form nor a modulus rules out.
    pub small_multipliers: Vec<u64>,
    /// How many x were tried.
    pub divisions: u64,
}

impl LandryProof {
    /// Chooses its moduli, and where the divisions take over from the square tests.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Landry's own set-up: h modulo 90, and division for at least the x below 60, less those for
    /// which 3, 5 or 7 divides `Px + A`. It is as sound, but slower on large numbers.
    #[must_use]
    pub fn of_1859() -> Self {
        Self { is_historical: true }
    }

    /// Decides `n`, and keeps the classes and counts.
    ///
    /// # Errors
    /// If `n` is 0 or 1, or does not convert.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<LandryProofWorking, Error> {
        self.work(&n.into_target()?, context)
    }

    fn work(&self, target: &Target, context: &Context) -> Result<LandryProofWorking, Error> {
        let n = target.value();
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(LandryProofWorking::of(verdict));
        }
        if n.bits() > MAX_BITS {
            let why = Undecided::NotApplicable(format!("the number exceeds the limit of {MAX_BITS} bits"));
            return Ok(LandryProofWorking::of(Verdict::Undecided(why)));
        }
        let form = target.proven_form();
        let equations = LandryEquations::new(n, form.modulus(), form.residues());
        let mut working = LandryProofWorking::of(Verdict::Undecided(Undecided::Stopped));
        let rows = self.plan(n, &equations, &mut working);
        if rows.is_some()
            && let Some(verdict) = refusal_to_certify(target, context)?
        {
            return Ok(LandryProofWorking::of(verdict));
        }

        let mut filters: Vec<_> = working.tables.iter().map(LandryTable::conjugate_flags).collect();
        filters.extend(form_filter(form, &equations));
        filters.extend(self.is_historical.then(|| equations.table(STRIKER_1859).conjugate_flags()));
        let mut small = SmallMultipliers::new(&equations, filters, &working.bound);
        working.small_multipliers = small.listed();

        let tests = rows.as_ref().map_or(0, |rows| rows.count * working.classes.len() as u64);
        let total = working.bound.to_u64().map(|bound| bound + tests);
        let pause = |done: u64| {
            context.report_progress("landry", done, total);
            context.should_stop()
        };
        let found =
            match rows.as_ref().map_or(Ok(None), |rows| working.test_squares(&equations, rows, &pause)) {
                Ok(None) => small.search(&|x| pause(tests + x)),
                settled => settled,
            };
        working.divisions = small.tried;
        working.verdict = match found {
            Ok(Some(divisor)) => Verdict::Composite(Witness::Divisor(divisor)),
            Ok(None) if rows.is_some() => exhausted_verdict(target, context)?,
            Ok(None) => Verdict::Undecided(Undecided::Inconclusive(format!(
                "with the form {form} the search would exceed the limit of 2^{LOG_MAX_STEPS} steps"
            ))),
            Err(Stopped) => Verdict::Undecided(Undecided::Stopped),
        };
        Ok(LandryProofWorking { equations: Some(equations), ..working })
    }

    /// Enters the classes and the bound in `working`, and returns the rows of h that settle every x
    /// from that bound on, unless the proof is out of reach.
    fn plan(
        &self,
        n: &BigUint,
        equations: &LandryEquations,
        working: &mut LandryProofWorking,
    ) -> Option<Rows> {
        working.tables = match self.is_historical {
            true => MODULI_1859.map(|modulus| equations.table(modulus)).into(),
            false => equations.choose_tables(PRICE, MAX_CLASSES),
        };
        let g = joint_modulus(&working.tables);
        (working.joint_modulus, working.classes) = (g, join(&working.tables, g));
        let count = ((equations.balanced_span(&working.tables, PRICE) / g as f64).ceil() as u64).max(1);
        let (root, first) = (n.sqrt(), equations.first_h(&ceil_sqrt(n)) / g);
        working.bound = equations.multiplier_bound(&((&first + count) * g), &root);
        let steps = working.bound.clone().max(BigUint::from(count) * joint_count(&working.tables));
        if steps.bits() > LOG_MAX_STEPS.into() {
            working.bound = SHORT_SEARCH.into();
            return None;
        }
        if self.is_historical {
            // No further than to the root, where a candidate could be the number itself.
            let all = equations.multiplier_count(&root);
            working.bound = all.min(BOUND_1859.into()).max(working.bound.clone());
        }
        Some(Rows { first, count })
    }
}

impl PrimalityCertifier for LandryProof {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        Ok(self.work(target, context)?.verdict)
    }

    fn name(&self) -> &str {
        "landry"
    }
}

/// Consecutive values of h' in `h = G h' + K`.
struct Rows {
    first: BigUint,
    count: u64,
}

impl LandryProofWorking {
    fn of(verdict: Verdict) -> Self {
        Self {
            verdict,
            equations: None,
            tables: Vec::new(),
            joint_modulus: 0,
            classes: Vec::new(),
            square_tests: 0,
            bound: BigUint::ZERO,
            small_multipliers: Vec::new(),
            divisions: 0,
        }
    }

    /// A proper divisor from the first h whose discriminant is a square.
    fn test_squares(
        &mut self,
        equations: &LandryEquations,
        rows: &Rows,
        pause: &dyn Fn(u64) -> bool,
    ) -> Result<Option<BigUint>, Stopped> {
        for row in 0..rows.count {
            let base = (&rows.first + row) * self.joint_modulus;
            let in_words = RowInWords::new(equations, &base, self.joint_modulus);
            for &k in &self.classes {
                if self.square_tests.is_multiple_of(POLL) && pause(self.square_tests) {
                    return Err(Stopped);
                }
                self.square_tests += 1;
                if in_words.as_ref().is_none_or(|row| row.has_square_at(k))
                    && let Some(divisor) = divisor_at(equations, &(&base + k))
                {
                    return Ok(Some(divisor));
                }
            }
        }
        Ok(None)
    }
}

/// The equations with h counted from the start of a row, where all their terms fit two words.
struct RowInWords([i128; 4]);

impl RowInWords {
    fn new(equations: &LandryEquations, base: &BigUint, length: u64) -> Option<Self> {
        let product = equations.product_at(base);
        let fits = equations.sum_at(&(base + length)).bits() <= 62 && product.bits() <= 122;
        let [p, a, sum] =
            [&equations.modulus, &equations.residue, &equations.sum_at(base)].map(BigUint::to_i128);
        fits.then_some(Self([p?, a?, sum?, product.to_i128()?]))
    }

    fn has_square_at(&self, k: u64) -> bool {
        let ([p, a, sum, product], k) = (self.0, i128::from(k));
        let discriminant = (sum + p * k).pow(2) - 4 * (product - a * k);
        discriminant.checked_isqrt().is_some_and(|root| root * root == discriminant)
    }
}

/// The smaller factor, if the equations have a solution at `h` other than `1 · N`.
fn divisor_at(equations: &LandryEquations, h: &BigUint) -> Option<BigUint> {
    let (sum, difference) = (equations.sum_at(h), exact_sqrt(&equations.discriminant(h)?)?);
    let x = (sum >= difference).then(|| (sum - difference) >> 1u8)?;
    Some(equations.factor(&x)).filter(|factor| !factor.is_one())
}

/// For each x over one period, whether `Px + A` has the form, as the least prime factor must.
fn form_filter(form: &FactorForm, equations: &LandryEquations) -> Option<Vec<bool>> {
    let period = form.modulus() / crate::arith::gcd(form.modulus(), &equations.modulus);
    let period = period.to_u32().filter(|period| (2..=MAX_FORM_PERIOD).contains(period))?;
    Some((0..period).map(|x| form.contains(&equations.factor(&x.into()))).collect())
}
