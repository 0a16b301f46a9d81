//! Drafts the statements and the records of a file, and names its lemmas and steps.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Ensures, Equation, Kernel, Lemma, LemmaId, Op, StepId, Symbol, Term, Theorem};

use super::draft::{Draft, form};
use super::reach::Needed;
use super::scopes::Scopes;
use super::spell::{Allowance, Speller};
use super::{MAX_NESTING, Record, data, misuse};
use crate::data::Signature;
use crate::stated::{can_be_proposed, can_have};
use crate::{Error, ErrorKind};

/// A term of a statement or an assumption is written without labels if it is this small.
const READABLE: Allowance = Allowance { nodes: 600, nesting: 100 };

/// How much of an equation may have to be written out because it calls its own record's symbols.
const RECURSIVE: Allowance = Allowance { nodes: 1 << 20, nesting: MAX_NESTING };

/// Drafts whose only holes are for terms.
#[derive(Default)]
pub(super) struct File {
    /// Each with the position of its theorem among the records, and in that order.
    pub statements: Vec<(usize, Draft)>,
    /// Each with the position of its lemma among the records, and in that order.
    pub propositions: Vec<(usize, Draft)>,
    pub records: Vec<Draft>,
}

impl File {
    pub(super) fn drafts(&self) -> impl Iterator<Item = &Draft> {
        let stated = self.statements.iter().chain(&self.propositions);
        stated.map(|(_, draft)| draft).chain(&self.records)
    }
}

pub(super) fn file(speller: &mut Speller, needed: &mut Needed) -> Result<File, Error> {
    // Equations rest on nothing else, so they come first, beside the statements that they explain.
    let mut file = File { records: definitions(speller, &needed.groups)?, ..File::default() };
    let (names, mut scopes) = (Names::new(speller.kernel, needed), Scopes::default());
    for (record, _) in &needed.records {
        if let Record::Step(id, _) = record {
            scopes.count(speller.kernel.judgement(*id));
        }
    }
    let theorems = speller.kernel.theorems().iter().enumerate();
    let mut theorems: HashMap<_, _> = theorems.map(|(at, it)| (it.name().to_owned(), at)).collect();
    for (record, evidence, ensures) in with_ensures(std::mem::take(&mut needed.records))? {
        let (kernel, position) = (&*speller.kernel, file.records.len());
        let mut draft = match record {
            Record::Assume(id) => {
                let mut draft = form!("assume", Draft::Lemma(*id); claim(kernel.lemma(*id)));
                write_out_small_terms(speller, &mut draft)?;
                draft
            }
            Record::Lemma(id, _) => {
                if needed.propositions.remove(id) {
                    file.propositions.push((position, proposition(kernel, *id)?));
                }
                let lemma = kernel.lemma(*id);
                let parts = claim(lemma).into_iter().chain([Draft::list(&lemma.measure)]);
                form!("lemma", Draft::Lemma(*id); parts.chain(evidence))
            }
            Record::Step(id, _) => {
                let stated = kernel.judgement(*id);
                let scope = scopes.scope(&stated.scope, &mut file.records);
                let context = scopes.context(&stated.context, &mut file.records);
                let judgement = form!(scope, context, stated.weight, stated.program, stated.ty);
                form!("step", id, judgement; evidence)
            }
            Record::Theorem(name, step, _) => {
                let theorem = theorems.remove(name).map(|position| &kernel.theorems()[position]);
                let Some(theorem) = theorem.filter(|it| it.judgement() == kernel.judgement(*step))
                else {
                    return Err(misuse(format!("the kernel has no theorem {name:?} of that step")));
                };
                let (ensures, clause) = ensures.unzip();
                if ensures != theorem.ensures() {
                    return Err(misuse(format!("the records must say what {name:?} ensures")));
                }
                let signature = needed.signatures.get(name.as_str()).copied();
                file.statements.push((position, statement(theorem, signature)?));
                form!("theorem", name.clone(), step; evidence.into_iter().chain(clause))
            }
            _ => continue,
        };
        names.fill(&mut draft);
        file.records.push(draft);
    }
    if !needed.propositions.is_empty() {
        return Err(misuse("an assumption cannot be a proposition"));
    }
    for (_, draft) in file.statements.iter_mut().chain(&mut file.propositions) {
        names.fill(draft);
        write_out_small_terms(speller, draft)?;
    }
    Ok(file)
}

