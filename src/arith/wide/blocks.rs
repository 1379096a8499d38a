//! The AVX2 kernel. Each 56-bit digit is halved for the 32-bit multiplier, and four rows of a
//! product are added at a time, from unaligned windows on the other factor.

use super::Kernel;
use super::digits::Layout;
use super::fold::Fold;
use crate::arith::Avx2;
use crate::arith::simd::Simd;
use crate::arith::word::inverse_mod_word;
use bytemuck::{cast, cast_slice_mut};
use core::arch::x86_64::__m256i;
use num_bigint::BigUint;
use std::cell::RefCell;

const HALF: u32 = Avx2::BITS;
const MASK: u64 = Avx2::MASK;
/// A block adds less than `12 * 2^56` to a column, so this many fit between two carries.
const BLOCKS_PER_CARRY: usize = 20;

/// Four half digits.
type Block = [u64; 4];

pub(super) fn layout(length: u64) -> Layout {
    let digits = 2 * length.div_ceil(4 * u64::from(HALF)) as usize;
    Layout { bits: 2 * HALF, digits, words: digits }
}

pub(super) struct Blocks {
    simd: Avx2,
    layout: Layout,
    /// The blocks of n between two blocks of zeros.
    n: Vec<Block>,
    /// `-1/n` modulo `2^128`.
    minus_inverse: u128,
    scratch: RefCell<Scratch>,
}

struct Scratch {
    /// The first factor between two blocks of zeros.
    first: Vec<Block>,
    sum: Vec<__m256i>,
    product: Vec<u64>,
}

#[inline(always)]
fn halves([low, high]: [u64; 2]) -> Block {
    [low & MASK, low >> HALF, high & MASK, high >> HALF]
}

/// The two digits of four columns, which take in a carry and give one out.
#[inline(always)]
fn digits(columns: __m256i, carry: &mut u64) -> [u64; 2] {
    let [c0, c1, c2, c3]: Block = cast(columns);
    let mut digit = |low: u64, high: u64| {
        let sum = low + ((high & MASK) << HALF) + *carry;
        *carry = (sum >> (2 * HALF)) + (high >> HALF);
        sum & ((1 << (2 * HALF)) - 1)
    };
    [digit(c0, c1), digit(c2, c3)]
}

/// The products of half digits. Given the intrinsic, the compiler moves its operand masks out of
/// the loop, loses track of them, and emits a 64-bit multiplication of three times the cost.
#[inline(always)]
#[allow(unsafe_code)]
fn times(_: Avx2, row: __m256i, window: Block) -> __m256i {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn multiply(a: __m256i, b: __m256i) -> __m256i {
        let product;
        // SAFETY: the instruction touches only the three registers.
        unsafe {
            core::arch::asm!("vpmuludq {}, {}, {}", lateout(ymm_reg) product, in(ymm_reg) a, in(ymm_reg) b,
                options(pure, nomem, nostack, preserves_flags));
        }
        product
    }
    // SAFETY: the first argument proves that the processor has AVX2.
    unsafe { multiply(row, cast(window)) }
}

/// Adds `block` times the number that stands between the first and last blocks of `padded`.
#[inline(always)]
fn add_rows(s: Avx2, sum: &mut [__m256i], padded: &[Block], block: Block) {
    let rows = [s.splat(block[0]), s.splat(block[1]), s.splat(block[2]), s.splat(block[3])];
    let (len, words) = (padded.len() - 1, padded.as_flattened());
    let window = |row: usize| &words[4 - row..].as_chunks::<4>().0[..len];
    let (sum, w0, w1, w2, w3) = (&mut sum[..len], window(0), window(1), window(2), window(3));
    for j in 0..len {
        let first = s.add(times(s, rows[0], w0[j]), times(s, rows[1], w1[j]));
        let second = s.add(times(s, rows[2], w2[j]), times(s, rows[3], w3[j]));
        sum[j] = s.add(s.add(first, second), sum[j]);
    }
}

