//! The one error type.

use num_bigint::BigUint;
use std::path::PathBuf;

/// Why a request could not be served. A search that finds nothing or is stopped is no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Zero was to be factored.
    #[error("0 has no factorization")]
    Zero,
    /// 0 or 1 was to be certified.
    #[error("0 and 1 are neither prime nor composite")]
    BelowTwo,
    /// A number was negative.
    #[error("the number is negative")]
    Negative,
    /// A stated limit was exceeded.
    #[error("{what} exceeds the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What was too large.
        what: &'static str,
        /// The limit, with its unit.
        limit: String,
    },
    /// A parameter makes no sense, such as a reversed range or a form that cannot be the number's.
    #[error("{0}")]
    InvalidArgument(String),
    /// Text could not be read.
    #[error("{}column {column}: {cause}", line.map(|line| format!("line {line}, ")).unwrap_or_default())]
    #[non_exhaustive]
    Parse {
        /// The line, from 1, where the text came from a file.
        line: Option<usize>,
        /// The character in that line, from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// A certificate or a witness does not prove what it claims, or cannot be read or written.
    #[error("{step}: {cause}")]
    #[non_exhaustive]
    InvalidProof {
        /// The step or line at fault.
        step: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A method reported a divisor that is none.
    #[error("{method} reported {divisor}, which is not a proper divisor")]
    #[non_exhaustive]
    NotADivisor {
        /// The method's name.
        method: String,
        /// What it reported.
        divisor: BigUint,
    },
    /// A self-check of the arithmetic kept failing, which points to faulty hardware.
    #[error("the arithmetic failed its self-check: {0}")]
    Arithmetic(String),
    /// The [`Context`](crate::Context) stopped a check, which has no partial result to give.
    #[error("stopped before the check was complete")]
    Stopped,
    /// A state file cannot be used. It has been left untouched.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    State {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: StateProblem,
    },
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// A failure of a method defined in another crate.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

/// Why a state file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StateProblem {
    /// It is truncated, altered, or no state file at all.
    #[error("damaged state file: {0}")]
    Damaged(String),
    /// It has this format version, which a later release wrote.
    #[error("state file of format version {0}, which needs a newer fermat-factor")]
    NewerVersion(u32),
    /// It belongs to other work.
    #[error("state file of a different job: {0}")]
    DifferentJob(String),
    /// Another run holds its lock.
    #[error("state file in use by another process")]
    InUse,
}

impl Error {
    pub(crate) fn too_large(what: &'static str, limit: impl ToString) -> Self {
        Self::TooLarge { what, limit: limit.to_string() }
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::InvalidArgument(cause.into())
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
