//! The Lucas-Lehmer test of Mersenne numbers.

use super::screen::{or_stopped, screen_trivial};
use crate::arith::{Ring, RingJob, Stopped, poll_interval};
use crate::vocabulary::{
    Certificate, Context, Error, PrimalityCertifier, Step, Target, Undecided, Verdict, Witness,
};
use num_bigint::BigUint;
use num_traits::{One, Zero};

const NAME: &str = "lucas-lehmer";

/// The Lucas-Lehmer test: let `s_0 = 4` and `s_(i+1) = s_i^2 - 2`. For an odd prime p, `2^p - 1` is
/// prime exactly if it divides `s_(p-2)`.
///
/// Édouard Lucas proved `2^127 - 1` prime with a sequence of this kind in 1876, and D. H. Lehmer
/// gave the test its present form in 1930. In 1952 Raphael Robinson found `2^521 - 1` with it, the
/// first Mersenne prime found by a computer.
///
/// It costs `p - 2` squarings of p bits on one thread. Their rounding is watched, but the sequence
/// does not allow Gerbicz's check against faulty hardware.
///
/// Pick it for any number `2^p - 1`. If p is composite, the witness is an algebraic factor.
///
/// ```
/// use fermat_factor::{Context, LucasLehmer, PrimalityCertifier};
///
/// assert!(LucasLehmer::new().certify("2^127-1", &Context::new())?.is_prime());
/// // Mersenne had listed this one as prime.
/// assert!(LucasLehmer::new().certify("2^67-1", &Context::new())?.is_composite());
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LucasLehmer {
    _private: (),
}

impl LucasLehmer {
    /// The test with the starting value 4.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl PrimalityCertifier for LucasLehmer {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(verdict);
        }
        let (n, p) = (target.value(), target.value().bits());
        if n.count_ones() != p {
            return Ok(Verdict::Undecided(Undecided::NotApplicable("not of the form 2^p-1".into())));
        }
        if let Some(q) = (2..=p.isqrt()).find(|&q| p.is_multiple_of(q)) {
            return Ok(Verdict::Composite(Witness::Divisor((BigUint::one() << q) - 1u8)));
        }
        let last = target.modulus(context).run(Sequence { steps: p - 2, context });
        Ok(or_stopped(last.map(|s| {
            if s.is_zero() {
                Verdict::Prime(Certificate::new(n.clone(), vec![Step::LucasLehmer { n: n.clone() }]))
            } else {
                Verdict::Composite(Witness::LucasLehmer)
            }
        })))
    }

    fn name(&self) -> &str {
        NAME
    }
}

/// The term `s_steps`.
struct Sequence<'a> {
    steps: u64,
    context: &'a Context,
}

impl RingJob for Sequence<'_> {
    type Output = Result<BigUint, Stopped>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (mut s, two, interval) = (ring.small(4), ring.small(2), poll_interval(ring.modulus().bits()));
        for i in 0..self.steps {
            if i.is_multiple_of(interval) {
                if self.context.should_stop() {
                    return Err(Stopped);
                }
                self.context.report_progress(NAME, i, Some(self.steps));
            }
            ring.square(&mut s);
            ring.sub(&mut s, &two);
        }
        Ok(ring.decode(&s))
    }
}
