//! Derives the historical results on Fermat numbers afresh, each by the method of its time.

mod common;

use clap::Parser;
use common::{Common, Exit, Run};
use fermat_factor::{
    BigUint, BrentPollard, Cfrac, Context, Ecm, Ecpp, Error, Euler, Factorer, Factorization, FermatNumber,
    Landry, LandryProof, Lehmer, Outcome, Pepin, PrimalityCertifier, ProofLadder, SearchJob, Suyama,
    TrialDivision, Verdict, text,
};
use std::process::ExitCode;
use std::time::Instant;

/// Repeat three centuries of work on Fermat numbers. Every prime shown has a verified proof.
#[derive(Parser)]
struct Arguments {
    /// Go on to the elliptic-curve results, which take a minute or two
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    common: Common,
}

/// A result, as lines of the table.
type Lines = Result<Vec<String>, Error>;
/// The year, the people, the method, and the work.
type Row = (u32, &'static str, &'static str, fn(&Context) -> Lines);

const CLASSICS: &[Row] = &[
    (1732, "Euler", "division over a form", |c| split(5, TrialDivision::new(), c)),
    (1772, "Euler", "division over a form", |c| prove("2^31-1", Euler::new(), c)),
    (1859, "Landry", "sum and product", |c| prove("2^31-1", LandryProof::of_1859(), c)),
    (1880, "Landry", "sum and product", |c| split(6, Landry::of_1880(), c)),
    (1905, "Morehead, Western", "Pépin's test", |c| pepin(7, c)),
    (1909, "Morehead, Western", "Pépin's test", |c| pepin(8, c)),
    (1929, "Lehmer", "converse of Fermat", |c| prove("(10^23-1)/9", Lehmer::new(), c)),
    (1960, "Paxson", "Pépin's test", |c| pepin(13, c)),
    (1961, "Selfridge, Hurwitz", "Pépin's test", |c| pepin(14, c)),
    (1970, "Morrison, Brillhart", "continued fractions", |c| split(7, Cfrac::new().multiplier(257), c)),
    (1974, "Hallyburton, Brillhart", "sieved search", table_1),
    (1980, "Brent, Pollard", "rho", |c| split(8, BrentPollard::new(), c)),
];

const CURVES: &[Row] = &[
    (1988, "Brent", "ECM, from nothing", |c| split(11, Ecm::new(), c)),
    (1988, "Morain", "ECPP", largest_factors),
    (1995, "Brent", "ECM, replay of a curve", replay_f10),
];

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| {
        print(run, ["year", "who", "method", "time", "result"]);
        for &(year, who, method, work) in CLASSICS.iter().chain(CURVES.iter().filter(|_| arguments.all)) {
            let start = Instant::now();
            let lines = work(&run.context)?;
            let (year, time) = (year.to_string(), format!("{:.3} s", start.elapsed().as_secs_f64()));
            for (i, line) in lines.iter().enumerate() {
                print(run, if i == 0 { [&year, who, method, &time, line] } else { ["", "", "", "", line] });
            }
        }
        Ok(Exit::Done)
    })
}

fn print(run: &Run, [year, who, method, time, result]: [&str; 5]) {
    run.print(format_args!("{year:<4}  {who:<22}  {method:<22}  {time:>8}  {result}"));
}

/// A prime in full if it fits the table, or else as P and its number of digits.
fn short(prime: &BigUint) -> String {
    let digits = prime.to_string();
    if digits.len() <= 40 { digits } else { format!("P{}", digits.len()) }
}

/// The product, with every factor proven and every proof verified.
fn proven(factors: Factorization, context: &Context) -> Result<String, Error> {
    let factors = factors.prove_with(&ProofLadder::new(), context)?;
    let primes = factors.primes().map(short).collect::<Vec<_>>().join(" * ");
    factors.is_proven().then(|| format!("{primes}, proven")).ok_or(Error::Stopped)
}

fn split(m: u64, method: impl Factorer, context: &Context) -> Lines {
    Ok(vec![format!("F{m} = {}", proven(method.factorize(FermatNumber::new(m), context)?, context)?)])
}

