//! The provers that work from N - 1 and N + 1, and the examples of Lehmer's paper.

use crate::support::{big, cancelled, naive_factors};
use fermat_factor::text::parse_number;
use fermat_factor::working::NeighbourWorking;
use fermat_factor::{
    BigUint, Bls, BrentPollard, Certificate, Context, Error, FactorForm, Factorer, Finish, Lehmer, Lucas1891,
    Outcome, Pocklington, PrimalityCertifier, Searched, Target, TrialDivision, Undecided, Verdict, Witness,
};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

/// A factorer that finds nothing, and counts how often it is asked.
#[derive(Default)]
struct Helpless(AtomicUsize);

impl Factorer for Helpless {
    fn split(&self, _: &Target, _: &Context) -> Result<Outcome, Error> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Ok(Outcome::NotFound(Searched::new("nothing")))
    }
}

pub fn provers() -> Vec<Box<dyn PrimalityCertifier>> {
    let rho = BrentPollard::new;
    vec![
        Box::new(Lucas1891::factoring_with(rho())),
        Box::new(Lehmer::factoring_with(rho())),
        Box::new(Pocklington::factoring_with(rho())),
        Box::new(Pocklington::factoring_with(rho()).finishing_by(Finish::Division)),
        Box::new(Bls::factoring_with(rho())),
        Box::new(Bls::factoring_with(rho()).plus_one_only()),
    ]
}

fn number(text: &str) -> BigUint {
    parse_number(text).unwrap()
}

/// Whether the verdict is "prime", after checking its evidence.
fn checked(verdict: &Verdict, n: &BigUint) -> bool {
    match verdict {
        Verdict::Prime(proof) => {
            assert_eq!(proof.number(), n);
            proof.verify().unwrap_or_else(|error| panic!("{error}\n{proof}"));
        }
        Verdict::Composite(witness) => witness.verify(n).unwrap_or_else(|error| panic!("{n}: {error}")),
        other => panic!("{n}: {other:?}"),
    }
    verdict.is_prime()
}

fn is_prime(prover: &dyn PrimalityCertifier, n: &BigUint) -> bool {
    checked(&prover.decide(&n.into(), &Context::new()).unwrap(), n)
}

pub fn proof(prover: &dyn PrimalityCertifier, n: &str) -> Certificate {
    let verdict = prover.decide(&n.parse().unwrap(), &Context::new()).unwrap();
    assert!(checked(&verdict, &number(n)), "{n}");
    verdict.into_certificate().unwrap()
}

fn step_names(proof: &Certificate) -> Vec<&str> {
    proof.steps().iter().map(|step| step.name()).collect()
}

/// Theorem 3 for the given primes.
fn theorem_3(primes: &[u64]) -> Pocklington<Helpless> {
    Pocklington::factoring_with(Helpless::default()).with_primes(primes.iter().copied())
}

fn work(prover: &Pocklington<Helpless>, n: &str) -> NeighbourWorking {
    let working = prover.working(n, &Context::new()).unwrap();
    if !matches!(working.verdict, Verdict::Undecided(_)) {
        checked(&working.verdict, &number(n));
    }
    working
}

fn is_inconclusive(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Undecided(Undecided::Inconclusive(_)))
}

#[test]
fn example_1_needs_the_large_prime() {
    let n = "440334654777631";
    let first = work(&theorem_3(&[5]).max_trials(0), n);
    assert_eq!(first.residue(3, 5u8), Some(&big("313433259338997")));
    assert!(is_inconclusive(&first.verdict));
    assert_eq!(first.form.to_string(), "1 mod 270");

    let second = work(&theorem_3(&[52_189_481]).max_trials(0), n);
    assert_eq!(second.residue(3, 52_189_481u32), Some(&big("78523825886276")));
    assert!(second.verdict.is_prime());
    assert_eq!((second.divisions, second.squares), (0, None));
}

#[test]
fn examples_2_and_5_fail_fermats_test() {
    for (n, residue, factors) in [
        ("9999000099990001", "3703264653988674", "1676321 * 5964848081"),
        ("999999999000000001", "437299180785434949", "70541929 * 14175966169"),
    ] {
        let working = work(&Pocklington::factoring_with(Helpless::default()), n);
        assert_eq!(working.residue(3, 1u8), Some(&big(residue)));
        assert_eq!(working.verdict, Verdict::Composite(Witness::Fermat(3u8.into())));
        assert_eq!(BrentPollard::new().factorize(n, &Context::new()).unwrap().to_string(), factors);
    }
}

