//! Splits into two factors that are similar, in Landry's word: equal modulo P.
//!
//! If `N = (P n1 + A)(P n2 + A)`, then for one whole number `h >= 0`
//!
//! ```text
//! n1 + n2 = R' + P h        n1 n2 = Q' - A h        h = (Q' - n1 (R' - n1)) / (P n1 + A)
//! ```
//!
//! The quotient falls as n1 climbs towards the root. So a search may take the low h one by one,
//! which settles all high n1, and then the few low n1. The letters are those of H. C. Williams,
//! "How was F6 factored?", Math. Comp. 61 (1993).

use super::integer::{log2, rem_word};
use super::word::{inverse_mod, mul_mod};
use super::{Stopped, gcd, inverse};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::ops::Range;

/// The moduli from which a search chooses, in the order of their use.
const MODULI: [u64; 11] = [16, 9, 5, 7, 11, 13, 17, 19, 23, 29, 31];
/// Values of n1 sieved at a time.
const BLOCK: u64 = 1 << 12;
/// A working lists the admissible n1 below this.
const LISTED: u64 = 1 << 16;

/// Landry's two equations `n1 + n2 = R' + P h` and `n1 n2 = Q' - A h`, which hold for some h when
/// `N = (P n1 + A)(P n2 + A)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LandryEquations {
    /// P, which is even: the largest modulus for which the form makes both factors similar.
    pub modulus: BigUint,
    /// A, below P.
    pub residue: BigUint,
    /// R', below P.
    pub sum: BigUint,
    /// Q'.
    pub product: BigInt,
}

/// The classes of h in which [Landry's equations](LandryEquations) can hold, for one modulus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LandryTable {
    /// The modulus.
    pub modulus: u64,
    /// The admissible classes, in ascending order.
    pub classes: Vec<LandryClass>,
}

/// One column of a [`LandryTable`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LandryClass {
    /// The residue of h.
    pub h: u64,
    /// The residues of n1 that go with it, in ascending order.
    pub conjugates: Vec<u64>,
    /// Whether n1 and n2 are then equal modulo an odd prime of the modulus, or modulo 4.
    pub is_similar: bool,
}

impl LandryEquations {
    /// The equations for an odd `n` with a prime factor in one of these classes. Its cofactor need
    /// not be prime, so P keeps only that part of the modulus for which `N = A^2`.
    pub(crate) fn new(n: &BigUint, modulus: &BigUint, residues: &[BigUint]) -> Self {
        let first = &residues[0];
        let shared = residues.iter().fold(modulus.clone(), |shared, other| gcd(&shared, &(other - first)));
        let p = gcd(&shared, (BigInt::from(n.clone()) - BigInt::from(first * first)).magnitude());
        let a = first % &p;
        let a = if a.is_odd() { a } else { a + &p };
        let p = if p.is_odd() { p << 1u8 } else { p };
        let rest = (BigInt::from(n.clone()) - BigInt::from(&a * &a)) / BigInt::from(p.clone());
        let reduced = rest.mod_floor(&p.clone().into()).into_parts().1;
        let sum = reduced * inverse(&a, &p).unwrap_or_default() % &p;
        let product = (rest - BigInt::from(&a * &sum)) / BigInt::from(p.clone());
        Self { modulus: p, residue: a, sum, product }
    }

    /// `P n1 + A`.
    pub(crate) fn factor(&self, n1: &BigUint) -> BigUint {
        &self.modulus * n1 + &self.residue
    }

    pub(crate) fn sum_at(&self, h: &BigUint) -> BigUint {
        &self.modulus * h + &self.sum
    }

    pub(crate) fn product_at(&self, h: &BigUint) -> BigInt {
        &self.product - BigInt::from(&self.residue * h)
    }

    /// `(n2 - n1)^2`, unless that is negative.
    pub(crate) fn discriminant(&self, h: &BigUint) -> Option<BigUint> {
        (BigInt::from(self.sum_at(h).pow(2)) - self.product_at(h) * 4u8).to_biguint()
    }

    /// Half the sum of the two factors, as its value at `h = 0` and its step with h.
    pub(crate) fn half_sum(&self) -> [BigUint; 2] {
        let half = &self.modulus >> 1u8;
        [&half * &self.sum + &self.residue, half * &self.modulus]
    }

    /// The least h for which half the sum of the factors reaches `least`.
    pub(crate) fn first_h(&self, least: &BigUint) -> BigUint {
        let [start, step] = self.half_sum();
        if *least > start { (least - start).div_ceil(&step) } else { BigUint::ZERO }
    }

    /// How many n1, from 0, make a factor up to `root`.
    pub(crate) fn multiplier_count(&self, root: &BigUint) -> BigUint {
        (root + &self.modulus - &self.residue) / &self.modulus
    }

