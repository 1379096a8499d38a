//! Bounds and curve counts by the size of the factor.

/// The curves that find a prime of `digits` digits with probability `1 - 1/e`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) digits: u32,
    pub(super) b1: u64,
    pub(super) b2: u64,
    pub(super) curves: u64,
}

const fn row(digits: u32, b1: u64, b2: u64, curves: u64) -> Row {
    Row { digits, b1, b2, curves }
}

pub(super) const TABLE: [Row; 16] = [
    row(6, 30, 1_000, 8),
    row(8, 70, 3_000, 8),
    row(10, 200, 10_000, 8),
    row(12, 400, 25_000, 16),
    row(15, 1_600, 120_000, 32),
    row(18, 5_000, 450_000, 64),
    row(20, 11_000, 1_100_000, 96),
    row(22, 20_000, 2_000_000, 160),
    row(25, 50_000, 5_000_000, 304),
    row(30, 250_000, 25_000_000, 752),
    row(35, 1_000_000, 100_000_000, 1_904),
    row(40, 3_000_000, 300_000_000, 5_600),
    row(45, 11_000_000, 1_100_000_000, 11_600),
    row(50, 43_000_000, 4_300_000_000, 21_000),
    row(55, 110_000_000, 11_000_000_000, 52_000),
    row(60, 260_000_000, 26_000_000_000, 130_000),
];
