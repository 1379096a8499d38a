//! Elliptic-curve proofs of random primes, against PARI's `primecert`.

use crate::measure::{BACKENDS, gp, one_thread, row, time};
use fermat_factor::{BigUint, Ecpp, PrimalityCertifier};

/// The length of the primes, and how many of them make a mean.
const SIZES: [(u32, u32); 3] = [(330, 40), (840, 8), (1870, 3)];

pub fn compare() {
    for (bits, count) in SIZES {
        let draw =
            format!("setrand({bits}); p = vector({count}, i, randomprime([2^{bits} / 2, 2^{bits}]));\n");
        let primes = gp(&format!("{draw}foreach(p, n, print(n))"));
        let primes: Vec<BigUint> = primes.lines().map(|line| line.parse().expect("a prime")).collect();
        let timed =
            gp(&format!("{draw}t = getwalltime(); foreach(p, n, primecert(n)); print(getwalltime() - t)"));
        let peer = timed.trim().parse::<f64>().expect("milliseconds") / 1e3;
        // One round only: a second would find every class polynomial in the cache.
        for (backend, name) in BACKENDS {
            let context = one_thread(backend);
            let prove = |n| assert!(Ecpp::new().certify(n, &context).is_ok_and(|verdict| verdict.is_prime()));
            let ours = || time(|| primes.iter().for_each(prove)) / f64::from(count);
            row(&format!("ECPP, a random prime of {bits} bits, {name}"), 1, || peer / f64::from(count), ours);
        }
    }
}
