//! The plan of a second stage: which giant step meets which baby step, for each prime up to B2.
//!
//! A prime q is written `m D ± j`. Where a function f is even, as an x coordinate or a Lucas
//! sequence is, the one difference `f(m D) - f(j)` tests both signs, so two primes that lie
//! symmetrically about a multiple of D cost one multiplication (Montgomery, 1987). Letting j run
//! beyond `D/2` gives each prime more partners to choose from.

use super::{Machine, Op, Reg};
use crate::arith::Stopped;
use crate::arith::primes::primes;
use num_integer::Integer;
use std::borrow::Cow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The giant steps D to choose from, each with the count of residues prime to it.
const STRIDES: [(u64, u64); 12] = [
    (6, 2),
    (12, 4),
    (30, 8),
    (60, 16),
    (90, 24),
    (120, 32),
    (210, 48),
    (420, 96),
    (630, 144),
    (1050, 240),
    (2310, 480),
    (4620, 960),
];
/// The most baby steps. More would pair more primes, but fall out of the cache.
const MAX_BABIES: u64 = 2048;
/// The most giant steps in a block. Each block ends some pairs early and rescales the baby steps.
const MAX_GIANTS: u64 = 256;
/// Roughly the most bytes of baby steps on one thread.
const BABY_BYTES: u64 = 1 << 24;
/// A plan keeps its blocks up to this prime, at about 70 MB; later ones are sieved on each use.
const KEPT_UP_TO: u64 = 1 << 30;
/// So many plans up to this B2, of at most 1.5 MB each, stay for later calls.
const CACHED_PLANS: usize = 24;
const CACHED_UP_TO: u64 = 1 << 24;

/// A plan for the primes above B1 up to B2. It depends on the length of the modulus, but on neither
/// the instruction set nor the lane count.
#[derive(Debug)]
pub(crate) struct Plan {
    b1: u64,
    b2: u64,
    max_babies: u64,
    /// D, a multiple of 6.
    pub(crate) stride: u64,
    /// The baby steps j, rising from 1: all numbers prime to D up to some limit.
    pub(crate) babies: Vec<u64>,
    /// For each number up to that limit, its index among the baby steps.
    baby_index: Vec<Reg>,
    /// The first m, at least 1.
    pub(crate) first_giant: u64,
    end_giant: u64,
    /// The most giant steps in a block.
    pub(crate) block_len: u64,
    kept: Vec<OnceLock<Block>>,
}

/// For each of some consecutive giant steps, the indices of the baby steps that it meets.
pub(crate) type Block = Vec<Vec<Reg>>;

impl Plan {
    /// The plan for `3 <= b1 < b2` and a modulus of this many bits.
    pub(crate) fn shared(b1: u64, b2: u64, bits: u64) -> Arc<Self> {
        static CACHE: Mutex<Vec<Arc<Plan>>> = Mutex::new(Vec::new());
        // Up to 2^15 bits a register may have eight lanes.
        let bytes = if bits < 1 << 15 { bits } else { bits / 4 };
        let max_babies = (BABY_BYTES / bytes.next_power_of_two()).clamp(4, MAX_BABIES);
        if b2 > CACHED_UP_TO {
            return Arc::new(Self::new(b1, b2, max_babies));
        }
        let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache.iter().position(|plan| (plan.b1, plan.b2, plan.max_babies) == (b1, b2, max_babies));
        let plan = known.map_or_else(|| Arc::new(Self::new(b1, b2, max_babies)), |i| cache.remove(i));
        cache.truncate(CACHED_PLANS - 1);
        cache.insert(0, plan.clone());
        plan
    }

    fn new(b1: u64, b2: u64, max_babies: u64) -> Self {
        let (span, density) = ((b2 - b1) as f64, 1.0 / ((b2 as f64).ln() - 1.0).max(1.0));
        // The multiplications on a curve, if the baby steps run up to `width D / 2`.
        let cost = |&(stride, units, width): &(u64, u64, u64)| {
            let (stride, units, width) = (stride as f64, units as f64, width as f64);
            let unpaired = 1.0 / (1.0 + 1.4 * width * density * stride / units);
            width * (stride + 2.0 * units) + 11.0 * span / stride + span * density * (1.0 + unpaired) / 2.0
        };
        let (stride, _, width) = (STRIDES.iter())
            .flat_map(|&(stride, units)| [1, 2, 3, 4, 6, 8, 12].map(|width| (stride, units, width)))
            .filter(|&(stride, units, width)| stride / 2 <= b1 && width * units / 2 <= max_babies)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or((6, 2, 1));
        let babies: Vec<u64> = (1..width * stride / 2).step_by(2).filter(|j| j.gcd(&stride) == 1).collect();
        let mut baby_index = vec![0; (width * stride / 2) as usize];
        babies.iter().zip(0..).for_each(|(&j, index)| baby_index[j as usize] = index);
        let nearest = |q: u64| (q + stride / 2) / stride;
        let (first_giant, end_giant) = (nearest(b1 + 1), nearest(b2) + 1);
        let block_len = MAX_GIANTS.min(max_babies).min(end_giant - first_giant);
        let kept = end_giant.min(nearest(KEPT_UP_TO)).saturating_sub(first_giant).div_ceil(block_len);
        let kept = (0..kept).map(|_| OnceLock::new()).collect();
        Self { b1, b2, max_babies, stride, babies, baby_index, first_giant, end_giant, block_len, kept }
    }

