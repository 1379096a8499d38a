//! The state file of Pépin's test.
//!
//! Its body is the line `Fm iteration i`, then the residue in `2^m / 8 + 1` bytes with the least
//! significant first, then a line feed.

use super::residue::{PepinResidue, whole_test};
use crate::prove::chain::Link;
use crate::search::state_file::{Format, StateFile};
use crate::vocabulary::{Error, FermatNumber, StateProblem};
use num_bigint::BigUint;
use num_traits::Zero;
use std::path::Path;

const FORMAT: Format = Format { kind: "pepin", version: 1 };

impl PepinResidue {
    /// The residue in a [state file](crate::Pepin::state_file), finished or not. The file is only
    /// read, and may belong to a test that is running.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, has a newer format, or holds other work.
    pub fn from_state_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        FORMAT.read(path.as_ref(), Self::from_body)
    }

    pub(crate) fn from_body(body: &[u8]) -> Result<Self, StateProblem> {
        let damaged = |cause: &str| StateProblem::Damaged(cause.into());
        let (number, squarings, rest) =
            heading(body).ok_or_else(|| damaged("it names no number and iteration"))?;
        if number.index() > FermatNumber::MAX_VALUE_INDEX || squarings > whole_test(number) {
            return Err(damaged("its number or iteration is out of range"));
        }
        let bytes = rest.strip_suffix(b"\n").filter(|bytes| bytes.len() == residue_bytes(number));
        let value = BigUint::from_bytes_le(bytes.ok_or_else(|| damaged("its residue has the wrong length"))?);
        if !number.value().is_ok_and(|n| value < n) || value.is_zero() != (number.index() == 0) {
            return Err(damaged("its residue is out of range"));
        }
        Ok(Self { number, link: Link { squarings, value } })
    }
}

/// The number, the iteration, and what follows their line.
fn heading(body: &[u8]) -> Option<(FermatNumber, u64, &[u8])> {
    let end = body.iter().position(|&byte| byte == b'\n')?;
    let (index, iteration) =
        str::from_utf8(&body[..end]).ok()?.strip_prefix('F')?.split_once(" iteration ")?;
    Some((FermatNumber::new(index.parse().ok()?), iteration.parse().ok()?, &body[end + 1..]))
}

fn residue_bytes(number: FermatNumber) -> usize {
    (1 << number.index()) / 8 + 1
}

/// The state file of a test that is running.
pub(super) struct Checkpoint {
    file: StateFile,
    number: FermatNumber,
    /// The iteration that the file holds.
    saved: Option<u64>,
    written: bool,
}

impl Checkpoint {
    /// Locks the file for a run up to `iterations`, and moves `residue` on to what the file holds.
    pub(super) fn open(path: &Path, residue: &mut PepinResidue, iterations: u64) -> Result<Self, Error> {
        let number = residue.number;
        if iterations > whole_test(number) {
            let most = whole_test(number);
            return Err(Error::too_large("the number of iterations with a state file", most));
        }
        let file = StateFile::open(FORMAT, path)?;
        let found = file.load(|body| {
            let found = PepinResidue::from_body(body)?;
            let (other, done) = (found.number, found.iterations());
            Err(StateProblem::DifferentJob(if other != number {
                format!("it holds the test of {other}, not of {number}")
            } else if done > iterations {
                format!("it has reached iteration {done}, which is past {iterations}")
            } else {
                return Ok(found);
            }))
        })?;
        let saved = found.as_ref().map(PepinResidue::iterations);
        if let Some(found) = found {
            *residue = found;
        }
        Ok(Self { file, number, saved, written: false })
    }

    /// A run's first link is always due, so that a file that cannot be written shows early.
    pub(super) fn save_if_due(&mut self, link: &Link) -> Result<(), Error> {
        if !self.written || self.file.is_due() { self.save(link) } else { Ok(()) }
    }

    /// Saves `link` unless the file holds it already.
    pub(super) fn save(&mut self, link: &Link) -> Result<(), Error> {
        if self.saved != Some(link.squarings) {
            let mut body = format!("{} iteration {}\n", self.number, link.squarings).into_bytes();
            let end = body.len() + residue_bytes(self.number);
            body.extend(link.value.to_bytes_le());
            body.resize(end, 0);
            body.push(b'\n');
            self.file.save(&body)?;
            (self.saved, self.written) = (Some(link.squarings), true);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bodies_that_no_run_writes_are_refused() {
        assert_eq!(PepinResidue::from_body(b"F3 iteration 7\n\0\x01\n").unwrap().res64(), 256);
        let bodies: [&[u8]; 10] = [
            b"",
            b"F3 iteration 7",
            b"F3 iteration -1\n\0\x01\n",
            b"F3 iteration 8\n\0\x01\n",
            b"F3 iteration 7\n\x01\x01\n",
            b"F3 iteration 7\n\0\0\n",
            b"F3 iteration 7\n\x01\n",
            b"F3 iteration 7\n\0\x01",
            b"F30 iteration 7\n\x01\n",
            b"F18446744073709551615 iteration 7\n\x01\n",
        ];
        for body in bodies {
            assert!(matches!(PepinResidue::from_body(body), Err(StateProblem::Damaged(_))), "{body:?}");
        }
    }
}
