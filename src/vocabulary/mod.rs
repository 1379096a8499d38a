//! The types and traits through which methods meet.

mod binomial;
mod catalogue;
mod certifier;
mod complete;
mod context;
mod error;
mod factorer;
mod factorization;
mod fermat;
mod form;
mod proof;
mod target;

pub use binomial::Binomial;
pub use certifier::{PrimalityCertifier, Undecided, Verdict};
pub use context::{CancelToken, Context, Event};
pub use error::{Error, StateProblem};
pub use factorer::{Factorer, OrElse, Outcome, Searched};
pub use factorization::{Factor, Factorization, Status};
pub use fermat::FermatNumber;
pub use form::FactorForm;
pub use proof::{Certificate, FactorBase, OrderWitness, Step, Witness};
pub use target::{IntoTarget, Target};