#[test]
fn example_3_tests_two_primes_in_one_operation() {
    let n = big("9999999900000001");
    let working = work(&theorem_3(&[2, 5]).first_base(7).max_trials(0), "9999999900000001");
    assert_eq!(working.residue(7, 10u8), Some(&big("8383924385890424")));
    assert_eq!(working.residue(7, 5u8), Some(&big("4282252453776776")));
    assert_eq!(working.residue(7, 2u8), Some(&(n - 1u8)));
    assert_eq!(working.form.to_string(), "1 mod 300000000");
    assert!(working.verdict.is_prime());
}

#[test]
fn example_4_ends_by_squares_or_by_division() {
    let n = "909090909090909091";
    let working = work(&theorem_3(&[333_667]), n);
    assert!(working.verdict.is_prime());
    assert_eq!(working.residue(3, 333_667u32), Some(&big("314776999832050172")));
    let squares = working.squares.unwrap();
    assert_eq!(squares.p.pow(2), big("40191453746929"));
    assert_eq!(
        [squares.p, squares.k, squares.residue, squares.lower, squares.upper],
        ["6339673", "65743", "20304121434485", "953462589", "35855622005"].map(big)
    );
    assert_eq!((working.divisions, squares.tried), (0, 0));

    // Of Lehmer's 150 numbers nP + 1, half are odd.
    let working = work(&theorem_3(&[333_667]).finishing_by(Finish::Division), n);
    assert!(working.verdict.is_prime());
    assert_eq!((working.divisions, working.squares), (75, None));
}

#[test]
fn example_6_is_prime_after_all() {
    let n = "(10^23-1)/9";
    let working = work(&Pocklington::factoring_with(Helpless::default()), n);
    assert_eq!(working.residue(3, 1u8), Some(&big("1")));
    assert!(provers().iter().all(|prover| is_prime(prover, &number(n))));
}

#[test]
fn example_7_combines_two_primes_with_the_known_form() {
    let n = "(10^31+1)/11";
    let working = work(&theorem_3(&[2_906_161, 9091]), n);
    assert_eq!(working.residue(3, 2_906_161u32), Some(&big("404215974512301275864167721473")));
    assert_eq!(working.residue(3, 9091u32), Some(&big("554330112450224372250010348117")));
    let squares = working.squares.unwrap();
    assert_eq!(
        [squares.p, squares.k, squares.residue, squares.lower, squares.upper],
        ["819017199181", "645945952735", "599915008792806066890399", "953462589245592", "277495269072698903"]
            .map(big)
    );
    assert_eq!(step_names(&working.verdict.into_certificate().unwrap()), ["BLS5"]);
    assert_eq!(work(&theorem_3(&[2_906_161, 9091]).finishing_by(Finish::Division), n).divisions, 1164 / 2);
}

#[test]
fn the_table_alternates_until_it_does_not() {
    for prover in provers() {
        let entry = |j: u32| number(&format!("10^{} - 10^{j} + 1", 2 * j));
        assert_eq!(Vec::from_iter((1..=10).filter(|&j| is_prime(&prover, &entry(j)))), [2, 4, 6, 8]);
    }
}

#[test]
fn theorem_2_saves_the_exponents_of_theorem_1() {
    let (method, context) = (TrialDivision::new(), Context::new());
    // 2^31 - 2 = 2 * 3^2 * 7 * 11 * 31 * 151 * 331, and the least primitive root is 7.
    let lucas = Lucas1891::factoring_with(&method).working("2^31-1", &context).unwrap();
    let lehmer = Lehmer::factoring_with(&method).working("2^31-1", &context).unwrap();
    assert_eq!((lucas.exponents_tried, lehmer.primes.len()), (191, 7));
    assert_eq!(lucas.verdict, lehmer.verdict);
    assert!(lehmer.verdict.into_certificate().unwrap().to_string().ends_with("A 7\n"));
}

#[test]
fn an_unlucky_base_is_replaced_and_a_gcd_reveals_a_factor() {
    let working = work(&theorem_3(&[2]).first_base(2), "3*2^209+1");
    assert_eq!(working.residue(2, 2u8), Some(&big("1")));
    assert!(working.verdict.into_certificate().unwrap().to_string().contains("A[0] 5\n"));
    let working = work(&theorem_3(&[5]).first_base(2), "561");
    assert_eq!(working.verdict, Verdict::Composite(Witness::Divisor(51u8.into())));
}

