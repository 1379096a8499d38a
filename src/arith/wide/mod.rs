//! Residues of many limbs, in Montgomery's form (1985).
//!
//! A residue is cut into digits that leave some bits of each word free, so that a whole column of
//! products is summed before anything is carried. R exceeds 4n, which keeps a product of residues
//! below 2n below 2n without a final subtraction (Walter, 1999). A divisor of `2^N ± 1` is
//! served by folding modulo that multiple instead, which halves the work.

#[cfg(target_arch = "x86_64")]
mod blocks;
mod columns;
mod digits;
mod fold;
#[cfg(target_arch = "x86_64")]
mod ifma;

use super::{Isa, Modulus, Ring, RingJob, Special};
use columns::Columns;
use digits::Layout;
use fold::Fold;
use num_bigint::BigUint;
use num_traits::One;

/// Up to here the kernels on a fixed number of limbs are faster.
const LEAST_BITS: u64 = 512;
/// The same with IFMA, for a modulus that does not fold.
const LEAST_BITS_IFMA: u64 = 384;
/// Beyond this a column of the IFMA kernel's whole product could overflow.
const MOST_FOLDED_BITS: u64 = 100_000;

/// Whether this representation is the fastest for `modulus`, which is odd and above `2^64`.
pub(crate) fn suits(modulus: &Modulus) -> bool {
    // Above these sizes, num-bigint's subquadratic products and quotients win.
    let most = match modulus.isa {
        Isa::Baseline => 1 << 14,
        #[cfg(target_arch = "x86_64")]
        _ if modulus.isa.has_ifma() => 1 << 17,
        #[cfg(target_arch = "x86_64")]
        _ => 1 << 16,
    };
    let least =
        if modulus.isa.has_ifma() && folding(modulus).is_none() { LEAST_BITS_IFMA } else { LEAST_BITS };
    (least + 1..=most).contains(&modulus.n.bits())
}

pub(crate) fn run<J: RingJob>(modulus: &Modulus, job: J) -> J::Output {
    job.run(&Wide::new(modulus))
}

/// The multiple `2^N ± 1` to fold by.
fn folding(modulus: &Modulus) -> Option<Special> {
    modulus.special.filter(|special| special.k == 1 && special.exponent <= MOST_FOLDED_BITS)
}

/// Arithmetic on digits, for one instruction set and one modulus.
trait Kernel {
    /// Multiplies a by b, or without b squares it. The product is folded, or else divided by R.
    fn mul(&self, a: &mut [u64], b: Option<&[u64]>, fold: Option<&Fold>);
    /// Adds b, or with `negate` subtracts it. The result must fit and not be negative.
    fn add(&self, a: &mut [u64], b: &[u64], negate: bool);
}

/// Residues modulo an odd n of any size. Each is stored as some `x R` below 2M, where M is n, or
/// else M is the multiple to fold by and R is 1.
pub(crate) struct Wide<'a> {
    modulus: &'a BigUint,
    layout: Layout,
    kernel: Box<dyn Kernel>,
    fold: Option<Fold>,
    twice_m: Vec<u64>,
    r_squared: Vec<u64>,
}

impl<'a> Wide<'a> {
    pub(crate) fn new(modulus: &Modulus<'a>) -> Self {
        Self::with_room(modulus, 0)
    }

    /// A ring whose [`Wide::mul_up_to_twos`] takes factors of `bits` bits.
    pub(crate) fn with_room(modulus: &Modulus<'a>, bits: u64) -> Self {
        let special = folding(modulus);
        let m = special.map_or_else(|| modulus.n.clone(), Special::value);
        let length = m.bits().max(bits) + 2;
        let (layout, kernel): (_, Box<dyn Kernel>) = match modulus.isa {
            Isa::Baseline => {
                let layout = columns::layout(length);
                (layout, Box::new(Columns::new(layout, &m)))
            }
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(simd) => {
                let layout = blocks::layout(length);
                (layout, Box::new(blocks::Blocks::new(simd, layout, &m)))
            }
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(simd) => {
                let layout = ifma::layout(length);
                (layout, Box::new(ifma::Rows::new(simd, layout, &m)))
            }
        };
        let fold = special.map(|special| Fold::new(layout, special.exponent, special.plus));
        let r_bits = if fold.is_some() { 0 } else { layout.capacity() };
        let r_squared = layout.split(&((BigUint::one() << (2 * r_bits)) % &m));
        Self { modulus: modulus.n, layout, kernel, fold, twice_m: layout.split(&(m << 1u8)), r_squared }
    }

