//! Proofs as plain data. The `certificate` layer checks, reads and writes them.

use num_bigint::{BigInt, BigUint};

/// A proof that a number is prime.
///
/// It is a tree, stored flat: each [`Step`] proves one number prime provided that some smaller
/// numbers are, and each of those is below `2^64` or has a step of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Certificate {
    number: BigUint,
    steps: Vec<Step>,
}

impl Certificate {
    /// The claim that `steps` prove `number` prime. Nothing is checked until it is verified.
    #[must_use]
    pub fn new(number: BigUint, steps: Vec<Step>) -> Self {
        Self { number, steps }
    }

    /// The number that is claimed to be prime.
    #[must_use]
    pub fn number(&self) -> &BigUint {
        &self.number
    }

    /// The steps.
    #[must_use]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The steps, for use in a larger proof.
    #[must_use]
    pub fn into_steps(self) -> Vec<Step> {
        self.steps
    }
}

/// A prime factor of N - 1 with the base that vouches for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FactorBase {
    /// The prime q.
    pub q: BigUint,
    /// A base with `a^(N-1) = 1` and `a^((N-1)/q) - 1` prime to N.
    pub a: BigUint,
}

/// One theorem applied to one number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Step {
    /// n is below `2^64`, where the verifier tests it directly.
    Small { n: BigUint },
    /// Theorem 5 of Brillhart, Lehmer and Selfridge. The first factor is 2.
    Bls5 { n: BigUint, factors: Vec<FactorBase> },
    /// The point (x, y) on `y^2 = x^3 + a x + b` has `(m/q) P` finite and `m P` at infinity.
    Ecpp { n: BigUint, a: BigInt, b: BigInt, m: BigUint, q: BigUint, x: BigUint, y: BigUint },
    /// `2^p - 1` passes the Lucas-Lehmer test.
    LucasLehmer { n: BigUint },
}

/// Evidence that a number is composite.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Witness {
    /// A proper divisor.
    Divisor(BigUint),
    /// A base a, not a multiple of N, with `a^(N-1) != 1`.
    Fermat(BigUint),
    /// A base a with Jacobi symbol -1 and `a^((N-1)/2) != -1`, as in Pépin's and Proth's tests.
    Euler(BigUint),
    /// A base to which N fails the strong test.
    Strong(BigUint),
    /// N is `2^p - 1` and fails the Lucas-Lehmer test.
    LucasLehmer,
}
