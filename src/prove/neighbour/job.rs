//! One run of a prover: its tools, its working, and how it hands large factors on.

use super::NeighbourWorking;
use crate::arith::{Modulus, Stopped};
use crate::prove::screen::{find_witness, screen_trivial};
use crate::vocabulary::{
    Certificate, Context, Error, Factorer, PrimalityCertifier, Step, Target, Undecided, Verdict, Witness,
};
use num_bigint::BigUint;
use num_traits::One;
use std::fmt;
use std::sync::Arc;

/// The longest chain of primes, each proved from the next. It bounds the stack.
const MAX_DEPTH: u32 = 128;

/// Why a proof of primality was broken off.
pub(crate) enum Halt {
    Composite(Witness),
    Undecided(Undecided),
    Failed(Error),
}

pub(crate) type Attempt<T = ()> = Result<T, Halt>;

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Undecided(Undecided::Stopped)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A prover's mathematics: the steps that prove an odd number from 5 up.
type Method<'a> = &'a dyn Fn(&mut Job<'_>) -> Attempt<Vec<Step>>;

/// The parameters that all these provers have.
#[derive(Clone)]
pub(crate) struct Tools<F: ?Sized> {
    pub(crate) first_base: u64,
    pub(crate) helper: Option<Arc<dyn PrimalityCertifier>>,
    pub(crate) factorer: F,
}

impl<F> Tools<F> {
    pub(crate) fn new(factorer: F) -> Self {
        // Base 2 says nothing about the divisors of 2^n ± 1.
        Self { first_base: 3, helper: None, factorer }
    }
}

impl<F: fmt::Debug> fmt::Debug for Tools<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tools")
            .field("factorer", &self.factorer)
            .field("first_base", &self.first_base)
            .field("helper", &self.helper.as_ref().map(|helper| helper.name()))
            .finish()
    }
}

pub(crate) struct Job<'a> {
    pub(crate) target: &'a Target,
    pub(crate) n: &'a BigUint,
    pub(crate) modulus: Modulus<'a>,
    pub(crate) context: &'a Context,
    pub(crate) tools: &'a Tools<dyn Factorer + 'a>,
    /// How many proofs wait for this one.
    pub(crate) depth: u32,
    pub(crate) working: NeighbourWorking,
    method: Method<'a>,
}

impl<'a> Job<'a> {
    /// Applies `method` to `target`, which is `depth` levels below the number first asked about.
    pub(crate) fn run(
        target: &'a Target,
        context: &'a Context,
        tools: &'a Tools<dyn Factorer + 'a>,
        method: Method<'a>,
        depth: u32,
    ) -> Result<NeighbourWorking, Error> {
        if tools.first_base < 2 {
            return Err(Error::invalid("the first base must be at least 2"));
        }
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(NeighbourWorking { verdict, ..NeighbourWorking::blank() });
        }
        let n = target.value();
        if n.bits() > Certificate::MAX_BITS {
            return Err(Error::too_large("a number to be proved", format!("{} bits", Certificate::MAX_BITS)));
        }
        let modulus = target.modulus(context);
        let mut job =
            Self { target, n, modulus, context, tools, depth, working: NeighbourWorking::blank(), method };
        job.working.verdict = match job.poll().and_then(|()| method(&mut job)) {
            Ok(steps) => Verdict::Prime(Certificate::new(n.clone(), steps)),
            Err(Halt::Composite(witness)) => Verdict::Composite(witness),
            Err(Halt::Undecided(why)) => Verdict::Undecided(why),
            Err(Halt::Failed(error)) => return Err(error),
        };
        Ok(job.working)
    }

    pub(crate) fn poll(&self) -> Attempt {
        if self.context.should_stop() { Err(Stopped.into()) } else { Ok(()) }
    }

    pub(crate) fn pow(&self, base: &BigUint, exponent: &BigUint) -> Attempt<BigUint> {
        self.poll()?;
        Ok(self.modulus.pow(base, exponent, &self.context.stop())?)
    }

    /// Fermat's test, unless N divides the base.
    pub(crate) fn fermat_test(&mut self, base: u64) -> Attempt {
        if base % self.n == BigUint::ZERO {
            return Ok(());
        }
        let residue = self.pow(&base.into(), &(self.n - 1u8))?;
        self.record(base, BigUint::one(), &residue);
        if residue.is_one() { Ok(()) } else { Err(Halt::Composite(Witness::Fermat(base.into()))) }
    }

    pub(crate) fn record(&mut self, base: u64, divisor: BigUint, residue: &BigUint) {
        self.working.powers.push(super::PowerResidue { base, divisor, residue: residue.clone() });
    }

    /// Ends the proof unless N is a probable prime. It comes before any work that a pseudoprime
    /// could make endless, and costs nothing the second time.
    pub(crate) fn refuse_pseudoprime(&self) -> Attempt {
        find_witness(self.target, self.context)?.map_or(Ok(()), |witness| Err(Halt::Composite(witness)))
    }

    /// Ends the proof for this reason, or with a witness if N is composite.
    pub(crate) fn give_up<T>(&self, why: impl Into<String>) -> Attempt<T> {
        self.refuse_pseudoprime()?;
        Err(Halt::Undecided(Undecided::Inconclusive(why.into())))
    }

    /// The steps that prove a factor of N ± 1 prime, if they can be had.
    pub(super) fn prove_factor(&self, factor: &Target) -> Attempt<Option<Vec<Step>>> {
        let verdict = match &self.tools.helper {
            Some(helper) => helper.decide(factor, self.context)?,
            None if self.depth >= MAX_DEPTH => return Ok(None),
            None => Job::run(factor, self.context, self.tools, self.method, self.depth + 1)?.verdict,
        };
        if verdict == Verdict::Undecided(Undecided::Stopped) {
            return Err(Stopped.into());
        }
        let proof = verdict.into_certificate().filter(|proof| proof.number() == factor.value());
        Ok(proof.map(Certificate::into_steps))
    }
}

