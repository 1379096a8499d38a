//! Residues of thousands of bits and more, multiplied by a floating-point Fourier transform.
//!
//! | modulus | method | transforms' length, in residues |
//! |---|---|---|
//! | a divisor of `2^N ± 1`, or `k 2^N + 1` with small k | [`weighted`] | 1 |
//! | `k 2^N + 1` with k below `2^128` | [`padded`], reduced in linear time | 2 |
//! | any other odd number | [`padded`], reduced by two more products | 6 |
//!
//! Every product has its rounding watched, and is redone at a greater length if that looks unsafe.

mod cyclic;
mod digits;
mod fft;
mod length;
mod padded;
mod roots;
#[cfg(test)]
mod tests;
mod vector;
mod weighted;

use super::{Isa, Modulus, Plain, Ring, RingJob, Special};
use digits::Radix;
use length::Length;
use num_bigint::BigUint;
use padded::{Layout, Padded};
use std::cell::RefCell;
use vector::Buffer;
use weighted::{Factor, Weighted, least_residue};

/// The squarings that stay in weighted form. If one rounds badly, all are redone one at a time.
const RUN: usize = 32;

/// The bits from which a transform beats limbs: a weighted one, a padded one with a linear
/// reduction, and one for a general modulus.
fn crossovers(isa: Isa) -> [u64; 3] {
    match isa {
        Isa::Baseline => [3300, 2600, 6500],
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2(_) => [2200, 1800, 3000],
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512(_) => [3800, 4200, 8200],
    }
}

/// Whether this representation is the fastest for `modulus`, which is odd and above `2^64`.
pub(crate) fn suits(modulus: &Modulus) -> bool {
    let [weighted, proth, general] = crossovers(modulus.isa);
    let bits = modulus.n.bits();
    match modulus.special {
        Some(Special { k: 1, .. }) => bits >= weighted,
        Some(special) => bits >= proth || bits >= weighted && Length::weighted(special).is_some(),
        None => bits >= general,
    }
}

pub(crate) fn run<J: RingJob>(modulus: &Modulus, job: J) -> J::Output {
    match Transform::new(modulus) {
        Some(ring) => job.run(&ring),
        None => job.run(&Plain(modulus.n)),
    }
}

/// One ring for all moduli and instruction sets, so that a job is compiled only once for it.
struct Transform<'a> {
    n: &'a BigUint,
    method: Method,
}

enum Method {
    /// With room for a product, whose operands must survive until its rounding has been checked.
    Weighted(Box<Weighted>, RefCell<Buffer>),
    Padded(Box<Padded>),
}

impl<'a> Transform<'a> {
    /// `None` if no transform that long can be addressed.
    fn new(&Modulus { n, special, isa }: &Modulus<'a>) -> Option<Self> {
        let layout = Layout::new(n.bits())?;
        let method = match special.and_then(|special| Some((special, Length::weighted(special)?))) {
            Some((special, length)) if special.k == 1 || length.digits <= layout.length.digits => {
                Method::Weighted(
                    Weighted::new(special, length, isa).into(),
                    Buffer::zeros(length.digits).into(),
                )
            }
            _ => Method::Padded(Padded::new(n, special.filter(|special| special.k > 1), layout, isa).into()),
        };
        Some(Self { n, method })
    }

    fn radix(&self) -> &Radix {
        match &self.method {
            Method::Weighted(weighted, _) => &weighted.radix,
            Method::Padded(padded) => padded.radix(),
        }
    }

    fn add_multiple(&self, a: &mut Buffer, sign: f64, b: &Buffer) {
        self.radix().add_multiple(a, sign, b);
        if let Method::Padded(padded) = &self.method {
            padded.shrink(a);
        }
        self.radix().balance(a);
    }

    fn multiply(&self, a: &mut Buffer, b: Factor) {
        match &self.method {
            Method::Weighted(weighted, spare) => {
                let product = &mut *spare.borrow_mut();
                weighted.multiply(product, a, b);
                std::mem::swap(a, product);
            }
            Method::Padded(padded) => padded.multiply(a, b),
        }
    }
}

impl Ring for Transform<'_> {
    type Elem = Buffer;

    fn modulus(&self) -> &BigUint {
        self.n
    }

    fn encode(&self, value: &BigUint) -> Buffer {
        match &self.method {
            Method::Weighted(weighted, _) => weighted.encode(value.clone().into()),
            Method::Padded(padded) => padded.encode(value, self.n),
        }
    }

    fn decode(&self, a: &Buffer) -> BigUint {
        match &self.method {
            Method::Weighted(weighted, _) => least_residue(weighted.radix.join(a), self.n),
            Method::Padded(padded) => padded.decode(a, self.n),
        }
    }

    fn add(&self, a: &mut Buffer, b: &Buffer) {
        self.add_multiple(a, 1.0, b);
    }

    fn sub(&self, a: &mut Buffer, b: &Buffer) {
        self.add_multiple(a, -1.0, b);
    }

    fn mul(&self, a: &mut Buffer, b: &Buffer) {
        self.multiply(a, Factor::Digits(b));
    }

    fn square(&self, a: &mut Buffer) {
        self.multiply(a, Factor::Same);
    }

    fn square_times(&self, a: &mut Buffer, count: u64) {
        for done in (0..count).step_by(RUN) {
            let run = (count - done).min(RUN as u64);
            if let Method::Weighted(weighted, spare) = &self.method
                && let power = &mut *spare.borrow_mut()
                && weighted.attempt_squarings(power, a, run)
            {
                std::mem::swap(a, power);
            } else {
                (0..run).for_each(|_| self.square(a));
            }
        }
    }
}
