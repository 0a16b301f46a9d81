//! Parses the forms that data adds to index terms: lists, tuples, constructors and `match`.

use super::cursor::{Name, is_name};
use super::index_parser::IndexParser;
use super::lexer::Kind;
use super::{Builder, Fault, Index, IndexCase, IndexId, IndexPattern, Span};
use crate::error::quote;

/// Whether a name, which may have its type in front, is written as a constructor is.
pub(super) fn is_constructor(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name);
    last.starts_with(|first: char| first.is_ascii_uppercase()) || ["true", "false"].contains(&name)
}

impl<'a> IndexParser<'_, 'a> {
    /// `first :: ..`, where the cursor is after `first`.
    pub(super) fn cells(&mut self, first: IndexId) -> Result<IndexId, Fault> {
        let (mut elements, mut last) = (Vec::new(), first);
        while self.cursor.eat("::") {
            elements.push(std::mem::replace(&mut last, self.arithmetic()?));
        }
        self.in_front(&elements, last, None)
    }

    /// `[a; b]`
    pub(super) fn literal(&mut self) -> Result<IndexId, Fault> {
        let (start, mut elements) = (self.cursor.advance().span, Vec::new());
        while !self.cursor.eat("]") {
            elements.push(self.index()?);
            if !self.cursor.eat(";") && !self.cursor.at("]") {
                return Err(self.cursor.expected("`;` or `]`"));
            }
        }
        let empty = self.add(Index::Build(Builder::Nil, Vec::new()), start)?;
        self.in_front(&elements, empty, Some(start))
    }

    /// Each cell is placed from its element on, unless all have one `start`.
    fn in_front(
        &mut self,
        elements: &[IndexId],
        rest: IndexId,
        start: Option<Span>,
    ) -> Result<IndexId, Fault> {
        elements.iter().try_rfold(rest, |rest, &element| {
            let start = start.unwrap_or_else(|| self.span(element));
            self.add(Index::Build(Builder::Cons, vec![element, rest]), start)
        })
    }

    /// The tuple of `parts`, or the only one.
    pub(super) fn tuple(&mut self, parts: Vec<IndexId>, start: Span) -> Result<IndexId, Fault> {
        match parts[..] {
            [only] => Ok(only),
            _ => self.add(Index::Build(Builder::Tuple, parts), start),
        }
    }

    /// A constructor whose operand, if it has one, is not in round brackets.
    pub(super) fn constructed(&mut self, name: String) -> Result<Index, Fault> {
        let next = self.cursor.peek();
        let is_call = ["(", "."].contains(&self.cursor.ahead(1).text);
        let is_named = self.is_bound(next.text)
            || is_constructor(next.text)
            || (is_call && !self.is_clause(next.text) && !self.cursor.at_item());
        let has_operand = matches!(next.kind, Kind::Numeral | Kind::Path)
            || next.text == "["
            || (is_name(next) && is_named);
        let operand = has_operand.then(|| self.nested(Self::atom)).transpose()?;
        Ok(Index::Build(Builder::Named(name), Vec::from_iter(operand)))
    }

    /// `match` before a bracket may be a call, which only a `with` after the bracket rules out.
    pub(super) fn at_match(&self) -> bool {
        self.cursor.at("match")
            && !self.is_bound("match")
            && !["(", "."].contains(&self.cursor.ahead(1).text)
    }

    /// `with case | ..`
    pub(super) fn cases(&mut self, value: IndexId) -> Result<Index, Fault> {
        self.cursor.expect("with")?;
        self.cursor.eat("|");
        Ok(Index::Match(value, self.separated("|", Self::case)?))
    }

    fn case(&mut self) -> Result<IndexCase, Fault> {
        let (patterns, names): (Vec<_>, Vec<_>) =
            self.separated("|", Self::pattern)?.into_iter().unzip();
        let mut names = names.concat();
        let mut named = names.iter().filter(|name| name.text != "_");
        if patterns.len() > 1 {
            if let Some(name) = named.next() {
                return Err(Fault::rejected(name.span, "alternatives cannot name a field"));
            }
            names.clear();
        } else {
            let mut seen = std::collections::HashSet::new();
            if let Some(name) = named.find(|name| !seen.insert(name.text)) {
                let message = format!("this pattern names {} twice", quote(name.text));
                return Err(Fault::rejected(name.span, message));
            }
        }
        if !self.cursor.eat("->") {
            return Err(self.cursor.expected("`->` after a pattern with one constructor"));
        }
        // A field with no name has a level all the same, under a name that no term can write.
        let names = names.iter().map(|name| if name.text == "_" { "" } else { name.text });
        Ok(IndexCase { patterns, body: self.under_all(&Vec::from_iter(names), Self::index)? })
    }

    /// A pattern, and the names of its fields.
    fn pattern(&mut self) -> Result<(IndexPattern, Vec<Name<'a>>), Fault> {
        let start = self.cursor.peek().span;
        let (builder, fields) = if self.cursor.ahead(1).text == "::" {
            let head = self.field()?;
            self.cursor.advance();
            (Some(Builder::Cons), Some(vec![head, self.field()?]))
        } else if self.cursor.eat("_") {
            (None, None)
        } else if self.cursor.eat("[") {
            self.cursor.expect("]")?;
            (Some(Builder::Nil), Some(Vec::new()))
        } else if self.cursor.at("(") {
            let parts = self.fields()?;
            if parts.len() < 2 {
                return Err(Fault::rejected(self.cursor.since(start), "a tuple has several parts"));
            }
            (Some(Builder::Tuple), Some(parts))
        } else {
            let name = self.dotted("a pattern")?;
            if !is_constructor(&name) {
                let message =
                    "a pattern in an index term is `_`, or one constructor with its fields";
                return Err(Fault::rejected(self.cursor.since(start), message));
            }
            let fields = if self.cursor.eat("_") {
                None
            } else if self.cursor.at("(") {
                Some(self.fields()?)
            } else {
                Some(Vec::from_iter(self.cursor.at_name().then(|| self.field()).transpose()?))
            };
            (Some(Builder::Named(name)), fields)
        };
        let (count, span) = (fields.as_ref().map(Vec::len), self.cursor.since(start));
        Ok((IndexPattern { builder, fields: count, span }, fields.unwrap_or_default()))
    }

    fn fields(&mut self) -> Result<Vec<Name<'a>>, Fault> {
        self.bracketed(|parser| parser.separated(",", Self::field))
    }

    fn field(&mut self) -> Result<Name<'a>, Fault> {
        let token = self.cursor.peek();
        if token.text != "_" && (!is_name(token) || is_constructor(token.text)) {
            return Err(self
                .cursor
                .expected("a name or `_`, as patterns in an index term are flat"));
        }
        self.cursor.advance();
        Ok(Name { text: token.text, span: token.span })
    }
}
