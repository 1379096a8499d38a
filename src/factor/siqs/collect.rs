//! Spreads the families over threads.
//!
//! Relations are taken in the order of their families, and none after the one that makes enough. So
//! the matrix, and with it the divisor, does not depend on the number of threads.

use super::NAME;
use super::family::{Choices, Family};
use super::parameters::THREADED_BITS;
use super::sieve::{Plan, Sieve};
use crate::arith::Stopped;
use crate::arith::sieve_kernels::BLOCK;
use crate::factor::relations::{Batch, Relations};
use crate::vocabulary::Context;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The places that a thread sieves between two looks at the others and at the stop.
/// A short interval counts as a block.
const PLACES_PER_TURN: usize = 1 << 17;
/// The most reports of progress on the way to enough relations.
const REPORTS: usize = 1024;

pub(super) struct Collector<'a> {
    plan: &'a Plan<'a>,
    context: &'a Context,
    shared: Mutex<Shared<'a>>,
}

struct Shared<'a> {
    relations: Relations<'a>,
    choices: Choices<'a>,
    /// The first family that no thread has taken.
    next: usize,
    /// The family whose relations are due.
    due: usize,
    /// The relations of later families that are finished.
    waiting: BTreeMap<usize, Batch>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, relations: Relations<'a>, context: &'a Context) -> Self {
        let choices = Choices::new(plan, context.random_seed());
        let shared = Shared { relations, choices, next: 0, due: 0, waiting: BTreeMap::new() };
        Self { plan, context, shared: Mutex::new(shared) }
    }

    /// Sieves until there are as many relations as are wanted.
    pub(super) fn collect(&mut self) -> Result<&mut Relations<'a>, Stopped> {
        if self.plan.discriminant.log2() < THREADED_BITS as f64 {
            self.work();
        } else {
            self.context.run_workers(&|_| self.work());
        }
        let shared = self.shared.get_mut().unwrap_or_else(PoisonError::into_inner);
        // Should more be wanted, the work resumes after the last family that counted.
        shared.due += 1;
        shared.next = shared.due;
        shared.waiting.clear();
        if shared.relations.is_enough() { Ok(&mut shared.relations) } else { Err(Stopped) }
    }

    fn lock(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let (mut sieve, mut batch) = (Sieve::new(self.plan), Batch::default());
        loop {
            let Some((number, indices)) = self.lock().take_family() else { return };
            let (mut family, mut unfinished) = (Family::new(self.plan, indices), true);
            sieve.begin(&family);
            while unfinished {
                if self.context.should_stop() {
                    return;
                }
                for _ in 0..PLACES_PER_TURN.div_ceil(self.plan.interval.max(BLOCK)) {
                    if unfinished {
                        sieve.run(&family, &mut batch);
                        unfinished = family.advance();
                    }
                }
                let mut shared = self.lock();
                let before = shared.relations.cycles();
                shared.hand_in(number, &mut batch, unfinished);
                let (done, wanted) = (shared.relations.cycles(), shared.relations.wanted());
                drop(shared);
                if done * REPORTS / wanted > before * REPORTS / wanted {
                    self.context.report_progress(NAME, done as u64, Some(wanted as u64));
                }
                if done >= wanted {
                    return;
                }
            }
        }
    }
}

impl Shared<'_> {
    /// The number of a fresh family and the primes of its A, unless there are enough relations.
    fn take_family(&mut self) -> Option<(usize, Vec<u32>)> {
        let number = self.next;
        self.next += 1;
        (!self.relations.is_enough()).then(|| (number, self.choices.get(number)))
    }

    /// Empties `batch` if its family is due or finished.
    fn hand_in(&mut self, number: usize, batch: &mut Batch, unfinished: bool) {
        if !unfinished {
            self.waiting.insert(number, std::mem::take(batch));
        } else if number == self.due {
            self.relations.extend(batch);
            batch.clear();
        }
        while let Some(batch) = self.waiting.remove(&self.due) {
            self.relations.extend(&batch);
            self.due += usize::from(!self.relations.is_enough());
        }
    }
}
