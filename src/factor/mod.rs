//! One factoring method to a file or folder.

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

pub use brent_pollard::{BrentPollard, BrentPollardWorking};
pub use cfrac::{Cfrac, CfracWorking};
pub use ecm::{Ecm, EcmEvent, EcmFind, EcmJob, EcmReport, EcmResidue};
pub use interval::{IntervalScan, IntervalWorking, Progression, ScannedInterval};
pub use landry::{Landry, LandryClass, LandryEquations, LandryExclusion, LandryTable, LandryWorking};
pub use p_minus_1::PMinus1;
pub use sieve::FormSieve;
pub use siqs::Siqs;
pub use squares::{DifferenceOfSquares, SquaresTable, SquaresWorking};
pub use trial::{TrialDivision, TrialWorking};
