//! The N - 1 and N + 1 tests of Brillhart, Lehmer and Selfridge.

use super::neighbour::{
    Attempt, Goal, Group, Job, Need, Neighbour, Side, Tools, bls5_step, has_cube_root, neighbour_prover,
    plus_one_step,
};
use crate::vocabulary::Step;
use num_bigint::{BigInt, BigUint};

/// With a proof in hand that only this library can check, pieces up to this size are still split
/// or proved in the hope of a standard one. Larger ones could take minutes.
const MAX_OPTIONAL_BITS: u64 = 160;
/// The same for the pieces that another certifier can prove.
const MAX_OPTIONAL_HANDED_BITS: u64 = 1536;

/// Proves N prime from the factors of N - 1 or of N + 1, up to about the cube root of N.
///
/// Brillhart, Lehmer and Selfridge published these tests in 1975, and they became the usual proofs
/// in the Cunningham tables. With N - 1 factored to `(N/2)^(1/3)`, one square test finishes what
/// Pocklington's theorem began (their Theorem 5). Lucas sequences do the same for N + 1, from one
/// prime above `√N / 2` (Theorem 15) or from several that reach the cube root.
///
/// The cost is that of factoring, which goes to the most promising piece of either neighbour and
/// ends as soon as one test applies; a few modular powers follow. Pick it for primes of up to some
/// 40 digits, and for any whose neighbour is built from small or algebraic factors. For the others,
/// give it a factorer that soon gives up, and follow it with elliptic curves.
///
/// ```
/// use fermat_factor::{Bls, Context, PrimalityCertifier, TrialDivision};
///
/// // Lucas's prime of 1876, from N - 1, and a prime that has only N + 1 in its favour.
/// let prover = Bls::factoring_with(TrialDivision::up_to(1 << 20));
/// for (n, step) in [("2^127-1", "BLS5"), ("3*2^827-1", "NPlusOne")] {
///     let proof = prover.certify(n, &Context::new())?.into_certificate().unwrap();
///     assert_eq!(proof.steps()[0].name(), step);
///     proof.verify()?;
/// }
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bls<F> {
    tools: Tools<F>,
    side: Option<Side>,
    standard_only: bool,
}

neighbour_prover!(Bls, "bls", side: None, standard_only: false);

impl<F> Bls<F> {
    /// Works from N - 1 alone. Its large factors may still be proved from either side.
    #[must_use]
    pub fn minus_one_only(mut self) -> Self {
        self.side = Some(Side::MinusOne);
        self
    }

    /// Works from N + 1 alone. Its large factors may still be proved from either side.
    #[must_use]
    pub fn plus_one_only(mut self) -> Self {
        self.side = Some(Side::PlusOne);
        self
    }

    /// Stays undecided rather than use [`Step::NPlusOne`], which Math::Prime::Util cannot check.
    #[must_use]
    pub fn standard_steps_only(mut self) -> Self {
        self.standard_only = true;
        self
    }

    fn steps(&self, job: &mut Job) -> Attempt<Vec<Step>> {
        prove(self.side.filter(|_| job.depth == 0), self.standard_only, job)
    }
}

fn prove(only: Option<Side>, standard_only: bool, job: &mut Job) -> Attempt<Vec<Step>> {
    let (n, above) = (job.n, job.n + 1u8);
    let theorem_5 = Goal::Part(&|f| has_cube_root(f, 2, n));
    let theorem_15 =
        Goal::Prime(&|q| q.bit(0) && 2 * q.bits() + 2 >= n.bits() && (q * 2u8 - 1u8).pow(2) > *n);
    let several = Goal::Part(&|f| has_cube_root(f, 1, &above));
    let (mut minus, mut plus) = (Neighbour::new(n, Side::MinusOne), Neighbour::new(n, Side::PlusOne));
    let (use_minus, use_plus) = (only != Some(Side::PlusOne), only != Some(Side::MinusOne));
    if use_minus {
        minus.take_easy_factors(theorem_5, job)?;
    }
    if use_plus && !(use_minus && minus.meets(theorem_5)) {
        plus.take_easy_factors(theorem_15, job)?;
    }
    loop {
        if use_minus && minus.meets(theorem_5) {
            let step = bls5_step(&minus, job)?;
            return Ok(minus.support(step));
        }
        if use_plus && plus.meets(theorem_15) {
            let step = bls15_step(&plus, job)?;
            return Ok(plus.support(step));
        }
        let in_hand = use_plus && !standard_only && plus.meets(several);
        let tasks = [
            minus.next_task(theorem_5).map(|task| (task, false)),
            plus.next_task(theorem_15).map(|task| (task, true)),
            plus.next_task(several).filter(|_| !standard_only).map(|task| (task, true)),
        ];
        let has_helper = job.tools.helper.is_some();
        let tasks = tasks.into_iter().flatten().filter(|(task, _)| {
            let handed = has_helper && task.need != Need::Split;
            !in_hand || task.bits <= if handed { MAX_OPTIONAL_HANDED_BITS } else { MAX_OPTIONAL_BITS }
        });
        match tasks.min() {
            Some((task, true)) => plus.perform(task, job)?,
            Some((task, false)) => minus.perform(task, job)?,
            None if in_hand => {
                let step = plus_one_step(&plus, Group::discriminant(job)?, job)?;
                return Ok(plus.support(step));
            }
            None => return job.give_up("too little of N-1 and N+1 could be factored into proven primes"),
        }
    }
}

/// Theorem 15, for the largest prime q of N + 1. The sequence is that of `a + √D`, and `V(k) = 0`
/// says that the k-th power of its quotient by its conjugate is -1.
fn bls15_step(plus: &Neighbour, job: &mut Job) -> Attempt<Step> {
    let (d, q) = (Group::discriminant(job)?, plus.primes().pop().unwrap_or_default());
    let primes = vec![BigUint::from(2u8), q.clone()];
    let a = BigInt::from(Group::Quadratic(d).base_for_all(&primes, job)?);
    job.working.primes = primes;
    Ok(Step::Bls15 { n: job.n.clone(), q, lp: &a * 2u8, lq: &a * &a - d })
}
