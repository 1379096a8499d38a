//! Checking the evidence that a number is composite.

use super::residues::Residues;
use super::{Check, Halt, Verification, invalid, plus_one, require};
use crate::vocabulary::{Context, Error, Witness};
use num_bigint::BigUint;
use num_traits::{One, Zero};

impl Witness {
    /// Checks that this proves `n` composite. All but a divisor cost one modular power.
    ///
    /// ```
    /// use fermat_factor::{BigUint, Witness};
    ///
    /// let f5 = BigUint::from(4_294_967_297u64);
    /// assert!(Witness::Euler(3u8.into()).verify(&f5).is_ok());
    /// assert!(Witness::Strong(2u8.into()).verify(&f5).is_err());
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidProof`], with the condition that is violated.
    pub fn verify(&self, n: &BigUint) -> Result<(), Error> {
        self.verify_with(n, &Context::new()).map(|_| ())
    }

    /// [`Witness::verify`] with a deadline or cancellation.
    ///
    /// # Errors
    /// As [`Witness::verify`].
    pub fn verify_with(&self, n: &BigUint, context: &Context) -> Result<Verification, Error> {
        match check(self, n, context) {
            Ok(()) => Ok(Verification::Valid),
            Err(Halt::Fails(cause)) => Err(invalid("the witness", cause)),
            Err(Halt::Stopped | Halt::Deferred) => Ok(Verification::Stopped),
        }
    }
}

fn check(witness: &Witness, n: &BigUint, context: &Context) -> Check {
    require(n.bits() > 2, "N is below 4")?;
    let (ring, minus_one) = (Residues::new(n, context), n - 1u8);
    if let Witness::Fermat(a) | Witness::Strong(a) = witness {
        require(!(a % n).is_zero(), "the base is a multiple of N")?;
    }
    match witness {
        Witness::Divisor(d) => require(d.bits() > 1 && d < n && (n % d).is_zero(), "it is no proper divisor"),
        Witness::Fermat(a) => require(!ring.pow(a, &minus_one)?.is_one(), "N passes Fermat's test"),
        Witness::Euler(a) => {
            require(n.bit(0) && ring.jacobi(a)? == -1, "the Jacobi symbol of the base is not -1")?;
            require(ring.pow(a, &(n >> 1))? != minus_one, "N meets Euler's criterion")
        }
        Witness::Strong(a) => {
            let twos = minus_one.trailing_zeros().unwrap_or(0);
            let mut x = ring.pow(a, &(&minus_one >> twos))?;
            require(!x.is_one(), "N passes the strong test")?;
            for _ in 0..twos {
                ring.toil()?;
                require(x != minus_one, "N passes the strong test")?;
                x = ring.mul(&x, &x);
            }
            Ok(())
        }
        Witness::LucasLehmer => require(!plus_one::lucas_lehmer(&ring)?, "N passes the Lucas-Lehmer test"),
    }
}
