//! Elliptic-curve primality proving, by Atkin and Morain.
//!
//! If `4N = t^2 + |D| v^2`, a curve with complex multiplication by D has `m = N + 1 - t` points
//! modulo N. When m is a small number times a probable prime `q > (N^(1/4) + 1)^2`, a point of order
//! q shows that N is prime if q is (Goldwasser and Kilian). The `descent` finds such an m for N,
//! then for q, and so on below `2^64`. Only then does `curve` build the curves, each from a root of
//! a class polynomial.

mod class_polynomial;
mod cornacchia;
mod crew;
mod curve;
mod descent;
mod discriminant;
mod fixed;
mod jacobian;
mod level;
mod polynomial;
mod smooth;
mod square_root;
mod tuning;

use super::screen::{find_witness, or_stopped, screen_trivial, small_prime};
use crate::arith::Stopped;
use crate::vocabulary::{Context, Error, PrimalityCertifier, Target, Verdict};

/// The longest number that is taken on.
const MAX_BITS: u64 = 1 << 15;

/// Elliptic-curve primality proving: a proof for any prime, whatever its neighbours' factors.
///
/// The certificate is a chain of [`Step::Ecpp`](crate::Step::Ecpp) steps that ends below `2^64`.
/// It depends on the number and the seed alone. A composite gets a witness.
///
/// Goldwasser and Kilian showed in 1986 how a point on an elliptic curve passes primality from one
/// number to a larger one. Atkin made this practical by choosing curves with complex
/// multiplication, whose orders are known beforehand, and with it Morain proved the 564-digit
/// factor of F11 prime in 1988. Discriminants are built from shared primes, as Shallit proposed.
///
/// The time grows, heuristically, with the fourth to fifth power of the length: milliseconds for
/// 100 digits, and under a minute for 1000. Progress counts each bit of the number twice, once in the
/// descent and once for the curves. Class polynomials and tables of primes are computed on first
/// use and kept for the life of the process. A number of more than 32768 bits is refused with
/// [`Error::TooLarge`].
///
/// Pick it when neither N - 1 nor N + 1 can be factored far enough. Where one can, those proofs are
/// shorter and quicker.
///
/// ```
/// use fermat_factor::{Context, Ecpp, FermatNumber, PrimalityCertifier};
///
/// let small_factors = ["319489", "974849", "167988556341760475137", "3560841906445833920513"];
/// let mut p564 = FermatNumber::new(11).value()?;
/// for factor in small_factors {
///     p564 /= factor.parse::<fermat_factor::BigUint>()?;
/// }
/// let proof = Ecpp::new().certify(&p564, &Context::new())?.into_certificate().expect("a prime");
/// assert_eq!(proof.number().to_string().len(), 564);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ecpp {
    _private: (),
}

impl Ecpp {
    /// The method, which has no parameters.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

const NAME: &str = "ecpp";

impl PrimalityCertifier for Ecpp {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(verdict);
        }
        let n = target.value();
        if n.bits() > MAX_BITS {
            return Err(Error::too_large("a number for ecpp", format!("{MAX_BITS} bits")));
        }
        Ok(or_stopped(find_witness(target, context).and_then(|witness| match witness {
            Some(witness) => Ok(Verdict::Composite(witness)),
            None if n.bits() <= 64 => Ok(small_prime(n)),
            None => descent::prove(n, context),
        })))
    }

    fn name(&self) -> &str {
        NAME
    }
}

/// Why a computation that takes its modulus for a prime has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Failure {
    /// What happened is impossible, or all but impossible, modulo a prime.
    Suspect,
    Stopped,
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}
