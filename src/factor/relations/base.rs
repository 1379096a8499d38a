//! The factor base: the primes that can divide `y^2 - kn`.

use super::poll;
use crate::arith::integer::rem_word;
use crate::arith::primes::{primes, small_primes};
use crate::arith::word::sqrt_mod;
use crate::vocabulary::{Context, Outcome};
use num_bigint::BigUint;

/// The column of the factor -1.
pub(crate) const SIGN: u32 = 0;
/// The column of the factor 2.
pub(crate) const TWO: u32 = 1;

/// The column of the odd prime with this index.
pub(crate) fn column(index: u32) -> u32 {
    index + 2
}

pub(crate) struct FactorBase {
    /// The odd primes modulo which the discriminant is a square or zero, ascending.
    pub(crate) primes: Vec<u32>,
    /// A square root of the discriminant modulo each.
    pub(crate) square_roots: Vec<u32>,
}

impl FactorBase {
    /// The first `len` such primes for the discriminant `multiplier n`, where n is odd and composite.
    /// A prime on the way that divides n ends the work, and so does a stop.
    pub(crate) fn new(n: &BigUint, multiplier: u64, len: usize, context: &Context) -> Result<Self, Outcome> {
        let mut base = Self { primes: Vec::with_capacity(len), square_roots: Vec::with_capacity(len) };
        let small = small_primes()[1..].iter().map(|&p| u64::from(p));
        for (i, p) in small.chain(primes(1 << 16, u32::MAX.into())).enumerate() {
            poll(i, &context.stop()).map_err(|_| Outcome::Stopped)?;
            let residue = rem_word(n, p);
            if residue == 0 {
                return Err(Outcome::Split(p.into()));
            }
            if let Some(root) = sqrt_mod(multiplier % p * residue % p, p) {
                base.primes.push(p as u32);
                base.square_roots.push(root as u32);
                if base.primes.len() == len {
                    break;
                }
            }
        }
        Ok(base)
    }

    pub(crate) fn columns(&self) -> usize {
        self.primes.len() + 2
    }

    pub(crate) fn largest(&self) -> u64 {
        self.primes.last().map_or(2, |&p| p.into())
    }

    /// The absolute value of a column's factor.
    pub(super) fn prime(&self, column: u32) -> u32 {
        match column {
            SIGN => 1,
            TWO => 2,
            _ => self.primes[column as usize - 2],
        }
    }
}
