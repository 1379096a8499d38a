//! Vectors of doubles on each instruction set, complex numbers made of them, and aligned storage.

use crate::arith::simd::{Baseline, Simd};
#[cfg(target_arch = "x86_64")]
use crate::arith::{Avx2, Avx512};
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::{__m256d, __m512d};
use std::ops::{Deref, DerefMut};

/// The most lanes that a vector has.
pub(super) const MAX_LANES: usize = 8;

/// Evaluates `$body` with `$simd` bound to the [`Floats`] of an `Isa`.
macro_rules! dispatch {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            $crate::arith::Isa::Baseline => {
                let $simd = $crate::arith::simd::Baseline;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::arith::Isa::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::arith::Isa::Avx512($simd) => $body,
        }
    };
}
pub(super) use dispatch;

/// Real parts, then imaginary parts.
pub(super) type Complex<S> = [<S as Floats>::F; 2];

/// Arithmetic on [`Simd::LANES`] doubles at once.
pub(super) trait Floats: Simd {
    type F: bytemuck::Pod;

    fn all(self, value: f64) -> Self::F;
    fn plus(self, a: Self::F, b: Self::F) -> Self::F;
    fn minus(self, a: Self::F, b: Self::F) -> Self::F;
    fn times(self, a: Self::F, b: Self::F) -> Self::F;
    /// `c + a b`, rounded once or twice.
    fn plus_product(self, c: Self::F, a: Self::F, b: Self::F) -> Self::F;
    /// `c - a b`, rounded once or twice.
    fn minus_product(self, c: Self::F, a: Self::F, b: Self::F) -> Self::F;
    /// The greater of `peak`, which is not negative, and `|a|`.
    fn peak(self, peak: Self::F, a: Self::F) -> Self::F;
    /// The last lane of `before`, then all of `a` but its last.
    fn shift_in(self, before: Self::F, a: Self::F) -> Self::F;
    /// Transposes the square matrix in the first [`Simd::LANES`] rows.
    fn transpose(self, rows: &mut [Self::F; MAX_LANES]);

    /// The reciprocals of powers of two, by negating their exponents.
    #[inline(always)]
    fn invert_power(self, a: Self::F) -> Self::F {
        bytemuck::cast(self.sub(self.splat(2 * 1f64.to_bits()), bytemuck::cast(a)))
    }

    #[inline(always)]
    fn sum(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        [self.plus(a[0], b[0]), self.plus(a[1], b[1])]
    }

    #[inline(always)]
    fn difference(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        [self.minus(a[0], b[0]), self.minus(a[1], b[1])]
    }

    #[inline(always)]
    fn product(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        let (re, im) = (self.times(a[0], b[0]), self.times(a[0], b[1]));
        [self.minus_product(re, a[1], b[1]), self.plus_product(im, a[1], b[0])]
    }

    /// `a` times the conjugate of `b`.
    #[inline(always)]
    fn conjugate_product(self, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        let (re, im) = (self.times(a[0], b[0]), self.times(a[1], b[0]));
        [self.plus_product(re, a[1], b[1]), self.minus_product(im, a[0], b[1])]
    }

    /// `c + a b`.
    #[inline(always)]
    fn accumulate(self, c: Complex<Self>, a: Complex<Self>, b: Complex<Self>) -> Complex<Self> {
        let (re, im) = (self.plus_product(c[0], a[0], b[0]), self.plus_product(c[1], a[0], b[1]));
        [self.minus_product(re, a[1], b[1]), self.plus_product(im, a[1], b[0])]
    }
}

/// Defines methods of [`Floats`] by one expression each.
macro_rules! operations {
    ($simd:ident; $($name:ident($($argument:ident),*) = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name($simd, $($argument: Self::F),*) -> Self::F {
            $value
        }
    )*};
}

impl Floats for Baseline {
    type F = [f64; 2];

    operations! { self;
        plus(a, b) = [a[0] + b[0], a[1] + b[1]];
        minus(a, b) = [a[0] - b[0], a[1] - b[1]];
        times(a, b) = [a[0] * b[0], a[1] * b[1]];
        plus_product(c, a, b) = self.plus(c, self.times(a, b));
        minus_product(c, a, b) = self.minus(c, self.times(a, b));
        peak(peak, a) = [peak[0].max(a[0].abs()), peak[1].max(a[1].abs())];
        shift_in(before, a) = [before[1], a[0]];
    }

    #[inline(always)]
    fn all(self, value: f64) -> [f64; 2] {
        [value; 2]
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [[f64; 2]; MAX_LANES]) {
        (rows[0][1], rows[1][0]) = (rows[1][0], rows[0][1]);
    }
}

