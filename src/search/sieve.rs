//! Strikes the multiples of small primes from an arithmetic progression, one bit to a term.
//!
//! There are three regimes. The smallest primes are laid down as ready-made bit patterns, a vector
//! at a time. Medium primes strike one cache-sized segment after another. Large primes, which hit a
//! segment seldom, cross the whole window once. Nothing is kept from one window to the next, so any
//! thread can sieve any window, and memory does not grow with the range.

use crate::arith::primes::{primes, small_primes};
use crate::arith::simd::{Simd, SimdJob};
use crate::arith::word::inverse_mod_word;
use crate::arith::{Isa, Stop, Stopped};
use std::ops::Range;
use std::sync::LazyLock;

/// The most terms in a window: 512 KiB, to fit the second-level cache.
pub(crate) const WINDOW: usize = 1 << 22;
/// The terms of a segment: 32 KiB, to fit the first-level cache.
const SEGMENT: usize = 1 << 18;
/// Primes below this are patterns. A pattern costs the same whatever its prime, a strike less and
/// less.
const PATTERN_LIMIT: u32 = 420;
/// The words that gather all patterns in registers before they are stored.
const BLOCK: usize = 32;

/// For each of the smallest odd primes p, bytes in which every p-th bit is set: one period of p
/// bytes, and a block more.
static PATTERNS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let pattern = |&p: &u32| {
        let mut bytes = vec![0; p as usize + 8 * BLOCK];
        (0..8 * bytes.len()).step_by(p as usize).for_each(|bit| bytes[bit / 8] |= 1 << (bit % 8));
        bytes
    };
    small_primes()[1..].iter().take_while(|&&p| p < PATTERN_LIMIT).map(pattern).collect()
});

/// The odd primes up to some depth.
#[derive(Debug)]
pub(crate) struct Sieve {
    /// Half the distance of each from the one before, starting at 1.
    half_gaps: Vec<u8>,
}

impl Sieve {
    pub(crate) fn new(depth: u32, stop: Stop) -> Result<Self, Stopped> {
        let (mut half_gaps, mut previous) = (Vec::new(), 1);
        for p in primes(3, depth.into()) {
            half_gaps.push(((p - std::mem::replace(&mut previous, p)) / 2) as u8);
            if half_gaps.len() % (1 << 14) == 0 && stop() {
                return Err(Stopped);
            }
        }
        Ok(Self { half_gaps })
    }

    /// Sieves `len <= WINDOW` terms. `first_multiple(p)` is the index, below p, of the first term
    /// that p divides, if p divides any.
    pub(crate) fn window(
        &self,
        len: usize,
        first_multiple: impl Fn(u32) -> Option<u32>,
        isa: Isa,
        stop: Stop,
    ) -> Result<Window, Stopped> {
        let mut primes = self.half_gaps.iter().scan(1, |p, &half_gap| {
            *p += 2 * u32::from(half_gap);
            Some(*p)
        });
        let mut patterns = Vec::new();
        for (bytes, p) in PATTERNS.iter().zip(&mut primes) {
            // The byte at which the pattern's set bits fall on the multiples: -first/8 modulo p.
            let eighth = |x: u32| (0..3).fold(x, |x, _| (x + x % 2 * p) / 2) as usize;
            let (period, step) = (p as usize, 8 * BLOCK % p as usize);
            patterns.extend(first_multiple(p).map(|first| Pattern {
                bytes,
                at: eighth((p - first) % p),
                period,
                step,
            }));
        }
        let mut primes = primes.peekable();
        let medium = std::iter::from_fn(|| primes.next_if(|&p| (p as usize) < SEGMENT.min(len) / 2));
        let mut medium: Vec<(u32, u32)> = medium.filter_map(|p| Some((p, first_multiple(p)?))).collect();
        let mut struck = vec![0; len.div_ceil(64 * BLOCK) * BLOCK];
        isa.run(Segments { struck: &mut struck, patterns: &mut patterns, medium: &mut medium });
        for (count, p) in primes.enumerate() {
            if let Some(first) = first_multiple(p) {
                strike(&mut struck, p, first);
            }
            if count % (1 << 14) == 0 && stop() {
                return Err(Stopped);
            }
        }
        Ok(Window { struck, len })
    }
}

