//! Square roots modulo a probable prime, by Tonelli and Shanks.

use super::Failure;
use super::polynomial;
use crate::arith::integer::jacobi;
use crate::arith::wide::Wide;
use crate::arith::{Modulus, Random, Ring, Stop};
use num_bigint::BigUint;
use num_traits::{One, Zero};

/// What the roots modulo one `N = 2^twos odd + 1` share.
pub(super) struct SquareRoots {
    twos: u64,
    /// `(odd - 1) / 2`.
    exponent: BigUint,
    /// An element of order `2^twos`.
    generator: BigUint,
}

impl SquareRoots {
    pub(super) fn new(modulus: &Modulus, stop: Stop) -> Result<Self, Failure> {
        let n = modulus.n;
        let twos = (n - 1u8).trailing_zeros().unwrap_or(1);
        let generator = if twos == 1 {
            n - 1u8
        } else {
            // Bach's bound on the least non-residue.
            let non_residue = (2..(n.bits() * n.bits()) as i64).find(|&a| jacobi(a, n) != 1 || stop());
            let non_residue = non_residue.ok_or(Failure::Suspect)?.unsigned_abs();
            modulus.pow(&non_residue.into(), &(n >> twos), stop)?
        };
        Ok(Self { twos, exponent: n >> (twos + 1), generator })
    }

    /// A root of the least residue `square`.
    pub(super) fn of(&self, modulus: &Modulus, square: &BigUint, stop: Stop) -> Result<BigUint, Failure> {
        if square.is_zero() {
            return Ok(BigUint::ZERO);
        }
        let ring = &Wide::new(modulus);
        // The corrections take about twos^2 / 2 squarings; splitting x^2 - a takes a few powers.
        if self.twos * self.twos > 32 * modulus.n.bits() {
            let f = [modulus.n - square, BigUint::ZERO];
            return Ok(polynomial::split_to(1, ring, &f, &mut Random::new(0), stop)?.remove(0));
        }
        let mut error = ring.pow(&ring.encode(square), &self.exponent, stop)?;
        // Throughout, root^2 = square * error, and the order of the error is below 2^order.
        let mut root = ring.encode(square);
        ring.mul(&mut root, &error);
        ring.mul(&mut error, &root);
        let mut generator = ring.encode(&self.generator);
        for order in (1..self.twos).rev() {
            if stop() {
                return Err(Failure::Stopped);
            }
            let mut sign = error.clone();
            ring.square_times(&mut sign, order - 1);
            let corrects = !ring.decode(&sign).is_one();
            if corrects {
                ring.mul(&mut root, &generator);
            }
            ring.square(&mut generator);
            if corrects {
                ring.mul(&mut error, &generator);
            }
        }
        ring.decode(&error).is_one().then(|| ring.decode(&root)).ok_or(Failure::Suspect)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Isa, NEVER, bpsw};

    #[test]
    fn roots_are_found_whatever_the_power_of_two_in_n_minus_one() {
        let mut random = Random::new(9);
        for twos in [1, 2, 3, 13, 60, 150] {
            let mut candidates = std::iter::repeat_with(|| (random.odd(70) << twos) + 1u8);
            let n = candidates.find(bpsw::is_probable_prime).unwrap();
            let modulus = Modulus::new(&n, Isa::Baseline);
            let roots = SquareRoots::new(&modulus, NEVER).unwrap();
            for square in (0..9u8).map(|i| (random.below(&n) * i).pow(2) % &n) {
                assert_eq!(roots.of(&modulus, &square, NEVER).unwrap().pow(2) % &n, square);
            }
            assert_eq!(roots.of(&modulus, &roots.generator, NEVER), Err(Failure::Suspect));
        }
    }
}
