//! Suyama's test of the cofactor of a Fermat number.

use super::pepin::PepinResidue;
use super::screen::{or_stopped, screen_trivial};
use crate::arith::{Modulus, Stopped};
use crate::vocabulary::{Context, Error, FermatNumber, Target, Undecided, Verdict, Witness};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

/// Suyama's test: shows the cofactor C of `F_m = f C` composite from the residue of Pépin's test.
///
/// The square of that residue is `A = 3^(F_m - 1)`. If C is prime, then A equals `B = 3^(f - 1)`
/// modulo C, because `A / B` is `(3^f)^(C - 1)`. Hiromi Suyama pointed this out in 1984.
///
/// It costs one squaring modulo C for each bit of f, which is nothing beside Pépin's test.
///
/// Pick it whenever a new factor is found: the residue in a finished
/// [state file](crate::Pepin::state_file) serves every later cofactor. It never proves one prime.
///
/// ```
/// use fermat_factor::{Context, FermatNumber, Pepin, Suyama};
///
/// let context = Context::new();
/// let residue = Pepin::new().residue(FermatNumber::new(10), &context)?.expect("not stopped");
/// // The cofactor as Hallyburton and Brillhart knew it in 1975.
/// assert!(Suyama::new([45_592_577u64, 6_487_031_809]).test(&residue, &context)?.is_composite());
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Suyama {
    factors: Vec<BigUint>,
}

impl Suyama {
    /// The test of what is left once these factors, which need not be prime, are divided out.
    #[must_use]
    pub fn new(factors: impl IntoIterator<Item: Into<BigUint>>) -> Self {
        Self { factors: factors.into_iter().map(Into::into).collect() }
    }

    /// The cofactor of `number`, about which [`Suyama::test`] speaks.
    ///
    /// # Errors
    /// If a factor does not divide what the earlier ones leave, if they leave 1, or if the index is
    /// above [`FermatNumber::MAX_VALUE_INDEX`].
    pub fn cofactor(&self, number: FermatNumber) -> Result<BigUint, Error> {
        let mut cofactor = number.value()?;
        for (i, factor) in self.factors.iter().enumerate() {
            let divided = (!factor.is_zero()).then(|| cofactor.div_rem(factor));
            let Some((quotient, _)) = divided.filter(|(_, rest)| rest.is_zero()) else {
                let name =
                    if factor.bits() <= 256 { factor.to_string() } else { format!("factor {}", i + 1) };
                let whole = if i == 0 { "" } else { "what the earlier factors leave of " };
                return Err(Error::invalid(format!("{name} does not divide {whole}{number}")));
            };
            cofactor = quotient;
        }
        if cofactor.is_one() {
            return Err(Error::invalid(format!("the factors leave no cofactor of {number}")));
        }
        Ok(cofactor)
    }

    /// The verdict on the [cofactor](Suyama::cofactor): composite, with the witness `3^f`, or else
    /// [inconclusive](Undecided::Inconclusive), which means that it is a probable prime.
    ///
    /// # Errors
    /// As [`Suyama::cofactor`], and if the residue is not [final](PepinResidue::is_final).
    pub fn test(&self, residue: &PepinResidue, context: &Context) -> Result<Verdict, Error> {
        if !residue.is_final() {
            return Err(Error::invalid(residue.why_not_final()));
        }
        let cofactor = Target::from(self.cofactor(residue.number())?);
        Ok(match screen_trivial(&cofactor)? {
            Some(verdict) => verdict,
            None => or_stopped(self.compare(residue, cofactor.modulus(context), context)),
        })
    }

    /// Compares 3A with 3B, which is also the witness.
    fn compare(&self, residue: &PepinResidue, c: Modulus, context: &Context) -> Result<Verdict, Stopped> {
        let a = c.pow(residue.value(), &2u8.into(), &context.stop())?;
        let base = c.pow(&3u8.into(), &self.factors.iter().product(), &context.stop())?;
        Ok(if a * 3u8 % c.n == base {
            Verdict::Undecided(Undecided::Inconclusive("the cofactor is a probable prime".into()))
        } else {
            Verdict::Composite(Witness::Fermat(base))
        })
    }
}
