//! The self-initialising quadratic sieve.
//!
//! Let D be kn or 4kn, whichever is a discriminant. For `B^2 = D (mod 4A)` and `y = 2Ax + B`, the
//! number `Q(x) = (y^2 - D)/4A` is an integer, and `y^2 = 4A Q(x) (mod n)` is a relation if Q(x) is
//! smooth. With A near `sqrt(D/2)/M`, the values for `|x| <= M` stay below `M sqrt(D/8)`. A prime divides
//! them along two progressions, so adding its logarithm there shows the smooth ones without division.
//!
//! An A with s prime factors has `2^(s-1)` values of B, and each follows from the last by one addition
//! for each root. Such a family of polynomials is the unit of work of a thread.

#[cfg(test)]
mod calibration;
mod cofactor;
mod collect;
mod family;
mod parameters;
mod sieve;

use super::relations::{FactorBase, Relations, Values, multipliers};
use super::screen::screen;
use crate::arith::Stopped;
use crate::arith::integer::low_word;
use crate::vocabulary::{Context, Error, Factorer, Outcome, Target};
use collect::Collector;
use num_bigint::BigUint;
use parameters::Parameters;
use sieve::Plan;

const NAME: &str = "siqs";

/// The self-initialising quadratic sieve: splits any composite of up to 100 digits, in a time that
/// depends on its size alone.
///
/// Pomerance described the quadratic sieve in 1981. Davis and Holdridge, and Montgomery, gave it many
/// polynomials; Peralta, and Alford and Pomerance, made changing them cheap. With two large primes
/// (Lenstra and Manasse) it factored RSA-129 in 1994. Its matrix is solved here by Montgomery's block
/// Lanczos algorithm.
///
/// The cost is `exp((1 + o(1)) sqrt(ln n ln ln n))`, which doubles about every ten bits: milliseconds
/// at 40 digits, a second at 60, a minute at 80. Sieving runs on all threads, and all stays in memory.
/// Progress counts the relations that are ready for the matrix. Above [`Siqs::MAX_BITS`] the answer is
/// [`Outcome::NotApplicable`].
///
/// Pick it when a number has no small factor left, since it finds a small one no sooner than a large
/// one. The exception is a prime within the range of its factor base, which shows at once.
///
/// ```
/// use fermat_factor::{Context, Factorer, FermatNumber, Siqs};
///
/// let factors = Siqs::new().factorize(FermatNumber::new(7), &Context::new())?;
/// assert_eq!(factors.to_string(), "59649589127497217 * 5704689200685129054721");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Siqs {
    _private: (),
}

impl Siqs {
    /// The size of the largest numbers that it takes on. Every number of 100 digits fits.
    pub const MAX_BITS: u64 = 333;

    /// A sieve that chooses its parameters by the size of each number.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl Factorer for Siqs {
    fn split(&self, target: &Target, context: &Context) -> Result<Outcome, Error> {
        let n = target.value();
        if n.bits() > Self::MAX_BITS {
            let reason = format!("the quadratic sieve has a limit of {} bits", Self::MAX_BITS);
            return Ok(Outcome::NotApplicable(reason));
        }
        Ok(screen(target, context)?.unwrap_or_else(|| split(n, Parameters::for_bits(n.bits()), context)))
    }

    fn name(&self) -> &str {
        NAME
    }
}

/// Splits an odd n with two or more distinct prime factors.
fn split(n: &BigUint, parameters: Parameters, context: &Context) -> Outcome {
    let k = u64::from(multipliers(n, Values::Polynomial).next().unwrap_or(1));
    let multiplier = if low_word(n).wrapping_mul(k) % 4 == 1 { k } else { 4 * k };
    let base = match FactorBase::new(n, multiplier, parameters.primes(), context) {
        Ok(base) => base,
        Err(outcome) => return outcome,
    };
    let plan = Plan::new(n * multiplier, &base, parameters, context.isa());
    let mut collector = Collector::new(&plan, Relations::new(n, &base), context);
    loop {
        match collector.collect().and_then(|relations| relations.solve(&context.stop())) {
            Ok(Some(divisor)) => return Outcome::Split(divisor),
            Ok(None) => {}
            Err(Stopped) => return Outcome::Stopped,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Isa, Random};
    use crate::factor::relations::Batch;
    use family::{Choices, Family};
    use sieve::Sieve;
    use std::collections::BTreeSet;

    /// The table has buckets and two large primes only at sizes too slow for a test.
    #[test]
    fn buckets_and_two_large_primes_split_a_number() {
        let mut random = Random::new(1);
        let (p, q) = (random.prime(70), random.prime(70));
        for row in [[2400.0, 3.0, 20.0, 12.0, 6.0, 0.0], [400.0, 2.0, 20.0, 12.0, 7.0, 9.0]] {
            let outcome = split(&(&p * &q), Parameters::from_row(row), &Context::new());
            assert!([Some(&p), Some(&q)].contains(&outcome.divisor()));
        }
    }

    #[test]
    fn the_smallest_base_has_polynomials_to_spare() {
        let (n, parameters) = (BigUint::from(1009u32 * 1013), Parameters::for_bits(20));
        let base = FactorBase::new(&n, 1, parameters.primes(), &Context::new()).unwrap();
        let plan = Plan::new(n, &base, parameters, Isa::Baseline);
        let mut choices = Choices::new(&plan, 0);
        assert_eq!((0..5000).map(|number| choices.get(number)).collect::<BTreeSet<_>>().len(), 5000);
    }

    #[test]
    fn relations_hold_at_the_largest_size() {
        let mut random = Random::new(2);
        let (n, context) = (random.prime(Siqs::MAX_BITS), Context::new());
        // The largest multiplier, and a generous allowance so that some relations come soon.
        let parameters = Parameters { allowance: 36.0, ..Parameters::for_bits(Siqs::MAX_BITS) };
        let base = FactorBase::new(&n, 4 * 299, parameters.primes(), &context).unwrap();
        let plan = Plan::new(&n * (4 * 299u32), &base, parameters, context.isa());
        let mut family = Family::new(&plan, Choices::new(&plan, 0).get(0));
        let (mut sieve, mut batch) = (Sieve::new(&plan), Batch::default());
        sieve.begin(&family);
        while batch.count_checked(&n, &base) < 3 {
            sieve.run(&family, &mut batch);
            assert!(family.advance());
        }
    }
}
