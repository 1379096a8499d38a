//! The IFMA kernel, after Gueron and Krasnov (2016): one number's 52-bit digits lie across
//! vectors. Each row adds a digit's multiple of a and a multiple q of n, and moves the sum down one
//! lane. The lowest column is followed in a scalar register, so that the next q does not wait for
//! the vectors.

use super::Kernel;
use super::digits::Layout;
use super::fold::Fold;
use crate::arith::Avx512;
use crate::arith::simd::Simd;
use crate::arith::word::inverse_mod_word;
use bytemuck::cast;
use core::arch::x86_64::__m512i;
use num_bigint::BigUint;
use std::cell::RefCell;

const BITS: u32 = Avx512::BITS;
const MASK: u64 = Avx512::MASK;
/// A row adds less than `2^54` to a column, so this many fit between two carries.
const ROWS_PER_CARRY: usize = 1000;

pub(super) fn layout(length: u64) -> Layout {
    let digits = length.div_ceil(BITS.into()) as usize;
    Layout { bits: BITS, digits, words: digits.next_multiple_of(8) }
}

pub(super) struct Rows {
    simd: Avx512,
    digits: usize,
    n: Vec<__m512i>,
    /// `-1/n` modulo `2^64`.
    minus_inverse: u64,
    /// The first factor and the sum, where they do not fit the registers.
    scratch: RefCell<Vec<__m512i>>,
    /// A whole product, to be folded.
    whole: RefCell<Vec<u64>>,
}

#[inline(always)]
fn lane(vector: __m512i, index: usize) -> u64 {
    cast::<_, [u64; 8]>(vector)[index]
}

#[inline(always)]
fn load(words: &[u64], vectors: &mut [__m512i]) {
    let words = &words.as_chunks::<8>().0[..vectors.len()];
    for i in 0..vectors.len() {
        vectors[i] = cast(words[i]);
    }
}

/// The upper seven lanes of `low`, then the first of `high`.
#[inline(always)]
fn down(simd: Avx512, low: __m512i, high: __m512i) -> __m512i {
    simd.avx512f._mm512_alignr_epi64::<1>(high, low)
}

/// Turns columns into digits, a vector at a time from the lowest.
struct Carrier {
    simd: Avx512,
    carries: __m512i,
    ripple: u32,
}

impl Carrier {
    #[inline(always)]
    fn new(simd: Avx512, carry: u64) -> Self {
        Self { simd, carries: simd.splat(carry), ripple: 0 }
    }

    #[inline(always)]
    fn digits(&mut self, columns: __m512i) -> [u64; 8] {
        let (s, f) = (self.simd, self.simd.avx512f);
        let below = std::mem::replace(&mut self.carries, s.carry(columns));
        let sum = s.add(s.digit(columns), f._mm512_alignr_epi64::<7>(self.carries, below));
        let incoming = u32::from(f._mm512_cmpgt_epu64_mask(sum, s.splat(MASK))) << 1 | self.ripple;
        if incoming == 0 {
            return cast(sum);
        }
        // An addition of lane masks runs the remaining carries through the digits that are all ones.
        let full = u32::from(f._mm512_cmpeq_epu64_mask(sum, s.splat(MASK)));
        let raised = (incoming + full) ^ full;
        self.ripple = raised >> 8;
        cast(s.digit(f._mm512_mask_add_epi64(sum, raised as u8, sum, s.splat(1))))
    }

    #[inline(always)]
    fn store(mut self, columns: &[__m512i], words: &mut [u64]) {
        let words = &mut words.as_chunks_mut::<8>().0[..columns.len()];
        for i in 0..columns.len() {
            words[i] = self.digits(columns[i]);
        }
    }
}

impl Rows {
    pub(super) fn new(simd: Avx512, layout: Layout, n: &BigUint) -> Self {
        let (digits, mut n) = (layout.split(n), vec![simd.zero(); layout.words / 8]);
        load(&digits, &mut n);
        let scratch = vec![simd.zero(); 2 * n.len()].into();
        let minus_inverse = inverse_mod_word(digits[0]).wrapping_neg();
        Self {
            simd,
            digits: layout.digits,
            n,
            minus_inverse,
            scratch,
            whole: vec![0; 2 * layout.words].into(),
        }
    }

    /// Leaves the columns of `a b / R` in `sum`.
    #[inline(always)]
    fn montgomery<const LONG: bool>(&self, a: &[__m512i], b: &[u64], sum: &mut [__m512i]) {
        let (s, len) = (self.simd, a.len());
        let (n, b, sum) = (&self.n[..len], &b[..self.digits], &mut sum[..len]);
        let (n0, n1) = (lane(n[0], 0), lane(n[0], 1));
        let mut digit = s.splat(b[0]);
        for j in 0..len {
            sum[j] = s.mul_low(s.zero(), a[j], digit);
        }
        let mut lowest = lane(sum[0], 0);
        for i in 1..b.len() + 1 {
            let q = lowest.wrapping_mul(self.minus_inverse);
            let (multiple, next) = (s.splat(q), s.splat(b.get(i).copied().unwrap_or(0)));
            let mut second = lane(sum[0], 1);
            let mut low = s.mul_low(sum[0], n[0], multiple);
            for j in 0..len {
                let fresh = s.mul_low(s.mul_high(s.zero(), a[j], digit), a[j], next);
                if j == 0 {
                    second = second.wrapping_add(lane(fresh, 0));
                }
                let high = if j + 1 < len { s.mul_low(sum[j + 1], n[j + 1], multiple) } else { s.zero() };
                sum[j] = s.add(down(s, low, high), s.mul_high(fresh, n[j], multiple));
                low = high;
            }
            let carried = ((u128::from(q << (64 - BITS)) * u128::from(n0)) >> 64) as u64;
            lowest = (second.wrapping_add(lowest.wrapping_add(MASK) >> BITS))
                .wrapping_add(q.wrapping_mul(n1) & MASK)
                .wrapping_add(carried);
            digit = next;
            if LONG && i % ROWS_PER_CARRY == 0 {
                lowest = self.shorten(sum, lowest);
            }
        }
        sum[0] = s.avx512f._mm512_mask_set1_epi64(sum[0], 1, lowest as i64);
    }

