//! The whole pipeline: from a source to a certificate.

use std::rc::Rc;

use dlpcf_export::Record;
use rustc_hash::FxHashSet;

use crate::claims::{Analysis, Verdict};
use crate::derivation::{Derivations, oversized};
use crate::error::{Error, ErrorKind, quote};
use crate::options::Options;
use crate::outcome::{Basis, Certified, Omission, OmissionKind, Refusal, Theorem};
use crate::prover::{Proved, Prover, Theory, surely};
use crate::runs;
use crate::simple::Source;
use crate::summaries::{Root, Summaries, Unreached};
use crate::syntax::{DefId, Definition};
use crate::translate::Translator;
use crate::typing::prove_in;
use crate::workbench::{self, Programs, Step, session};

/// Where the theorem of a definition comes from.
enum Origin {
    Ran(Step),
    Inferred(Rc<Root>, Verdict),
}

/// Why a definition has no theorem.
enum Missing {
    OutOfReach(Error),
    /// A run of it gave none, which refuses the whole file.
    Stopped(Error),
}

impl Source {
    /// Proves the claims, and infers a theorem for each other first-order definition. For a `.drv`
    /// file, checks its derivations instead.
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
            let (name, ty) = (quote(&self.definition(def).name), self.show_def_type(def));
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
            let message = "there is nothing to certify: each definition of the file takes a function, or there is none";
            return Err(Error::new(ErrorKind::Rejected, message));
        }
        let omission = |def| Omission {
            name: self.definition(def).name.clone(),
            kind: OmissionKind::TakesFunction,
            error: takes_function(def),
        };
        Ok((selected, others.into_iter().map(omission).collect()))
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
        let summaries = Summaries::new(self, self.needed_with(&inferred));
        let claims: Vec<_> =
            self.claims().iter().filter(|claim| used.contains(&claim.def)).collect();
        let mut defs: Vec<_> =
            self.definitions().map(|(def, _)| def).filter(|def| used.contains(def)).collect();
        let oversized = oversized(self, &summaries, &defs, options);
        if let Some(error) = claims.iter().find_map(|claim| oversized.get(&claim.def)) {
            return Err(error.clone().into());
        }
        defs.retain(|def| !oversized.contains_key(def));
        let mut analysis = Analysis::new(&translator, &summaries, &claims, options, progress)?;
        if !analysis.failures.is_empty() {
            return Err(Refusal::of_failures(analysis.failures));
        }
        let signature = |def| self.signature(def).expect("a selected definition takes no function");
        for &def in inferred.iter().filter(|def| !oversized.contains_key(def)) {
            if let Ok(root) = summaries.root(def) {
                analysis.size_up(&root.routine, &signature(def));
            }
        }
        let theory = analysis.theory();
        let derivations = Derivations::new(&programs, &summaries, theory, &defs, progress);
        let origin = |def: DefId| {
            let run = || {
                runs::derive(&programs, def, options.up_to, options.fuel)
                    .map(Origin::Ran)
                    .map_err(Missing::Stopped)
            };
            // A program with no input is better run than left with a recurrence, or with nothing.
            let is_program = self.arity(def) == Some(0) && !claimed.contains(&def);
            if is_run(&def) {
                return run();
            }
            let unreached = |it: Unreached| it.error(self, &self.definition(def).name);
            let root = summaries.root(def).map_err(unreached);
            let root = match oversized.get(&def).cloned().map_or(root, Err) {
                Ok(root) => root,
                Err(_) if is_program => return run(),
                Err(error) => return Err(Missing::OutOfReach(error)),
            };
            let verdict = analysis.verdict(&root.routine, &signature(def));
            if !is_program || verdict.is_closed() {
                Ok(Origin::Inferred(root, verdict))
            } else if verdict.is_conditional() {
                run()
            } else {
                Ok(run().unwrap_or(Origin::Inferred(root, verdict)))
            }
        };
        let mut certified = Certified { text: String::new(), theorems: Vec::new(), omissions };
        let (mut origins, mut stopped) = (Vec::new(), None);
        for &def in selected {
            match origin(def) {
                Err(Missing::OutOfReach(error)) => {
                    certified.omit(&self.definition(def).name, error)
                }
                Ok(origin) => origins.push((def, origin)),
                Err(Missing::Stopped(error)) => {
                    stopped.get_or_insert_with(|| error.clone());
                    certified.omit(&self.definition(def).name, error);
                }
            }
        }
        let last = certified.omissions.last().filter(|_| origins.is_empty());
        if let Some(error) = stopped.or_else(|| last.map(|it| it.error.clone())) {
            return Err(Refusal { omissions: certified.omissions, ..error.into() });
        }
        let verdicts = origins.iter_mut().filter_map(|(_, origin)| match origin {
            Origin::Inferred(_, verdict) => Some(verdict),
            Origin::Ran(_) => None,
        });
        let twins = analysis.shorten(&mut Vec::from_iter(verdicts))?;
        for (def, origin) in origins {
            let Definition { name, shadowed, .. } = self.definition(def);
            let name = match &origin {
                Origin::Inferred(root, _) if *shadowed => &root.routine.name,
                _ => name,
            };
            workbench::note(Record::Signature(name.clone(), signature(def)));
            match origin {
                Origin::Ran(step) => {
                    certified.add(theory, name, Basis::Exact, step, |it| it.same(&[]))
                }
                Origin::Inferred(ref root, ref verdict) => {
                    let exact = derivations.exact(def);
                    let step = verdict.derive(theory, exact);
                    certified
                        .add(theory, name, verdict.basis, step, |prover| verdict.define(prover));
                    analysis.ensure(&root.routine, verdict, step, exact);
                }
            }
        }
        analysis.put_lemmas_forward();
        workbench::note(Record::Data(self.data_types().clone()));
        Ok(Certified { text: workbench::write_exchanging(&twins.pairs())?, ..certified })
    }
}

impl Certified {
    fn omit(&mut self, name: &str, error: Error) {
        self.omissions.push(Omission { name: name.into(), kind: OmissionKind::OutOfReach, error });
    }

    /// `defined` shows that the type and the weight of `step` are.
    fn add(
        &mut self,
        theory: &Theory,
        name: &str,
        basis: Basis,
        step: Step,
        defined: impl FnOnce(&mut Prover) -> Proved,
    ) {
        let judgement = step.judgement();
        let goals = [judgement.ty.defined(), judgement.weight.defined()];
        workbench::conclude(
            name,
            step,
            surely(|| prove_in(theory, &judgement.scope, &goals, defined)),
        );
        self.theorems.push(Theorem { name: name.into(), basis });
    }
}
