//! The sieve's tuning. `calibration.rs` says how to measure it again.

use crate::arith::sieve_kernels::{BLOCK, GROUP};

/// Below this size, waking other threads costs more than they bring.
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
#[rustfmt::skip]
pub(super) const TABLE: [(u64, [f64; 6]); 13] = [
    ( 32, [    32.0,  0.03,  3.0,  3.0, 3.0,  0.0]),
    ( 64, [    64.0,  0.12,  6.0,  6.0, 4.0,  0.0]),
    ( 80, [   100.0,  0.25,  8.0,  8.0, 5.0,  0.0]),
    (100, [   220.0,  0.50, 12.0, 11.0, 5.0,  0.0]),
    (128, [   550.0,  1.00, 16.0, 14.0, 6.0,  0.0]),
    (160, [  1500.0,  1.00, 24.0, 18.0, 6.5,  0.0]),
    (180, [  2800.0,  2.00, 28.0, 20.0, 7.0,  0.0]),
    (200, [  5500.0,  3.00, 32.0, 22.0, 7.0,  0.0]),
    (230, [ 13000.0,  4.00, 32.0, 22.0, 7.0,  0.0]),
    (240, [ 16000.0,  5.00, 32.0, 20.0, 7.0,  6.0]),
    (260, [ 28000.0,  6.00, 32.0, 20.0, 7.0,  7.0]),
    (300, [ 65000.0, 10.00, 32.0, 20.0, 7.0,  8.0]),
    (333, [120000.0, 14.00, 32.0, 20.0, 7.0,  9.0]),
];

impl Parameters {
    pub(super) fn from_row([primes, blocks, unsieved, allowance, large_bits, double_bits]: [f64; 6]) -> Self {
        Self { primes, blocks, unsieved, allowance, large_bits, double_bits }
    }

    pub(super) fn for_bits(bits: u64) -> Self {
        let above = TABLE.partition_point(|row| row.0 < bits).clamp(1, TABLE.len() - 1);
        let ((from, low), (to, high)) = (TABLE[above - 1], TABLE[above]);
        let share = bits.saturating_sub(from) as f64 / (to - from) as f64;
        Self::from_row(std::array::from_fn(|i| low[i] + share * (high[i] - low[i])))
    }

    /// The number of odd primes in the factor base: whole groups.
    pub(super) fn primes(&self) -> usize {
        ((self.primes / GROUP as f64).round() as usize).max(1) * GROUP
    }

    /// The length 2M of the interval: whole blocks, or a part of one.
    pub(super) fn interval(&self) -> usize {
        let unit = if self.blocks > 1.0 { BLOCK } else { 256 };
        ((self.blocks * (BLOCK / unit) as f64).round() as usize).max(1) * unit
    }
}
