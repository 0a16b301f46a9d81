//! Splits a file into forms, and hands `sexp` only what it reads faithfully (spec, section 7.1).
//!
//! `sexp` recurses without limit, and turns atoms such as `007`, `1e3` and `inf` into machine
//! numbers. So the guard bounds each form's nesting and size, and quotes every atom.

use sexp::{Atom, Sexp};

use crate::form::{Form, is_atom_byte};
use crate::{Error, Position};

/// What one atom or list costs in memory while its form is read, apart from its text.
const TOKEN_BYTES: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'t> {
    Open,
    Close,
    Atom(&'t str),
    Illegal(char),
}

/// The tokens of a decoded text from `offset` on, each with its own offset.
#[derive(Clone)]
struct Tokens<'t> {
    text: &'t str,
    offset: usize,
}

impl<'t> Iterator for Tokens<'t> {
    type Item = (usize, Token<'t>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let bytes = self.text.as_bytes();
        loop {
            let start = self.offset;
            let (token, length) = match *bytes.get(start)? {
                b' ' | b'\t' | b'\n' => (None, 1),
                b';' => {
                    let end = self.text[start..].find(is_banned_in_comments);
                    (None, end.unwrap_or(bytes.len() - start))
                }
                b'(' => (Some(Token::Open), 1),
                b')' => (Some(Token::Close), 1),
                byte if is_atom_byte(byte) => {
                    let length = bytes[start..].iter().take_while(|&&b| is_atom_byte(b)).count();
                    (Some(Token::Atom(&self.text[start..start + length])), length)
                }
                _ => {
                    let illegal = self.text[start..].chars().next()?;
                    (Some(Token::Illegal(illegal)), illegal.len_utf8())
                }
            };
            self.offset += length;
            if let Some(token) = token {
                return Some((start, token));
            }
        }
    }
}

/// The top-level forms of a decoded text. A form is known by the offset of its first bracket.
pub(super) struct Forms<'t> {
    text: &'t str,
    max_nesting: usize,
    /// The form being read, as `sexp` gets it.
    quoted: String,
}

impl<'t> Forms<'t> {
    pub(super) fn new(text: &'t str, max_nesting: usize) -> Forms<'t> {
        Forms { text, max_nesting, quoted: String::new() }
    }

    fn tokens(&self, offset: usize) -> Tokens<'t> {
        Tokens { text: self.text, offset }
    }

    /// Where the first token at or after `offset` starts.
    pub(super) fn next_start(&self, offset: usize) -> Option<usize> {
        self.tokens(offset).next().map(|(start, _)| start)
    }

    /// The form at `start` and the offset after it. It may take `room` bytes of memory.
    pub(super) fn read(&mut self, start: usize, room: usize) -> Result<(Form, usize), Error> {
        let end = self.quote(start, room)?;
        let form = sexp::parse(&self.quoted).ok().and_then(convert);
        let unreadable = || self.error(start, "this is not an s-expression");
        Ok((form.ok_or_else(unreadable)?, end))
    }

    fn quote(&mut self, start: usize, room: usize) -> Result<usize, Error> {
        self.quoted.clear();
        let (mut depth, mut count) = (0, 0);
        for (offset, token) in self.tokens(start) {
            match token {
                Token::Illegal(c) => return Err(self.error(offset, illegal(c))),
                Token::Close if depth == 0 => {
                    return Err(self.error(offset, "this bracket closes nothing"));
                }
                Token::Atom(_) if depth == 0 => {
                    return Err(self.error(offset, "this atom stands outside any record"));
                }
                Token::Open if depth == self.max_nesting => {
                    return Err(Error::limit("nesting").at(self.position(offset)));
                }
                Token::Open => {
                    depth += 1;
                    self.quoted.push('(');
                }
                Token::Close => {
                    depth -= 1;
                    self.quoted.push(')');
                    if depth == 0 {
                        return Ok(offset + 1);
                    }
                }
                Token::Atom(atom) => {
                    self.quoted.push('"');
                    self.quoted.push_str(atom);
                    self.quoted.push('"');
                }
            }
            count += usize::from(token != Token::Close);
            if count * TOKEN_BYTES + 3 * self.quoted.len() > room {
                return Err(Error::limit("memory").at(self.position(start)));
            }
        }
        let cause = "the file ends before this bracket is closed: it is cut short, or lacks a `)`";
        Err(self.error(start, cause))
    }

    pub(super) fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::rejected(message).at(self.position(offset))
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        Position { line, column: before[line_start..].chars().count() + 1 }
    }

    /// Where `part` of the form `whole` at `start` is. Forms hold no positions, so that only a
    /// failure pays for one.
    pub(super) fn locate(&self, start: usize, whole: &Form, part: &Form) -> Position {
        let mut starts = self.tokens(start).filter(|&(_, token)| token != Token::Close);
        let mut waiting = vec![whole];
        while let (Some(form), Some((offset, _))) = (waiting.pop(), starts.next()) {
            if std::ptr::eq(form, part) {
                return self.position(offset);
            }
            waiting.extend(form.as_list().unwrap_or_default().iter().rev());
        }
        self.position(start)
    }
}

fn convert(parsed: Sexp) -> Option<Form> {
    match parsed {
        Sexp::Atom(Atom::S(text)) => Some(Form::Atom(text)),
        Sexp::Atom(Atom::I(_) | Atom::F(_)) => None,
        Sexp::List(items) => items.into_iter().map(convert).collect::<Option<_>>().map(Form::List),
    }
}

/// Comments are not hashed, so anyone can add one. It must not be able to pass for a line of its
/// own, reorder the text around it or drive a terminal. Of these characters only LF is no error.
fn is_banned_in_comments(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn illegal(c: char) -> String {
    match c {
        _ if is_banned_in_comments(c) => {
            let code = u32::from(c);
            format!("the character U+{code:04X} could disguise the text, even in a comment")
        }
        char::REPLACEMENT_CHARACTER => "bytes that are not UTF-8 can only be in a comment".into(),
        '"' | '\\' => format!("the character `{c}` can only be in a comment"),
        _ => format!("the character U+{:04X} can only be in a comment", u32::from(c)),
    }
}
