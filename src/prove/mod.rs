//! One primality prover to a type.

mod bls;
mod chain;
mod ecpp;
mod euler;
mod landry;
mod lehmer;
mod lucas_1891;
mod lucas_lehmer;
mod neighbour;
mod pepin;
mod pocklington;
mod proth;
pub(crate) mod screen;
mod suyama;

pub use bls::*;
pub use ecpp::*;
pub use euler::*;
pub use landry::*;
pub use lehmer::*;
pub use lucas_1891::*;
pub use lucas_lehmer::*;
pub use pepin::*;
pub use pocklington::*;
pub use proth::*;
pub use suyama::*;
