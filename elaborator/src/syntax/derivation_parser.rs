//! Parses what follows the keyword of a `derivation` item.

use std::collections::HashSet;

use super::abbreviations::Abbreviations;
use super::cursor::{Cursor, Name};
use super::index::Indices;
use super::index_parser::{BUILT_IN, IndexParser};
use super::lexer::{Kind, Token};
use super::limits::{MAX_ENTRIES, MAX_NESTING};
use super::notation::{closing, is_closing};
use super::parser::Parser;
use super::surface::{Exprs, Item, OpenTerm};
use super::{
    Condition, Derivation, Fault, IndexId, RuleName, Span, WrittenStep, WrittenType, deeper,
};
use crate::error::{counted, quote};

pub(super) fn derivation<'a>(
    Parser { cursor, exprs, expanded }: &mut Parser<'a>,
    indices: &mut Indices,
) -> Result<Item<'a>, Fault> {
    let name = cursor.name("a name for the theorem")?;
    let mut params = Vec::new();
    while cursor.at_name() && !cursor.at("requires") && !at_step(cursor) {
        push(&mut params, variable(cursor)?, cursor)?;
    }
    let (mut parser, mut requires) = (IndexParser::new(cursor, indices, &params)?, Vec::new());
    while parser.cursor.eat("requires") {
        for condition in parser.conditions()? {
            push(&mut requires, condition, parser.cursor)?;
        }
    }
    let names: Vec<_> = params.iter().map(|param| param.text).collect();
    let abbreviations = Abbreviations::new(expanded);
    let mut reader = Reader { exprs, indices, abbreviations, params, requires };
    let (mut steps, mut terms, mut labels) = (Vec::new(), Vec::new(), HashSet::new());
    while steps.is_empty() || !cursor.at_item() {
        while cursor.eat("where") {
            reader.abbreviations.define(cursor, &names, at_part)?;
        }
        let start = cursor.peek().span;
        if !cursor.eat("step") {
            return Err(cursor.expected("`step` or `where`"));
        }
        let label = label(cursor, "a label for the step")?;
        if !labels.insert(label.text) {
            let message = format!("there is already a step {}", quote(label.text));
            return Err(Fault::rejected(label.span, message));
        }
        cursor.expect(":")?;
        let (step, term) =
            reader.step(cursor, label.text, start.to(label.span)).map_err(|fault| Fault {
                message: format!("in step {}: {}", quote(label.text), fault.message),
                ..fault
            })?;
        steps.push(step);
        terms.push(term);
    }
    let (name, span) = (name.text.to_owned(), name.span);
    Ok(Item::Derivation(
        Derivation { name, span, params: names.len(), steps, terms: Vec::new(), imported: false },
        terms,
    ))
}

fn at_step(cursor: &Cursor<'_>) -> bool {
    cursor.at("step") && cursor.ahead(2).text == ":"
}

/// At something that no abbreviation or judgement goes on with.
fn at_part(cursor: &Cursor<'_>) -> bool {
    at_step(cursor) || ["where", "by", "derivation"].contains(&cursor.peek().text)
}

/// A term in a judgement may end with a variable called `step` and an argument.
fn at_rule(cursor: &Cursor<'_>) -> bool {
    at_part(cursor) && !at_step(cursor)
}

fn label<'a>(cursor: &mut Cursor<'a>, wanted: &str) -> Result<Name<'a>, Fault> {
    if cursor.peek().kind != Kind::Numeral {
        return cursor.name(wanted);
    }
    let Token { text, span, .. } = cursor.advance();
    Ok(Name { text, span })
}

/// Steps share variables by name, so each needs a name that the kernel can keep.
fn variable<'a>(cursor: &mut Cursor<'a>) -> Result<Name<'a>, Fault> {
    let name = cursor.name("an index variable")?;
    if BUILT_IN.contains(&name.text) {
        let message = format!("{} is built in and cannot be a variable", quote(name.text));
        return Err(Fault::rejected(name.span, message));
    }
    Ok(name)
}

