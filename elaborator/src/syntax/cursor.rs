//! A position in the tokens of a file: what the parsers share.

use num_bigint::BigUint;

use super::lexer::{Kind, Token};
use super::limits::{MAX_DIGITS, check_depth};
use super::{Fault, Span};
use crate::error::quote;

/// Words that are never names. All others mean something only where a name could not stand.
const RESERVED: [&str; 15] = [
    "let", "rec", "and", "in", "fun", "fix", "ifz", "then", "else", "succ", "pred", "claim",
    "index", "lemma", "assume",
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) struct Cursor<'a> {
    /// Ends with a token of kind `End`, which is never passed.
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(tokens: Vec<Token<'a>>) -> Self {
        Self { tokens, next: 0, depth: 0 }
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub(super) fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    pub(super) fn position(&self) -> usize {
        self.next
    }

    /// Goes back to an earlier [`Self::position`].
    pub(super) fn rewind(&mut self, position: usize) {
        self.next = position;
    }

    /// From `start` to the end of the last token taken.
    pub(super) fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    pub(super) fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&quote(text))) }
    }

    pub(super) fn expected(&self, wanted: &str) -> Fault {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the file".to_owned(),
            _ if RESERVED.contains(&token.text) => format!("the keyword {}", quote(token.text)),
            _ => quote(token.text),
        };
        Fault::rejected(token.span, format!("expected {wanted}, found {found}"))
    }

    pub(super) fn at_import(&self) -> bool {
        self.at("import") && self.ahead(1).kind == Kind::Path
    }

    /// Whether `type` is followed by what only a declaration has, so that it is no name here.
    fn at_declaration(&self) -> bool {
        self.at("type")
            && match (self.ahead(1), self.ahead(2)) {
                (Token { kind: Kind::TypeVariable, .. }, _) => true,
                (Token { text: "(", .. }, second) => second.kind == Kind::TypeVariable,
                (first, second) => is_name(first) && second.text == "=",
            }
    }

    /// Whether the file ends here, or an item starts. `derivation` is a symbol in a `.drv` file alone.
    pub(super) fn at_item(&self) -> bool {
        let Token { kind, text, .. } = self.peek();
        matches!((kind, text), (Kind::End, _) | (Kind::Symbol, "derivation"))
            || ["let", "import", "index", "claim", "lemma", "assume", "type"].contains(&text)
            || (text == ";" && self.ahead(1).text == ";")
    }

    pub(super) fn at_name(&self) -> bool {
        is_name(self.peek()) && !self.at_import() && !self.at_declaration()
    }

    pub(super) fn name(&mut self, wanted: &str) -> Result<Name<'a>, Fault> {
        if !self.at_name() {
            return Err(self.expected(wanted));
        }
        let Token { text, span, .. } = self.advance();
        Ok(Name { text, span })
    }

    /// The names up to the first token that is no name, or is one of `stop`.
    pub(super) fn names(&mut self, stop: &[&str]) -> Vec<Name<'a>> {
        let mut names = Vec::new();
        while self.at_name() && !stop.contains(&self.peek().text) {
            let Token { text, span, .. } = self.advance();
            names.push(Name { text, span });
        }
        names
    }

    /// Takes a `.part` that touches the name so far, which began at `start`.
    pub(super) fn dotted_part(&mut self, start: Span) -> Option<String> {
        let (dot, part, after) = (self.peek(), self.ahead(1), self.ahead(2));
        let is_part = dot.text == "."
            && matches!(part.kind, Kind::Word | Kind::Numeral)
            && self.since(start).touches(dot.span)
            && dot.span.touches(part.span);
        // `tuple.2of3` has a numeral and a word.
        let goes_on = after.text.starts_with("of") && part.span.touches(after.span);
        is_part.then(|| (0..2 + usize::from(goes_on)).map(|_| self.advance().text).collect())
    }

    pub(super) fn numeral(&mut self) -> Result<BigUint, Fault> {
        let token = self.peek();
        if token.text.len() > MAX_DIGITS {
            let message = format!("this numeral is longer than the limit of {MAX_DIGITS} digits");
            return Err(Fault::limit(token.span, message));
        }
        let value = token.text.parse().map_err(|_| self.expected("a numeral"))?;
        self.advance();
        Ok(value)
    }

    /// Counts one more level of a parser's recursion, until the matching [`Self::leave`].
    pub(super) fn enter(&mut self) -> Result<(), Fault> {
        self.depth += 1;
        check_depth(self.depth, self.peek().span)
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }
}

pub(super) fn is_name(token: Token<'_>) -> bool {
    token.kind == Kind::Word && !RESERVED.contains(&token.text)
}
