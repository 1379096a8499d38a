//! Checking, reading and writing proofs.
//!
//! A [`Certificate`](crate::Certificate) prints in the text format of Dana Jacobsen's
//! Math::Prime::Util, and an elliptic-curve proof also [as PARI/GP's](crate::Certificate::to_pari).
//! Reading tells the two apart, and checks nothing but the form: call
//! [`verify`](crate::Certificate::verify) next.
//!
//! ```
//! use fermat_factor::Certificate;
//!
//! let text = "[MPU - Primality Certificate]\nVersion 1.0\n\nProof for:\nN 65537\n\n\
//!             Type BLS5\nN 65537\nA[0] 3\n----\n";
//! let proof: Certificate = text.parse()?;
//! proof.verify()?;
//! assert_eq!(proof.to_string(), text);
//! # Ok::<(), fermat_factor::Error>(())
//! ```
//!
//! # Blocks
//!
//! Each block is a [`Step`], where its conditions are stated. A block with a list ends in `----`,
//! except that `Lucas` ends with its `A`.
//!
//! | `Type` | fields after `N` | Math::Prime::Util reads it |
//! |---|---|---|
//! | `Small` | | yes |
//! | `Pocklington`, `BLS3` | `Q`, `A` | yes |
//! | `BLS5` | `Q[1]`, ..., `A[0]`, ...; `Q[0]` and any missing `A` are 2 | yes |
//! | `BLS15` | `Q`, `LP`, `LQ` | yes |
//! | `Lucas` | `Q[1]`, ..., `A` | yes |
//! | `ECPP` | `A`, `B`, `M`, `Q`, `X`, `Y` | yes |
//! | `LucasLehmer` | | no, it is this library's own |
//! | `NPlusOne` | `D`, then as `BLS5` | no, it is this library's own |
//! | `Exhaustion` | base `A[1]`, exponent `E[1]`, prime `Q[1]`, ... | no, it is this library's own |
//!
//! Only version 1.0 is read. Text before the heading is skipped, and `Base 16` and `Base 62` are
//! understood.
//!
//! # Stored data
//!
//! With the `serde` feature a certificate is `{"version": 1, "number": "...", "steps": [...]}`. A
//! step is a map from `"type"` and the names above to strings, with numbers in decimal. A
//! [`Witness`](crate::Witness) is `{"version": 1, "type": "Strong", "value": "3"}`. Other versions
//! are refused.

mod fields;
mod mpu;
mod pari;
mod read;
#[cfg(feature = "serde")]
mod stored;
mod verify;

pub use verify::Verification;

use crate::vocabulary::{Error, Step};
use num_bigint::BigUint;

fn invalid(step: impl Into<String>, cause: impl Into<String>) -> Error {
    Error::InvalidProof { step: step.into(), cause: cause.into() }
}

/// A piece of a file, short and harmless enough for a message.
fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(30).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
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
