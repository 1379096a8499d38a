//! The steps that several periodic patterns all admit, found 64 at a time: the paper strips of
//! Lawrence and Kraitchik, as bit masks.

/// Words sieved at a time. The dense strips, each about this long, then fit the first-level cache.
const BLOCK: usize = 256;
/// How many strips are laid over every word. They leave about one word in a hundred for the rest.
const DENSE: usize = 12;

/// Whether each step is admitted, over one period.
pub(super) type Pattern = Vec<bool>;

pub(super) struct MaskSieve {
    /// The most selective first.
    strips: Vec<Strip>,
    steps: u64,
    passed: u64,
}

/// A pattern as words. They too repeat with its period, and run on for a block beyond it.
struct Strip {
    period: u64,
    words: Vec<u64>,
}

impl Strip {
    fn new(pattern: &[bool], block: usize) -> Self {
        let period = pattern.len();
        let mut bits = pattern.iter().cycle().map(|&admitted| u64::from(admitted));
        let mut words = Vec::with_capacity(period + block);
        // A search shorter than a block never comes round to the start again.
        for _ in 0..if block < BLOCK { period.min(block) } else { period } {
            words.push(bits.by_ref().take(64).enumerate().fold(0, |word, (i, bit)| word | bit << i));
        }
        let words = words.iter().copied().cycle().take(words.len() + block).collect();
        Self { period: period as u64, words }
    }

    /// The words from number `word` on.
    fn from(&self, word: u64) -> &[u64] {
        &self.words[(word % self.period) as usize..]
    }
}

impl MaskSieve {
    /// A sieve over the steps below `steps`.
    pub(super) fn new(patterns: impl Iterator<Item = Pattern>, steps: u64) -> Self {
        let mut patterns: Vec<Pattern> = patterns.collect();
        patterns
            .sort_by_cached_key(|pattern| 1024 * pattern.iter().filter(|&&bit| bit).count() / pattern.len());
        let block = steps.div_ceil(64).min(BLOCK as u64) as usize;
        Self { strips: patterns.iter().map(|pattern| Strip::new(pattern, block)).collect(), steps, passed: 0 }
    }

    pub(super) fn passed(&self) -> u64 {
        self.passed
    }

    /// The admitted steps of the next block, ascending.
    pub(super) fn next_block(&mut self) -> Option<Vec<u64>> {
        let length = (self.steps - self.passed).min(64 * BLOCK as u64);
        if length == 0 {
            return None;
        }
        let first = self.passed / 64;
        self.passed += length;
        let block = &mut [u64::MAX; BLOCK][..length.div_ceil(64) as usize];
        block[block.len() - 1] >>= length.wrapping_neg() % 64;
        let (dense, sparse) = self.strips.split_at(DENSE.min(self.strips.len()));
        for strip in dense {
            block.iter_mut().zip(strip.from(first)).for_each(|(word, mask)| *word &= mask);
        }
        let mut survivors = Vec::new();
        for (word, &alive) in (first..).zip(&*block).filter(|&(_, &alive)| alive != 0) {
            let overlay =
                |alive: u64, strip: &Strip| Some(alive & strip.from(word)[0]).filter(|&left| left != 0);
            let mut alive = sparse.iter().try_fold(alive, overlay).unwrap_or(0);
            while alive != 0 {
                survivors.push(64 * word + u64::from(alive.trailing_zeros()));
                alive &= alive - 1;
            }
        }
        Some(survivors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;

    #[test]
    fn the_masks_agree_with_the_patterns() {
        let mut random = Random::new(1643);
        let periods = (2..20).chain([63, 64, 65, 300]);
        let patterns: Vec<Pattern> =
            periods.map(|period| (0..period).map(|i| i == 0 || random.word() >> 61 > 0).collect()).collect();
        for steps in [0, 1, 63, 64, 65, 5000, 16_383, 16_384, 16_385, 70_001] {
            let mut sieve = MaskSieve::new(patterns.iter().cloned(), steps);
            let found: Vec<u64> = std::iter::from_fn(|| sieve.next_block()).flatten().collect();
            let admits = |&step: &u64| patterns.iter().all(|pattern| pattern[step as usize % pattern.len()]);
            assert_eq!(found, (0..steps).filter(admits).collect::<Vec<_>>());
        }
    }
}