    /// The blocks in order, from the first giant step on.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = Cow<'_, Block>> {
        let starts = (self.first_giant..self.end_giant).step_by(self.block_len as usize);
        let mut kept = self.kept.iter();
        starts.map(move |start| match kept.next() {
            Some(block) => Cow::Borrowed(block.get_or_init(|| self.pair(start))),
            None => Cow::Owned(self.pair(start)),
        })
    }

    /// Gives each prime of the block at `start` the nearest free partner above it, if there is one.
    fn pair(&self, start: u64) -> Block {
        let count = self.block_len.min(self.end_giant - start);
        // Positions count from half a stride before the first giant step.
        let (origin, stride) = (start * self.stride - self.stride / 2, self.stride as u32);
        let span = count * self.stride;
        let positions = primes(origin.max(self.b1 + 1), (origin + span - 1).min(self.b2));
        let positions: Vec<u32> = positions.map(|q| (q - origin) as u32).collect();
        let mut free = vec![false; span as usize / 2 + 1];
        positions.iter().for_each(|&q| free[q as usize / 2] = true);
        let mut block = vec![Vec::new(); count as usize];
        let centre = |giant: u32| giant * stride + stride / 2;
        for q in positions {
            if free[q as usize / 2] {
                let partner = |giant: u32| (2 * centre(giant) - q) as usize / 2;
                let giant = ((q + stride / 2) / stride..)
                    .take_while(|&giant| ((centre(giant) - q) as usize) < self.baby_index.len())
                    .find(|&giant| free.get(partner(giant)) == Some(&true))
                    .inspect(|&giant| free[partner(giant)] = false)
                    .unwrap_or(q / stride);
                block[giant as usize].push(self.baby_index[centre(giant).abs_diff(q) as usize]);
            }
        }
        block.iter_mut().for_each(Vec::shrink_to_fit);
        block
    }
}

/// The registers in which [`multiply_differences`] works. It alternates between two products, so
/// that one multiplication need not wait for the last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accumulator {
    pub(crate) products: [Reg; 2],
    pub(crate) differences: [Reg; 2],
    pub(crate) first_baby: Reg,
}

impl Accumulator {
    /// Multiplies the products by the difference of `giant` and each baby step in `row`.
    pub(crate) fn multiply_differences(
        self,
        machine: &mut Machine,
        giant: Reg,
        row: &[Reg],
    ) -> Result<(), Stopped> {
        let Self { products: [p, q], differences: [d, e], first_baby } = self;
        let (twos, rest) = row.as_chunks();
        for &[i, j] in twos {
            let (i, j) = (first_baby + i, first_baby + j);
            machine.run(&[Op::Sub(d, giant, i), Op::Sub(e, giant, j), Op::Mul(p, p, d), Op::Mul(q, q, e)])?;
        }
        rest.iter().try_for_each(|i| machine.run(&[Op::Sub(d, giant, first_baby + i), Op::Mul(p, p, d)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    /// Checks that every prime is covered, and returns the multiplications for each.
    fn cost_per_prime(b1: u64, b2: u64, bits: u64) -> f64 {
        let plan = Plan::shared(b1, b2, bits);
        let rows: Vec<_> = plan.blocks().flat_map(Cow::into_owned).collect();
        let mut covered = HashSet::new();
        for (row, m) in rows.iter().zip(plan.first_giant..) {
            for j in row.iter().map(|&index| plan.babies[usize::from(index)]) {
                covered.extend([(m * plan.stride).abs_diff(j), m * plan.stride + j]);
            }
        }
        assert!(plan.first_giant > 0 && primes(b1 + 1, b2).all(|q| covered.contains(&q)), "{b1} to {b2}");
        rows.concat().len() as f64 / primes(b1 + 1, b2).count() as f64
    }

    #[test]
    fn every_prime_is_covered_and_most_are_paired() {
        for b1 in [3, 4, 5, 14, 15, 104, 105, 1000] {
            for (span, bits) in [(1, 64), (2, 64), (9, 64), (100, 64), (20_000, 64), (5000, 1 << 30)] {
                cost_per_prime(b1, b1 + span, bits);
            }
        }
        cost_per_prime(KEPT_UP_TO - 100_000, KEPT_UP_TO + 200_000, 64);
        assert!(cost_per_prime(11_000, 1_000_000, 512) < 0.7);
    }
}
