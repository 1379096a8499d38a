//! Proofs as plain data. The `certificate` layer checks, reads and writes them.

use num_bigint::{BigInt, BigUint};
use std::fmt;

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
    /// The most bits in any number of a certificate that is read or verified.
    pub const MAX_BITS: u64 = 1 << 20;

    /// The most trial divisions that the verifier repeats for all the [`Step::Exhaustion`] steps of
    /// one certificate: a few seconds' work. A division of a number of w > 2 words of 64 bits
    /// counts `w^2` times.
    pub const MAX_DIVISIONS: u64 = 1 << 28;

    /// What it counts towards [`Certificate::MAX_DIVISIONS`] to divide `n` by every number that is
    /// 1 modulo `p >= 1`, up to its root.
    pub(crate) fn divisions(n: &BigUint, p: &BigUint) -> u64 {
        if n.bits() > 2 * (p.bits() + 64) {
            return u64::MAX;
        }
        let words = n.bits().div_ceil(64);
        let count = u64::try_from((n / (p * p)).sqrt()).unwrap_or(u64::MAX);
        count.saturating_mul(if words <= 2 { 1 } else { words.saturating_mul(words) })
    }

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

/// A prime factor of N - 1 or N + 1, with the base that vouches for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FactorBase {
    /// The prime q.
    pub q: BigUint,
    /// The base. In [`Step::Bls5`] it has `a^(N-1) = 1`, and `a^((N-1)/q) - 1` is prime to N.
    pub a: BigUint,
}

/// Evidence that every prime factor of N is 1 modulo the highest power of `prime` in `exponent`:
/// `base^exponent = 1` modulo N, and `base^(exponent/prime) - 1` is prime to N.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OrderWitness {
    /// The base, such as b for a divisor of `b^n ± 1`.
    pub base: BigUint,
    /// A multiple of the order of the base, below N.
    pub exponent: BigUint,
    /// A prime that divides the exponent.
    pub prime: BigUint,
}

/// One theorem applied to one number: n is prime if the step's [premises](Step::premises) are.
///
/// "BLS" is the 1975 paper of Brillhart, Lehmer and Selfridge. Math::Prime::Util knows every kind
/// of step but [`Step::LucasLehmer`], [`Step::NPlusOne`] and [`Step::Exhaustion`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// n is below `2^64`, where the verifier tests it directly.
    Small {
        /// The prime.
        n: BigUint,
    },
    /// Theorem 5 of BLS, which needs N - 1 factored to about its cube root. The proofs of Pépin and
    /// Proth are the case of the single factor 2.
    Bls5 {
        /// The prime.
        n: BigUint,
        /// Prime factors of N - 1, each standing for its highest power. The first is 2.
        factors: Vec<FactorBase>,
    },
    /// The theorem of Goldwasser and Kilian: the point P = (x, y) on `y^2 = x^3 + a x + b` has
    /// `(m/q) P` finite and `m P` at infinity.
    Ecpp {
        /// The prime.
        n: BigUint,
        /// The curve's coefficient of x, taken modulo n.
        a: BigInt,
        /// The curve's constant term, taken modulo n.
        b: BigInt,
        /// The number of points on the curve, which lies in Hasse's interval.
        m: BigUint,
        /// A prime factor of m, above `(n^(1/4) + 1)^2` and below n.
        q: BigUint,
        /// The point's first coordinate.
        x: BigUint,
        /// The point's second coordinate.
        y: BigUint,
    },
    /// `2^p - 1` passes the Lucas-Lehmer test.
    LucasLehmer {
        /// The prime `2^p - 1`, with p from 3 up.
        n: BigUint,
    },
    /// Pocklington's theorem for one large prime factor of N - 1.
    Pocklington {
        /// The prime.
        n: BigUint,
        /// A prime with `n - 1 = m q` and `m < q`.
        q: BigUint,
        /// A base with `a^(n-1) = 1`, and `a^m - 1` prime to n.
        a: BigUint,
    },
    /// Theorem 3 of BLS, for one large prime factor of N - 1.
    Bls3 {
        /// The prime.
        n: BigUint,
        /// An odd prime with `n - 1 = m q` and `(2q + 1)^2 > n`.
        q: BigUint,
        /// A base with `a^((n-1)/2) = -1` and `a^(m/2) != -1`.
        a: BigUint,
    },
    /// Theorem 15 of BLS, for one large prime factor of N + 1: a Lucas sequence has
    /// `V((n+1)/2) = 0` and `V(m/2) != 0`.
    Bls15 {
        /// The prime.
        n: BigUint,
        /// An odd prime with `n + 1 = m q` and `(2q - 1)^2 > n`.
        q: BigUint,
        /// The sequence's parameter P.
        lp: BigInt,
        /// The sequence's parameter Q. The Jacobi symbol of `P^2 - 4Q` over n is -1.
        lq: BigInt,
    },
    /// Lucas's converse of Fermat's theorem, as Lehmer sharpened it: a base has order N - 1.
    Lucas {
        /// The prime.
        n: BigUint,
        /// All the prime factors of N - 1.
        factors: Vec<BigUint>,
        /// A base with `a^(n-1) = 1`, and `a^((n-1)/q) != 1` for each factor q.
        a: BigUint,
    },
    /// The N + 1 test of BLS with several factors, whose powers in N + 1 multiply to an even F
    /// with `F^3 > N + 1`.
    ///
    /// For each factor q with base a, let `V(k) = u^k + u^-k` with `u = (a + √d) / (a - √d)`. Then
    /// `V(N+1) = 2`, and `V((N+1)/q) - 2` is prime to N, so that every divisor of N is ±1 modulo F.
    /// With `(N+1)/F = 2Fs + r` and `|r| < F`, either s is 0 or `r^2 + 8s` is no square.
    NPlusOne {
        /// The prime.
        n: BigUint,
        /// A number whose Jacobi symbol over n is -1.
        d: BigInt,
        /// Prime factors of N + 1, each standing for its highest power. The first is 2.
        factors: Vec<FactorBase>,
    },
    /// A proof by exhaustive search. The verifier derives from the witnesses an even P such that
    /// every prime factor is 1 modulo P, and divides by all such numbers up to the root, within
    /// [`Certificate::MAX_DIVISIONS`].
    Exhaustion {
        /// The prime, which is odd.
        n: BigUint,
        /// The evidence for the form. With none, P is 2.
        witnesses: Vec<OrderWitness>,
    },
}

