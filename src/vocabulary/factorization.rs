//! The result of factoring.

use super::Certificate;
use num_bigint::BigUint;
use num_traits::{One, Pow};
use std::fmt;

/// What is known of a [`Factor`]'s primality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Status {
    /// Certainly prime.
    Proven,
    /// It passed the Baillie-PSW test, which no known composite does, but has not been proven.
    Probable,
    /// Certainly composite, and not split.
    Composite,
    /// The work was stopped before its primality test ended.
    Untested,
}

impl Status {
    /// The status of a number that passed the primality test, which is exact below `2^64`.
    pub(crate) fn of_probable_prime(n: &BigUint) -> Self {
        if n.bits() <= 64 { Self::Proven } else { Self::Probable }
    }
}

/// One power in a [`Factorization`].
#[derive(Clone, PartialEq, Eq)]
pub struct Factor {
    value: BigUint,
    exponent: u64,
    pub(crate) status: Status,
    pub(crate) certificate: Option<Box<Certificate>>,
}

impl Factor {
    pub(crate) fn new(value: BigUint, exponent: u64, status: Status) -> Self {
        Self { value, exponent, status, certificate: None }
    }

    /// The base of the power.
    #[must_use]
    pub fn value(&self) -> &BigUint {
        &self.value
    }

    /// How often it divides the number.
    #[must_use]
    pub fn exponent(&self) -> u64 {
        self.exponent
    }

    /// What is known of its primality.
    #[must_use]
    pub fn status(&self) -> Status {
        self.status
    }

    /// Its proof, once [`Factorization::prove`] has made one.
    #[must_use]
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_deref()
    }

    fn is_split(&self) -> bool {
        matches!(self.status, Status::Proven | Status::Probable)
    }
}

/// `5`, `2^3`, or in parentheses if it is not known to be at least a probable prime.
impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_split() { write!(f, "{}", self.value) } else { write!(f, "({})", self.value) }?;
        if self.exponent > 1 { write!(f, "^{}", self.exponent) } else { Ok(()) }
    }
}

impl fmt::Debug for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} {:?}", self.status)
    }
}

/// A number as a product of powers of pairwise coprime factors, in ascending order.
///
/// The product is always the number that was given, even when the work was stopped: what could not
/// be split is there as [`unsplit`](Factorization::unsplit) factors.
///
/// ```
/// let factors = fermat_factor::factor(40)?;
/// assert_eq!(factors.to_string(), "2^3 * 5");
/// assert_eq!(factors.iter().map(|factor| factor.exponent()).collect::<Vec<_>>(), [3, 1]);
/// assert_eq!(factors.divisors().unwrap().count(), 8);
/// assert_eq!(factors.totient(), Some(16u8.into()));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Factorization {
    pub(crate) factors: Vec<Factor>,
}

impl Factorization {
    /// The product of pairwise coprime factors.
    pub(crate) fn new(mut factors: Vec<Factor>) -> Self {
        factors.sort_by(|a, b| a.value.cmp(&b.value));
        Self { factors }
    }

    /// All factors, in ascending order. The number 1 has none.
    pub fn iter(&self) -> std::slice::Iter<'_, Factor> {
        self.factors.iter()
    }

    /// The distinct primes, in ascending order. Those above `2^64` are only probable primes until
    /// they are [proven](Factorization::prove).
    pub fn primes(&self) -> impl DoubleEndedIterator<Item = &BigUint> + Clone {
        self.iter().filter(|factor| factor.is_split()).map(Factor::value)
    }

    /// The factors left over: composites, and numbers whose test was stopped.
    pub fn unsplit(&self) -> impl DoubleEndedIterator<Item = &BigUint> + Clone {
        self.iter().filter(|factor| !factor.is_split()).map(Factor::value)
    }

    /// Whether every factor is a proven or probable prime.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.iter().all(Factor::is_split)
    }

    /// Whether every factor is a proven prime.
    #[must_use]
    pub fn is_proven(&self) -> bool {
        self.iter().all(|factor| factor.status == Status::Proven)
    }

    /// The number that was factored.
    #[must_use]
    pub fn product(&self) -> BigUint {
        self.iter().map(|factor| Pow::pow(&factor.value, factor.exponent)).product()
    }

    /// Euler's totient, if the factorization is complete.
    #[must_use]
    pub fn totient(&self) -> Option<BigUint> {
        let of_power = |factor: &Factor| Pow::pow(&factor.value, factor.exponent - 1) * (&factor.value - 1u8);
        self.is_complete().then(|| self.iter().map(of_power).product())
    }

    /// All divisors in ascending order, if the factorization is complete. They are made as they
    /// are asked for, so taking the first few of very many is cheap.
    #[must_use]
    pub fn divisors(&self) -> Option<impl Iterator<Item = BigUint>> {
        use std::cmp::Reverse;
        // A divisor, the index of its largest prime, and that prime's exponent. Multiplying by that
        // prime or a later one reaches each divisor once.
        let mut frontier = std::collections::BinaryHeap::from([Reverse((BigUint::one(), 0, 0))]);
        let next = move || {
            let Reverse((divisor, last, used)) = frontier.pop()?;
            for (i, factor) in self.iter().enumerate().skip(last) {
                let used = if i == last { used + 1 } else { 1 };
                if used <= factor.exponent {
                    frontier.push(Reverse((&divisor * &factor.value, i, used)));
                }
            }
            Some(divisor)
        };
        self.is_complete().then(|| std::iter::from_fn(next))
    }
}

impl IntoIterator for Factorization {
    type Item = Factor;
    type IntoIter = std::vec::IntoIter<Factor>;

    fn into_iter(self) -> Self::IntoIter {
        self.factors.into_iter()
    }
}

impl<'a> IntoIterator for &'a Factorization {
    type Item = &'a Factor;
    type IntoIter = std::slice::Iter<'a, Factor>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// `2^3 * 5`, with unsplit factors in parentheses.
impl fmt::Display for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let powers: Vec<String> = self.iter().map(Factor::to_string).collect();
        f.pad(&if powers.is_empty() { "1".into() } else { powers.join(" * ") })
    }
}

impl fmt::Debug for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
