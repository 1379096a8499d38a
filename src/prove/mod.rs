//! One primality prover to a file or folder.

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

pub use bls::Bls;
pub use ecpp::Ecpp;
pub use euler::{Euler, EulerWorking};
pub use landry::{LandryProof, LandryProofWorking};
pub use lehmer::Lehmer;
pub use lucas_1891::Lucas1891;
pub use lucas_lehmer::LucasLehmer;
pub use neighbour::{NeighbourWorking, PowerResidue, SquareSearch};
pub use pepin::{Pepin, PepinResidue};
pub use pocklington::{Finish, Pocklington};
pub use proth::Proth;
pub use suyama::Suyama;
