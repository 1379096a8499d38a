//! The quadratic sieve and the continued-fraction method.

use crate::support::{assert_stops, big, cancelled, flat, hard_inputs, naive_factors, seeded};
use fermat_factor::{Backend, BigUint, Cfrac, Context, Error, Event, Factorer, FermatNumber, Outcome, Siqs};
use proptest::prelude::*;
use std::sync::{Arc, Mutex};

const F7_FACTORS: &str = "59649589127497217 * 5704689200685129054721";

fn methods() -> [Box<dyn Factorer>; 2] {
    [Box::new(Siqs::new()), Box::new(Cfrac::new())]
}

/// The first probable prime after `start`.
fn prime_after(start: BigUint) -> BigUint {
    let passes =
        |n: &BigUint| [2u8, 3, 5, 7].iter().all(|&a| BigUint::from(a).modpow(&(n - 1u8), n) == 1u8.into());
    (1u32..).map(|step| &start + step).find(passes).unwrap()
}

/// Two primes whose product has about this many bits.
fn prime_pair(bits: u32, salt: u32) -> [BigUint; 2] {
    let start = |bits: u32, share: u32| (BigUint::from(700 + share % 300) << bits) / 1001u32;
    let p = prime_after(start(bits / 2, salt * 37));
    let q = prime_after(start(bits - bits / 2, salt * 101 + 150).max(p.clone()));
    [p, q]
}

fn semiprime(bits: u32) -> BigUint {
    prime_pair(bits, 0).iter().product()
}

fn assert_splits_semiprimes(method: &impl Factorer, sizes: impl Iterator<Item = u32>, salts: u32) {
    for (bits, salt) in sizes.flat_map(|bits| (0..salts).map(move |salt| (bits, salt))) {
        let primes = prime_pair(bits, salt);
        let factors = method.factorize(&primes[0] * &primes[1], &Context::new().seed(salt.into())).unwrap();
        assert_eq!(flat(&factors), primes, "{} at {bits} bits", method.name());
    }
}

#[test]
fn siqs_alone_factors_the_hard_inputs_up_to_50_digits() {
    for (n, primes) in hard_inputs().filter(|(n, _)| n.to_string().len() <= 50) {
        assert_eq!(flat(&Siqs::new().factorize(&n, &Context::new()).unwrap()), primes);
    }
}

#[test]
fn cfrac_alone_factors_the_hard_inputs_up_to_35_digits() {
    for (n, primes) in hard_inputs().filter(|(n, _)| n.to_string().len() <= 35) {
        assert_eq!(flat(&Cfrac::new().factorize(&n, &Context::new()).unwrap()), primes);
    }
}

#[test]
fn semiprimes_of_every_size_split() {
    assert_splits_semiprimes(&Siqs::new(), 14..=80, 6);
    assert_splits_semiprimes(&Siqs::new(), (81..=140).step_by(3), 1);
    assert_splits_semiprimes(&Cfrac::new(), 14..=80, 3);
}

#[test]
#[ignore = "takes ten seconds"]
fn many_and_larger_semiprimes_split() {
    assert_splits_semiprimes(&Siqs::new(), 14..=90, 100);
    assert_splits_semiprimes(&Siqs::new(), (141..=205).step_by(8), 1);
    assert_splits_semiprimes(&Cfrac::new(), 14..=70, 100);
    assert_splits_semiprimes(&Cfrac::new(), (81..=145).step_by(8), 1);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn products_of_any_shape_factor(parts in prop::collection::vec(1u64..1 << 20, 1..5)) {
        let mut primes: Vec<BigUint> = parts.iter().flat_map(|&part| naive_factors(part)).map(Into::into).collect();
        primes.sort();
        for method in methods() {
            let factors = method.factorize(primes.iter().product::<BigUint>(), &Context::new()).unwrap();
            prop_assert_eq!(&flat(&factors), &primes);
        }
    }
}

#[test]
fn a_multiplier_may_make_the_number_a_square() {
    for (k, p) in [(211u64, 1009u64), (293, 100_003), (283, 1_000_003)] {
        for method in methods() {
            assert_eq!(
                flat(&method.factorize(k * p * p, &Context::new()).unwrap()),
                [k, p, p].map(BigUint::from)
            );
        }
    }
}

