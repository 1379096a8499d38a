//! The numbers `2^(2^m) + 1`.

use super::{Error, FactorForm, catalogue};
use crate::arith::{Backend, Isa, Modulus, Ring, RingJob};
use num_bigint::BigUint;
use num_traits::One;
use std::fmt;

/// The Fermat number `F_m = 2^(2^m) + 1`, held as its index m. Its value is built only on request.
///
/// ```
/// use fermat_factor::{BigUint, FermatNumber};
///
/// let f5 = FermatNumber::new(5);
/// assert_eq!(f5.value()?, BigUint::from(4_294_967_297u64));
/// assert_eq!(f5.factor_form().to_string(), "1 mod 128");
///
/// // No computer could hold this one, but its divisors can be checked.
/// assert!(FermatNumber::new(1945).is_divisible_by(&((BigUint::from(5u8) << 1947) + 1u8)));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FermatNumber(u64);

/// The largest power of two that [`FermatNumber::factor_form`] writes out: 32 MiB.
const MAX_FORM_BITS: u64 = 1 << 28;

impl FermatNumber {
    /// The largest index whose value can be built. `F_30` takes 128 MiB.
    pub const MAX_VALUE_INDEX: u64 = 30;

    /// `F_index`.
    #[must_use]
    pub const fn new(index: u64) -> Self {
        Self(index)
    }

    /// The Fermat number that equals `value`, if there is one.
    #[must_use]
    pub fn from_value(value: &BigUint) -> Option<Self> {
        let exponent = value.bits().checked_sub(1)?;
        let is_fermat = exponent.is_power_of_two() && value.bit(0) && value.count_ones() == 2;
        is_fermat.then(|| Self(exponent.ilog2().into()))
    }

    /// The index m.
    #[must_use]
    pub const fn index(self) -> u64 {
        self.0
    }

    /// The value `2^(2^m) + 1`.
    ///
    /// # Errors
    /// If the index is above [`FermatNumber::MAX_VALUE_INDEX`].
    pub fn value(self) -> Result<BigUint, Error> {
        if self.0 > Self::MAX_VALUE_INDEX {
            let what = "the index of a Fermat number whose value is needed";
            return Err(Error::too_large(what, Self::MAX_VALUE_INDEX));
        }
        Ok((BigUint::one() << (1u64 << self.0)) + 1u8)
    }

    /// The form of every prime factor: 1 modulo `2^(m+1)` (Euler, 1747), and for `m >= 2` modulo
    /// `2^(m+2)` (Lucas, 1878). The exponent is capped at `2^28`, which weakens the form of larger
    /// numbers but keeps it true.
    #[must_use]
    pub fn factor_form(self) -> FactorForm {
        FactorForm::unit(BigUint::one() << self.form_exponent().min(MAX_FORM_BITS))
    }

    pub(crate) fn form_exponent(self) -> u64 {
        self.0.saturating_add(if self.0 < 2 { 1 } else { 2 })
    }

    /// Whether `divisor` divides this number, by m squarings modulo `divisor`.
    #[must_use]
    pub fn is_divisible_by(self, divisor: &BigUint) -> bool {
        struct Squarings(u64);
        impl RingJob for Squarings {
            type Output = bool;
            fn run<R: Ring>(self, ring: &R) -> bool {
                let mut x = ring.small(2);
                ring.square_times(&mut x, self.0);
                ring.decode(&x) + 1u8 == *ring.modulus()
            }
        }
        if !divisor.bit(0) {
            return false;
        }
        // Only a number of the right form can divide, which also bounds the number of squarings.
        (divisor - 1u8).trailing_zeros().is_none_or(|twos| {
            twos >= self.form_exponent()
                && Modulus::new(divisor, Isa::select(Backend::Auto)).run(Squarings(self.0))
        })
    }

    /// The published prime factors that this crate lists, in ascending order.
    ///
    /// The list is incomplete: it has 295 of the roughly 375 factors in the record that Wilfrid
    /// Keller and FermatSearch keep, so a factor missing from it need not be new. No method of this
    /// crate reads it.
    ///
    /// ```
    /// # use fermat_factor::{BigUint, FermatNumber};
    /// assert_eq!(FermatNumber::new(5).known_factors(), [641u32, 6_700_417].map(BigUint::from));
    /// ```
    #[must_use]
    pub fn known_factors(self) -> Vec<BigUint> {
        catalogue::factors_of(self.0)
    }
}

impl fmt::Display for FermatNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("F{}", self.0))
    }
}

impl fmt::Debug for FermatNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
