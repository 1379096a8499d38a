//! Numbers, and files of them, as people write them.
//!
//! [`parse_number`] reads one number or expression. [`lines`] and [`decode`] read files, whatever
//! editor or shell wrote them.
//!
//! ```
//! use fermat_factor::{BigUint, text};
//!
//! let file = "# Euler, 1732\r\nF5 / 641\r\n7/2\r\n6,700,\\\r\n  417\r\n";
//! let numbers: Vec<_> = text::lines(file.as_bytes()).map(|line| line?.parse_number()).collect();
//! assert_eq!(numbers[0].as_ref().unwrap(), &BigUint::from(6_700_417u32));
//! assert_eq!(numbers[1].as_ref().unwrap_err().to_string(), "line 3, column 2: the division is not exact");
//! assert_eq!(numbers[2].as_ref().unwrap(), &BigUint::from(6_700_417u32));
//! ```

mod encoding;
mod evaluate;
mod line;
mod reader;
mod syntax;

pub use encoding::decode;
pub use line::Line;
pub use reader::{Lines, lines};

use crate::vocabulary::{Error, FermatNumber, Target};
use num_bigint::BigUint;
use std::str::FromStr;

/// The most bytes in a line, with its continuations, or in the text of one number: 16 MiB.
pub const MAX_LINE_BYTES: usize = 1 << 24;

/// Reads a whole number, or an expression for one.
///
/// | what | examples |
/// |---|---|
/// | decimal | `4294967297`, `+641`, `4_294_967_297` |
/// | grouped in threes by commas, or by no-break or thin spaces | `4,294,967,297` |
/// | hexadecimal | `0x1_0000_0001` |
/// | with a power of ten | `5460e9`, `2.9e15` |
/// | Fermat and Mersenne numbers | `F6`, `f6`, `F_6`, `F(6)`, `F₆`, `M127` |
/// | sums, products and exact quotients | `(10^23-1)/9`, `5·2^7 + 1`, `3×2^41+1`, `2^31 − 1` |
/// | powers, which group from the right | `2^2^6+1`, `2**64 + 1`, `2^{64}+1`, `2⁶⁴+1` |
///
/// Spaces of any kind may stand round operators, and a backslash continues a line. Values on the
/// way may be negative. [`Target`] converts from text by this function.
///
/// ```
/// use fermat_factor::text::parse_number;
///
/// assert_eq!(parse_number("F6")?, parse_number("274,177 * 67,280,421,310,721")?);
/// assert_eq!(parse_number("12x").unwrap_err().to_string(), "column 3: expected an operator, found 'x'");
/// # Ok::<(), fermat_factor::Error>(())
/// ```
///
/// # Errors
/// [`Error::Parse`], with the position and the cause, if the text is malformed, a value is not
/// whole, the result is negative, or one of these limits would be exceeded. Each is checked before
/// the step that would exceed it.
///
/// | what | limit |
/// |---|---|
/// | the text | [`MAX_LINE_BYTES`] |
/// | numbers and operators | 65536 |
/// | nested brackets, signs and powers | 100 |
/// | any value | `2^30 + 1` bits, the size of `F30` |
/// | all the arithmetic | `2^30` word operations, a few seconds |
///
/// The last allows a handful of additions and short divisions at the size of `F30`, or one power
/// of an odd base with about five million digits.
pub fn parse_number(text: &str) -> Result<BigUint, Error> {
    if text.len() > MAX_LINE_BYTES {
        return Err(Error::parse(1, too_long()));
    }
    if text.trim_end().contains(['\n', '\r']) {
        Line::joining(text).parse_number()
    } else {
        parse_joined(text)
    }
}

/// Reads text that has no continuations left in it.
fn parse_joined(text: &str) -> Result<BigUint, Error> {
    syntax::parse(text)
        .and_then(evaluate::evaluate)
        .map_err(|fault| Error::parse(text[..fault.offset].chars().count() + 1, fault.cause))
}

fn too_long() -> String {
    format!("the line exceeds the limit of {MAX_LINE_BYTES} bytes")
}

/// Whether `c` shows as nothing: white space, a zero-width space, or a byte-order mark.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// What is wrong at some byte of an expression.
struct Fault {
    offset: usize,
    cause: String,
}

impl Fault {
    fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }
}

impl Error {
    /// An [`Error::Parse`] at a column, counted from 1, of no particular line.
    pub(crate) fn parse(column: usize, cause: impl Into<String>) -> Self {
        Self::Parse { line: None, column, cause: cause.into() }
    }

    /// Moves an [`Error::Parse`] to `line`, where `columns` characters precede the text that was
    /// parsed. Other errors pass unchanged.
    pub(crate) fn at(self, line: usize, columns: usize) -> Self {
        match self {
            Self::Parse { column, cause, .. } => {
                Self::Parse { line: Some(line), column: column + columns, cause }
            }
            other => other,
        }
    }
}

/// By [`parse_number`].
impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = parse_number(text)?;
        // A Fermat number knows its form, which would be slow to find from a huge value.
        FermatNumber::from_value(&value).map_or_else(|| Ok(value.into()), Self::try_from)
    }
}

/// By [`parse_number`].
impl TryFrom<&str> for Target {
    type Error = Error;

    fn try_from(text: &str) -> Result<Self, Error> {
        text.parse()
    }
}

/// By [`parse_number`].
impl TryFrom<&String> for Target {
    type Error = Error;

    fn try_from(text: &String) -> Result<Self, Error> {
        text.parse()
    }
}

/// By [`parse_number`].
impl TryFrom<String> for Target {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}
