//! The search for divisors `k*2^n+1` of Fermat numbers, and the state files of long computations.

mod coverage;
pub(crate) mod state_file;

pub(crate) use coverage::{Conflict, Coverage, Piece, Shard};
