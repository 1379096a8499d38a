//! The removal of small primes from many orders at once.
//!
//! The orders are multiplied together in groups, the product of all small primes is taken modulo
//! each group, and its remainder modulo an order has just that order's small primes in common with
//! it. The product tree stops at the length where the vector kernels do the most for their time.

use super::crew::Crew;
use super::discriminant::cached;
use crate::arith::primes::primes;
use crate::arith::wide::Wide;
use crate::arith::{Modulus, Ring, Stopped, gcd};
use num_bigint::BigUint;
use num_traits::One;
use std::sync::OnceLock;

/// The length of a group of orders, and of a product of primes.
const GROUP_BITS: u64 = 4150;
/// Primes are tabulated in spans of this many integers.
const SPAN: u64 = 1 << 15;
const SPANS: usize = 512;

/// The odd primes of one span, multiplied together into numbers of up to [`GROUP_BITS`] bits.
fn products(span: usize) -> Vec<BigUint> {
    let mut products = Vec::new();
    let (mut product, mut word) = (BigUint::one(), 1u64);
    for p in primes((span as u64 * SPAN).max(3), (span as u64 + 1) * SPAN) {
        word = word.checked_mul(p).unwrap_or_else(|| {
            product *= word;
            if product.bits() + 64 > GROUP_BITS {
                products.push(std::mem::replace(&mut product, BigUint::one()));
            }
            p
        });
    }
    products.push(product * word);
    products
}

/// What is left of each of the positive `orders` without its primes up to about `bound`.
pub(super) fn rough_parts(orders: &[BigUint], bound: u64, crew: Crew) -> Result<Vec<BigUint>, Stopped> {
    static TABLE: [OnceLock<Vec<BigUint>>; SPANS] = [const { OnceLock::new() }; SPANS];
    let stop = crew.context.stop();
    let odd: Vec<_> = orders.iter().map(|m| m >> m.trailing_zeros().unwrap_or(0)).collect();
    let longest = odd.iter().map(BigUint::bits).max().unwrap_or(1);
    let groups: Vec<_> = odd.chunks((GROUP_BITS / longest).max(1) as usize).collect();
    let strip = |group: &&[BigUint]| {
        let product: BigUint = group.iter().product();
        let modulus = Modulus { n: &product, special: None, isa: crew.context.isa() };
        let ring = Wide::with_room(&modulus, GROUP_BITS);
        let mut primorial = ring.small(1);
        // The products of a span hold about 1.44 bits for each of its integers.
        let mut wanted = (bound * 3 / 2).div_ceil(GROUP_BITS) as usize;
        for (span, cell) in TABLE.iter().enumerate() {
            if wanted == 0 {
                break;
            }
            if stop() {
                return Err(Stopped);
            }
            for factor in cached(cell, || Ok(products(span)))?.iter().take(wanted) {
                ring.mul_up_to_twos(&mut primorial, factor);
                wanted -= 1;
            }
        }
        let primorial = ring.decode(&primorial);
        Ok(group.iter().map(|m| without(m.clone(), &primorial % m)).collect::<Vec<_>>())
    };
    Ok(crew.map(&groups, strip)?.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}

/// `m` without the primes that divide `primes`.
fn without(mut m: BigUint, mut primes: BigUint) -> BigUint {
    loop {
        primes = gcd(&m, &primes);
        if primes.is_one() {
            return m;
        }
        m /= &primes;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Random;
    use crate::{Backend, Context};

    #[test]
    fn exactly_the_small_primes_are_removed() {
        let mut random = Random::new(10);
        let mut rough: Vec<_> = (0..40).map(|i| random.prime(30 + 5 * i)).collect();
        rough.extend([BigUint::one(), BigUint::from(1_000_003u32).pow(250)]);
        let smooth = [1u64, 2, 1024 * 243, 32_749 * 32_771, 99_991 * 99_991 * 7];
        for backend in [Backend::Auto, Backend::Portable] {
            for rough in [&rough[..41], &rough[40..]] {
                let orders: Vec<_> = rough.iter().zip(smooth.iter().cycle()).map(|(q, s)| q * s).collect();
                let context = Context::new().backend(backend);
                assert_eq!(rough_parts(&orders, 110_000, Crew::new(&context, 0)).unwrap(), rough);
            }
        }
    }
}
