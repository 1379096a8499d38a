//! Merges the state files of a sharded search or ECM run: prints all finds, and what is left.

mod common;

use clap::Parser;
use common::Common;
use fermat_factor::SearchReport;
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
        let reports = arguments.files.iter().map(SearchReport::load).collect::<Result<Vec<_>, _>>()?;
        let merged = SearchReport::merge(reports, &run.context)?;
        merged.divisors().iter().for_each(|divisor| run.print_divisor(divisor, arguments.announce));
        Ok(run.summarise(&merged))
    })
}
