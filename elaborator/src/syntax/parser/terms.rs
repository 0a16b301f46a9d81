//! Parses terms, with OCaml's precedences.

use dlpcf_kernel::{Op, Relation};

use super::Parser;
use crate::syntax::cursor::Name;
use crate::syntax::lexer::Kind;
use crate::syntax::surface::{
    Arm, Binary, Binding, Connective, Expr, ExprId, Pat, PatId, Primitive, TypeExpr,
};
use crate::syntax::{Fault, Span, deeper};

enum Infix {
    Connective(Connective),
    Binary(Binary),
}

/// An infix operator, with its precedence: a higher one binds tighter.
fn infix(text: &str) -> Option<(u8, Infix)> {
    let compare = |relation| (3, Infix::Binary(Binary::Compare(relation)));
    let arithmetic = |precedence, op| (precedence, Infix::Binary(Binary::Arithmetic(op)));
    Some(match text {
        "," => (0, Infix::Connective(Connective::Comma)),
        "||" => (1, Infix::Connective(Connective::Or)),
        "&&" => (2, Infix::Connective(Connective::And)),
        "<" => compare(Relation::Less),
        "<=" => compare(Relation::AtMost),
        "=" => compare(Relation::Equal),
        "<>" | "!=" => compare(Relation::Unequal),
        ">=" => compare(Relation::AtLeast),
        ">" => compare(Relation::Greater),
        "::" => (4, Infix::Connective(Connective::Cons)),
        "+" => arithmetic(5, Op::Add),
        "-" => arithmetic(5, Op::Sub),
        "*" => arithmetic(6, Op::Mul),
        "/" => arithmetic(6, Op::Div),
        "%" | "mod" => arithmetic(6, Op::Mod),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub(in crate::syntax) fn term(&mut self) -> Result<ExprId, Fault> {
        self.nested(|parser| parser.operations(0))
    }

    /// Operands joined by operators of at least this precedence, by precedence climbing.
    fn operations(&mut self, least: u8) -> Result<ExprId, Fault> {
        let start = self.cursor.peek().span;
        let operand = self.operand()?;
        let mut left = self.add(operand, start);
        while let Some((precedence, first)) = self.peek_infix().filter(|it| it.0 >= least) {
            let tighter = |parser: &mut Self| deeper(|| parser.operations(precedence + 1));
            let expr = if let Infix::Connective(connective) = first {
                let symbol = self.cursor.advance().text;
                let rest = self.separated(symbol, tighter)?;
                Expr::Joined(connective, [left].into_iter().chain(rest).collect())
            } else {
                let mut rest = Vec::new();
                while let Some((_, Infix::Binary(operator))) =
                    self.peek_infix().filter(|it| it.0 == precedence)
                {
                    self.cursor.advance();
                    rest.push((operator, tighter(self)?));
                }
                Expr::Chain(left, rest)
            };
            left = self.add(expr, start);
        }
        Ok(left)
    }

    /// A `mod` that is a name never comes here: it has been taken as an argument.
    fn peek_infix(&self) -> Option<(u8, Infix)> {
        infix(self.cursor.peek().text)
    }

    /// An application, or a form that reaches as far right as it can.
    fn operand(&mut self) -> Result<Expr<'a>, Fault> {
        if self.cursor.eat("fun") || self.cursor.eat("\\") {
            self.function()
        } else if self.cursor.eat("fix") {
            let name = self.name("a name for the fixpoint")?;
            if !self.at_pattern_atom() {
                return Ok(Expr::Fix(name, self.binder_body()?));
            }
            let start = self.cursor.peek().span;
            let function = self.function()?;
            Ok(Expr::Fix(name, self.add(function, start)))
        } else if self.cursor.eat("ifz") {
            Ok(Expr::Ifz(self.term()?, self.term_after("then")?, self.term_after("else")?))
        } else if self.eat_keyword("if") {
            Ok(Expr::If(self.term()?, self.term_after("then")?, self.term_after("else")?))
        } else if self.eat_keyword("match") {
            let subject = self.term()?;
            self.cursor.expect("with")?;
            Ok(Expr::Match(subject, self.arms()?))
        } else if self.eat_keyword("function") {
            self.arms().map(Expr::Function)
        } else if self.cursor.eat("let") {
            self.local()
        } else {
            self.spine()
        }
    }

    /// What follows `fun`.
    fn function(&mut self) -> Result<Expr<'a>, Fault> {
        let params = self.parameters()?;
        if params.is_empty() {
            return Err(self.cursor.expected("a parameter"));
        }
        // The type of the result stops short of the `->`.
        let result = self.annotation(Self::product_type)?;
        let body = self.binder_body()?;
        Ok(Expr::Fun(params, self.annotated(body, result)))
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

    fn arms(&mut self) -> Result<Vec<Arm>, Fault> {
        self.cursor.eat("|");
        self.separated("|", |parser| {
            let pattern = parser.pattern()?;
            let guard = parser.eat_keyword("when").then(|| parser.term()).transpose()?;
            Ok(Arm { pattern, guard, body: parser.term_after("->")? })
        })
    }

    /// What follows a `let` inside a term.
    fn local(&mut self) -> Result<Expr<'a>, Fault> {
        let recursive = self.cursor.eat("rec");
        if !recursive && !self.at_name() && self.at_pattern_atom() {
            let pattern = self.pattern()?;
            return self.let_pattern(pattern);
        }
        let (name, params) = (self.name("a name to define")?, self.parameters()?);
        // Only now does `let a, b = ..` or `let Box a :: b = ..` show that it has a pattern.
        if !recursive && params.len() <= 1 && self.at_pattern_infix() {
            let first = params.first().map_or(Pat::Name(name.text), |&it| Pat::Applied(name, it));
            let first = self.add_pattern(first, name.span);
            let pattern = self.pattern_after(first, name.span)?;
            return self.let_pattern(pattern);
        }
        let binding = Box::new(self.binding_after(name, params)?);
        self.refuse_and()?;
        Ok(Expr::Let { recursive, binding, body: self.term_after("in")? })
    }

    fn let_pattern(&mut self, pattern: PatId) -> Result<Expr<'a>, Fault> {
        let ty = self.annotation(Self::type_expr)?;
        let bound = self.term_after("=")?;
        self.refuse_and()?;
        let bound = self.annotated(bound, ty);
        Ok(Expr::LetPattern { pattern, bound, body: self.term_after("in")? })
    }

    pub(super) fn binding(&mut self) -> Result<Binding<'a>, Fault> {
        let (name, params) = (self.name("a name to define")?, self.parameters()?);
        self.binding_after(name, params)
    }

    fn binding_after(&mut self, name: Name<'a>, params: Vec<PatId>) -> Result<Binding<'a>, Fault> {
        let result = self.annotation(Self::type_expr)?;
        if !self.cursor.eat("=") {
            return Err(self.cursor.expected(if result.is_some() {
                "`=`"
            } else {
                "a parameter or `=`"
            }));
        }
        let body = self.term()?;
        let body = self.annotated(body, result);
        Ok(Binding { name, params, body, span: self.cursor.since(name.span) })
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
            "fun" | "\\" | "fix" | "ifz" | "succ" | "pred" | "if" | "match" | "function" => {
                "an argument that starts like this needs brackets"
            }
            "-" if atoms.is_empty() => "expected a term, found `-`; no number is negative",
            _ if atoms.is_empty() => return Err(self.cursor.expected("a term")),
            "^" => "a program has no `^`; only claims do",
            _ => return Ok(Expr::Spine(primitive, atoms)),
        };
        Err(Fault::rejected(next.span, message))
    }

    fn atom(&mut self) -> Result<Option<ExprId>, Fault> {
        let first = self.cursor.peek();
        let expr = if first.kind == Kind::Numeral {
            Expr::Nat(self.cursor.numeral()?)
        } else if self.at_name() {
            let name = self.cursor.advance().text;
            let part = || self.exprs.in_step.then(|| self.cursor.dotted_part(first.span))?;
            match String::from_iter(std::iter::from_fn(part)) {
                rest if rest.is_empty() => Expr::Name(name),
                rest => Expr::Access(format!("{name}{rest}")),
            }
        } else if self.cursor.eat("(") {
            let (inner, ty) = (self.term()?, self.annotation(Self::type_expr)?);
            self.cursor.expect(")")?;
            Expr::Brackets(self.annotated(inner, ty))
        } else if self.cursor.eat("[") {
            Expr::List(self.elements(Self::term)?)
        } else {
            return Ok(None);
        };
        Ok(Some(self.add(expr, first.span)))
    }

    fn annotated(&mut self, term: ExprId, ty: Option<Box<TypeExpr<'a>>>) -> ExprId {
        let start = self.exprs.terms[term.position()].1;
        ty.map_or(term, |ty| self.add(Expr::Annotated(term, ty), start))
    }

    fn add(&mut self, expr: Expr<'a>, start: Span) -> ExprId {
        self.exprs.terms.push((expr, self.cursor.since(start)));
        ExprId::new(self.exprs.terms.len() - 1)
    }
}
