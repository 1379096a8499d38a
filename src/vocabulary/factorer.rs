//! The trait of all factoring methods.

use super::{Context, Error, Factorization, IntoTarget, Target, complete};
use num_bigint::BigUint;
use std::fmt;
use std::sync::Arc;

/// A method that splits numbers.
///
/// [`Factorer::split`] is all that a method has to supply. Complete factorization and chaining
/// come with the trait.
///
/// ```
/// use fermat_factor::{BigUint, Context, Error, Factorer, Outcome, Searched, Target};
///
/// /// Tries the divisors that some list suggests.
/// struct Guesses(Vec<u32>);
///
/// impl Factorer for Guesses {
///     fn split(&self, target: &Target, _: &Context) -> Result<Outcome, Error> {
///         let n = target.value();
///         let mut guesses = self.0.iter().map(|&guess| BigUint::from(guess));
///         Ok(match guesses.find(|guess| guess < n && n % guess == BigUint::ZERO) {
///             Some(divisor) => Outcome::Split(divisor),
///             None => Outcome::NotFound(Searched::new("the listed guesses")),
///         })
///     }
/// }
///
/// let factors = Guesses(vec![641]).factorize(4_294_967_297u64, &Context::new())?;
/// assert_eq!(factors.to_string(), "641 * 6700417");
/// # Ok::<(), Error>(())
/// ```
pub trait Factorer: Send + Sync {
    /// Looks for one proper divisor of `target`.
    ///
    /// A method that may run long polls [`Context::should_stop`].
    ///
    /// # Errors
    /// If the target is 0, or the method's parameters are unusable.
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error>;

    /// The name that messages use for this method.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// Splits `n` and its parts until each is prime or the method can do no more.
    ///
    /// Powers of two and perfect powers are taken out first, each divisor is checked, and equal
    /// factors are merged. When stopped, it returns what it has. On a `&dyn Factorer`, call it as
    /// `(&method).factorize(..)`; a `Box` or an `Arc` needs no such help.
    ///
    /// # Errors
    /// If `n` is 0 or does not convert, if the method fails, or if it reports a false divisor.
    fn factorize(&self, n: impl IntoTarget, context: &Context) -> Result<Factorization, Error>
    where
        Self: Sized,
    {
        complete::factorize(self, n.into_target()?, context)
    }

    /// A method that tries this one, and `next` where this one finds nothing or does not apply.
    fn or_else<F: Factorer>(self, next: F) -> OrElse<Self, F>
    where
        Self: Sized,
    {
        OrElse(self, next)
    }
}

/// A [`Factorer`]'s answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Outcome {
    /// A divisor strictly between 1 and the number. It need not be prime.
    Split(BigUint),
    /// The method searched this far in vain.
    NotFound(Searched),
    /// The method does not suit the number, for this reason.
    NotApplicable(String),
    /// The [`Context`] ended the search.
    Stopped,
}

impl Outcome {
    /// The divisor, if one was found.
    #[must_use]
    pub fn divisor(&self) -> Option<&BigUint> {
        match self {
            Self::Split(divisor) => Some(divisor),
            _ => None,
        }
    }
}

/// How far a fruitless search went.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Searched {
    description: String,
    bound: Option<BigUint>,
}

impl Searched {
    /// A search described in words, such as "30 curves with B1 = 2000".
    #[must_use]
    pub fn new(description: impl Into<String>) -> Self {
        Self { description: description.into(), bound: None }
    }

    /// Adds that the search ruled out every prime factor up to `bound`.
    #[must_use]
    pub fn exhaustive_up_to(mut self, bound: impl Into<BigUint>) -> Self {
        self.bound = Some(bound.into());
        self
    }

    /// The bound up to which no prime of the target's [form](Target::form) divides it, if the
    /// search shows that much.
    #[must_use]
    pub fn bound(&self) -> Option<&BigUint> {
        self.bound.as_ref()
    }
}

impl fmt::Display for Searched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

/// Two methods, of which the second takes over where the first has no answer.
///
/// Made by [`Factorer::or_else`] and
/// [`PrimalityCertifier::or_else`](crate::PrimalityCertifier::or_else).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct OrElse<A, B>(pub(super) A, pub(super) B);

impl<A: Factorer, B: Factorer> Factorer for OrElse<A, B> {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        let first = complete::checked_split(&self.0, target, context)?;
        if matches!(first, Outcome::Split(_) | Outcome::Stopped) {
            return Ok(first);
        }
        Ok(match (first, complete::checked_split(&self.1, target, context)?) {
            (Outcome::NotFound(a), Outcome::NotFound(b)) => {
                Outcome::NotFound(Searched { description: format!("{a}; {b}"), bound: a.bound.max(b.bound) })
            }
            (first @ Outcome::NotFound(_), Outcome::NotApplicable(_)) => first,
            (_, second) => second,
        })
    }

    fn name(&self) -> &str {
        "chain"
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),*) => {$(
        impl<F: Factorer + ?Sized> Factorer for $pointer {
            fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
                (**self).split(target, context)
            }

            fn name(&self) -> &str {
                (**self).name()
            }
        }
    )*};
}

through_pointers!(&F, Box<F>, Arc<F>);
