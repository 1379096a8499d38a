//! Runs a job: sieve, test, confirm, record.

use super::job::count;
use super::schedule::{Place, Schedule, Task};
use super::sieve::{Sieve, Window, first_multiple};
use super::state_file::StateFile;
use super::stored::FORMAT;
use super::{Divisor, Piece, SearchJob, SearchReport};
use crate::arith::candidates::{Candidates, RESIDUE_MASK};
use crate::arith::{Stopped, word};
use crate::vocabulary::{Context, Error, StateProblem};
use std::ops::Range;
use std::path::Path;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The most candidates whose survivors are listed at once, so that the list stays in the cache.
const SLICE: usize = 1 << 14;

impl SearchJob {
    /// Searches until the job is done or `context` stops it, which leaves gaps in the report.
    ///
    /// # Errors
    /// None at present.
    pub fn run(&self, context: &Context) -> Result<SearchReport, Error> {
        self.run_streaming(None, context, |_| ())
    }

    /// [`SearchJob::run`], which resumes from the file at `path` if there is one, and saves to it
    /// every few seconds, at each find and at the end. If the job states no sieve depth, it takes
    /// the file's.
    ///
    /// # Errors
    /// If the file is damaged, newer, another job's or in use; it is then left untouched. If it
    /// cannot be written; it then keeps the state saved last.
    pub fn run_with_state(&self, path: impl AsRef<Path>, context: &Context) -> Result<SearchReport, Error> {
        self.run_streaming(Some(path.as_ref()), context, |_| ())
    }

    /// Runs with or without a state file, and hands each find to `on_find`: in order, earlier
    /// runs' too, as soon as it has been saved and all before it has been searched. If saving
    /// fails, the finds are handed over all the same.
    ///
    /// # Errors
    /// As [`SearchJob::run_with_state`].
    pub fn run_streaming(
        &self,
        state: Option<&Path>,
        context: &Context,
        mut on_find: impl FnMut(&Divisor) + Send,
    ) -> Result<SearchReport, Error> {
        let (report, file) = self.resume(state)?;
        search(report, file, context, &mut on_find)
    }

    fn resume(&self, state: Option<&Path>) -> Result<(SearchReport, Option<StateFile>), Error> {
        let fresh = SearchReport::empty(self);
        let Some(path) = state else { return Ok((fresh, None)) };
        let mut file = StateFile::open(FORMAT, path)?;
        let saved = file.load(|body| self.adopt(SearchReport::from_body(body)?))?;
        if saved.is_none() {
            file.save(fresh.to_body().as_bytes())?;
        }
        Ok((saved.unwrap_or(fresh), Some(file)))
    }

    fn adopt(&self, saved: SearchReport) -> Result<SearchReport, StateProblem> {
        if saved.job == (Self { depth: self.depth.or(saved.job.depth), ..self.clone() }) {
            return Ok(saved);
        }
        Err(StateProblem::DifferentJob(format!("{} at sieve depth {}", saved.job, saved.sieve_depth())))
    }
}

fn search(
    report: SearchReport,
    file: Option<StateFile>,
    context: &Context,
    on_find: &mut (dyn FnMut(&Divisor) + Send),
) -> Result<SearchReport, Error> {
    let job = report.job.clone();
    let done = report.rows.values().flat_map(|row| row.ranges()).map(|units| count(&units));
    let done = done.fold(0, u128::saturating_add);
    let rows = u128::from(job.n.end() - job.n.start()) + 1;
    let total = count(&job.units).checked_mul(rows).map(|all| all.div_ceil(job.shard.count.into()));
    let schedule = Schedule::new(job.n.clone(), context.isa());
    let mut shared =
        Shared { report, schedule, file, on_find, announced: 0, done, unsaved: false, failure: None };
    shared.announce(false);
    if !shared.report.is_complete()
        && let Ok(sieve) = Sieve::new(job.depth(), &context.stop())
    {
        let total = total.and_then(|total| total.try_into().ok());
        let run = Run {
            sieve,
            depth: job.depth(),
            total,
            context,
            shared: Mutex::new(shared),
            sieved: Condvar::new(),
        };
        context.run_workers(&|_| {
            let _stopped = run.work();
        });
        shared = run.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    }
    shared.save();
    shared.announce(true);
    shared.failure.map_or(Ok(shared.report), Err)
}

/// What the threads change.
struct Shared<'a> {
    report: SearchReport,
    schedule: Schedule,
    file: Option<StateFile>,
    on_find: &'a mut (dyn FnMut(&Divisor) + Send),
    /// How many finds `on_find` has seen.
    announced: usize,
    /// The candidates covered.
    done: u128,
    unsaved: bool,
    failure: Option<Error>,
}

