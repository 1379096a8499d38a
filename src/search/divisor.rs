//! A find of the search. num-bigint, which shares nothing with the kernels, confirms that it divides.

use crate::arith::{Modulus, Ring, RingJob, Stopped, bpsw};
use crate::vocabulary::{Context, FermatNumber, Status};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::fmt;

/// Up to this n, num-bigint repeats every squaring of a find. Beyond it, that would take many times
/// as long as finding it did.
const MAX_REPEATED: u32 = 4096;
/// The squarings between two terms of Gerbicz's product.
const BLOCK: u32 = 64;

/// A prime `k*2^n+1`, with k odd, that divides a Fermat number.
///
/// It prints as `5*2^7+1 divides F5`. Divisors are ordered by n, then k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Divisor {
    n: u32,
    k: u128,
    fermat: FermatNumber,
}

impl Divisor {
    /// The multiplier k.
    #[must_use]
    pub fn k(&self) -> u128 {
        self.k
    }

    /// The exponent n.
    #[must_use]
    pub fn n(&self) -> u32 {
        self.n
    }

    /// The Fermat number that it divides.
    #[must_use]
    pub fn divides(&self) -> FermatNumber {
        self.fermat
    }

    /// The value `k*2^n+1`.
    #[must_use]
    pub fn value(&self) -> BigUint {
        (BigUint::from(self.k) << self.n) + 1u8
    }

    /// [`Status::Proven`] if it is below `2^64` or too small to be a product of two divisors, which
    /// holds for all but the largest k. Otherwise [`Status::Probable`]: pass it to
    /// [`certify`](crate::certify).
    #[must_use]
    pub fn status(&self) -> Status {
        if self.is_below_any_product() { Status::Proven } else { Status::of_probable_prime(&self.value()) }
    }

    /// The find in FermatSearch's wording: `5*2^7+1 is a Factor of F5`.
    #[must_use]
    pub fn announcement(&self) -> String {
        format!("{}*2^{}+1 is a Factor of {}", self.k, self.n, self.fermat)
    }

    fn is_below_any_product(&self) -> bool {
        u64::from(self.n + self.k.ilog2()) < 2 * self.fermat.form_exponent()
    }

    /// A divisor as a file states it, not yet confirmed.
    pub(super) fn claimed(k: u128, n: u32, index: u64) -> Self {
        Self { n, k, fermat: FermatNumber::new(index) }
    }

    /// The divisor `k*2^n+1`, if that is prime and divides a Fermat number.
    pub(super) fn confirm(k: u128, n: u32, context: &Context) -> Result<Option<Self>, Stopped> {
        let d = Self::claimed(k, n, 0).value();
        let modulus = Modulus::new(&d, context.isa());
        let (start, mut x) =
            if n > MAX_REPEATED { skip_ahead(&modulus, n, context)? } else { (0, 2u8.into()) };
        let minus_one = &d - 1u8;
        for index in start..n {
            if x == minus_one {
                let divisor = Self::claimed(k, n, index.into());
                let is_prime =
                    divisor.is_below_any_product() || bpsw::test(&d, modulus.isa, &context.stop())?;
                return Ok(is_prime.then_some(divisor));
            }
            if x.is_one() {
                break;
            }
            x = square(&x, &d, context)?;
        }
        Ok(None)
    }
}

fn square(x: &BigUint, d: &BigUint, context: &Context) -> Result<BigUint, Stopped> {
    if d.bits() > 1 << 10 && context.should_stop() { Err(Stopped) } else { Ok(x * x % d) }
}

/// An index `j < n` with `2^(2^j)`, shortly before the squares reach 1, if they do.
///
/// The fast arithmetic makes the chain `u_i = 2^(2^(BLOCK i))` and the product P of all its terms
/// but the last. num-bigint checks Gerbicz's identity `u_0 P^(2^BLOCK) = P u_last`, which a wrong
/// term would break. If it fails, the answer is the start of the chain.
fn skip_ahead(modulus: &Modulus, n: u32, context: &Context) -> Result<(u32, BigUint), Stopped> {
    struct Chain<'a>(u32, &'a Context);
    impl RingJob for Chain<'_> {
        type Output = Result<(u32, BigUint, BigUint), Stopped>;
        fn run<R: Ring>(self, ring: &R) -> Self::Output {
            let (mut index, mut last, mut product) = (0, ring.small(2), ring.small(1));
            while index + BLOCK < self.0 {
                let mut next = last.clone();
                for _ in 0..BLOCK {
                    if self.1.should_stop() {
                        return Err(Stopped);
                    }
                    ring.square(&mut next);
                }
                if ring.decode(&next).is_one() {
                    break;
                }
                ring.mul(&mut product, &last);
                (index, last) = (index + BLOCK, next);
            }
            Ok((index, ring.decode(&last), ring.decode(&product)))
        }
    }
    let d = modulus.n;
    let (index, last, product) = modulus.run(Chain(n, context))?;
    let power = (0..BLOCK).try_fold(product.clone(), |x, _| square(&x, d, context))?;
    let holds = !product.is_zero() && power * 2u8 % d == product * &last % d;
    Ok(if holds { (index, last) } else { (0, 2u8.into()) })
}

impl fmt::Display for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}*2^{}+1 divides {}", self.k, self.n, self.fermat))
    }
}