#[cfg(target_arch = "x86_64")]
impl Floats for Avx2 {
    type F = __m256d;

    operations! { self;
        plus(a, b) = self.avx._mm256_add_pd(a, b);
        minus(a, b) = self.avx._mm256_sub_pd(a, b);
        times(a, b) = self.avx._mm256_mul_pd(a, b);
        plus_product(c, a, b) = self.fma._mm256_fmadd_pd(a, b, c);
        minus_product(c, a, b) = self.fma._mm256_fnmadd_pd(a, b, c);
        peak(peak, a) = self.avx._mm256_max_pd(peak, self.avx._mm256_andnot_pd(self.all(-0.0), a));
        shift_in(before, a) =
            self.avx._mm256_shuffle_pd::<0b0101>(self.avx._mm256_permute2f128_pd::<0x21>(before, a), a);
    }

    #[inline(always)]
    fn all(self, value: f64) -> __m256d {
        self.avx._mm256_set1_pd(value)
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [__m256d; MAX_LANES]) {
        let (avx, [a, b, c, d, ..]) = (self.avx, *rows);
        let (even, odd) = (avx._mm256_unpacklo_pd(a, b), avx._mm256_unpackhi_pd(a, b));
        let (next_even, next_odd) = (avx._mm256_unpacklo_pd(c, d), avx._mm256_unpackhi_pd(c, d));
        rows[0] = avx._mm256_permute2f128_pd::<0x20>(even, next_even);
        rows[1] = avx._mm256_permute2f128_pd::<0x20>(odd, next_odd);
        rows[2] = avx._mm256_permute2f128_pd::<0x31>(even, next_even);
        rows[3] = avx._mm256_permute2f128_pd::<0x31>(odd, next_odd);
    }
}

#[cfg(target_arch = "x86_64")]
impl Floats for Avx512 {
    type F = __m512d;

    operations! { self;
        plus(a, b) = self.avx512f._mm512_add_pd(a, b);
        minus(a, b) = self.avx512f._mm512_sub_pd(a, b);
        times(a, b) = self.avx512f._mm512_mul_pd(a, b);
        plus_product(c, a, b) = self.avx512f._mm512_fmadd_pd(a, b, c);
        minus_product(c, a, b) = self.avx512f._mm512_fnmadd_pd(a, b, c);
        peak(peak, a) = self.avx512dq._mm512_range_pd::<0b1011>(peak, a);
        shift_in(before, a) =
            self.avx512f._mm512_permutex2var_pd(before, bytemuck::cast([7u64, 8, 9, 10, 11, 12, 13, 14]), a);
    }

    #[inline(always)]
    fn all(self, value: f64) -> __m512d {
        self.avx512f._mm512_set1_pd(value)
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [__m512d; MAX_LANES]) {
        let avx = self.avx512f;
        for i in [0, 2, 4, 6] {
            let (a, b) = (rows[i], rows[i + 1]);
            (rows[i], rows[i + 1]) = (avx._mm512_unpacklo_pd(a, b), avx._mm512_unpackhi_pd(a, b));
        }
        for (i, j) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
            let (a, b) = (rows[i], rows[j]);
            rows[i] = avx._mm512_shuffle_f64x2::<0x88>(a, b);
            rows[j] = avx._mm512_shuffle_f64x2::<0xDD>(a, b);
        }
    }
}

/// Doubles that start on a cache line, so that they can be cast to vectors.
pub(super) struct Buffer {
    storage: Vec<f64>,
    start: usize,
}

impl Buffer {
    pub(super) fn zeros(length: usize) -> Self {
        let mut storage = vec![0.0; length + MAX_LANES];
        let start = storage.as_ptr().addr().wrapping_neg() / size_of::<f64>() % MAX_LANES;
        storage.truncate(start + length);
        Self { storage, start }
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        if self.len() == source.len() { self.copy_from_slice(source) } else { *self = source.clone() }
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..]
    }
}

/// The two halves of aligned doubles, as vectors.
#[inline(always)]
pub(super) fn halves<S: Floats>(values: &[f64]) -> [&[S::F]; 2] {
    let vectors: &[S::F] = bytemuck::cast_slice(values);
    let half = vectors.len() / 2;
    [&vectors[..half], &vectors[half..][..half]]
}

/// [`halves`], to be written.
#[inline(always)]
pub(super) fn halves_mut<S: Floats>(values: &mut [f64]) -> [&mut [S::F]; 2] {
    let vectors: &mut [S::F] = bytemuck::cast_slice_mut(values);
    let half = vectors.len() / 2;
    let (low, high) = vectors.split_at_mut(half);
    [low, &mut high[..half]]
}
