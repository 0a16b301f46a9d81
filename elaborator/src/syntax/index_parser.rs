//! Parses index terms and conditions, and resolves their variables.

use super::cursor::{Cursor, Name, is_name};
use super::index::Indices;
use super::index_data::is_constructor;
use super::lexer::Kind;
use super::scope::Scope;
use super::{
    Callee, Comparison, Condition, Fault, Index, IndexId, Operator, Relation, Span, deeper,
};
use crate::error::quote;

/// The words that start a clause of a claim or a lemma, and so cannot be parameters. `ensures`
/// starts one too, but may be a parameter.
pub(super) const CLAUSES: [&str; 5] = ["requires", "returns", "costs", "shows", "decreases"];

/// The words that have a meaning of their own before `(`.
pub(super) const BUILT_IN: [&str; 7] = ["min", "max", "log2", "sum", "forest", "defined", "if"];

const SUMS: [(&str, Operator); 2] = [("+", Operator::Add), ("-", Operator::Sub)];
const PRODUCTS: [(&str, Operator); 3] =
    [("*", Operator::Mul), ("/", Operator::Div), ("%", Operator::Mod)];
const RELATIONS: [(&str, Relation); 7] = [
    ("<", Relation::Lt),
    ("<=", Relation::Le),
    ("=", Relation::Eq),
    ("!=", Relation::Ne),
    ("<>", Relation::Ne),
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
        let first = self.arithmetic()?;
        self.cells(first)
    }

    pub(super) fn arithmetic(&mut self) -> Result<IndexId, Fault> {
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
    pub(super) fn nested(
        &mut self,
        parse: fn(&mut Self) -> Result<IndexId, Fault>,
    ) -> Result<IndexId, Fault> {
        self.cursor.enter()?;
        let parsed = deeper(|| parse(self));
        self.cursor.leave();
        parsed
    }

    fn power(&mut self) -> Result<IndexId, Fault> {
        self.nested(|parser| {
            let (start, base) = (parser.cursor.peek().span, parser.atom()?);
            if !parser.cursor.eat("^") {
                return Ok(base);
            }
            let exponent = parser.power()?;
            parser.add(Index::Binary(Operator::Pow, base, exponent), start)
        })
    }

    pub(super) fn atom(&mut self) -> Result<IndexId, Fault> {
        let first = self.cursor.peek();
        let index = if first.text == "(" {
            let parts = self.bracketed(Self::list)?;
            return self.tuple(parts, first.span);
        } else if first.text == "[" {
            return self.literal();
        } else if first.kind == Kind::Numeral {
            Index::Nat(self.cursor.numeral()?)
        } else if self.at_conditional() {
            self.cursor.advance();
            Index::If(
                self.separated("and", Self::comparison)?,
                self.after("then")?,
                self.after("else")?,
            )
        } else if self.at_match() {
            let value = self.after("match")?;
            self.cases(value)?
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
        let operand = next.kind == Kind::Numeral
            || next.text == "("
            || (is_name(next) && !self.is_clause(next.text));
        self.cursor.at("if") && (operand || (self.levels.get("if").is_none() && next.text != "."))
    }

    fn at_clause(&self) -> bool {
        self.is_clause(self.cursor.peek().text) && !["(", "."].contains(&self.cursor.ahead(1).text)
    }

    pub(super) fn is_clause(&self, word: &str) -> bool {
        (CLAUSES.contains(&word) || word == "ensures") && !self.is_bound(word)
    }

    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.levels.get(name).is_some()
    }

    /// A name with all its dotted parts. A report puts a name in quotes where it could be taken for
    /// a word of data, but a variable or an index function hides such a word anyway.
    pub(super) fn dotted(&mut self, wanted: &str) -> Result<String, Fault> {
        if self.cursor.peek().kind == Kind::Path {
            return Ok(self.cursor.advance().text.replace(['"', '\\'], ""));
        }
        let Name { text, span: start } = self.cursor.name(wanted)?;
        let mut name = text.to_owned();
        while let Some(part) = self.cursor.dotted_part(start) {
            name.push_str(&part);
        }
        Ok(name)
    }

    /// A variable, a constructor, or a call of any kind.
    fn named(&mut self) -> Result<Index, Fault> {
        let start = self.cursor.peek().span;
        let name = self.dotted("an index term")?;
        if !self.cursor.at("(") {
            if let Some(level) = self.levels.get(&name).filter(|_| !name.is_empty()) {
                return Ok(Index::Var(level));
            } else if is_constructor(&name) {
                return self.constructed(name);
            } else if !name.contains('.') {
                let message = format!("unknown index variable {}", quote(&name));
                return Err(Fault::rejected(start, message));
            }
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
                if name == "match" && self.cursor.at("with") && !args.is_empty() {
                    let value = self.tuple(args, start)?;
                    return self.cases(value);
                }
                self.call(name, args, start)
            }
        }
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
        self.under_all(&[var], parse)
    }

    pub(super) fn under_all<T>(
        &mut self,
        vars: &[&'a str],
        parse: impl FnOnce(&mut Self) -> T,
    ) -> T {
        vars.iter().for_each(|var| self.levels.bind(var, self.levels.depth()));
        let body = parse(self);
        self.levels.unbind(vars.len());
        body
    }

    pub(super) fn after(&mut self, token: &str) -> Result<IndexId, Fault> {
        self.cursor.expect(token)?;
        self.index()
    }

    pub(super) fn bracketed<T>(
        &mut self,
        inside: fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.cursor.expect("(")?;
        let value = inside(self)?;
        self.cursor.expect(")")?;
        Ok(value)
    }

    pub(super) fn separated<T>(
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

    pub(super) fn span(&self, id: IndexId) -> Span {
        self.indices.span(id)
    }

    pub(super) fn add(&mut self, index: Index, start: Span) -> Result<IndexId, Fault> {
        self.indices.add(index, self.cursor.since(start))
    }
}
