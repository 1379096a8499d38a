//! Picks the representation of residues from the size and shape of the modulus.

use super::fold::Fold;
use super::montgomery::Montgomery;
use super::short::{Packing, Short, Words};
use super::word::Word;
use super::{Isa, Plain, Ring, RingJob, Stop, Stopped, transform, wide};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// A number `k 2^exponent ± 1`, modulo which a product reduces without division. With the minus
/// sign, k is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Special {
    pub(crate) k: u128,
    pub(crate) exponent: u64,
    pub(crate) plus: bool,
}

impl Special {
    /// A special multiple of the odd number `n > 1` that is at most a third longer, or else n
    /// itself as `k 2^exponent + 1`.
    fn of(n: &BigUint) -> Option<Self> {
        // If 2^N = ±1 and N <= reach, then ±2^reach reduces to a power of two.
        let reach = n.bits() + (n.bits() / 3).min(1 << 13);
        let rest = (BigUint::one() << reach) % n;
        for (power, plus) in [(n - &rest, true), (rest, false)] {
            if power.count_ones() == 1 {
                return Some(Self { k: 1, exponent: reach - power.trailing_zeros()?, plus });
            }
        }
        let exponent = (n - 1u8).trailing_zeros()?;
        let k = (n >> exponent).to_u128()?;
        (exponent >= n.bits() / 2).then_some(Self { k, exponent, plus: true })
    }

    pub(crate) fn value(self) -> BigUint {
        let power = BigUint::from(self.k) << self.exponent;
        if self.plus { power + 1u8 } else { power - 1u8 }
    }
}

/// A modulus `n >= 1`, with what decides how to compute with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modulus<'a> {
    pub(crate) n: &'a BigUint,
    /// A multiple of n, looked for when n is odd and above `2^64`.
    pub(crate) special: Option<Special>,
    pub(crate) isa: Isa,
}

impl<'a> Modulus<'a> {
    pub(crate) fn new(n: &'a BigUint, isa: Isa) -> Self {
        let special = if n.bit(0) && n.bits() > 64 { Special::of(n) } else { None };
        Self { n, special, isa }
    }

    /// Runs `job` in the fastest ring for this modulus.
    pub(crate) fn run<J: RingJob>(&self, job: J) -> J::Output {
        let n = self.n;
        if !n.bit(0) {
            return job.run(&Plain(n));
        }
        if n.bits() <= 64 {
            return job.run(&Word::new(n));
        }
        if transform::suits(self) {
            return transform::run(self, job);
        }
        if wide::suits(self) {
            return wide::run(self, job);
        }
        match self.short_kernel() {
            Some(kernel) => job.run(&Short(&*kernel)),
            None => job.run(&Plain(n)),
        }
    }

    /// The kernel for a modulus of two to eight limbs.
    fn short_kernel(&self) -> Option<Box<dyn Ring<Elem = Words> + 'a>> {
        let n = self.n;
        if let Some(Special { k: 1, exponent, plus }) = self.special {
            macro_rules! fold {
                ($limbs:literal, $fermat:literal) => {
                    return Some(Box::new(Packing(Fold::<$limbs, $fermat>::new(n, exponent, plus))))
                };
            }
            match (exponent, plus) {
                (128, true) => fold!(2, true),
                (256, true) => fold!(4, true),
                (65..=128, _) => fold!(2, false),
                (129..=192, _) => fold!(3, false),
                (193..=256, _) => fold!(4, false),
                (257..=320, _) => fold!(5, false),
                (321..=384, _) => fold!(6, false),
                (385..=448, _) => fold!(7, false),
                (449..=512, _) => fold!(8, false),
                _ => {}
            }
        }
        Some(match n.bits().div_ceil(64) {
            2 => Box::new(Packing(Montgomery::<2>::new(n))),
            3 => Box::new(Packing(Montgomery::<3>::new(n))),
            4 => Box::new(Packing(Montgomery::<4>::new(n))),
            5 => Box::new(Packing(Montgomery::<5>::new(n))),
            6 => Box::new(Packing(Montgomery::<6>::new(n))),
            7 | 8 => Box::new(Packing(Montgomery::<8>::new(n))),
            _ => return None,
        })
    }

    /// `base^exponent mod n`.
    pub(crate) fn pow(&self, base: &BigUint, exponent: &BigUint, stop: Stop) -> Result<BigUint, Stopped> {
        self.run(Power { base, exponent, stop })
    }
}

struct Power<'a> {
    base: &'a BigUint,
    exponent: &'a BigUint,
    stop: Stop<'a>,
}

impl RingJob for Power<'_> {
    type Output = Result<BigUint, Stopped>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        Ok(ring.decode(&ring.pow(&ring.encode(self.base), self.exponent, self.stop)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{CheckRing, Random};

    fn check(n: &BigUint) {
        Isa::all().into_iter().for_each(|isa| Modulus::new(n, isa).run(CheckRing));
    }

    #[test]
    fn every_ring_agrees_with_num_bigint_at_the_edges_of_limbs() {
        let mut random = Random::new(1);
        for bits in (1..=10).flat_map(|limbs| [64 * limbs - 1, 64 * limbs, 64 * limbs + 1]).chain([2, 33]) {
            let power = BigUint::one() << bits;
            for n in [random.odd(bits), &power - 1u8, &power + 1u8, &power * 3u8 + 1u8, &power - 2u8] {
                check(&n);
            }
            check(&(power * 8u8 - 3u8));
        }
    }

    #[test]
    fn divisors_of_special_numbers_are_recognised() {
        for (exponent, plus, divisor) in [(128, false, 641u32), (191, true, 3), (512, true, 2_424_833)] {
            let special = Special { k: 1, exponent, plus };
            let n = special.value() / divisor;
            assert_eq!(Modulus::new(&n, Isa::Baseline).special, Some(special));
            check(&n);
        }
        let proth = Special { k: 81, exponent: 500, plus: true };
        assert_eq!(Modulus::new(&proth.value(), Isa::Baseline).special, Some(proth));
    }
}
