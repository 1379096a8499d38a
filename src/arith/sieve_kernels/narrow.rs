//! Vectors of 8-, 16- and 32-bit lanes. Arithmetic wraps, and a comparison gives a bit for each lane.

use crate::arith::simd::{Baseline, Simd};
#[cfg(target_arch = "x86_64")]
use crate::arith::{Avx2, Avx512};
use bytemuck::{Pod, bytes_of, cast, cast_slice, cast_slice_mut, pod_read_unaligned};
use std::array::from_fn;

pub(super) trait Narrow: Simd {
    const BYTES: usize = size_of::<Self::V>();

    fn splat16(self, value: u16) -> Self::V;
    fn splat32(self, value: u32) -> Self::V;
    fn add16(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub16(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul16(self, a: Self::V, b: Self::V) -> Self::V;
    fn min16(self, a: Self::V, b: Self::V) -> Self::V;
    fn add32(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul32(self, a: Self::V, b: Self::V) -> Self::V;
    fn at_most16(self, a: Self::V, b: Self::V) -> u64;
    fn at_most32(self, a: Self::V, b: Self::V) -> u64;
    fn equal32(self, a: Self::V, b: Self::V) -> u64;
    /// The top bit of each byte.
    fn top_bits(self, a: Self::V) -> u64;
    /// The 32-bit lanes that `mask` names, moved to the front.
    fn compress32(self, a: Self::V, mask: u64) -> Self::V;

    /// How many values of type `T` a vector holds.
    #[inline(always)]
    fn width<T>(self) -> usize {
        Self::BYTES / size_of::<T>()
    }

    #[inline(always)]
    fn load<T: Pod>(self, values: &[T]) -> Self::V {
        pod_read_unaligned(cast_slice(&values[..self.width::<T>()]))
    }

    /// The whole vectors in `values`.
    #[inline(always)]
    fn vectors<T: Pod>(self, values: &[T]) -> impl Iterator<Item = Self::V> {
        values.chunks_exact(self.width::<T>()).map(move |chunk| self.load(chunk))
    }

    /// Writes the lanes that `mask` names to `out` at `len`, and returns the new length. `out` needs
    /// room for a whole vector.
    #[inline(always)]
    fn append32(self, out: &mut [u32], len: usize, a: Self::V, mask: u64) -> usize {
        let room = &mut out[len..len + self.width::<u32>()];
        cast_slice_mut(room).copy_from_slice(bytes_of(&self.compress32(a, mask)));
        len + mask.count_ones() as usize
    }
}

macro_rules! plain {
    ($($name:ident: $lanes:ty, $op:expr;)* => $($test:ident: $tested:ty, $holds:expr;)*) => {
        $(#[inline(always)]
        fn $name(self, a: Self::V, b: Self::V) -> Self::V {
            let (a, b): ($lanes, $lanes) = (cast(a), cast(b));
            cast::<$lanes, _>(from_fn(|i| $op(a[i], b[i])))
        })*

        $(#[inline(always)]
        fn $test(self, a: Self::V, b: Self::V) -> u64 {
            let (a, b): ($tested, $tested) = (cast(a), cast(b));
            (0..a.len()).fold(0, |mask, i| mask | u64::from($holds(&a[i], &b[i])) << i)
        })*
    };
}

impl Narrow for Baseline {
    plain! {
        add16: [u16; 8], u16::wrapping_add;
        sub16: [u16; 8], u16::wrapping_sub;
        mul16: [u16; 8], u16::wrapping_mul;
        min16: [u16; 8], u16::min;
        add32: [u32; 4], u32::wrapping_add;
        mul32: [u32; 4], u32::wrapping_mul;
        =>
        at_most16: [u16; 8], u16::le;
        at_most32: [u32; 4], u32::le;
        equal32: [u32; 4], u32::eq;
    }

    #[inline(always)]
    fn splat16(self, value: u16) -> Self::V {
        cast([value; 8])
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::V {
        cast([value; 4])
    }

    #[inline(always)]
    fn top_bits(self, a: Self::V) -> u64 {
        let gather =
            |word: u64| (word.to_le() & 0x8080_8080_8080_8080).wrapping_mul(0x2_0408_1020_4081) >> 56;
        gather(a[0]) | gather(a[1]) << 8
    }

    #[inline(always)]
    fn compress32(self, a: Self::V, mask: u64) -> Self::V {
        let (a, order): ([u32; 4], _) = (cast(a), SET_BITS[mask as usize % 16]);
        cast::<[u32; 4], _>(from_fn(|i| a[usize::from(order[i]) % 4]))
    }
}

/// The places of the set bits of each byte.
static SET_BITS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut i = 0;
    while i < 256 * 8 {
        let (byte, bit) = (i / 8, i % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte & ((1usize << bit) - 1)).count_ones() as usize] = bit as u8;
        }
        i += 1;
    }
    table
};

#[cfg(target_arch = "x86_64")]
macro_rules! native {
    ($($name:ident($($arg:ident: $type:ty),*) -> $result:ty = |$simd:ident| $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) -> $result {
            let $simd = self;
            $body
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
impl Narrow for Avx2 {
    native! {
        splat16(value: u16) -> Self::V = |s| s.avx._mm256_set1_epi16(value as i16);
        splat32(value: u32) -> Self::V = |s| s.avx._mm256_set1_epi32(value as i32);
        add16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx2._mm256_add_epi16(a, b);
        sub16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx2._mm256_sub_epi16(a, b);
        mul16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx2._mm256_mullo_epi16(a, b);
        min16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx2._mm256_min_epu16(a, b);
        add32(a: Self::V, b: Self::V) -> Self::V = |s| s.avx2._mm256_add_epi32(a, b);
        mul32(a: Self::V, b: Self::V) -> Self::V = |s| s.avx2._mm256_mullo_epi32(a, b);
        at_most16(a: Self::V, b: Self::V) -> u64 = |s| {
            let holds = s.avx2._mm256_cmpeq_epi16(s.min16(a, b), a);
            let (low, high) = (s.avx._mm256_castsi256_si128(holds), s.avx2._mm256_extracti128_si256::<1>(holds));
            (s.sse2._mm_movemask_epi8(s.sse2._mm_packs_epi16(low, high)) as u32).into()
        };
        at_most32(a: Self::V, b: Self::V) -> u64 = |s| s.equal32(s.avx2._mm256_min_epu32(a, b), a);
        equal32(a: Self::V, b: Self::V) -> u64 =
            |s| (s.avx._mm256_movemask_ps(cast(s.avx2._mm256_cmpeq_epi32(a, b))) as u32).into();
        top_bits(a: Self::V) -> u64 = |s| (s.avx2._mm256_movemask_epi8(a) as u32).into();
        compress32(a: Self::V, mask: u64) -> Self::V = |s| {
            let order = s.sse2._mm_set_epi64x(0, i64::from_le_bytes(SET_BITS[mask as usize % 256]));
            s.avx2._mm256_permutevar8x32_epi32(a, s.avx2._mm256_cvtepu8_epi32(order))
        };
    }
}

#[cfg(target_arch = "x86_64")]
impl Narrow for Avx512 {
    native! {
        splat16(value: u16) -> Self::V = |s| s.avx512f._mm512_set1_epi16(value as i16);
        splat32(value: u32) -> Self::V = |s| s.avx512f._mm512_set1_epi32(value as i32);
        add16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx512bw._mm512_add_epi16(a, b);
        sub16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx512bw._mm512_sub_epi16(a, b);
        mul16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx512bw._mm512_mullo_epi16(a, b);
        min16(a: Self::V, b: Self::V) -> Self::V = |s| s.avx512bw._mm512_min_epu16(a, b);
        add32(a: Self::V, b: Self::V) -> Self::V = |s| s.avx512f._mm512_add_epi32(a, b);
        mul32(a: Self::V, b: Self::V) -> Self::V = |s| s.avx512f._mm512_mullo_epi32(a, b);
        at_most16(a: Self::V, b: Self::V) -> u64 = |s| s.avx512bw._mm512_cmple_epu16_mask(a, b).into();
        at_most32(a: Self::V, b: Self::V) -> u64 = |s| s.avx512f._mm512_cmple_epu32_mask(a, b).into();
        equal32(a: Self::V, b: Self::V) -> u64 = |s| s.avx512f._mm512_cmpeq_epi32_mask(a, b).into();
        top_bits(a: Self::V) -> u64 = |s| s.avx512bw._mm512_movepi8_mask(a);
        compress32(a: Self::V, mask: u64) -> Self::V = |s| s.avx512f._mm512_mask_compress_epi32(a, mask as u16, a);
    }
}
