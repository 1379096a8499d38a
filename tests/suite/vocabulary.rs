//! Fermat numbers, forms, targets, and what the traits provide.

use crate::support::{big, cancelled, naive_factors, rows};
use fermat_factor::{
    BigUint, Binomial, BrentPollard, Context, Error, FactorForm, Factorer, FermatNumber, Outcome, Searched,
    Status, Target,
};

#[test]
fn fermat_numbers_know_their_value_form_and_divisors() {
    let forms: Vec<String> = (0..4).map(|m| FermatNumber::new(m).factor_form().to_string()).collect();
    assert_eq!(forms, ["1 mod 2", "1 mod 4", "1 mod 16", "1 mod 32"]);
    for number in (0..7).map(FermatNumber::new) {
        let value = number.value().unwrap();
        assert_eq!(FermatNumber::from_value(&value), Some(number));
        assert_eq!(Target::from(&value).proven_form(), &number.factor_form());
        for d in (0..700u32).map(BigUint::from).chain([value.clone(), &value * 3u8]) {
            assert_eq!(number.is_divisible_by(&d), d != BigUint::ZERO && &value % &d == BigUint::ZERO);
        }
    }
    let huge = FermatNumber::new(u64::MAX);
    assert!(!huge.is_divisible_by(&big("641")) && huge.known_factors().is_empty());
    assert!(huge.value().unwrap_err().to_string().ends_with("exceeds the limit of 30"));
    assert_eq!(FermatNumber::new(18_233_954).factor_form().to_string(), "1 mod 2^18233956");
}

#[test]
fn the_catalogue_holds_true_factors() {
    let table = rows(include_str!("../../src/vocabulary/known_factors.tsv"));
    let mut indices: Vec<u64> = table.map(|row| row[0].parse().unwrap()).collect();
    assert_eq!(indices.len(), 295);
    indices.dedup();
    for number in indices.into_iter().filter(|&m| m < 1000).map(FermatNumber::new) {
        assert!(number.known_factors().iter().all(|factor| number.is_divisible_by(factor)), "{number}");
    }
    for number in (5..=11).map(FermatNumber::new) {
        assert_eq!(number.known_factors().into_iter().product::<BigUint>(), number.value().unwrap());
    }
}

#[test]
fn combined_forms_hold_exactly_the_common_members() {
    let forms = [(1u32, &[0u32][..]), (4, &[3]), (8, &[1, 7]), (6, &[1, 5]), (15, &[2, 4, 14]), (12, &[5])];
    let forms = forms.map(|(modulus, residues)| FactorForm::new(modulus, residues.to_vec()).unwrap());
    for (a, b) in forms.iter().flat_map(|a| forms.iter().map(move |b| (a, b))) {
        let both = a.combine(b).ok();
        for n in (0..240u32).map(BigUint::from) {
            assert_eq!(both.as_ref().is_some_and(|form| form.contains(&n)), a.contains(&n) && b.contains(&n));
        }
    }
    assert!(FactorForm::one_mod(0u8).is_err() && FactorForm::new(6u8, [3u8]).is_err());
    assert!(Target::from(91u8).with_form(FactorForm::one_mod(4u8).unwrap()).is_err());
}

#[test]
fn every_proven_form_is_true() {
    for n in 2..20_000u64 {
        let target = Target::from(n);
        assert!(naive_factors(n).into_iter().all(|p| target.proven_form().contains(&p.into())), "{n}");
        assert!(target.multiple().is_none_or(|multiple| multiple.value() % n == BigUint::ZERO), "{n}");
    }
    for (base, exponent) in
        (2..=13u64).flat_map(|base| (1..=40 / base.ilog2().pow(2).max(2)).map(move |e| (base, e)))
    {
        for make in [Binomial::plus_one, Binomial::minus_one] {
            let binomial: Binomial = make(base, exponent.into()).unwrap();
            let part = u64::try_from(binomial.primitive_part().value()).unwrap();
            assert_eq!(binomial.value() % part, BigUint::ZERO);
            assert!(
                naive_factors(part).into_iter().all(|p| binomial.primitive_form().contains(&p.into())),
                "{binomial}"
            );
        }
    }
}

#[test]
fn multiples_are_recognised() {
    let cases = [
        ("F10/45592577/6487031809", "2^1024+1"),
        ("(10^31+1)/11", "10^31+1"),
        ("440334654777631", "10^27-1"),
        ("1000003^7-1", "1000003^7-1"),
        ("F16/825753601", "2^65536+1"),
    ];
    for (n, multiple) in cases {
        assert_eq!(n.parse::<Target>().unwrap().multiple().unwrap().to_string(), multiple);
    }
}

/// Answers with a fixed divisor where it can.
struct Always(u32);

impl Factorer for Always {
    fn split(&self, target: &Target, _: &Context) -> Result<Outcome, Error> {
        let fits = self.0 == 0 || target.value() % self.0 == BigUint::ZERO;
        Ok(if fits { Outcome::Split(self.0.into()) } else { Outcome::NotFound(Searched::new("one guess")) })
    }
}

#[test]
fn shared_factors_merge_and_leftovers_stay() {
    let n = 8 * 3u64.pow(5) * 5u64.pow(2) * (101u64 * 103).pow(2);
    let factors = Always(15).factorize(n, &Context::new()).unwrap();
    assert_eq!((factors.to_string(), factors.product()), ("2^3 * 3^5 * 5^2 * (10403)^2".into(), n.into()));
    assert!(factors.totient().is_none() && factors.divisors().is_none());
    let chain: Box<dyn Factorer> = Box::new(Always(15).or_else(BrentPollard::new()));
    assert_eq!(chain.factorize(n, &Context::new()).unwrap().to_string(), "2^3 * 3^5 * 5^2 * 101^2 * 103^2");
}

#[test]
fn false_divisors_and_bad_numbers_are_errors() {
    let factorize = |method: Always, n: i32| method.factorize(n, &Context::new()).unwrap_err();
    for divisor in [0, 1, 15] {
        assert!(matches!(factorize(Always(divisor), 15), Error::NotADivisor { .. }));
    }
    assert!(matches!((factorize(Always(3), 0), factorize(Always(3), -15)), (Error::Zero, Error::Negative)));
}

#[test]
fn a_stopped_factorization_keeps_its_product_and_claims_nothing() {
    let n = fermat_factor::text::parse_number("4*F14").unwrap();
    let factors = BrentPollard::new().factorize(&n, &cancelled()).unwrap();
    assert_eq!(
        factors.iter().map(|factor| factor.status()).collect::<Vec<_>>(),
        [Status::Proven, Status::Untested]
    );
    assert_eq!(factors.product(), n);
}

#[test]
fn divisors_and_totients_agree_with_counting() {
    for n in 1..400u64 {
        let factors = BrentPollard::new().factorize(n, &Context::new()).unwrap();
        assert!(factors.divisors().unwrap().eq((1..=n).filter(|d| n % d == 0).map(BigUint::from)));
        let coprime = (1..=n).filter(|a| naive_factors(n).iter().all(|p| a % p != 0)).count();
        assert_eq!(factors.totient(), Some(coprime.into()));
    }
}
