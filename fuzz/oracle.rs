//! What the fuzz targets share.

use fermat_factor::{BigUint, Context};
use std::time::Duration;

/// A context that keeps one input from taking long.
pub fn briefly() -> Context {
    Context::new().timeout(Duration::from_millis(100))
}

/// The strong test to thirteen bases, by num-bigint alone. It is exact below `3 * 10^24`.
pub fn is_probable_prime(n: &BigUint) -> bool {
    let bases = [2u8, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41].map(BigUint::from);
    if n.bits() < 2 || bases.contains(n) {
        return n.bits() >= 2;
    }
    let minus_one = n - 1u8;
    let twos = minus_one.trailing_zeros().unwrap();
    bases.iter().all(|base| {
        let first = base.modpow(&(&minus_one >> twos), n);
        first == 1u8.into()
            || std::iter::successors(Some(first), |x| Some(x * x % n))
                .take(twos as usize)
                .any(|x| x == minus_one)
    })
}
