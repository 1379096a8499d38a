//! What the methods that build a congruence of squares have in common.
//!
//! Each collects relations `y^2 = ± product of small primes (mod n)`, in which up to two primes may
//! be larger than the factor base. Relations whose large primes pair off form a cycle; linear algebra
//! over GF(2) finds sets of cycles whose right sides multiply to a square `z^2`; and with x the
//! product of their y, `gcd(x - z, n)` is a proper divisor at least half the time.

mod base;
mod dense;
mod graph;
mod lanczos;
mod matrix;
mod multiplier;
mod word_map;

pub(super) use base::{FactorBase, SIGN, TWO, column};
pub(super) use multiplier::{Values, multipliers};

use crate::arith::integer::from_limbs;
use crate::arith::{Stop, Stopped, gcd};
use graph::Graph;
use matrix::{Lists, indices};
use num_bigint::BigUint;
use num_traits::One;
use std::hint::select_unpredictable;
use word_map::WordMap;

/// The y of a relation, in limbs from the lowest up.
pub(super) type Root = [u64; 4];

/// Relations in the order in which they were found.
#[derive(Default)]
pub(super) struct Batch {
    roots: Vec<Root>,
    /// The large primes of each, with 1 for none.
    large: Vec<[u32; 2]>,
    /// The columns of the small factors of each, with repeats.
    columns: Lists,
}

impl Batch {
    pub(super) fn push(&mut self, root: Root, large: [u32; 2], columns: &[u32]) {
        self.roots.push(root);
        self.large.push(large);
        self.columns.push(columns.iter().copied());
    }

    pub(super) fn clear(&mut self) {
        self.roots.clear();
        self.large.clear();
        self.columns.clear();
    }

    /// The number of relations, each of which is asserted to hold.
    #[cfg(test)]
    pub(super) fn count_checked(&self, n: &BigUint, base: &FactorBase) -> usize {
        for ((root, &large), columns) in self.roots.iter().zip(&self.large).zip(self.columns.iter()) {
            let factor = |&column: &u32| if column == SIGN { n - 1u8 } else { base.prime(column).into() };
            let product: BigUint = columns.iter().map(factor).chain(large.map(BigUint::from)).product();
            assert_eq!(from_limbs(root).pow(2) % n, product % n);
        }
        self.roots.len()
    }
}

/// The relations collected for one number and one factor base.
pub(super) struct Relations<'a> {
    n: &'a BigUint,
    base: &'a FactorBase,
    all: Batch,
    /// The low words of the roots, since a relation found twice would only give a trivial square.
    seen: WordMap<bool>,
    graph: Graph,
    wanted: usize,
}

impl<'a> Relations<'a> {
    pub(super) fn new(n: &'a BigUint, base: &'a FactorBase) -> Self {
        // Some primes occur in one cycle or none, so fewer cycles than columns are enough.
        let wanted = base.columns() - base.columns() / 56 + 8;
        Self { n, base, all: Batch::default(), seen: WordMap::default(), graph: Graph::new(), wanted }
    }

    /// The number of relations, with or without large primes.
    pub(super) fn len(&self) -> usize {
        self.all.roots.len()
    }

    /// The number of independent products of relations in which every large prime is squared.
    pub(super) fn cycles(&self) -> usize {
        self.graph.cycles()
    }

    /// The number of cycles at which [`Relations::solve`] is worth a try.
    pub(super) fn wanted(&self) -> usize {
        self.wanted
    }

    pub(super) fn is_enough(&self) -> bool {
        self.cycles() >= self.wanted
    }

    pub(super) fn push(&mut self, root: Root, large: [u32; 2], columns: &[u32]) {
        if !std::mem::replace(self.seen.flag(root[0]), true) {
            self.all.push(root, large, columns);
            self.graph.add(large);
        }
    }

    /// Takes relations from `batch` until there are enough.
    pub(super) fn extend(&mut self, batch: &Batch) {
        for (i, columns) in batch.columns.iter().enumerate() {
            if !self.is_enough() {
                self.push(batch.roots[i], batch.large[i], columns);
            }
        }
    }

