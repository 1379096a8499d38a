//! The elliptic curve method and p-1.

use crate::support::*;
use fermat_factor::{
    Backend, BigUint, CancelToken, Context, Ecm, EcmEvent, EcmJob, EcmReport, Error, Factorer, Outcome,
    PMinus1, StateProblem, Target,
};
use std::process::{Command, Stdio};
use std::time::Duration;

const F7_FACTOR: &str = "59649589127497217";

fn fermat(m: u32) -> BigUint {
    (BigUint::from(1u8) << (1 << m)) + 1u8
}

fn split(method: &dyn Factorer, n: &BigUint) -> Outcome {
    method.split(&n.into(), &Context::new()).unwrap()
}

/// One thread and several, on both back ends.
fn contexts() -> [Context; 4] {
    [(1, Backend::Auto), (2, Backend::Auto), (1, Backend::Portable), (2, Backend::Portable)]
        .map(|(threads, backend)| Context::new().threads(threads).backend(backend))
}

/// A product of two primes that no test has time to split.
fn hard() -> BigUint {
    big("4659775785220018543264560743076778192897") * big("7455602825647884208337395736200454918783366342657")
}

#[test]
fn sigma_26_finds_the_factor_of_f7_in_stage_two() {
    let curve = Ecm::new().sigma(26).curves(1);
    assert_eq!(split(&curve.clone().bounds(11_000, 1_873_422), &fermat(7)), Outcome::Split(big(F7_FACTOR)));
    assert!(matches!(split(&curve.bounds(11_000, 0), &fermat(7)), Outcome::NotFound(_)));
}

#[test]
fn brents_curve_finds_the_40_digit_factor_of_f10() {
    let curve = Ecm::new().bounds(315_000, 4_700_000).sigma(14_152_267).curves(1);
    let n = fermat(10) / 45_592_577u32 / 6_487_031_809u64;
    assert_eq!(split(&curve, &n), Outcome::Split(big("4659775785220018543264560743076778192897")));
}

#[test]
fn ecm_alone_factors_the_hard_inputs_and_all_small_numbers() {
    for (n, primes) in hard_inputs().filter(|(n, _)| n.to_string().len() <= 50) {
        assert_eq!(flat(&Ecm::new().factorize(&n, &Context::new()).unwrap()), primes);
    }
    for n in (1..3000u64).chain((1 << 32) - 50..(1 << 32) + 50) {
        let expected: Vec<BigUint> = naive_factors(n).into_iter().map(Into::into).collect();
        assert_eq!(flat(&Ecm::new().factorize(n, &Context::new()).unwrap()), expected);
    }
}

#[test]
fn the_lowest_sigma_that_splits_gives_the_answer_on_every_back_end() {
    let three = big("1000000007") * big("10000000019") * big("100000000003");
    for n in [three, big("1000003") * 1_000_033u32, big("10403"), fermat(6), fermat(9)] {
        for first in (6..200).step_by(23) {
            let method = Ecm::new().bounds(150, 6000);
            let mut singly =
                (first..first + 99).map(|sigma| split(&method.clone().sigma(sigma).curves(1), &n));
            let expected = singly.find(|outcome| outcome.divisor().is_some()).unwrap();
            for context in contexts() {
                let outcome = method.clone().sigma(first).curves(99).split(&(&n).into(), &context);
                assert_eq!(outcome.unwrap(), expected, "{n} from {first}");
            }
        }
    }
}

/// The order of Suyama's curve modulo the prime p, by counting its points.
fn curve_order(sigma: u64, p: u64) -> u64 {
    let mut symbol = vec![-1i64; p as usize];
    (0..p).for_each(|x| symbol[(x * x % p) as usize] = i64::from(x > 0));
    let cube = |x: u64| x * x % p * x % p;
    let over = |x: u64, y: u64| x % p * (1..p).find(|z| y % p * z % p == 1).unwrap() % p;
    let (u, v) = ((sigma * sigma - 5) % p, 4 * sigma % p);
    let a = over(cube(v + p - u) * (3 * u + v), 4 * cube(u) * v) + p - 2;
    let right_side = |x: u64| symbol[(((x + a) * x + 1) % p * x % p) as usize];
    (p + 1).wrapping_add_signed(right_side(over(cube(u), cube(v))) * (0..p).map(right_side).sum::<i64>())
}

