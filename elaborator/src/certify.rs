//! The whole pipeline: from a source to a certificate.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use crate::claims::Analysis;
use crate::derivation::Derivations;
use crate::derivation::rules::prove_in;
use crate::error::{Error, ErrorKind, quote};
use crate::prover::{Proved, Prover, surely};
use crate::runs;
use crate::simple::Source;
use crate::summaries::Summaries;
use crate::syntax::{DefId, Term};
use crate::translate::Translator;
use crate::workbench::{self, Programs, Step, session};

/// The prover's units of work in one unit of [`Options::search`].
const WORK: u64 = 10_000;

/// How to certify a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The one definition to certify. By default, all those on numbers that the file itself has.
    pub only: Option<String>,
    /// Keeps an exact recurrence as the weight, where the default is a closed upper bound.
    pub exact: bool,
    /// Certifies each function that has no claim by running it, on all inputs up to this.
    pub up_to: Option<u64>,
    /// The steps of the machine that one such run may take.
    pub fuel: u64,
    /// The work that the search may take for one recursion, lemma or claim.
    pub search: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options { only: None, exact: false, up_to: None, fuel: 1_000_000, search: 300 }
    }
}

impl Options {
    pub(crate) fn work(&self) -> u64 {
        self.search.saturating_mul(WORK)
    }
}

/// How the figures of a theorem relate to the runs of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The result and the weight are those of the run.
    Exact,
    /// The result is that of the run, and the weight may be greater.
    UpperBound,
    /// They are what the source claims.
    Claimed,
}

/// A certificate, with what it does not say itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// The certificate. Check it with `dlpcf_export::check` before you rely on it.
    pub text: String,
    /// The name of each theorem, with its basis.
    pub theorems: Vec<(String, Basis)>,
    /// The definitions that have no theorem.
    pub omissions: Vec<Omission>,
}

/// A definition that has no theorem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Omission {
    /// Its name.
    pub name: String,
    /// Why not. It has no location if the definition was passed over because it takes a function.
    pub reason: Error,
}

/// A claim that is false, or was not proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The name of the definition that it is about.
    pub name: String,
    /// The cause, and the place in the claim.
    pub error: Error,
    /// An input on which the machine shows the claim to be false.
    pub counterexample: Option<Vec<BigUint>>,
}

/// Why there is no certificate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// The first cause.
    pub error: Error,
    /// The claims that failed, if that is the cause.
    pub failures: Vec<Failure>,
}

impl Failure {
    pub(crate) fn new(name: &str, error: Error) -> Failure {
        Failure { name: name.into(), error, counterexample: None }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal { error, failures: Vec::new() }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.error.fmt(out)
    }
}

impl std::error::Error for Refusal {}

