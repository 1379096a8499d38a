//! Merges the state files of a sharded search or ECM run: prints all finds, and what is left.

mod common;

use clap::Parser;
use common::{Common, Exit, Run};
use fermat_factor::{EcmReport, Error, SearchReport};
use std::path::PathBuf;
use std::process::ExitCode;

/// Print the divisors in the state files of one job. Ranges left unsearched go to standard error,
/// with exit status 3.
#[derive(Parser)]
struct Arguments {
    /// The state files, in any order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print finds in FermatSearch's wording
    #[arg(long)]
    announce: bool,
    #[command(flatten)]
    common: Common,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| {
        let is_ecm = arguments.files.iter().take(1).any(|file| EcmReport::load(file).is_ok());
        if is_ecm { merge_curves(&arguments, run) } else { merge_searches(&arguments, run) }
    })
}

fn merge_searches(arguments: &Arguments, run: &Run) -> Result<Exit, Error> {
    let reports: Result<Vec<_>, _> = arguments.files.iter().map(SearchReport::load).collect();
    let merged = SearchReport::merge(reports?, &run.context)?;
    merged.divisors().iter().for_each(|divisor| run.print_divisor(divisor, arguments.announce));
    Ok(run.summarise(&merged))
}

fn merge_curves(arguments: &Arguments, run: &Run) -> Result<Exit, Error> {
    let reports: Result<Vec<_>, _> = arguments.files.iter().map(EcmReport::load).collect();
    let merged = EcmReport::merge(reports?)?;
    merged.finds().iter().for_each(|find| run.print(find));
    Ok(run.summarise_curves(&merged))
}