#[test]
fn the_least_bounds_that_cover_a_curves_order_find_the_prime() {
    let p = 100_003;
    for sigma in 6..70 {
        let mut primes = naive_factors(curve_order(sigma, p));
        assert!(primes.starts_with(&[2, 2]) && primes.contains(&3));
        let b2 = primes.pop().unwrap();
        let powers =
            primes.chunk_by(|a, b| a == b).map(|run| run[0].pow(run.len() as u32 + u32::from(run[0] == b2)));
        let curve = Ecm::new().bounds(powers.max().unwrap(), b2).sigma(sigma).curves(1);
        assert_eq!(split(&curve, &(big(F7_FACTOR) * p)), Outcome::Split(p.into()), "sigma {sigma}");
    }
}

#[test]
fn numbers_too_long_for_lanes_split_and_stop() {
    let outcome = split(&Ecm::new().bounds(400, 8000).sigma(6).curves(64), &fermat(15));
    assert_eq!(outcome, Outcome::Split(big("1214251009")));
    assert_stops(&Ecm::new(), &fermat(17));
}

#[test]
fn one_curve_separates_factors_that_all_appear_within_its_bounds() {
    let n = big("10007") * 10_009u32;
    let splits = |sigma| split(&Ecm::new().bounds(20_000, 0).sigma(sigma).curves(1), &n).divisor().is_some();
    assert!((6..26).filter(|&sigma| splits(sigma)).count() >= 17);
}

#[test]
fn a_range_of_digits_ends() {
    let Outcome::NotFound(searched) = split(&Ecm::new().digits(7..=10), &hard()) else { panic!() };
    assert!(searched.to_string().starts_with("16 curves"), "{searched}");
    assert!(matches!(split(&Ecm::new().sigma(u64::MAX - 2), &hard()), Outcome::NotFound(_)));
    assert!(matches!(split(&Ecm::new().curves(0), &hard()), Outcome::NotFound(_)));
}

#[test]
fn both_methods_answer_odd_inputs_and_stop() {
    let methods: [&dyn Factorer; 2] = [&Ecm::new(), &PMinus1::new()];
    for method in methods {
        assert!(matches!(method.split(&0u8.into(), &Context::new()), Err(Error::Zero)));
        for n in [1u32, 2, 65_537] {
            assert!(matches!(split(method, &n.into()), Outcome::NotApplicable(_)), "{n}");
        }
        for n in [4u32, 9, 15, 343, 1093 * 1093] {
            assert!(split(method, &n.into()).divisor().is_some(), "{n}");
        }
        assert_eq!(method.split(&hard().into(), &cancelled()).unwrap(), Outcome::Stopped);
    }
    for (b1, b2) in [(1 << 48, 0), (100, 1 << 48)] {
        assert_stops(&Ecm::new().bounds(b1, b2), &hard());
        assert_stops(&PMinus1::new().bounds(b1, b2), &hard());
    }
}

#[test]
fn unusable_parameters_are_errors() {
    let error = |method: &dyn Factorer| method.split(&Target::from(15u8), &Context::new()).unwrap_err();
    assert!(matches!(error(&Ecm::new().sigma(5)), Error::InvalidArgument(_)));
    assert!(matches!(
        error(&Ecm::new().digits(std::ops::RangeInclusive::new(9, 8))),
        Error::InvalidArgument(_)
    ));
    assert!(matches!(error(&Ecm::new().bounds(u64::MAX, 0)), Error::TooLarge { .. }));
    assert!(matches!(error(&PMinus1::new().bounds(0, 9)), Error::InvalidArgument(_)));
    assert!(matches!(error(&PMinus1::new().bounds(9, u64::MAX)), Error::TooLarge { .. }));
}

#[test]
fn p_minus_1_uses_the_form_and_both_stages() {
    // 1238926361552897 - 1 = 2^11 * 157 * 3853149761 is out of reach; 2424833 - 1 = 2^16 * 37 is not.
    assert_eq!(split(&PMinus1::new().bounds(40, 0), &fermat(9)), Outcome::Split(big("2424833")));
    assert_eq!(split(&PMinus1::new().bounds(32, 37), &fermat(9)), Outcome::Split(big("2424833")));
    assert!(matches!(split(&PMinus1::new().bounds(32, 0), &fermat(9)), Outcome::NotFound(_)));
    // Baillie's factor of F12 is 2^14 * 7^2 * 53 * 29521841 + 1.
    let (p, bounds) = (big("1256132134125569"), PMinus1::new().bounds(1 << 14, 29_521_841));
    assert_eq!(split(&bounds, &(&p * big(F7_FACTOR))), Outcome::Split(p));
}

