//! Work lines as mmff reads them: `FermatFactor=33,5460e9,5470e9`.

use super::SearchJob;
use crate::text::{self, Line};
use crate::vocabulary::Error;
use num_traits::ToPrimitive;
use std::str::FromStr;

impl SearchJob {
    /// Reads a work line, `FermatFactor=N,K_MIN,K_MAX`, from a file that [`text::lines`] has split.
    ///
    /// # Errors
    /// [`Error::Parse`], with the line and column, if it is malformed or [`SearchJob::new`] refuses
    /// its range.
    pub fn from_line(line: &Line) -> Result<Self, Error> {
        let fault = |part: &str, cause: &str| line.locate(part, Error::parse(1, cause));
        let (key, fields) = line.text().split_once('=').unwrap_or_default();
        if !key.trim().eq_ignore_ascii_case("FermatFactor") {
            return Err(fault(line.text(), "a work line starts with FermatFactor="));
        }
        let Ok([n, first, last]) = <[&str; 3]>::try_from(fields.splitn(4, ',').collect::<Vec<_>>()) else {
            return Err(fault(fields, "expected n, the lowest k and the highest k, and no other commas"));
        };
        let number =
            |part| line.parse_part(part)?.to_u128().ok_or_else(|| fault(part, "the limit is 2^128 - 1"));
        let n = number(n)?.try_into().unwrap_or(u32::MAX);
        Self::new(n..=n, number(first)?..=number(last)?).map_err(|error| fault(fields, &error.to_string()))
    }
}

/// By [`SearchJob::from_line`], for text that holds one work line.
impl FromStr for SearchJob {
    type Err = Error;

    fn from_str(source: &str) -> Result<Self, Error> {
        let mut lines = text::lines(source.as_bytes());
        let line = lines.next().ok_or_else(|| Error::parse(1, "expected a work line"))??;
        match lines.next() {
            None => Self::from_line(&line),
            Some(second) => Err(Error::parse(1, "expected one work line only").at(second?.number(), 0)),
        }
    }
}
