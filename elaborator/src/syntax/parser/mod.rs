//! Parses the items of a file, and the terms, patterns and types in them.

mod patterns;
mod terms;
#[cfg(test)]
mod tests;
mod types;

use std::collections::VecDeque;

use super::cursor::{Cursor, Name, is_name};
use super::files::FileId;
use super::index::Indices;
use super::keywords::Keywords;
use super::lexer::{self, Kind, Token};
use super::surface::{Exprs, Item};
use super::{Fault, deeper, statement_parser};
use crate::error::quote;

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) exprs: Exprs<'a>,
    /// The tokens that abbreviations have stood for.
    pub(super) expanded: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn of_file(file: FileId, text: &'a str, derivations: bool) -> Result<Self, Fault> {
        let tokens = lexer::tokens(file, text, derivations)?;
        let exprs = Exprs { keywords: Keywords::of(&tokens), ..Exprs::default() };
        Ok(Self { cursor: Cursor::new(tokens), exprs, expanded: 0 })
    }

    /// The items up to the next `import` and with it, for that may turn a keyword into a name.
    /// Index terms go straight into `indices`, since their variables need no outer scope.
    pub(super) fn items(
        &mut self,
        indices: &mut Indices,
        derivations: bool,
    ) -> Result<VecDeque<Item<'a>>, Fault> {
        let mut items = VecDeque::new();
        while self.cursor.peek().kind != Kind::End
            && !matches!(items.back(), Some(Item::Import(..)))
        {
            // `;;` is two tokens, because a judgement with no constraints has one too.
            if self.cursor.ahead(1).text == ";" && self.cursor.eat(";") {
                self.cursor.advance();
            } else {
                let item = self.item(indices, derivations);
                items.push_back(item.map_err(|fault| self.with_plain_words(fault))?);
            }
        }
        Ok(items)
    }

    /// A keyword that the file has given up may be why it does not parse.
    fn with_plain_words(&self, mut fault: Fault) -> Fault {
        for word in self.exprs.keywords.plain() {
            fault.message += &format!("; this file binds {}, so it is no keyword", quote(word));
        }
        fault
    }

    fn item(&mut self, indices: &mut Indices, derivations: bool) -> Result<Item<'a>, Fault> {
        if self.eat_keyword("type") {
            return self.separated("and", Self::type_definition).map(Item::Types);
        }
        let cursor = &mut self.cursor;
        if cursor.eat("let") {
            self.definitions()
        } else if cursor.eat("import") {
            if cursor.peek().kind != Kind::Path {
                return Err(cursor.expected("a path between `\"` marks"));
            }
            let path = cursor.advance();
            Ok(Item::Import(path.text.trim_matches('"'), path.span))
        } else if cursor.eat("index") {
            statement_parser::function(cursor, indices).map(Item::Function)
        } else if cursor.eat("claim") {
            statement_parser::claim(cursor, indices).map(Item::Claim)
        } else if cursor.at("lemma") || cursor.at("assume") {
            let assumed = cursor.advance().text == "assume";
            statement_parser::lemma(cursor, indices, assumed).map(Item::Lemma)
        } else if derivations && cursor.eat("derivation") {
            super::derivation_parser::derivation(self, indices)
        } else if derivations {
            Err(cursor
                .expected("`derivation`, `let`, `type`, `import`, `index`, `lemma` or `assume`"))
        } else {
            Err(cursor.expected("`let`, `type`, `import`, `index`, `claim`, `lemma` or `assume`"))
        }
    }

    fn definitions(&mut self) -> Result<Item<'a>, Fault> {
        if self.cursor.eat("rec") {
            return self.separated("and", Self::binding).map(Item::LetRec);
        }
        if self.cursor.at("(") || self.cursor.at("[") {
            let message = "a top-level `let` defines one name; only `let .. in` takes a pattern";
            return Err(Fault::rejected(self.cursor.peek().span, message));
        }
        let binding = self.binding()?;
        self.refuse_and()?;
        Ok(Item::Let(binding))
    }

    fn refuse_and(&self) -> Result<(), Fault> {
        if self.cursor.at("and") {
            return Err(Fault::rejected(
                self.cursor.peek().span,
                "only a top-level `let rec` can go on with `and`",
            ));
        }
        Ok(())
    }

    fn at_keyword(&self, word: &str) -> bool {
        self.cursor.at(word) && self.exprs.keywords.contains(word)
    }

    fn eat_keyword(&mut self, word: &str) -> bool {
        self.at_keyword(word) && self.cursor.eat(word)
    }

    fn at_name(&self) -> bool {
        let token = self.cursor.peek();
        is_name(token) && !self.cursor.at_import() && !self.exprs.keywords.contains(token.text)
    }

    fn name(&mut self, wanted: &str) -> Result<Name<'a>, Fault> {
        if !self.at_name() {
            return Err(self.cursor.expected(wanted));
        }
        let Token { text, span, .. } = self.cursor.advance();
        Ok(Name { text, span })
    }

    /// Runs `parse` as one more level of the recursion, which the limit on depth counts.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        self.cursor.enter()?;
        let value = deeper(|| parse(self))?;
        self.cursor.leave();
        Ok(value)
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut one: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut all = vec![one(self)?];
        while self.cursor.eat(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    /// What follows the `[` of a list. The last element may have a `;` too.
    fn elements<T>(&mut self, one: fn(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let mut all = Vec::new();
        while !self.cursor.eat("]") {
            all.push(one(self)?);
            if !self.cursor.eat(";") && !self.cursor.at("]") {
                return Err(self.cursor.expected("`;` or `]`"));
            }
        }
        Ok(all)
    }
}
