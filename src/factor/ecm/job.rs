//! A long run of curves as plain data, which splits into shards and resumes from a file.

use super::batch::{Batch, Goal, Run, Trial};
use super::stored::FORMAT;
use super::{EcmFind, EcmReport, EcmResidue, check_sigma};
use crate::arith::integer::low_word;
use crate::arith::{Modulus, Stopped, inverse_until};
use crate::factor::p_minus_1::check_bounds;
use crate::search::state_file::StateFile;
use crate::search::{Piece, Shard};
use crate::vocabulary::{Context, Error, IntoTarget, StateProblem};
use num_bigint::BigUint;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// A range of curves on one number, all with the same bounds.
///
/// Unlike [`Ecm`](super::Ecm), a job runs every curve on the whole number, whatever the others have
/// found, and does not test whether it is prime. So divide out the known factors first: a curve
/// that finds one in its first stage has no second.
///
/// ```
/// use fermat_factor::{Context, EcmJob, FermatNumber};
///
/// let job = EcmJob::new(FermatNumber::new(7), 11_000, 1_873_422, 20..=35)?;
/// let report = job.run(&Context::new())?;
/// assert!(report.is_complete());
/// assert_eq!(report.finds()[0].to_string(), "59649589127497217 found by sigma 26 in stage 2");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EcmJob {
    pub(super) n: BigUint,
    pub(super) b1: u64,
    /// At least `b1`.
    pub(super) b2: u64,
    /// Those of the whole job.
    pub(super) sigmas: RangeInclusive<u128>,
    pub(super) shard: Shard,
}

/// News from [`EcmJob::run_streaming`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum EcmEvent<'a> {
    /// A divisor, told once, in the order of the sigmas. Those in the state file count too.
    Find(&'a EcmFind),
    /// The end of a first stage that found nothing. It is told before its curve counts as done, so
    /// after a crash it may be told again.
    Residue(EcmResidue<'a>),
}

type Listener<'a> = dyn FnMut(EcmEvent<'_>) -> Result<(), Error> + Send + 'a;

impl EcmJob {
    /// The curves `sigmas`, both ends included, with [these bounds](super::Ecm::bounds).
    ///
    /// # Errors
    /// If `n` is even or 1, a bound is out of range, or the sigmas are reversed or start below 6.
    pub fn new(n: impl IntoTarget, b1: u64, b2: u64, sigmas: RangeInclusive<u64>) -> Result<Self, Error> {
        let n = BigUint::from(n.into_target()?);
        if !n.bit(0) || n.bits() < 2 {
            return Err(Error::invalid("curves need an odd number above 1"));
        }
        check_bounds(b1, b2)?;
        let (first, last) = (check_sigma(*sigmas.start())?, *sigmas.end());
        if first > last {
            return Err(Error::invalid(format!("the range of sigma is reversed: {first} is above {last}")));
        }
        Ok(Self { n, b1, b2: b2.max(b1), sigmas: first.into()..=last.into(), shard: Shard::WHOLE })
    }

    /// Part `index` of `count`, from 0. The parts have no gap and no overlap, and differ by one curve
    /// at most. Multiples of eight curves fill the vectors best.
    ///
    /// # Errors
    /// If `index` is not below `count`, or this job is a shard already.
    pub fn shard(&self, index: u32, count: u32) -> Result<Self, Error> {
        if self.shard != Shard::WHOLE {
            return Err(Error::invalid("a shard cannot be split again"));
        }
        Ok(Self { shard: Shard::new(index, count)?, ..self.clone() })
    }

    /// The number.
    #[must_use]
    pub fn number(&self) -> &BigUint {
        &self.n
    }

    /// The bound of the first stage.
    #[must_use]
    pub fn b1(&self) -> u64 {
        self.b1
    }

    /// The bound of the second stage, which is B1 if there is none.
    #[must_use]
    pub fn b2(&self) -> u64 {
        self.b2
    }

    /// The curves of this job or shard. A shard may have none.
    #[must_use]
    pub fn sigmas(&self) -> RangeInclusive<u64> {
        narrow(self.units())
    }

    pub(super) fn units(&self) -> RangeInclusive<u128> {
        self.shard.part_of(&self.sigmas, 0)
    }

    /// Runs the curves. When stopped, it reports those that were finished.
    ///
    /// # Errors
    /// None: only a state file or a listener can fail.
    pub fn run(&self, context: &Context) -> Result<EcmReport, Error> {
        self.run_streaming(None, context, |_| Ok(()))
    }

    /// Runs the curves that the file at `path` does not hold yet, and reports on all.
    ///
    /// The file is replaced every few seconds, at each new find, and at the end or a stop. It holds
    /// finished curves only.
    ///
    /// # Errors
    /// [`Error::State`] if the file is damaged, too new, of another job or in use, and [`Error::Io`]
    /// if it cannot be read or written. Its earlier content stays in either case.
    pub fn run_with_state(&self, path: impl AsRef<Path>, context: &Context) -> Result<EcmReport, Error> {
        self.run_streaming(Some(path.as_ref()), context, |_| Ok(()))
    }

