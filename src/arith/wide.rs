//! Residues of many limbs.

use super::{Modulus, Plain, RingJob};

/// Whether this representation is the fastest for `modulus`, which is odd and above `2^64`.
pub(crate) fn suits(_modulus: &Modulus) -> bool {
    false
}

pub(crate) fn run<J: RingJob>(modulus: &Modulus, job: J) -> J::Output {
    job.run(&Plain(modulus.n))
}
