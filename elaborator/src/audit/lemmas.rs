//! Whether the lemmas of a source are the propositions, and the certificate's assumptions in the source.

use std::collections::BTreeMap;

use dlpcf_export::Proposition;
use dlpcf_kernel::Lemma;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compare::Difference;
use super::{Audit, UncheckedKind, shown};
use crate::error::{Error, ErrorKind, quote};
use crate::prover::Statement;
use crate::syntax;
use crate::workbench::Expr;

impl Audit<'_> {
    /// A certificate with no proposition may be from before they were stated, so it covers no lemma
    /// and lacks none. One whose theorems assume nothing leaves out the lemmas that do.
    pub(super) fn lemmas(&mut self) -> Result<(), Error> {
        let (source, propositions) = (self.source, self.certificate.propositions());
        let items = || source.lemmas().iter().filter(|item| !item.assumed);
        let names: FxHashSet<_> = items().map(|item| &item.name).collect();
        if let Some(stray) = propositions.iter().find(|it| !names.contains(&it.name)) {
            let name = quote(&stray.name);
            let message = format!("the certificate has a proposition {name}, but no `lemma` does");
            return Err(Error::new(ErrorKind::Rejected, message));
        }
        let stated: FxHashMap<_, _> = propositions.iter().map(|it| (&it.name, it)).collect();
        let may_assume = source.lemmas().iter().any(|item| item.assumed)
            && self.theirs.theorems().iter().all(|it| it.assumptions().is_empty());
        for item in items() {
            let (kind, reason) = match stated.get(&item.name) {
                Some(proposition) => {
                    self.puts_forward(item, proposition)?;
                    if item.decreases.is_empty() {
                        continue;
                    }
                    (UncheckedKind::Hint, "`decreases` is no part of a proposition")
                }
                None if stated.is_empty() => (
                    UncheckedKind::Lemma,
                    "a certificate does not state the file's lemmas unless it has propositions",
                ),
                None if item.imported => {
                    (UncheckedKind::Lemma, "imported, and not among the propositions")
                }
                None if may_assume => (
                    UncheckedKind::Lemma,
                    "not among the propositions, as when it rests on an assumption and no theorem does",
                ),
                None => return Err(self.missing(item, "the certificate has none of this name")),
            };
            self.coverage.omit(kind, &item.name, reason);
        }
        Ok(())
    }

    fn missing(&self, item: &syntax::Lemma, cause: &str) -> Error {
        let message = format!("lemma {} is not among the propositions: {cause}", quote(&item.name));
        self.source.error(ErrorKind::Rejected, item.span, message)
    }

    fn puts_forward(&mut self, item: &syntax::Lemma, theirs: &Proposition) -> Result<(), Error> {
        let ours = self.translator.statement(item)?;
        let cause = match self.states(&ours, self.theirs.lemma(theirs.lemma)) {
            Ok(()) => return Ok(()),
            Err(Some(Difference { symbols: Some(pair), .. })) => self.equations(pair),
            Err(_) => {
                let requires = theirs.requires.iter().map(|fact| format!(" requires {fact}"));
                let (params, shows) = (theirs.params.join(" "), theirs.shows.join(" and "));
                shown(&format!(
                    "{} {params}{} shows {shows}",
                    theirs.name,
                    String::from_iter(requires)
                ))
            }
        };
        Err(self.missing(item, &format!("the certificate has {cause}")))
    }

    /// A false assumption proves anything, so a certificate may make only those of the source.
    pub(super) fn assumptions(&mut self) -> Result<(), Error> {
        let (source, theirs) = (self.source, self.theirs);
        let propositions = self.certificate.propositions().iter();
        let propositions =
            propositions.map(|it| ("proposition", &*it.name, theirs.assumptions(it.lemma)));
        let theorems =
            theirs.theorems().iter().map(|it| ("theorem", it.name(), it.assumptions().to_vec()));
        // Each goes by the first statement that rests on it.
        let mut made = BTreeMap::new();
        for (kind, name, assumptions) in theorems.chain(propositions) {
            assumptions.into_iter().for_each(|id| _ = made.entry(id).or_insert((kind, name)));
        }
        let mut relied_on = vec![false; source.lemmas().len()];
        for (id, (kind, name)) in made {
            let (lemma, mut allowed, mut namesake) = (theirs.lemma(id), false, None);
            for (item, relied_on) in source.lemmas().iter().zip(&mut relied_on) {
                if item.assumed && self.states(&self.translator.statement(item)?, lemma).is_ok() {
                    (allowed, *relied_on) = (true, true);
                } else if item.name == lemma.name {
                    namesake = Some(item);
                }
            }
            let assumes = format!("{kind} {} assumes {}", quote(name), quote(&lemma.name));
            if !allowed {
                let message = format!("{assumes}, and no `assume` item says that");
                return Err(Error::new(ErrorKind::Rejected, message));
            }
            if let Some(item) = namesake {
                let message = format!("{assumes}, which is not this item but another one");
                return Err(source.error(ErrorKind::Rejected, item.span, message));
            }
        }
        for (item, relied_on) in source.lemmas().iter().zip(relied_on) {
            if item.assumed && !relied_on {
                self.coverage.omit(
                    UncheckedKind::Assumption,
                    &item.name,
                    "not used by any theorem",
                );
            }
        }
        Ok(())
    }

    /// The error has no difference if the two do not even have as many variables and conditions.
    fn states(&mut self, ours: &Statement, theirs: &Lemma) -> Result<(), Option<Difference>> {
        let shape = [&ours.variables, &ours.hypotheses, &ours.conclusions].map(Vec::len);
        if shape != [&theirs.variables, &theirs.hypotheses, &theirs.conclusions].map(Vec::len) {
            return Err(None);
        }
        let facts = ours.hypotheses.iter().chain(&ours.conclusions).map(|fact| fact.0);
        let pairs =
            Vec::from_iter(facts.zip(theirs.hypotheses.iter().chain(&theirs.conclusions).copied()));
        self.compare([&Expr::terms(&ours.variables), &theirs.variables], &pairs).map_err(Some)
    }
}
