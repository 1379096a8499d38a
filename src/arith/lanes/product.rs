//! Products of long numbers, one to a lane, as columns that have not been carried.
//!
//! The schoolbook product holds a strip of one operand in registers and slides it along the other.
//! Long operands are first halved by Karatsuba's method (1962).

use crate::arith::simd::Simd;

/// The digits of a strip. It takes twice as many registers, of 32 with IFMA and 16 otherwise.
pub(super) const fn strip_width<S: Simd>() -> usize {
    if S::SPLIT { 10 } else { 5 }
}

/// From this length on, three half products and their sums cost less than four. Without IFMA it
/// must stay below 60, for the columns of one halving to fit 63 bits.
const fn karatsuba_from<S: Simd>() -> usize {
    if S::SPLIT { 32 } else { 56 }
}

/// Columns of 52-bit digits have room for the halvings of an operand of this length. Those of 28-bit
/// digits are carried after every halving.
const UNCARRIED_UP_TO: usize = 100;

/// Cuts `0..len` into strips of nearly equal width, and evaluates `$body` for each, with its start
/// and with its width as a constant.
macro_rules! for_each_strip {
    ($simd:ty, $len:expr, |$start:ident, $width:ident| $body:expr) => {{
        let mut $start = 0;
        while $start < $len {
            let (left, most) = ($len - $start, strip_width::<$simd>());
            let width = if left >= 2 * most { most } else if left > most { left.div_ceil(2) } else { left };
            for_each_strip!(@match $simd, width, $width, $body, 3 4 5 6 7 8 9 10);
            $start += width;
        }
    }};
    (@match $simd:ty, $value:ident, $width:ident, $body:expr, $($case:literal)*) => {
        match $value {
            $($case if const { $case <= strip_width::<$simd>() && 2 * $case >= strip_width::<$simd>() } => {
                const $width: usize = $case;
                $body
            })*
            _ => unreachable!("an operand is longer than half a strip"),
        }
    };
}
pub(super) use for_each_strip;

/// What a column carries to the next, when it may be negative.
#[inline(always)]
pub(super) fn signed_carry<S: Simd>(simd: S, column: S::V) -> S::V {
    let sign = simd.splat(1 << (63 - S::BITS));
    simd.sub(simd.xor(simd.carry(column), sign), sign)
}

#[inline(always)]
pub(super) fn load<V: Copy, const K: usize>(digits: &[V]) -> [V; K] {
    *digits.first_chunk().expect("a whole strip")
}

/// Adds `a b` and `window` to the first `b.len()` columns, and returns the K columns after those.
/// If `fresh`, the columns count as zero.
#[inline(always)]
pub(super) fn slide<S: Simd, const K: usize>(
    simd: S,
    columns: &mut [S::V],
    fresh: bool,
    mut window: [S::V; K],
    a: &[S::V; K],
    b: &[S::V],
) -> [S::V; K] {
    for (column, &b) in columns[..b.len()].iter_mut().zip(b) {
        let finished = simd.mul_low(window[0], a[0], b);
        *column = if fresh { finished } else { simd.add(*column, finished) };
        for i in 1..K {
            window[i - 1] = simd.mul_high(simd.mul_low(window[i], a[i], b), a[i - 1], b);
        }
        window[K - 1] = simd.mul_high(simd.zero(), a[K - 1], b);
    }
    window
}

/// Adds the share of the strip of `a` at `start` to the product. Strips come in rising order.
#[inline(always)]
pub(super) fn mul_strip<S: Simd, const K: usize>(
    simd: S,
    columns: &mut [S::V],
    a: &[S::V],
    b: &[S::V],
    start: usize,
) {
    let columns = &mut columns[start..];
    let top = slide(simd, columns, start == 0, [simd.zero(); K], &load(&a[start..]), b);
    columns[b.len()..][..K].copy_from_slice(&top);
}

/// The same for the products `a[i] a[j]` with `i < j`.
#[inline(always)]
pub(super) fn cross_strip<S: Simd, const K: usize>(simd: S, columns: &mut [S::V], a: &[S::V], start: usize) {
    let strip: [S::V; K] = load(&a[start..]);
    let mut block = [[simd.zero(); K]; 2];
    let triangle = block.as_flattened_mut();
    // Both loops have fixed bounds, so that they unroll.
    for i in 0..K {
        for j in 0..K {
            if i < j {
                triangle[i + j] = simd.mul_low(triangle[i + j], strip[i], strip[j]);
                triangle[i + j + 1] = simd.mul_high(triangle[i + j + 1], strip[i], strip[j]);
            }
        }
    }
    let (low, columns) = columns[2 * start..].split_at_mut(K);
    for i in 0..K {
        low[i] = if start == 0 { block[0][i] } else { simd.add(low[i], block[0][i]) };
    }
    let rest = &a[start + K..];
    let top = slide(simd, columns, start == 0, block[1], &strip, rest);
    columns[rest.len()..][..K].copy_from_slice(&top);
}

