//! Montgomery's block Lanczos algorithm (1995), which finds dependencies in a sparse matrix over GF(2).
//!
//! Let B map a set of rows to their sum, and let `A = B^T B`. From a random block Y of 64 vectors, a
//! three-term recurrence builds blocks `V_i` that are orthogonal under A, starting at `V_0 = AY`, and
//! with them a solution of `AX = AY`. Each step gains about 63 dimensions for two passes over the matrix.
//! At the end, some combinations of `X - Y` and the last `V_i` lie in the kernel of B.

use super::dense;
use super::matrix::{Lists, indices};
use crate::arith::{Random, Stop, Stopped};
use std::array::from_fn;

/// The random starts that are tried, since one can break down.
const STARTS: u64 = 3;

/// A 64 by 64 matrix, by rows. A block of vectors is a slice with a word for each row.
type Square = [u64; 64];

/// Some non-empty sets of rows that sum to zero.
pub(super) fn dependencies(matrix: &Lists, columns: usize, stop: Stop) -> Result<Vec<Vec<u32>>, Stopped> {
    for seed in 0..STARTS {
        let sets = combine(matrix, columns, &iterate(matrix, columns, seed, stop)?, stop)?;
        if !sets.is_empty() {
            return Ok(sets);
        }
    }
    Ok(Vec::new())
}

/// `X - Y` and the last `V_i`.
fn iterate(matrix: &Lists, columns: usize, seed: u64, stop: Stop) -> Result<[Vec<u64>; 2], Stopped> {
    let (mut random, len) = (Random::new(seed), matrix.len());
    let mut sums = vec![0; columns];
    let mut apply_a = |v: &[u64], out: &mut [u64]| {
        apply_b(matrix, v, &mut sums);
        for (slot, row) in out.iter_mut().zip(matrix.iter()) {
            *slot = row.iter().fold(0, |sum, &column| sum ^ sums[column as usize]);
        }
    };
    let mut x: Vec<u64> = (0..len).map(|_| random.word()).collect();
    let [mut v, mut v1, mut v2, mut av] = from_fn(|_| vec![0; len]);
    apply_a(&x, &mut v);
    // A suffix 1 or 2 marks a value from that many steps ago; `k` is `V^T A^2 V S S^T + V^T A V`.
    let [mut w_inverse1, mut w_inverse2, mut vav1, mut k1] = [[0; 64]; 4];
    let mut chosen1 = u64::MAX;
    let v0 = v.clone();
    for _ in 0..len / 56 + 16 {
        if stop() {
            return Err(Stopped);
        }
        apply_a(&v, &mut av);
        let vav = inner(&v, &av);
        let Some((chosen, w_inverse)) = choose(&vav, chosen1) else { break };
        let vaav = inner(&av, &av);
        let k = from_fn(|i| vaav[i] & chosen ^ vav[i]);
        let d = Table::new(&plus_identity(product(&w_inverse, &k)));
        let e = Table::new(&product(&w_inverse1, &vav.map(|row| row & chosen)));
        let f = product(&product(&w_inverse2, &plus_identity(product(&vav1, &w_inverse1))), &k1);
        let f = Table::new(&f.map(|row| row & chosen));
        let projection = Table::new(&product(&w_inverse, &inner(&v, &v0)));
        for i in 0..len {
            x[i] ^= projection.times(v[i]);
            v2[i] = av[i] & chosen ^ d.times(v[i]) ^ e.times(v1[i]) ^ f.times(v2[i]);
        }
        (v, v1, v2) = (v2, v, v1);
        (w_inverse2, w_inverse1, vav1, k1, chosen1) = (w_inverse1, w_inverse, vav, k, chosen);
    }
    Ok([x, v])
}

fn apply_b(matrix: &Lists, v: &[u64], sums: &mut [u64]) {
    sums.fill(0);
    for (row, &word) in matrix.iter().zip(v) {
        row.iter().for_each(|&column| sums[column as usize] ^= word);
    }
}

