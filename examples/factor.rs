//! Factors numbers, and prints them as GNU `factor` does.

mod common;

use clap::{Parser, ValueEnum};
use common::{Common, Exit, Run};
use fermat_factor::{
    BigUint, BrentPollard, Cfrac, DifferenceOfSquares, Ecm, Error, FactorForm, Factorer, FormSieve,
    IntervalScan, Landry, PMinus1, Siqs, Status, Target, TrialDivision, text,
};
use std::process::ExitCode;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

/// Print the prime factors of each number. A part that was not split stands in parentheses.
#[derive(Parser)]
struct Arguments {
    /// Numbers such as 360, F7 or 2^67-1; without any, one is read from each input line
    #[arg(value_name = "N")]
    numbers: Vec<String>,
    /// Split by this method alone
    #[arg(long, value_enum, value_name = "NAME")]
    method: Option<Method>,
    /// State that every prime factor is 1 mod P
    #[arg(long, value_name = "P", value_parser = form)]
    form: Option<FactorForm>,
    /// Give up on each number after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Trial,
    Sieve,
    BrentPollard,
    Squares,
    Landry,
    Interval,
    #[value(name = "p-1")]
    PMinus1,
    Cfrac,
    Ecm,
    Siqs,
}

fn form(p: &str) -> Result<FactorForm, Error> {
    FactorForm::one_mod(text::parse_number(p)?)
}

fn seconds(text: &str) -> Result<Duration, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| {
        let factor =
            |n: Result<BigUint, Error>| arguments.factor(n, run).unwrap_or_else(|error| run.fail(&error));
        let exits: Vec<Exit> = if arguments.numbers.is_empty() {
            input(run).map(|n| n.map_or(Exit::Unfinished, factor)).collect()
        } else {
            arguments.numbers.iter().map(|n| factor(text::parse_number(n))).collect()
        };
        Ok(exits.into_iter().reduce(Exit::worse).unwrap_or(Exit::Done))
    })
}

/// The numbers of standard input, and a last `None` if a signal came first. They are read on a
/// thread of their own, so that a signal also ends the wait for a line.
fn input(run: &Run) -> impl Iterator<Item = Option<Result<BigUint, Error>>> {
    let (sender, receiver) = sync_channel(256);
    std::thread::spawn(move || text::lines(std::io::stdin().lock()).all(|line| sender.send(line).is_ok()));
    let mut signalled = false;
    std::iter::from_fn(move || {
        while !signalled {
            signalled = run.context.should_stop();
            match receiver.recv_timeout(Duration::from_millis(50)) {
                _ if signalled => return Some(None),
                Ok(line) => return Some(Some(line.and_then(|line| line.parse_number()))),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        None
    })
}

impl Arguments {
    fn factor(&self, n: Result<BigUint, Error>, run: &Run) -> Result<Exit, Error> {
        let mut target = Target::from(n?);
        if let Some(form) = &self.form {
            target = target.with_form(form.clone())?;
        }
        let context = run.context.clone().timeout(self.timeout.unwrap_or(Duration::MAX));
        let factors = match self.method {
            Some(method) => method.factorer().factorize(&target, &context)?,
            None => fermat_factor::factor_with(&target, &context)?,
        };
        let mut line = format!("{target}:");
        for factor in &factors {
            let word = match factor.status() {
                Status::Proven | Status::Probable => format!(" {}", factor.value()),
                _ => format!(" ({})", factor.value()),
            };
            line.extend((0..factor.exponent()).map(|_| word.as_str()));
        }
        run.print(line);
        Ok(if factors.is_complete() { Exit::Done } else { Exit::Unfinished })
    }
}

impl Method {
    fn factorer(self) -> Box<dyn Factorer> {
        match self {
            Self::Trial => Box::new(TrialDivision::new()),
            Self::Sieve => Box::new(FormSieve::new()),
            Self::BrentPollard => Box::new(BrentPollard::new()),
            Self::Squares => Box::new(DifferenceOfSquares::new()),
            Self::Landry => Box::new(Landry::new()),
            Self::Interval => Box::new(IntervalScan::new()),
            Self::PMinus1 => Box::new(PMinus1::new()),
            Self::Cfrac => Box::new(Cfrac::new()),
            Self::Ecm => Box::new(Ecm::new()),
            Self::Siqs => Box::new(Siqs::new()),
        }
    }
}