/// Carries once from each column. The last of a product has nothing to carry.
#[inline(always)]
fn shorten(sum: &mut [__m256i]) {
    let mut carry = 0;
    for column in cast_slice_mut::<_, u64>(sum) {
        (*column, carry) = ((*column & MASK) + carry, *column >> HALF);
    }
}

impl Blocks {
    pub(super) fn new(simd: Avx2, layout: Layout, n: &BigUint) -> Self {
        let (digits, len) = (layout.split(n), layout.digits / 2);
        let low = u128::from(digits[0]) | u128::from(digits[1]) << layout.bits;
        let inverse = u128::from(inverse_mod_word(low as u64));
        let minus_inverse = inverse.wrapping_mul(low.wrapping_mul(inverse).wrapping_sub(2));
        let blocks = digits.as_chunks::<2>().0.iter().map(|&pair| halves(pair));
        let n: Vec<_> = [[0; 4]].into_iter().chain(blocks).chain([[0; 4]]).collect();
        let scratch = Scratch {
            first: vec![[0; 4]; len + 2],
            sum: vec![simd.zero(); 2 * len],
            product: vec![0; 4 * len],
        };
        Self { simd, layout, n, minus_inverse, scratch: scratch.into() }
    }

    /// Leaves the columns of a product in the scratch space. With `reduce`, it adds the multiple
    /// of n that clears the lower half, and returns the carry into the upper half.
    #[inline(always)]
    fn product(&self, scratch: &mut Scratch, a: &[u64], b: Option<&[u64]>, reduce: bool) -> u64 {
        let (s, Scratch { first, sum, .. }) = (self.simd, scratch);
        let (a, len, squaring) = (a.as_chunks::<2>().0, a.len() / 2, b.is_none());
        let b = b.map_or(a, |b| b.as_chunks::<2>().0);
        for (block, &pair) in first[1..].iter_mut().zip(a) {
            *block = cast(s.shl(cast(halves(pair)), squaring.into()));
        }
        sum.fill(s.zero());
        let (mut q, mut carry) = (0, 0);
        // The product runs a block ahead of the reduction, which hides the wait for q.
        for i in 0..len + 1 {
            if i < len && squaring {
                // A block meets itself once and the higher blocks twice.
                (first[i], first[i + 1]) = ([0; 4], halves(a[i]));
                add_rows(s, &mut sum[2 * i..], &first[i..], halves(a[i]));
            } else if i < len {
                add_rows(s, &mut sum[i..], first, halves(b[i]));
            }
            if reduce && i > 0 {
                let q = [q as u64, (q >> HALF) as u64, (q >> (2 * HALF)) as u64, (q >> (3 * HALF)) as u64];
                add_rows(s, &mut sum[i - 1..], &self.n, q.map(|half| half & MASK));
                digits(sum[i - 1], &mut carry);
            }
            if i % BLOCKS_PER_CARRY == BLOCKS_PER_CARRY - 1 {
                shorten(&mut sum[i..]);
            }
            if reduce {
                let [low, high] = digits(sum[i], &mut { carry });
                q = (u128::from(low) | u128::from(high) << (2 * HALF)).wrapping_mul(self.minus_inverse);
            }
        }
        carry
    }
}

impl Kernel for Blocks {
    fn mul(&self, a: &mut [u64], b: Option<&[u64]>, fold: Option<&Fold>) {
        let scratch = &mut *self.scratch.borrow_mut();
        self.simd.enter(
            #[inline(always)]
            || {
                let mut carry = self.product(scratch, a, b, fold.is_none());
                let (columns, words) = match fold {
                    Some(_) => (&scratch.sum[..], &mut scratch.product[..]),
                    None => (&scratch.sum[a.len() / 2..], &mut *a),
                };
                for (pair, &columns) in words.as_chunks_mut::<2>().0.iter_mut().zip(columns) {
                    *pair = digits(columns, &mut carry);
                }
                if let Some(fold) = fold {
                    fold.reduce(&scratch.product, a);
                    self.layout.carry(a);
                }
            },
        );
    }

    fn add(&self, a: &mut [u64], b: &[u64], negate: bool) {
        self.layout.add(a, b, negate);
    }
}
