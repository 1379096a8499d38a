//! Hands the unsearched candidates to threads: first as windows to sieve, then as batches to test.
//!
//! Sieved windows are shared. So a deep sieve is paid for once in each large window, while batches
//! stay short enough to stop at once and to keep every thread busy to the end.

use super::SearchReport;
use super::job::{count, survivor_cost};
use super::sieve::{WINDOW, Window};
use crate::arith::Isa;
use crate::arith::candidates::Candidates;
use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

/// The nanoseconds that a batch should take with IFMA. Shorter ones wait for the lock more often.
const BATCH_COST: f64 = 2e6;
/// A batch of more survivors than this is cut by its span, without counting them.
const MAX_COUNTED: usize = 4096;

/// The candidates of one n from the unit `first` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) n: u32,
    pub(super) first: u128,
}

pub(super) enum Task {
    Sieve(Place, usize),
    Test(Place, Arc<Window>, Range<usize>),
}

pub(super) struct Schedule {
    /// The values of n not yet begun.
    rows: RangeInclusive<u32>,
    /// The n in hand, and its unclaimed units.
    n: u32,
    gaps: VecDeque<RangeInclusive<u128>>,
    /// Sieved windows, each with the start of its untested part.
    windows: VecDeque<(Place, Arc<Window>, usize)>,
    /// How many windows are being sieved.
    pub(super) sieving: usize,
    isa: Isa,
}

impl Schedule {
    pub(super) fn new(rows: RangeInclusive<u32>, isa: Isa) -> Self {
        Self { rows, n: 0, gaps: VecDeque::new(), windows: VecDeque::new(), sieving: 0, isa }
    }

    /// The next task, if any can be begun now.
    pub(super) fn next(&mut self, report: &SearchReport) -> Option<Task> {
        self.next_batch().or_else(|| self.next_window(report))
    }

    /// Ends a [`Task::Sieve`], with its window unless it was stopped.
    pub(super) fn sieved(&mut self, place: Place, window: Option<Window>) {
        self.sieving -= 1;
        self.windows.extend(window.map(|window| (place, Arc::new(window), 0)));
    }

    fn next_batch(&mut self) -> Option<Task> {
        let (place, window, start) = self.windows.pop_front()?;
        let survivors = (BATCH_COST / survivor_cost(place.n, place.first)) as usize + 1;
        let end = if survivors > MAX_COUNTED {
            window.len().min(start + (10 * survivors).next_power_of_two())
        } else {
            window
                .end_after(start, survivors.next_multiple_of(Candidates::together(place.n, self.isa)) as u32)
        };
        if end < window.len() {
            self.windows.push_front((place, window.clone(), end));
        }
        Some(Task::Test(place, window, start..end))
    }

    fn next_window(&mut self, report: &SearchReport) -> Option<Task> {
        while self.gaps.is_empty() {
            self.n = self.rows.next()?;
            self.gaps = report.gaps_of(self.n).into();
        }
        let gap = self.gaps.pop_front()?;
        let (first, len) = (*gap.start(), count(&gap).min(WINDOW as u128));
        if len < count(&gap) {
            self.gaps.push_front(first + len..=*gap.end());
        }
        self.sieving += 1;
        Some(Task::Sieve(Place { n: self.n, first }, len as usize))
    }
}
