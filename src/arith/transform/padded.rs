//! Residues whose products fill a transform of twice their length, and are then reduced by
//! Montgomery's method (1985): x is held as `x R`, where R is a power of the digits' base B.
//!
//! Digits are signed and none exceeds 3B/4, so a small number has zeros for its upper digits, and
//! the lower digits of any number are a residue of it that is smaller than their power of B.

use super::digits::{Radix, round};
use super::length::Length;
use super::vector::Buffer;
use super::weighted::{Constant, Factor, Weighted, least_residue, reduce};
use crate::arith::{Isa, Special};
use num_bigint::{BigInt, BigUint};
use num_traits::One;
use std::cell::RefCell;

/// R exceeds the modulus by at least this many bits, which keeps reduced products below the modulus.
const HEADROOM: u64 = 4;
/// The leading digits from which a sum's quotient by the modulus is estimated.
const LEADING: usize = 4;

/// How the digits of a product are shared out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) length: Length,
    /// The bits of a digit.
    width: u64,
    /// The digits of R.
    shift: usize,
}

impl Layout {
    /// The shortest for a modulus of `bits` bits.
    pub(super) fn new(bits: u64) -> Option<Self> {
        Length::all().find_map(|length| {
            let shift = (bits + HEADROOM).div_ceil(length.widest()) as usize;
            (shift < length.digits / 2).then(|| Self { length, width: length.widest(), shift })
        })
    }
}

enum Reduction {
    /// The modulus is `K B^q + 1`, where K has these digits. Its inverse modulo `B^q` is 1, so a
    /// reduction takes linear time.
    Proth { special: Special, q: usize, k: Vec<f64> },
    /// A reduction takes two more products.
    General { inverse: Constant, modulus: Constant, r_squared: Buffer },
}

pub(super) struct Padded {
    products: Weighted,
    layout: Layout,
    modulus: Buffer,
    reduction: Reduction,
    scratch: RefCell<[Buffer; 2]>,
}

impl Padded {
    /// Arithmetic modulo the odd number `n`, which equals `proth` if that is given.
    pub(super) fn new(n: &BigUint, proth: Option<Special>, layout: Layout, isa: Isa) -> Self {
        let Layout { length, width, shift } = layout;
        let products =
            Weighted::new(Special { k: 1, exponent: width * length.digits as u64, plus: true }, length, isa);
        let cut = |value: &BigUint| products.radix.cut(value, length.digits / 2);
        let modulus = cut(n);
        let reduction = if let Some(special) = proth {
            let q = (special.exponent / width) as usize;
            Reduction::Proth { special, q, k: modulus[q..shift].to_vec() }
        } else {
            let bits = width * shift as u64;
            Reduction::General {
                inverse: products.constant(cut(&inverse_modulo_power_of_two(n, bits))),
                modulus: products.constant(modulus.clone()),
                r_squared: cut(&((BigUint::one() << (2 * bits)) % n)),
            }
        };
        let scratch = RefCell::new([(); 2].map(|()| Buffer::zeros(length.digits)));
        Self { products, layout, modulus, reduction, scratch }
    }

    pub(super) fn radix(&self) -> &Radix {
        &self.products.radix
    }

    pub(super) fn encode(&self, value: &BigUint, n: &BigUint) -> Buffer {
        let cut = |value: BigUint| self.radix().cut(&value, self.modulus.len());
        match &self.reduction {
            Reduction::Proth { special, .. } => {
                cut(reduce((value << (self.layout.width * self.layout.shift as u64)).into(), *special))
            }
            Reduction::General { r_squared, .. } => {
                let mut digits = cut(value % n);
                self.multiply(&mut digits, Factor::Digits(r_squared));
                digits
            }
        }
    }

    pub(super) fn decode(&self, a: &Buffer, n: &BigUint) -> BigUint {
        let ([product, spare], mut digits) = (&mut *self.scratch.borrow_mut(), a.clone());
        product[..a.len()].copy_from_slice(a);
        product[a.len()..].fill(0.0);
        self.divide_by_r(&mut digits, product, spare);
        least_residue(self.radix().join(&digits), n)
    }

    pub(super) fn multiply(&self, a: &mut Buffer, b: Factor) {
        let [product, spare] = &mut *self.scratch.borrow_mut();
        self.products.multiply(product, a, b);
        self.divide_by_r(a, product, spare);
    }

    /// Takes from a sum the nearest multiple of the modulus.
    pub(super) fn shrink(&self, sum: &mut [f64]) {
        let leading =
            |digits: &[f64]| self.fraction(&digits[self.layout.shift + 1 - LEADING..=self.layout.shift]);
        let quotient = round(leading(sum) / leading(&self.modulus));
        if quotient != 0.0 {
            self.radix().add_multiple(sum, -quotient, &self.modulus);
        }
    }

    /// The value of digits that stand just below the point.
    fn fraction(&self, digits: &[f64]) -> f64 {
        digits.iter().fold(0.0, |below, digit| (below + digit) / self.base())
    }

    fn base(&self) -> f64 {
        (1u64 << self.layout.width) as f64
    }

    /// Takes from `product` the multiple of the modulus that clears its lower digits, and writes the rest.
    fn divide_by_r(&self, result: &mut [f64], product: &mut [f64], spare: &mut Buffer) {
        let (radix, shift) = (self.radix(), self.layout.shift);
        match &self.reduction {
            Reduction::Proth { q, k, .. } => {
                let (low, high) = product.split_at_mut(*q);
                for (i, &digit) in k.iter().enumerate().filter(|&(_, &digit)| digit != 0.0) {
                    radix.add_multiple(&mut high[i..], -digit, low);
                }
                // The digits that stand beside K have just changed, so they are cleared one by one.
                for j in 0..k.len() {
                    let carry = round(high[j] / self.base());
                    let multiple = high[j] - carry * self.base();
                    high[j + 1] += carry;
                    high[q + j..].iter_mut().zip(k).for_each(|(digit, k)| *digit -= multiple * k);
                }
            }
            Reduction::General { inverse, modulus, .. } => {
                result[shift..].fill(0.0);
                result[..shift].copy_from_slice(&product[..shift]);
                self.products.multiply(spare, result, Factor::Constant(inverse));
                result[..shift].copy_from_slice(&spare[..shift]);
                self.products.multiply(spare, result, Factor::Constant(modulus));
                radix.add_multiple(&mut product[shift - 2..], -1.0, &spare[shift - 2..]);
                // The lower digits add up to a small multiple of R, which their first two reveal.
                product[shift] += round(self.fraction(&product[shift - 2..shift]));
            }
        }
        result.copy_from_slice(&product[shift..][..result.len()]);
        radix.balance(result);
    }
}

/// `1 / n mod 2^bits` for odd n, by Newton's method.
fn inverse_modulo_power_of_two(n: &BigUint, bits: u64) -> BigUint {
    if bits == 1 {
        return BigUint::one();
    }
    let mask = (BigUint::one() << bits) - 1u8;
    let half = inverse_modulo_power_of_two(n, bits.div_ceil(2));
    let excess = ((n & &mask) * &half) & &mask;
    let inverse = BigInt::from(half) * (BigInt::from(2) - BigInt::from(excess));
    (inverse & BigInt::from(mask)).into_parts().1
}
