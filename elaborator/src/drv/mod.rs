//! Derivations written by hand: each step becomes the kernel's step by the same rule, with
//! subsumption around it and a proof for each side condition.

mod conditions;
mod flaw;
mod rules;
mod stated;

use dlpcf_export::Record;
use dlpcf_export::data::{Signature, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use self::conditions::Conditions;
use self::flaw::Flaw;
use self::rules::{Premise, Rules};
pub(crate) use self::stated::judgement as written_judgement;
use crate::claims::Analysis;
use crate::claims::falsify::Sorted;
use crate::error::{Error, ErrorKind, quote};
use crate::options::Options;
use crate::outcome::{Basis, Certified, Failure, Refusal, Theorem};
use crate::prover::Theory;
use crate::simple::Source;
use crate::summaries::Summaries;
use crate::syntax::{DefId, Derivation, Span, TermId, WrittenStep};
use crate::translate::Translator;
use crate::workbench::{self, Expr, Programs};

/// The steps of one derivation by label, or the conclusions of derivations by name.
type Known<'s> = FxHashMap<&'s str, Premise>;

struct Checker<'s> {
    source: &'s Source,
    translator: &'s Translator<'s>,
    programs: Programs<'s>,
    theory: &'s Theory,
    /// What the proof of one constraint may take.
    work: u64,
    concluded: Known<'s>,
}

/// Checks the derivations of a `.drv` file, and makes a theorem of each.
pub(crate) fn certify(
    source: &Source,
    derivations: &[Derivation],
    options: &Options,
    progress: &dyn Fn(&str),
) -> Result<Certified, Refusal> {
    let selected = select(source, derivations, options)?;
    let translator = Translator::new(source);
    let summaries = Summaries::new(source, source.needed_with(&[]));
    // This takes in the index functions, lemmas and assumptions.
    let analysis = Analysis::new(&translator, &summaries, &[], options, progress)?;
    let mut checker = Checker {
        source,
        translator: &translator,
        programs: Programs::new(source),
        theory: analysis.theory(),
        work: options.work(),
        concluded: Known::default(),
    };
    let mut theorems = Vec::new();
    for derivation in needed(derivations, &selected) {
        let name = derivation.name.as_str();
        progress(name);
        checker
            .derivation(derivation, selected.contains(name))
            .map_err(|error| Refusal::of_failures(vec![Failure::new(name, error)]))?;
        if selected.contains(name) {
            theorems.push(Theorem { name: name.into(), basis: Basis::Claimed });
        }
    }
    analysis.put_lemmas_forward();
    workbench::note(Record::Data(source.data_types().clone()));
    Ok(Certified { text: workbench::write()?, theorems, omissions: Vec::new() })
}

/// The signature of `def`, if a `theorem` on it can have that: it takes all the arguments, and gives
/// a result that is data exactly.
pub(crate) fn signature_of(
    source: &Source,
    def: DefId,
    theorem: &dlpcf_kernel::Theorem,
) -> Option<Signature> {
    let (signature, promise) = (source.signature(def)?, theorem.promise()?);
    let takes_all = signature.arguments.len() == theorem.judgement().scope.variables.len();
    (takes_all && (signature.result == Sort::Nat || promise.low == promise.high))
        .then_some(signature)
}

/// The names of the derivations that are to have a theorem.
fn select<'s>(
    source: &Source,
    derivations: &'s [Derivation],
    options: &Options,
) -> Result<FxHashSet<&'s str>, Error> {
    if options.exact || options.up_to.is_some() {
        let message = "a derivation states its own weight, so `--exact` and `--up-to` do not apply";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    if let Some(claim) = source.claims().iter().find(|claim| !claim.imported) {
        let message = "a claim belongs in a `.pcf` file; here the last step says what is proved";
        return Err(source.error(ErrorKind::Rejected, claim.span, message));
    }
    let mut names = FxHashSet::default();
    if let Some(second) = derivations.iter().find(|it| !names.insert(it.name.as_str())) {
        let message = format!("a derivation is already called {}", quote(&second.name));
        return Err(source.error(ErrorKind::Rejected, second.span, message));
    }
    let wanted =
        |it: &&Derivation| options.only.as_ref().map_or(!it.imported, |only| *only == it.name);
    let selected: FxHashSet<_> = derivations.iter().filter(wanted).map(|it| &*it.name).collect();
    match &options.only {
        _ if !selected.is_empty() => Ok(selected),
        Some(name) => {
            Err(Error::new(ErrorKind::Usage, format!("no derivation is called {}", quote(name))))
        }
        None => Err(Error::new(
            ErrorKind::Rejected,
            "there is nothing to certify: the file has no `derivation`",
        )),
    }
}

