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