    /// The least n1 such that, from it up to the `root` of N, every split has an h below `end`.
    pub(crate) fn multiplier_bound(&self, end: &BigUint, root: &BigUint) -> BigUint {
        let Some(discriminant) = self.discriminant(end) else {
            return self.multiplier_count(root);
        };
        let (sum, difference) = (self.sum_at(end), ceil_sqrt(&discriminant));
        if sum < difference { BigUint::ZERO } else { ((sum - difference) >> 1u8) + 1u8 }
    }

    /// P, A, R' and Q' modulo m.
    fn reduced(&self, m: u64) -> [u64; 4] {
        let size = rem_word(self.product.magnitude(), m);
        let product = if self.product.is_negative() { (m - size) % m } else { size };
        [rem_word(&self.modulus, m), rem_word(&self.residue, m), rem_word(&self.sum, m), product]
    }

    /// Solves the equations modulo a small m, by trying everything.
    pub(crate) fn table(&self, m: u64) -> LandryTable {
        let [p, a, r, q] = self.reduced(m);
        let telling = if m.is_multiple_of(4) { vec![4] } else { vec![] };
        let telling = [telling, super::word::prime_divisors(m >> m.trailing_zeros())].concat();
        let class = |h: u64| {
            let partner = |n1: u64| (r + p * h + m - n1) % m;
            let conjugates: Vec<u64> = (0..m).filter(|&n1| (n1 * partner(n1) + a * h) % m == q).collect();
            let is_similar = conjugates.iter().any(|&n1| telling.iter().any(|d| n1 % d == partner(n1) % d));
            (!conjugates.is_empty()).then_some(LandryClass { h, conjugates, is_similar })
        };
        LandryTable { modulus: m, classes: (0..m).filter_map(class).collect() }
    }

    /// For each h modulo a small m, whether the discriminant is a square there.
    pub(crate) fn admits(&self, m: u64) -> Vec<bool> {
        let [p, a, r, q] = self.reduced(m);
        let is_square = squares_modulo(m);
        (0..m).map(|h| is_square[(((r + p * h).pow(2) + 4 * (a * h + m - q)) % m) as usize]).collect()
    }

    /// How far h should run if one h costs `price` times as much as one n1, before sieving, and the
    /// tables leave their share of the h. That far, the two halves of the search take equal time.
    pub(crate) fn balanced_span(&self, tables: &[LandryTable], price: f64) -> f64 {
        let share: f64 =
            tables.iter().map(|table| table.classes.len() as f64 / table.modulus as f64).product();
        let size = log2(&(self.product.magnitude() + 1u8)) - log2(&self.modulus);
        ((size - (share * price).log2()) / 2.0).exp2()
    }

    /// As many tables as fit into the balanced span, leaving at most `max_classes` joint classes.
    pub(crate) fn choose_tables(&self, price: f64, max_classes: u64) -> Vec<LandryTable> {
        let mut tables = Vec::new();
        for modulus in MODULI {
            tables.push(self.table(modulus));
            let is_too_wide = joint_modulus(&tables) as f64 > self.balanced_span(&tables, price);
            if tables.len() > 1 && (is_too_wide || joint_count(&tables) > max_classes) {
                tables.pop();
                break;
            }
        }
        tables
    }
}

impl LandryTable {
    /// For each residue of n1, whether it is conjugate to one of the classes.
    pub(crate) fn conjugate_flags(&self) -> Vec<bool> {
        let mut flags = vec![false; self.modulus as usize];
        self.classes.iter().flat_map(|class| &class.conjugates).for_each(|&n1| flags[n1 as usize] = true);
        flags
    }
}

/// G, the product of the tables' moduli. It saturates.
pub(crate) fn joint_modulus(tables: &[LandryTable]) -> u64 {
    tables.iter().fold(1, |product, table| product.saturating_mul(table.modulus))
}

/// How many classes modulo G the tables admit. It saturates.
pub(crate) fn joint_count(tables: &[LandryTable]) -> u64 {
    tables.iter().fold(1, |product, table| product.saturating_mul(table.classes.len() as u64))
}

/// The residues modulo `g < 2^63`, ascending, that all the tables admit and that are 0 modulo the
/// rest of g: the Chinese remainder theorem. The moduli must be coprime to each other and that rest.
pub(crate) fn join(tables: &[LandryTable], g: u64) -> Vec<u64> {
    let mut joined = vec![0];
    for table in tables {
        let others = g / table.modulus;
        let unit = others * inverse_mod(others, table.modulus).unwrap_or(0);
        let terms: Vec<u64> = table.classes.iter().map(|class| mul_mod(class.h, unit, g)).collect();
        joined = joined.iter().flat_map(|sum| terms.iter().map(move |term| (sum + term) % g)).collect();
    }
    joined.sort_unstable();
    joined
}

/// For each residue modulo a small m, whether it is a square.
pub(crate) fn squares_modulo(m: u64) -> Vec<bool> {
    let mut is_square = vec![false; m as usize];
    (0..m).for_each(|x| is_square[(x * x % m) as usize] = true);
    is_square
}

