//! The fuzzer's way in to the private kernels. It exists only under `cfg(fuzzing)`.

use super::candidates::{Candidates, check_residues};
use super::{Isa, Modulus, ring::CheckValues};
use num_bigint::BigUint;

/// Holds the ring for `n >= 2`, and the gcd and inverse, against num-bigint on these values.
pub fn check_rings(n: &BigUint, values: &[BigUint]) {
    for isa in Isa::all() {
        Modulus::new(n, isa).run(CheckValues(values));
    }
    for value in values.iter().filter(|_| n.bits() < 1000) {
        assert_eq!(super::inverse(value, n), value.modinv(n).ok_or_else(|| super::gcd(value, n)));
    }
}

/// Holds the search's kernels against num-bigint, for odd k and `n >= 1`.
pub fn check_candidates(k: u128, n: u32, squarings: u32) {
    let span = (k / 2).min(1000);
    check_residues(Candidates { k: k - 2 * span, n, squarings }, &[0, span as u64]);
}
