//! The classes `K = W1 + W2 mod G`, kept as two short lists and sifted without being written out.
//!
//! For an exclusion modulus E, whether `G h' + W1 + W2` passes depends on W2 and on the residue of
//! the rest. So each residue gets a mask with one bit for each W2, and one word operation puts 64
//! values of K to the test.

use super::LandryExclusion;
use crate::arith::Stopped;
use crate::arith::integer::rem_word;
use crate::arith::similar::{LandryEquations, LandryTable, join};
use num_bigint::BigUint;

pub(super) struct Lists {
    g: u64,
    pub(super) first: Vec<u64>,
    /// Ascending, so that the sums which pass G come last.
    second: Vec<u64>,
    /// For each exclusion modulus, its masks one after another.
    masks: Vec<Vec<u64>>,
}

impl Lists {
    pub(super) fn new(
        tables: &[Vec<LandryTable>; 2],
        g: u64,
        exclusion_moduli: &[u64],
        equations: &LandryEquations,
        stop: &dyn Fn() -> bool,
    ) -> Result<Self, Stopped> {
        let [first, second] = tables.each_ref().map(|tables| join(tables, g));
        let build = |&e: &u64| if stop() { Err(Stopped) } else { Ok(masks(&second, &equations.admits(e))) };
        let masks = exclusion_moduli.iter().map(build).collect::<Result<_, _>>()?;
        Ok(Self { g, first, second, masks })
    }

    /// The K from `w1` and any W2 for which `base + K` passes every exclusion modulus. Adds to each
    /// modulus's count.
    pub(super) fn sift(&self, base: &BigUint, w1: u64, exclusions: &mut [LandryExclusion]) -> Vec<u64> {
        let words = self.second.len().div_ceil(64);
        let unreduced = self.second.partition_point(|w2| w1 + w2 < self.g);
        let mut survivors = Vec::new();
        for (part, excess) in [(0..unreduced, 0), (unreduced..self.second.len(), self.g)] {
            let start = |e: u64| ((rem_word(base, e) + w1 + e - excess % e) % e) as usize * words;
            let starts: Vec<usize> = exclusions.iter().map(|exclusion| start(exclusion.modulus)).collect();
            for word in part.start / 64..part.end.div_ceil(64) {
                let mut alive = bits_below(part.end, word) & !bits_below(part.start, word);
                for ((exclusion, masks), start) in exclusions.iter_mut().zip(&self.masks).zip(&starts) {
                    alive &= masks[start + word];
                    if alive == 0 {
                        break;
                    }
                    exclusion.left += u64::from(alive.count_ones());
                }
                while alive != 0 {
                    survivors.push(w1 + self.second[64 * word + alive.trailing_zeros() as usize] - excess);
                    alive &= alive - 1;
                }
            }
        }
        survivors
    }
}

/// The bits of word number `word` whose index in the whole mask is below `end`.
fn bits_below(end: usize, word: usize) -> u64 {
    ((1u128 << end.saturating_sub(64 * word).min(64)) - 1) as u64
}

/// For each residue r, the mask of those entries w of `list` for which `r + w` is admitted.
fn masks(list: &[u64], admits: &[bool]) -> Vec<u64> {
    let (e, words) = (admits.len(), list.len().div_ceil(64));
    let mut by_residue = vec![0u64; e * words];
    for (index, w) in list.iter().enumerate() {
        by_residue[(w % e as u64) as usize * words + index / 64] |= 1 << (index % 64);
    }
    let mut masks = vec![0; e * words];
    for (s, entries) in by_residue.chunks(words.max(1)).enumerate() {
        for h in (0..e).filter(|&h| admits[h]) {
            let r = if h < s { h + e - s } else { h - s };
            masks[r * words..].iter_mut().zip(entries).for_each(|(mask, entry)| *mask |= entry);
        }
    }
    masks
}
