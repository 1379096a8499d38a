//! What the tests share.

use fermat_factor::{BigUint, CancelToken, Context, Factorer, Factorization, Outcome};
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

pub fn big(decimal: &str) -> BigUint {
    decimal.parse().unwrap()
}

/// The tab-separated rows of a table, without its comments and its heading.
pub fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table.lines().filter(|line| !line.starts_with('#')).skip(1).map(|line| line.split('\t').collect())
}

/// Integers on which other programs failed, each with its prime factors.
pub fn hard_inputs() -> impl Iterator<Item = (BigUint, Vec<BigUint>)> {
    rows(include_str!("../data/hard_inputs.tsv"))
        .map(|row| (big(row[0]), row[1].split(' ').map(big).collect()))
}

/// The prime factors with repeats, of a factorization that must be complete.
pub fn flat(factors: &Factorization) -> Vec<BigUint> {
    assert!(factors.is_complete(), "{factors}");
    factors.iter().flat_map(|factor| vec![factor.value().clone(); factor.exponent() as usize]).collect()
}

/// The prime factors with repeats, by trial division.
pub fn naive_factors(mut n: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    let mut p = 2;
    while n > 1 {
        if p > n / p {
            p = n;
        }
        if n.is_multiple_of(p) {
            factors.push(p);
            n /= p;
        } else {
            p += 1;
        }
    }
    factors
}

/// Settings for a property test that makes the same `cases` on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1732);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// A context that has been cancelled already.
pub fn cancelled() -> Context {
    let token = CancelToken::new();
    token.cancel();
    Context::new().cancelled_by(&token)
}

/// Checks that a search too long to end by itself obeys a deadline that falls in mid-run.
pub fn assert_stops(method: &dyn Factorer, n: &BigUint) {
    let context = Context::new().timeout(Duration::from_millis(30));
    assert_eq!(method.split(&n.into(), &context).unwrap(), Outcome::Stopped, "{}", method.name());
}

/// Runs an outside program on `input`, and returns whether it succeeded and what it printed.
pub fn pipe(program: &str, arguments: &[&str], input: &str) -> (bool, String) {
    let child = Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("{program}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
}

/// What PARI/GP prints for `script`.
pub fn gp(script: &str) -> String {
    pipe("gp", &["-q", "-f", "-s", "256M"], script).1
}

/// The path of an example. Plain `cargo test` builds them all; `cargo test --test suite` does not.
pub fn example(name: &str) -> PathBuf {
    let path = std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples").join(name);
    let path = path.with_extension(std::env::consts::EXE_EXTENSION);
    assert!(path.exists(), "build it first: cargo build --example {name}");
    path
}

/// Runs an example with these space-separated arguments, and returns its exit status and output.
pub fn run_example(name: &str, arguments: &str) -> (i32, String) {
    let output = Command::new(example(name)).args(arguments.split_whitespace()).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}
