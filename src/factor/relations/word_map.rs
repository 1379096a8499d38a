//! A hash map from words, for millions of entries.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasherDefault, Hasher};

/// The map is cut into this many, so that growing one never holds up a stop for long.
const PARTS: usize = 7;

#[derive(Default)]
pub(super) struct WordMap<V>([HashMap<u64, V, BuildHasherDefault<Multiplicative>>; PARTS]);

impl<V> WordMap<V> {
    pub(super) fn entry(&mut self, key: u64) -> Entry<'_, u64, V> {
        self.0[(key % PARTS as u64) as usize].entry(key)
    }
}

impl WordMap<bool> {
    /// The flag for `key`, which starts out false.
    pub(super) fn flag(&mut self, key: u64) -> &mut bool {
        self.entry(key).or_default()
    }
}

/// Hashes a word by one multiplication.
#[derive(Default)]
struct Multiplicative(u64);

impl Hasher for Multiplicative {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