pub(crate) fn ceil_sqrt(n: &BigUint) -> BigUint {
    if n.is_zero() { BigUint::ZERO } else { (n - 1u8).sqrt() + 1u8 }
}

/// The n1 below a bound that some periodic filters let through, to be tried one by one.
pub(crate) struct SmallMultipliers<'a> {
    equations: &'a LandryEquations,
    filters: Vec<Vec<bool>>,
    range: Range<u64>,
    /// How many have been tried.
    pub(crate) tried: u64,
}

impl<'a> SmallMultipliers<'a> {
    /// A bound of `2^64` or more is lowered to one that no search lives to reach either.
    pub(crate) fn new(equations: &'a LandryEquations, filters: Vec<Vec<bool>>, bound: &BigUint) -> Self {
        let range = u64::from(equations.residue.is_one())..bound.to_u64().unwrap_or(u64::MAX);
        Self { equations, filters, range, tried: 0 }
    }

    /// The admissible values below 65536.
    pub(crate) fn listed(&self) -> Vec<u64> {
        self.sieve(self.range.start..self.range.end.min(LISTED))
    }

    fn sieve(&self, block: Range<u64>) -> Vec<u64> {
        let mut survives = vec![true; block.end.saturating_sub(block.start) as usize];
        for filter in &self.filters {
            let phase = (block.start % filter.len() as u64) as usize;
            for (offset, _) in filter[phase..].iter().chain(&filter[..phase]).enumerate().filter(|f| !f.1) {
                survives.iter_mut().skip(offset).step_by(filter.len()).for_each(|flag| *flag = false);
            }
        }
        block.zip(survives).filter_map(|(n1, survives)| survives.then_some(n1)).collect()
    }

    /// The first factor `P n1 + A` that makes the quotient for h whole. Before each block, `pause`
    /// hears how far n1 has come and may end the search.
    pub(crate) fn search(&mut self, pause: &dyn Fn(u64) -> bool) -> Result<Option<BigUint>, Stopped> {
        let LandryEquations { modulus, residue, sum, product } = self.equations;
        let short = || Some([modulus.to_i64()?, residue.to_i64()?, sum.to_i64()?].map(i128::from));
        let short =
            short().zip(product.to_i128()).filter(|_| product.bits() < 126 && self.range.end < 1 << 62);
        let is_whole = |n1: u64| match short {
            Some(([p, a, r], q)) => {
                (q - i128::from(n1) * (r - i128::from(n1))) % (p * i128::from(n1) + a) == 0
            }
            None => {
                let numerator = product - (BigInt::from(sum.clone()) - n1) * n1;
                (numerator.magnitude() % self.equations.factor(&n1.into())).is_zero()
            }
        };
        for start in self.range.clone().step_by(BLOCK as usize) {
            if pause(start) {
                return Err(Stopped);
            }
            for n1 in self.sieve(start..self.range.end.min(start.saturating_add(BLOCK))) {
                self.tried += 1;
                if is_whole(n1) {
                    return Ok(Some(self.equations.factor(&n1.into())));
                }
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_split_has_an_admissible_h_on_the_right_side_of_the_bound() {
        for (p, a) in [(2u64, 1u64), (6, 5), (10, 3), (62, 1), (64, 33)] {
            for (n1, n2) in (0..40).flat_map(|n2| (0..=n2).map(move |n1| (n1, n2))) {
                let n = BigUint::from((p * n1 + a) * (p * n2 + a));
                let equations = LandryEquations::new(&n, &p.into(), &[a.into()]);
                let h = (n1 + n2) / p;
                assert_eq!(equations.sum_at(&h.into()), (n1 + n2).into());
                assert_eq!(equations.product_at(&h.into()), (n1 * n2).into());
                assert!(equations.first_h(&ceil_sqrt(&n)) <= h.into());
                assert!(equations.multiplier_bound(&h.into(), &n.sqrt()) > n1.into());
                assert!(equations.multiplier_bound(&(h + 1).into(), &n.sqrt()) <= n1.into());
                for m in [7, 9, 16] {
                    let table = equations.table(m);
                    let class = table.classes.iter().find(|class| class.h == h % m).unwrap();
                    assert!(class.conjugates.contains(&(n1 % m)) && equations.admits(m)[(h % m) as usize]);
                }
            }
        }
    }

    /// Landry's theorem.
    #[test]
    fn a_prime_admits_half_of_itself_plus_the_legendre_symbol() {
        let n = (1u64 << 59) - 1;
        let equations = LandryEquations::new(&n.into(), &118u8.into(), &[1u8.into()]);
        for p in [3, 5, 7, 11, 13, 17, 19, 23, 101] {
            let expected = (p as i32 + crate::arith::word::jacobi(n, p)) / 2;
            assert_eq!(equations.table(p).classes.len(), expected as usize);
            assert_eq!(equations.admits(p).iter().filter(|&&admitted| admitted).count(), expected as usize);
        }
    }
}
