//! Sieving with the primes longer than a block, which hit it seldom: their hits on the whole
//! interval are listed first and sorted into a bucket for each block.

use super::narrow::Narrow;
use super::{BLOCK, Block, GROUP, bits};
use crate::arith::Isa;
use crate::arith::simd::Simd;
use std::ops::Range;

/// A hit holds its place in this many bits, and above them the index of its prime within a slice.
const PLACE_BITS: u32 = 20;
const PLACE: u32 = (1 << PLACE_BITS) - 1;
/// Pads a list to whole vectors. Its place lies beyond every interval.
const NO_HIT: u32 = u32::MAX;
/// The most primes in a slice: its hits should fit the first-level cache.
const SLICE: usize = 2048;

/// A run of primes that count with the same logarithm.
struct Slice {
    primes: Range<usize>,
    log: u8,
}

#[derive(Clone, Default)]
struct Bucket {
    hits: Vec<u32>,
    /// Where the hits of each slice end.
    ends: Vec<usize>,
}

pub(crate) struct Buckets<'a> {
    primes: &'a [u32],
    interval: u32,
    slices: Vec<Slice>,
    /// How often a root of each group of primes can hit the interval.
    rounds: Vec<u32>,
    unsorted: Vec<u32>,
    buckets: Vec<Bucket>,
}

impl<'a> Buckets<'a> {
    /// The longest interval, in blocks.
    pub(crate) const MAX_BLOCKS: usize = PLACE as usize / BLOCK;

    /// For ascending `primes`. Each group of them counts with the logarithm of its first.
    pub(crate) fn new(primes: &'a [u32], logs: &[u8], interval: usize) -> Self {
        debug_assert!(interval <= Self::MAX_BLOCKS * BLOCK);
        let mut slices: Vec<Slice> = Vec::new();
        for start in (0..primes.len()).step_by(GROUP) {
            match slices.last_mut() {
                Some(last) if last.log == logs[start] && last.primes.len() < SLICE => {
                    last.primes.end += GROUP
                }
                _ => slices.push(Slice { primes: start..start + GROUP, log: logs[start] }),
            }
        }
        let rounds: Vec<u32> = primes.iter().step_by(GROUP).map(|&p| (interval as u32).div_ceil(p)).collect();
        let unsorted = vec![0; rounds.first().map_or(0, |&most| 2 * most as usize * SLICE + GROUP)];
        let buckets = vec![Bucket::default(); interval.div_ceil(BLOCK)];
        Self { primes, interval: interval as u32, slices, rounds, unsorted, buckets }
    }

    /// Lists the hits of these roots, in place of the last ones.
    pub(crate) fn fill(&mut self, isa: Isa, roots: [&[u32]; 2]) {
        self.buckets.iter_mut().for_each(|bucket| bucket.ends.clear());
        for slice in &self.slices {
            let range = slice.primes.clone();
            let (primes, rounds) = (&self.primes[range.clone()], &self.rounds[range.start / GROUP..]);
            let roots = roots.map(|roots| &roots[range.clone()]);
            let len =
                dispatch!(isa, |simd| list(simd, primes, rounds, roots, self.interval, &mut self.unsorted));
            self.unsorted[len..len + GROUP].fill(NO_HIT);
            let unsorted = &self.unsorted[..len.next_multiple_of(GROUP)];
            for (block, bucket) in self.buckets.iter_mut().enumerate() {
                let start = bucket.ends.last().copied().unwrap_or(0);
                let room = start + unsorted.len() + GROUP;
                bucket.hits.resize(room.max(bucket.hits.len()), NO_HIT);
                let out = &mut bucket.hits[start..];
                let end = start
                    + if self.interval as usize <= BLOCK {
                        out[..len].copy_from_slice(&unsorted[..len]);
                        len
                    } else {
                        dispatch!(isa, |simd| select(simd, unsorted, block, out))
                    };
                bucket.hits[end..end + GROUP].fill(NO_HIT);
                bucket.ends.push(end);
            }
        }
    }

    /// Adds the logarithms of the hits on the block numbered `index`.
    pub(crate) fn sieve(&self, index: usize, block: &mut Block) {
        let (bucket, mut start) = (&self.buckets[index], 0);
        for (&Slice { log, .. }, &end) in self.slices.iter().zip(&bucket.ends) {
            let mut add = |&hit: &u32| {
                let sum = &mut block.0[hit as usize % BLOCK];
                *sum = sum.wrapping_add(log);
            };
            let (unrolled, rest) = bucket.hits[start..end].as_chunks::<8>();
            unrolled.iter().for_each(|hits| hits.iter().for_each(&mut add));
            rest.iter().for_each(add);
            start = end;
        }
    }

    /// Appends the indices, counted from `first`, of the primes that hit `place` of the interval.
    pub(crate) fn hits(&self, isa: Isa, place: usize, first: usize, indices: &mut Vec<u32>) {
        let bucket = &self.buckets[place / BLOCK];
        let hits = &bucket.hits[..bucket.ends.last().map_or(0, |end| end.next_multiple_of(GROUP))];
        dispatch!(isa, |simd| {
            let (width, mask, place) = (simd.width::<u32>(), simd.splat32(PLACE), simd.splat32(place as u32));
            for (i, pair) in hits.chunks_exact(2 * width).enumerate() {
                let low = simd.equal32(simd.and(simd.load(pair), mask), place);
                let high = simd.equal32(simd.and(simd.load(&pair[width..]), mask), place);
                bits(low | high << width).for_each(|bit| {
                    let slice = &self.slices[bucket.ends.partition_point(|&end| end <= 2 * i * width + bit)];
                    indices.push((first + slice.primes.start) as u32 + (pair[bit] >> PLACE_BITS));
                });
            }
        });
    }
}

/// Writes the hits of one slice to `out`, and returns their number.
#[inline(always)]
fn list<S: Narrow>(
    simd: S,
    primes: &[u32],
    rounds: &[u32],
    roots: [&[u32]; 2],
    interval: u32,
    out: &mut [u32],
) -> usize {
    let width = simd.width::<u32>();
    let mut tags = simd.load(&std::array::from_fn::<u32, GROUP, _>(|i| (i as u32) << PLACE_BITS));
    let (last, stride, mut len) = (simd.splat32(interval - 1), simd.splat32((width as u32) << PLACE_BITS), 0);
    let roots = simd.vectors(roots[0]).zip(simd.vectors(roots[1]));
    for (i, (p, (mut r, mut s))) in simd.vectors(primes).zip(roots).enumerate() {
        for _ in 0..rounds[i * width / GROUP] {
            len = simd.append32(out, len, simd.or(r, tags), simd.at_most32(r, last));
            len = simd.append32(out, len, simd.or(s, tags), simd.at_most32(s, last));
            (r, s) = (simd.add32(r, p), simd.add32(s, p));
        }
        tags = simd.add32(tags, stride);
    }
    len
}

/// Copies the hits on one block to `out`, and returns their number.
#[inline(always)]
fn select<S: Narrow>(simd: S, hits: &[u32], block: usize, out: &mut [u32]) -> usize {
    let (mask, start) = (simd.splat32(PLACE & !(BLOCK as u32 - 1)), simd.splat32((block * BLOCK) as u32));
    let mut len = 0;
    for hits in simd.vectors(hits) {
        len = simd.append32(out, len, hits, simd.equal32(simd.and(hits, mask), start));
    }
    len
}
