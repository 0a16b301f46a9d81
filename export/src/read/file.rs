//! The order of a file: version, statements, records, digest (spec, sections 7.2 and 8).

use std::collections::HashMap;

use super::fault::{At, Cause, Fault, Read, clip, expected, quote, reject};
use super::guard::Forms;
use super::statement::Statement;
use super::{Keep, Reader};
use crate::form::{Form, is_label, is_name, is_numeral};
use crate::hash::CertificateHasher;
use crate::notation::print;
use crate::summary::Summariser;
use crate::{Error, Hash, Options};

/// What a statement costs in memory while it waits, apart from its name.
const WAITING_BYTES: usize = 96;

/// Terms that one error shows.
const TERMS_SHOWN: usize = 8;

pub(super) struct File<'a> {
    text: &'a str,
    options: &'a Options,
    reader: &'a mut Reader,
    keep: &'a mut dyn Keep,
    forms: Forms<'a>,
    hasher: CertificateHasher,
    /// Where each statement that still waits for its theorem starts. It is read again then.
    waiting: HashMap<Box<str>, usize>,
    /// Where the first theorem that rests on an assumption has its statement, and its number.
    assuming: Option<(usize, usize)>,
}

impl<'a> File<'a> {
    pub(super) fn new(
        text: &'a str,
        options: &'a Options,
        reader: &'a mut Reader,
        keep: &'a mut dyn Keep,
    ) -> File<'a> {
        let (forms, hasher) = (Forms::new(text, options.max_nesting), CertificateHasher::default());
        File { text, options, reader, keep, forms, hasher, waiting: HashMap::new(), assuming: None }
    }

    pub(super) fn check(mut self) -> Result<Hash, Error> {
        let (mut offset, mut in_statements) = (self.version()?, true);
        let mut digest = None;
        while let Some(start) = self.forms.next_start(offset) {
            if digest.is_some() {
                return Err(self.forms.error(start, "nothing may follow the digest"));
            }
            let (form, end) = self.forms.read(start, self.reader.budget.room())?;
            offset = end;
            let head = form.as_headed().unwrap_or_default().0;
            if head == "digest" {
                digest = Some((start, form));
                continue;
            }
            self.add(&form);
            match head {
                "statement" if in_statements => self
                    .statement(start, &form)
                    .map_err(|fault| self.error(start, &form, *fault))?,
                "statement" => {
                    return Err(self.forms.error(start, "statements must come before all records"));
                }
                _ if in_statements && self.waiting.is_empty() => {
                    return Err(self.forms.error(start, "a statement must follow the version"));
                }
                _ => {
                    in_statements = false;
                    self.record(start, form)?;
                }
            }
        }
        self.finish(digest)
    }

    /// `form` must be the last that was read.
    fn add(&mut self, form: &Form) {
        self.hasher.add(self.forms.canonical());
        self.keep.form(form);
    }

    /// Checks the first form, and gives the offset after it.
    fn version(&mut self) -> Result<usize, Error> {
        const NOT_ONE: &str = "this is not a certificate, which starts with `(dlpcf 1)`";
        let Some(start) = self.forms.next_start(0) else {
            let has_comments = !self.text.trim().is_empty();
            let rest = if has_comments { ", but for comments" } else { "" };
            return Err(Error::rejected(format!("the file is empty{rest}")));
        };
        let rest = &self.text[start..];
        // The guard names a character that no file may hold, as it may be invisible.
        if rest.starts_with(|c: char| c.is_ascii_graphic() && c != '(') {
            let words = ["#", "let", "import", "index", "claim", "lemma", "assume"];
            let is_source = words.iter().any(|word| rest.starts_with(word));
            let hint = "; it looks like a source file, which `dlpcf certify` takes";
            let hint = if is_source { hint } else { "" };
            return Err(self.forms.error(start, format!("{NOT_ONE}{hint}")));
        }
        let (form, end) = self.forms.read(start, self.reader.budget.room())?;
        match form.as_headed() {
            Some(("dlpcf", [Form::Atom(version)])) if version == "1" => self.add(&form),
            Some(("dlpcf", [Form::Atom(version), ..])) if version != "1" && is_numeral(version) => {
                let version = clip(version);
                let cause =
                    format!("the format has version {version}, and this dlpcf reads only 1");
                return Err(self.forms.error(start, cause));
            }
            _ => return Err(self.forms.error(start, NOT_ONE)),
        }
        Ok(end)
    }

    fn statement<'f>(&mut self, start: usize, form: &'f Form) -> Read<'f, ()> {
        let name = Statement::new(form)?.name;
        let atom = name.as_atom().unwrap_or_default();
        self.reader.budget.hold(WAITING_BYTES + atom.len()).at(form)?;
        match self.waiting.insert(atom.into(), start) {
            None => Ok(()),
            Some(_) => reject(name, format!("{} already names a statement", quote(name))),
        }
    }

    fn record(&mut self, start: usize, owned: Form) -> Result<(), Error> {
        let (form, theorems) = (&owned, self.reader.kernel.theorems().len());
        let checked = self.reader.parse(form).and_then(|record| {
            self.keep.record(&record);
            self.reader.check(form, record)
        });
        checked.map_err(|fault| self.error(start, form, *fault))?;
        let (Reader { kernel, steps, lemmas, .. }, keep) = (&*self.reader, &mut *self.keep);
        match form.as_headed() {
            Some(("step", [name, ..])) => steps.get(name).into_iter().for_each(|id| keep.step(id)),
            Some(("lemma" | "assume", [name, ..])) => {
                lemmas.get(name).into_iter().for_each(|id| keep.lemma(id, kernel))
            }
            _ => {}
        }
        let Some(theorem) = self.reader.kernel.theorems().get(theorems) else { return Ok(()) };
        let Some(stated_at) = self.waiting.remove(theorem.name()) else {
            return Err(self.forms.error(start, "it has no statement").in_record(title(form)));
        };
        if !theorem.assumptions().is_empty() {
            self.assuming.get_or_insert((stated_at, theorems));
        }
        // There may be room for only one form at a time.
        drop(owned);
        let (stated, _) = self.forms.read(stated_at, self.reader.budget.room())?;
        Statement::new(&stated)
            .and_then(|statement| self.reader.compare(&statement, theorems))
            .map_err(|fault| self.error(stated_at, &stated, *fault))
    }

    fn finish(mut self, digest: Option<(usize, Form)>) -> Result<Hash, Error> {
        let (hash, end) = (self.hasher.finish(), self.text.trim_end().len());
        if digest.is_none() && !self.options.unsealed {
            let cause =
                "the file ends with no digest: it is cut short, or a draft for `dlpcf seal`";
            return Err(self.forms.error(end, cause));
        }
        if let Some((name, &start)) = self.waiting.iter().min_by_key(|&(_, start)| start) {
            let record = Some(format!("statement {}", clip(name)));
            return Err(self.forms.error(start, "no theorem proves it").in_record(record));
        }
        if self.reader.kernel.theorems().is_empty() {
            return Err(self.forms.error(end, "a certificate must have a statement"));
        }
        if let Some((start, form)) = &digest {
            self.digest(form, hash).map_err(|fault| self.error(*start, form, *fault))?;
        }
        match self.assuming {
            Some((start, theorem)) if !self.options.allow_assumptions => {
                Err(self.refuse_assumptions(theorem).at(self.forms.position(start)))
            }
            _ => Ok(hash),
        }
    }

    fn digest<'f>(&self, form: &'f Form, hash: Hash) -> Read<'f, ()> {
        let Some((_, [stated @ Form::Atom(atom)])) = form.as_headed() else {
            return expected(form, "(digest blake3:HEX)");
        };
        let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
        match atom.strip_prefix("blake3:") {
            _ if self.options.unsealed || *form == hash.digest() => Ok(()),
            Some(hex) if hex.len() == 64 && hex.bytes().all(is_digit) => {
                let cause = "the digest is wrong, so the file has changed since it was sealed";
                reject(stated, format!("{cause}: its hash is now {hash}"))
            }
            _ => expected(stated, "`blake3:` and 64 lower-case hexadecimal digits"),
        }
    }

    fn refuse_assumptions(&mut self, theorem: usize) -> Error {
        let Reader { kernel, budget, .. } = &mut *self.reader;
        let (theorem, mut summariser) =
            (&kernel.theorems()[theorem], Summariser::new(kernel, budget));
        let shown = some_of(theorem.assumptions(), |id| match summariser.assumption(id) {
            Ok(assumption) => assumption.to_string(),
            Err(_) => clip(&kernel.lemma(id).name),
        });
        Error::rejected("it rests on what is assumed, not proved; --allow-assumptions accepts that")
            .in_record(Some(format!("theorem {}", clip(theorem.name()))))
            .with_terms(shown)
    }

    fn error(&self, start: usize, form: &Form, fault: Fault) -> Error {
        let (error, terms) = match fault.cause {
            Cause::Own(error, terms) => (error, terms),
            Cause::Kernel(error) => {
                let terms = match &error {
                    dlpcf_kernel::Error::Rejected { terms, .. } => terms.clone(),
                    dlpcf_kernel::Error::Undefined(call) => vec![*call],
                    _ => Vec::new(),
                };
                (error.into(), terms)
            }
        };
        let shown = some_of(&terms, |term| print(&self.reader.kernel, term));
        error.at(self.forms.locate(start, form, fault.at)).in_record(title(form)).with_terms(shown)
    }
}

/// A line for each of the first few items, and a count of the rest.
fn some_of<T: Copy>(items: &[T], show: impl FnMut(T) -> String) -> Vec<String> {
    let rest = items.len().saturating_sub(TERMS_SHOWN);
    let shown = items.iter().copied().take(TERMS_SHOWN).map(show);
    shown.chain((rest > 0).then(|| format!("and {rest} more"))).collect()
}

/// The kind and the name of a record, if it has both.
fn title(form: &Form) -> Option<String> {
    let (kind, name) = match form.as_headed()? {
        ("define", [equation, ..]) => ("define", equation.as_headed()?.0),
        (kind, items) => (kind, items.first()?.as_atom()?),
    };
    (is_name(name) || is_label(name)).then(|| format!("{} {}", clip(kind), clip(name)))
}
