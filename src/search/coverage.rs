//! Exactly which units of a job have been done, with checksums that add up.

use crate::vocabulary::Error;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A run of units, both ends included, with the wrapping sum of their checksums.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Piece {
    pub(crate) first: u128,
    pub(crate) last: u128,
    pub(crate) checksum: u64,
}

/// `FIRST LAST CHECKSUM`, the last in hexadecimal.
impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {:016X}", self.first, self.last, self.checksum)
    }
}

impl FromStr for Piece {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let parse = || {
            let [first, last, checksum] = text.split(' ').collect::<Vec<_>>().try_into().ok()?;
            let checksum = u64::from_str_radix(checksum, 16).ok()?;
            Some(Self { first: first.parse().ok()?, last: last.parse().ok()?, checksum })
        };
        parse().filter(|piece| piece.first <= piece.last).ok_or(())
    }
}

/// The pieces done. Those of one run are disjoint; those merged from several may repeat or overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Coverage {
    /// In ascending order, without repeats.
    pieces: std::collections::BTreeSet<Piece>,
}

/// Two results disagree about the checksum of the same units, somewhere in this range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conflict(pub(crate) RangeInclusive<u128>);

impl Coverage {
    /// Adds units that were not yet covered, and joins them to their neighbours.
    pub(crate) fn insert(&mut self, mut piece: Piece) {
        let touch = |a: &Piece, b: &Piece| a.last.checked_add(1) == Some(b.first);
        let before = self.pieces.range(..piece).next_back().copied().filter(|before| touch(before, &piece));
        let after = self.pieces.range(piece..).next().copied().filter(|after| touch(&piece, after));
        for other in before.into_iter().chain(after) {
            self.pieces.remove(&other);
            let checksum = piece.checksum.wrapping_add(other.checksum);
            piece = Piece { first: piece.first.min(other.first), last: piece.last.max(other.last), checksum };
        }
        self.pieces.insert(piece);
    }

