//! Trial division with early abort: a term that has not shrunk enough after the first primes is
//! unlikely to be smooth, and is dropped.

use crate::arith::Isa;
use crate::arith::sieve_kernels::{Divisors, GROUP, inverse_mod_wide};
use crate::factor::relations::{FactorBase, TWO, column};

/// After this many groups of primes, a term must have lost this share of the bits that stand between
/// the terms' bound and a large prime. Sharper cuts save divisions, and lose smooth terms.
const CUTS: [(usize, f64); 2] = [(1, 0.27), (5, 0.53)];
/// How far a large prime may exceed the factor base. Larger ones seldom pair off.
const LARGE_FACTOR: u64 = 256;
/// The most groups of primes. They stay below `2^15`, as the trial division needs.
const MAX_GROUPS: f64 = 46.0;

/// The number of odd primes in the factor base for a number of this size.
pub(super) fn base_size(bits: u64) -> usize {
    ((bits as f64 - 54.0) / 17.0).exp2().clamp(1.0, MAX_GROUPS).round() as usize * GROUP
}

pub(super) struct Smoothness {
    isa: Isa,
    divisors: Divisors,
    /// For each prime, `1/p mod 2^128` and the largest quotient by p.
    exact: Vec<(u128, u128)>,
    /// The group at which each stage ends, and the most that may be left of a term there.
    stages: Vec<(usize, u128)>,
    indices: Vec<u32>,
}

impl Smoothness {
    /// For terms up to `bound`.
    pub(super) fn new(base: &FactorBase, bound: u128, isa: Isa) -> Self {
        let (groups, large) = (base.primes.len() / GROUP, base.largest() * LARGE_FACTOR.min(base.largest()));
        let cut = |&(end, share): &(usize, f64)| {
            (end, (bound as f64 * (large as f64 / bound as f64).powf(share)) as u128)
        };
        let cuts = CUTS.iter().filter(|cut| 2 * cut.0 <= groups).map(cut);
        Self {
            isa,
            divisors: Divisors::new(&base.primes),
            exact: base
                .primes
                .iter()
                .map(|&p| (inverse_mod_wide(p.into()), u128::MAX / u128::from(p)))
                .collect(),
            stages: cuts.chain([(groups, large.into())]).collect(),
            indices: Vec::new(),
        }
    }

    /// If the term `q >= 1` factors, lists its small factors in `columns` and returns its large prime, or 1.
    pub(super) fn factor(&mut self, q: u128, columns: &mut Vec<u32>) -> Option<u32> {
        let (twos, mut start) = (q.trailing_zeros(), 0);
        let mut rest = q >> twos;
        columns.clear();
        for &(end, most) in &self.stages {
            self.indices.clear();
            self.divisors.find(self.isa, rest, start..end, &mut self.indices);
            for &i in &self.indices {
                let (inverse, limit) = self.exact[i as usize];
                while rest.wrapping_mul(inverse) <= limit {
                    rest = rest.wrapping_mul(inverse);
                    columns.push(column(i));
                }
            }
            if rest > most {
                return None;
            }
            start = end;
        }
        columns.extend(std::iter::repeat_n(TWO, twos as usize));
        Some(rest as u32)
    }
}
