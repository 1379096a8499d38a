//! Pépin's test of a Fermat number, and Suyama's test of its cofactor.
//!
//! ```text
//! cargo run --release --example pepin -- 14
//! cargo run --release --example pepin -- 18 --state F18.state --factor 13631489
//! ```

mod common;

use clap::Parser;
use common::{Common, Exit, Run};
use fermat_factor::{BigUint, Error, FermatNumber, Pepin, Suyama, Target, Undecided, Verdict};
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs Pépin's test on the Fermat number F_M, and prints its verdict and residues.
#[derive(Parser)]
struct Arguments {
    /// The index of the Fermat number, as 14 or F14
    #[arg(value_parser = index)]
    m: u64,
    /// Squares 3 only this many times, and prints the low 64 bits
    #[arg(long, value_name = "I", value_parser = word)]
    iterations: Option<u64>,
    /// Saves to this file on the way and on SIGINT or SIGTERM, and resumes from it
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// A known factor; Suyama's test then judges the cofactor. May be repeated
    #[arg(long = "factor", value_name = "P", value_parser = number, conflicts_with = "iterations")]
    factors: Vec<BigUint>,
    #[command(flatten)]
    common: Common,
}

fn number(text: &str) -> Result<BigUint, Error> {
    text.parse::<Target>().map(BigUint::from)
}

fn word(text: &str) -> Result<u64, String> {
    number(text).map_err(|error| error.to_string())?.try_into().map_err(|_| "it must be below 2^64".into())
}

fn index(text: &str) -> Result<u64, String> {
    word(text.trim().trim_start_matches(['F', 'f', '_']))
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| test(&arguments, run))
}

fn test(arguments: &Arguments, run: &Run) -> Result<Exit, Error> {
    let number = FermatNumber::new(arguments.m);
    let pepin = arguments.state.iter().fold(Pepin::new(), Pepin::state_file);
    let suyama = Suyama::new(arguments.factors.clone());
    // A mistyped factor should show before the long run.
    suyama.cofactor(number)?;

    let residue = match arguments.iterations {
        Some(iterations) => pepin.residue_after(number, iterations, &run.context)?,
        None => pepin.residue(number, &run.context)?,
    };
    let Some(residue) = residue else {
        match &arguments.state {
            Some(path) => run.warn(format_args!("stopped; the same command resumes from {}", path.display())),
            None => run.warn("stopped; with --state FILE a run can be resumed"),
        }
        return Ok(Exit::Unfinished);
    };
    if arguments.iterations.is_some() {
        run.print(format_args!("Res64 {:016X}", residue.res64()));
        return Ok(Exit::Done);
    }
    let verdict = if residue.verdict().is_prime() { "prime" } else { "composite" };
    run.print(format_args!("{number} {verdict} Res64 {:016X}", residue.res64()));
    run.print(format_args!("mod 2^36 {}", residue.mod_2_36()));
    run.print(format_args!("mod 2^36-1 {}", residue.mod_2_36_minus_1()));
    run.print(format_args!("mod 2^35-1 {}", residue.mod_2_35_minus_1()));

    if !arguments.factors.is_empty() {
        run.print(match suyama.test(&residue, &run.context)? {
            Verdict::Undecided(Undecided::Stopped) => return Ok(Exit::Unfinished),
            Verdict::Composite(_) => "cofactor composite",
            _ => "cofactor probable prime",
        });
    }
    Ok(Exit::Done)
}
