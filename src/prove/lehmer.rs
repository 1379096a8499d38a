//! Lehmer's form of the converse of Fermat's theorem.

use super::neighbour::{Attempt, Group, Job, Neighbour, Tools, neighbour_prover};
use crate::vocabulary::{FactorForm, Step};

/// Proves N prime by a base a with `a^(N-1) = 1`, and `a^((N-1)/q) != 1` for each prime factor q
/// of N - 1.
///
/// This is Theorem 2 of D. H. Lehmer's paper of 1927, which cut Lucas's list of exponents from all
/// the divisors of N - 1 to one for each prime.
///
/// It needs all the prime factors of N - 1, and then a few modular powers for each base until one
/// is a primitive root. Pick it when N - 1 falls apart completely, or when that root is wanted.
/// [`Pocklington`](crate::Pocklington) and [`Bls`](crate::Bls) need far less of N - 1.
///
/// ```
/// use fermat_factor::{Context, Lehmer, PrimalityCertifier, TrialDivision};
///
/// // The paper calls this number composite, by a slip in the arithmetic.
/// let method = TrialDivision::new();
/// let verdict = Lehmer::factoring_with(&method).certify("(10^23-1)/9", &Context::new())?;
/// verdict.into_certificate().expect("it is prime").verify()?;
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lehmer<F> {
    tools: Tools<F>,
}

neighbour_prover!(Lehmer, "lehmer");

impl<F> Lehmer<F> {
    fn steps(&self, job: &mut Job) -> Attempt<Vec<Step>> {
        job.fermat_test(self.tools.first_base)?;
        let neighbour = Neighbour::complete(job)?;
        let factors = neighbour.primes();
        let a = Group::Residues.base_for_all(&factors, job)?;
        job.working.form = FactorForm::unit(neighbour.whole.clone());
        Ok(neighbour.support(Step::Lucas { n: job.n.clone(), factors, a }))
    }
}
