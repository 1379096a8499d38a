//! Vectors of 64-bit lanes, as the multi-digit kernels see them.
//!
//! A kernel keeps one long number in each lane, cut into digits of [`Simd::BITS`] bits. The spare
//! bits of a lane let it add up a whole column of products before it carries. One source serves
//! three instruction sets, because a product is always added in two parts: [`Simd::mul_low`] to its
//! own column and [`Simd::mul_high`] to the next. With 28-bit digits the first part is everything.

use super::Isa;
#[cfg(target_arch = "x86_64")]
use super::{Avx2, Avx512};
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::{__m256i, __m512i};

pub(crate) trait Simd: Copy + Send + Sync + 'static {
    /// A vector; cast it with bytemuck to reach its lanes.
    type V: bytemuck::Pod + Send + Sync;
    const LANES: usize = size_of::<Self::V>() / 8;
    /// The bits of a digit.
    const BITS: u32;
    const MASK: u64 = (1 << Self::BITS) - 1;
    /// Whether [`Simd::mul_high`] does anything.
    const SPLIT: bool = Self::BITS > 32;

    /// Calls `f`, compiled for this instruction set. `f` and all it calls must be `#[inline(always)]`.
    fn enter<T>(self, f: impl FnOnce() -> T) -> T;
    fn splat(self, value: u64) -> Self::V;
    /// Sums and differences wrap.
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    fn or(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// Shifts by 64 or more give zero.
    fn shl(self, a: Self::V, count: u32) -> Self::V;
    fn shr(self, a: Self::V, count: u32) -> Self::V;
    /// `sum` plus the low part of `a b`. Only 52 bits of each operand count with 52-bit digits, and
    /// only 32 otherwise.
    fn mul_low(self, sum: Self::V, a: Self::V, b: Self::V) -> Self::V;

    /// `sum` plus what [`Simd::mul_low`] leaves of `a b`, in units of the next digit.
    #[inline(always)]
    fn mul_high(self, sum: Self::V, _a: Self::V, _b: Self::V) -> Self::V {
        sum
    }

    #[inline(always)]
    fn zero(self) -> Self::V {
        self.splat(0)
    }

    /// The low digit of a column.
    #[inline(always)]
    fn digit(self, column: Self::V) -> Self::V {
        self.and(column, self.splat(Self::MASK))
    }

    /// What a column carries to the next.
    #[inline(always)]
    fn carry(self, column: Self::V) -> Self::V {
        self.shr(column, Self::BITS)
    }
}

/// A computation that can run on any [`Simd`].
pub(crate) trait SimdJob {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

impl Isa {
    /// Runs `job` with this instruction set's vectors. Its kernels call [`Simd::enter`] themselves.
    pub(crate) fn run<J: SimdJob>(self, job: J) -> J::Output {
        match self {
            Self::Baseline => job.run(Baseline),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => job.run(simd),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => job.run(simd),
        }
    }
}

/// Two interleaved lanes in plain Rust, which compilers map to SSE2 or NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Baseline;

macro_rules! lanewise {
    ($($name:ident: $op:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, a: [u64; 2], b: [u64; 2]) -> [u64; 2] {
            [$op(a[0], b[0]), $op(a[1], b[1])]
        }
    )*};
}

impl Simd for Baseline {
    type V = [u64; 2];
    const BITS: u32 = 28;

    lanewise! {
        add: u64::wrapping_add;
        sub: u64::wrapping_sub;
        and: std::ops::BitAnd::bitand;
        or: std::ops::BitOr::bitor;
        xor: std::ops::BitXor::bitxor;
    }

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        f()
    }

    #[inline(always)]
    fn splat(self, value: u64) -> [u64; 2] {
        [value; 2]
    }

    #[inline(always)]
    fn shl(self, a: [u64; 2], count: u32) -> [u64; 2] {
        [a[0].unbounded_shl(count), a[1].unbounded_shl(count)]
    }

    #[inline(always)]
    fn shr(self, a: [u64; 2], count: u32) -> [u64; 2] {
        [a[0].unbounded_shr(count), a[1].unbounded_shr(count)]
    }

    #[inline(always)]
    fn mul_low(self, sum: [u64; 2], a: [u64; 2], b: [u64; 2]) -> [u64; 2] {
        let (a, b) = (self.and(a, self.splat(0xFFFF_FFFF)), self.and(b, self.splat(0xFFFF_FFFF)));
        self.add(sum, [a[0].wrapping_mul(b[0]), a[1].wrapping_mul(b[1])])
    }
}

/// Two vectors as one. Their instructions alternate, which hides latencies that are too long for the
/// processor to hide by itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Twice<S>(pub(crate) S);

macro_rules! twice {
    ($($name:ident($($vector:ident),* $(; $count:ident)?);)*) => {$(
        #[inline(always)]
        fn $name(self, $($vector: Self::V,)* $($count: u32)?) -> Self::V {
            [self.0.$name($($vector[0],)* $($count)?), self.0.$name($($vector[1],)* $($count)?)]
        }
    )*};
}

impl<S: Simd> Simd for Twice<S> {
    type V = [S::V; 2];
    const BITS: u32 = S::BITS;

    twice! {
        add(a, b); sub(a, b); and(a, b); or(a, b); xor(a, b); shl(a; count); shr(a; count);
        mul_low(sum, a, b); mul_high(sum, a, b);
    }

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        self.0.enter(f)
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Self::V {
        [self.0.splat(value); 2]
    }
}

#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($set:ident { $($name:ident: $op:ident,)* } { $($shift:ident: $shift_op:ident,)* }) => {
        #[inline(always)]
        fn enter<T>(self, f: impl FnOnce() -> T) -> T {
            self.vectorize(f)
        }

        $(#[inline(always)]
        fn $name(self, a: Self::V, b: Self::V) -> Self::V {
            self.$set.$op(a, b)
        })*

        $(#[inline(always)]
        fn $shift(self, a: Self::V, count: u32) -> Self::V {
            self.$set.$shift_op(a, self.splat(count.into()))
        })*
    };
}

#[cfg(target_arch = "x86_64")]
impl Simd for Avx2 {
    type V = __m256i;
    const BITS: u32 = 28;

    intrinsics! { avx2
        { add: _mm256_add_epi64, sub: _mm256_sub_epi64, and: _mm256_and_si256, or: _mm256_or_si256,
          xor: _mm256_xor_si256, }
        { shl: _mm256_sllv_epi64, shr: _mm256_srlv_epi64, }
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m256i {
        self.avx._mm256_set1_epi64x(value as i64)
    }

    #[inline(always)]
    fn mul_low(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        self.add(sum, self.avx2._mm256_mul_epu32(a, b))
    }
}

#[cfg(target_arch = "x86_64")]
impl Simd for Avx512 {
    type V = __m512i;
    const BITS: u32 = 52;

    intrinsics! { avx512f
        { add: _mm512_add_epi64, sub: _mm512_sub_epi64, and: _mm512_and_si512, or: _mm512_or_si512,
          xor: _mm512_xor_si512, }
        { shl: _mm512_sllv_epi64, shr: _mm512_srlv_epi64, }
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m512i {
        self.avx512f._mm512_set1_epi64(value as i64)
    }

    #[inline(always)]
    fn mul_low(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        self.avx512ifma._mm512_madd52lo_epu64(sum, a, b)
    }

    #[inline(always)]
    fn mul_high(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        self.avx512ifma._mm512_madd52hi_epu64(sum, a, b)
    }
}