    /// Looks for a proper divisor. If there is none yet, more cycles are wanted afterwards.
    pub(super) fn solve(&mut self, stop: Stop) -> Result<Option<BigUint>, Stopped> {
        let cycles = self.graph.list_cycles(stop)?;
        for dependency in matrix::dependencies(&self.rows(&cycles, stop)?, self.base.columns(), stop)? {
            let mut used = vec![false; self.len()];
            let members = dependency.iter().flat_map(|&row| cycles.get(row as usize));
            members.for_each(|&relation| used[relation as usize] ^= true);
            let divisor = gcd(&self.difference_of_roots(&used, stop)?, self.n);
            if !divisor.is_one() && divisor != *self.n {
                return Ok(Some(divisor));
            }
        }
        self.wanted = self.cycles() + self.base.columns() / 64 + 6;
        Ok(None)
    }

    /// For each cycle, the columns whose exponent is odd.
    fn rows(&self, cycles: &Lists, stop: Stop) -> Result<Lists, Stopped> {
        let (mut rows, mut ones, mut odd) = (Lists::default(), Vec::new(), vec![false; self.base.columns()]);
        for (i, cycle) in cycles.iter().enumerate() {
            poll(i, stop)?;
            ones.clear();
            cycle
                .iter()
                .for_each(|&relation| ones.extend_from_slice(self.all.columns.get(relation as usize)));
            ones.iter().for_each(|&column| odd[column as usize] ^= true);
            let mut len = 0;
            for j in 0..ones.len() {
                ones[len] = ones[j];
                len += usize::from(std::mem::take(&mut odd[ones[j] as usize]));
            }
            rows.push(ones[..len].iter().copied());
        }
        Ok(rows)
    }

    /// `x - z`, where `x^2 = z^2` is the product of the relations marked as used.
    fn difference_of_roots(&self, used: &[bool], stop: Stop) -> Result<BigUint, Stopped> {
        let (mut x, mut z) = (Product::new(self.n), Product::new(self.n));
        let (mut small_odd, mut large_odd) = (vec![false; self.base.columns()], WordMap::default());
        // Every second occurrence of a prime goes into the square root.
        let mut count_prime = |p: u32, odd: &mut bool| {
            z.times_small(select_unpredictable(*odd, p, 1));
            *odd ^= true;
        };
        for (count, &i) in indices(used.iter().copied()).iter().enumerate() {
            poll(count, stop)?;
            x.times(&self.all.roots[i as usize]);
            for &column in self.all.columns.get(i as usize) {
                count_prime(self.base.prime(column), &mut small_odd[column as usize]);
            }
            for p in self.all.large[i as usize].into_iter().filter(|&p| p > 1) {
                count_prime(p, large_odd.flag(p.into()));
            }
        }
        let (x, z) = (x.finish(), z.finish());
        debug_assert_eq!(&x * &x % self.n, &z * &z % self.n);
        Ok(x + self.n - z)
    }
}

/// A product modulo n that reduces only when it has grown long.
struct Product<'a> {
    n: &'a BigUint,
    long: BigUint,
    short: u64,
}

impl<'a> Product<'a> {
    fn new(n: &'a BigUint) -> Self {
        Self { n, long: BigUint::one(), short: 1 }
    }

    fn times(&mut self, limbs: &[u64]) {
        match *limbs {
            [limb] | [limb, 0, 0, 0] => self.long *= limb,
            _ => self.long *= from_limbs(limbs),
        }
        if self.long.bits() > 1024 {
            self.long %= self.n;
        }
    }

    fn times_small(&mut self, factor: u32) {
        self.short = self.short.checked_mul(factor.into()).unwrap_or_else(|| {
            self.times(&[self.short]);
            factor.into()
        });
    }

    fn finish(self) -> BigUint {
        self.long * self.short % self.n
    }
}

/// Asks `stop` once in 1024 rounds of a loop whose rounds take microseconds.
fn poll(round: usize, stop: Stop) -> Result<(), Stopped> {
    if round % 1024 == 1023 && stop() { Err(Stopped) } else { Ok(()) }
}
