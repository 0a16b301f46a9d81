//! Parses index terms and conditions, and resolves their variables.

use super::cursor::{Cursor, Name, is_name};
use super::index::Indices;
use super::lexer::Kind;
use super::scope::Scope;
use super::{
    Callee, Comparison, Condition, Fault, Index, IndexId, Operator, Relation, Span, deeper,
};
use crate::error::quote;

/// The words that start a clause of a claim or a lemma.
pub(super) const CLAUSES: [&str; 5] = ["requires", "returns", "costs", "shows", "decreases"];

/// The words that have a meaning of their own before `(`.
pub(super) const BUILT_IN: [&str; 7] = ["min", "max", "log2", "sum", "forest", "defined", "if"];

const SUMS: [(&str, Operator); 2] = [("+", Operator::Add), ("-", Operator::Sub)];
const PRODUCTS: [(&str, Operator); 3] =
    [("*", Operator::Mul), ("/", Operator::Div), ("%", Operator::Mod)];
const RELATIONS: [(&str, Relation); 6] = [
    ("<", Relation::Lt),
    ("<=", Relation::Le),
    ("=", Relation::Eq),
    ("!=", Relation::Ne),
    (">=", Relation::Ge),
    (">", Relation::Gt),
];

pub(super) struct IndexParser<'p, 'a> {
    pub(super) cursor: &'p mut Cursor<'a>,
    indices: &'p mut Indices,
    levels: Scope<'a, usize>,
}

