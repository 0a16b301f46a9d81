//! Parses types, and the declarations of a `type` item.

use super::Parser;
use crate::syntax::cursor::Name;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::limits::MAX_NESTING;
use crate::syntax::surface::{Former, TypeDefinition, TypeExpr, is_capitalised};
use crate::syntax::{Fault, Span};

impl<'a> Parser<'a> {
    /// What follows `type`, or an `and` after it.
    pub(super) fn type_definition(&mut self) -> Result<TypeDefinition<'a>, Fault> {
        let mut parameters = Vec::new();
        if self.cursor.eat("(") {
            parameters = self.separated(",", Self::type_variable)?;
            self.cursor.expect(")")?;
        } else if self.cursor.peek().kind == Kind::TypeVariable {
            parameters.push(self.type_variable()?);
        }
        let name = self.name("a name for the type")?;
        self.cursor.expect("=")?;
        self.cursor.eat("|");
        let constructors = self.separated("|", Self::constructor)?;
        Ok(TypeDefinition { name, parameters, constructors })
    }

    fn type_variable(&mut self) -> Result<Name<'a>, Fault> {
        if self.cursor.peek().kind != Kind::TypeVariable {
            return Err(self.cursor.expected("a type parameter, such as `'a`"));
        }
        let Token { text, span, .. } = self.cursor.advance();
        Ok(Name { text, span })
    }

    /// `C of a * b` has two fields, and `C of (a * b)` has one.
    fn constructor(&mut self) -> Result<(Name<'a>, Vec<TypeExpr<'a>>), Fault> {
        let wanted = "a constructor, which starts with a capital letter";
        if !is_capitalised(self.cursor.peek().text) {
            return Err(self.cursor.expected(wanted));
        }
        let name = self.name(wanted)?;
        if !self.cursor.eat("of") {
            return Ok((name, Vec::new()));
        }
        let fields = self.separated("*", Self::applied_type)?;
        if self.cursor.at("->") {
            return Err(Fault::rejected(self.cursor.peek().span, "data cannot hold a function"));
        }
        Ok((name, fields))
    }

    /// The type after a `:`, if one comes next.
    pub(super) fn annotation(
        &mut self,
        ty: fn(&mut Self) -> Result<TypeExpr<'a>, Fault>,
    ) -> Result<Option<Box<TypeExpr<'a>>>, Fault> {
        self.cursor.eat(":").then(|| ty(self).map(Box::new)).transpose()
    }

    pub(super) fn type_expr(&mut self) -> Result<TypeExpr<'a>, Fault> {
        self.nested(|parser| {
            let (start, from) = (parser.cursor.peek().span, parser.product_type()?);
            if !parser.cursor.eat("->") {
                return Ok(from);
            }
            let to = parser.type_expr()?;
            parser.formed(Former::Arrow, vec![from, to], start)
        })
    }

    pub(super) fn product_type(&mut self) -> Result<TypeExpr<'a>, Fault> {
        let start = self.cursor.peek().span;
        match <[_; 1]>::try_from(self.separated("*", Self::applied_type)?) {
            Ok([only]) => Ok(only),
            Err(parts) => self.formed(Former::Tuple, parts, start),
        }
    }

    /// `nat`, `'a`, `nat list list` or `(nat, bool) table`.
    fn applied_type(&mut self) -> Result<TypeExpr<'a>, Fault> {
        let Token { kind, text, span: start } = self.cursor.peek();
        let mut arguments = Vec::new();
        if self.cursor.eat("(") {
            arguments = self.separated(",", Self::type_expr)?;
            self.cursor.expect(")")?;
        } else if kind == Kind::TypeVariable || text == "_" {
            self.cursor.advance();
            arguments.push(self.formed(Former::Variable(text), Vec::new(), start)?);
        }
        loop {
            if !self.at_name()
                && arguments.len() == 1
                && let Some(ty) = arguments.pop()
            {
                return Ok(ty);
            }
            let name =
                self.name(if arguments.is_empty() { "a type" } else { "the name of a type" })?;
            arguments = vec![self.formed(Former::Named(name), arguments, start)?];
        }
    }

    fn formed(
        &self,
        former: Former<'a>,
        parts: Vec<TypeExpr<'a>>,
        start: Span,
    ) -> Result<TypeExpr<'a>, Fault> {
        let span = self.cursor.since(start);
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > MAX_NESTING {
            let message =
                format!("this type is nested deeper than the limit of {MAX_NESTING} levels");
            return Err(Fault::limit(span, message));
        }
        Ok(TypeExpr { former, parts, span, depth })
    }
}
