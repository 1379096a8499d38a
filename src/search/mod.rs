//! Hallyburton and Brillhart's search for the prime divisors `k*2^n+1` of Fermat numbers.
//!
//! A [`SearchJob`] is a range of n and k, as plain data. It runs to a [`SearchReport`], which lists
//! each [`Divisor`] found and says exactly what was covered. Jobs split into shards, save their
//! state as they go, and their reports merge again.

mod coverage;
mod divisor;
mod job;
mod report;
mod run;
mod schedule;
pub(crate) mod sieve;
pub(crate) mod state_file;
mod stored;
mod work_line;

pub(crate) use coverage::{Conflict, Coverage, Piece, Shard};
pub use divisor::Divisor;
pub use job::SearchJob;
pub use report::{SearchRange, SearchReport};
