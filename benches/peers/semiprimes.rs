//! The default call on balanced semiprimes, beside PARI/GP's `factor`. Times are for one number.

use crate::measure::{BACKENDS, ROUNDS, gp, one_thread, row, time};
use fermat_factor::{BigUint, factor_with};

/// The bits of the numbers, and how many are averaged.
const SIZES: [(u32, usize); 4] = [(64, 1000), (128, 40), (160, 8), (200, 3)];

/// Seeded products of two primes of `bits / 2` bits, each of exactly `bits` bits.
fn semiprimes(bits: u32, count: usize) -> Vec<BigUint> {
    let prime = format!("randomprime([sqrtint(2^{}) + 1, 2^{}])", bits - 1, bits / 2);
    let lines = gp(&format!("setrand({bits}); for(i = 1, {count}, print({prime} * {prime}))"));
    lines.lines().map(|line| line.parse().expect("a number from gp")).collect()
}

pub fn compare() {
    for (bits, count) in SIZES {
        let numbers = semiprimes(bits, count);
        let script =
            format!("v = {numbers:?}; t = getabstime(); foreach(v, n, factor(n)); print(getabstime() - t)");
        let peer = || gp(&script).trim().parse::<f64>().expect("milliseconds from gp") / 1e3 / count as f64;
        for (backend, name) in BACKENDS {
            let context = one_thread(backend);
            let split = |n: &BigUint| {
                let factors = factor_with(n, &context).expect("a positive number");
                assert!(factors.is_complete() && factors.iter().count() == 2, "{factors}");
            };
            let ours = || time(|| numbers.iter().for_each(split)) / count as f64;
            let rounds = if bits < 200 { ROUNDS } else { 1 };
            row(&format!("factor a {bits}-bit semiprime, {name}"), rounds, peer, ours);
        }
    }
}
