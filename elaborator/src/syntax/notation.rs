//! What a `.drv` file adds to the tokens of a source: the paper's symbols and letters.

use std::path::Path;

use super::lexer::{Kind, Token, comment_length};

/// Each as written and in ASCII. A symbol comes before any that it starts with.
const SYMBOLS: [(&str, &str); 8] = [
    ("⊢_", "|-_"),
    ("|-_", "|-_"),
    ("⊢", "|-"),
    ("|-", "|-"),
    ("⊸", "-o"),
    ("∅", "{}"),
    ("{", "{"),
    ("}", "}"),
];

const KEYWORDS: [&str; 3] = ["derivation", "where", "by"];

/// The letters that can name an abbreviation. None of them looks like a Latin letter.
const GREEK: &str = "ΓΔΘΞΠΦΨΩβδθξπστφϕψ";

/// Whether a file is in this notation. One that is not named as either kind shows it by a `⊢`.
pub(super) fn has_derivations(path: &Path, text: &str) -> bool {
    let named = |kind| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(kind));
    named("drv") || (!named("pcf") && has_turnstile(text))
}

/// Whether `text` has a `⊢` outside its comments.
fn has_turnstile(mut text: &str) -> bool {
    while let Some(first) = text.chars().next() {
        let length = match first {
            _ if first == '⊢' || text.starts_with("|-") => return true,
            '#' => text.find('\n'),
            _ if text.starts_with("(*") => comment_length(text),
            _ => Some(first.len_utf8()),
        };
        text = &text[length.unwrap_or(text.len())..];
    }
    false
}

/// The token that `rest` starts with and its length, if a source would not read it so.
pub(super) fn token(rest: &str) -> Option<(Kind, &str, usize)> {
    if let Some((written, text)) = SYMBOLS.iter().find(|(written, _)| rest.starts_with(written)) {
        return Some((Kind::Symbol, text, written.len()));
    }
    let first = rest.chars().next()?;
    let word = || {
        let tail = rest[first.len_utf8()..]
            .trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'');
        &rest[..rest.len() - tail.len()]
    };
    match first {
        'Σ' | '∑' => Some((Kind::Word, "sum", first.len_utf8())),
        '△' => Some((Kind::Word, "forest", first.len_utf8())),
        _ if GREEK.contains(first)
            || (first.is_ascii_alphabetic() && KEYWORDS.contains(&word())) =>
        {
            Some((Kind::Symbol, word(), word().len()))
        }
        _ => None,
    }
}

/// The bracket that closes `opening`, if that is one.
pub(super) fn closing(opening: &str) -> Option<&'static str> {
    [("(", ")"), ("[", "]"), ("{", "}")].iter().find(|pair| pair.0 == opening).map(|pair| pair.1)
}

pub(super) fn is_closing(text: &str) -> bool {
    [")", "]", "}"].contains(&text)
}

pub(super) fn is_greek(token: Token<'_>) -> bool {
    token.text.starts_with(|first| GREEK.contains(first))
}
