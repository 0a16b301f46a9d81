//! Colours the words that give a verdict, on a stream that shows colour.

use std::fmt::Display;

use console::Style;

/// For standard output.
pub fn success(word: &str) -> impl Display {
    paint(word, Style::new().green())
}

/// For standard output.
pub fn caution(word: &str) -> impl Display {
    paint(word, Style::new().yellow())
}

/// A message for standard error, with the word before its first colon in colour.
pub fn complaint(message: &str) -> String {
    let (style, word, rest) = match message.split_once(':') {
        Some((word @ ("rejected" | "error"), rest)) => (Style::new().red(), word, rest),
        Some((word @ ("undecided" | "warning"), rest)) => (Style::new().yellow(), word, rest),
        _ => return message.into(),
    };
    format!("{}:{rest}", paint(word, style.for_stderr()))
}

/// `console` lets `CLICOLOR_FORCE` win over `NO_COLOR`. Here it loses, as it does in `--help`.
fn paint(word: &str, style: Style) -> impl Display {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if refused { Style::new() } else { style.bold() }.apply_to(word)
}
