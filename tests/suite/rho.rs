//! Brent and Pollard's method.

use crate::support::{assert_stops, big, flat, naive_factors, seeded};
use fermat_factor::{
    BigUint, BrentPollard, Context, Error, FactorForm, Factorer, FermatNumber, Outcome, Target,
};
use proptest::prelude::*;

fn check_walk(m: u64, factor: &str, steps: u64) {
    let walk = BrentPollard::new().working(FermatNumber::new(m), &Context::new()).unwrap();
    assert_eq!(walk.outcome, Outcome::Split(big(factor)), "F{m}");
    assert_eq!((walk.exponent, walk.constant, walk.steps), (4 << m, 1, steps), "F{m}");
}

#[test]
fn the_walks_take_the_papers_steps() {
    check_walk(5, "641", 2);
    check_walk(6, "274177", 95);
    check_walk(8, "1238926361552897", 2_077_492);
    check_walk(9, "2424833", 35);
    check_walk(10, "45592577", 117);
    check_walk(11, "319489", 8);
    check_walk(12, "114689", 2);
    check_walk(13, "2710954639361", 2431);
}

#[test]
#[ignore = "takes 26 million steps"]
fn the_walk_on_f7_takes_the_papers_steps() {
    check_walk(7, "59649589127497217", 26_661_987);
}

#[test]
fn every_small_number_is_factored_though_walks_fail() {
    let mut retries = 0;
    for n in 1..3000u64 {
        let factors = BrentPollard::new().factorize(n, &Context::new()).unwrap();
        assert!(flat(&factors).into_iter().eq(naive_factors(n).into_iter().map(BigUint::from)), "{n}");
        let walk = BrentPollard::new().working(n, &Context::new()).unwrap();
        assert_eq!(walk.outcome.divisor().is_some(), naive_factors(n).len() > 1, "{n}");
        retries += walk.walks.saturating_sub(1);
    }
    assert!(retries > 0);
}

#[test]
fn only_as_much_of_a_form_is_used_as_pays() {
    let walk = |n: BigUint, p: BigUint| {
        let target = Target::from(n).with_form(FactorForm::one_mod(p).unwrap()).unwrap();
        BrentPollard::new().max_steps(100_000).working(target, &Context::new()).unwrap()
    };
    let proth = |k: u8, n: u32| (BigUint::from(k) << n) + 1u8;
    let found = walk(proth(3, 41) * proth(27, 40), BigUint::from(1u64 << 40));
    assert!(found.outcome.divisor().is_some() && found.exponent >= 1 << 36 && found.steps < 100, "{found:?}");
    assert!(walk(proth(3, 189) * proth(3, 201), BigUint::from(1u8) << 189).exponent < 1 << 62);
    // A form that is wrong, though the number does not show it, only slows the walk.
    assert_eq!(
        walk((1019u32 * 1039).into(), 20u8.into()).outcome.divisor().map(BigUint::bits).unwrap() / 2,
        5
    );
}

#[test]
fn limits_primes_and_stops_are_answered() {
    let split = |method: BrentPollard, n: &str| method.split(&n.parse().unwrap(), &Context::new());
    assert!(matches!(split(BrentPollard::new(), "0"), Err(Error::Zero)));
    assert!(matches!(split(BrentPollard::new(), "2^127-1"), Ok(Outcome::NotApplicable(_))));
    assert_eq!(split(BrentPollard::new(), "(2^89-1)^2").unwrap(), Outcome::Split((big("2") << 88) - 1u8));
    assert!(matches!(split(BrentPollard::new().max_steps(500), "F7"), Ok(Outcome::NotFound(_))));
    assert_stops(&BrentPollard::new(), &FermatNumber::new(14).value().unwrap());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn it_agrees_with_trial_division(a in 1..1u64 << 22, b in 1..1u64 << 22, c in 1..1u64 << 30, seed: u64) {
        let mut expected = [a, a, b, c].map(naive_factors).concat();
        expected.sort();
        let n = BigUint::from(a * a) * b * c;
        let factors = BrentPollard::new().factorize(n, &Context::new().seed(seed)).unwrap();
        prop_assert_eq!(flat(&factors), expected.into_iter().map(BigUint::from).collect::<Vec<_>>());
    }
}
