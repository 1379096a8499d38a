//! Curves beside GMP-ECM.

use crate::measure::{BACKENDS, ROUNDS, one_thread, row, run, time};
use fermat_factor::EcmJob;

const F9: &str = "(2^512+1)/2424833";
const F10: &str = "(2^1024+1)/45592577/6487031809";
const F12: &str = "(2^4096+1)/114689/26017793/63766529/190274191361/1256132134125569\
                   /568630647535356955169033410940867804839360742060818433";
/// No multiple `2^N ± 1` helps with this one.
const RSA_100: &str =
    "37975227936943673922808872755445627854565536638199*40094690950920881030683735292761468389214899724061";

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
        let peer = |n, bounds: &[&str], stages: &[u8]| {
            let choices: [&[&str]; 2] = [&["-c", "2"], &["-c", "2", "-param", "0"]];
            let times = choices.map(|choice| {
                let output = run("ecm", &[choice, bounds].concat(), n);
                stages.iter().map(|&stage| peer_stage(&output, stage)).sum::<f64>()
            });
            times[0].min(times[1])
        };
        for (name, n) in
            [("F9 cofactor", F9), ("F10 cofactor", F10), ("F12 cofactor", F12), ("100 digits", RSA_100)]
        {
            let job = format!("ECM stage 1, B1 = 50000, {name}, {backend_name}");
            row(&job, ROUNDS, || peer(n, &["50000", "0"], &[1]), || ours(n, 50_000, 0));
        }
        // Our prime pairing beside its polynomial evaluation.
        for b2 in [10_000_000, 100_000_000] {
            let job = format!("ECM stage 2, B2 = {b2}, F10 cofactor, {backend_name}");
            row(
                &job,
                ROUNDS,
                || peer(F10, &["3000", &b2.to_string()], &[2]),
                || ours(F10, 3000, b2) - ours(F10, 3000, 0),
            );
        }
        // Real searches vary too much to compare, so this is the time of a curve times the expected
        // curves, by Dickman's function for each side's own B2: 12746592 and 4000000.
        let job = format!("ECM, expected time to a 25-digit factor of 100 digits, {backend_name}");
        let both_stages = || 198.0 * peer(RSA_100, &["50000"], &[1, 2]);
        row(&job, ROUNDS, both_stages, || 266.0 * ours(RSA_100, 50_000, 4_000_000));
    }
}
