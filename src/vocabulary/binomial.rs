//! The numbers `b^n ± 1`, and how to see that a number divides one.

use super::{Error, FactorForm, FermatNumber, Target};
use crate::arith::integer::{log2, perfect_power, remove_factor};
use crate::arith::word::prime_divisors;
use crate::arith::{NEVER, gcd};
use num_bigint::BigUint;
use num_traits::{One, Pow, Zero};
use std::fmt;

/// The bases whose binomials are recognised from a divisor alone: those of the Cunningham tables.
const BASES: [u8; 8] = [2, 3, 5, 6, 7, 10, 11, 12];
/// Such a binomial may be this many times as long as its divisor.
const MAX_LENGTH_RATIO: u64 = 6;
/// Above this size only base 2 is tried, with a binomial at most this many bits longer, because the
/// full search would take too long to stop.
const MAX_SEARCH_BITS: u64 = 1 << 14;

/// A number `b^n + 1` or `b^n - 1`.
///
/// [`Target::multiple`] recognises the divisors of these numbers.
///
/// ```
/// use fermat_factor::Binomial;
///
/// let binomial = Binomial::plus_one(10u32, 24)?;
/// assert_eq!(binomial.primitive_part().value().to_string(), "9999999900000001");
/// assert_eq!(binomial.primitive_form().to_string(), "1 mod 48");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binomial {
    base: BigUint,
    exponent: u64,
    plus: bool,
}

impl Binomial {
    /// `base^exponent + 1`.
    ///
    /// # Errors
    /// If the base is below 2, the exponent is 0, or the value would exceed `2^30` bits.
    pub fn plus_one(base: impl Into<BigUint>, exponent: u64) -> Result<Self, Error> {
        Self::checked(base.into(), exponent, true)
    }

    /// `base^exponent - 1`.
    ///
    /// # Errors
    /// If the base is below 2, the exponent is 0, or the value would exceed `2^30` bits.
    pub fn minus_one(base: impl Into<BigUint>, exponent: u64) -> Result<Self, Error> {
        Self::checked(base.into(), exponent, false)
    }

    fn checked(base: BigUint, exponent: u64, plus: bool) -> Result<Self, Error> {
        if base.bits() < 2 || exponent == 0 {
            return Err(Error::invalid("b^n ± 1 needs b >= 2 and n >= 1"));
        }
        if log2(&base) * exponent as f64 > f64::from(1 << 30) {
            return Err(Error::too_large("the size of b^n ± 1", "2^30 bits"));
        }
        Ok(Self { base, exponent, plus })
    }

    /// The base b.
    #[must_use]
    pub fn base(&self) -> &BigUint {
        &self.base
    }

    /// The exponent n.
    #[must_use]
    pub fn exponent(&self) -> u64 {
        self.exponent
    }

    /// Whether this is `b^n + 1` rather than `b^n - 1`.
    #[must_use]
    pub fn is_plus_one(&self) -> bool {
        self.plus
    }

    /// The value.
    #[must_use]
    pub fn value(&self) -> BigUint {
        let power = self.power(self.exponent);
        if self.plus { power + 1u8 } else { power - 1u8 }
    }

    /// The product of the prime powers that divide this number and no `b^j - 1` of a lower order.
    #[must_use]
    pub fn primitive_part(&self) -> Target {
        let mut part = self.cyclotomic(self.order());
        for q in prime_divisors(self.order()) {
            remove_factor(&mut part, &q.into());
        }
        Target::dividing(part, self.clone())
    }

    /// The form of the primes in the [primitive part](Binomial::primitive_part).
    #[must_use]
    pub fn primitive_form(&self) -> FactorForm {
        match self.order() {
            1 => FactorForm::default(),
            order => FactorForm::from_order(&self.base, order.into(), order % 2 == 1),
        }
    }

    /// The least d for which this number divides `b^d - 1`.
    pub(crate) fn order(&self) -> u64 {
        self.exponent << u8::from(self.plus)
    }

    /// This number as a Fermat number, if it is one with the base 2.
    pub(crate) fn fermat_number(&self) -> Option<FermatNumber> {
        let is_fermat = self.plus && self.base == 2u8.into() && self.exponent.is_power_of_two();
        is_fermat.then(|| FermatNumber::new(self.exponent.ilog2().into()))
    }

    /// `b^exponent`.
    pub(crate) fn power(&self, exponent: u64) -> BigUint {
        match self.base.trailing_zeros() {
            Some(twos) if self.base.count_ones() == 1 => BigUint::one() << (twos * exponent),
            _ => Pow::pow(&self.base, exponent),
        }
    }

