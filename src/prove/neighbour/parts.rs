//! Factoring N - 1 or N + 1 no further than a proof needs.

use super::{Attempt, Job};
use crate::arith::integer::{log2, perfect_power, rem_word, remove_factor};
use crate::arith::primes::small_primes;
use crate::arith::word::prime_divisors;
use crate::arith::{Stopped, gcd};
use crate::vocabulary::{Binomial, Error, Outcome, Step, Target};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    MinusOne,
    PlusOne,
}

/// What a theorem needs. Each test must stay true as its argument grows.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// A factored part that passes this test.
    Part(&'a dyn Fn(&BigUint) -> bool),
    /// A single prime that does.
    Prime(&'a dyn Fn(&BigUint) -> bool),
}

/// What a piece awaits, the most promising first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Test,
    Proof,
    Split,
}

/// Work on one piece. The least task is the one to do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Task {
    pub(crate) need: Need,
    pub(crate) bits: u64,
    index: usize,
}

/// N - 1 or N + 1, partly factored.
pub(crate) struct Neighbour {
    pub(crate) whole: BigUint,
    /// F: the product of the highest powers of the proven primes. It is even.
    pub(crate) factored: BigUint,
    rest: BigUint,
    /// The proven primes, each with its proof if it needs one.
    proven: BTreeMap<BigUint, Vec<Step>>,
    /// Divisors of `rest` that may still yield primes.
    pieces: Vec<(Need, Target)>,
    /// The product of the pieces that could be neither split nor proved.
    lost: BigUint,
}

impl Neighbour {
    /// The neighbour of the odd number `n`, with its power of two taken out.
    pub(crate) fn new(n: &BigUint, side: Side) -> Self {
        let whole = if side == Side::MinusOne { n - 1u8 } else { n + 1u8 };
        let twos = whole.trailing_zeros().unwrap_or(0);
        let (factored, rest, proven) =
            (BigUint::one() << twos, &whole >> twos, [(2u8.into(), Vec::new())].into());
        Self { whole, factored, rest, proven, pieces: Vec::new(), lost: BigUint::one() }
    }

    /// N - 1 with all its prime factors.
    pub(crate) fn complete(job: &mut Job) -> Attempt<Self> {
        let (mut neighbour, whole) = (Self::new(job.n, Side::MinusOne), job.n - 1u8);
        if neighbour.factor(Goal::Part(&|part| *part == whole), job)? {
            job.working.primes = neighbour.primes();
            return Ok(neighbour);
        }
        job.give_up("N-1 could not be factored completely into proven primes")
    }

    /// The proven primes, in ascending order.
    pub(crate) fn primes(&self) -> Vec<BigUint> {
        self.proven.keys().cloned().collect()
    }

    /// The highest power of `q` in the whole.
    pub(crate) fn power_of(&self, q: &BigUint) -> BigUint {
        let mut rest = self.whole.clone();
        remove_factor(&mut rest, q);
        &self.whole / rest
    }

    /// `step`, followed by the proofs of its premises.
    pub(crate) fn support(mut self, step: Step) -> Vec<Step> {
        let proofs = step.premises().into_iter().filter_map(|q| self.proven.remove(q));
        let mut steps: Vec<Step> = proofs.flatten().collect();
        steps.insert(0, step);
        steps
    }

    pub(crate) fn meets(&self, goal: Goal) -> bool {
        match goal {
            Goal::Part(enough) => enough(&self.factored),
            Goal::Prime(enough) => self.proven.keys().next_back().is_some_and(enough),
        }
    }

    /// Works until the goal is met or out of reach, and tells which.
    pub(crate) fn factor(&mut self, goal: Goal, job: &Job) -> Attempt<bool> {
        self.take_easy_factors(goal, job)?;
        self.pursue(goal, job)
    }

    /// [`Neighbour::factor`] once the easy factors are out.
    pub(crate) fn pursue(&mut self, goal: Goal, job: &Job) -> Attempt<bool> {
        while let Some(task) = self.next_task(goal) {
            self.perform(task, job)?;
        }
        Ok(self.meets(goal))
    }

    /// Takes out small primes, and cuts the rest into its algebraic factors. Without this, each
    /// small prime would cost a primality test of a long cofactor.
    pub(crate) fn take_easy_factors(&mut self, goal: Goal, job: &Job) -> Attempt {
        if self.meets(goal) {
            return Ok(());
        }
        for (index, &p) in small_primes().iter().enumerate() {
            if index % 64 == 0 {
                job.poll()?;
            }
            if self.rest.bits() <= 2 * u64::from(p.ilog2()) {
                break;
            }
            if rem_word(&self.rest, p.into()) == 0 {
                self.accept(p.into(), Vec::new());
                if self.meets(goal) {
                    return Ok(());
                }
            }
        }
        let mut rest = self.rest.clone();
        if rest.bits() > 32
            && let Some(multiple) = job.target.multiple()
        {
            self.cut_algebraically(&mut rest, multiple, job)?;
        }
        self.add_piece(rest.into());
        Ok(())
    }

