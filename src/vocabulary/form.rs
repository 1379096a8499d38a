//! Residue classes that hold all prime factors of a number.

use super::Error;
use crate::arith::{gcd, inverse};
use num_bigint::BigUint;
use num_traits::One;
use std::fmt;

/// The most classes that a form may have.
const MAX_CLASSES: usize = 1 << 16;

/// The residue classes in which all prime factors of some number lie.
///
/// A form is only a statement. [`Target::proven_form`](crate::Target::proven_form) tells what the
/// library has itself established about a number.
///
/// ```
/// use fermat_factor::FactorForm;
///
/// // Euler's two observations on 2^31 - 1, joined by the Chinese remainder theorem.
/// let form = FactorForm::one_mod(31u32)?.combine(&FactorForm::new(8u32, [1u32, 7])?)?;
/// assert_eq!(form.to_string(), "1, 63 mod 248");
/// assert_eq!(form, FactorForm::mersenne(31)?);
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FactorForm {
    modulus: BigUint,
    /// Ascending, distinct, prime to the modulus, and at least one.
    residues: Vec<BigUint>,
}

impl FactorForm {
    /// Every prime factor is one of `residues` modulo `modulus`.
    ///
    /// # Errors
    /// If the modulus is 0, a residue shares a factor with it, or there are no residues or more
    /// than 65536.
    pub fn new<T: Into<BigUint>>(
        modulus: impl Into<BigUint>,
        residues: impl IntoIterator<Item = T>,
    ) -> Result<Self, Error> {
        let residues = residues.into_iter().take(MAX_CLASSES + 1).map(Into::into).collect();
        Self::checked(modulus.into(), residues)
    }

    fn checked(modulus: BigUint, mut residues: Vec<BigUint>) -> Result<Self, Error> {
        if modulus == BigUint::ZERO {
            return Err(Error::invalid("a form's modulus must not be 0"));
        }
        if residues.is_empty() {
            return Err(Error::invalid("the form leaves no class for any prime"));
        }
        if residues.len() > MAX_CLASSES {
            return Err(Error::too_large("the number of classes in a form", MAX_CLASSES));
        }
        if let Some(residue) = residues.iter().find(|residue| !gcd(residue, &modulus).is_one()) {
            return Err(Error::invalid(format!("the class {residue} is not prime to the modulus {modulus}")));
        }
        residues.iter_mut().for_each(|residue| *residue %= &modulus);
        residues.sort();
        residues.dedup();
        Ok(Self { modulus, residues })
    }

    /// Every prime factor is 1 modulo `modulus`.
    ///
    /// # Errors
    /// If the modulus is 0.
    pub fn one_mod(modulus: impl Into<BigUint>) -> Result<Self, Error> {
        Self::new(modulus, [1u8])
    }

    /// The form of the prime factors of `2^p - 1` for prime p: 1 modulo p (Fermat), and for odd p
    /// also ±1 modulo 8 (Euler).
    ///
    /// # Errors
    /// If p is not prime.
    pub fn mersenne(p: u64) -> Result<Self, Error> {
        if !crate::arith::word::is_prime(p) {
            return Err(Error::invalid(format!("the exponent {p} is not prime")));
        }
        Ok(Self::from_order(&2u8.into(), p.into(), p % 2 == 1))
    }

    /// The form of the odd primes modulo which the order of `base` is a multiple of `order`, and is
    /// known to be odd if `odd_order` is set.
    pub(crate) fn from_order(base: &BigUint, order: u128, odd_order: bool) -> Self {
        let is_two = *base == 2u8.into();
        // Modulo a prime 1 mod 8, the number 2 is a square: Lucas's extra factor of two.
        let doubled = order % 2 == 1 || (is_two && order.is_multiple_of(8));
        let form = Self::unit(BigUint::from(order) << u8::from(doubled));
        if !(is_two && odd_order) {
            return form;
        }
        // An element of odd order is a square.
        let square = Self { modulus: 8u8.into(), residues: vec![1u8.into(), 7u8.into()] };
        form.combine(&square).unwrap_or(form)
    }

    /// [`FactorForm::one_mod`] for a modulus known to be positive.
    pub(crate) fn unit(modulus: BigUint) -> Self {
        Self { residues: vec![u8::from(!modulus.is_one()).into()], modulus }
    }

    /// The modulus.
    #[must_use]
    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    /// The residues, in ascending order.
    #[must_use]
    pub fn residues(&self) -> &[BigUint] {
        &self.residues
    }

    /// Whether `n` lies in one of the classes.
    #[must_use]
    pub fn contains(&self, n: &BigUint) -> bool {
        self.residues.binary_search(&(n % &self.modulus)).is_ok()
    }

    /// The largest P for which the form says that every prime factor is 1 modulo P.
    #[must_use]
    pub fn modulus_of_one(&self) -> BigUint {
        self.modulus_of(&BigUint::one())
    }

    /// The largest divisor of the modulus modulo which every class equals `residue`.
    pub(crate) fn modulus_of(&self, residue: &BigUint) -> BigUint {
        let distance = |other: &BigUint| other.max(residue) - other.min(residue);
        self.residues.iter().fold(self.modulus.clone(), |common, other| gcd(&common, &distance(other)))
    }

    /// The form of the primes that have both forms.
    ///
    /// # Errors
    /// If the forms contradict each other, or there are more than 65536 pairs of classes.
    pub fn combine(&self, other: &Self) -> Result<Self, Error> {
        if self.residues.len().saturating_mul(other.residues.len()) > MAX_CLASSES {
            return Err(Error::too_large("the number of classes in a form", MAX_CLASSES));
        }
        let common = gcd(&self.modulus, &other.modulus);
        let extra = &other.modulus / &common;
        let scale = inverse(&(&self.modulus / &common), &extra).unwrap_or_default();
        let mut residues = Vec::new();
        for a in &self.residues {
            for b in other.residues.iter().filter(|&b| a % &common == b % &common) {
                let gap = (b + &other.modulus - a % &other.modulus) / &common;
                residues.push(a + gap * &scale % &extra * &self.modulus);
            }
        }
        if residues.is_empty() {
            return Err(Error::invalid(format!("no prime is both {self} and {other}")));
        }
        residues.sort();
        Ok(Self { modulus: &self.modulus * extra, residues })
    }
}

/// The form that says nothing: 0 modulo 1.
impl Default for FactorForm {
    fn default() -> Self {
        Self::unit(BigUint::one())
    }
}

impl fmt::Display for FactorForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let residues: Vec<String> = self.residues.iter().map(BigUint::to_string).collect();
        write!(f, "{} mod ", residues.join(", "))?;
        match self.modulus.bits() {
            bits @ 65.. if self.modulus.count_ones() == 1 => write!(f, "2^{}", bits - 1),
            _ => write!(f, "{}", self.modulus),
        }
    }
}

impl fmt::Debug for FactorForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FactorForm({self})")
    }
}
