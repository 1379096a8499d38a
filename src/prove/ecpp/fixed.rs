//! Complex numbers in fixed point, as far as the modular function j needs them.

use crate::arith::{Stop, Stopped};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// `re + i im`, in units of `2^-precision`.
#[derive(Clone)]
pub(super) struct Complex {
    pub(super) re: BigInt,
    pub(super) im: BigInt,
}

impl Complex {
    fn add(&mut self, other: &Self) {
        self.re += &other.re;
        self.im += &other.im;
    }

    fn is_negligible(&self) -> bool {
        self.re.bits().max(self.im.bits()) <= 2
    }
}

/// Arithmetic with `precision` bits after the point.
pub(super) struct Fixed {
    pub(super) precision: u64,
    /// How often the argument of an exponential is halved before the series is summed.
    halvings: u64,
    pi: BigInt,
}

impl Fixed {
    /// Arithmetic that gives j to `bits` significant bits.
    pub(super) fn new(bits: u64, stop: Stop) -> Result<Self, Stopped> {
        let halvings = bits.isqrt() + 4;
        let precision = bits + halvings + 32;
        let arccot = |x: u32| {
            let (mut power, mut sum) = ((BigInt::one() << precision) / x, BigInt::zero());
            for odd in (1u32..).step_by(2) {
                if power.is_zero() {
                    break;
                }
                if odd % 256 == 255 && stop() {
                    return Err(Stopped);
                }
                sum += &power / odd;
                power = -power / (x * x);
            }
            Ok(sum)
        };
        Ok(Self { precision, halvings, pi: arccot(5)? * 16 - arccot(239)? * 4 })
    }

    pub(super) fn integer(&self, value: u32) -> BigInt {
        BigInt::from(value) << self.precision
    }

    pub(super) fn sqrt(&self, value: u32) -> BigInt {
        (self.integer(value) << self.precision).sqrt()
    }

    pub(super) fn times(&self, a: &BigInt, b: &BigInt) -> BigInt {
        (a * b) >> self.precision
    }

    fn one(&self) -> Complex {
        Complex { re: self.integer(1), im: BigInt::zero() }
    }

    fn mul(&self, a: &Complex, b: &Complex) -> Complex {
        let (re, im) = (&a.re * &b.re - &a.im * &b.im, &a.re * &b.im + &a.im * &b.re);
        Complex { re: re >> self.precision, im: im >> self.precision }
    }

    fn square(&self, a: &Complex) -> Complex {
        let re = self.times(&(&a.re + &a.im), &(&a.re - &a.im));
        Complex { re, im: (&a.re * &a.im) >> (self.precision - 1) }
    }

    fn div(&self, a: &Complex, b: &Complex) -> Complex {
        let norm = self.norm(b);
        Complex { re: (&a.re * &b.re + &a.im * &b.im) / &norm, im: (&a.im * &b.re - &a.re * &b.im) / norm }
    }

    pub(super) fn norm(&self, a: &Complex) -> BigInt {
        (&a.re * &a.re + &a.im * &a.im) >> self.precision
    }

    fn exp(&self, z: Complex, stop: Stop) -> Result<Complex, Stopped> {
        let z = Complex { re: z.re >> self.halvings, im: z.im >> self.halvings };
        let (mut sum, mut term, mut k) = (self.one(), z.clone(), 1u32);
        while !term.is_negligible() && !stop() {
            sum.add(&term);
            k += 1;
            let Complex { re, im } = self.mul(&term, &z);
            term = Complex { re: re / k, im: im / k };
        }
        (0..self.halvings)
            .try_fold(sum, |power, _| if stop() { Err(Stopped) } else { Ok(self.square(&power)) })
    }

    /// The product of all `1 - q^n`, by Euler's pentagonal series.
    fn euler(&self, q: &Complex, stop: Stop) -> Result<Complex, Stopped> {
        // The exponents 1, 2, 5, 7, 12, 15, ... grow in turn by n and by 2n + 1.
        let q_squared = self.square(q);
        let (mut sum, mut short, mut long) = (self.one(), q.clone(), q.clone());
        let mut term = self.one();
        loop {
            let Complex { re, im } = self.mul(&term, &long);
            term = Complex { re: -re, im: -im };
            if term.is_negligible() {
                return Ok(sum);
            }
            if stop() {
                return Err(Stopped);
            }
            sum.add(&term);
            term = self.mul(&term, &short);
            sum.add(&term);
            (short, long) = (self.mul(&short, q), self.mul(&long, &q_squared));
        }
    }

    /// `j((-b + i root) / 2a)`, as `(h + 256)^3 / h^2` with `h = Δ(τ) / Δ(2τ)`.
    pub(super) fn j(&self, a: u32, b: u32, root: &BigInt, stop: Stop) -> Result<Complex, Stopped> {
        let q_inverse =
            self.exp(Complex { re: self.times(&self.pi, root) / a, im: &self.pi * b / a }, stop)?;
        let q = self.div(&self.one(), &q_inverse);
        let ratio = self.div(&self.euler(&q, stop)?, &self.euler(&self.square(&q), stop)?);
        let cube = self.mul(&self.square(&ratio), &ratio);
        let h = self.mul(&q_inverse, &(0..3).fold(cube, |power, _| self.square(&power)));
        let shifted = Complex { re: &h.re + self.integer(256), im: h.im.clone() };
        Ok(self.mul(&self.square(&self.div(&shifted, &h)), &shifted))
    }
}