/// The selected derivations and those that they cite, in the order of the text.
fn needed<'s>(derivations: &'s [Derivation], selected: &FxHashSet<&'s str>) -> Vec<&'s Derivation> {
    let (mut names, mut needed) = (selected.clone(), Vec::new());
    for derivation in derivations.iter().rev() {
        if names.contains(derivation.name.as_str()) {
            let premises = derivation.steps.iter().flat_map(|step| &step.premises);
            names.extend(premises.map(|(name, _)| name.as_str()));
            needed.push(derivation);
        }
    }
    needed.reverse();
    needed
}

impl<'s> Checker<'s> {
    fn derivation(&mut self, derivation: &'s Derivation, is_theorem: bool) -> Result<(), Error> {
        let (name, mut steps, mut last) = (derivation.name.as_str(), Known::default(), None);
        for (written, &term) in derivation.steps.iter().zip(&derivation.terms) {
            let step = self.step(name, written, term, &steps)?;
            steps.insert(&written.label, step.clone());
            last = Some((written, step));
        }
        let Some((written, last)) = last else { return Ok(()) };
        let (judgement, what) =
            (last.step.judgement(), format!("the conclusion of {}", quote(name)));
        let refuse = |flaw: Flaw| flaw.report(self.source, written.span, &what);
        if !written.context.is_empty() {
            return Err(refuse(Flaw::Shape("the last step must have an empty context".into())));
        }
        if let Ok(def) = self.source.lookup(name) {
            let defined = self.programs.term(self.source.definition(def).term);
            let what = format!("the definition of {}", quote(name));
            flaw::same_term(judgement.program, defined, &what).map_err(refuse)?;
        }
        if is_theorem {
            let variables = judgement.scope.variables();
            let proof = self.conditions(written, &variables).defined(&judgement).map_err(refuse)?;
            workbench::conclude(name, last.step, proof);
            let signature = workbench::with_kernel(|kernel| {
                signature_of(self.source, self.source.lookup(name).ok()?, kernel.theorems().last()?)
            });
            signature
                .into_iter()
                .for_each(|it| workbench::note(Record::Signature(name.into(), it)));
        }
        self.concluded.insert(name, Premise { name: quote(name), ..last });
        Ok(())
    }

    fn conditions<'c>(&'c self, step: &WrittenStep, variables: &'c [Expr]) -> Conditions<'c> {
        let (types, sorts) = (self.source.data_types(), self.translator.sorts(step.span));
        Conditions {
            theory: self.theory,
            sorted: Sorted { types, variables, sorts },
            work: self.work,
        }
    }

    fn step(
        &self,
        derivation: &str,
        written: &WrittenStep,
        term: TermId,
        steps: &Known,
    ) -> Result<Premise, Error> {
        let cited = |(name, span): &(String, Span)| {
            steps.get(name.as_str()).or(self.concluded.get(name.as_str())).ok_or_else(|| {
                let message = format!("no earlier step or derivation is called {}", quote(name));
                self.source.error(ErrorKind::Rejected, *span, message)
            })
        };
        let premises = written.premises.iter().map(cited).collect::<Result<Vec<_>, _>>()?;
        let (stated, listed) = stated::judgement(self.translator, &self.programs, written, term)?;
        let variables = stated.scope.variables();
        let values = self.values(written, premises.first().copied(), &variables)?;
        let name = format!("step {}", quote(&written.label));
        let rules =
            Rules { conditions: &self.conditions(written, &variables), stated, listed: &listed };
        let step = rules.apply(written.rule, &premises, &values).map_err(|flaw| {
            let what = format!("{name} of {}, by `{}`", quote(derivation), written.rule.name());
            flaw.report(self.source, written.span, &what)
        })?;
        Ok(Premise { name, step, listed })
    }

    /// What the step's substitution makes of each index variable of its premise.
    fn values(
        &self,
        written: &WrittenStep,
        premise: Option<&Premise>,
        scope: &[Expr],
    ) -> Result<Vec<Expr>, Error> {
        let Some(premise) = premise else { return Ok(Vec::new()) };
        let variables = premise.step.judgement().scope.variables();
        let (mut values, mut replaced) = (variables.clone(), FxHashSet::default());
        for (name, span, value) in &written.substitution {
            let message = match variables.iter().position(|variable| variable.name() == *name) {
                Some(at) if replaced.insert(at) => {
                    values[at] = self.translator.indices(&[*value], scope)?[0];
                    continue;
                }
                Some(_) => format!("{} is replaced twice", quote(name)),
                None => format!("{} has no index variable {}", premise.name, quote(name)),
            };
            return Err(self.source.error(ErrorKind::Rejected, *span, message));
        }
        Ok(values)
    }
}