    /// Adds pieces that may overlap those already here. The order of merging does not matter.
    pub(crate) fn merge(&mut self, pieces: impl IntoIterator<Item = Piece>) {
        self.pieces.extend(pieces);
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = Piece> {
        self.pieces.iter().copied()
    }

    /// The longest runs of covered units, in ascending order.
    pub(crate) fn ranges(&self) -> Vec<RangeInclusive<u128>> {
        let mut ranges: Vec<RangeInclusive<u128>> = Vec::new();
        for piece in &self.pieces {
            match ranges.last_mut() {
                Some(range) if piece.first <= range.end().saturating_add(1) => {
                    *range = *range.start()..=piece.last.max(*range.end());
                }
                _ => ranges.push(piece.first..=piece.last),
            }
        }
        ranges
    }

    /// The parts of `whole` that are not covered, in ascending order.
    pub(crate) fn gaps(&self, whole: &RangeInclusive<u128>) -> Vec<RangeInclusive<u128>> {
        let (mut gaps, mut next) = (Vec::new(), Some(*whole.start()));
        for range in self.ranges() {
            if let Some((first, last)) = next.zip(range.start().checked_sub(1)) {
                gaps.push(first..=last.min(*whole.end()));
            }
            next = next.zip(range.end().checked_add(1)).map(|(a, b)| a.max(b));
        }
        gaps.extend(next.map(|first| first..=*whole.end()));
        gaps.retain(|gap| !gap.is_empty());
        gaps
    }

    /// The sum over all covered units, each counted once. It is `None` where pieces overlap so that
    /// the sum does not follow from theirs.
    ///
    /// Each piece states the difference between the running sums at its two ends. Following these
    /// from end to end gives the sum of a range, and two ways round that disagree are a conflict.
    pub(crate) fn checksum(&self) -> Result<Option<u64>, Conflict> {
        // A boundary is named by the unit after it; `None` lies after the last possible unit.
        let mut links: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for piece in &self.pieces {
            let (start, end) = (Some(piece.first), piece.last.checked_add(1));
            links.entry(start).or_default().push((end, piece.checksum, piece));
            links.entry(end).or_default().push((start, piece.checksum.wrapping_neg(), piece));
        }
        // For each boundary, the one from which it was reached and the sum from there.
        let mut sums = HashMap::new();
        for &origin in links.keys() {
            let mut stack = if sums.contains_key(&origin) { continue } else { vec![(origin, 0u64)] };
            sums.insert(origin, (origin, 0));
            while let Some((here, sum)) = stack.pop() {
                for &(there, step, piece) in &links[&here] {
                    let sum = sum.wrapping_add(step);
                    match sums.insert(there, (origin, sum)) {
                        None => stack.push((there, sum)),
                        Some((_, earlier)) if earlier == sum => {}
                        Some(_) => return Err(Conflict(piece.first..=piece.last)),
                    }
                }
            }
        }
        Ok(self.ranges().iter().try_fold(0u64, |total, range| {
            let (start, end) = (sums[&Some(*range.start())], sums[&range.end().checked_add(1)]);
            (start.0 == end.0).then(|| total.wrapping_add(end.1.wrapping_sub(start.1)))
        }))
    }
}

/// One of `count` parts of a job, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn new(index: u32, count: u32) -> Result<Self, Error> {
        if index >= count {
            return Err(Error::invalid(format!("there is no shard {index} of {count}: they count from 0")));
        }
        Ok(Self { index, count })
    }

    /// This shard's part of `whole`, which must have fewer than `2^128` units; it may be empty.
    ///
    /// The parts differ by one unit at most. Where a job has several rows of the same length, the
    /// spare units of each `row` go to the shards that follow those favoured in the row before.
    pub(crate) fn part_of(self, whole: &RangeInclusive<u128>, row: u32) -> RangeInclusive<u128> {
        if whole.is_empty() {
            return whole.clone();
        }
        let (units, count) = ((whole.end() - whole.start()).saturating_add(1), u128::from(self.count));
        let (size, spare) = (units / count, units % count);
        let position = (u128::from(self.index) + count - u128::from(row) * spare % count) % count;
        match (size + u128::from(position < spare)).checked_sub(1) {
            Some(span) => {
                let first = whole.start() + position * size + position.min(spare);
                first..=first + span
            }
            None => RangeInclusive::new(1, 0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    fn piece(first: u128, last: u128) -> Piece {
        Piece { first, last, checksum: (first..=last).map(|unit| (unit as u64 % 1000).pow(2) + 1).sum() }
    }

    fn merged(pieces: &[Piece]) -> Coverage {
        let mut coverage = Coverage::default();
        coverage.merge(pieces.iter().copied());
        coverage
    }

    #[test]
    fn gaps_and_checksums_agree_with_counting_each_unit() {
        let mut random = Random::new(6);
        for base in [0, u128::MAX - 19].repeat(500) {
            let mut unit = || base + u128::from(random.word() % 20);
            let pieces = [(); 4].map(|()| (unit(), unit())).map(|(a, b)| piece(a.min(b), a.max(b)));
            let (coverage, whole) = (merged(&pieces), unit()..=unit());
            let covered = |unit: &u128| pieces.iter().any(|piece| (piece.first..=piece.last).contains(unit));
            assert!(coverage.gaps(&whole).into_iter().flatten().eq(whole.filter(|unit| !covered(unit))));
            let sum: u64 = (base..=base + 19).filter(covered).map(|unit| piece(unit, unit).checksum).sum();
            assert!(coverage.checksum().unwrap().is_none_or(|checksum| checksum == sum));
        }
    }

    #[test]
    fn repeats_are_ignored_and_disagreements_are_caught() {
        let repeated = [piece(0, 9), piece(0, 4), piece(5, 9), piece(0, 2), piece(0, 9)];
        assert_eq!(merged(&repeated).checksum(), Ok(Some(piece(0, 9).checksum)));
        assert_eq!(merged(&[piece(0, 5), piece(3, 9)]).checksum(), Ok(None));
        assert!(
            merged(&[piece(0, 4), piece(5, 9), Piece { checksum: 7, ..piece(0, 9) }]).checksum().is_err()
        );
    }

    #[test]
    fn neighbours_join_in_any_order() {
        let mut coverage = Coverage::default();
        [piece(7, 9), piece(0, 2), piece(5, 6), piece(3, 4)]
            .into_iter()
            .for_each(|piece| coverage.insert(piece));
        assert_eq!(coverage, merged(&[piece(0, 9)]));
    }

    #[test]
    fn shards_tile_each_row_and_share_the_rows_evenly() {
        for (units, count) in [(1, 3), (2, 5), (10, 1), (10, 4), (12, 4), (3, 7)] {
            let whole = u128::MAX - units + 1..=u128::MAX;
            let part = |index, row| Shard { index, count }.part_of(&whole, row);
            for row in 0..9 {
                let mut all: Vec<u128> = (0..count).flat_map(|index| part(index, row)).collect();
                all.sort();
                assert!(all.into_iter().eq(whole.clone()));
            }
            let loads: Vec<usize> =
                (0..count).map(|i| (0..9).map(|row| part(i, row).count()).sum()).collect();
            assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() <= 1);
        }
    }
}