/// Turns the sum of the cross products into the square.
#[inline(always)]
pub(super) fn add_diagonal<S: Simd>(simd: S, columns: &mut [S::V], a: &[S::V]) {
    for ([even, odd], &a) in columns.as_chunks_mut().0.iter_mut().zip(a) {
        *even = simd.mul_low(simd.add(*even, *even), a, a);
        *odd = simd.mul_high(simd.add(*odd, *odd), a, a);
    }
}

/// The scratch space that [`multiply`] needs.
pub(super) fn scratch_len<S: Simd>(len: usize) -> usize {
    let sum = len.div_ceil(2) + 1;
    if len < karatsuba_from::<S>() { 0 } else { 4 * sum + scratch_len::<S>(sum) }
}

/// Writes `a b`, or without `b` the square of `a`, to twice as many columns. With 52-bit digits a
/// column may be negative.
#[inline(never)]
pub(super) fn multiply<S: Simd>(
    simd: S,
    columns: &mut [S::V],
    a: &[S::V],
    b: Option<&[S::V]>,
    scratch: &mut [S::V],
) {
    match b {
        _ if a.len() >= karatsuba_from::<S>() => simd.enter(
            #[inline(always)]
            || karatsuba(simd, columns, a, b, scratch),
        ),
        Some(b) => simd.enter(
            #[inline(always)]
            || for_each_strip!(S, a.len(), |start, K| mul_strip::<S, K>(simd, columns, a, b, start)),
        ),
        None => simd.enter(
            #[inline(always)]
            || {
                for_each_strip!(S, a.len(), |start, K| cross_strip::<S, K>(simd, columns, a, start));
                add_diagonal(simd, columns, a);
            },
        ),
    }
}

#[inline(always)]
fn karatsuba<S: Simd>(simd: S, columns: &mut [S::V], a: &[S::V], b: Option<&[S::V]>, scratch: &mut [S::V]) {
    let half = a.len().div_ceil(2);
    let (middle, scratch) = scratch.split_at_mut(2 * half + 2);
    let (a_sum, scratch) = scratch.split_at_mut(half + 1);
    let (b_sum, scratch) = scratch.split_at_mut(half + 1);
    add_halves(simd, a_sum, a);
    if let Some(b) = b {
        add_halves(simd, b_sum, b);
    }
    multiply(simd, middle, a_sum, b.map(|_| &*b_sum), scratch);
    let (low, high) = columns.split_at_mut(2 * half);
    multiply(simd, low, &a[..half], b.map(|b| &b[..half]), scratch);
    multiply(simd, high, &a[half..], b.map(|b| &b[half..]), scratch);

    // The second and the third quarter gain middle - low - high, and share a difference.
    let ((first, second), (third, fourth)) = (low.split_at_mut(half), high.split_at_mut(half));
    for i in 0..half {
        let shared = simd.sub(second[i], third[i]);
        let top = if i < fourth.len() { fourth[i] } else { simd.zero() };
        second[i] = simd.add(simd.sub(middle[i], first[i]), shared);
        third[i] = simd.sub(simd.sub(middle[half + i], top), shared);
    }
    for i in 0..2 {
        fourth[i] = simd.add(fourth[i], middle[2 * half + i]);
    }
    if !S::SPLIT || a.len() > UNCARRIED_UP_TO {
        let mut carry = simd.zero();
        for column in columns {
            let sum = simd.add(*column, carry);
            (*column, carry) = (simd.digit(sum), signed_carry(simd, sum));
        }
    }
}

/// The digits of the low half of `a` plus its high half, which may be one digit shorter.
#[inline(always)]
fn add_halves<S: Simd>(simd: S, sum: &mut [S::V], a: &[S::V]) {
    let (low, high) = a.split_at(sum.len() - 1);
    let mut carry = simd.zero();
    for i in 0..low.len() {
        let column = simd.add(if i < high.len() { simd.add(low[i], high[i]) } else { low[i] }, carry);
        (sum[i], carry) = (simd.digit(column), simd.carry(column));
    }
    sum[low.len()] = carry;
}
