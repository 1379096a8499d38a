//! Checking, reading and writing proofs.

mod fields;
mod verify;

pub use verify::Verification;

use crate::vocabulary::{Error, Step};
use num_bigint::BigUint;

fn invalid(step: impl Into<String>, cause: impl Into<String>) -> Error {
    Error::InvalidProof { step: step.into(), cause: cause.into() }
}

/// How a message names the step at `index`, counted from 0.
fn step_name(index: usize, step: &Step) -> String {
    format!("step {} ({}, N = {})", index + 1, step.name(), brief(step.number()))
}

/// A number, short enough for a message.
fn brief(n: &BigUint) -> String {
    if n.bits() > 1 << 15 {
        return format!("a number of {} bits", n.bits());
    }
    match n.to_string() {
        long if long.len() > 50 => {
            format!("{}...{} of {} digits", &long[..12], &long[long.len() - 12..], long.len())
        }
        short => short,
    }
}
