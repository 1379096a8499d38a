//! The trait of all primality provers.

use super::{Certificate, Context, Error, IntoTarget, OrElse, Target, Witness};
use std::fmt;
use std::sync::Arc;

/// A method that proves numbers prime or composite.
///
/// [`PrimalityCertifier::decide`] is all that a method has to supply.
pub trait PrimalityCertifier: Send + Sync {
    /// Tries to prove `target` prime or composite. No proof may rest on a form that the caller
    /// stated.
    ///
    /// # Errors
    /// If the target is 0 or 1, or the method's parameters are unusable.
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error>;

    /// The name that messages use for this method.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// [`PrimalityCertifier::decide`] for anything that converts to a target.
    ///
    /// # Errors
    /// As `decide`, and if `n` does not convert.
    fn certify(&self, n: impl IntoTarget, context: &Context) -> Result<Verdict, Error>
    where
        Self: Sized,
    {
        self.decide(&n.into_target()?, context)
    }

    /// A method that tries this one, and `next` where this one stays undecided.
    fn or_else<C: PrimalityCertifier>(self, next: C) -> OrElse<Self, C>
    where
        Self: Sized,
    {
        OrElse(self, next)
    }
}

/// A [`PrimalityCertifier`]'s answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Verdict {
    /// The number is prime, by this proof.
    Prime(Certificate),
    /// The number is composite, by this witness.
    Composite(Witness),
    /// Nothing is claimed.
    Undecided(Undecided),
}

impl Verdict {
    /// Whether the number was proven prime.
    #[must_use]
    pub fn is_prime(&self) -> bool {
        matches!(self, Self::Prime(_))
    }

    /// Whether the number was proven composite.
    #[must_use]
    pub fn is_composite(&self) -> bool {
        matches!(self, Self::Composite(_))
    }

    /// The proof, if the number is prime.
    #[must_use]
    pub fn into_certificate(self) -> Option<Certificate> {
        match self {
            Self::Prime(certificate) => Some(certificate),
            _ => None,
        }
    }
}

/// Why a [`PrimalityCertifier`] has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undecided {
    /// The method does not suit the number, for this reason.
    NotApplicable(String),
    /// The method suits the number but could not finish, for this reason.
    Inconclusive(String),
    /// The [`Context`] ended the work.
    Stopped,
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotApplicable(why) | Self::Inconclusive(why) => f.write_str(why),
            Self::Stopped => f.write_str("stopped before an answer"),
        }
    }
}

impl<A: PrimalityCertifier, B: PrimalityCertifier> PrimalityCertifier for OrElse<A, B> {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        match self.0.decide(target, context)? {
            Verdict::Undecided(first) if first != Undecided::Stopped => {
                Ok(match self.1.decide(target, context)? {
                    Verdict::Undecided(Undecided::NotApplicable(_)) => Verdict::Undecided(first),
                    second => second,
                })
            }
            first => Ok(first),
        }
    }

    fn name(&self) -> &str {
        "chain"
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),*) => {$(
        impl<C: PrimalityCertifier + ?Sized> PrimalityCertifier for $pointer {
            fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
                (**self).decide(target, context)
            }

            fn name(&self) -> &str {
                (**self).name()
            }
        }
    )*};
}

through_pointers!(&C, Box<C>, Arc<C>);
