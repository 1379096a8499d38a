//! Montgomery's reduction (1985) of a product's columns, one number to a lane.
//!
//! Multiples of the modulus M clear the low half, and the high half is the result: the product
//! divided by R, the power of the base that has as many digits as an operand. With `R >= 16 M`,
//! operands below `4 M` give a result below `2 M`, so nothing is ever compared or corrected.

use super::product::{load, signed_carry, slide};
use crate::arith::simd::Simd;

#[inline(always)]
fn carry<S: Simd>(simd: S, column: S::V) -> S::V {
    if S::SPLIT { signed_carry(simd, column) } else { simd.carry(column) }
}

/// Clears the K columns at `start`. `minus_inverse` is `-1/M` modulo the base.
#[inline(always)]
pub(super) fn clear_strip<S: Simd, const K: usize>(
    simd: S,
    columns: &mut [S::V],
    modulus: &[S::V],
    minus_inverse: S::V,
    start: usize,
) {
    let (low, columns) = columns[start..].split_at_mut(K);
    let (head, rest) = modulus.split_at(K);
    let mut window: [S::V; K] = load(low);
    let mut quotient = [simd.zero(); K];
    for q in &mut quotient {
        let product = simd.mul_low(simd.zero(), window[0], minus_inverse);
        *q = if S::SPLIT { product } else { simd.digit(product) };
        // With 52-bit digits the low product only rounds the column up, which needs no waiting for q.
        let cleared = if S::SPLIT {
            simd.add(window[0], simd.splat(S::MASK))
        } else {
            simd.mul_low(window[0], *q, head[0])
        };
        window[1] = simd.add(window[1], carry(simd, cleared));
        for i in 1..K {
            window[i - 1] = simd.mul_high(simd.mul_low(window[i], *q, head[i]), *q, head[i - 1]);
        }
        window[K - 1] = simd.mul_high(simd.zero(), *q, head[K - 1]);
    }
    let top = slide(simd, columns, false, window, &quotient, rest);
    for (column, top) in columns[rest.len()..][..K].iter_mut().zip(top) {
        *column = simd.add(*column, top);
    }
}

/// Clears the low half for `M = 2^N ± 1`, where `2^N` is the digit `top` at `position`. Each
/// quotient digit is the column itself or its negative, so this folds the low half onto the high.
#[inline(always)]
pub(super) fn fold<S: Simd>(simd: S, columns: &mut [S::V], plus: bool, top: S::V, position: usize) {
    let len = columns.len() / 2;
    let round_up = simd.splat(if plus { S::MASK } else { 0 });
    let (mut carried, mut previous) = (simd.zero(), simd.zero());
    for i in 0..len {
        let column = simd.add(simd.add(columns[i], round_up), carried);
        // For the plus sign, -c = !(c - 1) = !(c + MASK) modulo the base.
        let q = simd.xor(column, round_up);
        let q = if S::SPLIT { q } else { simd.digit(q) };
        columns[i + position] = simd.mul_high(simd.mul_low(columns[i + position], q, top), previous, top);
        (carried, previous) = (carry(simd, column), q);
    }
    columns[len + position] = simd.mul_high(columns[len + position], previous, top);
    columns[len] = simd.add(columns[len], carried);
}

/// Carries the high half of the columns into digits.
#[inline(always)]
pub(super) fn finish<S: Simd>(simd: S, digits: &mut [S::V], high: &[S::V]) {
    let mut carried = simd.zero();
    for (digit, &column) in digits.iter_mut().zip(high) {
        let column = simd.add(column, carried);
        (*digit, carried) = (simd.digit(column), carry(simd, column));
    }
}
