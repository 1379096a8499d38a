//! Factoring numbers of one word, without the cost of long integers.

use crate::arith::primes::small_primes;
use crate::arith::word::{inverse_mod_word, is_prime};
use std::sync::LazyLock;

/// How many odd primes are tried: those below 2048. Each costs one multiplication.
const PRIMES: usize = 308;

/// Each odd prime p, with `1/p` modulo `2^64` and the largest quotient by p. Multiplying by the
/// inverse divides a multiple of p exactly, and takes every other word beyond that quotient.
static DIVISORS: LazyLock<Vec<(u64, u64, u64)>> = LazyLock::new(|| {
    let primes = small_primes()[1..=PRIMES].iter().map(|&p| u64::from(p));
    primes.map(|p| (p, inverse_mod_word(p), u64::MAX / p)).collect()
});

/// Hands each small prime of `n >= 1` to `found` with its exponent, and the cofactor too if that is
/// prime. Returns the rest: 1, or a composite without small factors.
pub(super) fn remove_easy_factors(mut n: u64, mut found: impl FnMut(u64, u64)) -> u64 {
    if n.is_multiple_of(2) {
        found(2, n.trailing_zeros().into());
        n >>= n.trailing_zeros();
    }
    let mut is_below_square = false;
    for &(p, inverse, largest) in DIVISORS.iter() {
        if p * p > n {
            is_below_square = true;
            break;
        }
        let mut exponent = 0;
        while n.wrapping_mul(inverse) <= largest {
            (n, exponent) = (n.wrapping_mul(inverse), exponent + 1);
        }
        if exponent > 0 {
            found(p, exponent);
        }
    }
    if n > 1 && (is_below_square || is_prime(n)) {
        found(std::mem::replace(&mut n, 1), 1);
    }
    n
}
