//! One factoring method to a type.

mod brent_pollard;
mod cfrac;
mod ecm;
mod interval;
mod landry;
mod p_minus_1;
mod relations;
pub(crate) mod screen;
mod sieve;
mod siqs;
mod squares;
mod trial;

pub use brent_pollard::*;
pub use cfrac::*;
pub use ecm::*;
pub use interval::*;
pub use landry::*;
pub use p_minus_1::*;
pub use sieve::*;
pub use siqs::*;
pub use squares::*;
pub use trial::*;