#[test]
fn p_minus_1_separates_factors_that_appear_together() {
    // Both 2 * 1019 + 1 and 32 * 1019 + 1 wait for the prime 1019, in the first stage or the second.
    for (b1, b2) in [(2000, 0), (50, 2000)] {
        assert!(split(&PMinus1::new().bounds(b1, b2), &(big("2039") * 32_609u32)).divisor().is_some());
    }
    // Each of the first bases is useless on one of these.
    let mersenne = |b: u8, e: u32| (BigUint::from(b).pow(e) - 1u8) / (b - 1);
    for n in [fermat(5), fermat(6), mersenne(2, 29), mersenne(3, 23), mersenne(5, 17)] {
        assert!(split(&PMinus1::new().bounds(3000, 0), &n).divisor().is_some(), "{n}");
    }
    for n in 1..3000u64 {
        let expected: Vec<BigUint> = naive_factors(n).into_iter().map(Into::into).collect();
        assert_eq!(flat(&PMinus1::new().bounds(64, 1500).factorize(n, &Context::new()).unwrap()), expected);
    }
}

/// A job with finds in both stages. Its finished state is the sample in `tests/data`.
fn small_job() -> EcmJob {
    EcmJob::new("(10^9+7)*(10^10+19)*(10^6+3)*(2^89-1)", 150, 6000, 6..=105).unwrap()
}

/// What must not depend on how a job was run.
fn essence(report: &EcmReport) -> impl PartialEq + std::fmt::Debug + use<> {
    (report.finds().to_vec(), report.covered(), report.checksum().unwrap())
}

/// The lines for `ecm -resume`.
fn stage_one_lines(job: &EcmJob) -> Vec<String> {
    let mut lines = Vec::new();
    let report = job.run_streaming(None, &Context::new().threads(1), |event| {
        lines.extend(if let EcmEvent::Residue(residue) = event { Some(residue.to_string()) } else { None });
        Ok(())
    });
    assert!(report.unwrap().is_complete());
    lines
}

#[test]
fn reports_do_not_depend_on_back_end_threads_or_shards() {
    let (job, context) = (small_job(), Context::new());
    let whole = job.run(&context).unwrap();
    assert_eq!(whole.covered(), [6..=105]);
    assert!([1, 2].iter().all(|&stage| whole.finds().iter().any(|find| find.stage == stage)), "{whole:?}");
    for context in contexts() {
        let mut told = Vec::new();
        let report = job.run_streaming(None, &context, |event| {
            told.extend(if let EcmEvent::Find(find) = event { Some(find.clone()) } else { None });
            Ok(())
        });
        assert_eq!((&report.unwrap(), &told[..]), (&whole, whole.finds()));
    }
    for count in [3, 7, 130] {
        let shards: Vec<_> =
            (0..count).map(|i| job.shard(i, count).unwrap().run(&context).unwrap()).collect();
        assert!(shards.iter().all(EcmReport::is_complete));
        assert!(shards.iter().flat_map(|shard| shard.job().sigmas()).eq(job.sigmas()));
        let repeated = shards.iter().rev().chain(&shards[..2]).chain([&whole]).cloned();
        assert_eq!(essence(&EcmReport::merge(repeated).unwrap()), essence(&whole));
        assert_eq!(essence(&EcmReport::merge(shards.clone()).unwrap()), essence(&whole));
        assert_eq!(EcmReport::merge(shards[1..].to_vec()).unwrap().gaps(), [shards[0].job().sigmas()]);
    }
}

