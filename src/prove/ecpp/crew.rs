//! Tasks spread over the threads, with results that do not depend on their number.

use super::tuning::PARALLEL_BITS;
use crate::arith::Stopped;
use crate::vocabulary::Context;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Clone, Copy)]
pub(super) struct Crew<'a> {
    pub(super) context: &'a Context,
    parallel: bool,
}

impl<'a> Crew<'a> {
    /// The threads that are worth waking for numbers of `bits` bits.
    pub(super) fn new(context: &'a Context, bits: u64) -> Self {
        Self { context, parallel: bits >= PARALLEL_BITS }
    }

    /// The results of `task` on all `items`, in order.
    pub(super) fn map<I: Sync, T: Send + Sync>(
        self,
        items: &[I],
        task: impl Fn(&I) -> T + Sync,
    ) -> Result<Vec<T>, Stopped> {
        self.map_until(items, task, |_| false)
    }

    /// The results of `task` in order, up to and with the first that `ends` the work.
    pub(super) fn map_until<I: Sync, T: Send + Sync>(
        self,
        items: &[I],
        task: impl Fn(&I) -> T + Sync,
        ends: fn(&T) -> bool,
    ) -> Result<Vec<T>, Stopped> {
        let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
        let count = self.run(items.len(), &|i| ends(results[i].get_or_init(|| task(&items[i]))));
        results.into_iter().take(count).map(|result| result.into_inner().ok_or(Stopped)).collect()
    }

    /// Runs the tasks in order until one returns `true`, and returns how many count.
    fn run(self, count: usize, task: &(dyn Fn(usize) -> bool + Sync)) -> usize {
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(count));
        let worker = |_| {
            loop {
                let i = next.fetch_add(1, Relaxed);
                if i >= end.load(Relaxed) || self.context.should_stop() {
                    return;
                }
                if task(i) {
                    end.fetch_min(i + 1, Relaxed);
                }
            }
        };
        if self.parallel && count > 1 {
            self.context.run_workers(&worker)
        } else {
            worker(0)
        }
        end.into_inner()
    }
}