impl Source {
    /// Proves the claims, and infers a theorem for each other definition on numbers. For a `.drv`
    /// file, checks its derivations instead.
    ///
    /// ```
    /// use dlpcf_elaborator::{Options, Source};
    ///
    /// let source = Source::parse("drain.pcf", "let rec drain n = ifz n then 0 else drain (pred n)")?;
    /// let certified = source.certify(&Options::default())?;
    /// let certificate = dlpcf_export::check(certified.text.as_bytes(), &Default::default())?;
    /// assert_eq!(certificate.theorems()[0].weight, "2*n + 2");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn certify(&self, options: &Options) -> Result<Certified, Refusal> {
        self.certify_reporting(options, &|_| {})
    }

    /// Like [`Self::certify`], and tells `progress` the name of each function that it turns to.
    pub fn certify_reporting(
        &self,
        options: &Options,
        progress: &(dyn Fn(&str) + Sync),
    ) -> Result<Certified, Refusal> {
        if let Some(derivations) = self.derivations() {
            return session(|| Ok(crate::drv::certify(self, derivations, options, progress)))?;
        }
        let (selected, omissions) = self.select(options)?;
        session(|| Ok(self.elaborate(&selected, omissions, options, progress)))?
    }

    /// The definitions that are to have a theorem, and those that are passed over.
    fn select(&self, options: &Options) -> Result<(Vec<DefId>, Vec<Omission>), Error> {
        let takes_function = |def| {
            let (name, ty) =
                (quote(&self.definition(def).name), self.show_type(self.def_type(def)));
            Error::new(ErrorKind::Usage, format!("{name} takes a function: it has type {ty}"))
        };
        if let Some(name) = &options.only {
            let def = self.lookup(name)?;
            return self
                .arity(def)
                .map(|_| (vec![def], Vec::new()))
                .ok_or_else(|| takes_function(def));
        }
        let claimed: FxHashSet<_> =
            self.claims().iter().filter(|claim| !claim.imported).map(|claim| claim.def).collect();
        let own = self
            .definitions()
            .filter(|(def, it)| !(it.imported || it.shadowed) || claimed.contains(def));
        let (selected, others): (Vec<_>, Vec<_>) =
            own.map(|(def, _)| def).partition(|&def| self.arity(def).is_some());
        if selected.is_empty() {
            let message = "there is nothing to certify: the file defines no number, and no function on numbers alone";
            return Err(Error::new(ErrorKind::Rejected, message));
        }
        let omission =
            |def| Omission { name: self.definition(def).name.clone(), reason: takes_function(def) };
        Ok((selected, others.into_iter().map(omission).collect()))
    }

    /// `defs`, and the definitions that they use.
    pub(crate) fn used_by(&self, defs: &[DefId]) -> FxHashSet<DefId> {
        let mut used: FxHashSet<_> = defs.iter().copied().collect();
        for group in self.groups().iter().rev() {
            if group.iter().any(|(def, _)| used.contains(def)) {
                let mut pending: Vec<_> = group.iter().map(|&(_, term)| term).collect();
                while let Some(term) = pending.pop().map(|id| self.term(id)) {
                    used.extend(if let Term::Def(def) = *term { Some(def) } else { None });
                    pending.extend(term.parts());
                }
            }
        }
        used
    }

    fn elaborate(
        &self,
        selected: &[DefId],
        omissions: Vec<Omission>,
        options: &Options,
        progress: &dyn Fn(&str),
    ) -> Result<Certified, Refusal> {
        let claimed: FxHashSet<_> = self.claims().iter().map(|claim| claim.def).collect();
        let is_run = |def: &DefId| options.up_to.is_some() && !claimed.contains(def);
        let inferred: Vec<_> = selected.iter().copied().filter(|def| !is_run(def)).collect();
        let (used, translator, programs) =
            (self.used_by(&inferred), Translator::new(self), Programs::new(self));
        let mentioned = self.used_by(&[inferred, self.mentioned()].concat());
        let summaries = Summaries::new(self, |def| mentioned.contains(&def));
        let claims: Vec<_> =
            self.claims().iter().filter(|claim| used.contains(&claim.def)).collect();
        let analysis = Analysis::new(&translator, &summaries, &claims, options, progress)?;
        if let Some(first) = analysis.failures.first() {
            return Err(Refusal { error: first.error.clone(), failures: analysis.failures });
        }
        let defs: Vec<_> =
            self.definitions().map(|(def, _)| def).filter(|def| used.contains(def)).collect();
        let derivations = Derivations::new(&programs, &summaries, &defs, progress);
        let mut certified = Certified { text: String::new(), theorems: Vec::new(), omissions };
        for &def in selected {
            let name = &self.definition(def).name;
            let root = (!is_run(&def)).then(|| summaries.root(def));
            let verdict = root
                .as_ref()
                .and_then(|root| root.as_ref().ok())
                .map(|root| (root, analysis.verdict(def, &root.routine)));
            // A program with no input is better run than left with a recurrence.
            let is_program = self.arity(def) == Some(0) && !claimed.contains(&def);
            let run = (root.is_none()
                || (is_program
                    && verdict.as_ref().is_none_or(|(_, verdict)| !verdict.is_closed())))
            .then(|| runs::derive(&programs, def, options.up_to, options.fuel));
            match (run, verdict, root.as_ref()) {
                (Some(Ok(step)), ..) => {
                    certified.add(name, Basis::Exact, step, |prover| prover.same(&[]))
                }
                (run, Some((root, verdict)), _) if run.is_none() || !verdict.is_conditional() => {
                    let name =
                        if self.definition(def).shadowed { &root.routine.name } else { name };
                    certified.add(
                        name,
                        verdict.basis,
                        verdict.derive(derivations.exact(def)),
                        |prover| verdict.define(prover),
                    );
                }
                (Some(Err(error)), ..) => return Err(error.into()),
                (.., root) => {
                    let reason = root
                        .and_then(|root| root.as_ref().err())
                        .map(|unreached| unreached.error(self, name));
                    certified
                        .omissions
                        .extend(reason.map(|reason| Omission { name: name.clone(), reason }));
                }
            }
        }
        match certified.omissions.last() {
            Some(last) if certified.theorems.is_empty() => Err(last.reason.clone().into()),
            _ => Ok(Certified { text: workbench::write()?, ..certified }),
        }
    }
}

impl Certified {
    /// `defined` shows that the type and the weight of `step` are.
    fn add(
        &mut self,
        name: &str,
        basis: Basis,
        step: Step,
        defined: impl FnOnce(&mut Prover) -> Proved,
    ) {
        let judgement = step.judgement();
        let goals = [judgement.ty.defined(), judgement.weight.defined()];
        workbench::conclude(name, step, surely(|| prove_in(&judgement.scope, &goals, defined)));
        self.theorems.push((name.into(), basis));
    }
}