#[test]
fn the_cube_root_test_finds_the_factors_that_its_base_lets_through() {
    // 105 has the order 16 modulo both 17 and 97.
    let working =
        Bls::factoring_with(Helpless::default()).first_base(105).working(17 * 97, &Context::new()).unwrap();
    assert_eq!(working.form.to_string(), "1 mod 16");
    assert_eq!(working.verdict, Verdict::Composite(Witness::Divisor(17u8.into())));
}

#[test]
fn each_finish_finds_the_factors_of_a_pseudoprime() {
    // Both factors are 1 modulo the prime m, and the base has the order m modulo each.
    let pseudoprimes =
        (3..400u64).step_by(2).flat_map(|m| (1..6).map(move |y| (m, 2 * m + 1, 2 * m * (y + 1) + 1)));
    let mut found = 0;
    for (m, p, q) in pseudoprimes.filter(|&(m, p, q)| [m, p, q].iter().all(|&n| naive_factors(n) == [n])) {
        let has_order_m =
            |a: u64, r: u64| a % r > 1 && BigUint::from(a).modpow(&m.into(), &r.into()) == big("1");
        let base = (2..).find(|&a| has_order_m(a, p) && has_order_m(a, q)).unwrap();
        if (p * q - 1) % (m * m) != 0 {
            for finish in [Finish::Division, Finish::Squares, Finish::Both] {
                let working =
                    work(&theorem_3(&[m]).first_base(base).finishing_by(finish), &(p * q).to_string());
                assert_eq!(working.verdict, Verdict::Composite(Witness::Divisor(p.into())));
                assert!(working.divisions > 0 || working.squares.is_some_and(|squares| squares.tried > 0));
                found += 1;
            }
        }
    }
    assert!(found > 60, "{found}");
}

/// A prime N with N - 1 = 2 * 1000003 * (two large primes), which no trial division finds.
const HALF_HIDDEN: &str = "2*1000003*100000007*1000000993+1";

#[test]
fn a_long_finish_is_exported_as_an_exhaustion() {
    let working = work(&theorem_3(&[1_000_003]), HALF_HIDDEN);
    assert!(working.divisions > 100 && working.squares.unwrap().tried > 100);
    assert_eq!(step_names(&working.verdict.into_certificate().unwrap()), ["Exhaustion"]);
    let working = work(&theorem_3(&[2]), HALF_HIDDEN);
    assert!(is_inconclusive(&working.verdict));
}

fn assert_right_below(limit: u64) {
    for prover in provers() {
        for n in 2..limit {
            assert_eq!(is_prime(&prover, &n.into()), naive_factors(n) == [n], "{}: {n}", prover.name());
        }
    }
}

#[test]
fn small_numbers_get_the_right_verdict() {
    assert_right_below(3000);
}

#[test]
#[ignore = "half a minute"]
fn all_numbers_below_a_million_get_the_right_verdict() {
    assert_right_below(1_000_000);
}

#[test]
fn no_pseudoprime_is_called_prime() {
    let carmichael = ["561", "1729", "41041", "825265", "321197185", "9746347772161", "6763*10627*29947"];
    let chernick = ["(6*1000051+1)*(12*1000051+1)*(18*1000051+1)"];
    let strong = ["2047", "1373653", "3215031751", "3825123056546413051", "318665857834031151167461"];
    let squares = ["1093^2", "3511^2", "11^2", "1006003^2", "(2^61-1)^2", "65537^2", "3^41"];
    let special = ["F5", "F6", "F7", "F8", "F10", "M11", "M23", "M67", "M257", "3317044064679887385961981"];
    for n in [&carmichael[..], &chernick, &strong, &squares, &special].concat() {
        for prover in provers() {
            assert!(!is_prime(&prover, &number(n)), "{}: {n}", prover.name());
        }
        for base in [2, 5, 7] {
            assert!(!is_prime(&Lucas1891::factoring_with(Helpless::default()).first_base(base), &number(n)));
            assert!(!is_prime(&Lehmer::factoring_with(Helpless::default()).first_base(base), &number(n)));
            assert!(!is_prime(&theorem_3(&[2]).first_base(base), &number(n)));
        }
    }
}