#[test]
fn jobs_refuse_what_makes_no_sense() {
    let reversed = std::ops::RangeInclusive::new(9, 8);
    for (n, b1, sigmas) in
        [(0, 9, 6..=9), (1, 9, 6..=9), (10, 9, 6..=9), (15, 2, 6..=9), (15, 9, 5..=9), (15, 9, reversed)]
    {
        assert!(matches!(EcmJob::new(n, b1, 0, sigmas), Err(Error::InvalidArgument(_))));
    }
    assert!(small_job().shard(3, 3).is_err() && small_job().shard(0, 2).unwrap().shard(0, 2).is_err());
    let run = |b1| EcmJob::new(3, b1, 99, u64::MAX - 9..=u64::MAX).unwrap().run(&Context::new()).unwrap();
    assert!(run(9).is_complete() && run(9).finds().is_empty());
    assert!(EcmReport::merge([run(9), run(10)]).is_err() && EcmReport::merge([]).is_err());
}

#[test]
fn a_stopped_job_resumes_from_its_state() {
    let (job, directory) = (small_job(), tempfile::tempdir().unwrap());
    let path = directory.path().join("state");
    assert_eq!(job.run_with_state(&path, &cancelled()).unwrap().gaps(), [6..=105]);
    let mut runs = 0;
    while !EcmReport::load(&path).unwrap().is_complete() {
        let token = CancelToken::new();
        let report =
            job.run_streaming(Some(&path), &contexts()[runs % 4].clone().cancelled_by(&token), |event| {
                match event {
                    EcmEvent::Find(find) if !token.is_cancelled() => {
                        assert!(EcmReport::load(&path)?.finds().contains(find));
                    }
                    _ => token.cancel(),
                }
                Ok(())
            });
        assert_eq!(report.unwrap(), EcmReport::load(&path).unwrap());
        runs += 1;
    }
    assert!(runs > 5);
    assert_eq!(EcmReport::load(&path).unwrap(), job.run(&Context::new()).unwrap());
}

#[test]
fn the_sample_state_opens_and_unusable_states_are_left_alone() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/ecm_v1.state");
    assert_eq!(EcmReport::load(sample).unwrap(), small_job().run(&Context::new()).unwrap());

    let (text, directory) = (std::fs::read_to_string(sample).unwrap(), tempfile::tempdir().unwrap());
    let path = directory.path().join("state");
    let problem = |job: &EcmJob, content: &str| {
        std::fs::write(&path, content).unwrap();
        let Err(Error::State { problem, .. }) = job.run_with_state(&path, &Context::new()) else { panic!() };
        assert_eq!(std::fs::read_to_string(&path).unwrap(), content);
        problem
    };
    let resealed = |from: &str, to: &str| {
        let content = text[..text.rfind("crc32").unwrap()].replacen(from, to, 1);
        format!("{content}crc32 {:08x}\n", crc32fast::hash(content.as_bytes()))
    };
    let job = small_job();
    assert!(matches!(problem(&job.shard(0, 2).unwrap(), &text), StateProblem::DifferentJob(_)));
    assert_eq!(problem(&job, &resealed("ecm 1", "ecm 2")), StateProblem::NewerVersion(2));
    let edits = [(" 3B9ACA07", " 3B9ACA09"), ("done 6 105", "done 6 106"), ("shard 0 1", "shard 0 0")];
    for content in edits.map(|(from, to)| resealed(from, to)).into_iter().chain([text[..99].into()]) {
        assert!(matches!(problem(&job, &content), StateProblem::Damaged(_)), "{content}");
    }
    std::fs::write(&path, resealed("done 6 105", "done 6 50 0000000000000001\ndone 51 105")).unwrap();
    let reports = [path.as_path(), sample.as_ref()].map(|path| EcmReport::load(path).unwrap());
    assert!(matches!(EcmReport::merge(reports), Err(Error::Arithmetic(_))));
}

#[test]
#[ignore = "needs the example to be built"]
fn the_example_prints_the_factor_first() {
    let found = format!("{F7_FACTOR} found by sigma 26 in stage 2\n");
    assert_eq!(run_example("ecm", "--b1 11e3 --b2 1873422 --sigma 26 F7"), (0, found));
    assert_eq!(run_example("ecm", "--b1 11e3 --b2 0 --sigma 26 2^128+1"), (0, String::new()));
    for arguments in
        ["--b1 9 12x", "--b1 9 10", "--b1 9 --sigma 0 15", "--b1 9 --curves 0 15", "--b1 2^60 15"]
    {
        assert_eq!(run_example("ecm", arguments), (2, String::new()), "{arguments}");
    }
}

