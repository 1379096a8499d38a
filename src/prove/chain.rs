//! Long chains of squarings that check themselves, by Robert Gerbicz's method (2017).
//!
//! Let `x_j` be the value after j blocks of L squarings, and d the product `x_0 x_1 ... x_(J-1)`.
//! Then `d x_J = x_0 d^(2^L)`, and an error anywhere in the J blocks almost surely breaks that. The
//! check costs a product for each block and L squarings at the end. A segment that fails it is run
//! again from its start.

use crate::arith::{Modulus, Ring, RingJob};
use crate::vocabulary::{Context, Error};
use num_bigint::BigUint;
use num_traits::Zero;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

/// The squarings of a block. Longer blocks spend less on products but take longer to check.
const BLOCK: RangeInclusive<u64> = 100..=1000;
/// The squarings of a block times the bits of the modulus, where [`BLOCK`] allows it. This many can
/// be checked within [`GRACE`].
const BLOCK_BITS: u64 = 1 << 27;
/// The squarings between two looks for a stop, times the bits of the modulus: a few milliseconds.
const POLL_BITS: u64 = 1 << 23;
/// The blocks between two checks. More spend less on checks, but a fault or a crash loses more.
const BLOCKS: u64 = 100;
/// How long a check may go on after a stop, to rescue the blocks since the last one.
const GRACE: Duration = Duration::from_millis(50);
/// How often in a row a segment may fail before the machine is given up on.
const ATTEMPTS: u32 = 4;

/// A point of a chain that has passed its check.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub(super) squarings: u64,
    /// Zero or prime to the modulus, since a common factor would blind the check.
    pub(super) value: BigUint,
}

/// The work of squaring until [`Link::squarings`] reaches `length`.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    /// The name under which progress is reported.
    pub(super) method: &'a str,
    pub(super) modulus: Modulus<'a>,
    pub(super) length: u64,
    pub(super) context: &'a Context,
    /// Whether an unfinished chain is of any use to the caller.
    pub(super) resumable: bool,
}

impl Chain<'_> {
    /// Moves `link` on to the end of the chain, or as far as it gets before a stop or an error, and
    /// shows each new link to `reached`.
    pub(super) fn run(
        self,
        link: &mut Link,
        reached: &mut dyn FnMut(&Link) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.run_by(link, reached, &|segment| self.modulus.run(segment))
    }

    fn run_by(
        self,
        link: &mut Link,
        reached: &mut dyn FnMut(&Link) -> Result<(), Error>,
        compute: &dyn Fn(Segment) -> Outcome,
    ) -> Result<(), Error> {
        let longest = (BLOCK_BITS / self.modulus.n.bits()).clamp(*BLOCK.start(), *BLOCK.end());
        let mut failures = 0;
        while link.squarings < self.length && !self.context.should_stop() {
            let left = self.length - link.squarings;
            let block = longest.min(left.isqrt());
            let count = if left < 2 * BLOCKS * block { left } else { BLOCKS * block };
            match compute(Segment { chain: self, start: link, block, count }) {
                Outcome::Checked(next) => {
                    (*link, failures) = (next, 0);
                    reached(link)?;
                }
                Outcome::Mismatch if failures + 1 < ATTEMPTS => failures += 1,
                Outcome::Mismatch => {
                    let start = link.squarings;
                    let cause =
                        format!("the Gerbicz check failed {ATTEMPTS} times in a row from squaring {start}");
                    return Err(Error::Arithmetic(cause));
                }
                Outcome::Stopped => break,
            }
        }
        Ok(())
    }
}

/// `count` squarings and their check. The last block runs on past `count` to its full length.
struct Segment<'a> {
    chain: Chain<'a>,
    start: &'a Link,
    block: u64,
    count: u64,
}

enum Outcome {
    Checked(Link),
    Mismatch,
    Stopped,
}

