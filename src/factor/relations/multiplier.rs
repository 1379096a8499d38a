//! Knuth and Schroeppel's choice of a multiplier k, such that kn is a square modulo many small primes.
//!
//! The score of k is the expected logarithm of the part of a value that those primes make up, less
//! `log(k)/2` for the growth of the values.

use crate::arith::integer::{low_word, rem_word};
use crate::arith::primes::small_primes;
use crate::arith::word::jacobi;
use num_bigint::BigUint;
use std::sync::LazyLock;

/// The multipliers that are scored lie below this. A larger one hardly ever wins.
const SCORED: u32 = 300;
/// The odd primes that count towards a score.
const PRIMES: usize = 96;

/// The numbers that a method hopes to find smooth.
#[derive(Clone, Copy)]
pub(crate) enum Values {
    /// Those of a quadratic polynomial with discriminant kn, or 4kn unless that is 1 modulo 4.
    Polynomial,
    /// `a^2 - kn b^2` for coprime a and b.
    Convergents,
}

impl Values {
    /// The expected exponent of 2, less any doubling of the values, for `kn mod 8`.
    fn twos(self, residue: u64) -> f32 {
        let [one, five, other] = match self {
            Self::Polynomial => [2.0, 0.0, -0.5],
            Self::Convergents => [4.0 / 3.0, 2.0 / 3.0, 1.0 / 3.0],
        };
        match residue {
            1 => one,
            5 => five,
            _ => other,
        }
    }

    /// The expected exponents of an odd prime that divides k, and of one modulo which kn has two roots.
    fn exponents(self, p: f32) -> (f32, f32) {
        match self {
            Self::Polynomial => (1.0 / p, 2.0 / (p - 1.0)),
            Self::Convergents => (1.0 / (p + 1.0), 2.0 * p / (p * p - 1.0)),
        }
    }
}

fn is_squarefree(k: &u32) -> bool {
    (2..=k.isqrt()).all(|d| !k.is_multiple_of(d * d))
}

static CANDIDATES: LazyLock<Vec<u32>> = LazyLock::new(|| (1..SCORED).filter(is_squarefree).collect());

/// For each prime, the Legendre symbol of each candidate.
static SYMBOLS: LazyLock<Vec<Vec<i8>>> = LazyLock::new(|| {
    let symbols = |&p: &u32| {
        let mut table = vec![-1; p as usize];
        (0..=p / 2).for_each(|x| table[(x * x % p) as usize] = i8::from(x > 0));
        CANDIDATES.iter().map(|&k| table[(k % p) as usize]).collect()
    };
    small_primes()[1..=PRIMES].iter().map(symbols).collect()
});

/// All squarefree multipliers for the odd number n: the small ones from the best down, then the rest.
pub(crate) fn multipliers(n: &BigUint, values: Values) -> impl Iterator<Item = u32> + use<> {
    let start = |&k: &u32| values.twos(low_word(n).wrapping_mul(k.into()) % 8) - (k as f32).log2() / 2.0;
    let mut scores: Vec<f32> = CANDIDATES.iter().map(start).collect();
    for (&p, symbols) in small_primes()[1..].iter().zip(SYMBOLS.iter()) {
        let (own, log) = (jacobi(rem_word(n, p.into()), p.into()) as i8, (p as f32).log2());
        let (dividing, split) = values.exponents(p as f32);
        for (score, &symbol) in scores.iter_mut().zip(symbols) {
            let exponent = if symbol == own { split } else { 0.0 };
            *score += log * if symbol == 0 { dividing } else { exponent };
        }
    }
    let best = std::iter::repeat_with(move || {
        let i = (0..scores.len()).fold(0, |best, i| if scores[i] > scores[best] { i } else { best });
        scores[i] = f32::NEG_INFINITY;
        CANDIDATES[i]
    });
    best.take(CANDIDATES.len()).chain((SCORED..=u32::MAX).filter(is_squarefree))
}