#[test]
#[ignore = "needs GMP-ECM"]
fn gmp_ecm_resumes_our_first_stage() {
    let lines = stage_one_lines(&EcmJob::new(fermat(7), 11_000, 0, 26..=26).unwrap());
    let (_, output) = pipe("ecm", &["-resume", "-", "11000", "1873422"], &(lines.join("\n") + "\n"));
    assert!(output.contains(&format!("Factor found in step 2: {F7_FACTOR}")), "{output}");
}

#[test]
#[ignore = "needs GMP-ECM"]
fn first_stages_agree_with_gmp_ecm() {
    let field = |line: &str, key| line.split("; ").find(|field| field.starts_with(key)).unwrap().to_owned();
    let (directory, mut finds, mut residues) = (tempfile::tempdir().unwrap(), 0, 0);
    for n in [hard() * 1_000_000_007u32, fermat(6), fermat(10), fermat(12) / 114_689u32 / 26_017_793u32] {
        for first in [6, 1 << 40] {
            let lines = stage_one_lines(&EcmJob::new(&n, 400, 0, first..=first + 39).unwrap());
            for sigma in first..=first + 39 {
                let save = directory.path().join(format!("{}-{sigma}", n.bits()));
                let arguments =
                    ["-sigma", &format!("0:{sigma}"), "-save", save.to_str().unwrap(), "400", "0"];
                let (_, output) = pipe("ecm", &arguments, &n.to_string());
                if let Some(theirs) = output.lines().find_map(|line| line.split("in step 1: ").nth(1)) {
                    let ours = split(&Ecm::new().bounds(400, 0).sigma(sigma).curves(1), &n);
                    assert!(big(theirs) == n || ours == Outcome::Split(big(theirs)), "sigma {sigma} on {n}");
                    finds += 1;
                } else {
                    let theirs = std::fs::read_to_string(save).unwrap();
                    let ours = lines.iter().find(|line| line.contains(&format!("SIGMA={sigma};"))).unwrap();
                    assert_eq!(
                        ["X=", "CHECKSUM="].map(|key| field(ours, key)),
                        ["X=", "CHECKSUM="].map(|key| field(&theirs, key))
                    );
                    residues += 1;
                }
            }
        }
    }
    assert!(finds > 50 && residues > 50, "{finds} finds and {residues} residues");
}

#[test]
#[cfg(unix)]
#[ignore = "kills the example a hundred times"]
fn killed_runs_lose_no_find_and_skip_no_curve() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    // Many factors of 14 digits, so that finds and the saves they force go on through the run.
    let primes =
        "(10^13+37)*(10^13+51)*(10^13+99)*(10^13+129)*(10^13+183)*(10^13+259)*(10^13+267)*(10^13+273)";
    let arguments = format!("--b1 300 --b2 9000 --curves 8000 --threads 2 {primes}");
    let resuming = format!("{arguments} --state {}", path.display());
    let (mut printed, mut interrupted) = (String::new(), 0);
    for round in 0..100u64 {
        let mut command = Command::new(example("ecm"));
        let mut child =
            command.args(resuming.split(' ')).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_micros(round * 7919 % 20_000));
        if round % 4 == 3 {
            assert!(Command::new("kill").arg(child.id().to_string()).status().unwrap().success());
        } else {
            child.kill().unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert!(matches!(output.status.code(), None | Some(0 | 3)), "{}", output.status);
        interrupted += u32::from(output.status.code() == Some(3));
        printed += str::from_utf8(&output.stdout).unwrap();
    }
    let (status, output) = run_example("ecm", &resuming);
    assert!(interrupted > 0 && !printed.is_empty());
    assert!(printed.lines().all(|line| output.contains(line.split(' ').next().unwrap())));
    assert_eq!((status, output), run_example("ecm", &arguments));
    let plain = EcmJob::new(primes, 300, 9000, 6..=8005).unwrap().run(&Context::new()).unwrap();
    assert_eq!(EcmReport::load(&path).unwrap(), plain);
}

#[test]
#[ignore = "takes tens of seconds"]
fn f11_falls_from_nothing() {
    let factors = flat(&Ecm::new().factorize(fermat(11), &Context::new()).unwrap());
    let small = ["319489", "974849", "167988556341760475137", "3560841906445833920513"].map(big);
    assert_eq!((&factors[..4], factors.len()), (&small[..], 5));
}
