//! Gaussian elimination over GF(2), for matrices with few rows.

use super::matrix::{Lists, indices};
use crate::arith::{Stop, Stopped};

/// A basis of the sets of rows that sum to zero.
///
/// The last columns go first: in a matrix of relations they are the sparsest, so rows fill up late.
pub(super) fn dependencies(matrix: &Lists, columns: usize, stop: Stop) -> Result<Vec<Vec<u32>>, Stopped> {
    // Each row starts with a record of the original rows that it is the sum of.
    let record = matrix.len().div_ceil(64);
    let width = record + columns.div_ceil(64);
    let (mut rows, mut pivots) = (vec![0u64; matrix.len() * width], vec![None; columns]);
    let mut sets = Vec::new();
    for (i, ones) in matrix.iter().enumerate() {
        if i % 32 == 31 && stop() {
            return Err(Stopped);
        }
        let (earlier, row) = rows[..(i + 1) * width].split_at_mut(i * width);
        row[i / 64] = 1 << (i % 64);
        ones.iter().for_each(|&column| row[record + column as usize / 64] ^= 1 << (column % 64));
        let mut end = width;
        while end > record {
            let Some(bit) = row[end - 1].checked_ilog2() else {
                end -= 1;
                continue;
            };
            let pivot = *pivots[64 * (end - 1 - record) + bit as usize].get_or_insert(i);
            if pivot == i {
                break;
            }
            row[..end].iter_mut().zip(&earlier[pivot * width..]).for_each(|(word, other)| *word ^= other);
        }
        if end == record {
            sets.push(indices((0..i + 1).map(|j| row[j / 64] >> (j % 64) & 1 == 1)));
        }
    }
    Ok(sets)
}
