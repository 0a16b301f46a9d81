//! Parses the items of a file and the terms in them.

use super::cursor::Cursor;
use super::files::FileId;
use super::index::Indices;
use super::lexer::{self, Kind};
use super::surface::{Binding, Expr, ExprId, Exprs, Item, Primitive};
use super::{Fault, Span, deeper, statement_parser};
use crate::error::quote;

/// Index terms go straight into `indices`, since their variables need no outer scope.
pub(super) fn parse<'a>(
    file: FileId,
    text: &'a str,
    derivations: bool,
    indices: &mut Indices,
) -> Result<(Vec<Item<'a>>, Exprs<'a>), Fault> {
    let cursor = Cursor::new(lexer::tokens(file, text, derivations)?);
    let mut parser = Parser { cursor, exprs: Vec::new(), expanded: 0 };
    let mut items = Vec::new();
    while parser.cursor.peek().kind != Kind::End {
        items.push(parser.item(indices, derivations)?);
    }
    Ok((items, parser.exprs))
}

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) exprs: Exprs<'a>,
    /// The tokens that abbreviations have stood for.
    pub(super) expanded: usize,
}

impl<'a> Parser<'a> {
    fn item(&mut self, indices: &mut Indices, derivations: bool) -> Result<Item<'a>, Fault> {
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
            Err(cursor.expected("`derivation`, `let`, `import`, `index`, `lemma` or `assume`"))
        } else {
            Err(cursor.expected("`let`, `import`, `index`, `claim`, `lemma` or `assume`"))
        }
    }

    fn definitions(&mut self) -> Result<Item<'a>, Fault> {
        if !self.cursor.eat("rec") {
            let binding = self.binding()?;
            self.refuse_and()?;
            return Ok(Item::Let(binding));
        }
        let mut group = vec![self.binding()?];
        while self.cursor.eat("and") {
            group.push(self.binding()?);
        }
        Ok(Item::LetRec(group))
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

    fn binding(&mut self) -> Result<Binding<'a>, Fault> {
        let name = self.cursor.name("a name to define")?;
        let params = self.cursor.names(&[]);
        if !self.cursor.eat("=") {
            return Err(self.cursor.expected("a parameter or `=`"));
        }
        let body = self.term()?;
        Ok(Binding { name, params, body, span: self.cursor.since(name.span) })
    }

    pub(super) fn term(&mut self) -> Result<ExprId, Fault> {
        self.cursor.enter()?;
        let start = self.cursor.peek().span;
        let expr = deeper(|| self.form())?;
        self.cursor.leave();
        Ok(self.add(expr, start))
    }

    fn form(&mut self) -> Result<Expr<'a>, Fault> {
        if self.cursor.eat("fun") || self.cursor.eat("\\") {
            let params = self.cursor.names(&[]);
            if params.is_empty() {
                return Err(self.cursor.expected("a parameter"));
            }
            Ok(Expr::Fun(params, self.binder_body()?))
        } else if self.cursor.eat("fix") {
            let name = self.cursor.name("a name for the fixpoint")?;
            Ok(Expr::Fix(name, self.binder_body()?))
        } else if self.cursor.eat("ifz") {
            Ok(Expr::Ifz(self.term()?, self.term_after("then")?, self.term_after("else")?))
        } else if self.cursor.eat("let") {
            let recursive = self.cursor.eat("rec");
            let binding = Box::new(self.binding()?);
            self.refuse_and()?;
            Ok(Expr::Let { recursive, binding, body: self.term_after("in")? })
        } else {
            self.spine()
        }
    }

    fn binder_body(&mut self) -> Result<ExprId, Fault> {
        if !(self.cursor.eat("->") || self.cursor.eat(".")) {
            return Err(self.cursor.expected("`->` or `.`"));
        }
        self.term()
    }

    fn term_after(&mut self, keyword: &str) -> Result<ExprId, Fault> {
        self.cursor.expect(keyword)?;
        self.term()
    }

    fn spine(&mut self) -> Result<Expr<'a>, Fault> {
        let primitive = if self.cursor.eat("succ") {
            Some(Primitive::Succ)
        } else {
            self.cursor.eat("pred").then_some(Primitive::Pred)
        };
        let mut atoms = Vec::new();
        while let Some(atom) = self.atom()? {
            atoms.push(atom);
        }
        let next = self.cursor.peek();
        let message = match next.text {
            "fun" | "\\" | "fix" | "ifz" | "succ" | "pred" => {
                "an argument that starts like this needs brackets".into()
            }
            _ if atoms.is_empty() => return Err(self.cursor.expected("a term")),
            "+" | "-" | "*" | "/" | "%" | "^" => {
                format!(
                    "a program has no {}: it computes with `succ`, `pred` and `ifz`",
                    quote(next.text)
                )
            }
            _ => return Ok(Expr::Spine(primitive, atoms)),
        };
        Err(Fault::rejected(next.span, message))
    }

    fn atom(&mut self) -> Result<Option<ExprId>, Fault> {
        let first = self.cursor.peek();
        let expr = if first.kind == Kind::Numeral {
            Expr::Nat(self.cursor.numeral()?)
        } else if self.cursor.at_name() {
            Expr::Name(self.cursor.advance().text)
        } else if self.cursor.eat("(") {
            let inner = self.term()?;
            self.cursor.expect(")")?;
            Expr::Brackets(inner)
        } else {
            return Ok(None);
        };
        Ok(Some(self.add(expr, first.span)))
    }

    fn add(&mut self, expr: Expr<'a>, start: Span) -> ExprId {
        self.exprs.push((expr, self.cursor.since(start)));
        ExprId::new(self.exprs.len() - 1)
    }
}
