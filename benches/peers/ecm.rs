//! Curves beside GMP-ECM.

use crate::measure::{BACKENDS, ROUNDS, gp, one_thread, row, run, time};
use fermat_factor::{Ecm, EcmJob, Factorer, Target};

const F9: &str = "(2^512+1)/2424833";
const F10: &str = "(2^1024+1)/45592577/6487031809";
const F12: &str = "(2^4096+1)/114689/26017793/63766529/190274191361/1256132134125569\
                   /568630647535356955169033410940867804839360742060818433";
/// No multiple `2^N ± 1` helps with this one.
const GENERAL: &str = "(2^127-1)*(2^521-1)";

/// The mean seconds that GMP-ECM says it spent in this stage.
fn peer_stage(output: &str, stage: u8) -> f64 {
    let prefix = format!("Step {stage} took ");
    let times = output.lines().filter_map(|line| line.strip_prefix(&prefix)?.strip_suffix("ms"));
    let times: Vec<f64> = times.map(|time| time.parse().expect("milliseconds")).collect();
    assert!(!times.is_empty(), "GMP-ECM printed: {output}");
    times.iter().sum::<f64>() / times.len() as f64 / 1e3
}

pub fn compare() {
    for (backend, backend_name) in BACKENDS {
        let context = one_thread(backend);
        let ours = |n, b1, b2| {
            let job = EcmJob::new(n, b1, b2, 1000..=1015).expect("a job");
            time(|| job.run(&context)) / 16.0
        };
        // The peer has its fastest curves, which it picks by itself, as well as ours.
        let peer = |n, bounds: &[&str], stage| {
            let choices: [&[&str]; 2] = [&["-c", "2"], &["-c", "2", "-param", "0"]];
            let times = choices.map(|choice| peer_stage(&run("ecm", &[choice, bounds].concat(), n), stage));
            times[0].min(times[1])
        };
        for (name, n) in
            [("F9 cofactor", F9), ("F10 cofactor", F10), ("F12 cofactor", F12), ("648 bits", GENERAL)]
        {
            let job = format!("ECM stage 1, B1 = 50000, {name}, {backend_name}");
            row(&job, ROUNDS, || peer(n, &["50000", "0"], 1), || ours(n, 50_000, 0));
        }
        // Our prime pairing beside its polynomial evaluation.
        for b2 in [10_000_000, 100_000_000] {
            let job = format!("ECM stage 2, B2 = {b2}, F10 cofactor, {backend_name}");
            row(
                &job,
                ROUNDS,
                || peer(F10, &["3000", &b2.to_string()], 2),
                || ours(F10, 3000, b2) - ours(F10, 3000, 0),
            );
        }
    }
    find_25_digits();
}

/// The mean time to a 25-digit factor of a 100-digit number, each side with its own bounds for that
/// size. Luck moves the mean of so few by about a fifth.
fn find_25_digits() {
    const COUNT: usize = 24;
    let numbers = gp(&format!(
        "setrand(25); for(i = 1, {COUNT}, print(randomprime([10^24, 10^25]) * randomprime([10^74, 10^75])))"
    ));
    let peer = time(|| run("ecm", &["-q", "-one", "-c", "100000", "50000"], &numbers)) / COUNT as f64;
    for (backend, backend_name) in BACKENDS {
        let find = |line: &str| {
            let (target, method) = (line.parse::<Target>().expect("a number"), Ecm::new().digits(25..=25));
            let mut outcomes = (0..).map(|seed| method.split(&target, &one_thread(backend).seed(seed)));
            outcomes.find(|outcome| outcome.as_ref().expect("no error").divisor().is_some());
        };
        let job = format!("ECM, 25-digit factor of 100 digits, {backend_name}");
        row(&job, 1, || peer, || time(|| numbers.lines().for_each(find)) / COUNT as f64);
    }
}
