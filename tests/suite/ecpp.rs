//! Elliptic-curve primality proving.

use crate::support::{big, cancelled, gp, hard_inputs, pipe};
use fermat_factor::{
    Backend, BigUint, Certificate, Context, Ecpp, Error, Event, FermatNumber, PrimalityCertifier, Step,
    Undecided, Verdict,
};
use std::sync::{Arc, Mutex};
use std::time::Duration;

fn power_of_two(exponent: u32) -> BigUint {
    BigUint::from(1u8) << exponent
}

fn largest_factor(index: u64) -> BigUint {
    FermatNumber::new(index).known_factors().into_iter().max().unwrap()
}

/// The verified proof of a prime.
fn proof(n: &BigUint, context: &Context) -> Certificate {
    let verdict = Ecpp::new().certify(n, context).unwrap();
    let Verdict::Prime(proof) = verdict else { panic!("{n}: {verdict:?}") };
    assert_eq!(proof.number(), n);
    assert!(n.bits() <= 64 || proof.steps().iter().all(|step| matches!(step, Step::Ecpp { .. })));
    proof.verify().unwrap();
    proof
}

/// The proof of the first prime from `n` on. Each composite on the way must have a witness.
fn next_proof(mut n: BigUint) -> Certificate {
    loop {
        match Ecpp::new().certify(&n, &Context::new()).unwrap() {
            Verdict::Prime(proof) => return proof.verify().map(|()| proof).unwrap(),
            Verdict::Composite(witness) => witness.verify(&n).unwrap(),
            other => panic!("{n}: {other:?}"),
        }
        n += 1u8;
    }
}

#[test]
fn the_large_factors_of_f8_f9_and_f10_are_proven() {
    for (index, digits) in [(8, 62), (9, 99), (10, 252)] {
        assert_eq!(proof(&largest_factor(index), &Context::new()).number().to_string().len(), digits);
    }
}

#[test]
#[ignore = "takes several seconds"]
fn the_564_digit_factor_of_f11_is_proven() {
    assert_eq!(proof(&largest_factor(11), &Context::new()).number().to_string().len(), 564);
}

#[test]
#[ignore = "takes about a minute"]
fn very_long_the_first_prime_of_1000_digits_is_proven() {
    proof(&(BigUint::from(10u8).pow(999) + 7u8), &Context::new());
}

#[test]
fn primes_of_every_small_length_are_proven() {
    assert_eq!(next_proof(power_of_two(64) - 60u8).number(), &(power_of_two(64) - 59u8));
    assert_eq!(next_proof(power_of_two(64)).number(), &(power_of_two(64) + 13u8));
    (1..=100).for_each(|exponent| drop(next_proof(BigUint::from(3u8).pow(exponent))));
}

#[test]
fn primes_of_special_forms_are_proven() {
    let mersenne = [89, 127, 521].map(|p| power_of_two(p) - 1u8);
    let proth = [66, 209, 534].map(|e| power_of_two(e) * 3u8 + 1u8);
    mersenne.iter().chain(&proth).for_each(|n| drop(proof(n, &Context::new())));
}

/// Modulo such a prime, no discriminant made of small primes is of any use.
#[test]
fn a_prime_with_no_small_square_discriminant_is_proven() {
    proof(
        &big("1709162495087106769030567979144452659342866565946700577047459399292765276439385553107"),
        &Context::new(),
    );
}

/// Proofs of the Fermat factors, and of primes of 20 to 100 digits, whose curves are of every kind.
fn samples() -> impl Iterator<Item = Certificate> {
    let factors = (8..=10).map(|index| proof(&largest_factor(index), &Context::new()));
    factors.chain((20..100).step_by(2).map(|digits| next_proof(BigUint::from(10u8).pow(digits))))
}

#[test]
#[ignore = "needs PARI/GP"]
fn pari_accepts_the_proofs() {
    let checks: Vec<_> = samples()
        .map(|proof| format!("print(primecertisvalid({}))\n", proof.to_pari().unwrap().trim()))
        .collect();
    assert_eq!(gp(&checks.concat()), "1\n".repeat(checks.len()));
}

#[test]
#[ignore = "needs Perl with Math::Prime::Util"]
fn math_prime_util_accepts_the_proofs() {
    let texts: Vec<_> = samples().map(|proof| proof.to_string()).collect();
    let script = "print verify_prime($_) for split /NEXT\\n/";
    let (_, verdicts) =
        pipe("perl", &["-MMath::Prime::Util=verify_prime", "-0777", "-ne", script], &texts.join("NEXT\n"));
    assert_eq!(verdicts, "1".repeat(texts.len()));
}

#[test]
fn composites_get_a_witness() {
    let p = largest_factor(8);
    let pseudoprime = big("3317044064679887385961981");
    let hard = hard_inputs().filter(|(_, factors)| factors.len() > 1).map(|(n, _)| n);
    for n in [4u8.into(), 561u16.into(), &p * &p, p * 2u8, power_of_two(256) + 1u8, pseudoprime]
        .into_iter()
        .chain(hard)
    {
        let Ok(Verdict::Composite(witness)) = Ecpp::new().certify(&n, &Context::new()) else { panic!("{n}") };
        witness.verify(&n).unwrap();
    }
}

#[test]
fn numbers_out_of_range_are_refused() {
    for n in [0u8, 1] {
        assert!(matches!(Ecpp::new().certify(n, &Context::new()), Err(Error::BelowTwo)));
    }
    let error = Ecpp::new().certify(power_of_two(44_497) - 1u8, &Context::new()).unwrap_err();
    assert!(error.to_string().contains("32768 bits"), "{error}");
}

#[test]
fn the_proof_depends_on_the_seed_alone() {
    let (n, context) = (power_of_two(512) + 75u8, Context::new().seed(5));
    let first = proof(&n, &context.clone().threads(1));
    assert_eq!(proof(&n, &context.clone().threads(2)), first);
    assert_eq!(proof(&n, &context.clone().backend(Backend::Portable)), first);
    assert_ne!(proof(&n, &context.seed(6)), first);
}

#[test]
fn progress_rises_to_its_total() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&seen);
    let context = Context::new().on_event(move |event| {
        if let Event::Progress { method: "ecpp", done, total, .. } = event {
            sink.lock().unwrap().push((done, total));
        }
    });
    let n = largest_factor(9);
    proof(&n, &context);
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 4 && seen.is_sorted());
    assert_eq!(seen.last(), Some(&(2 * n.bits(), Some(2 * n.bits()))));
}

#[test]
fn a_stop_ends_the_work_at_any_stage() {
    let stopped = Verdict::Undecided(Undecided::Stopped);
    let n = largest_factor(9);
    assert_eq!(Ecpp::new().certify(&n, &cancelled()).unwrap(), stopped);
    let soon = Context::new().timeout(Duration::from_millis(30));
    assert_eq!(Ecpp::new().certify(largest_factor(11), &soon).unwrap(), stopped);
    for quarters in 1..=3 {
        let token = fermat_factor::CancelToken::new();
        let context = Context::new().cancelled_by(&token).on_event(move |event| {
            if matches!(event, Event::Progress { done, total: Some(total), .. } if 4 * done >= quarters * total) {
                token.cancel();
            }
        });
        assert_eq!(Ecpp::new().certify(&n, &context).unwrap(), stopped);
    }
}
