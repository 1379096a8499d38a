//! Shards, state files and merging, for the divisor search.

use crate::support::{cancelled, example, run_example};
use fermat_factor::{Backend, CancelToken, Context, Error, SearchJob, SearchReport, StateProblem};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

fn job() -> SearchJob {
    SearchJob::new(12..=16, 1..=400_000).unwrap()
}

fn merge(reports: impl IntoIterator<Item = SearchReport>) -> Result<SearchReport, Error> {
    SearchReport::merge(reports, &Context::new())
}

fn assert_same(a: &SearchReport, b: &SearchReport) {
    assert!(a.is_complete() && a.checksum().is_some());
    assert_eq!((a.divisors(), a.covered(), a.checksum()), (b.divisors(), b.covered(), b.checksum()));
}

fn problem(result: Result<SearchReport, Error>) -> StateProblem {
    match result {
        Err(Error::State { problem, .. }) => problem,
        other => panic!("{other:?}"),
    }
}

/// `text` with one replacement, and the checksum mended.
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from));
    let content = text[..text.rfind("crc32").unwrap()].replacen(from, to, 1);
    format!("{content}crc32 {:08x}\n", crc32fast::hash(content.as_bytes()))
}

const SAMPLE: &str = include_str!("../data/search_v1.state");

#[test]
fn shards_merge_in_any_order_to_the_plain_run() {
    let plain = job().run(&Context::new()).unwrap();
    let context = Context::new().threads(1).backend(Backend::Portable);
    let shards: Vec<_> = (0..7).map(|i| job().shard(i, 7).unwrap().run(&context).unwrap()).collect();
    let merged = merge([3, 0, 6, 3, 1, 5, 2, 4].map(|i| shards[i].clone())).unwrap();
    assert_same(&merged, &plain);
    assert_eq!(merged, merge(shards.clone()).unwrap());
    assert_same(&merge([merged, plain.clone()]).unwrap(), &plain);
    assert_eq!(merge(shards[1..].to_vec()).unwrap().gaps(), job().shard(0, 7).unwrap().ranges());
}

#[test]
fn ten_thousand_shards_merge() {
    let (job, context) = (SearchJob::new(7..=8, 1..=15_001).unwrap(), Context::new().threads(1));
    let shards = (0..10_000).rev().map(|i| job.shard(i, 10_000).unwrap().run(&context).unwrap());
    assert_same(&merge(shards).unwrap(), &job.run(&context).unwrap());
}

#[test]
fn a_stopped_run_resumes_and_repeats_its_finds() {
    let directory = tempfile::tempdir().unwrap();
    let (path, token) = (directory.path().join("state"), CancelToken::new());
    let context = Context::new().threads(1).cancelled_by(&token);
    let stopped = job().run_streaming(Some(&path), &context, |divisor| {
        assert!(
            SearchReport::load(&path).unwrap().divisors().contains(divisor),
            "saved before it is reported"
        );
        token.cancel();
    });
    assert_eq!(stopped.as_ref().unwrap(), &SearchReport::load(&path).unwrap());
    assert!(!stopped.unwrap().is_complete());
    let mut finds = Vec::new();
    let resumed = job().run_streaming(Some(&path), &Context::new(), |&divisor| finds.push(divisor)).unwrap();
    assert_eq!(resumed, job().run(&Context::new()).unwrap());
    assert_eq!(finds, resumed.divisors());
}

#[test]
fn the_sample_of_version_1_resumes() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    std::fs::write(&path, SAMPLE).unwrap();
    let saved = SearchReport::load(&path).unwrap();
    assert_eq!(
        (saved.divisors()[0].to_string(), saved.is_complete()),
        ("7*2^14+1 divides F12".into(), false)
    );
    let resumed = saved.job().run_with_state(&path, &Context::new()).unwrap();
    assert_eq!(resumed, saved.job().run(&Context::new()).unwrap());
}

#[test]
fn unusable_files_are_refused_and_left_untouched() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let refusal = |bytes: &str| {
        std::fs::write(&path, bytes).unwrap();
        let problem = problem(job().run_with_state(&path, &cancelled()));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), bytes);
        problem
    };
    assert!((0..SAMPLE.len()).all(|end| matches!(refusal(&SAMPLE[..end]), StateProblem::Damaged(_))));
    assert!(matches!(refusal(&edited(SAMPLE, "searched 14", "searched 99")), StateProblem::Damaged(_)));
    assert_eq!(refusal(&edited(SAMPLE, "search 1", "search 2")), StateProblem::NewerVersion(2));
    assert!(matches!(refusal(SAMPLE), StateProblem::DifferentJob(_)));
    std::fs::remove_file(&path).unwrap();
    let second = |_: &_| assert_eq!(problem(job().run_with_state(&path, &cancelled())), StateProblem::InUse);
    assert!(!job().run_streaming(Some(&path), &Context::new(), second).unwrap().divisors().is_empty());
}

