//! Fermat's difference of squares, `N = a^2 - b^2`, with the restrictions that D. H. Lehmer used in
//! "Tests for primality by the converse of Fermat's theorem", Bull. AMS 33 (1927).

mod masks;

use super::screen::{screen, screen_trivial};
use crate::arith::integer::{exact_sqrt, rem_word};
use crate::arith::similar::{LandryEquations, ceil_sqrt, squares_modulo};
use crate::vocabulary::{Context, Error, Factorer, IntoTarget, Outcome, Searched, Target};
use masks::{MaskSieve, Pattern};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// The longest number. Beyond it, a square root would delay a stop.
const MAX_BITS: u64 = 1 << 16;
/// The exclusion moduli that the method draws on, the most selective first.
const MODULI: [u32; 32] = [
    64, 27, 25, 49, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101,
    103, 107, 109, 113, 127, 131,
];
/// The largest exclusion modulus that a caller may name, and the most of them.
const MAX_MODULUS: u32 = 1 << 12;
const MAX_MODULI: usize = 64;
/// A search over more values than this takes a good part of a second, and is not begun for a prime.
const LONG_SEARCH: u64 = 1 << 30;

/// Finds the two factors that lie nearest the square root, as `(a - b)(a + b)`.
///
/// Fermat (1643) raised a from the root until `a^2 - N` was a square, and split 2027651281 so.
/// Most a fail already modulo some small exclusion modulus, which bit masks tell for 64 of them at
/// once. If every factor is A modulo an odd P, then a lies in a single class modulo `P^2`, as Pépin
/// saw, and with `2^λ` in the place of P it is one class modulo `2^(2λ - 1)`. Lehmer (1927) finished
/// his proofs that way. This method takes P from the target's [form](Target::form).
///
/// A split `f g` is reached after about `(sqrt(g) - sqrt(f))^2 / P^2` values, for even P. Numbers
/// above 65536 bits are not taken.
///
/// Pick it when the factors may be close or P is large. A small factor of a large number is out of
/// its reach: rule those out first, and say so by [`DifferenceOfSquares::factors_from`].
///
/// ```
/// use fermat_factor::{Context, DifferenceOfSquares, Factorer};
///
/// let factors = DifferenceOfSquares::new().factorize(2_027_651_281u32, &Context::new())?;
/// assert_eq!(factors.to_string(), "44021 * 46061");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DifferenceOfSquares {
    least_factor: BigUint,
    max_steps: Option<u64>,
    exclusion_moduli: Option<Vec<u32>>,
}

/// What a [`DifferenceOfSquares`] did. For a number answered without a search, all else is empty or 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SquaresWorking {
    /// The answer. A divisor is `a - b`.
    pub outcome: Outcome,
    /// The class of a is this residue ...
    pub residue: BigUint,
    /// ... modulo this.
    pub modulus: BigUint,
    /// The lower end for a: the root of N, rounded up.
    pub lowest: BigUint,
    /// The upper end, `(W + N/W) / 2`, where no factor is below W.
    pub highest: BigUint,
    /// The exclusion moduli with what they admit.
    pub tables: Vec<SquaresTable>,
    /// How many members of the class were passed, the successful one included.
    pub candidates: u64,
    /// How many of them no modulus excluded, so that `a^2 - N` had to be tested.
    pub square_tests: u64,
}

/// One exclusion modulus of a [`SquaresWorking`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SquaresTable {
    /// The modulus.
    pub modulus: u64,
    /// The residues of a, ascending, for which `a^2 - N` is a square modulo it.
    pub admitted: Vec<u64>,
}

impl DifferenceOfSquares {
    /// Searches the whole range, so that an empty search excludes any split.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes it as known that no factor is below `least`, which shortens the range. An empty search
    /// then speaks only of the factors from there on.
    #[must_use]
    pub fn factors_from(self, least: impl Into<BigUint>) -> Self {
        Self { least_factor: least.into(), ..self }
    }

    /// Gives up after this many values of a, which makes it a quick check for close factors.
    #[must_use]
    pub fn max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Uses these exclusion moduli and no others. A search fails with an error unless they lie from
    /// 2 to 4096 and are at most 64.
    #[must_use]
    pub fn exclusion_moduli(self, moduli: impl IntoIterator<Item = u32>) -> Self {
        Self { exclusion_moduli: Some(moduli.into_iter().collect()), ..self }
    }

    /// Looks for a divisor, and keeps the class, the range, the tables and the counts.
    ///
    /// # Errors
    /// If `n` is 0 or does not convert, or the exclusion moduli are unusable.
    pub fn working(&self, n: impl IntoTarget, context: &Context) -> Result<SquaresWorking, Error> {
        self.work(&n.into_target()?, context)
    }

