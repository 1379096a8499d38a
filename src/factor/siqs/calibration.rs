//! Measures the table of parameters. On a quiet machine, run
//!
//! ```text
//! SIQS_BITS="128 160" cargo test --release --lib very_long_calibration -- --ignored --nocapture
//! ```
//!
//! For each size it starts from the table, tries each parameter a step up and down on the same seeded
//! semiprimes, and keeps a step that saves time. It prints a row for the table. Without `SIQS_BITS` it
//! takes the table's sizes up to 200 bits. `SIQS_PASSES` limits the passes over the parameters.

use super::parameters::{Parameters, TABLE};
use super::split;
use crate::arith::Random;
use crate::vocabulary::Context;
use num_bigint::BigUint;
use std::time::Instant;

/// The factor by which each parameter is varied.
const STEPS: [f64; 6] = [1.25, 1.5, 1.4, 1.15, 1.15, 1.3];
/// A step must leave at most this share of the time, so that noise moves nothing.
const GAIN: f64 = 0.985;

/// The mean seconds for each row. They take turns on each number, and the best of `rounds` counts.
fn seconds<const N: usize>(rows: [[f64; 6]; N], numbers: &[BigUint], rounds: usize) -> [f64; N] {
    let (context, mut means) = (Context::new().threads(1), [0.0; N]);
    for n in numbers {
        let mut best = [f64::INFINITY; N];
        for i in (0..N * rounds).map(|turn| turn % N) {
            let start = Instant::now();
            assert!(split(n, Parameters::from_row(rows[i]), &context).divisor().is_some());
            best[i] = best[i].min(start.elapsed().as_secs_f64());
        }
        means.iter_mut().zip(best).for_each(|(mean, best)| *mean += best / numbers.len() as f64);
    }
    means
}

fn calibrate(bits: u64, passes: u64) {
    let mut random = Random::new(bits);
    let (count, rounds) = match bits {
        ..=110 => (24, 3),
        111..=145 => (8, 2),
        146..=185 => (3, 2),
        _ => (1, 1),
    };
    let numbers: Vec<_> =
        (0..count).map(|_| random.prime(bits / 2) * random.prime(bits - bits / 2)).collect();
    let mut row = Parameters::row_for_bits(bits);
    for _ in 0..passes {
        let (before, mut time) = (row, 0.0);
        for (i, step) in STEPS.into_iter().enumerate().filter(|&(i, _)| before[i] > 0.0) {
            let rows = [1.0, step, 1.0 / step].map(|factor| {
                let mut varied = row;
                varied[i] *= factor;
                varied
            });
            let times = seconds(rows, &numbers, rounds);
            let better = if times[1] < times[2] { 1 } else { 2 };
            let best = if times[better] < GAIN * times[0] { better } else { 0 };
            (row, time) = (rows[best], times[best]);
        }
        println!("({bits}, {row:.2?}), // {:.3} ms", 1e3 * time);
        if row == before {
            break;
        }
    }
}

#[test]
#[ignore = "a measurement of several minutes"]
fn very_long_calibration() {
    let setting = |name: &str| -> Option<Vec<u64>> {
        Some(std::env::var(name).ok()?.split_whitespace().map(|word| word.parse().unwrap()).collect())
    };
    let sizes = setting("SIQS_BITS")
        .unwrap_or_else(|| TABLE.iter().map(|row| row.0).filter(|&bits| bits <= 200).collect());
    sizes.into_iter().for_each(|bits| calibrate(bits, setting("SIQS_PASSES").map_or(5, |passes| passes[0])));
}
