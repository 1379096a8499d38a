//! Residues as num-bigint integers: the ring for the moduli that no kernel takes.

use super::Ring;
use num_bigint::BigUint;

pub(crate) struct Plain<'a>(pub(crate) &'a BigUint);

impl Ring for Plain<'_> {
    type Elem = BigUint;

    fn modulus(&self) -> &BigUint {
        self.0
    }

    fn encode(&self, value: &BigUint) -> BigUint {
        value % self.0
    }

    fn decode(&self, a: &BigUint) -> BigUint {
        a.clone()
    }

    fn add(&self, a: &mut BigUint, b: &BigUint) {
        *a += b;
        if &*a >= self.0 {
            *a -= self.0;
        }
    }

    fn sub(&self, a: &mut BigUint, b: &BigUint) {
        if &*a < b {
            *a += self.0;
        }
        *a -= b;
    }

    fn mul(&self, a: &mut BigUint, b: &BigUint) {
        *a = &*a * b % self.0;
    }

    fn square(&self, a: &mut BigUint) {
        *a = &*a * &*a % self.0;
    }
}
