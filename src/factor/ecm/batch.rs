//! Runs a range of curves: a batch at a time on each thread, both stages, and the gcds.

use super::curve::Curves;
use crate::arith::lanes::pairing::Plan;
use crate::arith::lanes::{Machine, Reg, lane_count, with_machine};
use crate::arith::{Modulus, Stopped};
use crate::vocabulary::Context;
use num_bigint::BigUint;
use num_traits::One;
use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// B1 times the curves times the square of the words of n, from which on waking threads pays.
const THREADS_FROM: u64 = 100_000;

/// What one curve gave.
#[derive(Clone, Debug, Default)]
pub(super) struct Trial {
    /// A proper divisor, with the stage that found it.
    pub(super) find: Option<(BigUint, u8)>,
    /// X and Z after the first stage, if they were asked for.
    pub(super) point: Option<[BigUint; 2]>,
}

/// The curves from `sigma` on that ran side by side.
pub(super) struct Batch {
    pub(super) sigma: u64,
    pub(super) trials: Vec<Trial>,
    /// If not, the trials hold what was found before the stop.
    pub(super) finished: bool,
}

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// The lowest sigma that splits. Higher ones are abandoned.
    FirstFind,
    /// Every curve's find and point.
    Everything,
}

/// The curves from `sigma` on, with the same bounds.
pub(super) struct Run<'a> {
    pub(super) modulus: &'a Modulus<'a>,
    pub(super) b1: u64,
    pub(super) b2: u64,
    pub(super) sigma: u64,
    pub(super) curves: u64,
    pub(super) goal: Goal,
}

impl Run<'_> {
    /// Hands each batch to `deliver`, from any thread and in any order. If that returns `false`, the
    /// run ends.
    pub(super) fn execute(&self, context: &Context, deliver: &(dyn Fn(Batch) -> bool + Sync)) {
        let lanes = lane_count(self.modulus, self.curves) as u64;
        // Batches from `end` on are not wanted.
        let (next, end) = (AtomicU64::new(0), AtomicU64::new(self.curves.div_ceil(lanes)));
        let plan = OnceLock::new();
        let worker = |_| {
            let index = Cell::new(next.fetch_add(1, Ordering::Relaxed));
            let stop = || index.get() >= end.load(Ordering::Relaxed) || context.should_stop();
            if stop() {
                return;
            }
            with_machine(self.modulus, self.curves, &stop, |machine| {
                while !stop() {
                    let (sigma, left) = (self.sigma + index.get() * lanes, self.curves - index.get() * lanes);
                    let mut trials = vec![Trial::default(); lanes.min(left) as usize];
                    let finished = self.batch(machine, sigma, &plan, &mut trials).is_ok();
                    if self.goal == Goal::FirstFind && trials.iter().any(|trial| trial.find.is_some()) {
                        end.fetch_min(index.get(), Ordering::Relaxed);
                    }
                    if !deliver(Batch { sigma, trials, finished }) {
                        end.store(0, Ordering::Relaxed);
                    }
                    index.set(next.fetch_add(1, Ordering::Relaxed));
                }
            });
        };
        let words = self.modulus.n.bits().div_ceil(64);
        let work = [self.curves, words, words].into_iter().fold(self.b1, u64::saturating_mul);
        if self.curves > lanes && work >= THREADS_FROM { context.run_workers(&worker) } else { worker(0) }
    }

    fn batch(
        &self,
        machine: &mut Machine,
        sigma: u64,
        plan: &OnceLock<Arc<Plan>>,
        trials: &mut [Trial],
    ) -> Result<(), Stopped> {
        let n = self.modulus.n;
        let (mut curves, start) = Curves::suyama(machine, sigma)?;
        let (point, witness) = curves.stage_one(start, self.b1, None)?;
        let mut gcds = common_divisors(curves.machine, witness, trials.len(), n)?;
        if self.goal == Goal::Everything {
            let [x, z] = [point.x(), point.z()].map(|register| curves.machine.get(register, trials.len()));
            trials
                .iter_mut()
                .zip(x.into_iter().zip(z))
                .for_each(|(trial, (x, z))| trial.point = Some([x, z]));
        }
        let mut stages = vec![1; trials.len()];
        let is_proper = |divisor: &BigUint| !divisor.is_one() && divisor != n;
        let record = |trials: &mut [Trial], gcds: &[BigUint], stages: &[u8]| {
            for ((trial, divisor), &stage) in trials.iter_mut().zip(gcds).zip(stages) {
                trial.find = is_proper(divisor).then(|| (divisor.clone(), stage));
            }
        };
        // How many lanes can still change the answer.
        let relevant = |gcds: &[BigUint]| {
            gcds.iter().position(is_proper).filter(|_| self.goal == Goal::FirstFind).unwrap_or(gcds.len())
        };
        record(trials, &gcds, &stages);

        let mut second = None;
        if self.b2 > self.b1 && gcds[..relevant(&gcds)].iter().any(One::is_one) {
            let plan = second.insert(plan.get_or_init(|| Plan::shared(self.b1, self.b2, n.bits())));
            let witness = curves.stage_two(point, plan, None)?;
            let later = common_divisors(curves.machine, witness, relevant(&gcds), n)?;
            for (lane, divisor) in later.into_iter().enumerate() {
                if gcds[lane].is_one() {
                    (gcds[lane], stages[lane]) = (divisor, 2);
                }
            }
            record(trials, &gcds, &stages);
        }
        for lane in 0..trials.len() {
            if gcds[lane] == *n && lane < relevant(&gcds) {
                let plan = second.filter(|_| stages[lane] == 2).map(|plan| &**plan);
                gcds[lane] = self.retrace(machine, sigma + lane as u64, plan)?;
                record(trials, &gcds, &stages);
            }
        }
        Ok(())
    }

    /// Repeats a curve on which all primes of n appeared, with a gcd at every step of the stage in
    /// which they did, and returns the first that is not 1.
    fn retrace(&self, machine: &mut Machine, sigma: u64, plan: Option<&Plan>) -> Result<BigUint, Stopped> {
        let n = self.modulus.n;
        let mut watch = |machine: &mut Machine, register| {
            !common_divisors(machine, register, 1, n).is_ok_and(|gcds| gcds[0].is_one())
        };
        let (mut curves, start) = Curves::suyama(machine, sigma)?;
        let witness = match plan {
            None => curves.stage_one(start, self.b1, Some(&mut watch))?.1,
            Some(plan) => {
                let (point, _) = curves.stage_one(start, self.b1, None)?;
                curves.stage_two(point, plan, Some(&mut watch))?
            }
        };
        Ok(common_divisors(machine, witness, 1, n)?.remove(0))
    }
}

/// The gcd of n with each of the first lanes. Nearly always one gcd shows that all are 1.
fn common_divisors(
    machine: &mut Machine,
    register: Reg,
    lanes: usize,
    n: &BigUint,
) -> Result<Vec<BigUint>, Stopped> {
    let values = machine.get(register, lanes);
    let common =
        machine.gcd(&values[1..].iter().fold(values[0].clone(), |product, value| product * value % n), n)?;
    if lanes == 1 || common.is_one() {
        return Ok(vec![common; lanes]);
    }
    values.iter().map(|value| machine.gcd(value, &common)).collect()
}
