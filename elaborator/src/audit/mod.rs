//! Holds a certificate against a source file. Each item of the source is compared, or else named as
//! not covered.
//!
//! The source is translated into a kernel of its own, so nothing in it can affect the certificate.

mod claims;
mod compare;
mod coverage;
mod data;
mod derivations;
mod lemmas;
mod programs;
mod symbols;

use dlpcf_export::Certificate;
use dlpcf_kernel::{Kernel, Symbol};

use self::compare::Matched;
use self::coverage::Coverage;
pub use self::coverage::{Unchecked, UncheckedKind};
use crate::error::{Error, ErrorKind};
use crate::simple::Source;
use crate::summaries::Summaries;
use crate::syntax::DefId;
use crate::translate::Translator;
use crate::workbench::{Programs, session};

/// Characters of a term that a message shows.
const SHOWN: usize = 400;

/// One comparison of the source's statements with the certificate's.
struct Audit<'a> {
    source: &'a Source,
    translator: Translator<'a>,
    certificate: &'a Certificate,
    /// The kernel of that.
    theirs: &'a Kernel,
    /// For each theorem, the definition that it is about. That of a derivation may have none.
    subjects: &'a [Option<DefId>],
    matched: Matched,
    coverage: Coverage,
}

impl Source {
    /// Confirms that each theorem of `certificate` is about the definition of its name, that each
    /// claim of the file is among the theorems, that a theorem says what the derivation of its name
    /// concludes, that the propositions are the file's lemmas, that a symbol or a type means what its
    /// name does in the file, and that the certificate assumes only what the file does. Names of
    /// variables do not matter. The error shows the first difference.
    ///
    /// `certificate` is not changed. It is borrowed exclusively because another thread reads it.
    pub fn audit(&self, certificate: &mut Certificate) -> Result<(), Error> {
        self.audit_reporting(certificate).map(drop)
    }

    /// Like [`Self::audit`], and gives everything that the comparison does not cover.
    pub fn audit_reporting(&self, certificate: &mut Certificate) -> Result<Vec<Unchecked>, Error> {
        data::declarations(self, certificate)?;
        let lent = &mut *certificate;
        let subjects = session(move || programs::subjects(&Programs::new(self), lent.kernel()))?;
        let reached = symbols::reached(certificate);
        let mut attempt = |inferred: &[DefId]| {
            let (lent, subjects, reached) = (&mut *certificate, &subjects, &reached);
            session(move || self.statements(lent, subjects, reached, inferred))
        };
        if !reached.iter().any(|(name, _)| name.contains('.')) {
            return attempt(&[]);
        }
        // Recurrences that would share a name are numbered, so their names depend on which
        // definitions were inferred together. `certify` takes one of them, or all, or none.
        let about = Vec::from_iter(subjects.iter().flatten().copied());
        attempt(&about).or_else(|first| {
            let all = match first.kind() == ErrorKind::Limit || self.derivations().is_some() {
                true => Vec::new(),
                false => self.own_on_numbers().chain(about).collect(),
            };
            attempt(&all).map_err(|_| first)
        })
    }

    fn own_on_numbers(&self) -> impl Iterator<Item = DefId> {
        let own = self.definitions().filter(|(_, it)| !it.imported && !it.shadowed);
        own.map(|(def, _)| def).filter(|&def| self.arity(def).is_some())
    }

    /// Compares all but the programs, given the recurrences of the definitions in `inferred`.
    fn statements(
        &self,
        certificate: &Certificate,
        subjects: &[Option<DefId>],
        reached: &[(String, Symbol)],
        inferred: &[DefId],
    ) -> Result<Vec<Unchecked>, Error> {
        let translator = Translator::new(self);
        // Inferring the recurrences declares them.
        let summaries = Summaries::new(self, self.needed_with(inferred));
        translator.define_functions()?;
        let (matched, coverage) = (Matched::default(), Coverage::new(self));
        let (source, theirs) = (self, certificate.kernel());
        let mut audit =
            Audit { source, translator, certificate, theirs, subjects, matched, coverage };
        audit.signatures()?;
        audit.definitions();
        let short = audit.short_recurrences(summaries.routines());
        let raw = audit.matched.clone();
        audit.matched.extend(short);
        audit.claims()?;
        audit.derivations()?;
        // A short recurrence may have a value where the raw one has none, so an assumption on it
        // could say more than the source's.
        let either = std::mem::replace(&mut audit.matched, raw);
        audit.assumptions()?;
        audit.lemmas()?;
        audit.matched.extend(either);
        audit.symbols(reached)?;
        Ok(audit.coverage.finish())
    }
}

/// A printed term, which is ASCII, as a message quotes it.
fn shown(text: &str) -> String {
    format!("`{}{}`", &text[..text.len().min(SHOWN)], if text.len() > SHOWN { "..." } else { "" })
}