fn verify_prime(n: &BigUint, method: impl PrimalityCertifier, context: &Context) -> Result<(), Error> {
    method.certify(n, context)?.into_certificate().ok_or(Error::Stopped)?.verify()
}

fn prove(n: &str, method: impl PrimalityCertifier, context: &Context) -> Lines {
    verify_prime(&text::parse_number(n)?, method, context)?;
    Ok(vec![format!("{n} is prime")])
}

fn character(verdict: &Verdict) -> &'static str {
    if verdict.is_composite() { "composite" } else { "not shown composite" }
}

fn pepin(m: u64, context: &Context) -> Lines {
    let residue = Pepin::new().residue(FermatNumber::new(m), context)?.ok_or(Error::Stopped)?;
    Ok(vec![format!("F{m} is {}, Res64 {:016X}", character(&residue.verdict()), residue.res64())])
}

/// All of the 1975 paper's Table 1, whose row m has the candidates `k*2^(m+2)+1`.
fn table_1(context: &Context) -> Lines {
    let rows = [(8, 8, 1_542_455_295), (9, 13, 16_777_215), (14, 14, 792_008_373), (15, 22, 16_777_215)];
    let (mut divisors, mut candidates) = (Vec::new(), 0);
    for (first, last, limit) in rows {
        let report = SearchJob::new(first + 2..=last + 2, 1..=limit)?.run(context)?;
        if !report.is_complete() {
            return Err(Error::Stopped);
        }
        // The paper looks at F8 and beyond.
        divisors.extend(report.divisors().iter().copied().filter(|divisor| divisor.divides().index() >= 8));
        candidates += u128::from(last - first + 1) * limit.div_ceil(2);
    }
    divisors.sort_by_key(|divisor| (divisor.divides(), divisor.value()));
    let mut lines = vec![format!("{} factors among {candidates} candidates, proven:", divisors.len())];
    for divisor in &divisors {
        verify_prime(&divisor.value(), ProofLadder::new(), context)?;
        lines.push(format!("{} = {divisor}", divisor.value()));
    }
    for number in [9, 10].map(FermatNumber::new) {
        let factors =
            divisors.iter().filter(|divisor| divisor.divides() == number).map(|divisor| divisor.value());
        let residue = Pepin::new().residue(number, context)?.ok_or(Error::Stopped)?;
        let verdict = Suyama::new(factors).test(&residue, context)?;
        lines.push(format!("the cofactor of {number} is {}, by Suyama's test", character(&verdict)));
    }
    Ok(lines)
}

/// The proofs alone: these primes come from the catalogue.
fn largest_factors(context: &Context) -> Lines {
    let prove = |number: FermatNumber| {
        let prime = number.known_factors().pop().unwrap_or_default();
        verify_prime(&prime, Ecpp::new(), context)?;
        Ok(format!("{}, the largest catalogued factor of {number}, is prime", short(&prime)))
    };
    (8..=11).rev().map(FermatNumber::new).map(prove).collect()
}

/// Finding this curve took thousands; only the lucky one is run again.
fn replay_f10(context: &Context) -> Lines {
    let small = Ecm::new().digits(6..=15).factorize(FermatNumber::new(10), context)?;
    let curve = Ecm::new().bounds(315_000, 4_700_000).sigma(14_152_267).curves(1);
    let cofactor = small.unsplit().next().ok_or(Error::Stopped)?;
    let Outcome::Split(divisor) = curve.split(&cofactor.into(), context)? else { return Err(Error::Stopped) };
    let mut primes: Vec<BigUint> = small.primes().cloned().chain([cofactor / &divisor, divisor]).collect();
    primes.sort();
    primes.iter().try_for_each(|prime| verify_prime(prime, ProofLadder::new(), context))?;
    let product = primes.iter().map(short).collect::<Vec<_>>().join(" * ");
    Ok(vec![format!("F10 = {product}, proven"), "(a replay: sigma 14152267 is known to succeed)".into()])
}
