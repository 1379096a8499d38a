#![doc = include_str!("../README.md")]
#![allow(dead_code, unused_imports)]

mod arith;
pub mod certificate;
pub mod factor;
pub mod prove;
pub mod search;
mod strategy;
pub mod text;
mod vocabulary;

pub use num_bigint::{self, BigUint};

pub use arith::Backend;
#[cfg(fuzzing)]
pub use arith::fuzzing;
pub use certificate::*;
pub use factor::*;
pub use prove::*;
pub use search::*;
pub use strategy::*;
pub use vocabulary::*;
