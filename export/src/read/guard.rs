//! Splits a file into forms, and hands `sexp` only what it reads faithfully (spec, section 7.1).
//!
//! `sexp` recurses without limit, and turns atoms such as `007`, `1e3` and `inf` into machine
//! numbers. So the guard bounds each form's nesting and size, and quotes every atom.

use std::mem::take;

use sexp::{Atom, Sexp};

use crate::form::{Form, is_atom_byte};
use crate::{Error, Position};

/// What one atom or list costs in memory while its form is read, apart from its text.
const TOKEN_BYTES: usize = 128;

/// How often the text of an atom is held meanwhile, with room to grow.
const BYTE_COPIES: usize = 6;

/// The room that a buffer keeps from one form to the next.
const KEPT_BYTES: usize = 1 << 16;

/// [`is_atom_byte`], as a table.
static IN_ATOMS: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = is_atom_byte(byte);
        byte += 1;
    }
    table
};

fn in_atom(byte: &u8) -> bool {
    IN_ATOMS[usize::from(*byte)]
}

/// The top-level forms of a decoded text. A form is known by the offset of its first bracket.
pub(super) struct Forms<'t> {
    text: &'t str,
    max_nesting: usize,
    /// The last form that was read, as `sexp` gets it and as it is hashed.
    quoted: Vec<u8>,
    canonical: Vec<u8>,
}

impl<'t> Forms<'t> {
    pub(super) fn new(text: &'t str, max_nesting: usize) -> Forms<'t> {
        Forms { text, max_nesting, quoted: Vec::new(), canonical: Vec::new() }
    }

    /// Where the first token at or after `offset` starts.
    #[inline]
    pub(super) fn next_start(&self, mut offset: usize) -> Option<usize> {
        loop {
            offset += match self.text.as_bytes().get(offset)? {
                b' ' | b'\t' | b'\n' => 1,
                b';' => comment_length(&self.text[offset..]),
                _ => return Some(offset),
            }
        }
    }

    /// The form at `start` and the offset after it. It may take `room` bytes of memory.
    pub(super) fn read(&mut self, start: usize, room: usize) -> Result<(Form, usize), Error> {
        let end = self.spell(start, room)?;
        let parsed = str::from_utf8(&self.quoted).ok().and_then(|text| sexp::parse(text).ok());
        let unreadable = || self.error(start, "this is not an s-expression");
        Ok((convert(parsed.ok_or_else(unreadable)?), end))
    }

    /// The canonical form of the last form that was read, without the line end.
    pub(super) fn canonical(&self) -> &[u8] {
        &self.canonical
    }

    /// Writes the form at `start` in both ways, and gives the offset after it.
    fn spell(&mut self, start: usize, room: usize) -> Result<usize, Error> {
        let (bytes, mut quoted, mut canonical) =
            (self.text.as_bytes(), take(&mut self.quoted), take(&mut self.canonical));
        for buffer in [&mut quoted, &mut canonical] {
            buffer.clear();
            buffer.shrink_to(KEPT_BYTES);
        }
        let (mut end, mut depth, mut left) = (start, 0, room);
        while let Some(offset) = self.next_start(end) {
            let byte = bytes[offset];
            if byte != b')' && !matches!(canonical.last(), None | Some(b'(')) {
                canonical.push(b' ');
            }
            end = offset + 1;
            match byte {
                b'(' if depth == self.max_nesting => {
                    return Err(Error::limit("nesting").at(self.position(offset)));
                }
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                _ if depth > 0 && in_atom(&byte) => {
                    end += bytes[end..].iter().take_while(|byte| in_atom(byte)).count();
                }
                _ => return Err(self.error(offset, misplaced(&self.text[offset..]))),
            }
            let cost = if byte == b')' { 0 } else { TOKEN_BYTES + BYTE_COPIES * (end - offset) };
            let full = || Error::limit("memory").at(self.position(start));
            left = left.checked_sub(cost).ok_or_else(full)?;
            if in_atom(&byte) {
                quoted.push(b'"');
                for &byte in &bytes[offset..end] {
                    quoted.push(byte);
                    canonical.push(byte);
                }
                quoted.push(b'"');
            } else {
                quoted.push(byte);
                canonical.push(byte);
            }
            if depth == 0 {
                (self.quoted, self.canonical) = (quoted, canonical);
                return Ok(end);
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
        let (bytes, mut end) = (self.text.as_bytes(), start);
        let tokens = std::iter::from_fn(|| {
            let offset = self.next_start(end)?;
            end = offset + bytes[offset..].iter().take_while(|byte| in_atom(byte)).count().max(1);
            Some(offset)
        });
        let mut starts = tokens.filter(|&offset| bytes[offset] != b')');
        let mut waiting = vec![whole];
        while let (Some(form), Some(offset)) = (waiting.pop(), starts.next()) {
            if std::ptr::eq(form, part) {
                return self.position(offset);
            }
            waiting.extend(form.as_list().unwrap_or_default().iter().rev());
        }
        self.position(start)
    }
}

#[inline]
fn convert(parsed: Sexp) -> Form {
    match parsed {
        Sexp::Atom(Atom::S(text)) => Form::Atom(text),
        // Every atom is quoted, so none is read as a number.
        Sexp::Atom(number) => Form::atom(number),
        Sexp::List(items) => convert_list(items),
    }
}

fn convert_list(items: Vec<Sexp>) -> Form {
    Form::List(items.into_iter().map(convert).collect())
}

#[cold]
fn comment_length(rest: &str) -> usize {
    rest.find(is_banned_in_comments).unwrap_or(rest.len())
}

/// Comments are not hashed, so anyone can add one. It must not be able to pass for a line of its
/// own, reorder the text around it or drive a terminal. Of these characters only LF is no error.
fn is_banned_in_comments(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// What is wrong with the start of `rest`, which no form may hold or start with.
fn misplaced(rest: &str) -> String {
    let c = rest.chars().next().unwrap_or_default();
    match c {
        ')' => "this bracket closes nothing".into(),
        _ if u8::try_from(c).is_ok_and(is_atom_byte) => {
            "this atom stands outside any record".into()
        }
        _ if is_banned_in_comments(c) => {
            let code = u32::from(c);
            format!("the character U+{code:04X} could disguise the text, even in a comment")
        }
        char::REPLACEMENT_CHARACTER => "bytes that are not UTF-8 can only be in a comment".into(),
        '"' | '\\' => format!("the character `{c}` can only be in a comment"),
        _ => format!("the character U+{:04X} can only be in a comment", u32::from(c)),
    }
}
