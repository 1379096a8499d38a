//! What other crates rely on: common traits, trait objects, and their own methods in our chains.

use fermat_factor::*;
use std::fmt::Debug;

#[test]
fn defaults_are_what_new_gives() {
    fn same<T: Clone + Debug + Default + Eq + Send + Sync + 'static>(new: T) {
        assert_eq!(new, T::default());
    }
    macro_rules! all {
        ($($method:ident)*) => {$(same($method::new());)*};
    }
    all!(TrialDivision FormSieve BrentPollard DifferenceOfSquares Landry IntervalScan PMinus1 Cfrac Ecm Siqs);
    all!(Ladder ProofLadder Euler LandryProof Pepin Proth LucasLehmer Ecpp);
}

#[test]
fn results_and_errors_cross_threads() {
    const fn data<T: Clone + Debug + Send + Sync + 'static>() {}
    const _: [(); 8] = [
        data::<(Target, FactorForm, FermatNumber, Binomial)>(),
        data::<(Context, CancelToken, Backend)>(),
        data::<(Factorization, Outcome)>(),
        data::<(Verdict, Certificate, Witness)>(),
        data::<(SearchJob, SearchReport, Divisor)>(),
        data::<(EcmJob, EcmReport)>(),
        data::<(PepinResidue, Suyama)>(),
        data::<(Lucas1891<Ladder>, Lehmer<Ladder>, Pocklington<Ladder>, Bls<Ladder>)>(),
    ];
    let failure = std::thread::spawn(|| factor("7/2")).join().unwrap().unwrap_err();
    let failure: Box<dyn std::error::Error + Send + Sync> = failure.into();
    assert_eq!(failure.to_string(), "column 2: the division is not exact");
}

/// Knows the one-word primes, and leaves the rest to others.
struct Words;

impl PrimalityCertifier for Words {
    fn decide(&self, target: &Target, _: &Context) -> Result<Verdict, Error> {
        let n = target.value().clone();
        let proof = Certificate::new(n.clone(), vec![Step::Small { n }]);
        Ok(match proof.verify() {
            Ok(()) => Verdict::Prime(proof),
            Err(why) => Verdict::Undecided(Undecided::NotApplicable(why.to_string())),
        })
    }
}

#[test]
fn chains_mix_trait_objects_and_other_crates_methods() -> Result<(), Error> {
    let context = Context::new();
    let rho: &dyn Factorer = &BrentPollard::new().max_steps(1000);
    let method = TrialDivision::up_to(1 << 20).or_else(rho).or_else(Ecm::new());
    let factors = method.factorize(FermatNumber::new(8), &context)?;
    let prover: Box<dyn PrimalityCertifier> = Box::new(Words.or_else(Lehmer::factoring_with(&method)));
    let mut names = Vec::new();
    for p in factors.primes() {
        let proof = prover.certify(p, &context)?.into_certificate().unwrap();
        proof.verify()?;
        names.push(proof.steps()[0].name());
    }
    assert_eq!(names, ["Small", "Lucas"]);
    Ok(())
}
