//! Expands the abbreviations of a `.drv` file, as tokens.

use std::collections::HashMap;

use super::Fault;
use super::cursor::{Cursor, is_name};
use super::index_parser::BUILT_IN;
use super::lexer::{Kind, Token};
use super::limits::MAX_EXPANSION;
use super::notation::{closing, is_closing, is_greek};
use crate::error::quote;

/// The abbreviations of one derivation. Each stands for its tokens, in brackets, so its variables
/// mean what they do where it is used.
pub(super) struct Abbreviations<'c, 'a> {
    bodies: HashMap<&'a str, Vec<Token<'a>>>,
    /// The tokens that abbreviations have stood for in this file.
    expanded: &'c mut usize,
}

impl<'c, 'a> Abbreviations<'c, 'a> {
    pub(super) fn new(expanded: &'c mut usize) -> Self {
        Self { bodies: HashMap::new(), expanded }
    }

    /// Reads `NAME = ..`, up to where `ends`. `variables` are those of the heading.
    pub(super) fn define(
        &mut self,
        cursor: &mut Cursor<'a>,
        variables: &[&str],
        ends: fn(&Cursor<'a>) -> bool,
    ) -> Result<(), Fault> {
        let name = cursor.peek();
        if !is_name(name) && !is_greek(name) {
            return Err(cursor.expected("a name for the abbreviation"));
        }
        let taken = self.bodies.contains_key(name.text) || variables.contains(&name.text);
        if taken || BUILT_IN.contains(&name.text) || name.text == "Nat" {
            let message = format!("{} already has a meaning here", quote(name.text));
            return Err(Fault::rejected(name.span, message));
        }
        cursor.advance();
        cursor.expect("=")?;
        let body = self.take(cursor, |cursor, _| ends(cursor))?;
        if body.is_empty() {
            return Err(cursor.expected(&format!("what {} stands for", quote(name.text))));
        }
        self.bodies.insert(name.text, body);
        Ok(())
    }

    /// The tokens up to where `ends`, which is told how many brackets are open. They are expanded,
    /// and their brackets match.
    pub(super) fn take(
        &mut self,
        cursor: &mut Cursor<'a>,
        ends: impl Fn(&Cursor<'a>, usize) -> bool,
    ) -> Result<Vec<Token<'a>>, Fault> {
        let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
        while cursor.peek().kind != Kind::End && !ends(cursor, open.len()) {
            let token = cursor.peek();
            if let Some(wanted) = closing(token.text) {
                open.push((token, wanted));
            } else if is_closing(token.text) {
                match open.pop() {
                    Some((_, wanted)) if wanted == token.text => {}
                    Some((_, wanted)) => return Err(cursor.expected(&quote(wanted))),
                    None => return Err(Fault::rejected(token.span, "this bracket closes nothing")),
                }
            }
            cursor.advance();
            // A weight of one word is bracketed too, or it would run into the term.
            let is_weight = tokens.last().is_some_and(|last| last.text == "|-_")
                && matches!(token.kind, Kind::Word | Kind::Numeral);
            let body = match self.bodies.get(token.text) {
                Some(body) => body,
                None if is_weight => std::slice::from_ref(&token),
                None if is_greek(token) => {
                    let message = format!("no `where` above defines {}", quote(token.text));
                    return Err(Fault::rejected(token.span, message));
                }
                None => {
                    tokens.push(token);
                    continue;
                }
            };
            *self.expanded += body.len();
            if *self.expanded > MAX_EXPANSION {
                let message =
                    format!("abbreviations pass the limit of {MAX_EXPANSION} tokens here");
                return Err(Fault::limit(token.span, message));
            }
            let bracket = |text| Token { kind: Kind::Symbol, text, span: token.span };
            tokens.extend([bracket("(")].iter().chain(body).chain(&[bracket(")")]));
        }
        match open.pop() {
            Some((token, _)) => Err(Fault::rejected(token.span, "this bracket is not closed")),
            None => Ok(tokens),
        }
    }
}
