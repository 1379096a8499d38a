//! The arithmetic that every method stands on.
//!
//! A method is written once against [`Ring`]; [`Modulus::run`] hands it the fastest representation
//! for the number at hand.

mod backend;
pub(crate) mod bpsw;
pub(crate) mod candidates;
mod fold;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gcd;
pub(crate) mod integer;
pub(crate) mod lanes;
mod limbs;
mod modulus;
mod montgomery;
mod plain;
pub(crate) mod primes;
mod random;
mod ring;
mod short;
pub(crate) mod sieve_kernels;
pub(crate) mod simd;
pub(crate) mod similar;
pub(crate) mod transform;
pub(crate) mod wide;
pub(crate) mod word;

pub use backend::Backend;
pub(crate) use backend::Isa;
#[cfg(target_arch = "x86_64")]
pub(crate) use backend::{Avx2, Avx512};
pub(crate) use gcd::{gcd, gcd_until, inverse, inverse_until};
pub(crate) use modulus::{Modulus, Special};
pub(crate) use plain::Plain;
pub(crate) use random::Random;
#[cfg(test)]
pub(crate) use ring::CheckRing;
pub(crate) use ring::{NEVER, Ring, RingJob, Stop, Stopped, poll_interval};
