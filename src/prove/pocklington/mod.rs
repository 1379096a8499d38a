//! Pocklington's theorem, as Lehmer applied it.

mod finish;

pub use finish::Finish;

use super::neighbour::{
    Attempt, Goal, Group, Job, Neighbour, Side, Tools, export, has_cube_root, neighbour_prover,
    order_witnesses,
};
use crate::vocabulary::{Certificate, Error, FactorBase, FactorForm, OrderWitness, Step, Target};
use finish::Plan;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

/// Proves a form for the prime factors of N from some factors of N - 1, and then rules out every
/// number of that form.
///
/// If `a^(N-1) = 1` and `a^((N-1)/p) - 1` is prime to N, every prime factor of N is 1 modulo the
/// highest power of p in N - 1. Pocklington found this in 1914. As Theorem 3 of his paper of 1927,
/// Lehmer combined the forms from several primes with that of the divisors of `10^n ± 1`, and
/// finished by division or by a difference of squares. An unlucky base, for which the power is 1,
/// is replaced by the next; a gcd above 1 is a factor of N.
///
/// It factors N - 1 to about its cube root, and then takes a few modular powers. With less than
/// that, it spends up to [`Pocklington::max_trials`] on the finish. Pick it when the
/// [form](crate::working::NeighbourWorking::form) is wanted even if the question stays open, or to use primes of your
/// own choice.
///
/// ```
/// use fermat_factor::{Context, Pocklington, TrialDivision};
///
/// // Lehmer's fourth example: the least a in its class is far above the largest possible.
/// let prover = Pocklington::factoring_with(TrialDivision::new()).with_primes([333_667u32]);
/// let working = prover.working("(10^19+1)/11", &Context::new())?;
/// assert!(working.verdict.is_prime());
/// let squares = working.squares.unwrap();
/// assert_eq!(squares.p, 6_339_673u32.into());
/// assert_eq!(squares.residue, 20_304_121_434_485u64.into());
/// assert_eq!(squares.upper, 35_855_622_005u64.into());
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pocklington<F> {
    tools: Tools<F>,
    primes: Option<Vec<BigUint>>,
    finish: Finish,
    max_trials: u64,
}

neighbour_prover!(Pocklington, "pocklington", primes: None, finish: Finish::Both, max_trials: 1 << 22);

impl<F> Pocklington<F> {
    /// Applies the theorem to just these primes, and does not factor N - 1. It is an error if one
    /// of them is no prime factor of N - 1.
    #[must_use]
    pub fn with_primes<T: Into<BigUint>>(mut self, primes: impl IntoIterator<Item = T>) -> Self {
        self.primes = Some(primes.into_iter().map(Into::into).collect());
        self
    }

    /// Sets how the numbers of the form are ruled out. The default is [`Finish::Both`].
    #[must_use]
    pub fn finishing_by(mut self, finish: Finish) -> Self {
        self.finish = finish;
        self
    }

    /// Stays undecided if the finish would take more divisions and square tests than this. The
    /// default is `2^22`.
    #[must_use]
    pub fn max_trials(mut self, trials: u64) -> Self {
        self.max_trials = trials;
        self
    }

    fn steps(&self, job: &mut Job) -> Attempt<Vec<Step>> {
        prove(self.primes.as_deref().filter(|_| job.depth == 0), self.finish, self.max_trials, job)
    }
}

fn prove(chosen: Option<&[BigUint]>, finish: Finish, max_trials: u64, job: &mut Job) -> Attempt<Vec<Step>> {
    let n = job.n;
    job.working.form = job.target.proven_form().clone();
    job.fermat_test(job.tools.first_base)?;
    let affordable = |p: &BigUint| Plan::new(n, p, finish).filter(|plan| plan.trials() <= max_trials);
    let mut neighbour = Neighbour::new(n, Side::MinusOne);
    let primes = match chosen {
        Some(chosen) => admit(chosen, &mut neighbour, job)?,
        None => {
            // The cube root gives a standard certificate. Failing that, a longer finish may do.
            if !neighbour.factor(Goal::Part(&|f| has_cube_root(f, 2, n) && affordable(f).is_some()), job)? {
                let known = job.working.form.modulus_of_one();
                let checkable = |p: &BigUint| Certificate::divisions(n, p) <= Certificate::MAX_DIVISIONS;
                let will_do = |p: BigUint| checkable(&p) && affordable(&p).is_some();
                neighbour.pursue(Goal::Part(&|f| will_do(f.lcm(&known))), job)?;
            }
            neighbour.primes()
        }
    };
    let factors = Group::Residues.base_for_each(&primes, job)?;
    let part = primes.iter().map(|q| neighbour.power_of(q)).product();
    job.working.form = job.working.form.combine(&FactorForm::unit(part))?;
    job.working.primes = primes;
    let p = job.working.form.modulus_of_one().lcm(&2u8.into());
    match affordable(&p) {
        Some(plan) => plan.carry_out(job)?,
        None => return job.give_up(format!("the form leaves more than the limit of {max_trials} trials")),
    }
    certify(neighbour, factors, &p, job)
}

/// Those of the caller's primes that can be proved prime, in ascending order.
fn admit(chosen: &[BigUint], neighbour: &mut Neighbour, job: &Job) -> Attempt<Vec<BigUint>> {
    let mut primes = Vec::new();
    for q in std::collections::BTreeSet::from_iter(chosen) {
        let factor = Target::from(q);
        if q.is_zero() || !(&neighbour.whole % q).is_zero() || !factor.is_probable_prime(job.context)? {
            return Err(Error::invalid(format!("{q} is no prime factor of N-1")).into());
        }
        if neighbour.prove(&factor, job)? {
            primes.push(q.clone());
        }
    }
    Ok(primes)
}

/// The steps for an N that has been shown prime from the form 1 modulo `p`.
fn certify(
    mut neighbour: Neighbour,
    factors: Vec<FactorBase>,
    p: &BigUint,
    job: &mut Job,
) -> Attempt<Vec<Step>> {
    let n = job.n;
    let enough = |f: &BigUint| has_cube_root(f, 2, n);
    if enough(&neighbour.factored) && neighbour.primes().len() == factors.len() {
        return Ok(neighbour.support(Step::Bls5 { n: n.clone(), factors }));
    }
    let mut witnesses = order_witnesses(job)?;
    witnesses.iter().for_each(|witness| neighbour.accept(witness.prime.clone(), Vec::new()));
    neighbour.take_easy_factors(Goal::Part(&enough), job)?;
    witnesses.extend(factors.into_iter().map(|FactorBase { q, a }| OrderWitness {
        base: a,
        exponent: n - 1u8,
        prime: q,
    }));
    export(neighbour, witnesses, p, job)
}
