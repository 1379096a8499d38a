use super::{bound, number, prime_from, stated, unit_from};
use crate::support::{assert_stops, naive_factors, seeded};
use fermat_factor::{BigUint, Context, FactorForm, Factorer, Outcome, Target, TrialDivision};
use proptest::prelude::*;

fn split(method: &TrialDivision, target: impl Into<Target>) -> Outcome {
    method.split(&target.into(), &Context::new()).unwrap()
}

#[test]
fn euler_keeps_to_two_classes_for_m31() {
    let working = TrialDivision::new().working("M31", &Context::new()).unwrap();
    assert_eq!(working.form.to_string(), "1, 63 mod 248");
    assert_eq!((working.last_multiplier, bound(&working.outcome)), (186, Some(46340u32.into())));
    let primes = (2..=46340).filter(|&n| matches!(n % 248, 1 | 63) && super::is_prime(n)).count();
    let plain = TrialDivision::new().ignoring_form().working("M31", &Context::new()).unwrap();
    assert_eq!((primes, plain.divisions), (84, 4791));
    assert!((84..90).contains(&working.divisions), "{working:?}");
}

#[test]
fn the_bound_is_included_and_never_passed() {
    let cofactors = [number("M61"), number("M127"), number("M1279")];
    for p in [3u64, 1021, 1031, 65521, 65537, 262_139, 262_147, 1_048_573, 1_048_583] {
        for n in cofactors.iter().map(|cofactor| cofactor * p) {
            assert_eq!(split(&TrialDivision::up_to(p), &n), Outcome::Split(p.into()));
            assert_eq!(bound(&split(&TrialDivision::up_to(p - 1), &n)), Some((p - 1).into()));
        }
        assert_eq!(split(&TrialDivision::new(), p * p), Outcome::Split(p.into()));
    }
    assert_eq!(bound(&split(&TrialDivision::up_to(0), 9u8)), Some(0u8.into()));
}

#[test]
fn a_form_carries_the_search_past_a_word() {
    assert_eq!(split(&TrialDivision::new(), number("F12")), Outcome::Split(114_689u32.into()));
    assert_eq!(split(&TrialDivision::new(), number("M67")), Outcome::Split(193_707_721u32.into()));
    for (p, q, twos) in [("3*2^66+1", "3*2^189+1", 50), ("5*2^75+1", "5*2^127+1", 70)] {
        let form = FactorForm::one_mod(BigUint::from(1u8) << twos).unwrap();
        let target = Target::from(number(p) * number(q)).with_form(form).unwrap();
        assert_eq!(split(&TrialDivision::new(), target), Outcome::Split(number(p)));
    }
}

#[test]
fn a_wrong_form_hides_a_factor_unless_it_is_ignored() {
    let target = stated(1_000_003u64 * 1_000_039, 4, &[1]);
    let outcome = split(&TrialDivision::new(), &target);
    assert!(matches!(&outcome, Outcome::NotFound(searched) if searched.to_string().contains("1 mod 4")));
    assert_eq!(split(&TrialDivision::new().ignoring_form(), &target), Outcome::Split(1_000_003u32.into()));
}

#[test]
fn a_hopeless_search_ends() {
    assert!(matches!(split(&TrialDivision::new(), number("M127")), Outcome::NotApplicable(_)));
    for n in ["M89*M107", "F7", "F14"] {
        assert_stops(&TrialDivision::new(), &number(n));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_least_prime_is_found(n in 2u64..1 << 38) {
        let factors = naive_factors(n);
        let least = (factors.len() > 1).then(|| factors[0].into());
        prop_assert_eq!(split(&TrialDivision::new(), n).divisor().cloned(), least);
    }

    #[test]
    fn the_least_prime_of_any_form_is_found(
        modulus in 1u64..300,
        seeds in [0u64..300, 0..300, 0..300],
        k in prop_oneof![0u64..3, 0u64..100_000],
    ) {
        let classes = seeds.map(|seed| unit_from(seed, modulus));
        let [p, q] = [classes[0], classes[1]].map(|class| prime_from(k * modulus + class, modulus));
        let working = TrialDivision::new().working(stated(p * q, modulus, &classes), &Context::new()).unwrap();
        prop_assert_eq!(working.outcome, Outcome::Split(p.min(q).into()));
    }
}
