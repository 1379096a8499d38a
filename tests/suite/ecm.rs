//! The elliptic curve method and p-1.

use crate::support::*;
use fermat_factor::{Backend, BigUint, Context, Ecm, Error, Factorer, Outcome, PMinus1, Target};

const F7_FACTOR: &str = "59649589127497217";

fn fermat(m: u32) -> BigUint {
    (BigUint::from(1u8) << (1 << m)) + 1u8
}

fn split(method: &dyn Factorer, n: &BigUint) -> Outcome {
    method.split(&n.into(), &Context::new()).unwrap()
}

/// One thread and several, on both back ends.
fn contexts() -> [Context; 4] {
    [(1, Backend::Auto), (2, Backend::Auto), (1, Backend::Portable), (2, Backend::Portable)]
        .map(|(threads, backend)| Context::new().threads(threads).backend(backend))
}

/// A product of two primes that no test has time to split.
fn hard() -> BigUint {
    big("4659775785220018543264560743076778192897") * big("7455602825647884208337395736200454918783366342657")
}

#[test]
fn sigma_26_finds_the_factor_of_f7_in_stage_two() {
    let curve = Ecm::new().sigma(26).curves(1);
    assert_eq!(split(&curve.clone().bounds(11_000, 1_873_422), &fermat(7)), Outcome::Split(big(F7_FACTOR)));
    assert!(matches!(split(&curve.bounds(11_000, 0), &fermat(7)), Outcome::NotFound(_)));
}

#[test]
fn brents_curve_finds_the_40_digit_factor_of_f10() {
    let curve = Ecm::new().bounds(315_000, 4_700_000).sigma(14_152_267).curves(1);
    let n = fermat(10) / 45_592_577u32 / 6_487_031_809u64;
    assert_eq!(split(&curve, &n), Outcome::Split(big("4659775785220018543264560743076778192897")));
}

#[test]
fn ecm_alone_factors_the_hard_inputs_and_all_small_numbers() {
    for (n, primes) in hard_inputs().filter(|(n, _)| n.to_string().len() <= 50) {
        assert_eq!(flat(&Ecm::new().factorize(&n, &Context::new()).unwrap()), primes);
    }
    for n in (1..3000u64).chain((1 << 32) - 50..(1 << 32) + 50) {
        let expected: Vec<BigUint> = naive_factors(n).into_iter().map(Into::into).collect();
        assert_eq!(flat(&Ecm::new().factorize(n, &Context::new()).unwrap()), expected);
    }
}

#[test]
fn the_lowest_sigma_that_splits_gives_the_answer_on_every_back_end() {
    let three = big("1000000007") * big("10000000019") * big("100000000003");
    for n in [three, big("1000003") * 1_000_033u32, big("10403"), fermat(6), fermat(9)] {
        for first in (6..200).step_by(23) {
            let method = Ecm::new().bounds(150, 6000);
            let mut singly =
                (first..first + 99).map(|sigma| split(&method.clone().sigma(sigma).curves(1), &n));
            let expected = singly.find(|outcome| outcome.divisor().is_some()).unwrap();
            for context in contexts() {
                let outcome = method.clone().sigma(first).curves(99).split(&(&n).into(), &context);
                assert_eq!(outcome.unwrap(), expected, "{n} from {first}");
            }
        }
    }
}

#[test]
fn one_curve_separates_factors_that_all_appear_within_its_bounds() {
    let n = big("10007") * 10_009u32;
    let splits = |sigma| split(&Ecm::new().bounds(20_000, 0).sigma(sigma).curves(1), &n).divisor().is_some();
    assert!((6..26).filter(|&sigma| splits(sigma)).count() >= 17);
}

#[test]
fn a_range_of_digits_ends() {
    let Outcome::NotFound(searched) = split(&Ecm::new().digits(7..=10), &hard()) else { panic!() };
    assert!(searched.to_string().starts_with("16 curves"), "{searched}");
    assert!(matches!(split(&Ecm::new().sigma(u64::MAX - 2), &hard()), Outcome::NotFound(_)));
    assert!(matches!(split(&Ecm::new().curves(0), &hard()), Outcome::NotFound(_)));
}

