//! Certificates and witnesses that must not be believed.

use super::{PARI_SAMPLE, SAMPLE, assert_refused, verified};
use crate::support::{big, cancelled, naive_factors};
use fermat_factor::num_bigint::BigInt;
use fermat_factor::{
    BigUint, Certificate, Context, Error, FactorBase, OrderWitness, Step, Verification, Witness,
};
use std::time::Duration;

fn alone(step: Step) -> Result<(), Error> {
    Certificate::new(step.number().clone(), vec![step]).verify()
}

fn distinct_primes(n: u64) -> Vec<u64> {
    let mut primes = naive_factors(n);
    primes.dedup();
    primes
}

#[test]
fn the_steps_must_form_a_proof_of_the_claim() {
    let proof = verified(PARI_SAMPLE).unwrap();
    let (n, steps) = (proof.number().clone(), proof.steps());
    let with = |n: &BigUint, steps: &[Step]| Certificate::new(n.clone(), steps.to_vec()).verify();
    with(&n, &[steps[1].clone(), steps[0].clone(), steps[1].clone()]).unwrap();
    assert_refused(with(&(&n + 2u8), steps), &["the claim", "no step proves"]);
    assert_refused(with(&big("7"), &[Step::Small { n: big("11") }]), &["no step proves 7"]);
    assert_refused(with(&n, &steps[..1]), &["step 1 (ECPP", "33743830764501150277 has no step"]);
    assert_refused(with(&n, &[Step::Small { n: n.clone() }]), &["not below 2^64"]);
    assert_refused(with(&n, &[steps, &[Step::Small { n: big("9") }]].concat()), &["step 3 (Small, N = 9)"]);
    // With Q = N, a number would vouch for itself.
    let circular = Step::Ecpp {
        n: big("35"),
        a: 1.into(),
        b: 1.into(),
        m: big("35"),
        q: big("35"),
        x: big("0"),
        y: big("1"),
    };
    assert_refused(alone(circular), &["circular"]);
}

#[test]
fn forged_curves_are_refused() {
    let genuine = verified(PARI_SAMPLE).unwrap().steps()[1].clone();
    let forged = |forge: &dyn Fn(&mut BigInt, [&mut BigUint; 4], &BigUint)| {
        let mut step = genuine.clone();
        if let Step::Ecpp { n, b, m, q, x, y, .. } = &mut step {
            forge(b, [m, q, x, y], n);
        }
        alone(step)
    };
    forged(&|_, _, _| ()).unwrap();
    assert_refused(
        forged(&|b, [_, _, x, y], _| (*b, *x, *y) = (0.into(), big("4"), big("8"))),
        &["singular"],
    );
    assert_refused(forged(&|_, [_, _, x, _], _| *x += 1u8), &["not on the curve"]);
    assert_refused(forged(&|_, [m, ..], _| *m *= 2u8), &["Hasse"]);
    assert_refused(forged(&|_, [_, q, ..], _| *q = big("3")), &["too small"]);
    assert_refused(forged(&|_, [m, ..], _| *m -= 1u8), &["does not divide"]);
    // (-1, 0) has order 2 on y^2 = x^3 + 1.
    assert_refused(forged(&|b, [_, _, x, y], n| (*b, *x, *y) = (1.into(), n - 1u8, big("0"))), &["infinity"]);
}

/// A step for each order that the curve through a point could have.
fn curve_claims(n: u64, a: u64, [x, y]: [u64; 2]) -> impl Iterator<Item = Step> {
    let b = BigInt::from(y * y) - x * x * x - a * x;
    let orders = n + 1 - (4 * n).isqrt()..=n + 1 + (4 * n).isqrt();
    orders.map(move |m| {
        let q = naive_factors(m).pop().unwrap().into();
        Step::Ecpp { n: n.into(), a: a.into(), b: b.clone(), m: m.into(), q, x: x.into(), y: y.into() }
    })
}

