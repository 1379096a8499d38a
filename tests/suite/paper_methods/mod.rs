//! The methods that were worked by hand, against their papers and against naive factoring.

mod interval;
mod landry;
mod provers;
mod squares;
mod trial;

use crate::support::{cancelled, flat, naive_factors, seeded};
use fermat_factor::text::parse_number;
use fermat_factor::{
    BigUint, Context, DifferenceOfSquares, Error, FactorForm, Factorer, IntervalScan, Landry, Outcome,
    Progression, Target, TrialDivision,
};
use proptest::prelude::*;

fn number(text: &str) -> BigUint {
    parse_number(text).unwrap()
}

/// `n`, said to have only prime factors in these classes.
fn stated(n: impl Into<BigUint>, modulus: u64, residues: &[u64]) -> Target {
    Target::from(n.into()).with_form(FactorForm::new(modulus, residues.iter().copied()).unwrap()).unwrap()
}

fn is_prime(n: u64) -> bool {
    n > 1 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d))
}

/// The first odd prime among `start`, `start + step`, ...
fn prime_from(start: u64, step: u64) -> u64 {
    (0..).map(|k| start + k * step).find(|&n| n > 2 && is_prime(n)).unwrap()
}

/// The first class from `seed` on that is prime to `modulus`.
fn unit_from(seed: u64, modulus: u64) -> u64 {
    (seed..).map(|a| a % modulus).find(|a| num_integer::gcd(*a, modulus) == 1).unwrap()
}

/// The bound that an empty search claims.
fn bound(outcome: &Outcome) -> Option<BigUint> {
    let Outcome::NotFound(searched) = outcome else { panic!("{outcome:?}") };
    searched.bound().cloned()
}

/// The methods that cover every candidate.
fn complete_methods() -> [Box<dyn Factorer>; 4] {
    [
        Box::new(TrialDivision::new()),
        Box::new(DifferenceOfSquares::new()),
        Box::new(Landry::new()),
        Box::new(IntervalScan::new()),
    ]
}

/// Checks that a divisor is proper, and that a bound hides no prime of the target's form.
fn assert_truthful(method: &dyn Factorer, target: &Target) -> Outcome {
    let n = u64::try_from(target.value()).unwrap();
    let outcome = method.split(target, &Context::new()).unwrap();
    let is_true = match &outcome {
        Outcome::Split(d) => u64::try_from(d).is_ok_and(|d| 1 < d && d < n && n.is_multiple_of(d)),
        Outcome::NotFound(searched) => searched.bound().is_none_or(|bound| {
            naive_factors(n).into_iter().map(BigUint::from).all(|p| p > *bound || !target.form().contains(&p))
        }),
        _ => n <= 2,
    };
    assert!(is_true, "{} on {target:?}: {outcome:?}", method.name());
    outcome
}

#[test]
fn small_numbers_are_answered_truthfully() {
    let partial: [&dyn Factorer; 3] = [
        &Landry::of_1880(),
        &IntervalScan::along(Progression::OneModFour),
        &IntervalScan::along(Progression::ThreeModFour),
    ];
    for method in complete_methods() {
        assert!(matches!(method.split(&0u8.into(), &Context::new()), Err(Error::Zero)));
    }
    for n in 1..3000u64 {
        let target = Target::from(n);
        for method in complete_methods() {
            assert_eq!(assert_truthful(&method, &target).divisor().is_some(), n > 1 && !is_prime(n), "{n}");
        }
        for method in partial.iter().filter(|_| n < 300) {
            let _ = assert_truthful(method, &target);
        }
    }
}

#[test]
fn a_stopped_factorization_keeps_the_whole_number() {
    let n = number("4*M89*M107");
    for method in complete_methods() {
        let factors = method.factorize(&n, &cancelled()).unwrap();
        let product: BigUint = factors.iter().map(|f| f.value().pow(f.exponent() as u32)).product();
        assert_eq!((product, factors.is_complete()), (n.clone(), false));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_method_alone_factors_completely(a in 1u64..1 << 22, b in 1u64..1 << 9, power in 0u32..4) {
        let n = a * b.pow(power);
        let expected: Vec<BigUint> = naive_factors(n).into_iter().map(BigUint::from).collect();
        for method in complete_methods() {
            prop_assert_eq!(&flat(&method.factorize(n, &Context::new()).unwrap()), &expected);
        }
    }

    #[test]
    fn any_stated_form_gets_a_true_answer(k in 1u64..100_000, modulus in 1u64..100, seeds in [0u64..100, 0..100]) {
        for classes in [vec![unit_from(seeds[0], modulus)], seeds.map(|seed| unit_from(seed, modulus)).into()] {
            let form = FactorForm::new(modulus, classes).unwrap();
            if let Ok(target) = Target::from(2 * k * modulus + 1).with_form(form) {
                for method in complete_methods() {
                    let _ = assert_truthful(&method, &target);
                }
            }
        }
    }
}
