//! The verifier. It trusts nothing in a certificate, and computes with num-bigint alone, so that
//! no fault in the provers' arithmetic can confirm itself.

mod curve;
mod exhaustion;
mod minus_one;
mod plus_one;
mod residues;
mod witness;

use super::{brief, fields, invalid, step_name};
use crate::vocabulary::{Certificate, Context, Error, Step};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use residues::{Residues, is_small_prime};
use std::collections::HashSet;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How a verification that can be stopped has ended, if it found no fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use = "a stopped verification has proved nothing"]
pub enum Verification {
    /// The claim is proved.
    Valid,
    /// The [`Context`] ended the work. Nothing is known of the claim.
    Stopped,
}

/// Why a check has not succeeded.
enum Halt {
    /// A condition is violated, in this way.
    Fails(&'static str),
    /// The quick conditions hold, and no more was asked.
    Deferred,
    Stopped,
}

type Check<T = ()> = Result<T, Halt>;

fn require(condition: bool, otherwise: &'static str) -> Check {
    if condition { Ok(()) } else { Err(Halt::Fails(otherwise)) }
}

impl Certificate {
    /// Checks that the steps prove [`Certificate::number`] prime.
    ///
    /// The number must have a step, every step must hold, and each premise of a step must be
    /// smaller than its number, and be a prime below `2^64` or have a step of its own. The order
    /// of the steps does not matter. All the quick conditions are checked before the first long
    /// computation. That takes a few modular powers for each step, so for large numbers from a
    /// stranger use [`Certificate::verify_with`] and a deadline.
    ///
    /// ```
    /// use fermat_factor::{BigUint, Certificate, FactorBase, Step};
    ///
    /// let proth = |n: BigUint| {
    ///     let factors = vec![FactorBase { q: 2u8.into(), a: 5u8.into() }];
    ///     Certificate::new(n.clone(), vec![Step::Bls5 { n, factors }])
    /// };
    /// assert!(proth((BigUint::from(3u8) << 209) + 1u8).verify().is_ok());
    /// assert!(proth((BigUint::from(3u8) << 210) + 1u8).verify().is_err());
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidProof`], which names the step and the condition that it violates, or the
    /// limit that it exceeds: [`Certificate::MAX_BITS`] or [`Certificate::MAX_DIVISIONS`].
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_with(&Context::new()).map(|_| ())
    }

    /// [`Certificate::verify`] with a deadline, cancellation, progress events or a thread count.
    ///
    /// # Errors
    /// As [`Certificate::verify`].
    pub fn verify_with(&self, context: &Context) -> Result<Verification, Error> {
        let proved: HashSet<&BigUint> = self.steps().iter().map(Step::number).collect();
        if !proved.contains(self.number()) {
            return Err(invalid("the claim", format!("no step proves {}", brief(self.number()))));
        }
        let mut seen = HashSet::new();
        let mut distinct = Vec::new();
        let mut divisions = 0u64;
        for (index, step) in self.steps().iter().enumerate().filter(|&(_, step)| seen.insert(step)) {
            let refuse = |cause: String| invalid(step_name(index, step), cause);
            if fields::of(step).iter().any(|field| field.value.bits() > Self::MAX_BITS) {
                return Err(refuse(format!("a number exceeds the limit of {} bits", Self::MAX_BITS)));
            }
            let quick = Residues::new(step.number(), context).quick_only();
            match check(step, &quick, &mut divisions) {
                Err(Halt::Fails(cause)) => return Err(refuse(cause.into())),
                Err(Halt::Stopped) => return Ok(Verification::Stopped),
                Ok(()) | Err(Halt::Deferred) => distinct.push(index),
            }
            for q in step.premises() {
                if context.should_stop() {
                    return Ok(Verification::Stopped);
                }
                check_premise(q, step, &proved).map_err(refuse)?;
            }
        }
        self.check_in_full(&distinct, context)
    }

    /// Checks the steps at these indices on all threads, and reports the first that fails.
    fn check_in_full(&self, indices: &[usize], context: &Context) -> Result<Verification, Error> {
        let results: Vec<OnceLock<Check>> = indices.iter().map(|_| OnceLock::new()).collect();
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let worker = |_| {
            loop {
                let turn = next.fetch_add(1, Ordering::Relaxed);
                let Some(&index) = indices.get(turn) else { return };
                let step = &self.steps()[index];
                let result = check(step, &Residues::new(step.number(), context), &mut 0);
                if results[turn].get_or_init(|| result).is_err() {
                    return next.store(indices.len(), Ordering::Relaxed);
                }
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                context.report_progress("verify", done as u64, Some(indices.len() as u64));
            }
        };
        if indices.len() > 1 {
            context.run_workers(&worker)
        } else {
            worker(0)
        }
        for (&index, result) in indices.iter().zip(&results) {
            match result.get() {
                Some(Ok(())) => {}
                Some(Err(Halt::Fails(cause))) => {
                    return Err(invalid(step_name(index, &self.steps()[index]), *cause));
                }
                _ => return Ok(Verification::Stopped),
            }
        }
        Ok(Verification::Valid)
    }
}

/// Since each premise is smaller than what it supports, no proof can be circular, and the tree
/// need not be walked.
fn check_premise(q: &BigUint, step: &Step, proved: &HashSet<&BigUint>) -> Result<(), String> {
    let fault = match q.to_u64() {
        _ if q >= step.number() => "is not below N, so the proof could be circular",
        Some(small) if !is_small_prime(small) => "is not prime",
        None if !proved.contains(q) => "has no step of its own",
        _ => return Ok(()),
    };
    Err(format!("Q = {} {fault}", brief(q)))
}

/// Checks one step, taking its premises to be prime, and adds its trial divisions to `divisions`.
fn check(step: &Step, ring: &Residues, divisions: &mut u64) -> Check {
    let n = step.number();
    ring.poll()?;
    if !matches!(step, Step::Small { .. }) {
        require(n.bit(0) && n.bits() > 1, "N is even or 1")?;
        require(step.premises().iter().all(|q| q.bits() > 1), "a Q is below 2")?;
    }
    match step {
        Step::Small { .. } => {
            let n = n.to_u64().ok_or(Halt::Fails("N is not below 2^64"))?;
            require(is_small_prime(n), "N is not prime")
        }
        Step::Bls5 { factors, .. } => minus_one::bls5(ring, factors),
        Step::Pocklington { q, a, .. } => minus_one::pocklington(ring, q, a),
        Step::Bls3 { q, a, .. } => minus_one::bls3(ring, q, a),
        Step::Lucas { factors, a, .. } => minus_one::lucas(ring, factors, a),
        Step::Bls15 { q, lp, lq, .. } => plus_one::bls15(ring, q, lp, lq),
        Step::NPlusOne { d, factors, .. } => plus_one::several_factors(ring, d, factors),
        Step::LucasLehmer { .. } => require(plus_one::lucas_lehmer(ring)?, "N fails the Lucas-Lehmer test"),
        Step::Ecpp { a, b, m, q, x, y, .. } => curve::check(ring, [a, b], m, q, [x, y]),
        Step::Exhaustion { witnesses, .. } => exhaustion::check(ring, witnesses, divisions),
    }
}
