//! Lucas's converse of Fermat's theorem.

use super::neighbour::{Attempt, Group, Job, Neighbour, Tools, neighbour_prover};
use crate::arith::integer::remove_factor;
use crate::vocabulary::{FactorForm, Step};
use num_bigint::BigUint;
use num_traits::One;

/// The most divisors that N - 1 may have. No number below `2^64` has so many.
const MAX_DIVISORS: u64 = 1 << 20;

/// Proves N prime by a base a with `a^(N-1) = 1`, and `a^x != 1` for every proper divisor x of
/// N - 1.
///
/// Lucas published the theorem in 1891, and it is Theorem 1 of Lehmer's paper of 1927.
///
/// It needs all the prime factors of N - 1, and then one short power for each divisor of N - 1. With
/// more than `2^20` divisors it stays undecided. Pick it to see the labour that
/// [`Lehmer`](crate::Lehmer) saves; the certificate is the same.
///
/// ```
/// use fermat_factor::{Context, Lucas1891, TrialDivision};
///
/// // For a Fermat number, the divisors of N - 1 are just the powers of two.
/// let working = Lucas1891::factoring_with(TrialDivision::new()).working(65_537, &Context::new())?;
/// assert!(working.verdict.is_prime());
/// assert_eq!(working.exponents_tried, 16);
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lucas1891<F> {
    tools: Tools<F>,
}

neighbour_prover!(Lucas1891, "lucas-1891");

impl<F> Lucas1891<F> {
    fn steps(&self, job: &mut Job) -> Attempt<Vec<Step>> {
        job.fermat_test(self.tools.first_base)?;
        let neighbour = Neighbour::complete(job)?;
        let (factors, mut rest) = (neighbour.primes(), neighbour.whole.clone());
        let powers: Vec<_> = factors.iter().map(|q| (q, remove_factor(&mut rest, q))).collect();
        let divisors = powers.iter().fold(1u64, |count, power| count.saturating_mul(power.1 + 1));
        if divisors > MAX_DIVISORS {
            return job.give_up("N-1 has more than the limit of 2^20 divisors");
        }
        let a = Group::Residues.search(job, &mut |base, is_square, job| {
            if is_square {
                return Ok(false);
            }
            if base != job.tools.first_base {
                job.fermat_test(base)?;
            }
            job.working.exponents_tried = 0;
            no_divisor_gives_one(base % job.n, &powers, true, job)
        })?;
        job.working.form = FactorForm::unit(neighbour.whole.clone());
        Ok(neighbour.support(Step::Lucas { n: job.n.clone(), factors, a }))
    }
}

/// Whether `x^d != 1` for each divisor d of the product of `powers`. If `spare_last` is set, the
/// product itself is not tried.
fn no_divisor_gives_one(
    mut x: BigUint,
    powers: &[(&BigUint, u64)],
    spare_last: bool,
    job: &mut Job,
) -> Attempt<bool> {
    let Some((&(q, exponent), others)) = powers.split_last() else {
        job.working.exponents_tried += u64::from(!spare_last);
        return Ok(spare_last || !x.is_one());
    };
    for power in 0..=exponent {
        if power > 0 {
            x = job.pow(&x, q)?;
        }
        if !no_divisor_gives_one(x.clone(), others, spare_last && power == exponent, job)? {
            return Ok(false);
        }
    }
    Ok(true)
}
