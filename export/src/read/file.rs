//! The order of a file: version, statements, propositions, records, digest (spec, section 7.2).

use std::collections::HashMap;

use dlpcf_kernel::LemmaId;

use super::fault::{At, Cause, Fault, Read, clip, expected, quote, reject};
use super::guard::Forms;
use super::{Keep, Reader};
use crate::form::{Form, is_label, is_name, is_numeral};
use crate::hash::CertificateHasher;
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
    statements: HashMap<Box<str>, usize>,
    /// Where each proposition that still waits for its lemma starts.
    propositions: HashMap<Box<str>, usize>,
    assuming: Option<Assuming>,
}

/// The parts of a file between its version and its digest, in their order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Part {
    Statements,
    Propositions,
    Records,
}

/// The first theorem or proposition that rests on an assumption.
struct Assuming {
    stated_at: usize,
    record: Option<String>,
    assumptions: Vec<LemmaId>,
}

impl<'a> File<'a> {
    pub(super) fn new(
        text: &'a str,
        options: &'a Options,
        reader: &'a mut Reader,
        keep: &'a mut dyn Keep,
    ) -> File<'a> {
        let (forms, hasher) = (Forms::new(text, options.max_nesting), CertificateHasher::default());
        let (statements, propositions, assuming) = Default::default();
        File { text, options, reader, keep, forms, hasher, statements, propositions, assuming }
    }

    pub(super) fn check(mut self) -> Result<Hash, Error> {
        let (mut offset, mut reached) = (self.version()?, Part::Statements);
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
            let part = match head {
                "statement" => Part::Statements,
                "proposition" => Part::Propositions,
                _ => Part::Records,
            };
            let misplaced = match reached {
                Part::Statements if part > reached && self.statements.is_empty() => {
                    Some("a statement must follow the version".into())
                }
                _ if part >= reached => None,
                Part::Records => Some(format!("{head}s must come before all records")),
                _ => Some("statements must come before all propositions".into()),
            };
            if let Some(cause) = misplaced {
                return Err(self.forms.error(start, cause));
            }
            reached = part;
            match part {
                Part::Records => self.record(start, form)?,
                _ => self.wait(part, start, &form).map_err(|it| self.error(start, &form, *it))?,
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
        const NOT_ONE: &str =
            "this is not a certificate, which starts with `(dlpcf 1)` or `(dlpcf 2)`";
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
        let is_known = |version: &str| matches!(version, "1" | "2");
        match form.as_headed() {
            Some(("dlpcf", [Form::Atom(version)])) if is_known(version) => {
                self.reader.version = if version == "1" { 1 } else { 2 };
                self.add(&form)
            }
            Some(("dlpcf", [Form::Atom(version), ..]))
                if !is_known(version) && is_numeral(version) =>
            {
                let version = clip(version);
                let cause =
                    format!("the format has version {version}, and this dlpcf reads only 1 and 2");
                return Err(self.forms.error(start, cause));
            }
            _ => return Err(self.forms.error(start, NOT_ONE)),
        }
        Ok(end)
    }

    /// Checks the shape of a statement or a proposition, which then waits for its record.
    fn wait<'f>(&mut self, part: Part, start: usize, form: &'f Form) -> Read<'f, ()> {
        let (name, waiting, noun) = match part {
            Part::Statements => {
                (self.reader.statement(form)?.preamble.name, &mut self.statements, "statement")
            }
            _ => {
                let name = self.reader.proposition(form)?.preamble.name;
                (name, &mut self.propositions, "proposition")
            }
        };
        let atom = name.as_atom().unwrap_or_default();
        self.reader.budget.hold(WAITING_BYTES + atom.len()).at(form)?;
        match waiting.insert(atom.into(), start) {
            None => Ok(()),
            Some(_) => reject(name, format!("{} already names a {noun}", quote(name))),
        }
    }

    fn record(&mut self, start: usize, owned: Form) -> Result<(), Error> {
        let form = &owned;
        let checked = self.reader.parse(form).and_then(|record| {
            self.keep.record(&record);
            self.reader.check(form, record)
        });
        checked.map_err(|fault| self.error(start, form, *fault))?;
        let Some((head, [Form::Atom(name), ..])) = form.as_headed() else { return Ok(()) };
        let Reader { kernel, steps, lemmas, .. } = &*self.reader;
        let (stated_at, lemma) = match head {
            "step" if let Some(id) = steps.find(name) => {
                self.keep.step(id);
                return Ok(());
            }
            "lemma" | "assume" if let Some(id) = lemmas.find(name) => {
                self.keep.lemma(id, kernel);
                let waiting =
                    if head == "lemma" { self.propositions.remove(&**name) } else { None };
                let Some(stated_at) = waiting else { return Ok(()) };
                (stated_at, Some(id))
            }
            "theorem" => {
                let stated_at = self.statements.remove(&**name);
                let missing = || self.forms.error(start, "it has no statement");
                (stated_at.ok_or_else(|| missing().in_record(title(form)))?, None)
            }
            _ => return Ok(()),
        };
        let assumptions = match (lemma, kernel.theorems().last()) {
            (Some(id), _) => kernel.assumptions(id),
            (None, last) => last.map_or(Vec::new(), |it| it.assumptions().to_vec()),
        };
        if self.assuming.is_none() && !assumptions.is_empty() {
            self.assuming = Some(Assuming { stated_at, record: title(form), assumptions });
        }
        // There may be room for only one form at a time.
        drop(owned);
        let (stated, _) = self.forms.read(stated_at, self.reader.budget.room())?;
        let compared = match lemma {
            Some(id) => self.reader.state_lemma(&stated, id),
            None => self.reader.state_theorem(&stated),
        };
        compared.map_err(|fault| self.error(stated_at, &stated, *fault))
    }

    fn finish(mut self, digest: Option<(usize, Form)>) -> Result<Hash, Error> {
        let (hash, end) = (self.hasher.finish(), self.text.trim_end().len());
        if digest.is_none() && !self.options.unsealed {
            let cause =
                "the file ends with no digest: it is cut short, or a draft for `dlpcf seal`";
            return Err(self.forms.error(end, cause));
        }
        let statements = (&self.statements, "statement", "no theorem proves it");
        let propositions = (&self.propositions, "proposition", "no lemma proves it");
        for (waiting, noun, cause) in [statements, propositions] {
            if let Some((name, &start)) = waiting.iter().min_by_key(|&(_, start)| start) {
                let record = Some(format!("{noun} {}", clip(name)));
                return Err(self.forms.error(start, cause).in_record(record));
            }
        }
        if self.reader.kernel.theorems().is_empty() {
            return Err(self.forms.error(end, "a certificate must have a statement"));
        }
        if let Some((start, form)) = &digest {
            self.digest(form, hash).map_err(|fault| self.error(*start, form, *fault))?;
        }
        match self.assuming.take() {
            Some(assuming) if !self.options.allow_assumptions => Err(self.refuse(assuming)),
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

    fn refuse(&mut self, Assuming { stated_at, record, assumptions }: Assuming) -> Error {
        let notation = self.reader.notation();
        let Reader { kernel, stated, budget, .. } = &mut *self.reader;
        let mut summariser = Summariser::new(kernel, &stated.types, &notation, budget);
        let shown =
            some_of(&assumptions, |id| match summariser.as_mut().map(|it| it.assumption(id)) {
                Ok(Ok(assumption)) => assumption.to_string(),
                _ => clip(&kernel.lemma(id).name),
            });
        Error::rejected("it rests on what is assumed, not proved; --allow-assumptions accepts that")
            .at(self.forms.position(stated_at))
            .in_record(record)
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
        let notation = self.reader.notation();
        let shown = some_of(&terms, |term| notation.print(&self.reader.kernel, term));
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
        (kind @ ("define" | "data"), [first, ..]) => (kind, first.as_headed()?.0),
        (kind, items) => (kind, items.first()?.as_atom()?),
    };
    (is_name(name) || is_label(name)).then(|| format!("{} {}", clip(kind), clip(name)))
}
