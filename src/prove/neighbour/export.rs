//! Certificates for numbers that were shown prime by exhausting a form.

use super::{Attempt, Goal, Job, Neighbour, Side, Tools, bls5_step, has_cube_root};
use crate::arith::word::prime_divisors;
use crate::prove::screen::small_prime;
use crate::vocabulary::{
    Certificate, Context, Error, Factorer, OrderWitness, Outcome, Step, Target, Verdict,
};
use num_bigint::BigUint;

/// Whether [`exhausted_verdict`] is sure to have a certificate for `target`, if it is prime: it is
/// below `2^64`, or the verifier's limit allows the division by its proven form.
pub(crate) fn exhaustion_is_checkable(target: &Target) -> bool {
    let n = target.value();
    n.bits() <= 64
        || Certificate::divisions(n, &target.proven_form().modulus_of_one()) <= Certificate::MAX_DIVISIONS
}

/// The verdict on a target that has no divisor of its [proven form](Target::proven_form) up to its
/// root. The certificate is a standard one where that is cheap. The verdict is undecided after a
/// stop, and can be so where [`exhaustion_is_checkable`] is false.
pub(crate) fn exhausted_verdict(target: &Target, context: &Context) -> Result<Verdict, Error> {
    if target.value().bits() <= 64 {
        return Ok(small_prime(target.value()));
    }
    let method = |job: &mut Job<'_>| {
        let (n, mut neighbour) = (job.n, Neighbour::new(job.n, Side::MinusOne));
        let (witnesses, p) = if job.depth == 0 {
            (order_witnesses(job)?, job.target.proven_form().modulus_of_one())
        } else {
            (Vec::new(), 2u8.into())
        };
        witnesses.iter().for_each(|witness| neighbour.accept(witness.prime.clone(), Vec::new()));
        neighbour.factor(Goal::Part(&|f| has_cube_root(f, 2, n)), job)?;
        export(neighbour, witnesses, &p, job)
    };
    Ok(Job::run(target, context, &Tools::new(NoFactorer), &method, 0)?.verdict)
}

/// The witnesses to the proven form of N, which must be prime.
pub(crate) fn order_witnesses(job: &Job) -> Attempt<Vec<OrderWitness>> {
    let Some(multiple) = job.target.multiple() else { return Ok(Vec::new()) };
    let (base, order) = (multiple.base(), multiple.order());
    let witness = |prime: u64| {
        if prime == 2 && *base == 2u8.into() && order.is_multiple_of(8) {
            // An eighth root of unity plus its inverse is a square root of 2, of twice the order.
            let root = job.pow(base, &(order / 8).into())?;
            let base = (job.pow(&root, &7u8.into())? + root) % job.n;
            return Ok(OrderWitness { base, exponent: (2 * order).into(), prime: prime.into() });
        }
        Ok(OrderWitness { base: base.clone(), exponent: order.into(), prime: prime.into() })
    };
    prime_divisors(order).into_iter().map(witness).collect()
}

/// The proof of an N whose factors `witnesses` show to be 1 modulo `p`, and that has no such factor.
pub(crate) fn export(
    neighbour: Neighbour,
    witnesses: Vec<OrderWitness>,
    p: &BigUint,
    job: &mut Job,
) -> Attempt<Vec<Step>> {
    let n = job.n.clone();
    let step = if has_cube_root(&neighbour.factored, 2, &n) {
        // The working stays that of the search.
        let working = job.working.clone();
        let step = bls5_step(&neighbour, job);
        job.working = working;
        step?
    } else if n.bits() <= 64 {
        Step::Small { n }
    } else if job.depth == 0 && Certificate::divisions(&n, p) <= Certificate::MAX_DIVISIONS {
        // The verifier's limit is for a whole certificate, so only its first step may draw on it.
        Step::Exhaustion { n, witnesses }
    } else {
        return job.give_up("the search is longer than the 2^28 divisions that a certificate may ask for");
    };
    Ok(neighbour.support(step))
}

/// Leaves N - 1 to small primes and algebraic factors.
struct NoFactorer;

impl Factorer for NoFactorer {
    fn split(&self, _: &Target, _: &Context) -> Result<Outcome, Error> {
        Ok(Outcome::NotApplicable("only easy factors are wanted".into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exported(n: &str) -> Certificate {
        let target: Target = n.parse().unwrap();
        let proof = exhausted_verdict(&target, &Context::new()).unwrap().into_certificate().unwrap();
        proof.verify().unwrap();
        proof
    }

    #[test]
    fn a_standard_step_is_preferred() {
        assert_eq!(exported("2^31-1").steps()[0].name(), "Small");
        assert_eq!(exported("(10^23-1)/9").steps()[0].name(), "BLS5");
    }

    #[test]
    fn the_limit_is_known_beforehand() {
        let checkable = |n: &str| exhaustion_is_checkable(&n.parse().unwrap());
        assert!(checkable("2^61-1") && checkable("2^67-1") && !checkable("2^89-1") && !checkable("2^64+13"));
    }

    #[test]
    fn the_witnesses_give_the_whole_proven_form() {
        for n in ["(2^32+1)/641", "(2^64+1)/274177", "2^31-1", "(10^19+1)/11", "(2^28+1)/17", "1000003"] {
            let target: Target = n.parse().unwrap();
            let method = |job: &mut Job<'_>| {
                let witnesses = order_witnesses(job)?;
                let mut p = BigUint::from(2u8);
                for OrderWitness { exponent, prime, .. } in &witnesses {
                    let power = num_integer::gcd(exponent.clone(), prime.pow(64));
                    p = num_integer::lcm(p, power);
                }
                assert_eq!(p, job.target.proven_form().modulus_of_one(), "{n}");
                Ok(vec![Step::Exhaustion { n: job.n.clone(), witnesses }])
            };
            let working = Job::run(&target, &Context::new(), &Tools::new(NoFactorer), &method, 0).unwrap();
            working.verdict.into_certificate().unwrap().verify().unwrap();
        }
    }
}
