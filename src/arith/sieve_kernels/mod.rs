//! The inner loops of the methods that look for smooth numbers, each over many small primes at once.
//!
//! Every kernel gives the same result on every instruction set. Tables with an entry for each prime
//! hold a multiple of [`GROUP`] entries.

/// Evaluates `$body` compiled for `$isa`, with `$lanes` bound to its vectors.
macro_rules! dispatch {
    ($isa:expr, |$lanes:pat_param| $body:expr) => {
        match $isa {
            crate::arith::Isa::Baseline => dispatch!(@enter crate::arith::simd::Baseline, $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            crate::arith::Isa::Avx2(simd) => dispatch!(@enter simd, $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            crate::arith::Isa::Avx512(simd) => dispatch!(@enter simd, $lanes, $body),
        }
    };
    (@enter $simd:expr, $lanes:pat_param, $body:expr) => {
        crate::arith::simd::Simd::enter(
            $simd,
            #[inline(always)]
            || {
                let $lanes = $simd;
                $body
            },
        )
    };
}

mod block;
mod buckets;
mod divisors;
mod narrow;
mod roots;
#[cfg(test)]
mod tests;

pub(crate) use block::{BLOCK, Block, ShortPrimes};
pub(crate) use buckets::Buckets;
pub(crate) use divisors::Divisors;
pub(crate) use roots::{Progressions, move_roots};

/// The primes that the widest vector holds.
pub(crate) const GROUP: usize = 32;

/// The places of the set bits, from the lowest up.
#[inline(always)]
fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = std::num::NonZero::new(mask)?.trailing_zeros();
        mask &= mask - 1;
        Some(lowest as usize)
    })
}

/// `1/n` modulo `2^128` for odd n.
pub(crate) fn inverse_mod_wide(n: u128) -> u128 {
    let half = u128::from(super::word::inverse_mod_word(n as u64));
    half.wrapping_mul(2u128.wrapping_sub(n.wrapping_mul(half)))
}
