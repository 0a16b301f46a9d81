//! The words that shape a program unless its file uses them as names.
//!
//! These words are not reserved, so `let mod a b = ..` is a definition like any other. The parser
//! must know which meaning a word has before it has any scopes, so the choice is made for a file.

use super::cursor::is_name;
use super::lexer::Token;

const WORDS: [&str; 9] = ["type", "of", "if", "match", "with", "function", "when", "as", "mod"];

#[derive(Default)]
pub(super) struct Keywords {
    /// Those of [`WORDS`] that are names here.
    plain: Vec<&'static str>,
}

impl Keywords {
    /// All the words that none of these tokens binds.
    pub(super) fn of(tokens: &[Token<'_>]) -> Self {
        let mut keywords = Self::default();
        // Elsewhere `and` joins conditions, and `and if a = ..` binds nothing.
        let mut in_definition = false;
        for (at, token) in tokens.iter().enumerate() {
            let bound = match token.text {
                "let" | "rec" => {
                    in_definition = true;
                    parameters(&tokens[at + 1..])
                }
                "and" if in_definition => parameters(&tokens[at + 1..]),
                "fun" | "\\" | "fix" => parameters(&tokens[at + 1..]),
                // An annotated parameter or the context of a judgement, but not a step's label.
                ":" if at < 2 || tokens[at - 2].text != "step" => &tokens[at.saturating_sub(1)..at],
                "claim" | "index" | "lemma" | "assume" | "|-" | "|-_" => {
                    in_definition = false;
                    continue;
                }
                _ => continue,
            };
            keywords.give_up(|word| bound.iter().any(|name| name.text == word));
        }
        keywords
    }

    /// Makes a name of each word that `is_bound`.
    pub(super) fn give_up(&mut self, is_bound: impl Fn(&str) -> bool) {
        for word in WORDS {
            if is_bound(word) && !self.plain.contains(&word) {
                self.plain.push(word);
            }
        }
    }

    pub(super) fn contains(&self, word: &str) -> bool {
        WORDS.contains(&word) && !self.plain.contains(&word)
    }

    /// The words that were given up.
    pub(super) fn plain(&self) -> &[&'static str] {
        &self.plain
    }
}

/// The names that `tokens` start with, if they end as the names after a binder do.
fn parameters<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let count = tokens.iter().take_while(|&&token| is_name(token)).count();
    let ends = tokens.get(count).is_some_and(|next| ["=", "->", ".", "("].contains(&next.text));
    if ends { &tokens[..count] } else { &[] }
}
