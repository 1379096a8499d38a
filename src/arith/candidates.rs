//! The test of many candidate divisors `d = k 2^n + 1` at once, one to a vector lane.
//!
//! For each d it finds `2^(-2^e) mod d`, which is ±1 exactly when d can divide a Fermat number of
//! index up to e. The inverse of 2 serves as well as 2 does, and needs no division: in Montgomery's
//! form with radix R, the plain integer `R / 2^(2^j)` already stands for the j-th square.
//!
//! Write `d = 1 + D B^z`, where B is the digit radix and z counts the whole zero digits of `2^n`.
//! If `z > 0`, each quotient digit of a reduction is a negated column, and only the few digits of D
//! are multiplied. With `R > 4d`, values stay below `R/2` and are never compared with d.

use super::integer::low_word;
use super::simd::{Simd, SimdJob, Twice};
use super::{Isa, Modulus, Ring, RingJob, Stop, Stopped, poll_interval};
use num_bigint::BigUint;

/// The bits of a residue that are reported.
pub(crate) const RESIDUE_MASK: u64 = (1 << 52) - 1;
/// Offsets must be below this.
pub(crate) const MAX_OFFSET: u64 = 1 << 27;
/// The most digits that D can have: 128 bits of k, 27 of shift and 2 to spare, in 28-bit digits.
const MAX_HEAD: usize = 6;
/// The most digits of the kernel that keeps a residue in registers.
const MAX_SHORT: usize = 9;
/// Independent vectors that the short kernel takes in turns, to hide the latency of a squaring.
const TURNS: usize = 2;
/// The long kernel multiplies blocks of this many digits in registers.
const TILE: usize = 4;
/// The most digits of the long kernel. A column of 28-bit products would overflow a little later,
/// and transforms are as fast from about here.
const MAX_LONG: usize = 240;

/// The candidates `(k + 2 offset) 2^n + 1`, for `n >= 1` and odd k, and what to compute for them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidates {
    pub(crate) k: u128,
    pub(crate) n: u32,
    /// The number e of squarings, at least 1.
    pub(crate) squarings: u32,
}

impl Candidates {
    /// Replaces each of the ascending `offsets` by the low 52 bits of its candidate's residue.
    pub(crate) fn residues(self, offsets: &mut [u64], isa: Isa, stop: Stop) -> Result<(), Stopped> {
        debug_assert!(offsets.last().is_none_or(|&last| last < MAX_OFFSET));
        isa.run(Batch { candidates: self, offsets, isa, stop })
    }

    /// How many candidates with this n are tested together.
    pub(crate) fn together(n: u32, isa: Isa) -> usize {
        struct Width(u32);
        impl SimdJob for Width {
            type Output = usize;
            fn run<S: Simd>(self, _: S) -> usize {
                if (self.0 / S::BITS) as usize >= MAX_LONG { 1 } else { S::LANES }
            }
        }
        isa.run(Width(n))
    }

    pub(crate) fn k_at(self, offset: u64) -> u128 {
        self.k + 2 * u128::from(offset)
    }
}

struct Batch<'a> {
    candidates: Candidates,
    offsets: &'a mut [u64],
    isa: Isa,
    stop: Stop<'a>,
}

