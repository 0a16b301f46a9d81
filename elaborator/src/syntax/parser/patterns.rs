//! Parses patterns. From the loosest to the tightest: `as`, `|`, `,`, `::`, a constructor's fields.

use super::Parser;
use crate::syntax::lexer::Kind;
use crate::syntax::surface::{Pat, PatId};
use crate::syntax::{Fault, Span, deeper};

const INFIXES: [&str; 3] = ["|", ",", "::"];

impl<'a> Parser<'a> {
    pub(super) fn pattern(&mut self) -> Result<PatId, Fault> {
        self.nested(|parser| {
            let start = parser.cursor.peek().span;
            let first = parser.applied_pattern()?;
            parser.pattern_after(first, start)
        })
    }

    /// The rest of a pattern that began with `left`. As in OCaml, `p as x, q` is `(p as x), q`.
    pub(super) fn pattern_after(&mut self, left: PatId, start: Span) -> Result<PatId, Fault> {
        let left = self.joined_patterns(left, start, 0)?;
        if !self.eat_keyword("as") {
            return Ok(left);
        }
        let name = self.name("a name for the value")?;
        let named = self.add_pattern(Pat::As(left, name), start);
        self.nested(|parser| parser.pattern_after(named, start))
    }

    pub(super) fn at_pattern_infix(&self) -> bool {
        INFIXES.contains(&self.cursor.peek().text) || self.at_keyword("as")
    }

    /// `left`, and what the symbols of [`INFIXES`] from position `least` on join to it.
    fn joined_patterns(
        &mut self,
        mut left: PatId,
        start: Span,
        least: usize,
    ) -> Result<PatId, Fault> {
        for (precedence, symbol) in INFIXES.into_iter().enumerate().skip(least).rev() {
            let mut before = Vec::new();
            while self.cursor.eat(symbol) {
                before.push(left);
                let (start, first) = (self.cursor.peek().span, self.applied_pattern()?);
                left = deeper(|| self.joined_patterns(first, start, precedence + 1))?;
            }
            let pattern = match symbol {
                _ if before.is_empty() => continue,
                "::" => Pat::Cons(before, left),
                "," => Pat::Tuple([before, vec![left]].concat()),
                _ => Pat::Or([before, vec![left]].concat()),
            };
            left = self.add_pattern(pattern, start);
        }
        Ok(left)
    }

    fn applied_pattern(&mut self) -> Result<PatId, Fault> {
        if !self.at_name() {
            return self.pattern_atom();
        }
        let name = self.name("a pattern")?;
        let pattern = match self.at_pattern_atom() {
            true => Pat::Applied(name, self.nested(Self::applied_pattern)?),
            false => Pat::Name(name.text),
        };
        Ok(self.add_pattern(pattern, name.span))
    }

    pub(super) fn parameters(&mut self) -> Result<Vec<PatId>, Fault> {
        let mut params = Vec::new();
        while self.at_pattern_atom() {
            params.push(self.pattern_atom()?);
        }
        Ok(params)
    }

    pub(super) fn at_pattern_atom(&self) -> bool {
        let token = self.cursor.peek();
        self.at_name() || token.kind == Kind::Numeral || ["(", "["].contains(&token.text)
    }

    fn pattern_atom(&mut self) -> Result<PatId, Fault> {
        let first = self.cursor.peek();
        let pattern = if first.kind == Kind::Numeral {
            Pat::Nat(self.cursor.numeral()?)
        } else if self.cursor.eat("(") {
            let (inner, ty) = (self.pattern()?, self.annotation(Self::type_expr)?);
            self.cursor.expect(")")?;
            ty.map_or(Pat::Brackets(inner), |ty| Pat::Annotated(inner, ty))
        } else if self.cursor.eat("[") {
            Pat::List(self.elements(Self::pattern)?)
        } else {
            Pat::Name(self.name("a pattern")?.text)
        };
        Ok(self.add_pattern(pattern, first.span))
    }

    pub(super) fn add_pattern(&mut self, pattern: Pat<'a>, start: Span) -> PatId {
        self.exprs.patterns.push((pattern, self.cursor.since(start)));
        PatId::new(self.exprs.patterns.len() - 1)
    }
}