    /// Runs the curves, with a [state file](EcmJob::run_with_state) or without, and tells `listener`
    /// of finds and residues as they come.
    ///
    /// # Errors
    /// Those of the state file, and the first from `listener`, which ends the run.
    pub fn run_streaming(
        &self,
        state: Option<&Path>,
        context: &Context,
        mut listener: impl FnMut(EcmEvent<'_>) -> Result<(), Error> + Send,
    ) -> Result<EcmReport, Error> {
        self.run_ledger(Ledger::open(self, state, &mut listener)?, context)
    }

    fn run_ledger(&self, ledger: Ledger, context: &Context) -> Result<EcmReport, Error> {
        let (modulus, gaps) = (Modulus::new(&self.n, context.isa()), ledger.report.gaps());
        let shared = Mutex::new((ledger, Ok(())));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        for gap in gaps.iter().take_while(|_| lock().1.is_ok()) {
            let (sigma, curves) = (*gap.start(), count(gap));
            let run =
                Run { modulus: &modulus, b1: self.b1, b2: self.b2, sigma, curves, goal: Goal::Everything };
            run.execute(context, &|mut batch| {
                let affine = |trial: &Trial| {
                    let Some([x, z]) = &trial.point else { return Ok(None) };
                    Ok(inverse_until(z, &self.n, &context.stop())?.ok().map(|inverse| x * inverse % &self.n))
                };
                let residues: Result<Vec<_>, Stopped> =
                    batch.trials.iter().filter(|_| batch.finished).map(affine).collect();
                batch.finished &= residues.is_ok();
                let residues = residues.unwrap_or_default();
                let (ledger, result) = &mut *lock();
                if result.is_ok() {
                    *result = ledger.enter(batch, &residues);
                    let done = ledger.report.covered().iter().map(count).sum();
                    context.report_progress("ecm", done, Some(count(&self.sigmas())));
                }
                result.is_ok()
            });
        }
        let (mut ledger, result) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        // Even when the disk fails, the caller hears of every find.
        let (saved, told) = (ledger.save(), ledger.tell_finds(u64::MAX));
        result.and(saved).and(told).map(|()| ledger.report)
    }
}

pub(super) fn narrow(range: RangeInclusive<u128>) -> RangeInclusive<u64> {
    *range.start() as u64..=*range.end() as u64
}

fn count(sigmas: &RangeInclusive<u64>) -> u64 {
    sigmas.end().checked_sub(*sigmas.start()).map_or(0, |span| span + 1)
}

/// The whole job as `sigma 6..=99 with B1 = 2000, B2 = 200000 on a 129-bit number ...211457`, with
/// its shard if it is one.
impl fmt::Display for EcmJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { n, b1, b2, sigmas, shard } = self;
        write!(f, "sigma {sigmas:?} with B1 = {b1}, B2 = {b2} on ")?;
        match n.bits() {
            ..=64 => write!(f, "{n}")?,
            bits => write!(f, "a {bits}-bit number ...{:06}", n % 1_000_000u32)?,
        }
        if *shard == Shard::WHOLE { Ok(()) } else { write!(f, ", shard {}/{}", shard.index, shard.count) }
    }
}

/// A report in the making, with its file and its listener.
struct Ledger<'a> {
    report: EcmReport,
    file: Option<StateFile>,
    listener: &'a mut Listener<'a>,
    /// The sigmas of the finds that the listener knows.
    told: BTreeSet<u64>,
}

impl<'a> Ledger<'a> {
    fn open(job: &EcmJob, state: Option<&Path>, listener: &'a mut Listener<'a>) -> Result<Self, Error> {
        let file = state.map(|path| StateFile::open(FORMAT, path)).transpose()?;
        let parse = |body: &[u8]| match EcmReport::from_body(body)? {
            saved if saved.job == *job => Ok(saved),
            saved => Err(StateProblem::DifferentJob(format!("it holds {}", saved.job))),
        };
        let saved = file.as_ref().map(|file| file.load(parse)).transpose()?.flatten();
        let report = saved.unwrap_or_else(|| EcmReport::empty(job.clone()));
        let mut ledger = Self { report, file, listener, told: BTreeSet::new() };
        // A file that cannot be written should fail before the work, not after it.
        ledger.save()?;
        ledger.tell_settled_finds()?;
        Ok(ledger)
    }

    /// Enters a batch. Its finds and its curves go into the same save.
    fn enter(&mut self, batch: Batch, residues: &[Option<BigUint>]) -> Result<(), Error> {
        let Batch { sigma: first, trials, finished } = batch;
        let (last, mut news) = (first + (trials.len() as u64 - 1), false);
        for (trial, sigma) in trials.into_iter().zip(first..=last) {
            if let Some((divisor, stage)) = trial.find {
                news |= self.report.add(EcmFind { divisor, sigma, stage });
            }
        }
        if !finished {
            return Ok(());
        }
        for (x, sigma) in residues.iter().zip(first..=last) {
            if let Some(x) = x {
                (self.listener)(EcmEvent::Residue(EcmResidue { job: &self.report.job, sigma, x }))?;
            }
        }
        let checksum = residues.iter().flatten().map(low_word).fold(0, u64::wrapping_add);
        self.report.coverage.insert(Piece { first: first.into(), last: last.into(), checksum });
        if news || self.file.as_ref().is_some_and(StateFile::is_due) {
            self.save()?;
        }
        self.tell_settled_finds()
    }

    fn save(&mut self) -> Result<(), Error> {
        self.file.as_mut().map_or(Ok(()), |file| file.save(self.report.to_body().as_bytes()))
    }

    /// Tells the finds that no lower sigma can still repeat, so that threads do not change the news.
    fn tell_settled_finds(&mut self) -> Result<(), Error> {
        self.tell_finds(self.report.gaps().first().map_or(u64::MAX, |gap| gap.start() - 1))
    }

    fn tell_finds(&mut self, up_to: u64) -> Result<(), Error> {
        let mut new =
            self.report.finds.iter().filter(|find| find.sigma <= up_to && self.told.insert(find.sigma));
        new.try_for_each(|find| (self.listener)(EcmEvent::Find(find)))
    }
}
