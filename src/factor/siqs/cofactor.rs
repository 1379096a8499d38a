//! Splits what the factor base leaves of a value into at most two large primes.

use crate::arith::word::Montgomery64;
use num_integer::Integer;

/// Steps of the walk between two greatest common divisors.
const STRIDE: u32 = 128;
/// The longest lap of the walk. It finds nearly every prime below `2^28`.
const LONGEST_LAP: u32 = 1 << 15;

/// The primes of `rest`, with 1 for none, if there are at most two and neither exceeds `bound`.
/// `rest` has no prime factor up to `largest`.
pub(super) fn large_primes(rest: u64, largest: u64, bound: u64) -> Option<[u32; 2]> {
    if rest <= bound {
        return Some([1, rest as u32]);
    }
    if rest <= largest * largest {
        return None;
    }
    let ring = Montgomery64::new(rest);
    if ring.pow(ring.add(ring.one, ring.one), rest - 1) == ring.one {
        return None;
    }
    let p = divisor(ring)?;
    (p.max(rest / p) <= bound).then_some([p as u32, (rest / p) as u32])
}

/// A proper divisor by two of Pollard's walks side by side, which fill the multiplier's pipeline.
fn divisor(ring: Montgomery64) -> Option<u64> {
    let step = |x: [u64; 2]| [ring.sub(ring.mul(x[0], x[0]), 1), ring.sub(ring.mul(x[1], x[1]), 2)];
    let (mut x, mut lap) = ([3, 5], STRIDE);
    while lap <= LONGEST_LAP {
        let saved = x;
        for _ in 0..lap / STRIDE {
            let (before, mut products) = (x, [1; 2]);
            for _ in 0..STRIDE {
                x = step(x);
                products = [0, 1].map(|i| ring.mul(products[i], ring.sub(x[i], saved[i])));
            }
            match ring.mul(products[0], products[1]).gcd(&ring.n) {
                1 => {}
                common if common < ring.n => return Some(common),
                _ => {
                    let again =
                        std::iter::successors(Some(step(before)), |&x| Some(step(x))).take(STRIDE as usize);
                    let mut commons =
                        again.flat_map(|x| [0, 1].map(|i| ring.sub(x[i], saved[i]).gcd(&ring.n)));
                    return commons.find(|&common| common > 1 && common < ring.n);
                }
            }
        }
        lap *= 2;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;
    use crate::arith::integer::low_word;

    #[test]
    fn only_one_or_two_primes_within_the_bound_pass() {
        let (mut random, mut split) = (Random::new(1), 0);
        let mut prime = |bits| low_word(&random.prime(bits));
        let test = |rest| large_primes(rest, 1 << 15, 1 << 26);
        for bits in (16..=26).cycle().take(200) {
            let (p, q) = (prime(bits), prime(22));
            assert_eq!(test(p), Some([1, p as u32]));
            assert_eq!([prime(28), prime(45), p * prime(27), p * q * prime(16)].map(test), [None; 4]);
            split += usize::from(
                test(p * q).is_some_and(|pair| pair.contains(&(p as u32)) && pair.contains(&(q as u32))),
            );
        }
        assert!(split >= 198, "{split}");
    }
}
