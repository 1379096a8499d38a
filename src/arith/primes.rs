//! The primes in order, from a segmented sieve of Eratosthenes.

use std::sync::LazyLock;

/// Odd numbers in a segment, one byte each: it fits the first-level cache.
const SEGMENT: usize = 1 << 15;

/// The primes below `2^16`.
pub(crate) fn small_primes() -> &'static [u32] {
    static PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| primes(2, 1 << 16).map(|p| p as u32).collect());
    &PRIMES
}

/// The primes from `first` to `last`, both included. Memory grows with the root of the primes
/// reached, so `last` may be `u64::MAX` as long as the walk itself stays below about `2^52`.
pub(crate) fn primes(first: u64, last: u64) -> Primes {
    Primes {
        two: first <= 2 && last >= 2,
        next_start: first.max(3) | 1,
        last,
        sievers: Vec::new(),
        sievers_reach: 2,
        found: Vec::new(),
        position: 0,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Primes {
    two: bool,
    /// The odd number at which the next segment starts.
    next_start: u64,
    last: u64,
    /// The odd primes up to `sievers_reach`.
    sievers: Vec<u32>,
    sievers_reach: u64,
    found: Vec<u64>,
    position: usize,
}

impl Primes {
    fn sieve_segment(&mut self) {
        let start = self.next_start;
        let len = ((self.last - start) / 2).min(SEGMENT as u64 - 1) as usize + 1;
        let end = start + 2 * (len as u64 - 1);
        if self.sievers_reach < end.isqrt() {
            let reach = (2 * end.isqrt()).min(self.last.isqrt());
            self.sievers.extend(primes(self.sievers_reach + 1, reach).map(|p| p as u32));
            self.sievers_reach = reach;
        }
        let mut is_prime = vec![true; len];
        for p in self.sievers.iter().map(|&p| u64::from(p)).take_while(|&p| p * p <= end) {
            let multiple = (start.div_ceil(p).max(p) | 1) * p;
            let first = ((multiple - start) / 2).min(len as u64) as usize;
            is_prime[first..].iter_mut().step_by(p as usize).for_each(|flag| *flag = false);
        }
        self.found.resize(len, 0);
        let mut count = 0;
        for (i, &flag) in is_prime.iter().enumerate() {
            self.found[count] = start + 2 * i as u64;
            count += usize::from(flag);
        }
        self.found.truncate(count);
        (self.position, self.next_start) = (0, end + 2);
    }
}

impl Iterator for Primes {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        if std::mem::take(&mut self.two) {
            return Some(2);
        }
        while self.position == self.found.len() {
            if self.next_start > self.last {
                return None;
            }
            self.sieve_segment();
        }
        self.position += 1;
        Some(self.found[self.position - 1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::word::is_prime;

    #[test]
    fn ranges_hold_exactly_their_primes() {
        let far = 1 << 40;
        for (first, last) in [(0, 1), (2, 2), (0, 200_000), (9, 9), (7, 25), (10, 3), (far, far + 70_000)] {
            assert!(primes(first, last).eq((first..=last).filter(|&n| is_prime(n))), "{first}..={last}");
        }
        assert_eq!(primes(0, u64::MAX).nth(99_999), Some(1_299_709));
        assert_eq!(small_primes().len(), 6542);
    }
}
