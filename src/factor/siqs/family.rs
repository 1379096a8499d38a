//! The choice of A, and the values of B that go with it.

use super::parameters::A_PRIME;
use super::sieve::Plan;
use crate::arith::Random;
use crate::arith::sieve_kernels::{Progressions, move_roots};
use crate::arith::word::inverse_mod;
use crate::factor::relations::Root;
use std::collections::BTreeSet;
use std::num::Wrapping;

/// An endless sequence of distinct A, each given by the indices of its primes.
///
/// All primes but one are drawn from a window of the factor base, and the last brings the product
/// close to the ideal. Whenever that keeps giving an old A, the window widens; once it holds the whole
/// base, A gets a further prime. So even a small base never runs out.
pub(super) struct Choices<'a> {
    plan: &'a Plan<'a>,
    /// The indices of the primes that may divide A.
    eligible: Vec<u32>,
    ideal: f64,
    count: usize,
    reach: usize,
    random: Random,
    used: BTreeSet<Vec<u32>>,
    chosen: Vec<Vec<u32>>,
}

impl<'a> Choices<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, seed: u64) -> Self {
        let base = plan.base;
        let eligible: Vec<u32> =
            (2..plan.short.primes.len() as u32).filter(|&i| base.square_roots[i as usize] != 0).collect();
        let ideal = (plan.discriminant / 2.0).sqrt() / (plan.interval / 2) as f64;
        let preferred = A_PRIME.min(base.primes[base.primes.len() / 4].into());
        let count = (ideal.log2() / preferred.log2()).round().max(2.0) as usize;
        let (used, chosen) = Default::default();
        Self { plan, eligible, ideal, count, reach: 8 + count, random: Random::new(seed), used, chosen }
    }

    /// The A with this number. It does not depend on the order of the calls.
    pub(super) fn get(&mut self, number: usize) -> Vec<u32> {
        let mut repeats = 0;
        while self.chosen.len() <= number {
            let indices = self.draw();
            if self.used.insert(indices.clone()) {
                self.chosen.push(indices);
                continue;
            }
            repeats += 1;
            if repeats % 8 == 0 {
                if self.reach < self.eligible.len() {
                    self.reach *= 2;
                } else if self.count < self.eligible.len() / 2 {
                    self.count += 1;
                }
            }
        }
        self.chosen[number].clone()
    }

    fn draw(&mut self) -> Vec<u32> {
        let prime = |i: u32| f64::from(self.plan.base.primes[i as usize]);
        let position =
            |size: f64| self.eligible.partition_point(|&i| prime(i) < size).min(self.eligible.len() - 1);
        let centre = position(self.ideal.powf(1.0 / self.count as f64));
        let window =
            &self.eligible[centre.saturating_sub(self.reach)..self.eligible.len().min(centre + self.reach)];
        let (mut indices, mut rest) = (Vec::with_capacity(self.count), self.ideal);
        let mut fitted = false;
        while indices.len() < self.count {
            let index = if indices.len() + 1 == self.count && !std::mem::replace(&mut fitted, true) {
                self.eligible[position(rest)]
            } else {
                window[(self.random.word() % window.len() as u64) as usize]
            };
            if !indices.contains(&index) {
                indices.push(index);
                rest /= prime(index);
            }
        }
        indices.sort_unstable();
        indices
    }
}

/// The polynomials of one A, taken in the order of a Gray code on the signs of B's terms.
///
/// Long numbers are kept in two's complement.
pub(super) struct Family<'a> {
    plan: &'a Plan<'a>,
    /// The indices of the primes of A.
    pub(super) indices: Vec<u32>,
    pub(super) a: f64,
    pub(super) a_low: Wrapping<u128>,
    twice_a: Root,
    /// `B - 2AM`, the y of the first place.
    start: Root,
    /// The terms `gamma A/q` of B, each a root of D modulo its own q and zero modulo the others.
    terms: Vec<Root>,
    number: u32,
    pub(super) short_roots: [Vec<u16>; 2],
    pub(super) long_roots: [Vec<u32>; 2],
    short_steps: Vec<Vec<u16>>,
    steps: Vec<Vec<u32>>,
}