    /// Multiplies `a` by `factor` and by some power of two, which spares the encoding. The ring
    /// must have room for the factor, and must not fold.
    pub(crate) fn mul_up_to_twos(&self, a: &mut [u64], factor: &BigUint) {
        debug_assert!(self.fold.is_none() && factor.bits() < self.layout.capacity());
        self.product(a, Some(&self.layout.split(factor)));
    }

    fn product(&self, a: &mut [u64], b: Option<&[u64]>) {
        self.kernel.mul(a, b, self.fold.as_ref());
        if self.fold.is_some() {
            self.trim(a);
        }
    }

    /// Brings a value below 4M under 2M.
    fn trim(&self, a: &mut [u64]) {
        if !self.less(a, &self.twice_m) {
            self.kernel.add(a, &self.twice_m, true);
        }
    }

    fn less(&self, a: &[u64], b: &[u64]) -> bool {
        a[..self.layout.digits].iter().rev().lt(b[..self.layout.digits].iter().rev())
    }
}

impl Ring for Wide<'_> {
    type Elem = Vec<u64>;

    fn modulus(&self) -> &BigUint {
        self.modulus
    }

    fn encode(&self, value: &BigUint) -> Vec<u64> {
        let mut a = self.layout.split(&(value % self.modulus));
        self.mul(&mut a, &self.r_squared);
        a
    }

    fn decode(&self, a: &Vec<u64>) -> BigUint {
        let mut value = self.layout.split(&BigUint::one());
        self.mul(&mut value, a);
        self.layout.join(&value) % self.modulus
    }

    fn add(&self, a: &mut Vec<u64>, b: &Vec<u64>) {
        self.kernel.add(a, b, false);
        self.trim(a);
    }

    fn sub(&self, a: &mut Vec<u64>, b: &Vec<u64>) {
        if self.less(a, b) {
            self.kernel.add(a, &self.twice_m, false);
        }
        self.kernel.add(a, b, true);
    }

    fn mul(&self, a: &mut Vec<u64>, b: &Vec<u64>) {
        self.product(a, Some(b));
    }

    fn square(&self, a: &mut Vec<u64>) {
        self.product(a, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{CheckRing, Random};

    /// The ring on each instruction set, with and without folding.
    fn rings(n: &BigUint) -> impl Iterator<Item = Wide<'_>> {
        let moduli = Isa::all().into_iter().map(|isa| Modulus::new(n, isa));
        let unfolded = |modulus| folding(&modulus).map(|_| Modulus { special: None, ..modulus });
        moduli.flat_map(move |modulus| [Some(modulus), unfolded(modulus)]).flatten().map(|m| Wide::new(&m))
    }

    #[test]
    fn every_kernel_agrees_with_num_bigint_at_the_edges_of_digits_and_vectors() {
        let mut random = Random::new(6);
        for bits in [2, 50, 51, 65, 102, 103, 104, 110, 111, 112, 122, 123, 413, 414, 415, 416, 1024, 2240] {
            let power = BigUint::one() << bits;
            let odd = (BigUint::one() << (bits | 1)) + 1u8;
            for n in [random.odd(bits), &power - 1u8, power + 1u8, odd / 3u8] {
                rings(&n).for_each(|ring| CheckRing.run(&ring));
            }
        }
    }

    #[test]
    fn the_largest_residues_overflow_no_column() {
        let mut random = Random::new(7);
        let vectors = (1..=11).flat_map(|vectors| [416 * vectors - 3, 416 * vectors - 2]);
        for bits in vectors.chain([1828, 7678, 30_206, MOST_FOLDED_BITS]) {
            let power = BigUint::one() << bits;
            for n in [&power - 1u8, power + 1u8] {
                let a = random.below(&n);
                for ring in rings(&n) {
                    let mut largest = ring.layout.split(&(&n * 2u8 - 1u8));
                    let (value, mut x) = (ring.decode(&largest), ring.encode(&a));
                    ring.mul(&mut x, &largest);
                    ring.square(&mut largest);
                    ring.mul(&mut x, &largest);
                    assert!(ring.decode(&x) == value.pow(3) * &a % &n, "{bits} bits");
                }
            }
        }
    }
}