/// Modulo these, points reach infinity modulo one factor or both all the time.
#[test]
fn no_curve_proves_a_small_composite() {
    let accepted = |n: u64| {
        let curves = (0..12).flat_map(|a| (0..12).flat_map(move |y| curve_claims(n, a, [a % 5, y])));
        curves.filter(|step| alone(step.clone()).is_ok()).count()
    };
    assert_eq!([25, 35, 49, 55, 77, 121, 143, 221, 323, 1147].map(accepted), [0; 10]);
    assert!([101, 223, 1151].map(accepted).iter().all(|&count| count > 10));
}

/// Every step for n that can be made from its neighbours' primes and the base a.
fn neighbour_claims(n: u64, a: u64) -> Vec<Step> {
    let (big_n, base) = (|| BigUint::from(n), || BigUint::from(a));
    let with_base = |primes: &[u64]| primes.iter().map(|&q| FactorBase { q: q.into(), a: base() }).collect();
    let (below, above) = (distinct_primes(n - 1), distinct_primes(n + 1));
    let mut steps = vec![
        Step::Lucas { n: big_n(), factors: below.iter().map(|&q| q.into()).collect(), a: base() },
        Step::LucasLehmer { n: big_n() },
    ];
    for (i, &q) in below.iter().enumerate() {
        let witness = OrderWitness { base: base(), exponent: (n - 1).into(), prime: q.into() };
        steps.extend([
            Step::Pocklington { n: big_n(), q: q.into(), a: base() },
            Step::Bls3 { n: big_n(), q: q.into(), a: base() },
            Step::Bls5 { n: big_n(), factors: with_base(&below[..=i]) },
            Step::Exhaustion { n: big_n(), witnesses: vec![witness.clone(), witness] },
        ]);
    }
    for (i, &q) in above.iter().enumerate() {
        for d in [-3, -1, 2, 5] {
            steps.push(Step::Bls15 { n: big_n(), q: q.into(), lp: a.into(), lq: d.into() });
            steps.push(Step::NPlusOne { n: big_n(), d: d.into(), factors: with_base(&above[..=i]) });
        }
    }
    steps
}

#[test]
fn no_base_proves_a_small_composite() {
    let mut kinds = std::collections::BTreeSet::new();
    for n in 2..400 {
        let steps = (0..n.min(24)).flat_map(|a| neighbour_claims(n, a));
        for step in steps.filter(|step| alone(step.clone()).is_ok()) {
            assert_eq!(naive_factors(n), [n], "{step:?}");
            kinds.insert(step.name());
        }
    }
    assert_eq!(kinds.len(), 8, "{kinds:?}");
}

#[test]
fn the_square_tests_catch_what_the_bases_let_through() {
    let two = |a: u32| vec![FactorBase { q: big("2"), a: a.into() }];
    // 17 * 97 and 17 * 31: each factor is ±1 modulo 16, the factored part.
    assert_refused(alone(Step::Bls5 { n: big("1649"), factors: two(105) }), &["r^2 - 8s"]);
    assert_refused(alone(Step::NPlusOne { n: big("527"), d: (-1).into(), factors: two(2) }), &["r^2 + 8s"]);
}

#[test]
fn changing_a_field_never_proves_a_composite() {
    let is_prime =
        |n: &BigUint| [2u8, 3, 5].iter().all(|&a| BigUint::from(a).modpow(&(n - 1u8), n) == big("1"));
    let mut refused = 0;
    for word in SAMPLE.split_whitespace().filter(|word| word.bytes().all(|byte| byte.is_ascii_digit())) {
        let value: BigInt = word.parse().unwrap();
        let changes =
            [&value + 1, &value + 2, &value - 2, &value * 3, &value * &value, -&value, 0.into(), 1.into()];
        for changed in changes.map(|changed: BigInt| format!(" {changed}\n")) {
            let old = format!(" {word}\n");
            let singly = SAMPLE
                .match_indices(&old)
                .map(|(at, _)| [&SAMPLE[..at], &changed, &SAMPLE[at + old.len()..]].concat());
            for text in singly.chain([SAMPLE.replace(&old, &changed)]) {
                match verified(&text) {
                    Ok(proof) => assert!(
                        proof.steps().iter().map(Step::number).all(|n| n.bits() < 3 || is_prime(n)),
                        "{text}"
                    ),
                    Err(_) => refused += 1,
                }
            }
        }
    }
    assert!(refused > 600, "{refused}");
}