/// The public methods of a prover that has a field `tools`, and a method `steps` for its
/// mathematics. Any other fields are listed with their first values.
macro_rules! neighbour_prover {
    ($prover:ident, $name:literal $(, $field:ident: $value:expr)*) => {
        impl<F: $crate::vocabulary::Factorer> $prover<F> {
            /// A prover that splits with `factorer`, given by value or by reference, whatever is
            /// left after the primes below `2^16` and any algebraic factors. With a factorer that
            /// never gives up, only the context ends a hopeless attempt.
            #[must_use]
            pub fn factoring_with(factorer: F) -> Self {
                Self { tools: $crate::prove::neighbour::Tools::new(factorer) $(, $field: $value)* }
            }

            /// Hands factors from `2^64` up to `certifier`. Otherwise this method proves them
            /// itself, in a chain of at most 128 primes.
            #[must_use]
            pub fn proving_factors_with(mut self, certifier: impl $crate::vocabulary::PrimalityCertifier + 'static) -> Self {
                self.tools.helper = Some(std::sync::Arc::new(certifier));
                self
            }

            /// Tries this base first, and 2, 3, 4, ... if it is unlucky. The default is 3.
            #[must_use]
            pub fn first_base(mut self, base: u64) -> Self {
                self.tools.first_base = base;
                self
            }

            /// The verdict on `n`, with the figures that led to it.
            ///
            /// # Errors
            /// If `n` is below 2, does not convert, or is too long for a certificate; if a
            /// parameter is unusable, such as a first base below 2; or if the factorer fails.
            pub fn working(
                &self,
                n: impl $crate::vocabulary::IntoTarget,
                context: &$crate::vocabulary::Context,
            ) -> Result<$crate::prove::NeighbourWorking, $crate::vocabulary::Error> {
                self.run(&n.into_target()?, context)
            }

            fn run(&self, target: &$crate::vocabulary::Target, context: &$crate::vocabulary::Context) -> Result<$crate::prove::NeighbourWorking, $crate::vocabulary::Error> {
                $crate::prove::neighbour::Job::run(target, context, &self.tools, &|job| self.steps(job), 0)
            }
        }

        impl<F: $crate::vocabulary::Factorer> $crate::vocabulary::PrimalityCertifier for $prover<F> {
            fn decide(&self, target: &$crate::vocabulary::Target, context: &$crate::vocabulary::Context) -> Result<$crate::vocabulary::Verdict, $crate::vocabulary::Error> {
                Ok(self.run(target, context)?.verdict)
            }

            fn name(&self) -> &str {
                $name
            }
        }
    };
}

pub(crate) use neighbour_prover;
