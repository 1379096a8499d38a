//! Holds each kernel against plain division, on every instruction set.

use super::*;
use crate::arith::primes::primes;
use crate::arith::word::{inverse_mod, mul_mod};
use crate::arith::{Isa, Random};

/// The first and the last `groups` groups of the primes in a range.
fn ends_of(first: u64, last: u64, groups: usize) -> Vec<u32> {
    let (len, reach) = (groups * GROUP, 20 * (groups * GROUP) as u64);
    let high: Vec<u64> = primes(last - reach, last).collect();
    primes(first, last).take(len).chain(high[high.len() - len..].iter().copied()).map(|p| p as u32).collect()
}

/// Residues, among them the least and the greatest.
fn residues(primes: &[u32], random: &mut Random) -> Vec<u32> {
    let residue =
        |&p: &u32| [0, p - 1].get(random.word() as usize % 16).copied().unwrap_or(random.word() as u32 % p);
    primes.iter().map(residue).collect()
}

/// For each place, the indices of the primes with a root there, once for each root.
fn naive_hits(primes: &[u32], roots: &[Vec<u32>; 2], len: usize) -> Vec<Vec<u32>> {
    let mut hits = vec![Vec::new(); len];
    for (i, &p) in primes.iter().enumerate() {
        let places = roots.iter().flat_map(|roots| (roots[i] as usize..len).step_by(p as usize));
        places.for_each(|place| hits[place].push(i as u32));
    }
    hits
}

fn total(indices: &[u32], logs: &[u8]) -> u8 {
    indices.iter().fold(0, |sum, &i| logs[i as usize].wrapping_add(sum))
}

#[test]
fn short_primes_sieve_scan_and_divide() {
    let (mut random, primes) = (Random::new(1), ends_of(3, BLOCK as u64, 2));
    let (short, logs): (_, Vec<u8>) =
        (ShortPrimes::new(&primes), primes.iter().map(|p| p.ilog2() as u8).collect());
    let weights: Vec<u16> = logs.iter().map(|&log| log.into()).collect();
    for (isa, len) in Isa::all().into_iter().flat_map(|isa| [256, 4352, BLOCK].map(|len| (isa, len))) {
        let roots = [(); 2].map(|()| residues(&primes, &mut random));
        let narrow = roots.each_ref().map(|roots| roots.iter().map(|&root| root as u16).collect::<Vec<_>>());
        let (narrow, mut hits) =
            (narrow.each_ref().map(|roots| &roots[..]), naive_hits(&primes, &roots, len));
        let (mut block, mut places, mut sums) = (Block::new(), Vec::new(), Vec::new());
        block.fill(len, 110);
        block.sieve(len, &short.primes, &logs, narrow);
        assert!(
            (0..len).all(|place| block.sum(place as u16) == total(&hits[place], &logs).wrapping_add(110))
        );
        block.scan(isa, len, &mut places);
        assert!(places.iter().copied().eq((0..len as u16).filter(|&place| block.sum(place) >= 128)));
        places.extend([0, len as u16 - 1]);
        short.weigh(isa, narrow, &weights, &places, &mut sums);
        for (&place, &sum) in places.iter().zip(&sums) {
            let (expected, mut found) = (&mut hits[usize::from(place)], Vec::new());
            expected.dedup();
            short.hits(isa, narrow, place, &mut found);
            assert_eq!((&found, sum), (&*expected, total(expected, &logs).into()));
        }
    }
}

#[test]
fn buckets_hold_every_hit() {
    let (mut random, primes) = (Random::new(2), ends_of(32_000, 1 << 22, 70));
    let logs: Vec<u8> = (0..primes.len()).map(|i| primes[i / GROUP * GROUP].ilog2() as u8).collect();
    for interval in [1024, BLOCK, 3 * BLOCK, Buckets::MAX_BLOCKS * BLOCK] {
        let mut buckets = Buckets::new(&primes, &logs, interval);
        for isa in Isa::all() {
            let roots = [(); 2].map(|()| residues(&primes, &mut random));
            let (hits, mut block) = (naive_hits(&primes, &roots, interval), Block::new());
            buckets.fill(isa, roots.each_ref().map(|roots| &roots[..]));
            for (index, hits) in hits.chunks(BLOCK).enumerate() {
                block.fill(BLOCK, 0);
                buckets.sieve(index, &mut block);
                assert!(hits.iter().zip(0..).all(|(hits, place)| block.sum(place) == total(hits, &logs)));
            }
            for place in (0..interval).step_by(interval / 500).chain([interval - 1]) {
                let mut found = Vec::new();
                buckets.hits(isa, place, 0, &mut found);
                found.sort_unstable();
                assert_eq!(found, hits[place]);
            }
        }
    }
}

#[test]
fn progressions_start_and_move_as_defined() {
    let (mut random, primes) = (Random::new(3), ends_of(3, 1 << 25, 2));
    let (q, gamma, m) = ([1009, 2003, 32_749], [1008, 1, 32_748], 500_000);
    let square_roots = residues(&primes, &mut random);
    let a: u64 = q.iter().map(|&q| u64::from(q)).product();
    let terms = [0, 1, 2].map(|l| a / u64::from(q[l]) * u64::from(gamma[l]));
    let assert_roots = |roots: &[Vec<u32>; 2], b: u64| {
        for (i, (&p, &t)) in primes.iter().zip(&square_roots).enumerate() {
            let (p, t) = (u64::from(p), u64::from(t));
            let root = |t| (mul_mod(t + p - b % p, inverse_mod(2 * a, p).unwrap(), p) + u64::from(m)) % p;
            assert_eq!([roots[0][i], roots[1][i]].map(u64::from), [root(t), root(p - t)]);
        }
    };
    for isa in Isa::all() {
        let Progressions { mut roots, steps } = Progressions::new(isa, &primes, &square_roots, &q, &gamma, m);
        assert_roots(&roots, terms.iter().sum());
        move_roots(isa, &mut roots, &primes, &steps[1], true);
        assert_roots(&roots, terms[0] - terms[1] + terms[2]);
        move_roots(isa, &mut roots, &primes, &steps[1], false);
        assert_roots(&roots, terms.iter().sum());
    }
}

#[test]
fn divisors_are_those_that_division_finds() {
    let (mut random, primes) = (Random::new(4), ends_of(3, 1 << 15, 2));
    for bits in [16, 64, 65, 70, 71, Divisors::MAX_BITS] {
        let (divisors, largest) = (Divisors::new(&primes), u128::MAX >> (128 - bits));
        for &p in &primes {
            let any = (u128::from(random.word()) << 64 | u128::from(random.word())) & largest;
            for value in [any, largest].map(|value| value - value % u128::from(p)) {
                let expected =
                    (0..primes.len() as u32).filter(|&i| value % u128::from(primes[i as usize]) == 0);
                for isa in Isa::all() {
                    let mut found = Vec::new();
                    divisors.find(isa, value, 0..4, &mut found);
                    assert!(expected.clone().eq(found), "{value}");
                }
            }
            assert_eq!(inverse_mod_wide(any | 1).wrapping_mul(any | 1), 1);
        }
    }
}