impl Shared<'_> {
    /// Records a batch. Its finds and its range enter the report, and so the file, together.
    fn record(&mut self, n: u32, piece: Piece, finds: &[Divisor]) {
        finds.iter().for_each(|&divisor| self.report.add(divisor));
        self.report.rows.entry(n).or_default().insert(piece);
        self.done = self.done.saturating_add(piece.last - piece.first + 1);
        self.unsaved = true;
        if !finds.is_empty() || self.file.as_ref().is_some_and(StateFile::is_due) {
            self.save();
        }
        self.announce(false);
    }

    fn save(&mut self) {
        let Some(file) = self.file.as_mut().filter(|_| self.unsaved) else { return };
        match file.save(self.report.to_body().as_bytes()) {
            Ok(()) => self.unsaved = false,
            Err(error) => self.failure = self.failure.take().or(Some(error)),
        }
    }

    /// Passes on the finds that no other can precede any more, or all of them.
    fn announce(&mut self, all: bool) {
        while let Some(divisor) = self.report.divisors.get(self.announced) {
            if !all && self.report.frontier().is_some_and(|frontier| frontier < (divisor.n(), divisor.k())) {
                break;
            }
            (self.on_find)(divisor);
            self.announced += 1;
        }
    }
}

struct Run<'a, 'b> {
    sieve: Sieve,
    depth: u32,
    total: Option<u64>,
    context: &'a Context,
    shared: Mutex<Shared<'b>>,
    /// Wakes the threads that wait for another's window.
    sieved: Condvar,
}

impl<'b> Run<'_, 'b> {
    /// The lock is poisoned only if the caller's `on_find` has panicked; the others then stop.
    fn lock(&self) -> Result<MutexGuard<'_, Shared<'b>>, Stopped> {
        self.shared.lock().map_err(|_| {
            self.sieved.notify_all();
            Stopped
        })
    }

    fn work(&self) -> Result<(), Stopped> {
        let mut buffer = Vec::new();
        while let Some(task) = self.next_task()? {
            match task {
                Task::Sieve(place, len) => {
                    let window = self.sieve(place, len).ok();
                    self.lock()?.schedule.sieved(place, window);
                    self.sieved.notify_all();
                }
                Task::Test(place, window, range) => {
                    let (piece, finds) = self.test(place, &window, range, &mut buffer)?;
                    let mut shared = self.lock()?;
                    shared.record(place.n, piece, &finds);
                    self.context.report_progress(
                        "search",
                        shared.done.try_into().unwrap_or(u64::MAX),
                        self.total,
                    );
                }
            }
        }
        Ok(())
    }

    fn next_task(&self) -> Result<Option<Task>, Stopped> {
        let mut guard = self.lock()?;
        while guard.failure.is_none() && !self.context.should_stop() {
            let shared = &mut *guard;
            match shared.schedule.next(&shared.report) {
                None if shared.schedule.sieving > 0 => {
                    guard = self.sieved.wait(guard).map_err(|_| Stopped)?
                }
                task => return Ok(task),
            }
        }
        Err(Stopped)
    }

    fn sieve(&self, Place { n, first }: Place, len: usize) -> Result<Window, Stopped> {
        let multiple = |p| Some(first_multiple(2 * first + 1, n, p));
        let mut window = self.sieve.window(len, multiple, self.context.isa(), &self.context.stop())?;
        // A candidate may be one of the sieving primes.
        let small = (0..len).zip(first..).map(|(i, unit)| (i, 2 * unit + 1));
        for (i, k) in small.take_while(|&(_, k)| k <= self.depth.unbounded_shr(n).into()) {
            if word::is_prime(((k as u64) << n) + 1) {
                window.restore(i);
            }
        }
        Ok(window)
    }

    fn test(
        &self,
        Place { n, first }: Place,
        window: &Window,
        range: Range<usize>,
        buffer: &mut Vec<u64>,
    ) -> Result<(Piece, Vec<Divisor>), Stopped> {
        // A prime factor of F_m has n >= m + 2, except for F_0 = 3 and F_1 = 5.
        let candidates = Candidates { k: 2 * first + 1, n, squarings: n.saturating_sub(2).max(1) };
        let (isa, stop) = (self.context.isa(), self.context.stop());
        let (mut checksum, mut finds, mut residues) = (0u64, Vec::new(), Vec::new());
        for start in range.clone().step_by(SLICE) {
            let offsets = &*window.survivors(start..range.end.min(start + SLICE), buffer, isa);
            offsets.clone_into(&mut residues);
            candidates.residues(&mut residues, isa, &stop)?;
            checksum = residues.iter().fold(checksum, |sum, &residue| sum.wrapping_add(residue));
            for (&offset, &residue) in offsets.iter().zip(&residues) {
                let k = candidates.k_at(offset);
                if residue == 1 || residue == (k as u64).unbounded_shl(n) & RESIDUE_MASK {
                    finds.extend(Divisor::confirm(k, n, self.context)?);
                }
            }
        }
        Ok((
            Piece { first: first + range.start as u128, last: first + (range.end - 1) as u128, checksum },
            finds,
        ))
    }
}
