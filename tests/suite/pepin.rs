//! The tests of Pépin, Suyama, Proth, and Lucas and Lehmer; the state file; the `pepin` example.

use crate::support::{big, cancelled, example, naive_factors, rows, run_example};
use fermat_factor::{
    Backend, BigUint, CancelToken, Context, Error, Event, FermatNumber, LucasLehmer, Pepin, PepinResidue,
    PrimalityCertifier, Proth, StateProblem, Suyama, Undecided, Verdict, Witness,
};
use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

const SAMPLE: &[u8] = include_bytes!("../data/pepin_v1.state");

fn residue(m: u64) -> PepinResidue {
    Pepin::new().residue(FermatNumber::new(m), &Context::new()).unwrap().unwrap()
}

fn check_table(wanted: impl Fn(u64) -> bool) {
    for row in rows(include_str!("../data/pepin_residues.tsv")).filter(|row| wanted(row[0].parse().unwrap()))
    {
        let m: u64 = row[0].parse().unwrap();
        for backend in [Backend::Auto, Backend::Portable] {
            let (iterations, context) =
                ((1 << m) - u64::from(row[1] == "pepin"), Context::new().backend(backend));
            let residue =
                Pepin::new().residue_after(FermatNumber::new(m), iterations, &context).unwrap().unwrap();
            let short = [residue.mod_2_36(), residue.mod_2_36_minus_1(), residue.mod_2_35_minus_1()];
            assert_eq!(format!("{:016X}", residue.res64()), row[2], "F{m}");
            assert_eq!(short.map(|value| value.to_string()), row[3..], "F{m}");
            assert_eq!(residue.verdict().is_composite(), row[1] == "pepin");
        }
    }
}

#[test]
fn residues_equal_the_published_ones_up_to_f15() {
    check_table(|m| m <= 15);
}

#[test]
#[ignore = "takes several seconds"]
fn residues_equal_the_published_ones_from_f16() {
    check_table(|m| m > 15);
}

/// The verdict on `n`, whose proof or witness must verify.
fn verified(method: &dyn PrimalityCertifier, n: impl Into<BigUint>) -> Verdict {
    let n = n.into();
    let verdict = method.decide(&(&n).into(), &Context::new()).unwrap();
    match &verdict {
        Verdict::Prime(proof) => assert!(proof.number() == &n && proof.verify().is_ok(), "{n}"),
        Verdict::Composite(witness) => assert!(witness.verify(&n).is_ok(), "{n}"),
        _ => {}
    }
    verdict
}

#[test]
fn only_the_first_five_fermat_numbers_are_prime() {
    for m in 0..=12 {
        let verdict = verified(&Pepin::new(), FermatNumber::new(m).value().unwrap());
        assert_eq!((verdict.is_prime(), verdict.is_composite()), (m < 5, m >= 5), "F{m}");
        assert_eq!(residue(m).verdict(), verdict);
    }
}

#[test]
fn every_number_below_a_million_gets_a_right_answer_or_none() {
    let methods: [&dyn PrimalityCertifier; 3] = [&Pepin::new(), &Proth::new(), &LucasLehmer::new()];
    for n in (2..100u64).chain((101..1_000_000).step_by(2)) {
        let twos = (n - 1).trailing_zeros();
        let shapes = [n - 1 == 1 << twos && twos.is_power_of_two(), n >> twos < 1 << twos, n & (n + 1) == 0];
        for (method, fits) in methods.into_iter().zip(shapes) {
            match verified(method, n) {
                Verdict::Undecided(why) => {
                    assert!(!fits && matches!(why, Undecided::NotApplicable(_)), "{n}")
                }
                verdict => assert_eq!(verdict.is_prime(), naive_factors(n).len() == 1, "{n}"),
            }
        }
    }
    for (method, n) in methods.into_iter().flat_map(|method| [(method, 0u8), (method, 1)]) {
        assert!(matches!(method.decide(&n.into(), &Context::new()), Err(Error::BelowTwo)));
    }
}

fn proth(k: u128, n: u64) -> BigUint {
    (BigUint::from(k) << n) + 1u8
}

#[test]
fn proth_finds_exactly_the_known_primes() {
    let primes: Vec<u64> = (2..600).filter(|&n| verified(&Proth::new(), proth(3, n)).is_prime()).collect();
    assert_eq!(primes, [2, 5, 6, 8, 12, 18, 30, 36, 41, 66, 189, 201, 209, 276, 353, 408, 438, 534]);
    for (k, n) in [(19, 6838), (19, 9450), (5, 13_165)] {
        assert!(verified(&Proth::new(), proth(k, n)).is_prime(), "{k}*2^{n}+1");
    }
}

#[test]
fn proth_is_not_fooled() {
    // Carmichael numbers and strong pseudoprimes of Proth's shape, and squares of primes.
    let squares = [proth(1, 16).pow(2), (proth(1, 127) - 2u8).pow(2)];
    let others = [1729u64, 4033, 8321, 65_281, 4_294_967_297].map(BigUint::from);
    for n in squares.into_iter().chain(others).chain([proth(u128::MAX, 5000), proth(1, 4096)]) {
        assert!(verified(&Proth::new(), n.clone()).is_composite(), "{n}");
    }
}

