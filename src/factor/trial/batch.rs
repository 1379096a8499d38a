//! Whether odd words divide a long number, without a division instruction.
//!
//! Hensel's division clears the number from its low end, at two multiplications a limb, and leaves
//! `-n / 2^(64 limbs)` modulo the divisor. That is 0 modulo just the same primes as n is. So one
//! pass serves as many divisors as multiply to a word, and a one-word pass then tells them apart.

use crate::arith::primes::primes;
use crate::arith::word::inverse_mod_word;
use crate::arith::{Stop, Stopped};
use std::sync::OnceLock;

/// The odd primes between each of these and the next make a table, built when it is first reached.
/// Sieving a prime costs ten times as much as trying it, and all the tables take 2 MB.
pub(super) const TABLE_EDGES: [u64; 5] = [2, 1 << 10, 1 << 16, 1 << 18, 1 << 20];
/// Passes made side by side, to fill the time that each waits for its multiplications.
const LANES: usize = 4;
/// Limbs passed over between two looks at the stop: about a millisecond.
const POLL_LIMBS: usize = 1 << 18;

/// An odd word with its inverse modulo `2^64`.
#[derive(Clone, Copy)]
struct Divisor {
    value: u64,
    inverse: u64,
}

impl Divisor {
    const ONE: Self = Self { value: 1, inverse: 1 };

    /// The carry out of one limb of Hensel's division. It is at most the divisor.
    #[inline]
    fn step(self, carry: u64, limb: u64) -> u64 {
        let (rest, borrow) = limb.overflowing_sub(carry);
        let quotient = rest.wrapping_mul(self.inverse);
        ((u128::from(quotient) * u128::from(self.value)) >> 64) as u64 + u64::from(borrow)
    }

    #[inline]
    fn divides(self, word: u64) -> bool {
        self.step(0, word) == 0
    }
}

/// Consecutive divisors whose product fits a word.
struct Group {
    product: Divisor,
    /// The index after its last divisor.
    end: usize,
}

/// Ascending odd divisors, prepared for trial.
#[derive(Default)]
pub(super) struct Batch {
    divisors: Vec<Divisor>,
    groups: Vec<Group>,
}

/// What came of trying a batch.
pub(super) struct Trial {
    pub(super) tried: usize,
    pub(super) divisor: Option<u64>,
}

impl Batch {
    /// The primes between [`TABLE_EDGES`] number `index` and the next.
    pub(super) fn table(index: usize) -> &'static Self {
        static TABLES: [OnceLock<Batch>; TABLE_EDGES.len() - 1] = [const { OnceLock::new() }; _];
        TABLES[index].get_or_init(|| {
            let mut table = Batch::default();
            table.refill(primes(TABLE_EDGES[index] + 1, TABLE_EDGES[index + 1]));
            table
        })
    }

    /// Replaces the divisors, and returns the last of them.
    pub(super) fn refill(&mut self, values: impl Iterator<Item = u64>) -> Option<u64> {
        self.divisors.clear();
        self.divisors.extend(values.map(|value| Divisor { value, inverse: inverse_mod_word(value) }));
        self.groups.clear();
        let mut product = Divisor::ONE;
        for (index, &divisor) in self.divisors.iter().enumerate() {
            product = match product.value.checked_mul(divisor.value) {
                Some(value) => Divisor { value, inverse: product.inverse.wrapping_mul(divisor.inverse) },
                None => {
                    self.groups.push(Group { product, end: index });
                    divisor
                }
            };
        }
        self.groups.push(Group { product, end: self.divisors.len() });
        self.divisors.last().map(|last| last.value)
    }

    /// Tries the divisors up to `limit` in order, until one divides the number with these limbs.
    pub(super) fn first_divisor(&self, limbs: &[u64], limit: u64, stop: Stop) -> Result<Trial, Stopped> {
        let count = self.divisors.partition_point(|divisor| divisor.value <= limit);
        let index = match *limbs {
            [word] => self.divisors[..count].iter().position(|divisor| divisor.divides(word)),
            _ => self.position(limbs, count, stop)?.filter(|&index| index < count),
        };
        let divisor = index.map(|index| self.divisors[index].value);
        Ok(Trial { tried: index.map_or(count, |index| index + 1), divisor })
    }

    /// The index of the first divisor that divides, among the first `count` and perhaps a few more.
    fn position(&self, limbs: &[u64], count: usize, stop: Stop) -> Result<Option<usize>, Stopped> {
        let (mut start, mut unpolled) = (0, 0);
        for groups in self.groups.chunks(LANES) {
            if start >= count {
                break;
            }
            let products: [Divisor; LANES] =
                std::array::from_fn(|lane| groups.get(lane).map_or(Divisor::ONE, |group| group.product));
            let mut carries = [0; LANES];
            for stretch in limbs.chunks(POLL_LIMBS) {
                for &limb in stretch {
                    carries = std::array::from_fn(|lane| products[lane].step(carries[lane], limb));
                }
                unpolled += stretch.len();
                if unpolled >= POLL_LIMBS {
                    unpolled = 0;
                    if stop() {
                        return Err(Stopped);
                    }
                }
            }
            for (group, carry) in groups.iter().zip(carries) {
                if let Some(found) = self.divisors[start..group.end].iter().position(|d| d.divides(carry)) {
                    return Ok(Some(start + found));
                }
                start = group.end;
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::integer::rem_word;
    use crate::arith::{NEVER, Random};
    use num_bigint::BigUint;

    #[test]
    fn batches_agree_with_long_division() {
        let mut random = Random::new(1732);
        let mut batch = Batch::default();
        for edge in [41u64, 1 << 16, 1 << 21, 1 << 32, 1 << 63, u64::MAX - 40] {
            let values: Vec<u64> = (0..39).map(|i| ((edge - 38) | 1) + 2 * i).collect();
            batch.refill(values.iter().copied());
            for bits in [2, 30, 63, 64, 65, 128, 129, 700] {
                let all_ones = (BigUint::from(1u8) << bits) - 1u8;
                let prime = random.prime(bits.min(129));
                for &planted in &values {
                    for n in [&prime * planted, &all_ones * planted, &prime * planted + 2u8] {
                        let expected = values[..30].iter().copied().find(|&d| rem_word(&n, d) == 0);
                        let trial = batch.first_divisor(&n.to_u64_digits(), values[29], NEVER).unwrap();
                        assert_eq!(trial.divisor, expected, "{n}");
                    }
                }
            }
        }
    }
}
