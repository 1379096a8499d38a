//! Searches for prime divisors `k*2^n+1` of Fermat numbers, and prints a line for each.

mod common;

use clap::Parser;
use common::{Common, Exit, Run, Shard};
use fermat_factor::{Divisor, Error, SearchJob, text};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Search for prime divisors k*2^n+1 of Fermat numbers, with k odd. Numbers may be written as in
/// 5460e9 or 2^40.
#[derive(Parser)]
struct Arguments {
    /// The exponent n, or a range FIRST..LAST with both ends included
    #[arg(long, value_parser = exponents, required_unless_present = "work", requires = "k_max")]
    n: Option<RangeInclusive<u32>>,
    /// The lowest k
    #[arg(long, value_parser = common::integer::<u128>, default_value = "1", value_name = "A")]
    k_min: u128,
    /// The highest k
    #[arg(long, value_parser = common::integer::<u128>, value_name = "B")]
    k_max: Option<u128>,
    /// Take the ranges from the FermatFactor= lines of this file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["n", "k_min", "k_max"])]
    work: Option<PathBuf>,
    /// Search only part I, from 0, of COUNT equal parts
    #[arg(long, value_name = "I/COUNT")]
    shard: Option<Shard>,
    /// Save to this file and resume from it; with --work, each range adds a suffix of its own
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Sieve by the primes up to this bound; checksums compare at equal depths only
    #[arg(long, value_parser = common::integer::<u32>, value_name = "P")]
    sieve_depth: Option<u32>,
    /// Print finds in FermatSearch's wording
    #[arg(long)]
    announce: bool,
    #[command(flatten)]
    common: Common,
}

fn exponents(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    Ok(common::integer(first)?..=common::integer(last)?)
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| match (&arguments.work, arguments.n.clone().zip(arguments.k_max)) {
        (Some(path), _) => arguments.search_lines(path, run),
        (None, Some((n, k_max))) => {
            arguments.search(SearchJob::new(n, arguments.k_min..=k_max)?, arguments.state.clone(), run)
        }
        (None, None) => Err(Error::InvalidArgument("give --n and --k-max, or --work".into())),
    })
}

impl Arguments {
    fn search(&self, mut job: SearchJob, state: Option<PathBuf>, run: &Run) -> Result<Exit, Error> {
        if let Some(depth) = self.sieve_depth {
            job = job.sieve_depth(depth)?;
        }
        if let Some(Shard { index, count }) = self.shard {
            job = job.shard(index, count)?;
        }
        let print = |divisor: &Divisor| run.print_divisor(divisor, self.announce);
        Ok(run.summarise(&job.run_streaming(state.as_deref(), &run.context, print)?))
    }

    fn search_lines(&self, path: &Path, run: &Run) -> Result<Exit, Error> {
        let file = std::fs::File::open(path).map_err(|cause| common::unreadable(path, &cause))?;
        let mut exit = Exit::Done;
        for line in text::lines(std::io::BufReader::new(file)) {
            let searched = line.and_then(|line| SearchJob::from_line(&line)).and_then(|job| {
                let state = self.state.clone().zip(job.ranges().pop()).map(|(path, range)| {
                    let mut name = path.into_os_string();
                    name.push(format!(".{}-{}-{}", range.n.start(), range.k.start(), range.k.end()));
                    name.into()
                });
                self.search(job, state, run)
            });
            exit = exit.worse(searched.unwrap_or_else(|error| run.fail(&error)));
        }
        Ok(exit)
    }
}
