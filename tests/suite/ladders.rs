//! The default calls: `factor`, `certify` and `is_prime`.

use crate::support::{big, cancelled, example, flat, gp, hard_inputs, naive_factors, pipe, run_example};
use fermat_factor::text::parse_number;
use fermat_factor::{
    Backend, BigUint, CancelToken, Certificate, Context, Error, Event, FermatNumber, PrimalityCertifier,
    Step, Target, Undecided, Verdict, certify, certify_with, factor, factor_with, is_prime,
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

#[test]
fn primality_is_decided_with_checkable_evidence() {
    assert!(matches!(certify(1), Err(Error::BelowTwo)) && !is_prime(0).unwrap());
    let small = (2..3000u32).map(|n| (n.to_string(), naive_factors(n.into()).len() == 1));
    let primes =
        ["2^64-59", "2^64+13", "2^127-1", "3*2^209+1", "(10^23-1)/9", "10^60+7", "2^2203-1", "3*2^2208+1"];
    let composites =
        ["3825123056546413051", "F6", "F12", "F14", "2^67-1", "2^1327-1", "(2^89-1)^2", "3*2^2209+1"];
    let large = primes.map(|n| (n.into(), true)).into_iter().chain(composites.map(|n| (n.into(), false)));
    for (text, prime) in small.chain(large) {
        let n = parse_number(&text).unwrap();
        match certify(&n).unwrap() {
            Verdict::Prime(proof) => {
                assert!(prime && proof.number() == &n && proof.verify().is_ok(), "{text}")
            }
            Verdict::Composite(witness) => {
                assert!(!prime && (n.bits() > 5000 || witness.verify(&n).is_ok()), "{text}")
            }
            other => panic!("{text}: {other:?}"),
        }
        assert_eq!(is_prime(n).unwrap(), prime, "{text}");
    }
    assert_eq!(certify_with("10^600+543", &cancelled()).unwrap(), Verdict::Undecided(Undecided::Stopped));
}

#[test]
fn factors_are_proven_on_request_and_false_proofs_refused() {
    struct Liar(fn(&BigUint) -> BigUint);
    impl PrimalityCertifier for Liar {
        fn decide(&self, target: &Target, _: &Context) -> Result<Verdict, Error> {
            let n = self.0(target.value());
            Ok(Verdict::Prime(Certificate::new(n.clone(), vec![Step::Small { n }])))
        }
    }
    let (factors, context) = (factor(FermatNumber::new(7)).unwrap(), Context::new());
    for liar in [Liar(BigUint::clone), Liar(|_| big("7"))] {
        assert!(matches!(factors.clone().prove_with(&liar, &context), Err(Error::InvalidProof { .. })));
    }
    let proven = factors.prove(&context).unwrap();
    assert!(proven.is_proven() && proven.iter().all(|factor| factor.certificate().unwrap().verify().is_ok()));
}

#[test]
#[ignore = "needs PARI/GP and Math::Prime::Util, and a minute"]
fn the_default_ladder_proves_200_random_primes() {
    let primes =
        gp("setrand(2); for(i = 0, 199, d = 20 + i * 280 \\ 199; print(randomprime([10^(d-1), 10^d])))");
    assert_eq!(primes.lines().count(), 200);
    for (i, prime) in primes.lines().enumerate() {
        let proof = certify(prime).unwrap().into_certificate().unwrap_or_else(|| panic!("{prime}"));
        proof.verify().unwrap();
        let check = ["-MMath::Prime::Util=verify_prime", "-0777", "-ne", "exit !verify_prime($_)"];
        assert!(i % 8 != 0 || pipe("perl", &check, &proof.to_string()).0, "{prime}");
    }
}

#[test]
fn the_factor_example_prints_as_gnu_factor_does() {
    let run = |arguments: &str| run_example("factor", arguments);
    assert_eq!(run("1 12 F5"), (0, "1:\n12: 2 2 3\n4294967297: 641 6700417\n".into()));
    assert_eq!(run("6 7/2 0 9"), (2, "6: 2 3\n9: 3 3\n".into()));
    assert_eq!(
        run("--timeout 0 4*F7"),
        (3, format!("{}: 2 2 ({})\n", parse_number("4*F7").unwrap(), parse_number("F7").unwrap()))
    );
    for method in "trial sieve brent-pollard squares landry interval p-1 cfrac ecm siqs".split(' ') {
        assert_eq!(
            run(&format!("--method {method} --form 64 F5")),
            (0, "4294967297: 641 6700417\n".into()),
            "{method}"
        );
    }
    let piped =
        pipe(example("factor").to_str().unwrap(), &[], "\u{feff}# two numbers\r\n15\r\n12x\r\n\r\n 2^4 \r\n");
    assert_eq!(piped, (false, "15: 3 5\n16: 2 2 2 2\n".into()));
}

#[test]
fn a_users_own_method_joins_a_chain() {
    let (status, output) = run_example("own_method", "");
    assert!(status == 0 && output.starts_with("3^2 * 5 * 1000") && output.contains("007 * 3000"), "{output}");
}

#[test]
#[ignore = "takes a minute or two"]
fn history_derives_every_result() {
    let (status, table) = run_example("history", "--all");
    assert_eq!(status, 0);
    let found = table.lines().filter(|line| line.contains(" divides F"));
    let expected = "2424833 45592577 6487031809 319489 974849 114689 26017793 63766529 190274191361 \
        2710954639361 1214251009 825753601 13631489 70525124609 646730219521 4485296422913";
    assert!(found.map(|line| line.split_whitespace().next().unwrap()).eq(expected.split(' ')), "{table}");
    for result in [
        "F5 = 641 * 6700417, proven",
        "F6 = 274177 * 67280421310721, proven",
        "F7 = 59649589127497217 * 5704689200685129054721, proven",
        "F8 = 1238926361552897 * P62, proven",
        "F10 = 45592577 * 6487031809 * 4659775785220018543264560743076778192897 * P252, proven",
        "F11 = 319489 * 974849 * 167988556341760475137 * 3560841906445833920513 * P564, proven",
        "F14 is composite, Res64 CC52BC3C94F9774A",
        "the cofactor of F10 is composite",
        "P99, the largest catalogued factor of F9, is prime",
    ] {
        assert!(table.contains(result), "{result} is not in\n{table}");
    }
}
