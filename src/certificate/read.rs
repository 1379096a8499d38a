//! From a file to a certificate, in whichever format it is.

use super::{invalid, mpu, pari};
use crate::text::{self, Line};
use crate::vocabulary::{Certificate, Error};
use std::str::FromStr;

impl Certificate {
    /// The most bytes in a certificate's file: 32 MiB.
    pub const MAX_BYTES: usize = 1 << 25;

    /// The most numbers in a certificate's file.
    pub const MAX_NUMBERS: usize = 1 << 18;

    /// Reads a file in Math::Prime::Util's format or PARI/GP's. It does not verify the proof.
    ///
    /// The bytes may be UTF-8 or UTF-16, with a byte-order mark, any line ends, comments, blank
    /// lines, stray spaces and continued lines, as for [`text::lines`].
    ///
    /// # Errors
    /// [`Error::InvalidProof`], which names the line and the step, if the file is damaged, has an
    /// unknown version, or exceeds [`Certificate::MAX_BYTES`], [`Certificate::MAX_NUMBERS`] or
    /// [`Certificate::MAX_BITS`]; [`Error::Parse`] for a line above [`text::MAX_LINE_BYTES`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(invalid("the file", format!("it exceeds the limit of {} bytes", Self::MAX_BYTES)));
        }
        let mut lines = text::lines(bytes);
        while let Some(line) = lines.next() {
            if mpu::is_heading(line?.text()) {
                return mpu::read(&mut lines);
            }
        }
        match text::lines(bytes).next().transpose()? {
            Some(first) if pari::starts(first.text()) => pari::read(&mut text::lines(bytes)),
            Some(_) => {
                Err(invalid("the file", format!("it has neither the line {} nor PARI's form", mpu::HEADING)))
            }
            None => Err(invalid("the file", "it is empty")),
        }
    }
}

/// The lines of a file that say something.
pub(super) type Source<'a> = &'a mut dyn Iterator<Item = Result<Line, Error>>;

/// Counts one more number in a file.
pub(super) fn count_number(count: &mut usize) -> Result<(), String> {
    *count += 1;
    if *count > Certificate::MAX_NUMBERS {
        return Err(format!("the file exceeds the limit of {} numbers", Certificate::MAX_NUMBERS));
    }
    Ok(())
}

/// As [`Certificate::from_bytes`].
impl FromStr for Certificate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_bytes(text.as_bytes())
    }
}
