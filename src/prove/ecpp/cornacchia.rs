//! Cornacchia's algorithm (1908): the solution of `4N = t^2 + |D| v^2` is the first remainder below
//! `2 sqrt N` when Euclid's algorithm runs on 2N and a square root of D.

use crate::arith::integer::{exact_sqrt, from_limbs};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

/// The norm equations of one N.
pub(super) struct Norms {
    n: BigUint,
    /// The limbs of `2 sqrt N`, rounded down.
    limit: Vec<u64>,
}

impl Norms {
    pub(super) fn new(n: &BigUint) -> Self {
        Self { n: n.clone(), limit: (n << 2u8).sqrt().to_u64_digits() }
    }

    /// The traces of all curves of discriminant `-size`, of which `root` is a square root. There are
    /// none if N is no norm.
    pub(super) fn traces(&self, size: u32, root: BigUint) -> Vec<BigInt> {
        let root = if root.bit(0) == (size % 2 == 1) { root } else { &self.n - root };
        let t = first_remainder((&self.n << 1u8).to_u64_digits(), root.to_u64_digits(), &self.limit);
        let (v_squared, rest) = ((&self.n << 2u8) - &t * &t).div_rem(&size.into());
        let Some(v) = rest.is_zero().then(|| exact_sqrt(&v_squared)).flatten() else { return Vec::new() };
        let (t, v) = (BigInt::from(t), BigInt::from(v));
        let halves = match size {
            3 => vec![(&t + &v * 3) / 2, (&t - v * 3) / 2, t],
            4 => vec![v * 2, t],
            _ => vec![t],
        };
        halves.into_iter().flat_map(|t| [-&t, t]).collect()
    }
}

/// The first remainder of Euclid's algorithm on `a > b` that is at most `limit`. As in Lehmer's
/// method, leading words supply the quotients; here they must also stop short of the limit.
fn first_remainder(mut a: Vec<u64>, mut b: Vec<u64>, limit: &[u64]) -> BigUint {
    while (b.len().cmp(&limit.len())).then_with(|| b.iter().rev().cmp(limit.iter().rev())).is_gt() {
        let shift = (64 * a.len() - a[a.len() - 1].leading_zeros() as usize).saturating_sub(63);
        let floor = word_at(limit, shift) + (1 << 32);
        let Some([first, second]) = quotient_matrix(word_at(&a, shift), word_at(&b, shift), floor) else {
            let rest = from_limbs(&a) % from_limbs(&b);
            a = std::mem::replace(&mut b, rest.to_u64_digits());
            continue;
        };
        b.resize(a.len(), 0);
        let mut carries = [0i128; 2];
        for (a, b) in a.iter_mut().zip(&mut b) {
            let combine = |[u, v]: [i64; 2]| i128::from(u) * i128::from(*a) + i128::from(v) * i128::from(*b);
            let sums = [carries[0] + combine(first), carries[1] + combine(second)];
            (*a, *b, carries) = (sums[0] as u64, sums[1] as u64, sums.map(|sum| sum >> 64));
        }
        while a.pop_if(|top| *top == 0).is_some() {}
        while b.pop_if(|top| *top == 0).is_some() {}
    }
    from_limbs(&b)
}

/// The 64 bits from bit `shift` up.
fn word_at(limbs: &[u64], shift: usize) -> u64 {
    let limb = |i: usize| u128::from(limbs.get(shift / 64 + i).copied().unwrap_or(0));
    ((limb(1) << 64 | limb(0)) >> (shift % 64)) as u64
}

/// The cofactors of the last two remainders that a remainder of at least `floor >= 2^32` follows.
/// They are below `2^31`, too small for the dropped words to have changed a quotient.
fn quotient_matrix(x: u64, y: u64, floor: u64) -> Option<[[i64; 2]; 2]> {
    let (mut matrix, mut moved) = ([[1, 0], [0, 1]], false);
    let (mut quotient, mut y, mut z) = (x.checked_div(y)?, y, x % y);
    while z >= floor && y % z >= floor {
        let [old, new] = matrix;
        matrix = [new, [old[0] - quotient as i64 * new[0], old[1] - quotient as i64 * new[1]]];
        (quotient, y, z, moved) = (y / z, z, y % z, true);
    }
    moved.then_some(matrix)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn the_remainder_is_that_of_plain_euclid() {
        let mut random = Random::new(8);
        for round in 0..3000 {
            let bits = [65, 66, 127, 128, 129, 192, 500][round % 7];
            let mut a = random.odd(bits);
            let mut b = random.below(&a) >> (round % 5 * (round % 23));
            let limit = a.sqrt();
            let fast = first_remainder(a.to_u64_digits(), b.to_u64_digits(), &limit.to_u64_digits());
            while b > limit {
                (a, b) = (b.clone(), a % b);
            }
            assert_eq!(fast, b);
        }
    }
}