#[test]
fn inputs_outside_the_mathematics_get_their_answers() {
    for method in methods() {
        let split = |n: BigUint| method.split(&n.into(), &Context::new());
        assert!(matches!(split(0u8.into()), Err(Error::Zero)));
        for n in [1u64, 2, 3, 65537, (1 << 61) - 1] {
            assert!(matches!(split(n.into()), Ok(Outcome::NotApplicable(_))), "{n}");
        }
        for (n, divisor) in [(15u64, 3u32), (180, 2), (1_000_003u64.pow(3), 1_000_003)] {
            assert_eq!(split(n.into()).unwrap(), Outcome::Split(divisor.into()));
        }
    }
}

#[test]
fn the_size_limits_are_named_and_reachable() {
    for (method, limit) in methods().iter().zip([Siqs::MAX_BITS, Cfrac::MAX_BITS]) {
        let largest = semiprime(limit as u32);
        assert_eq!(largest.bits(), limit);
        assert_stops(method, &largest);
        let outcome = method.split(&(largest * 3u8).into(), &Context::new()).unwrap();
        assert!(matches!(outcome, Outcome::NotApplicable(why) if why.contains(&format!("{limit} bits"))));
    }
    assert_stops(&Cfrac::new().multiplier(u32::MAX), &semiprime(Cfrac::MAX_BITS as u32));
}

#[test]
fn a_stop_is_obeyed() {
    assert_stops(&Siqs::new(), &semiprime(240));
    for method in methods() {
        assert_eq!(method.split(&semiprime(100).into(), &cancelled()).unwrap(), Outcome::Stopped);
    }
}

/// The outcome, and the progress events on the way.
fn observed(method: &dyn Factorer, n: &BigUint, context: Context) -> (Outcome, Vec<(u64, u64)>) {
    let (events, name) = (Arc::new(Mutex::new(Vec::new())), method.name().to_owned());
    let log = Arc::clone(&events);
    let context = context.on_event(move |event| {
        if let Event::Progress { method, done, total, .. } = event {
            assert_eq!(method, name);
            log.lock().unwrap().push((done, total.unwrap()));
        }
    });
    (method.split(&n.into(), &context).unwrap(), events.lock().unwrap().clone())
}

#[test]
fn the_divisor_depends_on_neither_threads_nor_back_end() {
    // With five primes there are thirty divisors to land on.
    let n: BigUint = (1..=5u32).map(|i| prime_after((i * 3_000_000).into())).product();
    for (method, seeds) in methods().iter().zip([6, 1]) {
        for seed in 0..seeds {
            let (outcome, events) = observed(method, &n, Context::new().seed(seed).threads(1));
            assert!(outcome.divisor().is_some() && events.len() > 1 && events.is_sorted());
            assert_eq!(observed(method, &n, Context::new().seed(seed)).0, outcome);
            let portable = Context::new().seed(seed).threads(1).backend(Backend::Portable);
            assert_eq!(observed(method, &n, portable), (outcome, events));
        }
    }
}

#[test]
fn cfrac_splits_f7_as_in_1970_and_by_its_own_choice() {
    let f7 = FermatNumber::new(7);
    let working = Cfrac::new().multiplier(257).working(f7, &Context::new()).unwrap();
    assert!(F7_FACTORS.split(" * ").any(|p| working.outcome == Outcome::Split(big(p))));
    assert_eq!(working.multiplier, 257);
    assert!(working.relations > working.factor_base / 2 && working.factored > working.relations);
    assert!(working.terms > working.factored as u64);
    assert_eq!(Cfrac::new().factorize(f7, &Context::new()).unwrap().to_string(), F7_FACTORS);
}

#[test]
fn a_fixed_multiplier_can_fail() {
    let working = |k, n: u128| Cfrac::new().multiplier(k).working(n, &Context::new());
    let period_one = working(1, (1 << 64) + 1).unwrap();
    assert!(matches!(period_one.outcome, Outcome::NotFound(_)) && period_one.terms == 1);
    // The product is a square, which has no expansion.
    assert!(matches!(working(10_007 * 10_009, 10_007 * 10_009).unwrap().outcome, Outcome::NotFound(_)));
    assert!(matches!(working(0, 15), Err(Error::InvalidArgument(_))));
}
