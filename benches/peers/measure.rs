//! Timing, and running the peers.

use fermat_factor::{Backend, Context};
use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

/// Each side runs this often, in turns with the other, and its best time counts.
pub const ROUNDS: usize = 3;

/// Both back ends, with their names in the table.
pub const BACKENDS: [(Backend, &str); 2] = [(Backend::Auto, "auto"), (Backend::Portable, "portable")];

pub fn one_thread(backend: Backend) -> Context {
    Context::new().threads(1).backend(backend)
}

/// The seconds that `job` takes.
pub fn time<T>(job: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(job());
    start.elapsed().as_secs_f64()
}

/// Prints a row of the table. Both closures return their seconds for the same unit of work.
pub fn row(job: &str, rounds: usize, mut peer: impl FnMut() -> f64, mut ours: impl FnMut() -> f64) {
    let best = |(a, b): (f64, f64), _| (a.min(peer()), b.min(ours()));
    let (peer, ours) = (0..rounds).fold((f64::INFINITY, f64::INFINITY), best);
    println!("| {job} | {} | {} | {:.2} |", seconds(peer), seconds(ours), peer / ours);
}

fn seconds(time: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) = units.into_iter().find(|&(scale, _)| time >= scale).unwrap_or((1e-9, "ns"));
    let value = time / scale;
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

/// What `program` prints when given `input`.
pub fn run(program: &str, arguments: &[&str], input: &str) -> String {
    let child = Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let mut stdin = child.stdin.take().expect("piped");
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().expect("the peer's output")
    });
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// What PARI/GP prints for `script`, on one thread.
pub fn gp(script: &str) -> String {
    run("gp", &["-q", "-f", "-s", "1G", "--default", "nbthreads=1"], script)
}

/// The path of the GMP baseline, compiled on first use.
pub static BASELINE: LazyLock<&str> = LazyLock::new(|| {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/gmp_baseline.c");
    let program = concat!(env!("CARGO_TARGET_TMPDIR"), "/gmp_baseline");
    let status = Command::new("cc").args(["-O2", source, "-lgmp", "-o", program]).status();
    assert!(status.is_ok_and(|status| status.success()), "the baseline needs a C compiler and GMP's headers");
    program
});

/// The seconds that the GMP baseline takes with these space-separated arguments.
pub fn baseline(arguments: &str) -> f64 {
    let (program, arguments) = (*BASELINE, arguments.split(' ').collect::<Vec<_>>());
    time(|| run(program, &arguments, ""))
}
