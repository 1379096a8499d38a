//! What a search found, and exactly what it covered.

use super::{Conflict, Coverage, Divisor, SearchJob, Shard};
use crate::vocabulary::{Context, Error};
use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

/// The candidates with n and odd k in two ranges. It prints as `n 33..=34, odd k 1..=99`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SearchRange {
    /// The exponents.
    pub n: RangeInclusive<u32>,
    /// The multipliers. Both ends are odd.
    pub k: RangeInclusive<u128>,
}

impl SearchRange {
    pub(super) fn new(n: RangeInclusive<u32>, units: &RangeInclusive<u128>) -> Self {
        Self { n, k: 2 * units.start() + 1..=2 * units.end() + 1 }
    }

    /// Lists the units of each n, in one entry where neighbouring n have the same.
    pub(super) fn gather(rows: impl Iterator<Item = (u32, Vec<RangeInclusive<u128>>)>) -> Vec<Self> {
        let mut ranges: Vec<Self> = Vec::new();
        for (n, row) in rows {
            for range in row.iter().filter(|units| !units.is_empty()).map(|units| Self::new(n..=n, units)) {
                match ranges.last_mut() {
                    Some(last) if last.k == range.k && last.n.end() + 1 == n => last.n = *last.n.start()..=n,
                    _ => ranges.push(range),
                }
            }
        }
        ranges
    }
}

impl fmt::Display for SearchRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "n {:?}, odd k {:?}", self.n, self.k)
    }
}

/// The result of a [`SearchJob`], finished or not.
///
/// Finds that come from a state file or through serde are taken on trust, until
/// [`SearchReport::merge`] confirms them again.
///
/// ```
/// use fermat_factor::{Context, SearchJob, SearchReport};
///
/// let (job, context) = (SearchJob::new(7..=8, 1..=60_000)?, Context::new());
/// let shards = [job.shard(1, 2)?.run(&context)?, job.shard(0, 2)?.run(&context)?];
/// let merged = SearchReport::merge(shards, &context)?;
/// assert!(merged.gaps().is_empty());
/// assert_eq!(merged.divisors()[1].to_string(), "52347*2^7+1 divides F5");
/// assert_eq!(merged.checksum(), job.run(&context)?.checksum());
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct SearchReport {
    /// The job, with its depth stated.
    pub(super) job: SearchJob,
    /// In ascending order, without repeats.
    pub(super) divisors: Vec<Divisor>,
    pub(super) rows: BTreeMap<u32, Coverage>,
}

impl SearchReport {
    pub(super) fn empty(job: &SearchJob) -> Self {
        let job = SearchJob { depth: Some(job.depth()), ..job.clone() };
        Self { job, divisors: Vec::new(), rows: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, divisor: Divisor) {
        if let Err(position) = self.divisors.binary_search(&divisor) {
            self.divisors.insert(position, divisor);
        }
    }

    /// The job or shard. After a merge it is the whole job.
    #[must_use]
    pub fn job(&self) -> &SearchJob {
        &self.job
    }

    /// The finds, ordered by n and then k.
    #[must_use]
    pub fn divisors(&self) -> &[Divisor] {
        &self.divisors
    }

    /// What has been searched.
    #[must_use]
    pub fn covered(&self) -> Vec<SearchRange> {
        SearchRange::gather(self.rows.iter().map(|(&n, row)| (n, row.ranges())))
    }

    /// What the [job](SearchReport::job) has left unsearched.
    #[must_use]
    pub fn gaps(&self) -> Vec<SearchRange> {
        SearchRange::gather(self.job.n.clone().map(|n| (n, self.gaps_of(n))))
    }

    pub(super) fn gaps_of(&self, n: u32) -> Vec<RangeInclusive<u128>> {
        self.rows.get(&n).unwrap_or(&Coverage::default()).gaps(&self.job.row(n))
    }

    /// The n and k of the first candidate that has not been searched.
    pub(super) fn frontier(&self) -> Option<(u32, u128)> {
        self.job.n.clone().find_map(|n| Some((n, 2 * self.gaps_of(n).first()?.start() + 1)))
    }

    /// Whether nothing is left unsearched.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        self.frontier().is_none()
    }

    /// The depth to which the candidates were sieved.
    #[must_use]
    pub fn sieve_depth(&self) -> u32 {
        self.job.depth()
    }

    /// A fingerprint of the work done, with which a second machine can check a search that found
    /// nothing. For the same coverage and [depth](SearchReport::sieve_depth), it does not depend on
    /// back end, threads, shards or restarts.
    ///
    /// It is the sum modulo `2^64` of the low 52 bits of `2^(-2^e) mod d`, with `e = max(n - 2, 1)`,
    /// over the candidates d that have no prime factor up to the depth but themselves. It is `None`
    /// only after merging unfinished shards that overlap in part.
    #[must_use]
    pub fn checksum(&self) -> Option<u64> {
        self.rows.values().try_fold(0u64, |sum, row| Some(sum.wrapping_add(row.checksum().ok()??)))
    }

    /// Joins reports on shards of one job into a report on the whole. Their order does not matter,
    /// repeats are ignored, and every find is confirmed again.
    ///
    /// # Errors
    /// If there is no report, the jobs or depths differ, two reports disagree about the checksum of
    /// the same range, a find is false, or `context` stops the confirmation.
    pub fn merge(reports: impl IntoIterator<Item = Self>, context: &Context) -> Result<Self, Error> {
        let mut merged: Option<Self> = None;
        for report in reports {
            let job = SearchJob { shard: Shard::WHOLE, ..report.job };
            let merged = merged.get_or_insert_with(|| Self::empty(&job));
            if job != merged.job {
                let [a, b] = [&merged.job, &job].map(|job| format!("{job} at sieve depth {}", job.depth()));
                return Err(Error::invalid(format!("cannot merge different jobs: {a}, and {b}")));
            }
            report.divisors.into_iter().for_each(|divisor| merged.add(divisor));
            report
                .rows
                .into_iter()
                .for_each(|(n, row)| merged.rows.entry(n).or_default().merge(row.pieces()));
        }
        let merged = merged.ok_or_else(|| Error::invalid("there is nothing to merge"))?;
        for (&n, row) in &merged.rows {
            if let Err(Conflict(units)) = row.checksum() {
                let range = SearchRange::new(n..=n, &units);
                return Err(Error::Arithmetic(format!(
                    "two runs disagree about the checksum at or near {range}"
                )));
            }
        }
        for &divisor in &merged.divisors {
            let confirmed = Divisor::confirm(divisor.k(), divisor.n(), context);
            if confirmed.map_err(|_| Error::Stopped)? != Some(divisor) {
                let cause = "the find is false".into();
                return Err(Error::InvalidProof { step: divisor.to_string(), cause });
            }
        }
        Ok(merged)
    }
}
