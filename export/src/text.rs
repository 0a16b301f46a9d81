//! Turns the bytes of a user's file into text, and makes a user's text safe to print.

use std::borrow::Cow;
use std::fmt;

/// Why some bytes cannot be read as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// They hold a NUL character, which no text does.
    Binary,
    /// They are UTF-16 that stops in the middle of a code unit.
    TruncatedUtf16,
    /// They start with the byte order mark of UTF-32.
    Utf32,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Binary => "the file is not text: it holds NUL bytes",
            Self::TruncatedUtf16 => "the file is UTF-16 and stops in the middle of a character",
            Self::Utf32 => "the file is UTF-32; save it as UTF-8",
        })
    }
}

impl std::error::Error for DecodeError {}

/// Reads UTF-8 or UTF-16, with or without a byte order mark.
///
/// Every line ending becomes LF and every no-break space a space. Ill-formed bytes become U+FFFD,
/// so that a comment may hold them and a parser can point at them anywhere else.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    view(bytes).map(Cow::into_owned)
}

/// As [`decode`], with no copy of a file that is clean already.
pub(crate) fn view(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    let mut text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        _ => match evident_byte_order(bytes) {
            Some(order) => utf16(bytes, order)?.into(),
            None => String::from_utf8_lossy(bytes),
        },
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    let spaces = ["\u{A0}", "\u{2007}", "\u{202F}"].map(|space| (space, " "));
    for (from, to) in [("\r\n", "\n"), ("\r", "\n")].into_iter().chain(spaces) {
        if text.contains(from) {
            text = text.replace(from, to).into();
        }
    }
    Ok(text)
}

/// Spells out, as `\u{..}`, each character that could move the cursor, reorder a line or hide.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || is_invisible(c) {
            escaped.extend(c.escape_unicode());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Bidirectional controls, zero-width characters, line separators and tags.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{206F}' | '\u{FEFF}' | '\u{FFF9}'..='\u{FFFB}' | '\u{E0000}'..='\u{E007F}')
}

type ByteOrder = fn([u8; 2]) -> u16;

fn units(bytes: &[u8], order: ByteOrder) -> impl Iterator<Item = u16> {
    bytes.chunks_exact(2).map(move |pair| order([pair[0], pair[1]]))
}

fn utf16(bytes: &[u8], order: ByteOrder) -> Result<String, DecodeError> {
    if !bytes.len().is_multiple_of(2) {
        return Err(DecodeError::TruncatedUtf16);
    }
    Ok(char::decode_utf16(units(bytes, order))
        .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect())
}

/// An ASCII code unit has a zero byte and UTF-8 text has none, so many of them betray UTF-16.
fn evident_byte_order(bytes: &[u8]) -> Option<ByteOrder> {
    if !bytes.contains(&0) {
        return None;
    }
    let ascii = |order| units(bytes, order).filter(|unit| (1..0x80).contains(unit)).count();
    let (little, big) = (ascii(u16::from_le_bytes), ascii(u16::from_be_bytes));
    let order: ByteOrder = if little >= big { u16::from_le_bytes } else { u16::from_be_bytes };
    (little.max(big) > bytes.len() / 8).then_some(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "let id = λx. x # 𝔸\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).as_deref(), Ok(TEXT));
            }
        }
    }

    #[test]
    fn line_endings_and_spaces_are_normalised() {
        assert_eq!(decode("a\r\nb\rc\u{A0}d\u{202F}\n".as_bytes()).as_deref(), Ok("a\nb\nc d \n"));
        assert_eq!(decode(b"").as_deref(), Ok(""));
    }

    #[test]
    fn ill_formed_bytes_are_replaced() {
        assert_eq!(decode(b"# caf\xE9\nx").as_deref(), Ok("# caf\u{FFFD}\nx"));
        assert_eq!(decode(b"\xFF\xFE\x00\xD8x\x00").as_deref(), Ok("\u{FFFD}x"));
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"), Err(DecodeError::Binary));
        assert_eq!(decode(b"\xFF\xFEx\0y"), Err(DecodeError::TruncatedUtf16));
        assert_eq!(decode(b"\xFF\xFE\0\0x\0\0\0"), Err(DecodeError::Utf32));
    }

    #[test]
    fn only_unsafe_characters_are_escaped() {
        assert_eq!(escape("a\x1B[2J\n\u{202E}é\\λ"), "a\\u{1b}[2J\\u{a}\\u{202e}é\\λ");
    }
}