    /// If N is the cyclotomic number of order d to the base b, its neighbours tend to be multiples
    /// of b, and of the cyclotomic numbers whose orders divide `s (p ± 1)`. Here p is a prime of d,
    /// and s is d without one factor of each of its primes.
    fn cut_algebraically(&mut self, rest: &mut BigUint, multiple: &Binomial, job: &Job) -> Attempt {
        let (base, primes) = (multiple.base(), prime_divisors(multiple.order()));
        let s = multiple.order() / primes.iter().product::<u64>();
        let mut orders = BTreeSet::new();
        for m in primes.iter().flat_map(|p| [s * (p - 1), s * (p + 1)]) {
            orders.extend((1..=m.isqrt()).filter(|&k| m.is_multiple_of(k)).flat_map(|k| [k, m / k]));
        }
        let common = gcd(rest, base);
        if !common.is_one() {
            remove_factor(rest, &common);
            self.add_piece(common.into());
        }
        for order in orders {
            job.poll()?;
            let degree = prime_divisors(order).iter().fold(order, |degree, p| degree / p * (p - 1));
            if degree as f64 * log2(base) > self.whole.bits() as f64 + 2.0 {
                continue;
            }
            let common = gcd(rest, &multiple.cyclotomic(order));
            *rest /= &common;
            self.add_piece(Target::dividing(common, Binomial::minus_one(base.clone(), order)?));
        }
        Ok(())
    }

    fn add_piece(&mut self, piece: Target) {
        if !piece.value().is_one() {
            self.pieces.push((Need::Test, piece));
        }
    }

    /// Counts the prime `q`, which divides the whole, as proven.
    pub(crate) fn accept(&mut self, q: BigUint, proof: Vec<Step>) {
        let before = self.rest.clone();
        remove_factor(&mut self.rest, &q);
        self.factored *= before / &self.rest;
        self.proven.entry(q).or_insert(proof);
    }

    /// [`Neighbour::accept`] for a probable prime, if it can be proved.
    pub(crate) fn prove(&mut self, q: &Target, job: &Job) -> Attempt<bool> {
        let proof = if q.value().bits() <= 64 { Some(Vec::new()) } else { job.prove_factor(q)? };
        Ok(proof.map(|proof| self.accept(q.value().clone(), proof)).is_some())
    }

    /// The best task towards the goal, unless that is met or out of reach.
    pub(crate) fn next_task(&self, goal: Goal) -> Option<Task> {
        if self.meets(goal) {
            return None;
        }
        let tasks = |wanted: &dyn Fn(Need, &BigUint) -> bool| {
            let pieces =
                self.pieces.iter().enumerate().filter(|(_, (need, piece))| wanted(*need, piece.value()));
            pieces.map(|(index, (need, piece))| Task { need: *need, bits: piece.value().bits(), index }).min()
        };
        let enough = match goal {
            Goal::Prime(enough) => return tasks(&|_, piece| enough(piece)),
            Goal::Part(enough) => enough,
        };
        if !enough(&(&self.whole / &self.lost)) {
            return None;
        }
        // A probable prime is proved only when the probable primes would settle the matter.
        let probable = self.pieces.iter().filter(|piece| piece.0 == Need::Proof);
        let hoped = probable.fold(self.factored.clone(), |part, piece| part * self.power_of(piece.1.value()));
        let suffices_alone = |q: &BigUint| enough(&(&self.factored * self.power_of(q)));
        let in_reach = enough(&hoped);
        tasks(&|need, piece| need == Need::Test || (need == Need::Proof && suffices_alone(piece)))
            .or_else(|| tasks(&|need, _| need == if in_reach { Need::Proof } else { Need::Split }))
    }

    pub(crate) fn perform(&mut self, task: Task, job: &Job) -> Attempt {
        job.poll()?;
        if task.need != Need::Test || task.bits > 64 {
            job.refuse_pseudoprime()?;
        }
        let (need, piece) = self.pieces.remove(task.index);
        let advanced = match need {
            Need::Test => return self.test(piece, job),
            Need::Proof => self.prove(&piece, job)?,
            Need::Split => self.split(&piece, job)?,
        };
        if !advanced {
            self.lost *= piece.value();
        }
        Ok(())
    }

    fn test(&mut self, piece: Target, job: &Job) -> Attempt {
        let mut value = piece.value().clone();
        let probable = self.pieces.iter().filter(|piece| piece.0 == Need::Proof).map(|piece| piece.1.value());
        for known in self.proven.keys().chain(probable) {
            remove_factor(&mut value, known);
        }
        if value != *piece.value() {
            self.add_piece(piece.part(value));
        } else if !piece.is_probable_prime(job.context)? {
            self.pieces.push((Need::Split, piece));
        } else if value.bits() <= 64 {
            self.accept(value, Vec::new());
        } else {
            self.pieces.push((Need::Proof, piece));
        }
        Ok(())
    }

    fn split(&mut self, piece: &Target, job: &Job) -> Attempt<bool> {
        let (value, factorer) = (piece.value(), &job.tools.factorer);
        if let Some((root, _)) = perfect_power(value, &job.context.stop())? {
            self.add_piece(piece.part(root));
            return Ok(true);
        }
        match factorer.split(piece, job.context)? {
            Outcome::Split(divisor)
                if divisor.bits() < 2 || divisor >= *value || !(value % &divisor).is_zero() =>
            {
                Err(Error::NotADivisor { method: factorer.name().into(), divisor }.into())
            }
            Outcome::Split(divisor) => {
                self.add_piece(piece.part(value / &divisor));
                self.add_piece(piece.part(divisor));
                Ok(true)
            }
            Outcome::Stopped if job.context.should_stop() => Err(Stopped.into()),
            _ => Ok(false),
        }
    }
}
