//! Proves a number prime or composite, or verifies a certificate.

mod common;

use clap::{Parser, ValueEnum};
use common::{Common, Exit, Run};
use fermat_factor::{
    Bls, Certificate, Ecpp, Error, Euler, LandryProof, Lehmer, Lucas1891, LucasLehmer, Pepin, Pocklington,
    PrimalityCertifier, Proth, Target, Verdict, Verification, certify_with,
};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Prints a certificate that N is prime, or a witness that it is composite.
///
/// Exit status: 0 prime or valid, 1 composite or invalid, 2 bad input, 3 undecided or stopped.
#[derive(Parser)]
struct Arguments {
    /// The number, such as 65537, F4 or 3*2^209+1
    #[arg(value_name = "N", required_unless_present = "verify", allow_negative_numbers = true)]
    number: Option<String>,
    /// Prove by this method alone [default: whichever suits; ecpp for --format pari]
    #[arg(long, value_enum, value_name = "NAME")]
    method: Option<Method>,
    /// The certificate's format
    #[arg(long, value_enum, default_value = "mpu")]
    format: Format,
    /// Verify the certificate in this file, which may have either format; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["number", "method", "format"])]
    verify: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Euler,
    Landry,
    #[value(name = "lucas-1891")]
    Lucas1891,
    LucasLehmer,
    Lehmer,
    Pocklington,
    Bls,
    Pepin,
    Proth,
    Ecpp,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Math::Prime::Util's
    Mpu,
    /// PARI/GP's, for elliptic-curve proofs
    Pari,
}

impl Method {
    fn prover(self) -> Box<dyn PrimalityCertifier> {
        match self {
            Self::Euler => Box::new(Euler::new()),
            Self::Landry => Box::new(LandryProof::new()),
            Self::Lucas1891 => Box::new(Lucas1891::new()),
            Self::LucasLehmer => Box::new(LucasLehmer::new()),
            Self::Lehmer => Box::new(Lehmer::new()),
            Self::Pocklington => Box::new(Pocklington::new()),
            Self::Bls => Box::new(Bls::new()),
            Self::Pepin => Box::new(Pepin::new()),
            Self::Proth => Box::new(Proth::new()),
            Self::Ecpp => Box::new(Ecpp::new()),
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run(|run| match &arguments.verify {
        Some(path) => verify(path, run),
        None => prove(&arguments, run),
    })
}

fn prove(arguments: &Arguments, run: &Run) -> Result<Exit, Error> {
    let target: Target = arguments.number.as_deref().unwrap_or_default().parse()?;
    let for_pari = arguments.format == Format::Pari;
    let verdict = match arguments.method.or(for_pari.then_some(Method::Ecpp)) {
        Some(method) => method.prover().decide(&target, &run.context)?,
        None => certify_with(&target, &run.context)?,
    };
    Ok(match verdict {
        Verdict::Prime(proof) => {
            run.print(if for_pari { proof.to_pari()? } else { proof.to_string() }.trim_end());
            Exit::Done
        }
        Verdict::Composite(witness) => {
            run.print(format_args!("composite: {witness}"));
            Exit::No
        }
        Verdict::Undecided(why) => {
            run.warn(format_args!("undecided: {why}"));
            Exit::Unfinished
        }
        _ => Exit::Unfinished,
    })
}

fn verify(path: &Path, run: &Run) -> Result<Exit, Error> {
    let bytes = read(path).map_err(|cause| Error::Other(format!("{}: {cause}", path.display()).into()))?;
    let checked =
        Certificate::from_bytes(&bytes).and_then(|proof| Ok((proof.verify_with(&run.context)?, proof)));
    Ok(match checked {
        Ok((Verification::Valid, proof)) => {
            run.print(format_args!("valid: {}", proof.number()));
            Exit::Done
        }
        Ok(_) => {
            run.warn("stopped before an answer");
            Exit::Unfinished
        }
        Err(fault) => {
            run.print(format_args!("invalid: {fault}"));
            Exit::No
        }
    })
}

/// The file, or enough of it to show that it is too long.
fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(std::io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(Certificate::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
