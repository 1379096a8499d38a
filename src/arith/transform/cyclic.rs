//! Products of real polynomials modulo `x^D - 1`, from those modulo `x^l + 1`.
//!
//! `x^D - 1` is `(x^(D/2) + 1)(x^(D/2) - 1)`, and the second factor splits likewise for as long as
//! a transform can take the first. A twist turns the last factor, `x^l - 1`, into `x^l - i`.
//! Coefficients j and j + l/2 of a real polynomial of length l are held as one complex number.

use super::fft::{Fft, Pointwise};
use super::roots::unit;
use super::vector::{Buffer, Complex, Floats};

pub(super) struct Cyclic {
    /// The first l powers of an l-th root of i.
    twist: Buffer,
}

impl Cyclic {
    pub(super) fn new(lanes: usize, leaf: usize) -> Self {
        let length = 2 * lanes * lanes * leaf;
        let mut twist = Buffer::zeros(2 * length);
        for j in 0..length {
            let at = j + j / lanes * lanes;
            [twist[at], twist[at + lanes]] = unit(j as u64, 4 * length as u64);
        }
        Self { twist }
    }

    /// The doubles that the last factor takes once it is complex.
    pub(super) fn spare(&self) -> usize {
        self.twist.len()
    }

    /// As [`Fft::convolve`], for coefficients that are followed by [`Cyclic::spare`] doubles.
    pub(super) fn convolve<S: Floats>(&self, fft: Fft<S>, data: &mut [f64], pointwise: Pointwise) {
        let (length, last) = (data.len() - self.spare(), self.spare() / 2);
        let (real, twisted) = data.split_at_mut(length);
        let halves = (0..(length / last).ilog2()).map(|level| last << level);
        for half in halves.clone().rev() {
            fold::<S, true>(fft.simd, &mut real[..2 * half]);
            fft.convolve(&mut real[half..2 * half], pointwise.skip(half));
        }
        self.turn::<S, true>(fft.simd, &mut real[..last], twisted);
        fft.convolve(twisted, pointwise.skip(length));
        if pointwise.returns() {
            self.turn::<S, false>(fft.simd, &mut real[..last], twisted);
            halves.for_each(|half| fold::<S, false>(fft.simd, &mut real[..2 * half]));
        }
    }

    /// Twists the last factor, or takes it back at half its size, as its transform is twice as long.
    fn turn<S: Floats, const IN: bool>(&self, s: S, real: &mut [f64], twisted: &mut [f64]) {
        let real: &mut [Complex<S>] = bytemuck::cast_slice_mut(real);
        let twisted: &mut [Complex<S>] = bytemuck::cast_slice_mut(twisted);
        let twist: &[Complex<S>] = bytemuck::cast_slice(&self.twist);
        s.enter(
            #[inline(always)]
            move || {
                for part in 0..2 {
                    let start = part * real.len();
                    for ((x, z), w) in real.iter_mut().zip(&mut twisted[start..]).zip(&twist[start..]) {
                        if IN {
                            *z = [s.times(x[part], w[0]), s.minus_product(s.all(0.0), x[part], w[1])];
                        } else {
                            x[part] = s.times(s.product(*z, *w)[0], s.all(0.5));
                        }
                    }
                }
            },
        );
    }
}

/// Takes a polynomial of length 2l to its residues modulo `x^l - 1` and `x^l + 1`, or those to twice
/// the polynomial.
fn fold<S: Floats, const SPLIT: bool>(s: S, data: &mut [f64]) {
    let data: &mut [Complex<S>] = bytemuck::cast_slice_mut(data);
    let (low, high) = data.split_at_mut(data.len() / 2);
    s.enter(
        #[inline(always)]
        move || {
            for (a, b) in low.iter_mut().zip(high) {
                if SPLIT {
                    let (x, y) = ([a[0], b[0]], [a[1], b[1]]);
                    (*a, *b) = (s.sum(x, y), s.difference(x, y));
                } else {
                    let (x, y) = (s.sum(*a, *b), s.difference(*a, *b));
                    (*a, *b) = ([x[0], y[0]], [x[1], y[1]]);
                }
            }
        },
    );
}
