//! The members `kP + A` of a form in ascending order, without the multiples of small primes.

use crate::arith::integer::rem_word;
use crate::arith::primes::small_primes;
use crate::arith::word::inverse_mod;
use crate::vocabulary::FactorForm;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// Candidates sieved at a time, one byte each: they fit the first-level cache.
const BLOCK: usize = 1 << 15;
/// How far the striking primes go for each limb of the number. A longer division repays more sieving.
const DEPTH_PER_LIMB: usize = 1 << 8;

pub(super) struct ClassSieve<'a> {
    form: &'a FactorForm,
    limit: &'a BigUint,
    /// The values of k that remain.
    multipliers: std::ops::Range<u64>,
    /// The values of k in a block.
    rows: usize,
    strikers: Vec<Striker>,
}

/// A prime q that does not divide P.
struct Striker {
    prime: usize,
    /// For each class, how many rows into the next block its first multiple of q lies.
    rows: Vec<u32>,
}

/// The survivors among some consecutive values of k.
pub(super) struct Block<'a> {
    form: &'a FactorForm,
    limit: &'a BigUint,
    /// The first k after the block.
    end: u64,
    /// The candidates that fit a word. All are odd.
    pub(super) words: Vec<u64>,
    /// The k and class of each later one.
    long: Vec<(u64, usize)>,
}

impl<'a> ClassSieve<'a> {
    /// The candidates up to `limit`, for a number of `limbs` limbs.
    pub(super) fn new(form: &'a FactorForm, limit: &'a BigUint, limbs: usize) -> Self {
        let end = (limit / form.modulus() + 1u8).to_u64().unwrap_or(u64::MAX);
        let rows = end.min((BLOCK / form.residues().len()).max(1) as u64) as usize;
        let depth = rows.min(DEPTH_PER_LIMB.saturating_mul(limbs)).max(2);
        let striker = |prime: u64| {
            let scale = inverse_mod(rem_word(form.modulus(), prime), prime)?;
            let row = |residue| ((prime - rem_word(residue, prime)) * scale % prime) as u32;
            Some(Striker { prime: prime as usize, rows: form.residues().iter().map(row).collect() })
        };
        let primes = small_primes().iter().take_while(|&&prime| prime as usize <= depth);
        let strikers = primes.filter_map(|&prime| striker(prime.into())).collect();
        Self { form, limit, multipliers: 0..end, rows, strikers }
    }

    pub(super) fn next_block(&mut self) -> Option<Block<'a>> {
        let first = self.multipliers.start;
        let rows = (self.multipliers.end - first).min(self.rows as u64) as usize;
        if rows == 0 {
            return None;
        }
        self.multipliers.start += rows as u64;
        let survivors = self.sieve(first, rows);
        let (form, limit) = (self.form, self.limit);
        let mut block =
            Block { form, limit, end: self.multipliers.start, words: Vec::new(), long: Vec::new() };
        let modulus = form.modulus().to_u64();
        let residues: Vec<Option<u64>> = form.residues().iter().map(BigUint::to_u64).collect();
        let word_limit = limit.to_u64().unwrap_or(u64::MAX);
        let classes = residues.len() as u32;
        for index in survivors {
            let (k, class) = (first + u64::from(index / classes), (index % classes) as usize);
            let multiple = if k == 0 { Some(0) } else { modulus.and_then(|modulus| modulus.checked_mul(k)) };
            match multiple.zip(residues[class]).and_then(|(multiple, residue)| multiple.checked_add(residue))
            {
                Some(word) => block.words.extend((3..=word_limit).contains(&word).then_some(word)),
                None => block.long.push((k, class)),
            }
        }
        Some(block)
    }

    /// The indices, row by row, of the candidates that no striker properly divides.
    fn sieve(&mut self, first: u64, rows: usize) -> Vec<u32> {
        let classes = self.form.residues().len();
        let mut survives = vec![true; rows * classes];
        for Striker { prime, rows: starts } in &mut self.strikers {
            for (class, start) in starts.iter_mut().enumerate() {
                let mut row = *start as usize;
                if first == 0 && self.form.modulus() * row + &self.form.residues()[class] == (*prime).into() {
                    row += if *prime == 2 { 0 } else { *prime };
                }
                while row < rows {
                    survives[row * classes + class] = false;
                    row += *prime;
                }
                *start = (row - rows) as u32;
            }
        }
        let mut indices = vec![0; survives.len()];
        let mut count = 0;
        for (index, &survives) in survives.iter().enumerate() {
            indices[count] = index as u32;
            count += usize::from(survives);
        }
        indices.truncate(count);
        indices
    }
}

impl Block<'_> {
    /// The candidates above a word.
    pub(super) fn long(&self) -> impl Iterator<Item = BigUint> {
        let candidates =
            self.long.iter().map(|&(k, class)| self.form.modulus() * k + &self.form.residues()[class]);
        candidates.take_while(|candidate| candidate <= self.limit)
    }

    /// The bound up to which this block and those before it hold every candidate.
    pub(super) fn reached(&self) -> BigUint {
        (self.form.modulus() * self.end - 1u8).min(self.limit.clone())
    }
}