impl SimdJob for Batch<'_> {
    type Output = Result<(), Stopped>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { candidates, offsets, isa, stop } = self;
        let Some(&last) = offsets.last() else { return Ok(()) };
        let bits = candidates.n + candidates.k_at(last).ilog2() + 1;
        let (len, zeros) = ((bits + 2).div_ceil(S::BITS) as usize, (candidates.n / S::BITS) as usize);
        // The common shapes get straight-line code, with as many vectors as the registers hold.
        macro_rules! unrolled {
            ($usable:expr, $simd:expr; $($len:literal: $($zeros:literal)*;)*) => {$($(
                if const { $usable } && (len, zeros) == ($len, $zeros) {
                    let kernel = Kernel::new($simd, candidates);
                    simd.enter(#[inline(always)] || kernel.short($len, $zeros, offsets));
                    return Ok(());
                }
            )*)*};
        }
        unrolled!(S::SPLIT, Twice(Twice(simd)); 1: 0; 2: 0 1;);
        unrolled!(S::SPLIT, Twice(simd); 3: 0 1 2; 4: 1 2 3; 5: 2 3 4; 6: 3 4 5; 7: 5 6; 8: 6 7;);
        unrolled!(!S::SPLIT && S::LANES > 2, Twice(simd); 2: 0; 3: 0 1; 4: 1 2;);
        unrolled!(!S::SPLIT && S::LANES > 2, simd; 5: 1 2 3; 6: 3 4; 7: 4 5;);
        let kernel = Kernel::new(simd, candidates);
        match len {
            _ if zeros < TILE => simd.enter(
                #[inline(always)]
                || kernel.short(len, zeros, offsets),
            ),
            ..=MAX_LONG => simd.enter(
                #[inline(always)]
                || kernel.long(len, zeros, offsets, stop),
            )?,
            _ => one_by_one(candidates, offsets, isa, stop)?,
        }
        Ok(())
    }
}

/// For candidates too long for lanes.
fn one_by_one(candidates: Candidates, offsets: &mut [u64], isa: Isa, stop: Stop) -> Result<(), Stopped> {
    struct Squarings<'a>(u64, Stop<'a>);
    impl RingJob for Squarings<'_> {
        type Output = Result<BigUint, Stopped>;
        fn run<R: Ring>(self, ring: &R) -> Self::Output {
            let mut x = ring.encode(&((ring.modulus() >> 1u8) + 1u8));
            let interval = poll_interval(ring.modulus().bits());
            for done in (0..self.0).step_by(interval as usize) {
                if self.1() {
                    return Err(Stopped);
                }
                ring.square_times(&mut x, interval.min(self.0 - done));
            }
            Ok(ring.decode(&x))
        }
    }
    for offset in offsets {
        let d = (BigUint::from(candidates.k_at(*offset)) << candidates.n) + 1u8;
        let residue = Modulus::new(&d, isa).run(Squarings(candidates.squarings.into(), stop))?;
        *offset = low_word(&residue) & RESIDUE_MASK;
    }
    Ok(())
}

struct Kernel<S> {
    simd: S,
    candidates: Candidates,
    /// The digits of D at offset 0, or of d itself if it has no zero digits.
    head: [u64; MAX_HEAD],
}

#[allow(clippy::needless_range_loop, reason = "the indices are columns, and these loops must unroll")]
impl<S: Simd> Kernel<S> {
    fn new(simd: S, candidates: Candidates) -> Self {
        let shift = candidates.n % S::BITS;
        let mut head = std::array::from_fn(|i| match (i as u32 * S::BITS).checked_sub(shift) {
            Some(low) => candidates.k.unbounded_shr(low) as u64 & S::MASK,
            None => (candidates.k as u64) << shift & S::MASK,
        });
        head[0] += u64::from(candidates.n < S::BITS);
        Self { simd, candidates, head }
    }

