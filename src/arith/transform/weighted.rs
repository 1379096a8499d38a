//! Exact products modulo `k 2^N ± 1` by one transform without padding.

use super::cyclic::Cyclic;
use super::digits::{Radix, Rounding};
use super::fft::{Fft, Pointwise};
use super::length::Length;
use super::roots::Roots;
use super::vector::{Buffer, Floats, dispatch};
use crate::arith::simd::Simd;
use crate::arith::{Isa, Special};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

/// How often a product moves to a longer transform before num-bigint takes it.
const RETRIES: u32 = 2;

/// The second operand of a product.
#[derive(Clone, Copy)]
pub(super) enum Factor<'a> {
    /// The first once more.
    Same,
    Digits(&'a [f64]),
    Constant(&'a Constant),
}

/// An operand that keeps its spectrum.
pub(super) struct Constant {
    pub(super) digits: Buffer,
    spectrum: Buffer,
}

pub(super) struct Weighted {
    pub(super) radix: Radix,
    length: Length,
    isa: Isa,
    roots: Arc<Roots>,
    cyclic: Option<Cyclic>,
    /// The product under way, and the spectrum of its second operand.
    scratch: RefCell<[Buffer; 2]>,
    retries: u32,
    safer: OnceCell<Option<Box<Self>>>,
}

impl Weighted {
    pub(super) fn new(modulus: Special, length: Length, isa: Isa) -> Self {
        fn lanes<S: Simd>(_: S) -> usize {
            S::LANES
        }
        let (lanes, leaves) = (dispatch!(isa, |s| lanes(s)), length.digits / 2 / length.leaf);
        let cyclic = (!modulus.plus).then(|| Cyclic::new(lanes, length.leaf));
        let groups = leaves / (lanes * lanes);
        let doubles = length.digits + cyclic.as_ref().map_or(0, Cyclic::spare);
        Self {
            radix: Radix::new(modulus, length.digits, leaves as f64, isa),
            length,
            isa,
            roots: Roots::shared(lanes, if modulus.plus { groups } else { (groups / 2).max(2) }),
            cyclic,
            scratch: RefCell::new([(); 2].map(|()| Buffer::zeros(doubles))),
            retries: RETRIES,
            safer: OnceCell::new(),
        }
    }

    /// The digits of any integer.
    pub(super) fn encode(&self, value: BigInt) -> Buffer {
        self.radix.cut(&reduce(value, self.radix.modulus), self.radix.length)
    }

    pub(super) fn constant(&self, digits: Buffer) -> Constant {
        let mut spectrum = Buffer::zeros(self.scratch.borrow()[0].len());
        dispatch!(self.isa, |s| self.convolve(s, &digits, &mut spectrum, Pointwise::Keep));
        Constant { digits, spectrum }
    }

    /// Writes the digits of `a b`. An operand may leave out its upper half if that is zero.
    pub(super) fn multiply(&self, product: &mut Buffer, a: &[f64], b: Factor) {
        if !self.attempt(product, a, b).is_safe() {
            let b = match b {
                Factor::Same => a,
                Factor::Digits(digits) => digits,
                Factor::Constant(constant) => &constant.digits,
            };
            *product = self.encode(self.redo(self.radix.join(a), self.radix.join(b)));
        }
    }

    /// [`Weighted::multiply`] with no regard for rounding errors.
    pub(super) fn attempt(&self, product: &mut [f64], a: &[f64], b: Factor) -> Rounding {
        let [work, spectrum] = &mut *self.scratch.borrow_mut();
        dispatch!(self.isa, |s| {
            let pointwise = match b {
                Factor::Same => Pointwise::Square,
                Factor::Digits(digits) => {
                    self.convolve(s, digits, spectrum, Pointwise::Keep);
                    Pointwise::Multiply(spectrum)
                }
                Factor::Constant(constant) => Pointwise::Multiply(&constant.spectrum),
            };
            self.convolve(s, a, work, pointwise);
            self.radix.unweigh(s, work, product)
        })
    }

    /// Squares `a` at least once and in all `count` times, without leaving the weighted form in
    /// between. Returns whether every squaring rounded safely; if not, `power` holds nothing of use.
    pub(super) fn attempt_squarings(&self, power: &mut [f64], a: &[f64], count: u64) -> bool {
        let work = &mut self.scratch.borrow_mut()[0];
        dispatch!(self.isa, |s| {
            self.convolve(s, a, work, Pointwise::Square);
            (1..count).all(|_| {
                let safe = self.radix.reweigh(s, work).is_safe();
                self.transform(s, work, Pointwise::Square);
                safe
            }) && self.radix.unweigh(s, work, power).is_safe()
        })
    }

    fn convolve<S: Floats>(&self, simd: S, digits: &[f64], work: &mut [f64], pointwise: Pointwise) {
        self.radix.weigh(simd, digits, work);
        self.transform(simd, work, pointwise);
    }

    #[inline(never)]
    fn transform<S: Floats>(&self, simd: S, work: &mut [f64], pointwise: Pointwise) {
        let fft = Fft { simd, roots: &self.roots, leaf: self.length.leaf };
        match &self.cyclic {
            Some(cyclic) => cyclic.convolve(fft, work, pointwise),
            None => fft.convolve(work, pointwise),
        }
    }

    /// A number congruent to `a b`, for operands that this length rounded badly.
    #[cold]
    fn redo(&self, a: BigInt, b: BigInt) -> BigInt {
        let safer = self.safer.get_or_init(|| {
            let (retries, length) = (self.retries.checked_sub(1)?, self.length.safer()?);
            Some(Box::new(Self { retries, ..Self::new(self.radix.modulus, length, self.isa) }))
        });
        let Some(safer) = safer else { return a * b };
        let mut product = Buffer::zeros(safer.radix.length);
        safer.multiply(&mut product, &safer.encode(a), Factor::Digits(&safer.encode(b)));
        safer.radix.join(&product)
    }

    /// Whether any product has been redone.
    #[cfg(test)]
    pub(super) fn has_retried(&self) -> bool {
        self.safer.get().is_some()
    }
}

/// The least non-negative residue, in time linear in N for each N bits of `value`.
pub(super) fn reduce(mut value: BigInt, modulus: Special) -> BigUint {
    let n = BigInt::from(modulus.value());
    while value.bits() > n.bits() {
        let wraps = (&value >> modulus.exponent) / modulus.k;
        value -= (&wraps * modulus.k) << modulus.exponent;
        value += if modulus.plus { -wraps } else { wraps };
    }
    least_residue(value, n.magnitude())
}

/// `value mod n`, in linear time if `value` is not much longer than n.
pub(super) fn least_residue(value: BigInt, n: &BigUint) -> BigUint {
    let (sign, magnitude) = value.into_parts();
    let rest = if magnitude < *n { magnitude } else { magnitude.mod_floor(n) };
    if sign == Sign::Minus && rest != BigUint::ZERO { n - rest } else { rest }
}