/// A record with its evidence and, for a theorem, what it ensures with the clause that proves that.
type Joined<'r> = (&'r Record, Vec<Draft>, Option<(&'r Ensures, Draft)>);

/// A file has a theorem and its `ensures` in one record. That stands where the `ensures` did, as
/// those proofs may cite what came after the theorem.
fn with_ensures(records: Vec<(&Record, Vec<Draft>)>) -> Result<Vec<Joined<'_>>, Error> {
    let (mut joined, mut last_theorem) = (Vec::<Joined>::new(), None);
    for (record, evidence) in records {
        match record {
            Record::Ensures(ensures, step, _) => {
                let Some(position) = last_theorem.take().filter(|_| !ensures.conditions.is_empty())
                else {
                    return Err(misuse("`ensures` needs a condition, and a theorem that has none"));
                };
                let (result, conditions) = (ensures.result, Draft::list(&ensures.conditions));
                let clause = form!(Draft::Added("ensures"), step, result, conditions; evidence);
                let (theorem, evidence, _) = joined.remove(position);
                joined.push((theorem, evidence, Some((ensures, clause))));
                continue;
            }
            Record::Theorem(..) => last_theorem = Some(joined.len()),
            _ => {}
        }
        joined.push((record, evidence, None));
    }
    Ok(joined)
}

fn claim(lemma: &Lemma) -> [Draft; 3] {
    [&lemma.variables, &lemma.hypotheses, &lemma.conclusions].map(Draft::list)
}

/// The clauses `requires` and `assumes`, where they list anything.
fn conditions(requires: &[Term], assumes: &[LemmaId]) -> impl Iterator<Item = Draft> + use<> {
    let requires = (!requires.is_empty()).then(|| form!("requires"; requires));
    let assumes =
        (!assumes.is_empty()).then(|| form!("assumes"; assumes.iter().copied().map(Draft::Lemma)));
    requires.into_iter().chain(assumes)
}

fn statement(theorem: &Theorem, signature: Option<&Signature>) -> Result<Draft, Error> {
    let (judgement, scope) = (theorem.judgement(), &theorem.judgement().scope);
    let mut clauses = vec![form!("for"; &scope.variables)];
    if let Some(signature) = signature {
        can_have(theorem, signature)
            .map_err(|cause| misuse(format!("{}: {cause}", theorem.name())))?;
        clauses.push(data::signature(signature));
    }
    clauses.extend(conditions(&scope.constraints, theorem.assumptions()));
    clauses.push(match theorem.promise() {
        Some(promise) if promise.low == promise.high => form!("returns", promise.low),
        Some(promise) => form!("returns", promise.low, promise.high),
        None => form!("type", judgement.ty),
    });
    clauses.extend(theorem.ensures().map(|it| form!("ensures", it.result; &it.conditions)));
    clauses.extend([form!("weight", judgement.weight), form!("program", judgement.program)]);
    Ok(form!("statement", theorem.name().to_owned(); clauses))
}

fn proposition(kernel: &Kernel, id: LemmaId) -> Result<Draft, Error> {
    let lemma = kernel.lemma(id);
    can_be_proposed(kernel, lemma).map_err(|cause| misuse(format!("{}: {cause}", lemma.name)))?;
    let clauses = conditions(&lemma.hypotheses, &kernel.assumptions(id));
    let clauses = clauses.chain([form!("shows"; &lemma.conclusions)]);
    let variables = form!("for"; &lemma.variables);
    Ok(form!(Draft::Added("proposition"), Draft::Lemma(id), variables; clauses))
}

fn write_out_small_terms(speller: &mut Speller, draft: &mut Draft) -> Result<(), Error> {
    match draft {
        Draft::List(items) => {
            return items.iter_mut().try_for_each(|item| write_out_small_terms(speller, item));
        }
        // A limit of the kernel is met again when the term is labelled, and is reported then.
        Draft::Term(term) => match speller.spell(*term, &|_| false, &mut { READABLE }) {
            Ok(spelled) => *draft = spelled,
            Err(error) if error.kind() == ErrorKind::Limit => {}
            Err(error) => return Err(error),
        },
        _ => {}
    }
    Ok(())
}