    /// Carries once from each column but the last, and returns the lowest.
    #[cold]
    fn shorten(&self, sum: &mut [__m512i], lowest: u64) -> u64 {
        let columns: &mut [u64] = bytemuck::cast_slice_mut(sum);
        columns[0] = lowest;
        for i in (1..self.digits).rev() {
            columns[i] += columns[i - 1] >> BITS;
            columns[i - 1] &= MASK;
        }
        columns[0]
    }

    /// Writes the digits of `a b` to `whole`. The sum's lowest column leaves it after each row.
    #[inline(always)]
    fn product(&self, a: &[__m512i], b: &[u64], sum: &mut [__m512i], whole: &mut [u64]) {
        let (s, len) = (self.simd, a.len());
        let (sum, (lower, upper)) = (&mut sum[..len], whole.split_at_mut(self.digits));
        sum.fill(s.zero());
        let mut carry = 0;
        for (&digit, out) in b.iter().zip(lower) {
            let digit = s.splat(digit);
            let mut low = s.mul_low(sum[0], a[0], digit);
            let column = lane(low, 0) + carry;
            (*out, carry) = (column & MASK, column >> BITS);
            for j in 0..len {
                let high = if j + 1 < len { s.mul_low(sum[j + 1], a[j + 1], digit) } else { s.zero() };
                sum[j] = s.add(down(s, low, high), s.mul_high(s.zero(), a[j], digit));
                low = high;
            }
        }
        Carrier::new(s, carry).store(sum, upper);
    }

    #[inline(always)]
    fn mul_with<const LONG: bool>(
        &self,
        [first, sum]: [&mut [__m512i]; 2],
        a: &mut [u64],
        b: Option<&[u64]>,
        fold: Option<&Fold>,
    ) {
        let a = &mut a[..8 * first.len()];
        load(a, first);
        if let Some(fold) = fold {
            let whole = &mut *self.whole.borrow_mut();
            self.product(first, b.unwrap_or(a), sum, whole);
            fold.reduce(whole, a);
            load(a, sum);
        } else {
            self.montgomery::<LONG>(first, b.unwrap_or(a), sum);
        }
        Carrier::new(self.simd, 0).store(sum, a);
    }

    fn mul_in_registers<const V: usize>(&self, a: &mut [u64], b: Option<&[u64]>, fold: Option<&Fold>) {
        let s = self.simd;
        s.enter(
            #[inline(always)]
            || self.mul_with::<false>([&mut [s.zero(); V], &mut [s.zero(); V]], a, b, fold),
        );
    }

    fn mul_in_memory(&self, a: &mut [u64], b: Option<&[u64]>, fold: Option<&Fold>) {
        let mut scratch = self.scratch.borrow_mut();
        let (first, sum) = scratch.split_at_mut(self.n.len());
        self.simd.enter(
            #[inline(always)]
            || self.mul_with::<true>([first, sum], a, b, fold),
        );
    }
}

impl Kernel for Rows {
    fn mul(&self, a: &mut [u64], b: Option<&[u64]>, fold: Option<&Fold>) {
        match self.n.len() {
            1 => self.mul_in_registers::<1>(a, b, fold),
            2 => self.mul_in_registers::<2>(a, b, fold),
            3 => self.mul_in_registers::<3>(a, b, fold),
            4 => self.mul_in_registers::<4>(a, b, fold),
            5 => self.mul_in_registers::<5>(a, b, fold),
            6 => self.mul_in_registers::<6>(a, b, fold),
            7 => self.mul_in_registers::<7>(a, b, fold),
            8 => self.mul_in_registers::<8>(a, b, fold),
            9 => self.mul_in_registers::<9>(a, b, fold),
            10 => self.mul_in_registers::<10>(a, b, fold),
            _ => self.mul_in_memory(a, b, fold),
        }
    }

    fn add(&self, a: &mut [u64], b: &[u64], negate: bool) {
        let s = self.simd;
        s.enter(
            #[inline(always)]
            || {
                let flip = s.splat(if negate { MASK } else { 0 });
                let mut carrier = Carrier::new(s, negate.into());
                for (a, &b) in a.as_chunks_mut::<8>().0.iter_mut().zip(b.as_chunks::<8>().0) {
                    *a = carrier.digits(s.add(cast(*a), s.xor(cast(b), flip)));
                }
            },
        );
    }
}