impl RingJob for Segment<'_> {
    type Output = Outcome;

    fn run<R: Ring>(self, ring: &R) -> Outcome {
        let Self { chain, start, block, count } = self;
        let bits = ring.modulus().bits();
        let (interval, rescue) = ((POLL_BITS / bits).max(1), chain.resumable && block * bits <= BLOCK_BITS);
        let square = |x: &mut R::Elem, times: u64, stop: &mut dyn FnMut() -> bool| {
            (0..times.div_ceil(interval)).all(|i| {
                ring.square_times(x, interval.min(times - i * interval));
                !stop()
            })
        };
        // The chain goes on from the very number that is handed out, so the check covers it too.
        let take = |x: &mut R::Elem, done: u64| {
            let value = ring.decode(x);
            *x = ring.encode(&value);
            Link { squarings: start.squarings + done, value }
        };

        let (mut d, mut x) = (ring.small(1), ring.encode(&start.value));
        let (mut done, mut end, stop) = (0, None, &mut || chain.context.should_stop());
        while done < count {
            let (mut next, wanted) = (x.clone(), block.min(count - done));
            if !square(&mut next, wanted, stop) {
                break;
            }
            let last = (done + wanted == count).then(|| take(&mut next, count));
            if !square(&mut next, block - wanted, stop) {
                break;
            }
            ring.mul(&mut d, &x);
            (x, done, end) = (next, done + wanted, last);
            chain.context.report_progress(chain.method, start.squarings + done, Some(chain.length));
        }
        let end = match end {
            Some(end) => end,
            None if rescue && done > 0 => take(&mut x, done),
            None => return Outcome::Stopped,
        };

        ring.mul(&mut x, &d);
        let mut stopped = None;
        let overdue =
            &mut || stop() && (!rescue || stopped.get_or_insert_with(Instant::now).elapsed() > GRACE);
        if !square(&mut d, block, overdue) {
            return Outcome::Stopped;
        }
        ring.mul(&mut d, &ring.encode(&start.value));
        let product = ring.decode(&x);
        // A value that a fault has wiped would pass, as zero equals zero.
        if product == ring.decode(&d) && product.is_zero() == start.value.is_zero() {
            Outcome::Checked(end)
        } else {
            Outcome::Mismatch
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::transform;
    use crate::vocabulary::{CancelToken, FermatNumber};
    use std::cell::Cell;

    /// Called with the number of squarings so far; what it returns replaces the residue.
    type Fault<'a> = &'a dyn Fn(u64, &dyn Fn() -> BigUint) -> Option<BigUint>;

    /// A job, or the ring it runs in, with faults in its squarings.
    struct Faulty<'a, T> {
        inner: T,
        squarings: &'a Cell<u64>,
        fault: Fault<'a>,
    }

    impl RingJob for Faulty<'_, Segment<'_>> {
        type Output = Outcome;

        fn run<R: Ring>(self, ring: &R) -> Outcome {
            self.inner.run(&Faulty { inner: ring, squarings: self.squarings, fault: self.fault })
        }
    }

    impl<R: Ring> Ring for Faulty<'_, &R> {
        type Elem = R::Elem;

        fn modulus(&self) -> &BigUint {
            self.inner.modulus()
        }
        fn encode(&self, value: &BigUint) -> R::Elem {
            self.inner.encode(value)
        }
        fn decode(&self, a: &R::Elem) -> BigUint {
            self.inner.decode(a)
        }
        fn add(&self, a: &mut R::Elem, b: &R::Elem) {
            self.inner.add(a, b);
        }
        fn sub(&self, a: &mut R::Elem, b: &R::Elem) {
            self.inner.sub(a, b);
        }
        fn mul(&self, a: &mut R::Elem, b: &R::Elem) {
            self.inner.mul(a, b);
        }
        fn square(&self, a: &mut R::Elem) {
            self.inner.square(a);
            self.squarings.set(self.squarings.get() + 1);
            if let Some(wrong) = (self.fault)(self.squarings.get(), &|| self.decode(a)) {
                *a = self.encode(&wrong);
            }
        }
    }

    /// Squares 3 modulo F12, and returns how that ended, the last link, and the squarings spent.
    fn run(length: u64, context: &Context, fault: Fault) -> (Result<(), Error>, Link, u64) {
        let n = FermatNumber::new(12).value().unwrap();
        let modulus = Modulus::new(&n, context.isa());
        let chain = Chain { method: "test", modulus, length, context, resumable: true };
        let (mut link, squarings) = (Link { squarings: 0, value: 3u8.into() }, &Cell::new(0));
        let compute = |inner: Segment| transform::run(&modulus, Faulty { inner, squarings, fault });
        (chain.run_by(&mut link, &mut |_| Ok(()), &compute), link, squarings.get())
    }

    fn naive(squarings: u64) -> Link {
        let n = FermatNumber::new(12).value().unwrap();
        Link { squarings, value: (0..squarings).fold(3u8.into(), |x: BigUint, _| &x * &x % &n) }
    }

    fn flip(value: BigUint) -> BigUint {
        value ^ (BigUint::from(1u8) << 1234)
    }

    #[test]
    fn a_bit_flipped_at_any_squaring_is_caught_and_repaired() {
        let (context, expected) = (Context::new(), naive(107));
        let (_, link, clean) = run(expected.squarings, &context, &|_, _| None);
        assert_eq!((&link, clean), (&expected, 120));
        for at in 1..=clean {
            let (result, link, spent) =
                run(expected.squarings, &context, &|i, x| (i == at).then(|| flip(x())));
            assert!(result.is_ok() && link == expected && spent == 2 * clean, "squaring {at}");
        }
    }

    #[test]
    fn a_fault_in_mid_run_costs_one_segment_only() {
        let context = Context::new();
        let (_, expected, clean) = run(50_000, &context, &|_, _| None);
        let (result, link, spent) = run(50_000, &context, &|i, x| (i == 10_000).then(|| flip(x())));
        assert!(result.is_ok() && link == expected);
        assert_eq!(spent - clean, (BLOCKS + 1) * 50_000u64.isqrt());
    }

    #[test]
    fn a_wiped_residue_is_caught() {
        let (result, link, _) = run(100, &Context::new(), &|i, _| (i == 35).then(BigUint::zero));
        assert!(result.is_ok() && link == naive(100));
    }

    #[test]
    fn a_fault_that_persists_is_an_error() {
        let (result, link, _) = run(100, &Context::new(), &|i, x| (i % 50 == 0).then(|| flip(x())));
        assert!(matches!(result, Err(Error::Arithmetic(_))));
        assert_eq!(link, naive(0));
    }

    #[test]
    fn a_stop_keeps_the_whole_blocks_if_they_pass_the_check() {
        for (fault_at, kept) in [(0, 200), (150, 0)] {
            let token = CancelToken::new();
            let (result, link, _) = run(10_000, &Context::new().cancelled_by(&token), &|i, x| {
                if i == 250 {
                    token.cancel();
                }
                (i == fault_at).then(|| flip(x()))
            });
            assert!(result.is_ok());
            assert_eq!(link, naive(kept));
        }
    }
}