    /// The first `count` digits of the head, for up to one vector of offsets.
    #[inline(always)]
    fn head(&self, offsets: &[u64], count: usize) -> [S::V; MAX_HEAD] {
        let s = self.simd;
        let mut vector = s.zero();
        let lanes: &mut [u64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut vector));
        if offsets.len() >= S::LANES {
            lanes.copy_from_slice(&offsets[..S::LANES]);
        } else {
            lanes[..offsets.len()].copy_from_slice(offsets);
        }
        let shift = self.candidates.n % S::BITS + 1;
        let (mut head, mut carry) = ([s.zero(); MAX_HEAD], s.digit(s.shl(vector, shift)));
        for i in 0..count {
            let column = s.add(s.splat(self.head[i]), carry);
            (head[i], carry) = (s.digit(column), s.carry(column));
            if i == 0 {
                carry = s.add(carry, s.shr(vector, S::BITS - shift));
            }
        }
        head
    }

    /// Writes the low 52 bits of the numbers with these two low digits over their offsets.
    #[inline(always)]
    fn report(&self, low: S::V, next: S::V, offsets: &mut [u64]) {
        let s = self.simd;
        let residues = s.and(s.or(s.digit(low), s.shl(next, S::BITS)), s.splat(RESIDUE_MASK));
        let lanes: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&residues));
        if offsets.len() >= S::LANES {
            offsets[..S::LANES].copy_from_slice(lanes);
        } else {
            offsets.copy_from_slice(&lanes[..offsets.len()]);
        }
    }

    /// The one set bit of the starting value as (digit index, digit), and the squarings left.
    #[inline(always)]
    fn start(&self, len: usize) -> (usize, u64, u32) {
        let radix_bits = len as u32 * S::BITS;
        let skipped = radix_bits.ilog2().min(self.candidates.squarings);
        let bit = radix_bits - (1 << skipped);
        ((bit / S::BITS) as usize, 1 << (bit % S::BITS), self.candidates.squarings - skipped)
    }

    /// Adds `a b` to column `i` and the next.
    #[inline(always)]
    fn accumulate<const N: usize>(&self, columns: &mut [S::V; N], i: usize, a: S::V, b: S::V) {
        columns[i] = self.simd.mul_low(columns[i], a, b);
        columns[i + 1] = self.simd.mul_high(columns[i + 1], a, b);
    }

    /// A column's low digit as a multiplier; 52-bit products ignore the other bits by themselves.
    #[inline(always)]
    fn operand(&self, column: S::V) -> S::V {
        if S::SPLIT { column } else { self.simd.digit(column) }
    }

    /// The digit that rounds `column` up to a multiple of the radix, and the carry that results.
    #[inline(always)]
    fn round_up(&self, column: S::V) -> (S::V, S::V) {
        let s = self.simd;
        let raised = s.add(column, s.splat(S::MASK));
        (self.operand(s.xor(raised, s.splat(S::MASK))), s.carry(raised))
    }

    /// Adds the square of `x` to `columns`, after doubling what is there.
    #[inline(always)]
    fn double_and_add_square<const N: usize>(&self, columns: &mut [S::V; N], x: &[S::V]) {
        for i in 0..x.len() {
            for j in 0..x.len() {
                if i < j {
                    self.accumulate(columns, i + j, x[i], x[j]);
                }
            }
        }
        for i in 0..2 * x.len() {
            columns[i] = self.simd.add(columns[i], columns[i]);
        }
        for i in 0..x.len() {
            self.accumulate(columns, 2 * i, x[i], x[i]);
        }
    }

    /// The kernel for up to [`MAX_SHORT`] digits. Constant arguments make it straight-line code.
    #[inline(always)]
    fn short(&self, len: usize, zeros: usize, offsets: &mut [u64]) {
        let s = self.simd;
        let (start_index, start_digit, squarings) = self.start(len);
        for group in offsets.chunks_mut(TURNS * S::LANES) {
            let mut heads = [[s.zero(); MAX_HEAD]; TURNS];
            let mut inverses = [s.zero(); TURNS];
            let mut xs = [[s.zero(); MAX_SHORT]; TURNS];
            for turn in 0..TURNS {
                heads[turn] = self.head(&group[group.len().min(turn * S::LANES)..], len - zeros);
                if zeros == 0 {
                    inverses[turn] = self.minus_inverse(heads[turn][0]);
                }
                for i in 0..len {
                    xs[turn][i] = s.splat(if i == start_index { start_digit } else { 0 });
                }
            }
            for _ in 0..squarings {
                for turn in 0..TURNS {
                    let mut columns = [s.zero(); 2 * MAX_SHORT];
                    self.double_and_add_square(&mut columns, &xs[turn][..len]);
                    self.reduce(&mut xs[turn][..len], columns, &heads[turn], zeros, inverses[turn]);
                }
            }
            for turn in 0..TURNS {
                let mut columns = [s.zero(); 2 * MAX_SHORT];
                for i in 0..len {
                    columns[i] = s.digit(xs[turn][i]);
                }
                self.reduce(&mut xs[turn][..len], columns, &heads[turn], zeros, inverses[turn]);
                let first = group.len().min(turn * S::LANES);
                self.report(xs[turn][0], xs[turn][1], &mut group[first..]);
            }
        }
    }

    /// `-1/d` modulo the radix. For `d = 1 + t`, the first guess `t - 1` is right to 2n bits.
    #[inline(always)]
    fn minus_inverse(&self, d: S::V) -> S::V {
        let (s, two) = (self.simd, self.simd.splat(2));
        let (mut inverse, mut right) = (s.sub(d, two), 2 * self.candidates.n);
        while right < S::BITS {
            inverse = s.mul_low(s.zero(), inverse, s.mul_low(two, d, inverse));
            right *= 2;
        }
        inverse
    }

    /// Montgomery's reduction of `columns` into `x`.
    #[inline(always)]
    fn reduce(
        &self,
        x: &mut [S::V],
        mut columns: [S::V; 2 * MAX_SHORT],
        head: &[S::V; MAX_HEAD],
        zeros: usize,
        minus_inverse: S::V,
    ) {
        let (s, len) = (self.simd, x.len());
        for i in 0..len {
            let (mut q, mut carry) = self.round_up(columns[i]);
            if zeros == 0 {
                q = self.operand(s.mul_low(s.zero(), columns[i], minus_inverse));
            }
            for j in 0..len - zeros {
                self.accumulate(&mut columns, i + zeros + j, q, head[j]);
            }
            if zeros == 0 && !S::SPLIT {
                carry = s.carry(columns[i]);
            }
            columns[i + 1] = s.add(columns[i + 1], carry);
        }
        for i in 0..len {
            x[i] = self.operand(columns[len + i]);
            if i + 1 < len {
                columns[len + i + 1] = s.add(columns[len + i + 1], s.carry(columns[len + i]));
            }
        }
    }

    /// The kernel for any length, given at least [`TILE`] zero digits.
    #[inline(always)]
    fn long(&self, len: usize, zeros: usize, offsets: &mut [u64], stop: Stop) -> Result<(), Stopped> {
        let s = self.simd;
        let blocks = len.div_ceil(TILE);
        let (start_index, start_digit, squarings) = self.start(blocks * TILE);
        let mut x = vec![[s.zero(); TILE]; blocks];
        let mut quotient = vec![s.zero(); 2 * (blocks * TILE + MAX_HEAD)];
        for group in offsets.chunks_mut(S::LANES) {
            let head = self.head(group, len - zeros);
            x.fill([s.zero(); TILE]);
            x.as_flattened_mut()[start_index] = s.splat(start_digit);
            for left in (0..=squarings).rev() {
                self.long_step(&mut x, &mut quotient, &head[..len - zeros], zeros, left > 0);
                if left % 256 == 255 && stop() {
                    return Err(Stopped);
                }
            }
            self.report(x[0][0], x[0][1], group);
        }
        Ok(())
    }

    /// Reduces x, or its square. One pass forms each block of columns and reduces it at once, so
    /// that the carries overlap the next block's products. `quotient` is zero outside the digits
    /// written here, which start at [`MAX_HEAD`].
    #[inline(always)]
    fn long_step(
        &self,
        x: &mut [[S::V; TILE]],
        quotient: &mut [S::V],
        head: &[S::V],
        zeros: usize,
        square: bool,
    ) {
        let (s, blocks) = (self.simd, x.len());
        let (mut pending, mut carry) = ([s.zero(); TILE], s.zero());
        for block in 0..2 * blocks {
            let mut columns = [s.zero(); 2 * TILE];
            if square {
                let (low, high) = ((block + 1).saturating_sub(blocks), block.div_ceil(2));
                for (a, b) in x[low..high].iter().zip(x[block + 1 - high..=block - low].iter().rev()) {
                    for i in 0..TILE {
                        for j in 0..TILE {
                            self.accumulate(&mut columns, i + j, a[i], b[j]);
                        }
                    }
                }
                if block % 2 == 0 {
                    self.double_and_add_square(&mut columns, &x[block / 2]);
                } else {
                    for i in 0..2 * TILE {
                        columns[i] = s.add(columns[i], columns[i]);
                    }
                }
            } else if block < blocks {
                for i in 0..TILE {
                    columns[i] = s.digit(x[block][i]);
                }
            }
            if (block + 1) * TILE > zeros {
                for (j, &digit) in head.iter().enumerate() {
                    let q = &quotient[(MAX_HEAD + block * TILE).saturating_sub(zeros + j)..][..TILE];
                    let reached = MAX_HEAD + block * TILE >= zeros + j;
                    for i in 0..TILE {
                        if reached {
                            self.accumulate(&mut columns, i, q[i], digit);
                        }
                    }
                }
            }
            let mut digits = [s.zero(); TILE];
            for i in 0..TILE {
                digits[i] = s.add(columns[i], pending[i]);
                pending[i] = columns[TILE + i];
            }
            if block < blocks {
                for i in 0..TILE {
                    (digits[i], carry) = self.round_up(s.add(digits[i], carry));
                }
                quotient[MAX_HEAD + block * TILE..][..TILE].copy_from_slice(&digits);
            } else {
                for i in 0..TILE {
                    let column = s.add(digits[i], carry);
                    (digits[i], carry) = (self.operand(column), s.carry(column));
                }
                x[block - blocks] = digits;
            }
        }
    }
}

