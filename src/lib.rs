#![doc = include_str!("front_page.md")]

mod arith;
pub mod certificate;
mod factor;
mod prove;
mod search;
mod strategy;
pub mod text;
mod vocabulary;

#[doc(no_inline)]
pub use num_bigint::{self, BigUint};

pub use arith::Backend;
#[cfg(fuzzing)]
pub use arith::fuzzing;
#[doc(inline)]
pub use certificate::Verification;
pub use factor::{
    BrentPollard, Cfrac, DifferenceOfSquares, Ecm, EcmEvent, EcmFind, EcmJob, EcmReport, EcmResidue,
    FormSieve, IntervalScan, Landry, PMinus1, Progression, Siqs, TrialDivision,
};
pub use prove::{
    Bls, Ecpp, Euler, Finish, LandryProof, Lehmer, Lucas1891, LucasLehmer, Pepin, PepinResidue, Pocklington,
    Proth, Suyama,
};
pub use search::{Divisor, SearchJob, SearchRange, SearchReport};
pub use strategy::{Ladder, ProofLadder, certify, certify_with, factor, factor_with, is_prime};
pub use vocabulary::*;

/// The tables, classes and counts that the methods' `working` calls return, as their papers print
/// them.
pub mod working {
    pub use crate::factor::{
        BrentPollardWorking, CfracWorking, IntervalWorking, LandryClass, LandryEquations, LandryExclusion,
        LandryTable, LandryWorking, ScannedInterval, SquaresTable, SquaresWorking, TrialWorking,
    };
    pub use crate::prove::{EulerWorking, LandryProofWorking, NeighbourWorking, PowerResidue, SquareSearch};
}

/// Runs the examples of the README and the manual as tests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/choosing.md"))]
struct Manual;
