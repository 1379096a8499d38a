//! A logical line, which remembers where in the file its characters stood.

use super::{is_space, parse_joined};
use crate::vocabulary::Error;
use num_bigint::BigUint;

/// A line of a file with its continuations joined, and without comments or outer spaces.
///
/// [`lines`](super::lines) yields these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    text: String,
    pieces: Vec<Piece>,
}

/// What one line of the file contributed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Piece {
    /// The byte of the joined text at which it starts.
    start: usize,
    line: usize,
    /// The characters dropped before it.
    indent: usize,
}

impl Line {
    pub(super) fn empty() -> Self {
        Self { text: String::new(), pieces: Vec::new() }
    }

    /// All the lines of `text` as one.
    pub(super) fn joining(text: &str) -> Self {
        let mut joined = Self::empty();
        for (index, line) in text.lines().flat_map(|line| line.split('\r')).enumerate() {
            joined.push(index + 1, line);
        }
        joined
    }

    /// Appends a line of the file. After a backslash it follows directly, and a run of digits goes
    /// on even if spaces stood before the backslash.
    pub(super) fn push(&mut self, line: usize, text: &str) {
        let piece = text.trim_matches(is_space);
        if piece.is_empty() {
            return;
        }
        if let Some(before) = self.text.strip_suffix('\\') {
            let bare = before.trim_end_matches(is_space);
            let is_digit = |c: char| c.is_ascii_digit() || c == ',';
            let in_numeral = piece.starts_with(is_digit) && bare.ends_with(is_digit);
            self.text.truncate(if in_numeral { bare.len() } else { before.len() });
        } else if !self.text.is_empty() {
            self.text.push(' ');
        }
        let indent = text.chars().take_while(|&c| is_space(c)).count();
        self.pieces.push(Piece { start: self.text.len(), line, indent });
        self.text.push_str(piece);
    }

    /// The number, from 1, of the line of the file on which this one starts.
    #[must_use]
    pub fn number(&self) -> usize {
        self.pieces.first().map_or(1, |piece| piece.line)
    }

    /// The text, which is never empty.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Reads the line by [`parse_number`](super::parse_number).
    ///
    /// # Errors
    /// As that function, with the line and column of the file.
    pub fn parse_number(&self) -> Result<BigUint, Error> {
        self.parse_part(&self.text)
    }

    /// Reads `part`, which must be a slice of [`Line::text`], as a number.
    pub(crate) fn parse_part(&self, part: &str) -> Result<BigUint, Error> {
        parse_joined(part).map_err(|error| self.locate(part, error))
    }

    /// Moves an [`Error::Parse`] whose column counts within `part`, which must be a slice of
    /// [`Line::text`], to its line and column in the file. Other errors pass unchanged.
    pub(crate) fn locate(&self, part: &str, error: Error) -> Error {
        let Error::Parse { column, cause, .. } = error else { return error };
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let within: usize = part.chars().take(column.saturating_sub(1)).map(char::len_utf8).sum();
        let offset = start.saturating_add(within);
        let Some(piece) = self.pieces.iter().rfind(|piece| piece.start <= offset) else {
            return Error::parse(column, cause);
        };
        let before = self.text.get(piece.start..offset).map_or(0, |before| before.chars().count());
        Error::parse(before + 1, cause).at(piece.line, piece.indent)
    }
}