#[test]
fn an_exhaustion_is_repeated_within_its_limit() {
    let search = |n: &str, witnesses| alone(Step::Exhaustion { n: big(n), witnesses });
    let order = |exponent: u32, prime: u32| {
        vec![OrderWitness { base: big("2"), exponent: exponent.into(), prime: prime.into() }]
    };
    search("2147483647", order(31, 31)).unwrap();
    assert_refused(search("4294967297", order(64, 2)), &["divides N"]);
    assert_refused(search("4294967297", order(1 << 20, 2)), &["not prime to N"]);
    assert_refused(search("618970019642690137449562111", order(89, 89)), &["limit of 2^28"]);
    // Each is within the limit, but not both.
    let steps = ["200000000000000003", "200000000000000021"]
        .map(|n| Step::Exhaustion { n: big(n), witnesses: vec![] });
    assert_refused(Certificate::new(big("200000000000000003"), steps.into()).verify(), &["step 2", "limit"]);
}

#[test]
fn quick_faults_are_found_before_long_work_which_can_be_stopped() {
    let n: BigUint = (BigUint::from(1u8) << 216_091) - 1u8;
    let proof = Certificate::new(n.clone(), vec![Step::LucasLehmer { n: n.clone() }]);
    let soon = || Context::new().timeout(Duration::from_millis(30));
    assert_eq!(proof.verify_with(&soon()).unwrap(), Verification::Stopped);
    assert_eq!(Witness::Fermat(big("3")).verify_with(&n, &soon()).unwrap(), Verification::Stopped);
    assert_eq!(verified(SAMPLE).unwrap().verify_with(&cancelled()).unwrap(), Verification::Stopped);
    let steps = vec![Step::LucasLehmer { n: n.clone() }, Step::Small { n: big("9") }];
    assert_refused(Certificate::new(n.clone(), steps).verify(), &["step 2"]);
    assert_refused(alone(Step::LucasLehmer { n: (n << 1_000_000) + 1u8 }), &["limit of 1048576 bits"]);
}

#[test]
fn long_proth_and_mersenne_proofs_are_verified() {
    let power = |e: u32| BigUint::from(1u8) << e;
    alone(Step::LucasLehmer { n: power(4423) - 1u8 }).unwrap();
    Witness::LucasLehmer.verify(&(power(4421) - 1u8)).unwrap();
    let factors = vec![FactorBase { q: big("2"), a: big("3") }];
    alone(Step::Bls5 { n: power(1947) * 5u8 + 1u8, factors }).unwrap();
}

#[test]
fn no_witness_holds_against_a_prime() {
    let kinds =
        [Witness::Divisor, Witness::Fermat, Witness::Euler, Witness::Strong, |_| Witness::LucasLehmer];
    for n in (0..140u64).filter(|&n| naive_factors(n).len() < 2) {
        for witness in (0..2 * n + 2).flat_map(|a| kinds.map(|kind| kind(a.into()))) {
            assert_refused(witness.verify(&n.into()), &["the witness"]);
        }
    }
    for (kind, value) in kinds.into_iter().zip([23u8, 3, 3, 3, 0]) {
        kind(value.into()).verify(&big("2047")).unwrap();
    }
    assert_refused(Witness::Strong(big("2")).verify(&big("2047")), &["passes"]);
}
