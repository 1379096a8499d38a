use super::{bound, number};
use crate::support::assert_stops;
use fermat_factor::Progression::{OneModFour, ThreeModFour};
use fermat_factor::working::IntervalWorking;
use fermat_factor::{Context, Error, FermatNumber, IntervalScan, Outcome};

fn work(scan: &IntervalScan, n: &str) -> IntervalWorking {
    scan.working(n, &Context::new()).unwrap()
}

/// The divisor of F5 with its interval, its position, and the number of its test.
fn find(scan: &IntervalScan) -> (u32, u64, i64, u64) {
    let working = work(scan, "F5");
    let divisor = working.outcome.divisor().unwrap().try_into().unwrap();
    (divisor, working.intervals.last().unwrap().index, working.position.unwrap(), working.tests)
}

fn counts(scan: &IntervalScan) -> Vec<(u64, u64)> {
    work(scan, "F5").intervals.iter().map(|interval| (interval.index, interval.tests)).collect()
}

#[test]
fn each_equation_finds_one_factor_of_f5() {
    assert_eq!(find(&IntervalScan::along(OneModFour)), (641, 8, 0, 1));
    let scan = IntervalScan::along(ThreeModFour);
    assert_eq!(find(&scan), (6_700_417, 21, 3296, 11_488));
    assert_eq!(counts(&scan), (9..21).map(|m| (m, 1 << (m - 8))).chain([(21, 3298)]).collect::<Vec<_>>());
}

#[test]
fn the_wide_stride_takes_359_tests() {
    let scan = IntervalScan::along(ThreeModFour).stride_exponent(14);
    assert_eq!(find(&scan), (6_700_417, 21, 103, 359));
    assert_eq!(counts(&scan), (13..21).map(|m| (m, 1 << (m - 13))).chain([(21, 104)]).collect::<Vec<_>>());
}

#[test]
fn a_known_divisor_justifies_any_stride() {
    // The same class, with the one member below the stride that the preprint skips.
    assert_eq!(find(&IntervalScan::cofactor_of(641u32).stride_exponent(14)), (6_700_417, 21, 103, 360));
    for exponent in 0..40 {
        assert_eq!(find(&IntervalScan::cofactor_of(6_700_417u32).stride_exponent(exponent)).0, 641);
    }
    let wide = IntervalScan::cofactor_of(274_177u32).stride_exponent(40);
    assert_eq!(work(&wide, "F6").outcome, Outcome::Split(number("F6/274177")));
    assert_eq!(work(&IntervalScan::cofactor_of(7u8), "7*17").outcome, Outcome::Split(17u8.into()));
    for divisor in [0u64, 1, 2, 643, (1 << 32) + 1] {
        assert!(matches!(work(&IntervalScan::cofactor_of(divisor), "F5").outcome, Outcome::NotApplicable(_)));
    }
}

#[test]
fn a_partial_scan_names_its_part_and_claims_no_more() {
    let missed = work(&IntervalScan::along(ThreeModFour).stride_exponent(15), "F5").outcome;
    let Outcome::NotFound(searched) = &missed else { panic!("{missed:?}") };
    assert_eq!(searched.to_string(), "only the divisors 32129 mod 2^15 between 2^15 and 2^32");
    assert_eq!(bound(&missed), None);
    assert_eq!(bound(&work(&IntervalScan::new().last_interval(7), "F5").outcome), Some(511u32.into()));
}

#[test]
fn no_prime_of_f10_lies_in_the_first_progression() {
    let known = FermatNumber::new(10).known_factors();
    let mut primes: Vec<_> = known.into_iter().filter(|p| p.bits() < 200).collect();
    primes.push(primes.iter().fold(number("F10"), |rest, p| rest / p));
    assert_eq!(primes.len(), 4);
    assert!(primes.iter().all(|p| (p >> 12u8) % 4u8 != 1u8.into()));
    assert_eq!(bound(&work(&IntervalScan::along(OneModFour).last_interval(31), "F10").outcome), None);
    for scan in [IntervalScan::along(ThreeModFour), IntervalScan::new()] {
        assert_eq!(work(&scan, "F10").outcome, Outcome::Split(45_592_577u32.into()));
    }
}

#[test]
fn the_full_scan_tries_every_k_once() {
    // 2^16 + 1 has the form 64k + 1, and the scan ends below 2^9.
    assert_eq!(work(&IntervalScan::new(), "F4").tests, 7);
    assert_eq!(work(&IntervalScan::new(), "M31").tests, (1 << 15) - 1);
    // The k of this factor is even.
    assert_eq!(work(&IntervalScan::new(), "F9").outcome, Outcome::Split(2_424_833u32.into()));
}

#[test]
fn a_hopeless_scan_ends() {
    for n in ["M127", "F21"] {
        assert!(matches!(work(&IntervalScan::new(), n).outcome, Outcome::NotApplicable(_)));
    }
    assert_stops(&IntervalScan::new(), &number("F7"));
    assert_stops(&IntervalScan::along(OneModFour).stride_exponent(500), &number("F14"));
    let refusal = |scan: IntervalScan| scan.working(91, &Context::new()).unwrap_err();
    assert!(matches!(refusal(IntervalScan::new().stride_exponent(9)), Error::InvalidArgument(_)));
    let absurd = IntervalScan::along(OneModFour).stride_exponent(u32::MAX);
    assert!(matches!(refusal(absurd), Error::TooLarge { .. }));
}