/// Chooses as many columns S as keep `S^T T S` invertible, among them all that the last step left
/// out. Returns them with `S (S^T T S)^-1 S^T`, or `None` where the iteration ends.
fn choose(t: &Square, last: u64) -> Option<(u64, Square)> {
    let mut order: [usize; 64] = from_fn(|i| i);
    order.sort_by_key(|&i| last >> i & 1);
    let mut rows: [u128; 64] = from_fn(|i| u128::from(t[i]) | 1 << (64 + i));
    let mut chosen = 0;
    for (j, &c) in order.iter().enumerate() {
        let find = |bit: usize| order[j..].iter().find(|&&i| rows[i] >> bit & 1 == 1).map(|&i| (i, bit));
        let (pivot, bit) = find(c).or_else(|| find(64 + c))?;
        rows.swap(c, pivot);
        let (row, mask) = (rows[c], 1 << bit);
        rows.iter_mut().for_each(|other| *other ^= if *other & mask != 0 { row } else { 0 });
        if bit == c {
            (rows[c], chosen) = (row, chosen | 1 << c);
        }
    }
    (chosen != 0 && chosen | last == u64::MAX).then(|| (chosen, rows.map(|row| (row >> 64) as u64)))
}

/// The non-zero combinations of the 128 vectors in `blocks` that B maps to zero.
fn combine(
    matrix: &Lists,
    columns: usize,
    blocks: &[Vec<u64>; 2],
    stop: Stop,
) -> Result<Vec<Vec<u32>>, Stopped> {
    let (mut images, mut sums) = (Lists::default(), vec![0; columns]);
    for block in blocks {
        apply_b(matrix, block, &mut sums);
        for bit in 0..64 {
            images.push(indices(sums.iter().map(|sum| sum >> bit & 1 == 1)));
        }
        if stop() {
            return Err(Stopped);
        }
    }
    let sets = dense::dependencies(&images, columns, stop)?.into_iter().map(|vectors| {
        let mask = vectors.iter().fold(0u128, |mask, &i| mask | 1 << i);
        let (low, high) = (mask as u64, (mask >> 64) as u64);
        indices(blocks[0].iter().zip(&blocks[1]).map(|(x, v)| (x & low ^ v & high).count_ones() % 2 == 1))
    });
    Ok(sets.filter(|set| !set.is_empty()).collect())
}

/// `a^T b` for two blocks.
fn inner(a: &[u64], b: &[u64]) -> Square {
    let mut sums = [[0u64; 256]; 8];
    for (a, b) in a.iter().zip(b) {
        sums.iter_mut().zip(a.to_le_bytes()).for_each(|(sums, byte)| sums[usize::from(byte)] ^= b);
    }
    let mut result = [0; 64];
    for (rows, sums) in result.chunks_exact_mut(8).zip(&mut sums) {
        for bit in (0..8).rev() {
            let (clear, set) = sums[..2 << bit].split_at_mut(1 << bit);
            rows[bit] = set.iter().fold(0, |sum, word| sum ^ word);
            clear.iter_mut().zip(set).for_each(|(clear, set)| *clear ^= *set);
        }
    }
    result
}

fn product(a: &Square, b: &Square) -> Square {
    let table = Table::new(b);
    a.map(|row| table.times(row))
}

fn plus_identity(a: Square) -> Square {
    from_fn(|i| a[i] ^ 1 << i)
}

/// The sums of a square's rows for each value of each byte of a vector.
struct Table([[u64; 256]; 8]);

impl Table {
    fn new(square: &Square) -> Self {
        let mut table = [[0; 256]; 8];
        for (sums, rows) in table.iter_mut().zip(square.chunks_exact(8)) {
            for (bit, row) in rows.iter().enumerate() {
                let (clear, set) = sums.split_at_mut(1 << bit);
                set.iter_mut().zip(clear).for_each(|(set, clear)| *set = *clear ^ row);
            }
        }
        Self(table)
    }

    #[inline]
    fn times(&self, vector: u64) -> u64 {
        self.0.iter().zip(vector.to_le_bytes()).fold(0, |sum, (sums, byte)| sum ^ sums[usize::from(byte)])
    }
}
