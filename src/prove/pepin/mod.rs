//! Pépin's test of Fermat numbers.

mod residue;
mod state;

pub use residue::PepinResidue;

use super::chain::Chain;
use super::screen::screen_trivial;
use crate::arith::{Modulus, Special};
use crate::vocabulary::{Context, Error, FermatNumber, PrimalityCertifier, Target, Undecided, Verdict};
use state::Checkpoint;
use std::path::PathBuf;

/// Pépin's test: for `m >= 1`, `F_m` is prime exactly if `3^((F_m - 1)/2) = -1` modulo `F_m`.
///
/// Théophile Pépin published the test in 1877, with the base 5. By it Morehead and Western showed
/// `F_7` (1905) and `F_8` (1909) composite, Paxson `F_13` (1960), Selfridge and Hurwitz `F_14`
/// (1961), and Young and Buell `F_20` (1987), each before any factor was known.
///
/// It costs `2^m - 1` squarings of `2^m` bits on one thread, so each step in m takes a little over
/// four times as long. The squarings carry Gerbicz's check, and a stretch that fails it is run again.
///
/// Pick it for a Fermat number with no known factor, or for the [residue](Pepin::residue) from which
/// [`Suyama`](crate::Suyama)'s test judges a cofactor.
///
/// ```
/// use fermat_factor::{Context, FermatNumber, Pepin, PrimalityCertifier};
///
/// let context = Context::new();
/// assert!(Pepin::new().certify(FermatNumber::new(4), &context)?.is_prime());
///
/// // Selfridge and Hurwitz's result.
/// let residue = Pepin::new().residue(FermatNumber::new(14), &context)?.expect("not stopped");
/// assert!(residue.verdict().is_composite());
/// assert_eq!(residue.mod_2_36_minus_1(), 1_986_493_987);
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pepin {
    state_file: Option<PathBuf>,
}

impl Pepin {
    /// The test with the base 3 and no state file.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Resumes from the file at `path` if there is one, and saves to it on the way, on a stop and at
    /// the end. A finished file gives its residue at once.
    ///
    /// Only residues that have passed Gerbicz's check are saved. Above `F_20` a check takes too long
    /// to follow a stop, which then loses the squarings since the last one: 10,000 as a rule.
    #[must_use]
    pub fn state_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.state_file = Some(path.into());
        self
    }

    /// Runs the whole test and returns `3^((F_m - 1)/2) mod F_m`, or `None` if it was stopped.
    ///
    /// # Errors
    /// If m is above [`FermatNumber::MAX_VALUE_INDEX`]; if the state file is damaged, in use, for
    /// another number or cannot be written; or if Gerbicz's check keeps failing.
    pub fn residue(&self, number: FermatNumber, context: &Context) -> Result<Option<PepinResidue>, Error> {
        self.residue_after(number, residue::whole_test(number), context)
    }

    /// Squares 3 this many times and returns `3^(2^iterations) mod F_m`, or `None` if it was stopped.
    ///
    /// # Errors
    /// As [`Pepin::residue`]. With a state file, also if the file is past `iterations` already, or
    /// if they go past the end of the test.
    pub fn residue_after(
        &self,
        number: FermatNumber,
        iterations: u64,
        context: &Context,
    ) -> Result<Option<PepinResidue>, Error> {
        let n = number.value()?;
        let mut residue = PepinResidue::start(number);
        let open = |path: &PathBuf| Checkpoint::open(path, &mut residue, iterations);
        let mut checkpoint = self.state_file.as_ref().map(open).transpose()?;

        // The shape is known, and searching a huge number for it could not be stopped.
        let special = (n.bits() > 64).then(|| Special { k: 1, exponent: n.bits() - 1, plus: true });
        let (modulus, resumable) = (Modulus { n: &n, special, isa: context.isa() }, checkpoint.is_some());
        let chain = Chain { method: self.name(), modulus, length: iterations, context, resumable };
        let offer = &mut |link: &_| checkpoint.as_mut().map_or(Ok(()), |file| file.save_if_due(link));
        let ended = chain.run(&mut residue.link, offer);
        let saved = checkpoint.map_or(Ok(()), |mut file| file.save(&residue.link));
        ended.and(saved)?;
        Ok((residue.iterations() == iterations).then_some(residue))
    }
}

impl PrimalityCertifier for Pepin {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(verdict);
        }
        let Some(number) = FermatNumber::from_value(target.value()) else {
            return Ok(Verdict::Undecided(Undecided::NotApplicable("not a Fermat number".into())));
        };
        let residue = self.residue(number, context)?;
        Ok(residue.map_or(Verdict::Undecided(Undecided::Stopped), |residue| residue.verdict()))
    }

    fn name(&self) -> &str {
        "pepin"
    }
}