    /// The value of the `index`-th cyclotomic polynomial at b.
    pub(crate) fn cyclotomic(&self, index: u64) -> BigUint {
        // Möbius's product over b^d - 1; for an even index, over b^d + 1 at half the length.
        let plus = index.is_multiple_of(2);
        let mut terms = vec![(if plus { index / 2 } else { index }, true)];
        for q in prime_divisors(index).into_iter().filter(|&q| q != 2) {
            terms.extend(terms.clone().into_iter().map(|(d, above)| (d / q, !above)));
        }
        let product = |side: bool| -> BigUint {
            let exponents = terms.iter().filter(|term| term.1 == side).map(|term| term.0);
            exponents.map(|exponent| Self { base: self.base.clone(), exponent, plus }.value()).product()
        };
        product(true) / product(false)
    }

    /// `b^exponent mod n`, for an exponent up to the order, where n divides this number.
    pub(crate) fn residue(&self, exponent: u64, n: &BigUint) -> BigUint {
        if self.plus && exponent >= self.exponent {
            return (n - self.power(exponent - self.exponent) % n) % n;
        }
        self.power(exponent) % n
    }

    /// A binomial that `n` divides, if one is in sight.
    pub(super) fn multiple_of(n: &BigUint) -> Option<Self> {
        if n.bits() < 2 {
            return None;
        }
        let in_base_two = Self::with_base(2, n);
        if in_base_two.as_ref().is_some_and(|found| found.exponent <= n.bits()) || n.bits() > MAX_SEARCH_BITS
        {
            return in_base_two;
        }
        let exact = [(n - 1u8, true), (n + 1u8, false)].into_iter().find_map(|(power, plus)| {
            let (base, exponent) = perfect_power(&power, NEVER).ok()??;
            Some(Self { base, exponent, plus })
        });
        let others = BASES[1..].iter().filter_map(|&base| Self::with_base(base, n));
        let length = |found: &Self| log2(&found.base) * found.exponent as f64;
        exact.or_else(|| in_base_two.into_iter().chain(others).min_by(|a, b| length(a).total_cmp(&length(b))))
    }

    /// If `b^e = ±1` modulo n, then for the next few exponents `±b^j` reduces to a plain power of b.
    /// So it is enough to look at exponents that lie as far apart as n is long.
    fn with_base(base: u8, n: &BigUint) -> Option<Self> {
        let mut found = Self { base: base.into(), exponent: 0, plus: false };
        let digit = f64::from(base).log2();
        let length = (((n.bits() - 1) as f64 / digit) as u64).max(1);
        let (stride, looks) =
            if n.bits() > MAX_SEARCH_BITS { (MAX_SEARCH_BITS, 1) } else { (length, MAX_LENGTH_RATIO - 1) };
        let (step, mut rest) = (found.power(stride), found.power(length));
        for look in 1..=looks {
            rest = rest * &step % n;
            for (power, plus) in [(n - &rest, true), (rest.clone(), false)] {
                if rest.is_zero() {
                    return None;
                }
                let (reached, over) = (length + look * stride, (log2(&power) / digit).round() as u64);
                if over < reached && found.power(over) == power && gcd(n, &found.base).is_one() {
                    (found.exponent, found.plus) = (reached - over, plus);
                    return Some(found.narrowed_to(n));
                }
            }
        }
        None
    }

    /// The least binomial of this base that `n` divides, given that it divides this one.
    pub(super) fn narrowed_to(&self, n: &BigUint) -> Self {
        let mut order = self.order();
        for q in prime_divisors(order) {
            while order.is_multiple_of(q) && self.residue(order / q, n).is_one() {
                order /= q;
            }
        }
        let plus = order.is_multiple_of(2) && self.residue(order / 2, n) + 1u8 == *n;
        Self { base: self.base.clone(), exponent: order >> u8::from(plus), plus }
    }

    /// What follows for the prime factors of `n`, which divides this number. For each prime q of the
    /// order d with `b^(d/q) - 1` prime to n, they are 1 modulo the whole power of q in d.
    pub(super) fn form_of(&self, n: &BigUint) -> FactorForm {
        let order = self.order();
        let mut certain = order;
        for q in prime_divisors(order) {
            if !gcd(&(self.residue(order / q, n) + n - 1u8), n).is_one() {
                while certain.is_multiple_of(q) {
                    certain /= q;
                }
            }
        }
        if !n.bit(0) {
            return FactorForm::default();
        }
        FactorForm::from_order(&self.base, certain.into(), order % 2 == 1)
    }
}

impl fmt::Display for Binomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}^{}{}1", self.base, self.exponent, if self.plus { '+' } else { '-' })
    }
}
