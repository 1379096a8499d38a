//! The search for divisors `k*2^n+1` of Fermat numbers, and the state files of long computations.

pub(crate) mod state_file;
mod coverage;

pub(crate) use coverage::{Conflict, Coverage, Piece, Shard};