impl<'a> Family<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, indices: Vec<u32>) -> Self {
        let base = plan.base;
        let q: Vec<u32> = indices.iter().map(|&i| base.primes[i as usize]).collect();
        let others = |l: usize| q.iter().enumerate().filter(move |&(j, _)| j != l).map(|(_, &q)| q);
        let gamma_of = |l: usize| {
            let modulus = u64::from(q[l]);
            let inverse =
                inverse_mod(others(l).fold(1, |product, q| product * u64::from(q) % modulus), modulus);
            let gamma =
                (u64::from(base.square_roots[indices[l] as usize]) * inverse.unwrap_or(0) % modulus) as u32;
            // B needs the parity of D, which the first term alone gives it.
            if (gamma % 2 == 1) == (l == 0 && plan.discriminant_low.0 % 2 == 1) {
                gamma
            } else {
                q[l] - gamma
            }
        };
        let gamma: Vec<u32> = (0..q.len()).map(gamma_of).collect();
        let terms: Vec<Root> = (0..q.len()).map(|l| product(others(l).chain([gamma[l]]))).collect();
        let (a, m) = (product(q.iter().copied()), plan.interval as u32 / 2);
        let b = terms.iter().fold([0; 4], |b, term| add_multiple(b, term, 1));
        let twice_a = add_multiple(a, &a, 1);

        let Progressions { roots, steps } =
            Progressions::new(plan.isa, &base.primes, &base.square_roots, &q, &gamma, m);
        let short = plan.short.primes.len();
        let narrow = |values: &Vec<u32>| values[..short].iter().map(|&value| value as u16).collect();
        Self {
            plan,
            indices,
            a: q.iter().map(|&q| f64::from(q)).product(),
            a_low: low(&a),
            twice_a,
            start: add_multiple(b, &negative(twice_a), m),
            terms,
            number: 0,
            short_roots: roots.each_ref().map(narrow),
            long_roots: roots.map(|roots| roots[short..].to_vec()),
            short_steps: steps.iter().map(narrow).collect(),
            steps,
        }
    }

    /// Moves to the next B, unless this one is the last. The first term keeps its sign, since -B
    /// would give the same values.
    pub(super) fn advance(&mut self) -> bool {
        self.number += 1;
        let l = self.number.trailing_zeros() as usize + 1;
        let Some(&term) = self.terms.get(l) else { return false };
        let turns_negative = self.number >> l & 1 == 0;
        self.start = add_multiple(self.start, &if turns_negative { negative(term) } else { term }, 2);
        let (plan, short) = (self.plan, self.plan.short.primes.len());
        move_roots(plan.isa, &mut self.short_roots, &plan.short.primes, &self.short_steps[l], turns_negative);
        move_roots(
            plan.isa,
            &mut self.long_roots,
            &plan.base.primes[short..],
            &self.steps[l][short..],
            turns_negative,
        );
        true
    }

    /// `|y|` at a place of the interval.
    pub(super) fn y(&self, place: usize) -> Root {
        let y = add_multiple(self.start, &self.twice_a, place as u32);
        if y[3] >> 63 == 1 { negative(y) } else { y }
    }

    /// `y mod 2^64` at a place.
    pub(super) fn y_low(&self, place: usize) -> u64 {
        self.start[0].wrapping_add(self.twice_a[0].wrapping_mul(place as u64))
    }

    /// The y of the first place, rounded.
    pub(super) fn first_y(&self) -> f64 {
        let size = self.y(0).iter().rev().fold(0.0, |high, &limb| high * (1u128 << 64) as f64 + limb as f64);
        if self.start[3] >> 63 == 1 { -size } else { size }
    }
}

/// `value mod 2^128`.
pub(super) fn low(value: &Root) -> Wrapping<u128> {
    Wrapping(u128::from(value[1]) << 64 | u128::from(value[0]))
}

fn add_multiple(mut sum: Root, value: &Root, factor: u32) -> Root {
    let mut carry = 0;
    for (slot, &limb) in sum.iter_mut().zip(value) {
        let wide = u128::from(limb) * u128::from(factor) + u128::from(*slot) + carry;
        (*slot, carry) = (wide as u64, wide >> 64);
    }
    sum
}

fn negative(value: Root) -> Root {
    add_multiple([1, 0, 0, 0], &value.map(|limb| !limb), 1)
}

fn product(factors: impl Iterator<Item = u32>) -> Root {
    factors.fold([1, 0, 0, 0], |product, factor| add_multiple([0; 4], &product, factor))
}