#[test]
fn lucas_lehmer_finds_exactly_the_mersenne_primes() {
    let mersenne = |p: u64| proth(1, p) - 2u8;
    let exponents = (2..700).chain([4421, 4423, 9689, 9697, 11_213]);
    let primes: Vec<u64> =
        exponents.filter(|&p| verified(&LucasLehmer::new(), mersenne(p)).is_prime()).collect();
    assert_eq!(primes, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607, 4423, 9689, 11_213]);
    assert_eq!(verified(&LucasLehmer::new(), mersenne(257)), Verdict::Composite(Witness::LucasLehmer));
}

#[test]
#[ignore = "takes several seconds"]
fn large_known_primes_are_proven() {
    assert!(Proth::new().certify("81*2^28285+1", &Context::new()).unwrap().is_prime());
    assert!(Proth::new().certify("7*2^95330+1", &Context::new()).unwrap().is_prime());
    assert!(LucasLehmer::new().certify("2^86243-1", &Context::new()).unwrap().is_prime());
}

#[test]
fn a_stop_leaves_no_verdict() {
    let jobs: [(&dyn PrimalityCertifier, &str); 3] =
        [(&Pepin::new(), "F20"), (&Proth::new(), "3*2^916773+1"), (&LucasLehmer::new(), "2^859433-1")];
    for (method, number) in jobs {
        let target = number.parse().unwrap();
        for context in [cancelled(), Context::new().timeout(Duration::from_millis(40))] {
            assert_eq!(method.decide(&target, &context).unwrap(), Verdict::Undecided(Undecided::Stopped));
        }
    }
}

#[test]
fn an_index_beyond_the_limit_is_refused() {
    for m in [31, 64, u64::MAX] {
        let result = Pepin::new().residue(FermatNumber::new(m), &Context::new());
        assert!(matches!(result, Err(Error::TooLarge { .. })));
    }
}

#[test]
fn suyama_judges_the_cofactors_of_1975_and_those_of_today() {
    for (m, known_in_1975) in [(9, 1), (10, 2), (11, 2)] {
        let (number, residue) = (FermatNumber::new(m), residue(m));
        let mut factors = number.known_factors();
        let suyama = Suyama::new(factors[..known_in_1975].to_vec());
        let Verdict::Composite(Witness::Fermat(base)) = suyama.test(&residue, &Context::new()).unwrap()
        else {
            panic!("the cofactor of F{m} is composite");
        };
        let cofactor = suyama.cofactor(number).unwrap();
        assert!(base.modpow(&(&cofactor - 1u8), &cofactor) > big("1"));

        factors.retain(|factor| factor.bits() < 200);
        let verdict = Suyama::new(factors).test(&residue, &Context::new()).unwrap();
        assert!(matches!(verdict, Verdict::Undecided(Undecided::Inconclusive(_))), "F{m}");
    }
    for m in 0..5 {
        assert!(!Suyama::default().test(&residue(m), &Context::new()).unwrap().is_composite());
    }
}