fn push<T>(list: &mut Vec<T>, entry: T, cursor: &Cursor<'_>) -> Result<(), Fault> {
    list.push(entry);
    if list.len() > MAX_ENTRIES {
        let message = format!("this list passes the limit of {MAX_ENTRIES} entries");
        return Err(Fault::limit(cursor.peek().span, message));
    }
    Ok(())
}

fn nest(depth: usize, cursor: &Cursor<'_>) -> Result<usize, Fault> {
    if depth >= MAX_NESTING {
        let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
        return Err(Fault::limit(cursor.peek().span, message));
    }
    Ok(depth + 1)
}

/// A cursor over `tokens` and then `next`, the token that follows them in the file.
fn over<'a>(mut tokens: Vec<Token<'a>>, next: Token<'a>) -> Cursor<'a> {
    tokens.extend([next, Token { kind: Kind::End, text: "", span: next.span }]);
    Cursor::new(tokens)
}

fn eat_lollipop(cursor: &mut Cursor<'_>) -> bool {
    cursor.eat("-o") || (cursor.ahead(1).text == "o" && cursor.eat("-") && cursor.eat("o"))
}

/// The distance to the bracket that closes the one at the cursor.
fn extent(cursor: &Cursor<'_>) -> usize {
    let mut open = 0;
    let closes = |&distance: &usize| {
        let token = cursor.ahead(distance);
        open += i64::from(closing(token.text).is_some()) - i64::from(is_closing(token.text));
        open <= 0 || token.kind == Kind::End
    };
    (0..).find(closes).unwrap_or(0)
}

/// Entries between commas, of which any run may be in brackets. There may be none.
fn list<'a>(
    cursor: &mut Cursor<'a>,
    depth: usize,
    entry: &mut dyn FnMut(&mut Cursor<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let ends = |text| [";", ")", "}", "|-_", "|-"].contains(&text);
    let mut more = !ends(cursor.peek().text);
    while more {
        let (first, after) = (cursor.peek().text, cursor.ahead(extent(cursor) + 1).text);
        match closing(first) {
            Some(last) if first != "[" && (after == "," || ends(after)) => {
                cursor.advance();
                list(cursor, nest(depth, cursor)?, entry)?;
                cursor.expect(last)?;
            }
            _ if cursor.eat("{}") => {}
            _ => entry(cursor)?,
        }
        more = cursor.eat(",");
    }
    Ok(())
}

type Context = Vec<(String, WrittenType)>;

struct Reader<'r, 'a> {
    exprs: &'r mut Exprs<'a>,
    indices: &'r mut Indices,
    abbreviations: Abbreviations<'r, 'a>,
    params: Vec<Name<'a>>,
    requires: Vec<Condition>,
}