impl Step {
    /// The number that this step proves prime.
    #[must_use]
    pub fn number(&self) -> &BigUint {
        match self {
            Self::Small { n }
            | Self::Bls5 { n, .. }
            | Self::Ecpp { n, .. }
            | Self::LucasLehmer { n }
            | Self::Pocklington { n, .. }
            | Self::Bls3 { n, .. }
            | Self::Bls15 { n, .. }
            | Self::Lucas { n, .. }
            | Self::NPlusOne { n, .. }
            | Self::Exhaustion { n, .. } => n,
        }
    }

    /// The smaller numbers that this step takes to be prime.
    #[must_use]
    pub fn premises(&self) -> Vec<&BigUint> {
        match self {
            Self::Small { .. } | Self::LucasLehmer { .. } => Vec::new(),
            Self::Ecpp { q, .. }
            | Self::Pocklington { q, .. }
            | Self::Bls3 { q, .. }
            | Self::Bls15 { q, .. } => {
                vec![q]
            }
            Self::Bls5 { factors, .. } | Self::NPlusOne { factors, .. } => {
                factors.iter().map(|factor| &factor.q).collect()
            }
            Self::Lucas { factors, .. } => factors.iter().collect(),
            Self::Exhaustion { witnesses, .. } => witnesses.iter().map(|witness| &witness.prime).collect(),
        }
    }

    /// The kind of step, as it stands after `Type` in a certificate's text.
    #[must_use]
    pub fn name(&self) -> &'static str {
        match self {
            Self::Small { .. } => "Small",
            Self::Bls5 { .. } => "BLS5",
            Self::Ecpp { .. } => "ECPP",
            Self::LucasLehmer { .. } => "LucasLehmer",
            Self::Pocklington { .. } => "Pocklington",
            Self::Bls3 { .. } => "BLS3",
            Self::Bls15 { .. } => "BLS15",
            Self::Lucas { .. } => "Lucas",
            Self::NPlusOne { .. } => "NPlusOne",
            Self::Exhaustion { .. } => "Exhaustion",
        }
    }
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

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Divisor(divisor) => write!(f, "divisible by {divisor}"),
            Self::Fermat(base) => write!(f, "fails Fermat's test to base {base}"),
            Self::Euler(base) => write!(f, "fails Euler's criterion to base {base}"),
            Self::Strong(base) => write!(f, "fails the strong test to base {base}"),
            Self::LucasLehmer => f.write_str("fails the Lucas-Lehmer test"),
        }
    }
}
