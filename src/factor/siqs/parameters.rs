//! The sieve's tuning. `calibration.rs` says how to measure it again.

use crate::arith::sieve_kernels::{BLOCK, Buckets, GROUP};

/// Below this size of the discriminant, waking other threads costs more than they bring.
pub(super) const THREADED_BITS: u64 = 96;
/// The preferred size of the primes in A. Smaller ones make larger families, but each is lost to the sieve.
pub(super) const A_PRIME: f64 = 2000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Parameters {
    /// The size of the factor base. More primes make more values smooth, and need more relations.
    pub(super) primes: f64,
    /// The places sieved for each polynomial, in blocks. More spread its cost, and have larger values.
    pub(super) blocks: f64,
    /// How many of the first primes are not sieved. They cost the most and tell the least.
    pub(super) unsieved: f64,
    /// The bits that the sieve leaves for those primes. More lose fewer relations, and pass more
    /// places to the next test.
    pub(super) allowance: f64,
    /// The bits by which a large prime may exceed the factor base. Larger ones seldom pair off.
    pub(super) large_bits: f64,
    /// The bits by which a product of two large primes may exceed the square of the largest prime in
    /// the base, or 0 to keep no such relations. Each costs a small factorization.
    pub(super) double_bits: f64,
}

/// The bits of n, and the fields of [`Parameters`] in order. Sizes between two rows are interpolated.
/// The optima are flat, so the rows are smoothed. Those from 260 bits up are extrapolated.
#[rustfmt::skip]
pub(super) const TABLE: [(u64, [f64; 6]); 15] = [
    ( 32, [    32.0,  0.02,  6.0,  3.0, 3.0, 0.0]),
    ( 48, [    32.0,  0.03,  6.0,  3.5, 3.5, 0.0]),
    ( 64, [    64.0,  0.08,  8.0,  5.0, 3.8, 0.0]),
    ( 80, [    96.0,  0.12,  8.0,  7.0, 4.0, 0.0]),
    (100, [   180.0,  0.30, 12.0, 11.0, 5.0, 0.0]),
    (128, [   450.0,  0.45, 16.0, 18.0, 5.2, 0.0]),
    (145, [   800.0,  0.67, 24.0, 22.5, 6.2, 0.0]),
    (160, [  1500.0,  0.70, 32.0, 26.0, 6.5, 0.0]),
    (180, [  3800.0,  1.00, 32.0, 25.0, 7.0, 0.0]),
    (200, [  8000.0,  1.40, 44.0, 27.0, 7.0, 0.0]),
    (230, [ 20000.0,  3.00, 56.0, 30.0, 7.0, 0.0]),
    (231, [ 15000.0,  3.00, 56.0, 22.0, 7.0, 4.0]),
    (260, [ 32000.0,  5.00, 64.0, 22.0, 7.0, 6.0]),
    (300, [ 72000.0, 10.00, 64.0, 22.0, 7.0, 8.0]),
    (333, [120000.0, 14.00, 64.0, 22.0, 7.0, 9.0]),
];

impl Parameters {
    pub(super) fn from_row([primes, blocks, unsieved, allowance, large_bits, double_bits]: [f64; 6]) -> Self {
        Self { primes, blocks, unsieved, allowance, large_bits, double_bits }
    }

    pub(super) fn for_bits(bits: u64) -> Self {
        Self::from_row(Self::row_for_bits(bits))
    }

    pub(super) fn row_for_bits(bits: u64) -> [f64; 6] {
        let above = TABLE.partition_point(|row| row.0 < bits).clamp(1, TABLE.len() - 1);
        let ((from, low), (to, high)) = (TABLE[above - 1], TABLE[above]);
        let share = bits.saturating_sub(from) as f64 / (to - from) as f64;
        std::array::from_fn(|i| low[i] + share * (high[i] - low[i]))
    }

    /// The number of odd primes in the factor base: whole groups.
    pub(super) fn primes(&self) -> usize {
        ((self.primes / GROUP as f64).round() as usize).max(1) * GROUP
    }

    /// The length 2M of the interval: whole blocks, or a part of one.
    pub(super) fn interval(&self) -> usize {
        let unit = if self.blocks > 1.0 { BLOCK } else { 256 };
        (((self.blocks * (BLOCK / unit) as f64).round() as usize).max(1) * unit)
            .min(Buckets::MAX_BLOCKS * BLOCK)
    }
}
