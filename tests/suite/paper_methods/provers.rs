use super::{is_prime, number, prime_from, stated};
use crate::support::{cancelled, seeded};
use fermat_factor::{
    BigUint, Context, Error, Euler, LandryProof, PrimalityCertifier, Target, Undecided, Verdict, Witness,
};
use proptest::prelude::*;
use std::time::Duration;

fn provers() -> [Box<dyn PrimalityCertifier>; 3] {
    [Box::new(Euler::new()), Box::new(LandryProof::new()), Box::new(LandryProof::of_1859())]
}

/// Checks that each prover proves the target prime, or else gives a proper divisor.
fn assert_decided(target: impl Into<Target>, is_prime: bool) {
    let target = target.into();
    let n = target.value();
    for prover in provers() {
        let is_right = match prover.decide(&target, &Context::new()).unwrap() {
            Verdict::Prime(certificate) => {
                is_prime && certificate.number() == n && certificate.verify().is_ok()
            }
            Verdict::Composite(Witness::Divisor(d)) => d.bits() > 1 && d < *n && n % d == BigUint::ZERO,
            _ => false,
        };
        assert!(is_right, "{} on {n}", prover.name());
    }
}

#[test]
fn euler_goes_up_to_186_on_m31() {
    let working = Euler::new().working("M31", &Context::new()).unwrap();
    assert!(working.verdict.is_prime());
    assert_eq!(working.form.to_string(), "1, 63 mod 248");
    // Two classes for k from 1 to 186, and 63 itself.
    assert_eq!((working.last_multiplier, working.divisions), (186, 373));
}

#[test]
fn landry_needs_8_square_tests_and_12_divisions_on_m31() {
    let working = LandryProof::of_1859().working("M31", &Context::new()).unwrap();
    assert!(working.verdict.is_prime());
    let equations = working.equations.unwrap();
    assert_eq!((equations.modulus, equations.sum), (62u8.into(), 37u8.into()));
    assert_eq!(equations.product, 558_658.into());
    let classes = |i: usize| working.tables[i].classes.iter().map(|class| class.h).collect::<Vec<_>>();
    assert_eq!([classes(0), classes(1), classes(2)], [vec![0], vec![3, 4], vec![1, 6]]);
    assert_eq!((working.classes, working.joint_modulus), (vec![24, 28, 64, 78], 90));
    assert_eq!(working.small_multipliers, [5, 9, 20, 21, 24, 33, 41, 44, 45, 48, 53, 56]);
    assert_eq!((working.square_tests, working.divisions), (8, 12));
}

#[test]
fn small_numbers_are_decided() {
    for prover in provers() {
        assert!([0, 1].iter().all(|&n| matches!(prover.certify(n, &Context::new()), Err(Error::BelowTwo))));
    }
    (2..5000u64).for_each(|n| assert_decided(n, is_prime(n)));
}

#[test]
#[ignore = "takes seconds"]
fn every_number_below_a_million_is_decided() {
    (5000..1_000_000u64).for_each(|n| assert_decided(n, is_prime(n)));
}

#[test]
fn no_pseudoprime_passes() {
    let carmichael = "561 1105 1729 41041 825265 321197185 5394826801 232250619601 9746347772161";
    let strong = "2047 1373653 25326001 3215031751 2152302898747 3474749660383 341550071728321";
    let powers = "1093^2 3511^2 65537^2 1000003^2 10007^3";
    let special = "F5 F6 M11 M23 M29 M37 M41 M43 M47 M49 M53 M59 M67 (10^17-1)/9 (10^20+1)/10001";
    for n in [carmichael, strong, powers, special].iter().flat_map(|list| list.split(' ')) {
        assert_decided(number(n), false);
    }
    // Out of reach of a proof, but with a small factor.
    for n in ["F9", "F10", "F11", "M131"] {
        assert_decided(number(n), false);
    }
}

#[test]
fn a_stated_form_is_not_trusted() {
    assert_decided(stated(1_000_003u64 * 1_000_039, 4, &[1]), false);
    assert_decided(stated(10_007u64 * 10_009, 10_007 * 10_009 - 1, &[1]), false);
}

#[test]
fn primes_with_a_form_are_proved() {
    for n in ["F4", "F6/274177", "M59/179951", "(2^43+1)/3", "999999000001"] {
        assert_decided(number(n), true);
    }
    for n in ["M61", "(10^19-1)/9"] {
        assert!(LandryProof::new().certify(n, &Context::new()).unwrap().is_prime());
    }
}

#[test]
fn a_prime_above_a_word_gets_a_certificate_that_verifies() {
    let proof = LandryProof::new().certify("(10^23-1)/9", &Context::new()).unwrap();
    proof.into_certificate().unwrap().verify().unwrap();
}

#[test]
#[ignore = "takes seconds"]
fn every_prover_certifies_a_prime_above_a_word() {
    assert_decided(number("(2^85+1)/3/11/43691"), true);
}

#[test]
fn a_search_that_could_give_no_certificate_is_spared() {
    // N - 1 = 2 · 5 · 349 · 504697507 · 21448310509.
    for prover in provers() {
        let verdict = prover.certify("2^75+303", &Context::new()).unwrap();
        assert!(matches!(verdict, Verdict::Undecided(why) if why.to_string().contains("certificate")));
    }
}

#[test]
fn a_hopeless_proof_ends() {
    for prover in provers() {
        let undecided = |n: &str, context: &Context| match prover.certify(n, context).unwrap() {
            Verdict::Undecided(why) => why,
            verdict => panic!("{n}: {verdict:?}"),
        };
        for n in ["M127", "F7", "F8", "F21"] {
            assert!(undecided(n, &Context::new()).to_string().contains("limit"));
        }
        assert_eq!(undecided("M61", &cancelled()), Undecided::Stopped);
        assert_eq!(
            undecided("M31*(2^44-17)", &Context::new().timeout(Duration::from_millis(20))),
            Undecided::Stopped
        );
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn primes_and_their_products_are_told_apart(a in 3u64..1 << 17, b in 3u64..1 << 20) {
        let (p, q) = (prime_from(a, 1), prime_from(b, 1));
        assert_decided(p * q, false);
        assert_decided(prime_from(p * q, 1), true);
    }
}
