//! Sieving one block, which fits the first-level cache, with the primes shorter than it.

use super::narrow::Narrow;
use super::{GROUP, for_each_bit};
use crate::arith::Isa;
use crate::arith::simd::Simd;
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

    /// Adds each prime's logarithm at the first `len` places that are one of its roots.
    pub(crate) fn sieve(&mut self, len: usize, primes: &[u16], logs: &[u8], roots: [&[u16]; 2]) {
        let len = len.min(BLOCK);
        let mut add = |place: usize, log: u8| self.0[place] = self.0[place].wrapping_add(log);
        for (i, (((&p, &log), &r), &s)) in primes.iter().zip(logs).zip(roots[0]).zip(roots[1]).enumerate() {
            let (p, r, s) = (usize::from(p), usize::from(r), usize::from(s));
            // The number of rounds depends on p alone, so the branch is predictable.
            let mut base = 0;
            let last = len.saturating_sub(p);
            while base < last {
                add(base + r, log);
                add(base + s, log);
                base += p;
            }
            // Misses go to one cache line, but to different bytes, lest each wait for the last.
            let (base, spill) = (base, len + i % 64);
            add((base + r).min(spill), log);
            add((base + s).min(spill), log);
        }
    }

    /// Lists those of the first `len` places, a multiple of 256, whose sum has reached 128.
    pub(crate) fn scan(&self, isa: Isa, len: usize, places: &mut Vec<u16>) {
        places.clear();
        dispatch!(isa, |simd| {
            let width = simd.width::<u8>();
            for (i, chunk) in self.0[..len].chunks_exact(2 * width).enumerate() {
                let (low, high) = (simd.load(chunk), simd.load(&chunk[width..]));
                if simd.top_bits(simd.or(low, high)) != 0 {
                    for (start, half) in [(2 * i * width, low), ((2 * i + 1) * width, high)] {
                        for_each_bit(simd.top_bits(half), |bit| places.push((start + bit) as u16));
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
                for_each_bit(simd.at_most16(simd.min16(r, s), limit), |bit| {
                    indices.push((i * width + bit) as u32)
                });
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
