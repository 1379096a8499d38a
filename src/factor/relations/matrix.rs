//! Sparse matrices over GF(2): filtering, and the choice of a solver.

use super::{dense, lanczos, poll};
use crate::arith::{Stop, Stopped};

/// Up to this many columns, elimination is faster than block Lanczos.
const DENSE_COLUMNS: usize = 700;
/// Rows kept beyond the number of columns. Each gives a dependency, and slows the solver a little.
const MAX_EXCESS: usize = 96;

/// Lists of indices, stored end to end. As a matrix, each list names the ones of a row.
#[derive(Default)]
pub(super) struct Lists {
    items: Vec<u32>,
    ends: Vec<usize>,
}

impl Lists {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.ends.push(self.items.len());
    }

    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
    }

    pub(super) fn get(&self, i: usize) -> &[u32] {
        &self.items[i.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[i]]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.items[std::mem::replace(start, end)..end]))
    }
}

/// The places at which `flags` is true, found without a branch that would be a coin toss.
pub(super) fn indices(flags: impl ExactSizeIterator<Item = bool>) -> Vec<u32> {
    let (mut places, mut len) = (vec![0; flags.len()], 0);
    for (i, flag) in flags.enumerate() {
        places[len] = i as u32;
        len += usize::from(flag);
    }
    places.truncate(len);
    places
}

/// Some non-empty sets of rows that sum to zero; none unless filtering leaves more rows than columns.
pub(super) fn dependencies(rows: &Lists, columns: usize, stop: Stop) -> Result<Vec<Vec<u32>>, Stopped> {
    let (kept, weights) = filter(rows, columns, stop)?;
    let mut columns = 0;
    let renumber = |&weight: &u32| {
        columns += usize::from(weight > 0);
        (columns as u32).wrapping_sub(1)
    };
    let numbers: Vec<u32> = weights.iter().map(renumber).collect();
    if kept.len() <= columns {
        return Ok(Vec::new());
    }
    let mut matrix = Lists::default();
    for (i, &row) in kept.iter().enumerate() {
        poll(i, stop)?;
        matrix.push(rows.get(row as usize).iter().map(|&column| numbers[column as usize]));
    }
    let solver = if columns <= DENSE_COLUMNS { dense::dependencies } else { lanczos::dependencies };
    let mut sets = solver(&matrix, columns, stop)?;
    sets.iter_mut().flatten().for_each(|row| *row = kept[*row as usize]);
    Ok(sets)
}

/// Drops the rows that are alone in some column, and the heaviest of those in excess. Returns the
/// rows that are left, and the weight of each column in them.
fn filter(rows: &Lists, columns: usize, stop: Stop) -> Result<(Vec<u32>, Vec<u32>), Stopped> {
    let (mut kept, mut weights): (Vec<u32>, _) = ((0..rows.len() as u32).collect(), vec![0u32; columns]);
    rows.items.iter().for_each(|&column| weights[column as usize] += 1);
    let forget =
        |row: &[u32], weights: &mut [u32]| row.iter().for_each(|&column| weights[column as usize] -= 1);
    loop {
        if stop() {
            return Err(Stopped);
        }
        let before = kept.len();
        kept.retain(|&row| {
            let row = rows.get(row as usize);
            let alone = row.iter().any(|&column| weights[column as usize] == 1);
            if alone {
                forget(row, &mut weights);
            }
            !alone
        });
        if kept.len() == before {
            let enough = weights.iter().filter(|&&weight| weight > 0).count() + MAX_EXCESS;
            if kept.len() <= enough {
                return Ok((kept, weights));
            }
            kept.sort_by_key(|&row| rows.get(row as usize).len());
            kept.drain(enough..).for_each(|row| forget(rows.get(row as usize), &mut weights));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{NEVER, Random};
    use std::collections::BTreeSet;
    use std::sync::atomic::{AtomicUsize, Ordering};

    /// Random rows in which, as in relations, column c occurs with a chance near `1/c`.
    fn synthetic(rows: usize, columns: usize, weight: usize) -> Lists {
        let (mut random, mut matrix) = (Random::new(rows as u64), Lists::default());
        let mut column = || (columns as f64).powf(random.word() as f64 / u64::MAX as f64) as u32 - 1;
        (0..rows).for_each(|_| matrix.push((0..weight).map(|_| column()).collect::<BTreeSet<_>>()));
        matrix
    }

    fn assert_dependencies(matrix: &Lists, columns: usize, sets: &[Vec<u32>], at_least: usize) {
        for set in sets {
            let mut odd = vec![false; columns];
            set.iter()
                .flat_map(|&row| matrix.get(row as usize))
                .for_each(|&column| odd[column as usize] ^= true);
            assert!(!set.is_empty() && !odd.contains(&true));
        }
        let mut found = Lists::default();
        sets.iter().for_each(|set| found.push(set.iter().copied()));
        let rank = sets.len() - dense::dependencies(&found, matrix.len(), NEVER).unwrap().len();
        assert!(rank >= at_least, "{rank} independent sets for {columns} columns");
    }

    #[test]
    fn both_solvers_find_independent_dependencies() {
        for (columns, excess) in [(300, 1), (511, 8), (640, 64), (1000, 20), (1501, 90)] {
            let matrix = synthetic(columns + excess, columns, 60);
            for solver in [dense::dependencies, lanczos::dependencies] {
                assert_dependencies(
                    &matrix,
                    columns,
                    &solver(&matrix, columns, NEVER).unwrap(),
                    excess.min(50),
                );
            }
        }
    }

    #[test]
    fn filtering_keeps_the_dependencies() {
        for (rows, columns, weight) in [(5, 2, 1), (70, 64, 3), (900, 500, 8), (5010, 5000, 20)] {
            let matrix = synthetic(rows, columns, weight);
            let sets = dependencies(&matrix, columns, NEVER).unwrap();
            assert_dependencies(&matrix, columns, &sets, (rows - columns).min(50));
        }
        assert_eq!(dependencies(&Lists::default(), 10, NEVER), Ok(Vec::new()));
    }

    #[test]
    fn every_stage_obeys_a_stop() {
        for columns in [400, 1100] {
            let (matrix, polls) = (synthetic(columns + 30, columns, 40), AtomicUsize::new(0));
            let run = |allowed| {
                dependencies(&matrix, columns, &|| polls.fetch_add(1, Ordering::Relaxed) >= allowed)
            };
            assert!(run(usize::MAX).is_ok());
            let total = polls.swap(0, Ordering::Relaxed);
            assert!(total > columns / 64);
            for allowed in 0..total {
                assert_eq!((run(allowed), polls.swap(0, Ordering::Relaxed)), (Err(Stopped), allowed + 1));
            }
        }
    }

    #[test]
    #[ignore = "takes half a minute"]
    fn a_matrix_of_the_size_for_90_digits_is_solved() {
        let (columns, matrix) = (75_000, synthetic(75_010, 75_000, 80));
        assert_dependencies(&matrix, columns, &dependencies(&matrix, columns, NEVER).unwrap(), 10);
    }
}