#[test]
fn suyama_refuses_false_factors_and_unfinished_residues() {
    for factors in [&[0u32][..], &[643], &[641, 641], &[641, 6_700_417]] {
        let result = Suyama::new(factors.to_vec()).test(&residue(5), &Context::new());
        assert!(matches!(result, Err(Error::InvalidArgument(_))), "{factors:?}");
    }
    let early = Pepin::new().residue_after(FermatNumber::new(5), 30, &Context::new()).unwrap().unwrap();
    assert!(matches!(Suyama::new([641u32]).test(&early, &Context::new()), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_run_that_is_stopped_again_and_again_ends_on_the_right_residue() {
    let directory = tempfile::tempdir().unwrap();
    let (path, number) = (directory.path().join("state"), FermatNumber::new(12));
    let mut reached = 0;
    let last = loop {
        let token = CancelToken::new();
        let context = Context::new().cancelled_by(&token).on_event(move |event| {
            if matches!(event, Event::Progress { done, .. } if done > reached + 700) {
                token.cancel();
            }
        });
        if let Some(last) = Pepin::new().state_file(&path).residue(number, &context).unwrap() {
            break last;
        }
        let saved = PepinResidue::from_state_file(&path).unwrap().iterations();
        assert!(saved > reached + 700);
        reached = saved;
    };
    assert!(reached > 3000);
    assert_eq!(last, residue(12));
    // The finished file needs no further work, and serves Suyama's test.
    assert_eq!(Pepin::new().state_file(&path).residue(number, &cancelled()).unwrap(), Some(last));
    let saved = PepinResidue::from_state_file(&path).unwrap();
    assert!(Suyama::new([114_689u32]).test(&saved, &Context::new()).unwrap().is_composite());
}

#[test]
fn the_sample_state_file_is_still_written_and_read() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let (pepin, number) = (Pepin::new().state_file(&path), FermatNumber::new(9));
    pepin.residue_after(number, 300, &Context::new()).unwrap();
    assert_eq!(fs::read(&path).unwrap(), SAMPLE);
    assert_eq!(pepin.residue(number, &Context::new()).unwrap().unwrap().res64(), 0xB8E7_4A74_93EE_CD76);
}

#[test]
fn a_truncated_or_foreign_state_file_is_refused_and_left_untouched() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let pepin = Pepin::new().state_file(&path);
    let problem = |bytes: &[u8], m, iterations| {
        fs::write(&path, bytes).unwrap();
        let error = pepin.residue_after(FermatNumber::new(m), iterations, &Context::new()).unwrap_err();
        assert_eq!(fs::read(&path).unwrap(), bytes);
        if let Error::State { problem, .. } = error { Some(problem) } else { None }
    };
    for length in 0..SAMPLE.len() {
        assert!(matches!(problem(&SAMPLE[..length], 9, 511), Some(StateProblem::Damaged(_))), "{length}");
    }
    assert!(matches!(problem(SAMPLE, 10, 511), Some(StateProblem::DifferentJob(_))));
    assert!(matches!(problem(SAMPLE, 9, 299), Some(StateProblem::DifferentJob(_))));
    assert_eq!(problem(b"fermat-factor pepin 2\n", 9, 511), Some(StateProblem::NewerVersion(2)));
    assert_eq!(problem(SAMPLE, 9, 512), None);
}

#[test]
fn the_example_prints_what_scripts_expect() {
    let f14 = "F14 composite Res64 CC52BC3C94F9774A\n\
               mod 2^36 54038984522\nmod 2^36-1 1986493987\nmod 2^35-1 15173315214\n";
    assert_eq!(run_example("pepin", "14"), (0, f14.into()));
    assert_eq!(run_example("pepin", "F5 --iterations 2^5"), (0, "Res64 00000000B48B4570\n".into()));
    assert!(run_example("pepin", "0").1.starts_with("F0 prime"));
    assert!(run_example("pepin", "9 --factor 37*2^16+1").1.ends_with("\ncofactor composite\n"));
    assert!(run_example("pepin", "6 --factor 274177").1.ends_with("\ncofactor probable prime\n"));
    for arguments in ["31", "x", "24 --factor 641"] {
        assert_eq!(run_example("pepin", arguments), (2, String::new()));
    }
}

fn start(m: &str, state: &Path) -> Child {
    let mut command = Command::new(example("pepin"));
    command.args([m, "--state"]).arg(state).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

#[cfg(unix)]
fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh").arg("-c").arg(format!("kill -{name} {}", child.id())).status().unwrap().success()
    );
}

#[test]
#[cfg(unix)]
fn the_example_saves_and_exits_with_3_on_a_signal() {
    for name in ["INT", "TERM"] {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("state");
        let mut child = start("18", &path);
        while !directory.path().join("state.lock").exists() {
            assert!(child.try_wait().unwrap().is_none());
            sleep(Duration::from_millis(5));
        }
        signal(&child, name);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(3), 0));
        assert_eq!(PepinResidue::from_state_file(&path).unwrap().number(), FermatNumber::new(18));
    }
}

#[test]
#[cfg(unix)]
#[ignore = "starts and kills over 100 processes"]
fn runs_resumed_after_100_kills_end_on_the_right_residue() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let temporary = directory.path().join("state.tmp");
    let saved = || if path.exists() { PepinResidue::from_state_file(&path).unwrap().iterations() } else { 0 };
    let finish = |child: Child| {
        let output = child.wait_with_output().unwrap().stdout;
        assert!(output.starts_with(b"F16 composite Res64 40ABB0C5BFF05CB5\n"));
        fs::remove_file(&path).unwrap();
    };
    let clock = std::time::Instant::now();
    finish(start("16", &path));
    let (whole_run, mut seed) = (clock.elapsed(), 1877u64);
    let mut fraction = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 11) as f64 / (1u64 << 53) as f64
    };
    let (mut kills, mut advances) = (0, 0);
    while kills < 100 {
        let (before, mut child) = (saved(), start("16", &path));
        // A third of the runs live until they have saved, and a third are killed as they save on a stop.
        let fate = (3.0 * fraction()) as u8;
        while fate == 1 && saved() == before && child.try_wait().unwrap().is_none() {
            sleep(Duration::from_millis(2));
        }
        sleep(whole_run.mul_f64(0.3 * fraction()));
        if fate == 2 {
            signal(&child, "TERM");
            while !temporary.exists() && child.try_wait().unwrap().is_none() {
                sleep(Duration::from_micros(50));
            }
        }
        child.kill().unwrap();
        match child.wait().unwrap().code() {
            Some(0) => {
                finish(child);
                continue;
            }
            Some(code) => assert_eq!(code, 3),
            None => kills += 1,
        }
        assert!(saved() >= before);
        advances += u32::from(saved() > before);
    }
    finish(start("16", &path));
    assert!(advances >= 10, "only {advances} runs saved anything");
}
