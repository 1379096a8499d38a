//! From bytes to characters.

/// How a file spells its characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    /// Judges by the first two bytes: a byte-order mark, or the zero half of a Latin character.
    pub(super) fn detect(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Self::Utf16Little,
            [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Self::Utf16Big,
            _ => Self::Utf8,
        }
    }

    /// The bytes in a code unit.
    pub(super) fn width(self) -> usize {
        if self == Self::Utf8 { 1 } else { 2 }
    }

    /// The code unit that `bytes` spell. Half of one is invalid.
    pub(super) fn unit(self, bytes: &[u8]) -> u16 {
        match (self, bytes) {
            (Self::Utf8, &[byte]) => byte.into(),
            (Self::Utf16Little, &[low, high]) | (Self::Utf16Big, &[high, low]) => {
                u16::from_le_bytes([low, high])
            }
            _ => char::REPLACEMENT_CHARACTER as u16,
        }
    }

    /// The text without its byte-order marks, which files joined end to end have in mid-text too.
    pub(super) fn decode(self, bytes: &[u8]) -> String {
        let mut text = match self {
            Self::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            _ => char::decode_utf16(bytes.chunks(2).map(|pair| self.unit(pair)))
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
        };
        text.retain(|c| c != '\u{feff}');
        text
    }
}

/// The text of a file in UTF-8, or in UTF-16 of either byte order.
///
/// Byte-order marks are dropped. UTF-16 needs none if its first character is ASCII or Latin-1.
/// Whatever is invalid becomes U+FFFD, so it spoils no line but its own.
///
/// ```
/// use fermat_factor::text::decode;
///
/// assert_eq!(decode(b"\xff\xfeF\x006\x00"), "F6");
/// assert_eq!(decode(b"# P\xe9pin\nF6"), "# P\u{fffd}pin\nF6");
/// ```
#[must_use]
pub fn decode(bytes: &[u8]) -> String {
    Encoding::detect(bytes).decode(bytes)
}
