//! Logical lines from a stream.

use super::encoding::Encoding;
use super::{Line, MAX_LINE_BYTES, is_space, too_long};
use crate::vocabulary::Error;
use std::collections::VecDeque;
use std::io::{self, BufRead};
use std::iter::{Fuse, FusedIterator};

/// The lines of a file or stream that say something, each as soon as it has arrived.
///
/// - The bytes are read as by [`decode`](super::decode). LF, CRLF and CR each end a line.
/// - Blank lines, outer spaces, and comments from `#` or `//` on are dropped. A mark that touches
///   the text before it starts a comment only if a letter comes next, so that `13#+1` and `8//2`
///   are not cut down to other numbers.
/// - A line that ends in a backslash is joined to the next.
///
/// A line longer than [`MAX_LINE_BYTES`] yields an [`Error::Parse`], and the lines after it are
/// read as usual. A failure of the reader yields an [`Error::Io`] and ends the iteration.
///
/// ```
/// let file = "\u{feff}// Landry, 1880\r\n\r\n  274177  # the smaller factor\r\n";
/// let line = fermat_factor::text::lines(file.as_bytes()).next().unwrap()?;
/// assert_eq!((line.number(), line.text()), (3, "274177"));
/// # Ok::<(), fermat_factor::Error>(())
/// ```
pub fn lines<R: BufRead>(reader: R) -> Lines<R> {
    Lines {
        bytes: Some(reader.bytes().fuse()),
        ahead: VecDeque::new(),
        encoding: None,
        ended: 0,
        after_return: false,
        discarding: false,
    }
}

/// The iterator that [`lines`] returns.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Lines<R> {
    /// `None` once the reader has failed.
    bytes: Option<Fuse<io::Bytes<R>>>,
    /// The bytes that were read to tell the encoding.
    ahead: VecDeque<u8>,
    encoding: Option<Encoding>,
    /// How many lines of the file have ended.
    ended: usize,
    after_return: bool,
    /// Whether the rest of an overlong logical line is still to come.
    discarding: bool,
}

/// A line of the file, or as much of an overlong one as the limit allows.
struct Physical {
    number: usize,
    text: String,
    is_whole: bool,
}

impl<R: BufRead> Lines<R> {
    fn read_byte(&mut self) -> io::Result<Option<u8>> {
        self.bytes.as_mut().and_then(Iterator::next).transpose()
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if self.encoding.is_none() {
            for _ in 0..2 {
                let byte = self.read_byte()?;
                self.ahead.extend(byte);
            }
        }
        Ok(*self.encoding.get_or_insert_with(|| Encoding::detect(self.ahead.make_contiguous())))
    }

    fn physical(&mut self) -> io::Result<Option<Physical>> {
        let encoding = self.encoding()?;
        let number = self.ended + 1;
        let mut raw = Vec::new();
        let is_whole = loop {
            let start = raw.len();
            for _ in 0..encoding.width() {
                raw.extend(if self.ahead.is_empty() { self.read_byte()? } else { self.ahead.pop_front() });
            }
            if raw.is_empty() {
                return Ok(None);
            }
            if raw.len() == start {
                break true;
            }
            let unit = u8::try_from(encoding.unit(&raw[start..]));
            let after_return = std::mem::replace(&mut self.after_return, unit == Ok(b'\r'));
            if matches!(unit, Ok(b'\n' | b'\r')) {
                raw.truncate(start);
                if !(after_return && unit == Ok(b'\n')) {
                    self.ended += 1;
                    break true;
                }
            } else if start >= MAX_LINE_BYTES * encoding.width() {
                break false;
            }
        };
        Ok(Some(Physical { number, text: encoding.decode(&raw), is_whole }))
    }

    fn logical(&mut self) -> io::Result<Option<Result<Line, Error>>> {
        let mut line = Line::empty();
        let mut length = 0;
        while let Some(Physical { number, text, is_whole }) = self.physical()? {
            let text = without_comment(&text).trim_end_matches(is_space);
            let goes_on = !is_whole || text.ends_with('\\');
            if self.discarding {
                self.discarding = goes_on;
                continue;
            }
            line.push(number, text);
            length += text.len();
            if !is_whole || length > MAX_LINE_BYTES {
                self.discarding = goes_on;
                let first = if line.text().is_empty() { number } else { line.number() };
                return Ok(Some(Err(Error::parse(1, too_long()).at(first, 0))));
            }
            if !goes_on && !text.is_empty() {
                break;
            }
        }
        Ok((!line.text().is_empty()).then_some(Ok(line)))
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<Line, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.logical().unwrap_or_else(|cause| {
            self.bytes = None;
            self.ahead.clear();
            Some(Err(Error::Io { path: "input".into(), cause }))
        })
    }
}

impl<R: BufRead> FusedIterator for Lines<R> {}

fn without_comment(text: &str) -> &str {
    let starts_comment = |&start: &usize| {
        let (before, rest) = text.split_at(start);
        rest.strip_prefix('#').or_else(|| rest.strip_prefix("//")).is_some_and(|after| {
            before.chars().next_back().is_none_or(is_space)
                || after.trim_start_matches(is_space).starts_with(char::is_alphabetic)
        })
    };
    text.match_indices(['#', '/'])
        .map(|(start, _)| start)
        .find(starts_comment)
        .map_or(text, |end| &text[..end])
}