/// Holds the residues on every instruction set against num-bigint's.
#[cfg(any(test, fuzzing))]
pub(super) fn check_residues(candidates: Candidates, offsets: &[u64]) {
    let naive = |&offset: &u64| {
        let d = (BigUint::from(candidates.k_at(offset)) << candidates.n) + 1u8;
        let half = (&d >> 1u8) + 1u8;
        low_word(&(0..candidates.squarings).fold(half, |x, _| &x * &x % &d)) & RESIDUE_MASK
    };
    let expected: Vec<u64> = offsets.iter().map(naive).collect();
    for isa in Isa::all() {
        let mut residues = offsets.to_vec();
        candidates.residues(&mut residues, isa, super::NEVER).unwrap();
        assert_eq!(residues, expected, "{candidates:?} on {isa:?}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn every_short_shape_agrees_with_num_bigint() {
        let mut random = Random::new(7);
        for n in 1..=430 {
            for k_bits in [1, 22, 26, 50, 52, 53, 64, 65, 80, 102, 128] {
                // The largest k of this size, where a spare bit would be missed first.
                let top = u128::MAX >> (128 - k_bits);
                let span = (top / 2).min((MAX_OFFSET - 1).into()) as u64;
                let mut offsets = vec![0, span, random.word() % (span + 1)];
                offsets.sort();
                check_residues(
                    Candidates { k: top - 2 * u128::from(span), n, squarings: 1 + n % 16 },
                    &offsets,
                );
            }
        }
    }

    #[test]
    fn every_digit_count_agrees_with_num_bigint() {
        let mut random = Random::new(8);
        for n in (400..6900).step_by(27).chain((6900..12_700).step_by(51)) {
            let k = (u128::from(random.word()) << 63 | 1) >> (random.word() % 127) | 1;
            check_residues(Candidates { k, n, squarings: 18 }, &[0, 12_345]);
        }
    }

    #[test]
    fn batches_of_every_length_are_filled_in_order() {
        for count in 0..70 {
            let offsets: Vec<u64> = (0..count).map(|i| i * i).collect();
            for n in [10, 41, 600] {
                check_residues(Candidates { k: 1, n, squarings: 14 }, &offsets);
            }
        }
    }
}