impl<'a> Reader<'_, 'a> {
    fn step(
        &mut self,
        file: &mut Cursor<'a>,
        label: &str,
        span: Span,
    ) -> Result<(WrittenStep, OpenTerm<'a>), Fault> {
        let tokens = self.abbreviations.take(file, |cursor, _| at_rule(cursor))?;
        let mut before = tokens.iter().take_while(|token| !token.text.starts_with("|-"));
        // A `;` between square brackets belongs to a list.
        let mut open = 0;
        let has_scope = before.any(|token| {
            open += i64::from(token.text == "[") - i64::from(token.text == "]");
            open == 0 && token.text == ";"
        });
        let mut cursor = over(tokens, file.peek());
        let (variables, constraints) = match has_scope {
            true => self.scope(&mut cursor)?,
            false => (self.params.clone(), self.requires.clone()),
        };
        let (names, context) = self.context(&mut cursor, &variables)?;
        let weight = self.weight(&mut cursor, &variables)?;

        let mut parser = Parser { cursor, exprs: std::mem::take(self.exprs), expanded: 0 };
        parser.exprs.in_step = true;
        let term = parser.term()?;
        parser.exprs.in_step = false;
        (cursor, *self.exprs) = (parser.cursor, parser.exprs);
        cursor.expect(":")?;
        let ty = ty(&mut IndexParser::new(&mut cursor, self.indices, &variables)?, 0)?;
        cursor.expect("by")?;

        file.advance();
        let (rule, premises) = justification(file)?;
        let substitution = match rule {
            RuleName::Reuse if file.at("{") => self.substitution(file, &variables)?,
            _ => Vec::new(),
        };
        let step = WrittenStep {
            label: label.to_owned(),
            span,
            variables: variables.iter().map(|name| name.text.to_owned()).collect(),
            constraints,
            context,
            weight,
            ty,
            rule,
            premises,
            substitution,
        };
        Ok((step, (names, term)))
    }

    /// `φ; Φ;`, after what the heading gives.
    fn scope(&mut self, cursor: &mut Cursor<'a>) -> Result<(Vec<Name<'a>>, Vec<Condition>), Fault> {
        let (mut variables, mut constraints) = (self.params.clone(), self.requires.clone());
        list(cursor, 0, &mut |cursor| match variable(cursor)? {
            name if self.params.iter().any(|param| param.text == name.text) => Ok(()),
            name => push(&mut variables, name, cursor),
        })?;
        if !cursor.eat(";") {
            return Err(cursor.expected("`;` after the index variables"));
        }
        list(cursor, 0, &mut |cursor| {
            let conditions = IndexParser::new(cursor, self.indices, &variables)?.conditions()?;
            conditions.into_iter().try_for_each(|it| push(&mut constraints, it, cursor))
        })?;
        if !cursor.eat(";") {
            return Err(cursor.expected("`;` after the constraints"));
        }
        Ok((variables, constraints))
    }

    fn context(
        &mut self,
        cursor: &mut Cursor<'a>,
        variables: &[Name<'a>],
    ) -> Result<(Vec<Name<'a>>, Context), Fault> {
        let (mut names, mut context) = (Vec::<Name>::new(), Vec::new());
        list(cursor, 0, &mut |cursor| {
            let name = cursor.name("a variable of the context, or `|-_`")?;
            if names.iter().any(|earlier| earlier.text == name.text) {
                let message = format!("the context has {} twice", quote(name.text));
                return Err(Fault::rejected(name.span, message));
            }
            cursor.expect(":")?;
            let ty = ty(&mut IndexParser::new(cursor, self.indices, variables)?, 0)?;
            context.push((name.text.to_owned(), ty));
            push(&mut names, name, cursor)
        })?;
        Ok((names, context))
    }

    /// `⊢_W`
    fn weight(
        &mut self,
        cursor: &mut Cursor<'a>,
        variables: &[Name<'a>],
    ) -> Result<IndexId, Fault> {
        if !cursor.eat("|-_") {
            return Err(cursor.expected("`|-_` and a weight, as in `|-_0` or `|-_{n + 1}`"));
        }
        let Some(last) = closing(cursor.peek().text).filter(|&last| last != "]") else {
            return Err(cursor.expected("a weight"));
        };
        cursor.advance();
        let weight = IndexParser::new(cursor, self.indices, variables)?.index()?;
        cursor.expect(last).map(|()| weight)
    }

    /// `{I/a, J/b}`, in which the last `/` of each entry is no division.
    fn substitution(
        &mut self,
        file: &mut Cursor<'a>,
        variables: &[Name<'a>],
    ) -> Result<Vec<(String, Span, IndexId)>, Fault> {
        let mut pairs = Vec::new();
        file.expect("{")?;
        loop {
            let ends = |token: Token| [",", "}"].contains(&token.text);
            let tokens = self.abbreviations.take(file, |cursor, open| {
                let at_variable = cursor.at("/") && ends(cursor.ahead(2));
                at_part(cursor) || (open == 0 && (at_variable || ends(cursor.peek())))
            })?;
            if !file.at("/") {
                return Err(file.expected("`/` and a variable, as in `{n + 1/a}`"));
            }
            // The index parser would take a plain `/` for a division.
            let slash = file.advance();
            let mut cursor = over(tokens, Token { text: "/..", ..slash });
            let value = IndexParser::new(&mut cursor, self.indices, variables)?.index()?;
            cursor.expect("/..")?;
            let Name { text, span } = file.name("a variable of the premise")?;
            push(&mut pairs, (text.to_owned(), span, value), file)?;
            if file.advance().text == "}" {
                return Ok(pairs);
            }
        }
    }
}

/// The rule and its premises.
fn justification(cursor: &mut Cursor<'_>) -> Result<(RuleName, Vec<(String, Span)>), Fault> {
    let start = cursor.peek().span;
    let rule = match RuleName::called(cursor.peek().text) {
        _ if eat_lollipop(cursor) => RuleName::Lam,
        Some(rule) => {
            cursor.advance();
            rule
        }
        None => {
            let rules = "Ax, n, s, p, Subs, -o, App, If, Fix, Reuse or Op";
            return Err(cursor.expected(&format!("a rule ({rules})")));
        }
    };
    let mut premises = Vec::new();
    while cursor.eat(",")
        || cursor.peek().kind == Kind::Numeral
        || (cursor.at_name() && !cursor.at("step"))
    {
        let Name { text, span } = label(cursor, "the label of a step")?;
        premises.push((text.to_owned(), span));
    }
    if let Some(takes) = rule.premises().filter(|&takes| takes != premises.len()) {
        let (name, takes) = (rule.name(), counted(takes, "premise"));
        let message = format!("the rule `{name}` takes {takes}, not {}", premises.len());
        return Err(Fault::rejected(cursor.since(start), message));
    }
    Ok((rule, premises))
}

/// An abbreviation or a pair of brackets may hold either.
enum Form {
    Type(WrittenType),
    Arrow(Box<[WrittenType; 2]>),
}

fn ty(parser: &mut IndexParser<'_, '_>, depth: usize) -> Result<WrittenType, Fault> {
    let start = parser.cursor.peek().span;
    match primary(parser, depth)? {
        Form::Type(ty) if !eat_lollipop(parser.cursor) => Ok(ty),
        _ => Err(Fault::rejected(
            parser.cursor.since(start),
            "an arrow is not a type until it has a number of copies, as in `[a < 1].(.. -o ..)`",
        )),
    }
}

/// A type, or an arrow with or without brackets.
fn form(parser: &mut IndexParser<'_, '_>, depth: usize) -> Result<Form, Fault> {
    Ok(match primary(parser, depth)? {
        Form::Type(domain) if eat_lollipop(parser.cursor) => {
            Form::Arrow(Box::new([domain, ty(parser, depth)?]))
        }
        form => form,
    })
}

fn primary(parser: &mut IndexParser<'_, '_>, depth: usize) -> Result<Form, Fault> {
    let depth = nest(depth, parser.cursor)?;
    if parser.cursor.eat("(") {
        let inner = deeper(|| form(parser, depth))?;
        return parser.cursor.expect(")").map(|()| inner);
    }
    if parser.cursor.eat("Nat") {
        let low = parser.after("[")?;
        let high = if parser.cursor.eat(",") { parser.index()? } else { low };
        return parser.cursor.expect("]").map(|()| Form::Type(WrittenType::Nat(low, high)));
    }
    if !parser.cursor.eat("[") {
        return Err(parser.cursor.expected("a type"));
    }
    let var = parser.cursor.name("a variable for the copies")?.text;
    let count = parser.after("<")?;
    parser.cursor.expect("]")?;
    if !parser.cursor.eat("*") {
        parser.cursor.eat(".");
    }
    match parser.under(var, |parser| deeper(|| form(parser, depth)))? {
        Form::Arrow(arrow) => Ok(Form::Type(WrittenType::Modal { var: var.into(), count, arrow })),
        Form::Type(_) => Err(parser.cursor.expected("`-o`")),
    }
}
