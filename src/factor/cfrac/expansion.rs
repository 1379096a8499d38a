//! The continued fraction of `sqrt(kn)`.
//!
//! With `g = floor(sqrt(kn))`, the complete quotients are `(sqrt(kn) + P_i)/Q_i`, and
//!
//! ```text
//! q_i = floor((g + P_i)/Q_i)             P_(i+1) = q_i Q_i - P_i
//! A_i = q_i A_(i-1) + A_(i-2)            Q_(i+1) = Q_(i-1) + q_i (P_i - P_(i+1))
//! ```

use crate::factor::relations::Root;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub(super) struct Expansion<'a> {
    n: &'a BigUint,
    g: u128,
    index: u64,
    /// `P_(i+1)`, `Q_i` and `Q_(i+1)`, where i is the index.
    p: u128,
    q: u128,
    q_next: u128,
    /// Whether the middle of the period has passed. From there the Q repeat in reverse.
    ended: bool,
    /// Two consecutive numerators of some time ago, modulo n.
    anchors: [BigUint; 2],
    /// `A_(i-1)` and `A_i` as combinations of the anchors. Few numerators are ever needed, so long
    /// arithmetic waits until these outgrow a word.
    weights: [[u64; 2]; 2],
}

impl<'a> Expansion<'a> {
    /// For kn below `2^250`.
    pub(super) fn new(n: &'a BigUint, k: u32) -> Self {
        let kn = n * k;
        let root = kn.sqrt();
        let [q_next, g] = [&(kn - &root * &root), &root].map(|value| value.to_u128().unwrap_or(0));
        let anchors = [1u8.into(), root % n];
        Self { n, g, index: 0, p: g, q: 1, q_next, ended: q_next == 0, anchors, weights: [[1, 0], [0, 1]] }
    }

    /// No Q exceeds this.
    pub(super) fn bound(&self) -> u128 {
        2 * self.g + 1
    }

    /// The i of the last `Q_i`.
    pub(super) fn index(&self) -> u64 {
        self.index
    }

    /// The next `Q_i`, unless the period holds nothing new.
    #[inline]
    pub(super) fn next_q(&mut self) -> Option<u128> {
        if self.ended {
            return None;
        }
        let (p, q) = (self.p, self.q_next);
        let quotient = (self.g + p) / q;
        self.p = quotient * q - p;
        self.q_next = self.q.wrapping_add(quotient.wrapping_mul(p.wrapping_sub(self.p)));
        self.ended = self.p == p || self.q_next == q || self.q == q;
        (self.q, self.index) = (q, self.index + 1);

        let [before, last] = self.weights;
        let weight = |j: usize| u64::try_from(quotient).ok()?.checked_mul(last[j])?.checked_add(before[j]);
        if let (Some(first), Some(second)) = (weight(0), weight(1)) {
            self.weights = [last, [first, second]];
        } else {
            let (before, last) = (self.combination(before), self.combination(last));
            let next = (&last * quotient + before) % self.n;
            (self.anchors, self.weights) = ([last, next], [[1, 0], [0, 1]]);
        }
        Some(q)
    }

    /// `A_(i-1) mod n`, whose square is `(-1)^i Q_i`.
    pub(super) fn numerator(&self) -> Root {
        let numerator = self.combination(self.weights[0]);
        let mut limbs = numerator.iter_u64_digits();
        std::array::from_fn(|_| limbs.next().unwrap_or(0))
    }

    fn combination(&self, weights: [u64; 2]) -> BigUint {
        (&self.anchors[0] * weights[0] + &self.anchors[1] * weights[1]) % self.n
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;
    use crate::arith::integer::from_limbs;

    #[test]
    fn each_numerator_squares_to_its_term() {
        let mut random = Random::new(1);
        // Just above a square, the first partial quotient is longer than a word.
        let near_square = random.odd(94).pow(2) + 12_346u32;
        for (n, k) in
            [(random.odd(64), 1), (random.odd(129), 257), (random.odd(190), u32::MAX), (near_square, 1)]
        {
            let mut expansion = Expansion::new(&n, k);
            for i in 1..500 {
                let (q, square) = (expansion.next_q().unwrap(), from_limbs(&expansion.numerator()).pow(2));
                assert!(q <= expansion.bound());
                assert_eq!(if i % 2 == 1 { square + q } else { square + &n - q } % &n, BigUint::ZERO);
            }
        }
    }

    #[test]
    fn the_expansion_ends_in_the_middle_of_the_period() {
        for (n, terms) in [(49u8, &[][..]), (17, &[1]), (19, &[3, 5, 2]), (13, &[4, 3])] {
            let n = n.into();
            let mut expansion = Expansion::new(&n, 1);
            assert_eq!(std::iter::from_fn(|| expansion.next_q()).collect::<Vec<_>>(), terms);
        }
    }
}
