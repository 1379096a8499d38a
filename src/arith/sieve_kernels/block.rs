//! Sieving one block, which fits the first-level cache, with the primes shorter than it.

use super::narrow::Narrow;
use super::{GROUP, bits};
use crate::arith::Isa;
use crate::arith::word::inverse_mod_word;

/// The most places in a block.
pub(crate) const BLOCK: usize = 1 << 15;

/// A sum of logarithms for each place. The room past [`BLOCK`] takes the hits that fall beyond the
/// end, and lets the compiler see that no 16-bit root can index out of bounds.
#[repr(align(64))]
pub(crate) struct Block(pub(super) [u8; 3 * BLOCK]);

impl Block {
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self([0; 3 * BLOCK]))
    }

    pub(crate) fn sum(&self, place: u16) -> u8 {
        self.0[usize::from(place)]
    }

    pub(crate) fn fill(&mut self, len: usize, start: u8) {
        self.0[..len].fill(start);
    }

    /// Adds the logarithms of an even number of ascending primes at those of the first `len` places
    /// that are their roots.
    pub(crate) fn sieve(&mut self, len: usize, primes: &[u16], logs: &[u8], roots: [&[u16]; 2]) {
        let len = len.min(BLOCK);
        let mut add = |place: usize, log: u8| self.0[place] = self.0[place].wrapping_add(log);
        let [primes, r, s] = [primes, roots[0], roots[1]].map(|table| table.as_chunks::<2>().0);
        for (((p, &log), r), s) in primes.iter().zip(logs.as_chunks::<2>().0).zip(r).zip(s) {
            let [p, r, s] = [p, r, s].map(|pair| [usize::from(pair[0]), usize::from(pair[1])]);
            // The last round may overshoot. In return the number of rounds depends on the smaller
            // prime alone, so the branch is predictable.
            let mut base = [0; 2];
            while base[0] < len {
                for i in 0..2 {
                    add(base[i] + r[i], log[i]);
                    add(base[i] + s[i], log[i]);
                }
                base = [base[0] + p[0], (base[1] + p[1]).min(BLOCK)];
            }
        }
    }

    /// Lists those of the first `len` places, a multiple of 256, whose sum has reached 128.
    pub(crate) fn scan(&self, isa: Isa, len: usize, places: &mut Vec<u16>) {
        places.clear();
        dispatch!(isa, |simd| {
            let width = simd.width::<u8>();
            for (i, stretch) in self.0[..len].chunks(64 * width).enumerate() {
                // A bit for each vector first, which saves a mispredicted branch for each place.
                let mut occupied = 0;
                for sums in stretch.chunks_exact(width).rev() {
                    occupied = 2 * occupied + u64::from(simd.top_bits(simd.load(sums)) != 0);
                }
                for j in bits(occupied) {
                    for bit in bits(simd.top_bits(simd.load(&stretch[j * width..]))) {
                        places.push(((64 * i + j) * width + bit) as u16);
                    }
                }
            }
        });
    }
}

/// Odd primes below [`BLOCK`], ready to say which of them have a root at a place.
///
/// A 16-bit number is a multiple of p just when its product with `1/p mod 2^16` is at most
/// `(2^16 - 1)/p`.
pub(crate) struct ShortPrimes {
    pub(crate) primes: Vec<u16>,
    inverses: Vec<u16>,
    limits: Vec<u16>,
}

impl ShortPrimes {
    pub(crate) fn new(primes: &[u32]) -> Self {
        Self {
            primes: primes.iter().map(|&p| p as u16).collect(),
            inverses: primes.iter().map(|&p| inverse_mod_word(p.into()) as u16).collect(),
            limits: primes.iter().map(|&p| u16::MAX / p as u16).collect(),
        }
    }

    /// Appends the indices of the primes with a root at `place`.
    pub(crate) fn hits(&self, isa: Isa, roots: [&[u16]; 2], place: u16, indices: &mut Vec<u32>) {
        dispatch!(isa, |simd| {
            let tables =
                simd.vectors(&self.primes).zip(simd.vectors(&self.inverses)).zip(simd.vectors(&self.limits));
            let roots = simd.vectors(roots[0]).zip(simd.vectors(roots[1]));
            let (width, place) = (simd.width::<u16>(), simd.splat16(place));
            for (i, (((p, inverse), limit), (r, s))) in tables.zip(roots).enumerate() {
                let ahead = simd.add16(place, p);
                let (r, s) =
                    (simd.mul16(simd.sub16(ahead, r), inverse), simd.mul16(simd.sub16(ahead, s), inverse));
                bits(simd.at_most16(simd.min16(r, s), limit))
                    .for_each(|bit| indices.push((i * width + bit) as u32));
            }
        });
    }

    /// For each of `places`, the sum of `weights` over the first primes with a root there.
    pub(crate) fn weigh(
        &self,
        isa: Isa,
        roots: [&[u16]; 2],
        weights: &[u16],
        places: &[u16],
        sums: &mut Vec<u16>,
    ) {
        sums.clear();
        sums.resize(places.len(), 0);
        dispatch!(isa, |_| {
            for (g, weights) in weights.as_chunks::<GROUP>().0.iter().enumerate() {
                let group = |table: &[u16]| table.as_chunks::<GROUP>().0[g];
                let (p, inverse, limit) = (group(&self.primes), group(&self.inverses), group(&self.limits));
                let (r, s) = (group(roots[0]), group(roots[1]));
                for (&place, sum) in places.iter().zip(sums.iter_mut()) {
                    let mut total = 0u16;
                    for i in 0..GROUP {
                        let quotient =
                            |root: u16| place.wrapping_add(p[i]).wrapping_sub(root).wrapping_mul(inverse[i]);
                        let hit = quotient(r[i]).min(quotient(s[i])) <= limit[i];
                        total = total.wrapping_add(weights[i] & u16::from(hit).wrapping_neg());
                    }
                    *sum = sum.wrapping_add(total);
                }
            }
        });
    }
}
