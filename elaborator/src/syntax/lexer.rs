//! Splits a file into tokens. Keywords are words like any other; the parsers tell them apart.

use super::files::FileId;
use super::{Fault, Span};
use crate::error::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Numeral,
    Symbol,
    /// A word with a quote before it, as in `'a`.
    TypeVariable,
    /// A path with its quotation marks.
    Path,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// As written, except that a symbol has its ASCII spelling.
    pub(super) text: &'a str,
    pub(super) span: Span,
}

/// A symbol comes before any that it starts with.
const SYMBOLS: [&str; 28] = [
    "->", "<=", ">=", "!=", "<>", "..", "::", "&&", "||", "<", ">", "=", ".", "(", ")", ",", "+",
    "-", "*", "/", "%", "^", "\\", "[", "]", ":", ";", "|",
];

fn ascii_spelling(c: char) -> Option<&'static str> {
    Some(match c {
        'λ' => "\\",
        '→' => "->",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '×' | '·' | '⋅' => "*",
        '−' | '∸' => "-",
        _ => return None,
    })
}

/// The tokens of `text`, and then one of kind `End` that touches the last of them.
pub(super) fn tokens(file: FileId, text: &str, derivations: bool) -> Result<Vec<Token<'_>>, Fault> {
    let mut tokens = Vec::new();
    let (mut at, mut last_end) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let span = |length| Span::new(file, at..at + length);
        let run =
            |inside: fn(char) -> bool| &rest[..rest.find(|c| !inside(c)).unwrap_or(rest.len())];
        let written = |kind, text| Token { kind, text, span: span(str::len(text)) };
        let token = match first {
            '#' => {
                at += run(|c| c != '\n').len();
                continue;
            }
            '(' if rest.starts_with("(*") => {
                let unclosed = || Fault::rejected(span(2), "this comment has no closing `*)`");
                at += comment_length(rest).ok_or_else(unclosed)?;
                continue;
            }
            // Files that were joined end to end keep their byte order marks.
            _ if first.is_whitespace() || first == '\u{FEFF}' => {
                at += first.len_utf8();
                continue;
            }
            _ if derivations && let Some((kind, text, length)) = super::notation::token(rest) => {
                Token { kind, text, span: span(length) }
            }
            'A'..='Z' | 'a'..='z' | '_' => written(Kind::Word, run(is_in_word)),
            '\'' if rest[1..].starts_with(|c: char| c.is_ascii_alphabetic()) => {
                written(Kind::TypeVariable, run(is_in_word))
            }
            '0'..='9' => written(Kind::Numeral, run(|c| c.is_ascii_digit())),
            '"' => match rest[1..].find(['"', '\n']).map(|end| &rest[..end + 2]) {
                Some(path) if path.ends_with('"') => written(Kind::Path, path),
                _ => {
                    return Err(Fault::rejected(
                        span(1),
                        "this path has no closing `\"` on its line",
                    ));
                }
            },
            _ => match (
                ascii_spelling(first),
                SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)),
            ) {
                (Some(text), _) => Token { kind: Kind::Symbol, text, span: span(first.len_utf8()) },
                (_, Some(symbol)) => written(Kind::Symbol, symbol),
                _ => return Err(Fault::rejected(span(first.len_utf8()), stray(first))),
            },
        };
        tokens.push(token);
        at = token.span.bytes().end;
        last_end = at;
    }
    tokens.push(Token { kind: Kind::End, text: "", span: Span::new(file, last_end..last_end) });
    Ok(tokens)
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// The length of the `(* .. *)` that `text` starts with, if it is closed. These comments nest.
pub(super) fn comment_length(text: &str) -> Option<usize> {
    let (mut at, mut open) = (2, 1);
    while open > 0 {
        (at, open) = match text.as_bytes().get(at..at + 2)? {
            b"(*" => (at + 2, open + 1),
            b"*)" => (at + 2, open - 1),
            _ => (at + 1, open),
        };
    }
    Some(at)
}

fn stray(c: char) -> String {
    let hint = match c {
        char::REPLACEMENT_CHARACTER => {
            return "these bytes are not UTF-8; only a comment may hold them".into();
        }
        '“' | '”' => "; a path goes between plain `\"` marks",
        '–' | '—' => "; subtraction is `-`",
        '@' => "; no operator joins lists, so define a function that does",
        _ if c.is_alphanumeric() => "; names are made of ASCII letters, digits, `_` and `'`",
        _ => "",
    };
    let code = if c.is_ascii() { String::new() } else { format!(" (U+{:04X})", u32::from(c)) };
    format!("unexpected character {}{code}{hint}", quote(&c.to_string()))
}