/// Sets every p-th bit from `first`, and returns how far the next lies beyond the end.
#[inline(always)]
fn strike(words: &mut [u64], p: u32, first: u32) -> u32 {
    let mut bit = first as usize;
    while let Some(word) = words.get_mut(bit / 64) {
        *word |= 1 << (bit % 64);
        bit += p as usize;
    }
    (bit - 64 * words.len()) as u32
}

struct Pattern<'a> {
    bytes: &'a [u8],
    at: usize,
    period: usize,
    step: usize,
}

struct Segments<'a, 'b> {
    struck: &'a mut [u64],
    patterns: &'a mut [Pattern<'b>],
    /// Each prime, with its next multiple.
    medium: &'a mut [(u32, u32)],
}

impl SimdJob for Segments<'_, '_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        simd.enter(
            #[inline(always)]
            || {
                for segment in self.struck.chunks_mut(SEGMENT / 64) {
                    for block in segment.as_chunks_mut::<BLOCK>().0 {
                        let mut words = [0; BLOCK];
                        for pattern in self.patterns.iter_mut() {
                            let bytes = pattern.bytes[pattern.at..][..8 * BLOCK].as_chunks().0;
                            for (word, &bytes) in words.iter_mut().zip(bytes) {
                                *word |= u64::from_le_bytes(bytes);
                            }
                            let at = pattern.at + pattern.step;
                            pattern.at = at.min(at.wrapping_sub(pattern.period));
                        }
                        *block = words;
                    }
                    for (p, next) in self.medium.iter_mut() {
                        *next = strike(segment, *p, *next);
                    }
                }
            },
        );
    }
}

/// A sieved run of terms.
#[derive(Debug)]
pub(crate) struct Window {
    struck: Vec<u64>,
    len: usize,
}

impl Window {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Lets a term through after all: it is itself the prime that struck it.
    pub(crate) fn restore(&mut self, index: usize) {
        self.struck[index / 64] &= !(1 << (index % 64));
    }

    /// The survivors within a non-empty `range`, as the index and bits of each word.
    #[inline(always)]
    fn words(&self, range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
        let (first, last) = (range.start / 64, (range.end - 1) / 64);
        (first..last + 1).map(move |i| {
            let low = if i == first { u64::MAX << (range.start % 64) } else { u64::MAX };
            let high = if i == last { u64::MAX >> (63 - (range.end - 1) % 64) } else { u64::MAX };
            (64 * i, !self.struck[i] & low & high)
        })
    }

    /// Where a range from `start` must end to hold `count` survivors, or else the window's end.
    pub(crate) fn end_after(&self, start: usize, mut count: u32) -> usize {
        for (base, word) in self.words(start..self.len) {
            match count.checked_sub(word.count_ones()) {
                Some(left) => count = left,
                None => return base + (0..count).fold(word, |w, _| w & (w - 1)).trailing_zeros() as usize,
            }
        }
        self.len
    }

    /// The indices of the survivors within a non-empty `range`, written into `buffer`.
    pub(crate) fn survivors<'a>(
        &self,
        range: Range<usize>,
        buffer: &'a mut Vec<u64>,
        isa: Isa,
    ) -> &'a mut [u64] {
        buffer.resize(buffer.len().max(range.len() + 64), 0);
        let count = isa.run(Survivors { window: self, range, buffer });
        &mut buffer[..count]
    }
}

struct Survivors<'a> {
    window: &'a Window,
    range: Range<usize>,
    buffer: &'a mut [u64],
}

