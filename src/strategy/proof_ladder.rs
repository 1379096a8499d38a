//! Which prover runs when.

use super::ladder::{Ladder, Quick};
use crate::arith::Stopped;
use crate::certificate::Verification;
use crate::prove::screen::{find_witness, screen_trivial, small_prime};
use crate::prove::{Bls, Ecpp, Lehmer, Lucas1891, LucasLehmer, Pepin, Pocklington, Proth};
use crate::vocabulary::{
    Context, Error, Factorer, Factorization, Outcome, PrimalityCertifier, Status, Target, Undecided, Verdict,
    Witness,
};

/// From this size on, looking for an easy factor is cheap beside one modular power.
const SEARCH_FIRST_BITS: u64 = 4096;
/// Up to this size, elliptic curves take about a second, so only steps that other programs can
/// check are used.
const STANDARD_BITS: u64 = 1300;

/// The default choice of provers, which [`certify`](crate::certify) uses.
///
/// Below `2^64` it tests the number directly. Above, it tries the tests on those factors of N - 1
/// and N + 1 that come easily, and then elliptic curves. Up to 1300 bits, every step is one that
/// Math::Prime::Util checks. Beyond that size, the tests of Pépin, Proth, and Lucas and Lehmer go
/// first where they apply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProofLadder;

impl ProofLadder {
    /// The default ladder.
    #[must_use]
    pub fn new() -> Self {
        Self
    }
}

impl PrimalityCertifier for ProofLadder {
    fn decide(&self, target: &Target, context: &Context) -> Result<Verdict, Error> {
        if let Some(verdict) = screen_trivial(target)? {
            return Ok(verdict);
        }
        let bits = target.value().bits();
        if bits >= SEARCH_FIRST_BITS
            && let Outcome::Split(divisor) = Quick.split(target, context)?
        {
            return Ok(Verdict::Composite(Witness::Divisor(divisor)));
        }
        if bits > STANDARD_BITS {
            // Each of these settles the question in less time than a probable-prime test takes.
            match Pepin::new().or_else(Proth::new()).or_else(LucasLehmer::new()).decide(target, context)? {
                Verdict::Undecided(Undecided::NotApplicable(_) | Undecided::Inconclusive(_)) => {}
                verdict => return Ok(verdict),
            }
        }
        match find_witness(target, context) {
            Ok(Some(witness)) => return Ok(Verdict::Composite(witness)),
            Ok(None) if bits <= 64 => return Ok(small_prime(target.value())),
            Ok(None) => {}
            Err(Stopped) => return Ok(Verdict::Undecided(Undecided::Stopped)),
        }
        let neighbours = Bls::factoring_with(Quick).proving_factors_with(Self);
        let neighbours = if bits > STANDARD_BITS { neighbours } else { neighbours.standard_steps_only() };
        neighbours.or_else(Ecpp::new()).decide(target, context)
    }

    fn name(&self) -> &str {
        "ladder"
    }
}

macro_rules! factoring_by_default {
    ($($prover:ident),*) => {$(
        impl $prover<Ladder> {
            /// Factors with the default [`Ladder`], which never gives up.
            #[must_use]
            pub fn new() -> Self {
                Self::factoring_with(Ladder)
            }
        }

        impl Default for $prover<Ladder> {
            fn default() -> Self {
                Self::new()
            }
        }
    )*};
}

factoring_by_default!(Lucas1891, Lehmer, Pocklington, Bls);

impl Factorization {
    /// Proves the primes by the default [`ProofLadder`], and keeps a certificate with each. Those
    /// that `context` leaves no time for keep their status.
    ///
    /// ```
    /// use fermat_factor::{Context, FermatNumber, factor};
    ///
    /// let factors = factor(FermatNumber::new(7))?;
    /// assert!(!factors.is_proven());
    /// assert!(factors.prove(&Context::new())?.is_proven());
    /// # Ok::<(), fermat_factor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the arithmetic fails its self-check.
    pub fn prove(self, context: &Context) -> Result<Self, Error> {
        self.settle(|target| ProofLadder.decide(target, context))
    }

    /// [`Factorization::prove`] by any certifier, whose every verdict is verified.
    ///
    /// # Errors
    /// If the certifier fails, or gives a verdict that does not hold.
    pub fn prove_with(self, certifier: &dyn PrimalityCertifier, context: &Context) -> Result<Self, Error> {
        self.settle(|target| {
            let verdict = certifier.decide(target, context)?;
            let checked = match &verdict {
                Verdict::Prime(proof) if proof.number() != target.value() => {
                    let cause = format!("its proof is for {}, not {target}", proof.number());
                    return Err(Error::InvalidProof { step: certifier.name().into(), cause });
                }
                Verdict::Prime(proof) => proof.verify_with(context)?,
                Verdict::Composite(witness) => witness.verify_with(target.value(), context)?,
                Verdict::Undecided(_) => return Ok(verdict),
            };
            Ok(if checked == Verification::Stopped {
                Verdict::Undecided(Undecided::Stopped)
            } else {
                verdict
            })
        })
    }

    fn settle(mut self, decide: impl Fn(&Target) -> Result<Verdict, Error>) -> Result<Self, Error> {
        for factor in
            self.factors.iter_mut().filter(|f| f.status != Status::Composite && f.certificate.is_none())
        {
            match decide(&factor.value().into())? {
                Verdict::Prime(proof) => {
                    (factor.status, factor.certificate) = (Status::Proven, Some(proof.into()))
                }
                Verdict::Composite(_) => factor.status = Status::Composite,
                Verdict::Undecided(_) => {}
            }
        }
        Ok(self)
    }
}
