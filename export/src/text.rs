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
    Ok(characters(bytes)?.collect())
}

/// As [`decode`], with no copy of a file that is clean already. It gives `None` rather than a copy
/// of more than `room` bytes, as the text can be three times as long as the file.
pub(crate) fn view(bytes: &[u8], room: usize) -> Result<Option<Cow<'_, str>>, DecodeError> {
    let needs_change = |c| matches!(c, '\0' | '\r' | '\u{FEFF}') || NO_BREAK_SPACES.contains(&c);
    // Searching for a byte is much faster than testing each character.
    let plain_ascii = bytes.is_ascii() && !bytes.contains(&0) && !bytes.contains(&b'\r');
    if let Ok(text) = str::from_utf8(bytes)
        && (plain_ascii || !text.contains(needs_change))
    {
        return Ok(Some(text.into()));
    }
    let mut text = String::new();
    for c in characters(bytes)? {
        text.push(c);
        if text.len() > room {
            return Ok(None);
        }
    }
    Ok(Some(text.into()))
}

const NO_BREAK_SPACES: [char; 3] = ['\u{A0}', '\u{2007}', '\u{202F}'];

fn characters(bytes: &[u8]) -> Result<impl Iterator<Item = char>, DecodeError> {
    let raw: Box<dyn Iterator<Item = char>> = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        _ if bytes.contains(&0) => Box::new(utf16(bytes)?),
        _ => Box::new(bytes.utf8_chunks().flat_map(|chunk| {
            let ill_formed = (!chunk.invalid().is_empty()).then_some(char::REPLACEMENT_CHARACTER);
            chunk.valid().chars().chain(ill_formed)
        })),
    };
    let mut raw = raw.peekable();
    raw.next_if_eq(&'\u{FEFF}');
    Ok(std::iter::from_fn(move || match raw.next()? {
        '\r' => raw.next_if_eq(&'\n').or(Some('\n')),
        c => Some(if NO_BREAK_SPACES.contains(&c) { ' ' } else { c }),
    }))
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

/// A text starts with the mark, a space or ASCII, and each of those tells the byte order.
fn utf16(bytes: &[u8]) -> Result<impl Iterator<Item = char>, DecodeError> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let can_start = |unit: u16| {
        let first = char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER);
        first.is_ascii() || first == '\u{FEFF}' || NO_BREAK_SPACES.contains(&first)
    };
    let mut orders = [u16::from_le_bytes, u16::from_be_bytes].into_iter();
    let order = orders.find(|order| pairs.first().is_some_and(|&pair| can_start(order(pair))));
    let order = order.filter(|_| !pairs.contains(&[0, 0])).ok_or(DecodeError::Binary)?;
    if !rest.is_empty() {
        return Err(DecodeError::TruncatedUtf16);
    }
    let characters = char::decode_utf16(pairs.iter().map(move |&pair| order(pair)));
    Ok(characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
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
