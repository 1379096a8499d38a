//! Finds the smooth values of one polynomial.
//!
//! A place must pass three tests, each dearer and sharper than the last: the sieve's sum against one
//! threshold; that sum with the unsieved primes, against the true size of the value; and division.

use super::cofactor::large_primes;
use super::family::{Family, low};
use super::parameters::Parameters;
use crate::arith::Isa;
use crate::arith::sieve_kernels::inverse_mod_wide;
use crate::arith::sieve_kernels::{BLOCK, Block, Buckets, GROUP, ShortPrimes, move_roots};
use crate::factor::relations::{Batch, FactorBase, SIGN, TWO, column};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::num::Wrapping;

/// The second test counts in this fraction of a bit.
const FINE: f64 = 16.0;
/// The bits that the second test leaves for repeated primes and rounded logarithms.
const TOLERANCE: f64 = 2.0;

/// What all threads know about the number.
pub(super) struct Plan<'a> {
    pub(super) base: &'a FactorBase,
    pub(super) isa: Isa,
    pub(super) discriminant: f64,
    pub(super) discriminant_low: Wrapping<u128>,
    pub(super) interval: usize,
    /// The primes that are sieved block by block. The others go through buckets.
    pub(super) short: ShortPrimes,
    /// The length of a block modulo each of them.
    block_steps: Vec<u16>,
    logs: Vec<u8>,
    unsieved: usize,
    /// The fine logarithms of the unsieved primes, padded with zeros to whole groups.
    unsieved_logs: Vec<u16>,
    allowance: f64,
    large_bound: u64,
    cofactor_bound: u64,
}

impl<'a> Plan<'a> {
    pub(super) fn new(discriminant: BigUint, base: &'a FactorBase, parameters: Parameters, isa: Isa) -> Self {
        let short = &base.primes[..base.primes.partition_point(|&p| (p as usize) < BLOCK) / GROUP * GROUP];
        let log = |p: &u32| f64::from(*p).log2();
        // A prime of the multiplier has one root, which is sieved twice.
        let logs = base
            .primes
            .iter()
            .zip(&base.square_roots)
            .map(|(p, &root)| log(p) / if root == 0 { 2.0 } else { 1.0 });
        let unsieved = short.len().min(2 * (parameters.unsieved / 2.0).round() as usize);
        let mut unsieved_logs: Vec<u16> = short[..unsieved].iter().map(|p| (FINE * log(p)) as u16).collect();
        unsieved_logs.resize(unsieved.next_multiple_of(GROUP), 0);
        let square = base.largest().pow(2);
        let large_bound = ((base.largest() as f64 * parameters.large_bits.exp2()) as u64).min(square);
        let double_bound = (square as f64 * parameters.double_bits.exp2()) as u64;
        Self {
            base,
            isa,
            discriminant: discriminant.to_f64().unwrap_or(f64::MAX),
            discriminant_low: Wrapping(
                discriminant.iter_u64_digits().take(2).rfold(0, |high, limb| high << 64 | u128::from(limb)),
            ),
            interval: parameters.interval(),
            short: ShortPrimes::new(short),
            block_steps: short.iter().map(|&p| (BLOCK as u32 % p) as u16).collect(),
            logs: logs.map(|log| (log + 0.5) as u8).collect(),
            unsieved,
            unsieved_logs,
            allowance: parameters.allowance,
            large_bound: large_bound.min(u32::MAX.into()),
            cofactor_bound: if parameters.double_bits > 0.0 { double_bound } else { large_bound },
        }
    }
}

/// One thread's working space.
pub(super) struct Sieve<'a> {
    plan: &'a Plan<'a>,
    block: Box<Block>,
    buckets: Buckets<'a>,
    /// The roots of the short primes, counted from the start of the block.
    roots: [Vec<u16>; 2],
    /// The plan's logarithms, with zero for the primes of A.
    logs: Vec<u8>,
    unsieved_logs: Vec<u16>,
    /// What each sum starts at, so that it reaches 128 at the threshold.
    start: u8,
    places: Vec<u16>,
    weights: Vec<u16>,
    indices: Vec<u32>,
    columns: Vec<u32>,
}

