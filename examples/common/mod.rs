//! What the examples share: the common flags, the progress bar, signals and exit statuses.
#![allow(dead_code, reason = "each example uses a part")]

use clap::{Args, ValueEnum};
use fermat_factor::{
    Backend, BigUint, CancelToken, Context, Divisor, EcmReport, Error, Event, SearchReport, Status, is_prime,
};
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

/// The exit statuses that scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    /// Composite or invalid, from `certify` only.
    No = 1,
    BadInput = 2,
    Unfinished = 3,
}

impl Exit {
    /// The status of a run with two parts. Bad input comes first, since trying again cannot cure it.
    pub fn worse(self, other: Self) -> Self {
        if [self, other].contains(&Self::BadInput) { Self::BadInput } else { self.max(other) }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum BackendName {
    Auto,
    Portable,
}

/// The flags that every example takes.
#[derive(Args, Debug)]
pub struct Common {
    /// How many threads to use [default: all]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// Which kernels to use; portable leaves out AVX-512
    #[arg(long, value_enum, default_value = "auto")]
    backend: BackendName,
}

/// A running example.
pub struct Run {
    /// Stops on SIGINT and SIGTERM, and draws progress.
    pub context: Context,
    bar: ProgressBar,
}

impl Common {
    /// Calls `job`, reports its error if it has one, and gives the exit status.
    pub fn run(&self, job: impl FnOnce(&Run) -> Result<Exit, Error>) -> ExitCode {
        let threads = self.threads.map_or(0, usize::from);
        #[cfg(feature = "rayon")]
        if threads > 1 {
            let _ = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        }
        let backend = match self.backend {
            BackendName::Auto => Backend::Auto,
            BackendName::Portable => Backend::Portable,
        };
        let token = CancelToken::new();
        let mut context = Context::new().threads(threads).backend(backend).cancelled_by(&token);
        let _ = ctrlc::set_handler(move || token.cancel());
        let bar = ProgressBar::no_length();
        if !bar.is_hidden() {
            context = context.on_event(draw(bar.clone()));
        }
        let run = Run { context, bar };
        let exit = job(&run).unwrap_or_else(|error| run.fail(&error));
        run.bar.finish_and_clear();
        ExitCode::from(exit as u8)
    }
}

fn draw(bar: ProgressBar) -> impl Fn(Event<'_>) + Send + Sync {
    let style =
        |template| ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bounded = style("{msg} {wide_bar} {percent}% {elapsed}, {eta} left");
    let open = style("{msg} {human_pos} {elapsed}");
    move |event| {
        if let Event::Progress { method, done, total, .. } = event {
            if bar.message() != method {
                bar.set_style(if total.is_some() { bounded.clone() } else { open.clone() });
                bar.set_message(method.to_owned());
            }
            bar.set_length(total.unwrap_or(done));
            bar.set_position(done);
        }
    }
}

impl Run {
    /// Writes a line to standard output. If nobody reads it any more, the run is unfinished.
    pub fn print(&self, line: impl Display) {
        if self.bar.suspend(|| writeln!(std::io::stdout(), "{line}")).is_err() {
            std::process::exit(Exit::Unfinished as i32);
        }
    }

    /// Reports an error, and gives the exit status for it.
    pub fn fail(&self, error: &Error) -> Exit {
        self.warn(format_args!("error: {error}"));
        if matches!(error, Error::Arithmetic(_) | Error::Stopped) { Exit::Unfinished } else { Exit::BadInput }
    }

    /// Prints a find of the search, after proving it prime if the search could not.
    pub fn print_divisor(&self, divisor: &Divisor, announce: bool) {
        if divisor.status() != Status::Proven && !matches!(is_prime(divisor.value()), Ok(true)) {
            return self.warn(format_args!("not proven prime: {divisor}"));
        }
        self.print(if announce { divisor.announcement() } else { divisor.to_string() });
    }

    /// Writes a search's checksum and gaps to standard error, and gives its exit status.
    pub fn summarise(&self, report: &SearchReport) -> Exit {
        let gaps = report.gaps();
        gaps.iter().for_each(|gap| self.warn(format_args!("unsearched: {gap}")));
        if let Some(checksum) = report.checksum().filter(|_| gaps.is_empty()) {
            let (job, depth) = (report.job(), report.sieve_depth());
            self.warn(format_args!("searched {job}: checksum {checksum:016X} at sieve depth {depth}"));
        }
        if gaps.is_empty() { Exit::Done } else { Exit::Unfinished }
    }

    /// The same for a run of curves.
    pub fn summarise_curves(&self, report: &EcmReport) -> Exit {
        report.gaps().iter().for_each(|gap| self.warn(format_args!("unfinished: sigma {gap:?}")));
        if let Some(checksum) = report.checksum().filter(|_| report.is_complete()) {
            self.warn(format_args!("finished {}: checksum {checksum:016X}", report.job()));
        }
        if report.is_complete() { Exit::Done } else { Exit::Unfinished }
    }

    /// Writes a line to standard error.
    pub fn warn(&self, line: impl Display) {
        let _ = self.bar.suspend(|| writeln!(std::io::stderr(), "{line}"));
    }
}

/// The value of `--shard`: `I/COUNT`, with I from 0.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(index, count): (&str, &str)| {
            Some(Self { index: index.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        text.split_once('/').and_then(parse).ok_or("expected I/COUNT, such as 0/8")
    }
}

/// Reads a flag's value, such as `5460e9` or `2^40`, into an integer type.
pub fn integer<T: TryFrom<BigUint>>(text: &str) -> Result<T, String> {
    let number = fermat_factor::text::parse_number(text).map_err(|error| error.to_string())?;
    T::try_from(number).map_err(|_| format!("the limit is 2^{} - 1", 8 * size_of::<T>()))
}

/// The error for a file that cannot be opened.
pub fn unreadable(path: &std::path::Path, cause: &std::io::Error) -> Error {
    Error::InvalidArgument(format!("{}: {cause}", path.display()))
}
