//! A number together with what is known of it.

use super::{Binomial, Context, Error, FactorForm, FermatNumber};
use crate::arith::{Modulus, Stopped, bpsw};
use num_bigint::{BigInt, BigUint};
use num_traits::One;
use std::fmt;
use std::sync::OnceLock;

/// A number to factor or to prove prime, with what is known of it.
///
/// A target works out by itself whether it divides some `b^n ± 1`, and which form its prime factors
/// then have. The caller may state a further form.
///
/// ```
/// use fermat_factor::Target;
///
/// let target = Target::from(11_111_111_111_111_111_111_111u128);
/// assert_eq!(target.multiple().unwrap().to_string(), "10^23-1");
/// assert_eq!(target.form().to_string(), "1 mod 46");
/// ```
#[derive(Clone)]
pub struct Target {
    value: BigUint,
    stated_form: Option<FactorForm>,
    /// A multiple handed down from the number of which this one is a part.
    inherited: Option<Binomial>,
    multiple: OnceLock<Option<Binomial>>,
    proven_form: OnceLock<FactorForm>,
    probable_prime: OnceLock<bool>,
}

impl Target {
    /// `value`, which divides `multiple`.
    pub(crate) fn dividing(value: BigUint, multiple: Binomial) -> Self {
        Self { inherited: Some(multiple), ..value.into() }
    }

    /// States that every prime factor has this form, besides any form stated before.
    ///
    /// Searches rely on it, so a wrong form can make them miss a factor. No proof rests on it.
    ///
    /// # Errors
    /// If the number itself shows that the form is wrong, or it contradicts an earlier one.
    pub fn with_form(mut self, form: FactorForm) -> Result<Self, Error> {
        if !could_have(&self.value, &form) {
            return Err(Error::invalid(format!("the number cannot have only prime factors {form}")));
        }
        self.stated_form = Some(match &self.stated_form {
            Some(earlier) => earlier.combine(&form)?,
            None => form,
        });
        Ok(self)
    }

    /// The number.
    #[must_use]
    pub fn value(&self) -> &BigUint {
        &self.value
    }

    /// The best form known for the prime factors: the proven form joined with the stated one.
    #[must_use]
    pub fn form(&self) -> FactorForm {
        let proven = self.proven_form();
        self.stated_form
            .as_ref()
            .and_then(|stated| proven.combine(stated).ok())
            .unwrap_or_else(|| proven.clone())
    }

    /// The form that follows from the number's parity and its [multiple](Target::multiple),
    /// whatever the caller has stated.
    #[must_use]
    pub fn proven_form(&self) -> &FactorForm {
        self.proven_form.get_or_init(|| match self.multiple() {
            Some(multiple) => multiple.form_of(&self.value),
            None => FactorForm::unit((1 + u8::from(self.value.bit(0))).into()),
        })
    }

    /// A number `b^n ± 1` that this one divides.
    ///
    /// Up to 16384 bits, it is found for any base if the two are equal, and for bases up to 12 if
    /// it is at most six times as long. Beyond that size it is found for base 2, if it is at most
    /// 16384 bits longer. The parts of a factorization inherit it.
    #[must_use]
    pub fn multiple(&self) -> Option<&Binomial> {
        let find = || match &self.inherited {
            Some(multiple) if self.value.bits() > 1 => Some(multiple.narrowed_to(&self.value)),
            _ => Binomial::multiple_of(&self.value),
        };
        self.multiple.get_or_init(find).as_ref()
    }

    /// The target for a divisor of this number, which inherits what is known.
    pub(crate) fn part(&self, divisor: BigUint) -> Self {
        Self {
            stated_form: self.stated_form.clone().filter(|form| could_have(&divisor, form)),
            inherited: self.multiple.get().cloned().flatten().or_else(|| self.inherited.clone()),
            ..divisor.into()
        }
    }

    /// The same number without a multiple, for work that would take less time than finding one.
    pub(crate) fn without_multiple(&self) -> Self {
        Self { multiple: OnceLock::from(None), ..self.clone() }
    }

    /// The Baillie-PSW test, run at most once. It is exact below `2^64`.
    pub(crate) fn is_probable_prime(&self, context: &Context) -> Result<bool, Stopped> {
        if let Some(&known) = self.probable_prime.get() {
            return Ok(known);
        }
        let result = bpsw::test(&self.value, context.isa(), &context.stop())?;
        Ok(*self.probable_prime.get_or_init(|| result))
    }

    /// The number, which must not be 0, as a modulus.
    pub(crate) fn modulus(&self, context: &Context) -> Modulus<'_> {
        Modulus::new(&self.value, context.isa())
    }
}

/// A quick necessary condition for all prime factors of `n` to have the form.
fn could_have(n: &BigUint, form: &FactorForm) -> bool {
    let p = form.modulus_of_one();
    crate::arith::gcd(n, form.modulus()).is_one() && (p.is_one() || (n % p).is_one())
}

impl From<BigUint> for Target {
    fn from(value: BigUint) -> Self {
        Self {
            value,
            stated_form: None,
            inherited: None,
            multiple: OnceLock::new(),
            proven_form: OnceLock::new(),
            probable_prime: OnceLock::new(),
        }
    }
}

impl From<&BigUint> for Target {
    fn from(value: &BigUint) -> Self {
        value.clone().into()
    }
}

impl From<&Target> for Target {
    fn from(target: &Target) -> Self {
        target.clone()
    }
}

impl From<Binomial> for Target {
    fn from(binomial: Binomial) -> Self {
        Self::dividing(binomial.value(), binomial)
    }
}

impl From<Target> for BigUint {
    fn from(target: Target) -> Self {
        target.value
    }
}

impl TryFrom<FermatNumber> for Target {
    type Error = Error;

    fn try_from(number: FermatNumber) -> Result<Self, Error> {
        let target = Self::from(number.value()?);
        let _ = target.multiple.set(Some(Binomial::plus_one(2u8, 1 << number.index())?));
        let _ = target.proven_form.set(number.factor_form());
        Ok(target)
    }
}

macro_rules! from_integers {
    ($($unsigned:ty),*; $($signed:ty),*) => {
        $(impl From<$unsigned> for Target {
            fn from(value: $unsigned) -> Self {
                BigUint::from(value).into()
            }
        })*
        $(impl TryFrom<$signed> for Target {
            type Error = Error;

            fn try_from(value: $signed) -> Result<Self, Error> {
                BigUint::try_from(value).map(Self::from).map_err(|_| Error::Negative)
            }
        })*
    };
}

from_integers!(u8, u16, u32, u64, u128, usize; i8, i16, i32, i64, i128, isize, BigInt, &BigInt);

/// Targets are equal when their numbers and stated forms are.
impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value && self.stated_form == other.stated_form
    }
}

impl Eq for Target {}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.value, f)
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Target");
        fields.field("value", &self.value).field("stated_form", &self.stated_form).finish_non_exhaustive()
    }
}

/// Whatever converts to a [`Target`]: the primitive integers, num-bigint's integers,
/// [`FermatNumber`], [`Binomial`], and text such as `"2^64+1"`.
///
/// To make your own type one, implement `From` or `TryFrom` for `Target`.
pub trait IntoTarget {
    /// Converts the value.
    ///
    /// # Errors
    /// If it is negative, too large to build, or text that is not a number.
    fn into_target(self) -> Result<Target, Error>;
}

impl<T: TryInto<Target, Error: Into<Error>>> IntoTarget for T {
    fn into_target(self) -> Result<Target, Error> {
        self.try_into().map_err(Into::into)
    }
}