impl<'a> Sieve<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let short = plan.short.primes.len();
        let buckets = Buckets::new(&plan.base.primes[short..], &plan.logs[short..], plan.interval);
        let (roots, logs, unsieved_logs, places, weights, indices, columns) = Default::default();
        Self {
            plan,
            block: Block::new(),
            buckets,
            roots,
            logs,
            unsieved_logs,
            start: 0,
            places,
            weights,
            indices,
            columns,
        }
    }

    /// Prepares for the polynomials of `family`.
    pub(super) fn begin(&mut self, family: &Family) {
        let plan = self.plan;
        plan.logs[..plan.short.primes.len()].clone_into(&mut self.logs);
        self.unsieved_logs.clone_from(&plan.unsieved_logs);
        for &i in &family.indices {
            self.logs[i as usize] = 0;
            if let Some(log) = self.unsieved_logs.get_mut(i as usize) {
                *log = 0;
            }
        }
        let (middle, m) = (plan.discriminant / (4.0 * family.a), (plan.interval / 2) as f64);
        let largest = middle.max(family.a * m * m - middle);
        let threshold = (largest / plan.cofactor_bound as f64).log2() - plan.allowance;
        self.start = 128 - threshold.round().clamp(1.0, 127.0) as u8;
    }

    /// Adds the relations of the family's current polynomial to `batch`.
    pub(super) fn run(&mut self, family: &Family, batch: &mut Batch) {
        let (plan, isa) = (self.plan, self.plan.isa);
        let (len, first) = (plan.interval.min(BLOCK), plan.unsieved);
        self.buckets.fill(isa, family.long_roots.each_ref().map(|roots| &roots[..]));
        self.roots.clone_from(&family.short_roots);
        let (first_y, scale) = (family.first_y(), 1.0 / (4.0 * family.a * plan.cofactor_bound as f64));
        for index in 0..plan.interval / len {
            if index > 0 {
                move_roots(isa, &mut self.roots, &plan.short.primes, &plan.block_steps, false);
            }
            let roots = self.roots.each_ref().map(|roots| &roots[..]);
            self.block.fill(len, self.start);
            self.block.sieve(
                len,
                &plan.short.primes[first..],
                &self.logs[first..],
                roots.map(|roots| &roots[first..]),
            );
            self.buckets.sieve(index, &mut self.block);
            self.block.scan(isa, len, &mut self.places);
            plan.short.weigh(isa, roots, &self.unsieved_logs, &self.places, &mut self.weights);
            for i in 0..self.places.len() {
                let place = index * BLOCK + usize::from(self.places[i]);
                let (y, y_low) = (first_y + 2.0 * family.a * place as f64, family.y_low(place));
                let twos =
                    y_low.wrapping_mul(y_low).wrapping_sub(plan.discriminant_low.0 as u64).trailing_zeros();
                let whole = u32::from(self.block.sum(self.places[i]) - self.start) + twos - 2;
                let found = f64::from(whole) + f64::from(self.weights[i]) / FINE;
                if found + TOLERANCE >= rough_log2((y * y - plan.discriminant).abs() * scale) {
                    self.divide(family, place, batch);
                }
            }
        }
    }

    /// Factors the value at `place`, and keeps it if what the base leaves is small enough.
    ///
    /// The roots tell which primes divide it. The quotient by those is short and exact, so it can be
    /// computed modulo `2^128` however long the value is.
    fn divide(&mut self, family: &Family, place: usize, batch: &mut Batch) {
        let (plan, primes) = (self.plan, &self.plan.base.primes);
        self.indices.clear();
        plan.short.hits(
            plan.isa,
            self.roots.each_ref().map(|roots| &roots[..]),
            (place % BLOCK) as u16,
            &mut self.indices,
        );
        self.indices.retain(|&i| self.logs[i as usize] != 0);
        self.buckets.hits(plan.isa, place, plan.short.primes.len(), &mut self.indices);
        let divisor = self
            .indices
            .iter()
            .fold(family.a_low, |product, &i| product * Wrapping(u128::from(primes[i as usize])));
        let y = family.y(place);
        // The threshold keeps the quotient far below 2^127.
        let quotient =
            ((low(&y) * low(&y) - plan.discriminant_low).0.wrapping_mul(inverse_mod_wide(divisor.0))) as i128;
        let twos = quotient.trailing_zeros();
        let Ok(mut rest @ 1..) = u64::try_from(quotient.unsigned_abs().unbounded_shr(twos)) else { return };
        self.columns.clear();
        for &i in self.indices.iter().chain(&family.indices) {
            let p = u64::from(primes[i as usize]);
            self.columns.push(column(i));
            while rest.is_multiple_of(p) {
                rest /= p;
                self.columns.push(column(i));
            }
        }
        if rest <= plan.cofactor_bound
            && let Some(large) = large_primes(rest, plan.base.largest(), plan.large_bound)
        {
            self.columns
                .extend(std::iter::repeat_n(TWO, twos as usize).chain((quotient < 0).then_some(SIGN)));
            batch.push(y, large, &self.columns);
        }
    }
}

/// The binary logarithm to within 0.09, read from the bits of a positive double.
fn rough_log2(value: f64) -> f64 {
    value.to_bits() as i64 as f64 / (1u64 << 52) as f64 - 1023.0
}
