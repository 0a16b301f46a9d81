//! Finds the records that the theorems and propositions need.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Kernel, Lemma, LemmaId, Op, StepId, Symbol, Term};

use super::draft::Draft;
use super::{Record, misuse, proof};
use crate::Error;
use crate::data::{Signature, Types};

pub(super) struct Needed<'r> {
    /// For each `define` record that has any, its symbols that are called.
    pub groups: Vec<Vec<Symbol>>,
    /// The other records, in order, each with the drafts of its proofs or rule.
    pub records: Vec<(&'r Record, Vec<Draft>)>,
    /// The lemmas that are propositions.
    pub propositions: HashSet<LemmaId>,
    /// By the name of the theorem, those signatures that are not all `nat`.
    pub signatures: HashMap<&'r str, &'r Signature>,
    pub types: Cow<'r, Types>,
}

pub(super) fn needed<'r>(kernel: &Kernel, records: &'r [Record]) -> Result<Needed<'r>, Error> {
    if !records.iter().any(|record| matches!(record, Record::Theorem(..))) {
        return Err(misuse("a certificate needs a theorem"));
    }
    let totals = made_total(kernel, records)?;
    let mut search = Search::new(kernel);
    let (mut kept, mut propositions) = (Vec::new(), HashSet::new());
    for record in records {
        if let Record::Proposition(id) = *record {
            propositions.insert(id);
            search.cite_lemma(id);
        }
    }
    // Records cite only earlier ones, so one pass from the end finds them all.
    for record in records.iter().rev() {
        let is_needed = match record {
            Record::Define(_) | Record::Data(_) => false,
            Record::Signature(..) | Record::Proposition(_) => false,
            Record::Assume(id) | Record::Lemma(id, _) => {
                let mut total = totals.get(id).into_iter().flatten();
                search.lemmas.remove(id) || total.any(|symbol| search.symbols.contains(symbol))
            }
            Record::Step(id, _) => search.steps.remove(id),
            Record::Theorem(..) | Record::Ensures(..) => true,
        };
        if is_needed {
            let evidence = evidence(record)?;
            search.keep(record, &evidence);
            kept.push((record, evidence));
        }
    }
    if !(search.lemmas.is_empty() && search.steps.is_empty()) {
        return Err(misuse("a lemma or a step that is cited has no earlier record"));
    }
    kept.reverse();
    let types = records.iter().rev().find_map(|record| match record {
        Record::Data(types) => Some(Cow::Borrowed(types)),
        _ => None,
    });
    let types = types.unwrap_or_default();
    let (groups, signatures) = (search.groups(records)?, signatures(records, &types)?);
    Ok(Needed { groups, records: kept, propositions, signatures, types })
}

fn signatures<'r>(
    records: &'r [Record],
    types: &Types,
) -> Result<HashMap<&'r str, &'r Signature>, Error> {
    let (mut theorems, mut signatures) = (HashSet::new(), HashMap::new());
    for record in records {
        match record {
            Record::Theorem(name, ..) => theorems.extend([name.as_str()]),
            Record::Signature(name, signature) if !signature.is_on_numbers() => {
                signature.sorts().try_for_each(|sort| types.check(sort)).map_err(misuse)?;
                signatures.insert(name.as_str(), signature);
            }
            _ => {}
        }
    }
    match signatures.keys().filter(|&name| !theorems.contains(name)).min() {
        Some(name) => Err(misuse(format!("{name:?} has a signature, and is no theorem"))),
        None => Ok(signatures),
    }
}

fn evidence(record: &Record) -> Result<Vec<Draft>, Error> {
    match record {
        Record::Lemma(_, side) | Record::Theorem(_, _, side) => Ok(vec![proof::proof(side)?]),
        Record::Step(_, rule) => Ok(vec![proof::rule(rule)?]),
        Record::Ensures(_, _, sides) => sides.iter().map(proof::proof).collect(),
        _ => Ok(Vec::new()),
    }
}

/// The symbols that each lemma was the first to make total (spec, section 4.1).
fn made_total(kernel: &Kernel, records: &[Record]) -> Result<HashMap<LemmaId, Vec<Symbol>>, Error> {
    let (mut assumed, mut total, mut made) = (HashSet::new(), HashSet::new(), HashMap::new());
    for record in records {
        let (Record::Assume(id) | Record::Lemma(id, _)) = record else { continue };
        let rests = |draft: &Draft| matches!(draft, Draft::Lemma(cited) if assumed.contains(cited));
        let is_assumed = match record {
            Record::Lemma(_, side) => !assumed.is_empty() && proof::proof(side)?.walk().any(rests),
            _ => true,
        };
        let Lemma { hypotheses, conclusions, .. } = kernel.lemma(*id);
        if is_assumed {
            assumed.insert(*id);
        } else if hypotheses.is_empty() {
            let sides = conclusions.iter().flat_map(|&fact| kernel.parts(fact));
            let symbols = sides.filter_map(|&side| general_call(kernel, side));
            made.insert(*id, symbols.filter(|&symbol| total.insert(symbol)).collect());
        }
    }
    Ok(made)
}

