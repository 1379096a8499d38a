//! The default calls: `factor`, `certify` and `is_prime`.

use crate::support::{big, cancelled, flat, gp, hard_inputs, naive_factors};
use fermat_factor::text::parse_number;
use fermat_factor::{
    Backend, BigUint, CancelToken, Context, Error, Event, FermatNumber, factor, factor_with,
};

fn factored(n: &str) -> String {
    factor(n).unwrap().to_string()
}

#[test]
fn the_inputs_that_broke_other_programs_are_factored() {
    for (n, primes) in hard_inputs() {
        assert_eq!(flat(&factor(&n).unwrap()), primes, "{n}");
    }
}

#[test]
fn every_number_below_a_million_is_factored() {
    assert!(matches!((factor(0), factor(-6)), (Err(Error::Zero), Err(Error::Negative))));
    assert_eq!(factored("1"), "1");
    let mut least = vec![0; 1_000_000];
    for p in (2..least.len()).rev().filter(|&p| p >= 1000 || naive_factors(p as u64).len() == 1) {
        (p..least.len()).step_by(p).for_each(|multiple| least[multiple] = p);
    }
    for n in 2..least.len() {
        let rests = std::iter::successors(Some(n), |&rest| Some(rest / least[rest]).filter(|&rest| rest > 1));
        assert!(flat(&factor(n).unwrap()).into_iter().eq(rests.map(|rest| least[rest].into())), "{n}");
    }
}

#[test]
fn the_neighbours_of_word_limits_are_factored() {
    for bits in [32, 44, 64, 72, 128] {
        for n in (0..25u8).map(|i| (BigUint::from(1u8) << bits) + i - 12u8) {
            let factors = factor(&n).unwrap();
            assert_eq!(flat(&factors).into_iter().product::<BigUint>(), n);
            assert!(
                factors.primes().all(|p| *p == big("2") || big("2").modpow(&(p - 1u8), p) == big("1")),
                "{n}"
            );
        }
    }
}

#[test]
fn perfect_powers_and_smooth_numbers_are_factored() {
    assert_eq!(factored("(2^61-1)^7"), "2305843009213693951^7");
    assert_eq!(factored("(4294967291*4294967279)^6"), "4294967279^6 * 4294967291^6");
    assert_eq!(factored("2^100000*3^5000*2053^3"), "2^100000 * 3^5000 * 2053^3");
    assert_eq!(factored("2053^2*2063"), "2053^2 * 2063");
    let factorial: BigUint = (1..=1000u32).map(BigUint::from).product();
    assert_eq!(factor(factorial).unwrap().primes().count(), 168);
}

#[test]
fn algebraic_factors_are_seen() {
    // Each has two factors too large for any general method, which algebra separates.
    for n in ["(2^127-1)*(2^127+1)/3", "2^1214-1", "(2^734+1)/5"] {
        let token = CancelToken::new();
        let cancel = token.clone();
        let context = Context::new().cancelled_by(&token).on_event(move |event| {
            if matches!(event, Event::Divisor { .. }) {
                cancel.cancel();
            }
        });
        let sizes: Vec<u64> = factor_with(n, &context).unwrap().iter().map(|f| f.value().bits()).collect();
        assert!(matches!(sizes[..], [a, b] if b - a < 5), "{n}: {sizes:?}");
    }
}

#[test]
fn debug_output_shows_decimal_primes_and_their_status() {
    let factors = factor(FermatNumber::new(7)).unwrap();
    assert_eq!(format!("{factors:?}"), "[59649589127497217 Proven, 5704689200685129054721 Probable]");
}

#[test]
fn a_stop_returns_what_was_found() {
    let n = parse_number("12*F12").unwrap();
    let factors = factor_with(&n, &cancelled()).unwrap();
    assert_eq!((factors.product(), factors.is_complete()), (n, false));
}

#[test]
fn threads_and_back_ends_do_not_change_the_result() {
    let n = "1000003*(2^107-1)*1000000000039";
    let portable = factor_with(n, &Context::new().threads(1).backend(Backend::Portable)).unwrap();
    assert_eq!(portable, factor(n).unwrap());
}

#[test]
#[ignore = "needs PARI/GP, and a minute"]
fn pari_agrees_on_random_inputs_of_mixed_shapes() {
    let script = r#"setrand(1); prime_of(b) = randomprime([2^(b-1), 2^b]);
        make(i) = my(b = 8 + random(123), s = 2 + random(b - 3), base = 2 + random(11));\
          if(i % 6 == 0, 1 + random(2^b), i % 6 == 1, prime_of(s) * prime_of(b - s),\
             i % 6 == 2, prime_of(b \ 2) * prime_of(b \ 2),\
             i % 6 == 3, prime_of(max(2, s \ 3))^2 * (1 + random(2^(b - s))) * prime_of(max(2, s \ 3)),\
             i % 6 == 4, base^logint(2^b, base) + random(5) - 2,\
             my(p = prime_of(b \ 2 - 1)); p * nextprime(p + 1 + random(2^(b \ 4))));
        for(i = 1, 10^5, n = make(i); f = factor(n);\
          print(n, ":", strjoin([if(f[j, 2] > 1, Str(f[j, 1], "^", f[j, 2]), f[j, 1]) | j <- [1..#f~]], " * ")))
    "#;
    let output = gp(script);
    assert_eq!(output.lines().count(), 100_000);
    for (n, expected) in output.lines().map(|line| line.split_once(':').unwrap()) {
        assert_eq!(factored(n), if expected.is_empty() { "1" } else { expected }, "{n}");
    }
}