/// A label stands before the record that uses it, so it cannot call that record's symbols.
fn definitions(speller: &mut Speller, groups: &[Vec<Symbol>]) -> Result<Vec<Draft>, Error> {
    let numbered = groups.iter().enumerate();
    let group_of =
        numbered.flat_map(|(at, group)| group.iter().map(move |&f| (f, at + 1))).collect();
    let (mut latest, mut records) = (Latest { group_of, of_term: HashMap::new() }, Vec::new());
    for (earlier, group) in groups.iter().enumerate() {
        let mut equations = Vec::new();
        for &symbol in group {
            let name = speller.name(symbol).to_owned();
            let Some(Equation { params, body }) = speller.kernel.equation(symbol).cloned() else {
                return Err(misuse(format!("`{name}` has no equation")));
            };
            let body = match latest.find(speller, body)? {
                last if last <= earlier => body.into(),
                last if last == earlier + 1 => {
                    let is_hole = |part| latest.of_term.get(&part).is_some_and(|&it| it <= earlier);
                    speller.spell(body, &is_hole, &mut { RECURSIVE })?
                }
                _ => return Err(misuse(format!("`{name}` calls a symbol of a later record"))),
            };
            equations.push(form!(name, Draft::list(params), body));
        }
        records.push(form!("define"; equations));
    }
    Ok(records)
}

/// The last `define` record whose symbols a term calls, counted from 1, or 0 if there is none.
struct Latest {
    group_of: HashMap<Symbol, usize>,
    of_term: HashMap<Term, usize>,
}

impl Latest {
    fn find(&mut self, speller: &mut Speller, root: Term) -> Result<usize, Error> {
        for (term, shape) in speller.shapes(root, |term| self.of_term.contains_key(&term))? {
            let own = match speller.kernel.op(term) {
                Op::Call(symbol) => self.group_of[symbol],
                _ => 0,
            };
            let last = shape.terms().map(|part| self.of_term[&part]).fold(own, usize::max);
            self.of_term.insert(term, last);
        }
        Ok(self.of_term[&root])
    }
}

struct Names {
    lemmas: HashMap<LemmaId, String>,
    steps: HashMap<StepId, usize>,
}

impl Names {
    fn new(kernel: &Kernel, needed: &Needed) -> Names {
        let (mut assumptions, mut lemmas, mut steps) = (Vec::new(), Vec::new(), HashMap::new());
        let mut propositions = Vec::new();
        for (record, _) in &needed.records {
            match record {
                Record::Assume(id) => assumptions.push(*id),
                Record::Lemma(id, _) if needed.propositions.contains(id) => propositions.push(*id),
                Record::Lemma(id, _) => lemmas.push(*id),
                Record::Step(id, _) => drop(steps.insert(*id, steps.len() + 1)),
                _ => {}
            }
        }
        // Reports show the names of assumptions and propositions, so those have the first choice.
        Names {
            lemmas: distinct_names(kernel, &[assumptions, propositions, lemmas].concat()),
            steps,
        }
    }

    fn fill(&self, draft: &mut Draft) {
        match draft {
            Draft::List(items) => items.iter_mut().for_each(|item| self.fill(item)),
            Draft::Lemma(id) if let Some(name) = self.lemmas.get(id) => {
                *draft = name.clone().into()
            }
            Draft::Step(id) if let Some(n) = self.steps.get(id) => *draft = format!("s{n}").into(),
            _ => {}
        }
    }
}

/// The first lemma of each name keeps it, and the others get a number that no lemma has.
fn distinct_names(kernel: &Kernel, lemmas: &[LemmaId]) -> HashMap<LemmaId, String> {
    let given = |id: LemmaId| kernel.lemma(id).name.as_str();
    let mut taken: HashSet<String> = lemmas.iter().map(|&id| given(id).into()).collect();
    let (mut numbers, mut names) = (HashMap::<&str, usize>::new(), HashMap::new());
    for &id in lemmas {
        let number = numbers.entry(given(id)).or_default();
        let name = loop {
            *number += 1;
            let numbered = format!("{}.{number}", given(id));
            if *number == 1 {
                break given(id).into();
            } else if taken.insert(numbered.clone()) {
                break numbered;
            }
        };
        names.insert(id, name);
    }
    names
}