/// `f`, if `index` is `f(x₁, …, xₙ)` for distinct variables.
fn general_call(kernel: &Kernel, index: Term) -> Option<Symbol> {
    let (&Op::Call(symbol), args) = (kernel.op(index), kernel.parts(index)) else { return None };
    let variables = args.iter().all(|&arg| matches!(kernel.op(arg), Op::Var(..)));
    (variables && kernel.free(index).len() == args.len()).then_some(symbol)
}

struct Search<'k> {
    kernel: &'k Kernel,
    /// The lemmas and steps that are cited and whose records are still to come.
    lemmas: HashSet<LemmaId>,
    steps: HashSet<StepId>,
    /// The symbols that a checker meets in the kept records, and the order in which they came.
    symbols: HashSet<Symbol>,
    arrivals: Vec<Symbol>,
    seen: HashSet<Term>,
}

impl<'k> Search<'k> {
    fn new(kernel: &'k Kernel) -> Search<'k> {
        let (lemmas, steps, symbols, arrivals, seen) = Default::default();
        Search { kernel, lemmas, steps, symbols, arrivals, seen }
    }

    fn keep(&mut self, record: &Record, evidence: &[Draft]) {
        match record {
            Record::Assume(id) | Record::Lemma(id, _) => self.mention_lemma(*id),
            Record::Theorem(_, step, _) => self.cite_step(*step),
            Record::Ensures(ensures, step, _) => {
                self.cite_step(*step);
                self.mention(ensures.conditions.iter().copied());
            }
            _ => {}
        }
        for draft in evidence.iter().flat_map(Draft::walk) {
            match *draft {
                Draft::Term(term) => self.mention([term]),
                Draft::Unfolded(index) => {
                    let equation = match self.kernel.op(index) {
                        Op::Call(symbol) => self.kernel.equation(*symbol),
                        _ => None,
                    };
                    self.mention(equation.map(|equation| equation.body).into_iter().chain([index]));
                }
                Draft::Lemma(id) => self.cite_lemma(id),
                Draft::Step(id) => self.cite_step(id),
                _ => {}
            }
        }
    }

    fn cite_lemma(&mut self, id: LemmaId) {
        if self.lemmas.insert(id) {
            self.mention_lemma(id);
        }
    }

    fn cite_step(&mut self, id: StepId) {
        if self.steps.insert(id) {
            let judgement = self.kernel.judgement(id);
            self.mention(judgement.scope.constraints.iter().copied());
            self.mention(judgement.context.iter().map(|&(_, ty)| ty));
            self.mention([judgement.weight, judgement.ty]);
        }
    }

    fn mention_lemma(&mut self, id: LemmaId) {
        let Lemma { hypotheses, conclusions, measure, .. } = self.kernel.lemma(id);
        self.mention(hypotheses.iter().chain(conclusions).chain(measure).copied());
    }

    fn mention(&mut self, terms: impl IntoIterator<Item = Term>) {
        let mut pending: Vec<Term> = terms.into_iter().collect();
        while let Some(term) = pending.pop() {
            if !self.seen.insert(term) {
                continue;
            }
            if let Op::Call(symbol) = *self.kernel.op(term)
                && self.symbols.insert(symbol)
            {
                self.arrivals.push(symbol);
            }
            pending.extend(self.kernel.parts(term));
        }
    }

    /// The symbols met so far and all that their equations reach, grouped as in `records`.
    fn groups(mut self, records: &[Record]) -> Result<Vec<Vec<Symbol>>, Error> {
        while let Some(symbol) = self.arrivals.pop() {
            self.mention(self.kernel.equation(symbol).map(|equation| equation.body));
        }
        let mut groups: Vec<Vec<Symbol>> = Vec::new();
        for record in records {
            if let Record::Define(group) = record {
                groups.push(group.iter().copied().filter(|f| self.symbols.remove(f)).collect());
            }
        }
        groups.retain(|group| !group.is_empty());
        match self.symbols.iter().min() {
            Some(&f) => Err(misuse(format!("no record defines `{}`", self.kernel.name(f)))),
            None => Ok(groups),
        }
    }
}
