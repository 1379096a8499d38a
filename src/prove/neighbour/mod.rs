//! What the provers that work from the factors of N - 1 or N + 1 have in common.

mod bases;
mod cube_root;
mod export;
mod job;
mod parts;
mod working;

pub(super) use bases::Group;
pub(super) use cube_root::{bls5_step, has_cube_root, plus_one_step};
pub(crate) use export::{exhausted_verdict, exhaustion_is_checkable};
pub(super) use export::{export, order_witnesses};
pub(super) use job::{Attempt, Halt, Job, Tools, neighbour_prover};
pub(super) use parts::{Goal, Need, Neighbour, Side};
pub use working::{NeighbourWorking, PowerResidue, SquareSearch};