#[test]
fn merging_refuses_false_finds_wrong_checksums_and_other_jobs() {
    let directory = tempfile::tempdir().unwrap();
    let load = |text: &str| {
        std::fs::write(directory.path().join("state"), text).unwrap();
        SearchReport::load(directory.path().join("state")).unwrap()
    };
    for false_find in ["found 9 14 12", "found 7 14 11"] {
        let report = load(&edited(SAMPLE, "found 7 14 12", false_find));
        assert!(matches!(merge([report]), Err(Error::InvalidProof { .. })));
    }
    let checksum =
        SAMPLE.lines().find(|line| line.starts_with("searched")).unwrap().rsplit(' ').next().unwrap();
    assert!(matches!(merge([load(SAMPLE), load(&edited(SAMPLE, checksum, "1"))]), Err(Error::Arithmetic(_))));
    assert!(matches!(
        merge([load(SAMPLE), job().run(&cancelled()).unwrap()]),
        Err(Error::InvalidArgument(_))
    ));
    assert!(merge([]).is_err());
}

#[test]
#[cfg(feature = "serde")]
fn reports_and_jobs_survive_serde() {
    let report = job().shard(1, 3).unwrap().run(&Context::new()).unwrap();
    assert_eq!(
        serde_json::from_str::<SearchReport>(&serde_json::to_string(&report).unwrap()).unwrap(),
        report
    );
    assert_eq!(
        &serde_json::from_str::<SearchJob>(&serde_json::to_string(report.job()).unwrap()).unwrap(),
        report.job()
    );
}

#[test]
fn the_merge_example_reports_gaps_with_status_3() {
    let directory = tempfile::tempdir().unwrap();
    let [a, b] = ["a", "b"].map(|name| directory.path().join(name).display().to_string());
    let (first, second) = ("5*2^7+1 divides F5\n", "52347*2^7+1 divides F5\n");
    assert_eq!(
        run_example("search", &format!("--n 7 --k-max 60000 --shard 0/2 --state {a}")),
        (0, first.into())
    );
    assert_eq!(run_example("merge", &a), (3, first.into()));
    assert_eq!(
        run_example("search", &format!("--n 7 --k-max 60000 --shard 1/2 --state {b}")),
        (0, second.into())
    );
    assert_eq!(run_example("merge", &format!("{b} {a} {b}")), (0, format!("{first}{second}")));
    assert_eq!(run_example("search", &format!("--n 7 --k-max 60000 --state {b}")), (2, String::new()));
}

fn spawn_search(arguments: &str, state: &Path) -> std::process::Child {
    let mut command = Command::new(example("search"));
    command.args(arguments.split(' ')).arg("--state").arg(state).stdout(Stdio::null()).stderr(Stdio::null());
    command.spawn().unwrap()
}

#[test]
#[cfg(unix)]
#[ignore = "kills a search over 100 times"]
fn kills_at_random_moments_lose_no_find_and_skip_no_range() {
    let plain = SearchJob::new(12..=33, 1..=300_000_000).unwrap().run(&Context::new()).unwrap();
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("state");
    let (mut random, mut known, mut kills, mut saves) = (1974u64, 0, 0, 0);
    while kills < 100 || path.exists() {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let mut child = spawn_search("--n 12..33 --k-max 3e8", &path);
        std::thread::sleep(Duration::from_micros((random >> 33) % 150_000));
        // Half of the runs are asked to save first, so that kills also fall into the saving.
        if random >> 63 == 1 {
            assert!(Command::new("kill").arg(child.id().to_string()).status().unwrap().success());
            std::thread::sleep(Duration::from_micros((random >> 13) % 20_000));
        }
        child.kill().unwrap();
        let status = child.wait().unwrap().code();
        assert!(matches!(status, None | Some(0 | 3)), "{status:?}");
        (kills, saves) = (kills + usize::from(status.is_none()), saves + usize::from(status == Some(3)));
        let Some(report) = path.exists().then(|| SearchReport::load(&path).unwrap()) else { continue };
        for divisor in plain.divisors() {
            let covered =
                report.covered().iter().any(|r| r.n.contains(&divisor.n()) && r.k.contains(&divisor.k()));
            assert_eq!(report.divisors().contains(divisor), covered, "{divisor}");
        }
        assert!(std::mem::replace(&mut known, report.divisors().len()) <= known);
        if report.is_complete() {
            assert_same(&report, &plain);
            std::fs::remove_file(&path).unwrap();
            known = 0;
        }
    }
    assert!(saves > 0, "SIGTERM saves and exits with status 3");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs root and Slurm"]
fn a_slurm_array_with_a_cancelled_task_merges_to_the_plain_run() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let directory = tempfile::tempdir().unwrap();
    let mut command = Command::new(root.join(".ci/slurm-sandbox"));
    command.arg(root.join(".ci/slurm-scenario")).arg(root.join("examples/slurm-search.sh"));
    command.args("--n 29..33 --k-max 2e9 --backend portable".split(' '));
    let status = command.env("BIN", example("search").parent().unwrap()).current_dir(&directory).status();
    assert!(status.unwrap().success());

    let plain = SearchJob::new(29..=33, 1..=2_000_000_000).unwrap().run(&Context::new()).unwrap();
    let shards = (0..4).map(|i| SearchReport::load(directory.path().join(format!("run/{i}.state"))).unwrap());
    assert_same(&merge(shards).unwrap(), &plain);
    assert!(!SearchReport::load(directory.path().join("cancelled.state")).unwrap().is_complete());
    let read = |name| std::fs::read_to_string(directory.path().join("run").join(name)).unwrap();
    assert!(read("divisors.txt").lines().eq(plain.divisors().iter().map(ToString::to_string)));
    assert!(read("merge.log").contains(&format!("checksum {:016X}", plain.checksum().unwrap())));
}
