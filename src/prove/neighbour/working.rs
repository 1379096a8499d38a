//! The provers' working, as data.

use crate::vocabulary::{FactorForm, Undecided, Verdict};
use num_bigint::BigUint;

/// A verdict on N from the factors of N - 1 or N + 1, with the figures that led to it.
///
/// It covers N itself. The proofs of large factors appear in the certificate only.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct NeighbourWorking {
    /// The answer.
    pub verdict: Verdict,
    /// The prime factors of N - 1, or of N + 1, that were used, in ascending order.
    pub primes: Vec<BigUint>,
    /// The powers that were computed, in order. The Lucas sequences for N + 1 are not listed.
    pub powers: Vec<PowerResidue>,
    /// What has been proven of the prime factors of N, whatever the verdict.
    pub form: FactorForm,
    /// How many proper divisors of N - 1 Lucas's theorem of 1891 tried as exponents of its last
    /// base.
    pub exponents_tried: u64,
    /// How many numbers of the form were tried as divisors of N.
    pub divisions: u64,
    /// The search for `N = a^2 - b^2`, if there was one.
    pub squares: Option<SquareSearch>,
}

impl NeighbourWorking {
    pub(super) fn blank() -> Self {
        Self {
            verdict: Verdict::Undecided(Undecided::Stopped),
            primes: Vec::new(),
            powers: Vec::new(),
            form: FactorForm::default(),
            exponents_tried: 0,
            divisions: 0,
            squares: None,
        }
    }

    /// `base^((N-1)/divisor) mod N`, if it was computed.
    #[must_use]
    pub fn residue(&self, base: u64, divisor: impl Into<BigUint>) -> Option<&BigUint> {
        let divisor = divisor.into();
        let power = self.powers.iter().find(|power| power.base == base && power.divisor == divisor)?;
        Some(&power.residue)
    }
}

/// The value of `base^((N-1)/divisor)` modulo N.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PowerResidue {
    /// The base.
    pub base: u64,
    /// A divisor of N - 1: 1 for Fermat's test, a prime, or a product of primes tested together.
    pub divisor: BigUint,
    /// The least non-negative residue.
    pub residue: BigUint,
}

/// Where a must lie if `N = a^2 - b^2` and every factor of N is 1 modulo an odd P.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SquareSearch {
    /// P, the odd part of the form's modulus.
    pub p: BigUint,
    /// The k below P with `N = 1 + kP` modulo `P^2`.
    pub k: BigUint,
    /// The class of a modulo `P^2`.
    pub residue: BigUint,
    /// The root of N, rounded down, which a cannot be below.
    pub lower: BigUint,
    /// The largest possible a: `(W + N/W) / 2`, where N has no factor below W.
    pub upper: BigUint,
    /// How many values of a were tried. The form's power of two narrows their class further.
    pub tried: u64,
}