impl<'p, 'a> IndexParser<'p, 'a> {
    /// A parser for the index terms of one item, whose parameters must be distinct.
    pub(super) fn new(
        cursor: &'p mut Cursor<'a>,
        indices: &'p mut Indices,
        params: &[Name<'a>],
    ) -> Result<Self, Fault> {
        let mut levels = Scope::new();
        for (level, param) in params.iter().enumerate() {
            if levels.get(param.text).is_some() {
                return Err(Fault::rejected(
                    param.span,
                    format!("{} is already a parameter", quote(param.text)),
                ));
            }
            levels.bind(param.text, level);
        }
        Ok(Self { cursor, indices, levels })
    }

    pub(super) fn index(&mut self) -> Result<IndexId, Fault> {
        self.chain(&SUMS, |parser| parser.chain(&PRODUCTS, Self::power))
    }

    pub(super) fn list(&mut self) -> Result<Vec<IndexId>, Fault> {
        self.separated(",", Self::index)
    }

    pub(super) fn conditions(&mut self) -> Result<Vec<Condition>, Fault> {
        self.separated("and", |parser| {
            if parser.cursor.at("defined") && parser.cursor.ahead(1).text == "(" {
                parser.cursor.advance();
                parser.bracketed(Self::index).map(Condition::Defined)
            } else {
                parser.comparison().map(Condition::Compare)
            }
        })
    }

    fn comparison(&mut self) -> Result<Comparison, Fault> {
        let start = self.cursor.peek().span;
        let left = self.index()?;
        let Some(relation) = self.eat_one(&RELATIONS) else {
            return Err(self.cursor.expected("`<`, `<=`, `=`, `!=`, `>=` or `>`"));
        };
        let right = self.index()?;
        let span = self.cursor.since(start);
        if self.eat_one(&RELATIONS).is_some() {
            return Err(Fault::rejected(
                self.cursor.since(start),
                "comparisons do not chain; join them with `and`",
            ));
        }
        Ok(Comparison { left, relation, right, span })
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<IndexId, Fault>,
    ) -> Result<IndexId, Fault> {
        let start = self.cursor.peek().span;
        let mut left = operand(self)?;
        while let Some(operator) = self.eat_one(operators) {
            let right = operand(self)?;
            left = self.add(Index::Binary(operator, left, right), start)?;
        }
        Ok(left)
    }

    /// Every cycle of the grammar passes through here, so the depth is counted here.
    fn power(&mut self) -> Result<IndexId, Fault> {
        self.cursor.enter()?;
        let start = self.cursor.peek().span;
        let power = deeper(|| {
            let base = self.atom()?;
            if !self.cursor.eat("^") {
                return Ok(base);
            }
            let exponent = self.power()?;
            self.add(Index::Binary(Operator::Pow, base, exponent), start)
        });
        self.cursor.leave();
        power
    }

    fn atom(&mut self) -> Result<IndexId, Fault> {
        let first = self.cursor.peek();
        let index = if first.text == "(" {
            return self.bracketed(Self::index);
        } else if first.kind == Kind::Numeral {
            Index::Nat(self.cursor.numeral()?)
        } else if self.at_conditional() {
            self.cursor.advance();
            Index::If(
                self.separated("and", Self::comparison)?,
                self.after("then")?,
                self.after("else")?,
            )
        } else if self.at_clause() {
            return Err(self.cursor.expected("an index term"));
        } else {
            self.named()?
        };
        self.add(index, first.span)
    }

    /// A variable called `if` is never followed by an operand, and the keyword always is.
    fn at_conditional(&self) -> bool {
        let next = self.cursor.ahead(1);
        let starts_clause = CLAUSES.contains(&next.text) && self.levels.get(next.text).is_none();
        let operand =
            next.kind == Kind::Numeral || next.text == "(" || (is_name(next) && !starts_clause);
        self.cursor.at("if") && (operand || (self.levels.get("if").is_none() && next.text != "."))
    }

    fn at_clause(&self) -> bool {
        let word = self.cursor.peek().text;
        CLAUSES.contains(&word)
            && self.levels.get(word).is_none()
            && !["(", "."].contains(&self.cursor.ahead(1).text)
    }

    /// A variable, or a call of any kind.
    fn named(&mut self) -> Result<Index, Fault> {
        let Name { text, span: start } = self.cursor.name("an index term")?;
        let mut name = text.to_owned();
        while self.at_dotted_part(start) {
            name.push_str(self.cursor.advance().text);
            name.push_str(self.cursor.advance().text);
        }
        if name == text && !self.cursor.at("(") {
            let unknown =
                || Fault::rejected(start, format!("unknown index variable {}", quote(text)));
            return self.levels.get(text).map(Index::Var).ok_or_else(unknown);
        }
        match name.as_str() {
            "sum" => self.bracketed(Self::sum),
            "forest" => self.bracketed(Self::forest),
            "defined" => Err(Fault::rejected(
                start,
                "`defined(..)` can only be a conjunct of a `requires` or `shows` clause",
            )),
            _ => {
                let args =
                    self.bracketed(
                        |parser| if parser.cursor.at(")") { Ok(vec![]) } else { parser.list() },
                    )?;
                self.call(name, args, start)
            }
        }
    }

    fn at_dotted_part(&self, start: Span) -> bool {
        let (dot, part) = (self.cursor.peek(), self.cursor.ahead(1));
        dot.text == "."
            && matches!(part.kind, Kind::Word | Kind::Numeral)
            && self.cursor.since(start).touches(dot.span)
            && dot.span.touches(part.span)
    }

    fn call(&mut self, name: String, args: Vec<IndexId>, start: Span) -> Result<Index, Fault> {
        let takes = match (name.as_str(), args.as_slice()) {
            ("log2", [_]) => return Ok(Index::Call(Callee::Log2, args)),
            ("min" | "max", [first, middle @ .., last]) => {
                let callee = if name == "min" { Callee::Min } else { Callee::Max };
                let mut left = *first;
                for &right in middle {
                    left = self.add(Index::Call(callee.clone(), vec![left, right]), start)?;
                }
                return Ok(Index::Call(callee, vec![left, *last]));
            }
            ("log2", _) => "1 argument",
            ("min" | "max", _) => "at least 2 arguments",
            _ => return Ok(Index::Call(Callee::Inferred(name), args)),
        };
        Err(Fault::rejected(
            self.cursor.since(start),
            format!("`{name}` takes {takes}, not {}", args.len()),
        ))
    }

    fn sum(&mut self) -> Result<Index, Fault> {
        let var = self.cursor.name("the variable of the sum")?.text;
        Ok(Index::Sum { var: var.to_owned(), bound: self.after("<")?, body: self.last_under(var)? })
    }

    fn forest(&mut self) -> Result<Index, Fault> {
        let var = self.cursor.name("the variable of the forest")?.text;
        let (start, trees) = (self.after(",")?, self.after(",")?);
        Ok(Index::Forest { var: var.to_owned(), start, trees, children: self.last_under(var)? })
    }

    /// The last argument of a binder, which alone sees its variable.
    fn last_under(&mut self, var: &'a str) -> Result<IndexId, Fault> {
        self.under(var, |parser| parser.after(","))
    }

    /// Runs `parse` with one more variable in scope.
    pub(super) fn under<T>(&mut self, var: &'a str, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.levels.bind(var, self.levels.depth());
        let body = parse(self);
        self.levels.unbind(1);
        body
    }

    pub(super) fn after(&mut self, token: &str) -> Result<IndexId, Fault> {
        self.cursor.expect(token)?;
        self.index()
    }

    fn bracketed<T>(&mut self, inside: fn(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        self.cursor.expect("(")?;
        let value = inside(self)?;
        self.cursor.expect(")")?;
        Ok(value)
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        one: fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut all = vec![one(self)?];
        while self.cursor.eat(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    fn eat_one<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(symbol, _)| self.cursor.eat(symbol)).map(|&(_, meaning)| meaning)
    }

    fn add(&mut self, index: Index, start: Span) -> Result<IndexId, Fault> {
        self.indices.add(index, self.cursor.since(start))
    }
}
