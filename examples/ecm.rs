//! Runs elliptic curves on a number, and prints a line for each divisor found.

mod common;

use clap::Parser;
use common::{Common, Exit, Run, Shard};
use fermat_factor::{EcmEvent, EcmJob, Error};
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// Run elliptic curves on N, and print each divisor found. Numbers may be written as in 11e3, F7 or
/// (2^512+1)/2424833.
#[derive(Parser)]
struct Arguments {
    /// The bound of stage 1
    #[arg(long, value_parser = common::integer::<u64>)]
    b1: u64,
    /// The bound of stage 2, which is skipped if this is at most B1 [default: 100 times B1]
    #[arg(long, value_parser = common::integer::<u64>)]
    b2: Option<u64>,
    /// The first curve, as GMP-ECM reads -sigma 0:S; give each new run a range of its own
    #[arg(long, value_parser = common::integer::<u64>, default_value = "6", value_name = "S")]
    sigma: u64,
    /// How many curves to run: S, S+1, ...
    #[arg(long, value_parser = common::integer::<u64>, default_value = "1", value_name = "C")]
    curves: u64,
    /// Run only part I, from 0, of COUNT equal parts of the curves
    #[arg(long, value_name = "I/COUNT")]
    shard: Option<Shard>,
    /// Save the finished curves to this file, and resume from it
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Append to this file a line for each curve, from which `ecm -resume` runs a stage 2
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// The number, which must be odd
    n: String,
    #[command(flatten)]
    common: Common,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| arguments.run_curves(run))
}

impl Arguments {
    fn job(&self) -> Result<EcmJob, Error> {
        let invalid = |cause: &str| Error::InvalidArgument(cause.into());
        let span = self.curves.checked_sub(1).ok_or_else(|| invalid("--curves must be at least 1"))?;
        let last = self.sigma.checked_add(span).ok_or_else(|| invalid("sigma must stay below 2^64"))?;
        let b2 = self.b2.unwrap_or(self.b1.saturating_mul(100));
        let job = EcmJob::new(self.n.as_str(), self.b1, b2, self.sigma..=last)?;
        self.shard.map_or(Ok(job.clone()), |Shard { index, count }| job.shard(index, count))
    }

    fn run_curves(&self, run: &Run) -> Result<Exit, Error> {
        let job = self.job()?;
        let unwritable = |cause| common::unreadable(&self.save.clone().unwrap_or_default(), &cause);
        let save = self.save.as_ref().map(|path| File::options().create(true).append(true).open(path));
        let mut save = save.transpose().map_err(unwritable)?;
        let report = job.run_streaming(self.state.as_deref(), &run.context, |event| {
            match (event, &mut save) {
                (EcmEvent::Find(find), _) => run.print(find),
                // One write to a line, so that a kill cannot cut it.
                (EcmEvent::Residue(residue), Some(file)) => {
                    file.write_all(format!("{residue}\n").as_bytes()).map_err(unwritable)?;
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(run.summarise_curves(&report))
    }
}