#[test]
fn both_methods_answer_odd_inputs_and_stop() {
    let methods: [&dyn Factorer; 2] = [&Ecm::new(), &PMinus1::new()];
    for method in methods {
        assert!(matches!(method.split(&0u8.into(), &Context::new()), Err(Error::Zero)));
        for n in [1u32, 2, 65_537] {
            assert!(matches!(split(method, &n.into()), Outcome::NotApplicable(_)), "{n}");
        }
        for n in [4u32, 9, 15, 343, 1093 * 1093] {
            assert!(split(method, &n.into()).divisor().is_some(), "{n}");
        }
        assert_eq!(method.split(&hard().into(), &cancelled()).unwrap(), Outcome::Stopped);
    }
    for (b1, b2) in [(1 << 48, 0), (100, 1 << 48)] {
        assert_stops(&Ecm::new().bounds(b1, b2), &hard());
        assert_stops(&PMinus1::new().bounds(b1, b2), &hard());
    }
}

#[test]
fn unusable_parameters_are_errors() {
    let error = |method: &dyn Factorer| method.split(&Target::from(15u8), &Context::new()).unwrap_err();
    assert!(matches!(error(&Ecm::new().sigma(5)), Error::InvalidArgument(_)));
    assert!(matches!(
        error(&Ecm::new().digits(std::ops::RangeInclusive::new(9, 8))),
        Error::InvalidArgument(_)
    ));
    assert!(matches!(error(&Ecm::new().bounds(u64::MAX, 0)), Error::TooLarge { .. }));
    assert!(matches!(error(&PMinus1::new().bounds(0, 9)), Error::InvalidArgument(_)));
    assert!(matches!(error(&PMinus1::new().bounds(9, u64::MAX)), Error::TooLarge { .. }));
}

#[test]
fn p_minus_1_uses_the_form_and_both_stages() {
    // 1238926361552897 - 1 = 2^11 * 157 * 3853149761 is out of reach; 2424833 - 1 = 2^16 * 37 is not.
    assert_eq!(split(&PMinus1::new().bounds(40, 0), &fermat(9)), Outcome::Split(big("2424833")));
    assert_eq!(split(&PMinus1::new().bounds(32, 37), &fermat(9)), Outcome::Split(big("2424833")));
    assert!(matches!(split(&PMinus1::new().bounds(32, 0), &fermat(9)), Outcome::NotFound(_)));
    // Baillie's factor of F12 is 2^14 * 7^2 * 53 * 29521841 + 1.
    let (p, bounds) = (big("1256132134125569"), PMinus1::new().bounds(1 << 14, 29_521_841));
    assert_eq!(split(&bounds, &(&p * big(F7_FACTOR))), Outcome::Split(p));
}

#[test]
fn p_minus_1_separates_factors_that_appear_together() {
    // Both 2 * 1019 + 1 and 32 * 1019 + 1 wait for the prime 1019, in the first stage or the second.
    for (b1, b2) in [(2000, 0), (50, 2000)] {
        assert!(split(&PMinus1::new().bounds(b1, b2), &(big("2039") * 32_609u32)).divisor().is_some());
    }
    // Each of the first bases is useless on one of these.
    let mersenne = |b: u8, e: u32| (BigUint::from(b).pow(e) - 1u8) / (b - 1);
    for n in [fermat(5), fermat(6), mersenne(2, 29), mersenne(3, 23), mersenne(5, 17)] {
        assert!(split(&PMinus1::new().bounds(3000, 0), &n).divisor().is_some(), "{n}");
    }
    for n in 1..3000u64 {
        let expected: Vec<BigUint> = naive_factors(n).into_iter().map(Into::into).collect();
        assert_eq!(flat(&PMinus1::new().bounds(64, 1500).factorize(n, &Context::new()).unwrap()), expected);
    }
}
