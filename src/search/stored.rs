//! A [`SearchReport`] as the body of a state file, version 1:
//!
//! ```text
//! job N_FIRST N_LAST K_FIRST K_LAST
//! shard INDEX COUNT
//! depth DEPTH
//! found K N M
//! searched N K_FIRST K_LAST CHECKSUM
//! ```
//!
//! The last two kinds of line may repeat. Every k is odd; a job without any has the range `3 1`.

use super::state_file::Format;
use super::{Divisor, Piece, SearchJob, SearchRange, SearchReport};
use crate::vocabulary::{Error, StateProblem};
use std::path::Path;

pub(super) const FORMAT: Format = Format { kind: "search", version: 1 };

impl SearchReport {
    /// Reads the state file of a run, which may still be going on.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, has a newer version, or is not a search's.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        FORMAT.read(path.as_ref(), Self::from_body)
    }

    pub(super) fn to_body(&self) -> String {
        let (job, shard) = (SearchRange::new(self.job.n.clone(), &self.job.units), self.job.shard);
        let mut lines = vec![
            format!("job {} {} {} {}\n", job.n.start(), job.n.end(), job.k.start(), job.k.end()),
            format!("shard {} {}\ndepth {}\n", shard.index, shard.count, self.sieve_depth()),
        ];
        lines.extend(
            self.divisors.iter().map(|d| format!("found {} {} {}\n", d.k(), d.n(), d.divides().index())),
        );
        for (n, row) in &self.rows {
            let odd = |piece: Piece| Piece { first: 2 * piece.first + 1, last: 2 * piece.last + 1, ..piece };
            lines.extend(row.pieces().map(|piece| format!("searched {n} {}\n", odd(piece))));
        }
        lines.concat()
    }

    pub(super) fn from_body(body: &[u8]) -> Result<Self, StateProblem> {
        let damaged = |what: String| StateProblem::Damaged(format!("{what} makes no sense"));
        let mut lines = str::from_utf8(body).map_err(|_| damaged("its text".into()))?.lines();
        let mut report = Self::empty(&read_job(&mut lines).ok_or_else(|| damaged("its job".into()))?);
        for (number, line) in (5u64..).zip(lines) {
            report.read_line(line).ok_or_else(|| damaged(format!("line {number}")))?;
        }
        Ok(report)
    }

    fn read_line(&mut self, line: &str) -> Option<()> {
        let job = &self.job;
        let has = |n: u32, k: u128| k % 2 == 1 && job.n.contains(&n) && job.row(n).contains(&(k / 2));
        if let Some([k, n, index]) = numbers(line, "found") {
            let (n, index) = (n.try_into().ok()?, index.try_into().ok()?);
            return (has(n, k) && index < u64::from(n)).then(|| self.add(Divisor::claimed(k, n, index)));
        }
        let (n, piece) = line.strip_prefix("searched ")?.split_once(' ')?;
        let (n, piece): (u32, Piece) = (n.parse().ok()?, piece.parse().ok()?);
        let units = Piece { first: piece.first / 2, last: piece.last / 2, ..piece };
        (has(n, piece.first) && has(n, piece.last)).then(|| self.rows.entry(n).or_default().merge([units]))
    }
}

fn numbers<const COUNT: usize>(line: &str, key: &str) -> Option<[u128; COUNT]> {
    let words = line.strip_prefix(key)?.strip_prefix(' ')?.split(' ');
    words.map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn read_job(lines: &mut std::str::Lines) -> Option<SearchJob> {
    let small = |number: u128| u32::try_from(number).ok();
    let [n_first, n_last, k_first, k_last] = numbers(lines.next()?, "job")?;
    let [index, count] = numbers(lines.next()?, "shard")?;
    let [depth] = numbers(lines.next()?, "depth")?;
    let k = if (k_first, k_last) == (3, 1) { 0..=0 } else { k_first..=k_last };
    let job = SearchJob::new(small(n_first)?..=small(n_last)?, k).ok()?;
    job.sieve_depth(small(depth)?).ok()?.shard(small(index)?, small(count)?).ok()
}

/// With serde, a report is the text of its state file, and a job that of a report with nothing done.
#[cfg(feature = "serde")]
mod with_serde {
    use super::{FORMAT, SearchJob, SearchReport};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    impl Serialize for SearchReport {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(&String::from_utf8_lossy(&FORMAT.seal(self.to_body().as_bytes())))
        }
    }

    impl<'de> Deserialize<'de> for SearchReport {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let text = String::deserialize(deserializer)?;
            FORMAT.unseal(text.as_bytes()).and_then(Self::from_body).map_err(de::Error::custom)
        }
    }

    /// The job is stored with its sieve depth stated.
    impl Serialize for SearchJob {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            SearchReport::empty(self).serialize(serializer)
        }
    }

    impl<'de> Deserialize<'de> for SearchJob {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(SearchReport::deserialize(deserializer)?.job)
        }
    }
}