impl SimdJob for Survivors<'_> {
    type Output = usize;

    fn run<S: Simd>(self, simd: S) -> usize {
        // Writing a fixed number of indices, some of them idle, makes the branches predictable.
        const BURST: usize = 12;
        simd.enter(
            #[inline(always)]
            || {
                let mut count = 0;
                for (base, mut word) in self.window.words(self.range) {
                    let mut at = count;
                    count += word.count_ones() as usize;
                    while word != 0 {
                        for index in &mut self.buffer[at..at + BURST] {
                            *index = base as u64 + u64::from(word.trailing_zeros());
                            word &= word.wrapping_sub(1);
                        }
                        at += BURST;
                    }
                }
                count
            },
        )
    }
}

/// The least i for which the odd prime `p < 2^30` divides `(k + 2i) 2^n + 1`, for odd k and
/// `n >= 1`. With `k = 2j + 1`, that is `-(j + 1/2 + 1/2^(n+1))` modulo p.
#[inline]
pub(crate) fn first_multiple(k: u128, n: u32, p: u32) -> u32 {
    let p = u64::from(p);
    let minus_inverse = (inverse_mod_word(p) as u32).wrapping_neg();
    let reduce = |x: u64| (x + u64::from((x as u32).wrapping_mul(minus_inverse)) * p) >> 32;
    // In Montgomery's form x = 2^(32 - b): squaring doubles b and halving adds one. It stays below
    // 2p without a comparison.
    let b = n + 33;
    let low_bits = b.ilog2() - 5;
    let mut x = reduce(1 << (64 - (b >> low_bits)));
    for i in (0..low_bits).rev() {
        x = reduce(x * x);
        if b >> i & 1 == 1 {
            x = (x + x % 2 * p) / 2;
        }
    }
    let j =
        u64::try_from(k / 2).ok().filter(|&j| j < 1 << 63).unwrap_or_else(|| (k / 2 % u128::from(p)) as u64);
    (p - 1 - (j + p / 2 + x) % p) as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::NEVER;
    use crate::arith::word::{mul_mod, pow_mod};

    fn divides(p: u64, k: u128, n: u32) -> bool {
        mul_mod((k % u128::from(p)) as u64, pow_mod(2, n.into(), p), p) == p - 1
    }

    #[test]
    fn first_multiples_are_multiples() {
        for p in primes(3, 200).chain(primes((1 << 30) - 200, 1 << 30)) {
            for n in (1..100).chain([1162, 19_999_999]) {
                for k in [1, 77, (1 << 64) - 1, (1 << 64) + 1, u128::MAX - (1 << 32)] {
                    let i = first_multiple(k, n, p as u32);
                    assert!(u64::from(i) < p && divides(p, k + 2 * u128::from(i), n), "{p} {k} {n}");
                }
            }
        }
    }

    #[test]
    fn survivors_agree_with_a_plain_sieve() {
        let cases = [(2, 100), (3, 1), (100, 63), (419, 2049), (5000, 300), (300_000, 2 * SEGMENT + 65)];
        for (depth, len) in cases {
            let (k, n) = (2_900_000_000_000_001, 41);
            let mut alive = vec![true; len];
            for p in primes(3, depth) {
                let first = first_multiple(k, n, p as u32) as usize;
                (first..len).step_by(p as usize).for_each(|i| alive[i] = false);
            }
            let sieve = Sieve::new(depth as u32, NEVER).unwrap();
            for isa in Isa::all() {
                let window = sieve.window(len, |p| Some(first_multiple(k, n, p)), isa, NEVER).unwrap();
                for range in [0..len, len / 3..len - len / 5] {
                    let expected: Vec<u64> = range.clone().filter(|&i| alive[i]).map(|i| i as u64).collect();
                    assert_eq!(window.survivors(range.clone(), &mut Vec::new(), isa), expected);
                    let ninth = (range.start..len).filter(|&i| alive[i]).nth(8);
                    assert_eq!(window.end_after(range.start, 8), ninth.unwrap_or(len));
                }
            }
        }
    }
}
