//! What Pépin's test computes, and the short forms in which people compare it.

use crate::arith::integer::{low_word, rem_word};
use crate::prove::chain::Link;
use crate::prove::proth::euler_verdict;
use crate::prove::screen::small_prime;
use crate::vocabulary::{FermatNumber, Undecided, Verdict};
use num_bigint::BigUint;
use std::fmt;

/// The residue `3^(2^i) mod F_m` after i iterations of [`Pepin`](crate::Pepin)'s test.
///
/// Two runs are compared by [Res64](PepinResidue::res64), or by the three remainders that Selfridge
/// and Hurwitz published in 1964.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PepinResidue {
    pub(super) number: FermatNumber,
    pub(super) link: Link,
}

/// The iterations of the whole test, `2^m - 1`.
pub(super) fn whole_test(number: FermatNumber) -> u64 {
    (1 << number.index().min(63)) - 1
}

impl PepinResidue {
    pub(super) fn start(number: FermatNumber) -> Self {
        let value = if number.index() == 0 { 0u8 } else { 3 };
        Self { number, link: Link { squarings: 0, value: value.into() } }
    }

    /// The number under test.
    #[must_use]
    pub fn number(&self) -> FermatNumber {
        self.number
    }

    /// How often 3 has been squared.
    #[must_use]
    pub fn iterations(&self) -> u64 {
        self.link.squarings
    }

    /// Whether this is the residue of the whole test, after `2^m - 1` iterations.
    #[must_use]
    pub fn is_final(&self) -> bool {
        self.iterations() == whole_test(self.number)
    }

    /// The least non-negative residue.
    #[must_use]
    pub fn value(&self) -> &BigUint {
        &self.link.value
    }

    /// The low 64 bits.
    #[must_use]
    pub fn res64(&self) -> u64 {
        low_word(self.value())
    }

    /// The residue modulo `2^36`.
    #[must_use]
    pub fn mod_2_36(&self) -> u64 {
        self.res64() % (1 << 36)
    }

    /// The residue modulo `2^36 - 1`.
    #[must_use]
    pub fn mod_2_36_minus_1(&self) -> u64 {
        rem_word(self.value(), (1 << 36) - 1)
    }

    /// The residue modulo `2^35 - 1`.
    #[must_use]
    pub fn mod_2_35_minus_1(&self) -> u64 {
        rem_word(self.value(), (1 << 35) - 1)
    }

    /// What the residue proves, which is nothing unless it is [final](PepinResidue::is_final).
    pub fn verdict(&self) -> Verdict {
        match self.number.value() {
            // The base 3 says nothing about 3 itself.
            Ok(n) if self.number.index() == 0 => small_prime(&n),
            Ok(n) if self.is_final() => euler_verdict(&n, 3, self.value()),
            _ => Verdict::Undecided(Undecided::Inconclusive(self.why_not_final())),
        }
    }

    pub(in crate::prove) fn why_not_final(&self) -> String {
        let (number, done) = (self.number, self.iterations());
        format!("Pépin's test of {number} takes {} iterations, not {done}", whole_test(number))
    }
}

impl fmt::Debug for PepinResidue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PepinResidue")
            .field("number", &self.number)
            .field("iterations", &self.iterations())
            .field("res64", &format_args!("{:016X}", self.res64()))
            .finish_non_exhaustive()
    }
}
