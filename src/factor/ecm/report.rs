//! What a run of curves found, and exactly which curves it finished.

use super::EcmJob;
use super::job::narrow;
use crate::search::{Conflict, Coverage, Shard};
use crate::vocabulary::Error;
use num_bigint::BigUint;
use num_traits::Zero;
use std::fmt;
use std::ops::RangeInclusive;

/// A divisor, with the curve that found it. It prints as `641 found by sigma 7 in stage 1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct EcmFind {
    /// A proper divisor, which need not be prime.
    pub divisor: BigUint,
    /// The curve.
    pub sigma: u64,
    /// 1 or 2.
    pub stage: u8,
}

impl EcmFind {
    /// Whether this could be a find of `job`.
    pub(super) fn holds_for(&self, job: &EcmJob) -> bool {
        let proper = self.divisor.bits() > 1 && self.divisor < job.n && (&job.n % &self.divisor).is_zero();
        proper && job.sigmas().contains(&self.sigma) && matches!(self.stage, 1 | 2)
    }
}

impl fmt::Display for EcmFind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} found by sigma {} in stage {}", self.divisor, self.sigma, self.stage)
    }
}

/// The result of an [`EcmJob`], finished or not.
///
/// ```
/// use fermat_factor::{Context, EcmJob, EcmReport};
///
/// let (job, context) = (EcmJob::new("2^67-1", 200, 10_000, 6..=45)?, Context::new());
/// let merged = EcmReport::merge([job.shard(1, 2)?.run(&context)?, job.shard(0, 2)?.run(&context)?])?;
/// let whole = job.run(&context)?;
/// assert!(merged.is_complete());
/// assert_eq!((merged.finds(), merged.checksum()), (whole.finds(), whole.checksum()));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct EcmReport {
    pub(super) job: EcmJob,
    pub(super) finds: Vec<EcmFind>,
    pub(super) coverage: Coverage,
}

impl EcmReport {
    pub(super) fn empty(job: EcmJob) -> Self {
        Self { job, finds: Vec::new(), coverage: Coverage::default() }
    }

    /// Keeps the lowest sigma for each divisor, and returns whether the divisor is new.
    pub(super) fn add(&mut self, find: EcmFind) -> bool {
        let known = self.finds.iter().position(|known| known.divisor == find.divisor);
        if known.is_none_or(|known| find.sigma < self.finds[known].sigma) {
            self.finds.retain(|known| known.divisor != find.divisor);
            self.finds.insert(self.finds.partition_point(|known| known.sigma < find.sigma), find);
        }
        known.is_none()
    }

    /// The job or shard. After a merge it is the whole job.
    #[must_use]
    pub fn job(&self) -> &EcmJob {
        &self.job
    }

    /// Each divisor with the lowest sigma that found it, in the order of those sigmas.
    #[must_use]
    pub fn finds(&self) -> &[EcmFind] {
        &self.finds
    }

    /// The sigmas whose curves are finished.
    #[must_use]
    pub fn covered(&self) -> Vec<RangeInclusive<u64>> {
        self.coverage.ranges().into_iter().map(narrow).collect()
    }

    /// The sigmas that the [job](EcmReport::job) has left.
    #[must_use]
    pub fn gaps(&self) -> Vec<RangeInclusive<u64>> {
        self.coverage.gaps(&self.job.units()).into_iter().map(narrow).collect()
    }

    /// Whether every curve is finished.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.gaps().is_empty()
    }

    /// A fingerprint of the first stages, with which a second machine can check a run that found
    /// nothing. For the same coverage it does not depend on back end, threads, shards or restarts.
    ///
    /// It is the sum modulo `2^64` of the [residues](super::EcmResidue). It is `None` only after
    /// merging unfinished shards that overlap in part.
    #[must_use]
    pub fn checksum(&self) -> Option<u64> {
        self.coverage.checksum().ok().flatten()
    }

    /// Joins reports on shards of one job into a report on the whole. Their order does not matter,
    /// repeats are ignored, and every divisor is checked again.
    ///
    /// # Errors
    /// If there is no report, the jobs differ, two reports disagree about the checksum of the same
    /// curves, or a find is false.
    pub fn merge(reports: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let mut merged: Option<Self> = None;
        for report in reports {
            let job = EcmJob { shard: Shard::WHOLE, ..report.job };
            let merged = merged.get_or_insert_with(|| Self::empty(job.clone()));
            if job != merged.job {
                return Err(Error::invalid(format!(
                    "cannot merge different jobs: {}, and {job}",
                    merged.job
                )));
            }
            for find in report.finds {
                if !find.holds_for(&job) {
                    return Err(Error::NotADivisor { method: "ecm".into(), divisor: find.divisor });
                }
                merged.add(find);
            }
            merged.coverage.merge(report.coverage.pieces());
        }
        let merged = merged.ok_or_else(|| Error::invalid("there is nothing to merge"))?;
        merged.coverage.checksum().map_err(|Conflict(sigmas)| {
            Error::Arithmetic(format!("two runs disagree about the checksum at or near sigma {sigmas:?}"))
        })?;
        Ok(merged)
    }
}
