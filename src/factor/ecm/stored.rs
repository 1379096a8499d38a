//! Curves on the disk: our state files, and the lines from which GMP-ECM resumes.
//!
//! The body of a state file has these lines, with N, DIVISOR and CHECKSUM in hexadecimal:
//!
//! ```text
//! n N
//! bounds B1 B2
//! sigmas FIRST LAST
//! shard INDEX COUNT
//! find SIGMA STAGE DIVISOR      (any number of these)
//! done FIRST LAST CHECKSUM      (any number, in ascending order, without overlap)
//! ```

use super::{EcmFind, EcmJob, EcmReport};
use crate::arith::integer::rem_word;
use crate::arith::word::mul_mod;
use crate::search::Piece;
use crate::search::state_file::Format;
use crate::vocabulary::{Error, StateProblem};
use num_bigint::BigUint;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

pub(super) const FORMAT: Format = Format { kind: "ecm", version: 1 };

impl EcmReport {
    /// Reads a state file, even one that a run is still writing to.
    ///
    /// # Errors
    /// [`Error::Io`] if it cannot be read, and [`Error::State`] if it is damaged, too new, or holds
    /// other work than curves.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        FORMAT.read(path.as_ref(), Self::from_body)
    }

    pub(super) fn to_body(&self) -> String {
        let EcmJob { n, b1, b2, sigmas, shard } = &self.job;
        let mut body = format!("n {n:X}\nbounds {b1} {b2}\nsigmas {} {}\n", sigmas.start(), sigmas.end());
        body += &format!("shard {} {}\n", shard.index, shard.count);
        body.extend(self.finds.iter().map(|f| format!("find {} {} {:X}\n", f.sigma, f.stage, f.divisor)));
        body.extend(self.coverage.pieces().map(|piece| format!("done {piece}\n")));
        body
    }

    pub(super) fn from_body(body: &[u8]) -> Result<Self, StateProblem> {
        let damaged = |cause: &str| StateProblem::Damaged(cause.into());
        let mut lines = str::from_utf8(body).map_err(|_| damaged("it is not text"))?.lines();
        let mut report = Self::empty(read_job(&mut lines).ok_or_else(|| damaged("its job is not valid"))?);
        let (mut next, last) = report.job.units().into_inner();
        for line in lines {
            if let Some(text) = line.strip_prefix("find ") {
                let find = read_find(text).filter(|find| find.holds_for(&report.job));
                report.add(find.ok_or_else(|| damaged("it holds a false find"))?);
            } else {
                let piece = line.strip_prefix("done ").and_then(|text| Piece::from_str(text).ok());
                let piece = piece.filter(|piece| next <= piece.first && piece.last <= last);
                let piece = piece.ok_or_else(|| damaged("its finished curves do not fit its job"))?;
                next = piece.last + 1;
                report.coverage.insert(piece);
            }
        }
        Ok(report)
    }
}

fn read_job<'a>(lines: &mut impl Iterator<Item = &'a str>) -> Option<EcmJob> {
    let n = BigUint::parse_bytes(lines.next()?.strip_prefix("n ")?.as_bytes(), 16)?;
    let mut pair = |key: &str| {
        let (first, second) = lines.next()?.strip_prefix(key)?.split_once(' ')?;
        first.parse::<u64>().ok().zip(second.parse::<u64>().ok())
    };
    let ((b1, b2), (first, last), (index, count)) = (pair("bounds ")?, pair("sigmas ")?, pair("shard ")?);
    EcmJob::new(n, b1, b2, first..=last).ok()?.shard(index.try_into().ok()?, count.try_into().ok()?).ok()
}

fn read_find(text: &str) -> Option<EcmFind> {
    let (sigma, rest) = text.split_once(' ')?;
    let (stage, divisor) = rest.split_once(' ')?;
    let divisor = BigUint::parse_bytes(divisor.as_bytes(), 16)?;
    Some(EcmFind { divisor, sigma: sigma.parse().ok()?, stage: stage.parse().ok()? })
}

/// A curve after its first stage. It prints as the line from which `ecm -resume` continues.
///
/// ```
/// use fermat_factor::{Context, EcmEvent, EcmJob};
///
/// let mut lines = Vec::new();
/// let report = EcmJob::new("F7", 11_000, 0, 26..=26)?.run_streaming(None, &Context::new(), |event| {
///     if let EcmEvent::Residue(residue) = event {
///         lines.push(residue.to_string());
///     }
///     Ok(())
/// })?;
/// assert!(lines[0].starts_with("METHOD=ECM; PARAM=0; SIGMA=26; B1=11000; N=3402823669"));
/// assert!(lines[0].contains("X=0x63d043da8275cfa871b051762aa3ca14; CHECKSUM=1103416204;"));
/// assert_eq!(report.checksum(), Some(0x71b0_5176_2aa3_ca14));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct EcmResidue<'a> {
    pub(super) job: &'a EcmJob,
    pub(super) sigma: u64,
    pub(super) x: &'a BigUint,
}

impl EcmResidue<'_> {
    /// The curve.
    #[must_use]
    pub fn sigma(&self) -> u64 {
        self.sigma
    }

    /// The affine x coordinate of the point.
    #[must_use]
    pub fn x(&self) -> &BigUint {
        self.x
    }
}

impl fmt::Display for EcmResidue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const PRIME: u64 = 4_294_967_291;
        let Self { job: EcmJob { n, b1, .. }, sigma, x } = *self;
        let factors = [*b1, sigma, rem_word(n, PRIME), rem_word(x, PRIME)];
        let checksum = factors.into_iter().fold(1, |product, factor| mul_mod(product, factor, PRIME));
        write!(f, "METHOD=ECM; PARAM=0; SIGMA={sigma}; B1={b1}; N={n}; X={x:#x}; CHECKSUM={checksum}; ")?;
        write!(f, "PROGRAM=fermat-factor {};", env!("CARGO_PKG_VERSION"))
    }
}
