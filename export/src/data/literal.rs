//! The syntax of a value as a source writes it, before any sort is known.

use num_bigint::BigUint;

/// One form, with the positions of its parts in the list of all forms.
pub(super) enum Form<'s> {
    Number(BigUint),
    /// A constructor, `true` or `false`, and what it is applied to.
    Name(&'s str, Option<usize>),
    Tuple(Vec<usize>),
    Nil,
    Cons(usize, usize),
}

/// What has been read inside one pair of brackets, from the loosest separator to the tightest.
#[derive(Default)]
struct Bracket {
    closing: &'static str,
    /// Before each `;`.
    elements: Vec<usize>,
    /// Before each `,`.
    parts: Vec<usize>,
    /// Before each `::`.
    heads: Vec<usize>,
    last: Option<usize>,
    /// Whether `last` is a name that may still get an operand.
    applicable: bool,
}

struct Reader<'s> {
    forms: Vec<Form<'s>>,
    inner: Bracket,
    outer: Vec<Bracket>,
}

/// All the forms in `text`, and the position of the outermost.
pub(super) fn read(text: &str) -> Result<(Vec<Form<'_>>, usize), String> {
    let mut reader = Reader { forms: Vec::new(), inner: Bracket::default(), outer: Vec::new() };
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let in_word = |it: char| it.is_ascii_alphanumeric() || "_'".contains(it);
        let length = match first {
            _ if in_word(first) => rest.find(|it| !in_word(it)).unwrap_or(rest.len()),
            _ if rest.starts_with("::") => 2,
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        if reader.take(token).is_none() {
            let column = text[..text.len() - rest.len()].chars().count() + 1;
            return Err(format!("`{}` is out of place at column {column}", token.escape_debug()));
        }
        rest = after.trim_start();
    }
    match (reader.tuple(), reader.inner.closing) {
        (Some(whole), "") => Ok((reader.forms, whole)),
        (None, "") => Err("a value is missing at the end".into()),
        (_, closing) => Err(format!("`{closing}` is missing at the end")),
    }
}

impl<'s> Reader<'s> {
    /// Reads one token, if it may stand here.
    fn take(&mut self, token: &'s str) -> Option<()> {
        match token {
            "(" | "[" => {
                let closing = if token == "(" { ")" } else { "]" };
                let inner = Bracket { closing, ..Bracket::default() };
                self.outer.push(std::mem::replace(&mut self.inner, inner));
            }
            "::" => self.inner.heads.push(self.inner.last.take()?),
            "," => {
                let part = self.list()?;
                self.inner.parts.push(part);
            }
            ";" if self.inner.closing == "]" => {
                let element = self.tuple()?;
                self.inner.elements.push(element);
            }
            ")" | "]" if token == self.inner.closing => {
                let whole = if token == ")" { self.tuple()? } else { self.elements()? };
                self.inner = self.outer.pop()?;
                self.atom(whole)?;
            }
            _ if token.bytes().all(|it| it.is_ascii_digit()) => {
                let number = self.add(Form::Number(token.parse().ok()?));
                self.atom(number)?;
            }
            _ if token.starts_with(|it: char| it.is_ascii_alphabetic()) => {
                let (name, first) = (self.add(Form::Name(token, None)), self.inner.last.is_none());
                self.atom(name)?;
                self.inner.applicable = first;
            }
            _ => return None,
        }
        Some(())
    }

    fn add(&mut self, form: Form<'s>) -> usize {
        self.forms.push(form);
        self.forms.len() - 1
    }

    fn atom(&mut self, atom: usize) -> Option<()> {
        let applicable = std::mem::take(&mut self.inner.applicable);
        match self.inner.last.map(|last| &mut self.forms[last]) {
            None => self.inner.last = Some(atom),
            Some(Form::Name(_, operand)) if applicable => *operand = Some(atom),
            Some(_) => return None,
        }
        Some(())
    }

    fn onto(&mut self, heads: Vec<usize>, tail: usize) -> usize {
        heads.into_iter().rfold(tail, |tail, head| self.add(Form::Cons(head, tail)))
    }

    /// Ends `a :: b :: c`.
    fn list(&mut self) -> Option<usize> {
        let (tail, heads) = (self.inner.last.take()?, std::mem::take(&mut self.inner.heads));
        Some(self.onto(heads, tail))
    }

    /// Ends `a, b, c`.
    fn tuple(&mut self) -> Option<usize> {
        let (last, mut parts) = (self.list()?, std::mem::take(&mut self.inner.parts));
        parts.push(last);
        Some(if parts.len() == 1 { last } else { self.add(Form::Tuple(parts)) })
    }

    /// Ends `a; b; c`, which may be empty or end in `;`.
    fn elements(&mut self) -> Option<usize> {
        let mut elements = std::mem::take(&mut self.inner.elements);
        let Bracket { parts, heads, last, .. } = &self.inner;
        if last.is_some() || !parts.is_empty() || !heads.is_empty() {
            elements.push(self.tuple()?);
        }
        let nil = self.add(Form::Nil);
        Some(self.onto(elements, nil))
    }
}