    fn work(&self, target: &Target, context: &Context) -> Result<SquaresWorking, Error> {
        self.check()?;
        let n = target.value();
        if let Some(outcome) = screen_trivial(target)? {
            return Ok(SquaresWorking::of(outcome));
        }
        if n.bits() > MAX_BITS {
            let why = format!("the number exceeds the limit of {MAX_BITS} bits");
            return Ok(SquaresWorking::of(Outcome::NotApplicable(why)));
        }
        let form = target.form();
        let equations = LandryEquations::new(n, form.modulus(), form.residues());
        let certain = if equations.residue.is_one() { &equations.modulus } else { &equations.residue };
        let least = certain.max(&self.least_factor);
        let (root, lowest) = (n.sqrt(), ceil_sqrt(n));
        let highest = if *least > root { &lowest - 1u8 } else { (least + n / least) >> 1u8 };
        let [start, modulus] = equations.half_sum();
        let skipped = equations.first_h(&lowest);
        let count = equations.first_h(&(&highest + 1u8)) - &skipped;
        let steps = count.to_u64().unwrap_or(u64::MAX).min(self.max_steps.unwrap_or(u64::MAX));
        if steps > LONG_SEARCH
            && let Some(outcome) = screen(target, context)?
        {
            return Ok(SquaresWorking::of(outcome));
        }
        let first = &start + skipped * &modulus;
        let mut working = SquaresWorking {
            residue: start % &modulus,
            modulus,
            lowest,
            highest,
            tables: self.moduli(steps).iter().map(|&m| SquaresTable::new(n, m.into())).collect(),
            ..SquaresWorking::of(Outcome::Stopped)
        };
        working.outcome = working.search(n, &first, steps, context).unwrap_or_else(|| {
            let splits = format!("splits into factors {} mod {}", equations.residue, equations.modulus);
            Outcome::NotFound(if count > steps.into() {
                Searched::new(format!("{splits}, for {steps} values of a"))
            } else if least > certain {
                Searched::new(format!("all {splits} from {least} up"))
            } else {
                Searched::new(format!("all {splits}")).exhaustive_up_to(root)
            })
        });
        Ok(working)
    }

    fn check(&self) -> Result<(), Error> {
        let moduli = self.exclusion_moduli.as_deref().unwrap_or_default();
        match moduli.iter().find(|m| !(2..=MAX_MODULUS).contains(m)) {
            Some(m) => {
                Err(Error::invalid(format!("the exclusion modulus {m} is not from 2 to {MAX_MODULUS}")))
            }
            None if moduli.len() > MAX_MODULI => {
                Err(Error::too_large("the number of exclusion moduli", MAX_MODULI))
            }
            None => Ok(()),
        }
    }

    /// The caller's moduli, or else one for each time that `steps` can be halved.
    fn moduli(&self, steps: u64) -> &[u32] {
        let count = (steps.checked_ilog2().unwrap_or(0) as usize).min(MODULI.len());
        self.exclusion_moduli.as_deref().unwrap_or(&MODULI[..count])
    }
}

impl Factorer for DifferenceOfSquares {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        Ok(self.work(target, context)?.outcome)
    }

    fn name(&self) -> &str {
        "squares"
    }
}

impl SquaresWorking {
    fn of(outcome: Outcome) -> Self {
        let [residue, modulus, lowest, highest] = [BigUint::ZERO; 4];
        Self {
            outcome,
            residue,
            modulus,
            lowest,
            highest,
            tables: Vec::new(),
            candidates: 0,
            square_tests: 0,
        }
    }

    /// Passes `steps` members of the class from `first` on. `None` means that none splits `n`.
    fn search(&mut self, n: &BigUint, first: &BigUint, steps: u64, context: &Context) -> Option<Outcome> {
        let patterns = self.tables.iter().map(|table| table.pattern(first, &self.modulus));
        let mut sieve = MaskSieve::new(patterns, steps);
        while let Some(survivors) = sieve.next_block() {
            for step in survivors {
                let a = first + &self.modulus * step;
                (self.candidates, self.square_tests) = (step + 1, self.square_tests + 1);
                let divisor = exact_sqrt(&(&a * &a - n)).map(|b| a - b);
                if let Some(divisor) = divisor.filter(|divisor| !divisor.is_one()) {
                    return Some(Outcome::Split(divisor));
                }
                if context.should_stop() {
                    return Some(Outcome::Stopped);
                }
            }
            self.candidates = sieve.passed();
            context.report_progress("squares", self.candidates, (steps < u64::MAX).then_some(steps));
            if context.should_stop() {
                return Some(Outcome::Stopped);
            }
        }
        None
    }
}

impl SquaresTable {
    fn new(n: &BigUint, modulus: u64) -> Self {
        let (is_square, minus_n) = (squares_modulo(modulus), modulus - rem_word(n, modulus));
        let admitted = (0..modulus).filter(|a| is_square[((a * a + minus_n) % modulus) as usize]).collect();
        Self { modulus, admitted }
    }

    /// Which of `first`, `first + step`, ... it admits, over one period.
    fn pattern(&self, first: &BigUint, step: &BigUint) -> Pattern {
        let m = self.modulus;
        let (first, step) = (rem_word(first, m), rem_word(step, m));
        (0..m).map(|j| self.admitted.binary_search(&((first + j * step) % m)).is_ok()).collect()
    }
}