#[test]
fn factoring_stops_when_there_is_enough() {
    let factorer = Helpless::default();
    let working =
        Bls::factoring_with(&factorer).working("2^110*(10^30+57)*(10^31+9561)+1", &Context::new()).unwrap();
    assert!(working.verdict.is_prime());
    assert_eq!(working.primes, [big("2")]);
    assert_eq!(factorer.0.load(Ordering::Relaxed), 0);
}

#[test]
fn algebraic_factors_need_no_factorer() {
    // For each, the primes below 2^16 fall short of the cube root.
    for n in ["2^521-1", "(10^53+1)/11", "(6^127-1)/5"] {
        let prover = Bls::factoring_with(Helpless::default()).minus_one_only();
        let working = prover.working(n, &Context::new()).unwrap();
        assert!(checked(&working.verdict, &number(n)));
        assert!(working.primes.last().unwrap().bits() > 16, "{n}");
    }
}

#[test]
fn large_factors_are_proved_in_turn_or_handed_on() {
    let n = "94*(3*2^189+1)+1";
    let lehmer = || Lehmer::factoring_with(BrentPollard::new());
    assert_eq!(step_names(&proof(&lehmer(), n)), ["Lucas", "Lucas"]);
    let mixed = lehmer().proving_factors_with(Bls::factoring_with(Helpless::default()));
    assert_eq!(step_names(&proof(&mixed, n)), ["Lucas", "BLS5"]);
    let stuck = lehmer().proving_factors_with(theorem_3(&[]));
    assert!(is_inconclusive(&stuck.certify(n, &Context::new()).unwrap()));
}

#[test]
fn bls_prefers_standard_steps() {
    let bls = || Bls::factoring_with(Helpless::default());
    assert_eq!(step_names(&proof(&bls(), "2^127-1")), ["BLS5"]);
    assert_eq!(step_names(&proof(&bls(), "276*(3*2^189+1)-1")), ["BLS15", "BLS5"]);
    // The factorer would never finish N - 1.
    assert_eq!(step_names(&proof(&Bls::factoring_with(BrentPollard::new()), "3*2^827-1")), ["NPlusOne"]);
    assert!(is_inconclusive(&bls().standard_steps_only().certify("3*2^827-1", &Context::new()).unwrap()));
}

/// A prime of which neither neighbour yields to small primes.
const HARD: &str = "10^200+357";

#[test]
fn bls_asks_a_failing_factorer_once_for_each_neighbour() {
    let factorer = Helpless::default();
    assert!(is_inconclusive(&Bls::factoring_with(&factorer).certify(HARD, &Context::new()).unwrap()));
    assert_eq!(factorer.0.load(Ordering::Relaxed), 2);
}

#[test]
fn a_stated_form_proves_nothing() {
    // 2047 = 23 * 89, and neither factor is 1 modulo 1023.
    let target = Target::from(2047u32).with_form(FactorForm::one_mod(1023u32).unwrap()).unwrap();
    assert!(theorem_3(&[]).first_base(2).decide(&target, &Context::new()).unwrap().is_composite());
}

#[test]
fn bad_input_and_stops_are_answered() {
    let (context, stopped) = (Context::new(), Verdict::Undecided(Undecided::Stopped));
    for prover in provers() {
        assert!(matches!(prover.certify(0, &context), Err(Error::BelowTwo)));
        assert!(matches!(prover.certify(1, &context), Err(Error::BelowTwo)));
        assert!(matches!(prover.certify("F21", &context), Err(Error::TooLarge { .. })));
        assert_eq!(prover.certify(65_537, &cancelled()).unwrap(), stopped);
        assert_eq!(
            prover.certify(HARD, &Context::new().timeout(Duration::from_millis(30))).unwrap(),
            stopped
        );
    }
    for prover in
        [theorem_3(&[0]), theorem_3(&[1]), theorem_3(&[3]), theorem_3(&[4]), theorem_3(&[2]).first_base(1)]
    {
        assert!(matches!(prover.certify(101, &context), Err(Error::InvalidArgument(_))));
    }
    assert!(is_prime(&theorem_3(&[2]).first_base(101), &big("101")));
    assert!(is_prime(
        &Bls::factoring_with(Helpless::default()).plus_one_only().first_base(u64::MAX),
        &big("101")
    ));
}
