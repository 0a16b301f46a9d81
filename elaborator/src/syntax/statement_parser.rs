//! Parses what follows the keyword of an `index`, `claim`, `lemma` or `assume` item.

use super::cursor::{Cursor, Name};
use super::index::Indices;
use super::index_parser::{BUILT_IN, CLAUSES, IndexParser};
use super::{Claim, Condition, Fault, IndexFunction, IndexId, Lemma, Returns};
use crate::error::quote;

/// What `ensures` calls the value that the program returns.
pub(crate) const RESULT: &str = "result";

pub(super) fn function(
    cursor: &mut Cursor<'_>,
    indices: &mut Indices,
) -> Result<IndexFunction, Fault> {
    let name = cursor.name("a name for the index function")?;
    if BUILT_IN.contains(&name.text) {
        return Err(Fault::rejected(
            name.span,
            format!("{} is built in and cannot be redefined", quote(name.text)),
        ));
    }
    cursor.expect("(")?;
    let mut params = Vec::new();
    while !cursor.eat(")") {
        if !params.is_empty() && !cursor.eat(",") {
            return Err(cursor.expected("`,` or `)`"));
        }
        params.push(cursor.name("a parameter")?);
    }
    let body = IndexParser::new(cursor, indices, &params)?.after("=")?;
    Ok(IndexFunction { name: name.text.to_owned(), span: name.span, params: texts(&params), body })
}

pub(super) fn claim<'a>(
    cursor: &mut Cursor<'a>,
    indices: &mut Indices,
) -> Result<Claim<&'a str>, Fault> {
    let name = cursor.name("the name of a definition")?;
    let Clauses { params, requires, returns, ensures, costs, decreases, .. } =
        clauses(cursor, indices, &["requires", "returns", "ensures", "costs", "decreases"])?;
    Ok(Claim {
        def: name.text,
        span: name.span,
        params,
        requires,
        returns,
        ensures,
        costs,
        decreases,
        imported: false,
    })
}

pub(super) fn lemma(
    cursor: &mut Cursor<'_>,
    indices: &mut Indices,
    assumed: bool,
) -> Result<Lemma, Fault> {
    let Name { text, span } = cursor.name("a name for the statement")?;
    let allowed: &[&str] =
        if assumed { &["requires", "shows"] } else { &["requires", "shows", "decreases"] };
    let Clauses { params, requires, shows, decreases, .. } = clauses(cursor, indices, allowed)?;
    if shows.is_empty() {
        return Err(Fault::rejected(span, format!("{} has no `shows` clause", quote(text))));
    }
    Ok(Lemma {
        name: text.to_owned(),
        span,
        assumed,
        imported: false,
        params,
        requires,
        shows,
        decreases,
    })
}

#[derive(Default)]
struct Clauses {
    params: Vec<String>,
    requires: Vec<Condition>,
    returns: Option<Returns>,
    ensures: Vec<Condition>,
    costs: Option<IndexId>,
    shows: Vec<Condition>,
    decreases: Vec<IndexId>,
}

/// The parameters of an item and then its clauses, in any order, up to the next item.
fn clauses(
    cursor: &mut Cursor<'_>,
    indices: &mut Indices,
    allowed: &[&str],
) -> Result<Clauses, Fault> {
    let params = parameters(cursor);
    let mut parser = IndexParser::new(cursor, indices, &params)?;
    let mut clauses = Clauses { params: texts(&params), ..Clauses::default() };
    let mut seen = Vec::new();
    while allowed.contains(&parser.cursor.peek().text) {
        let word = parser.cursor.advance();
        if !["requires", "ensures"].contains(&word.text) {
            if seen.contains(&word.text) {
                return Err(Fault::rejected(
                    word.span,
                    format!("this item already has a `{}` clause", word.text),
                ));
            }
            seen.push(word.text);
        }
        match word.text {
            "requires" => clauses.requires.extend(parser.conditions()?),
            "returns" => clauses.returns = Some(returns(&mut parser)?),
            "ensures" if parser.is_bound(RESULT) => {
                let message =
                    "`ensures` calls the result `result`, so no parameter can have that name";
                return Err(Fault::rejected(word.span, message));
            }
            "ensures" => clauses.ensures.extend(parser.under(RESULT, IndexParser::conditions)?),
            "costs" => clauses.costs = Some(parser.index()?),
            "shows" => clauses.shows = parser.conditions()?,
            _ => clauses.decreases = parser.list()?,
        }
    }
    if cursor.at_item() {
        return Ok(clauses);
    }
    Err(cursor.expected(&format!("`{}` or the next item", allowed.join("`, `"))))
}

/// `ensures` is one of the parameters if the names after it end as parameters do: at another clause,
/// or at the next item. No condition is made of names alone.
fn parameters<'a>(cursor: &mut Cursor<'a>) -> Vec<Name<'a>> {
    let start = cursor.position();
    let names = cursor.names(&CLAUSES);
    if cursor.at_item() || CLAUSES.contains(&cursor.peek().text) {
        return names;
    }
    cursor.rewind(start);
    cursor.names(&["ensures"])
}

fn returns(parser: &mut IndexParser<'_, '_>) -> Result<Returns, Fault> {
    let low = parser.index()?;
    Ok(if parser.cursor.eat("..") {
        Returns::Between(low, parser.index()?)
    } else {
        Returns::Exactly(low)
    })
}

fn texts(names: &[Name<'_>]) -> Vec<String> {
    names.iter().map(|name| name.text.to_owned()).collect()
}
