//! Drafts the statements and the records of a file, and names its lemmas and steps.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Equation, Kernel, Lemma, LemmaId, Op, StepId, Symbol, Term, Theorem};

use super::draft::{Draft, form};
use super::reach::Needed;
use super::scopes::Scopes;
use super::spell::{Allowance, Speller};
use super::{MAX_NESTING, Record, misuse};
use crate::{Error, ErrorKind};

/// A term of a statement or an assumption is written without labels if it is this small.
const READABLE: Allowance = Allowance { nodes: 600, nesting: 100 };

/// How much of an equation may have to be written out because it calls its own record's symbols.
const RECURSIVE: Allowance = Allowance { nodes: 1 << 20, nesting: MAX_NESTING };

/// Drafts whose only holes are for terms.
pub(super) struct File {
    /// In the order of their theorems.
    pub statements: Vec<Draft>,
    pub records: Vec<Draft>,
}

pub(super) fn file(speller: &mut Speller, needed: Needed) -> Result<File, Error> {
    // Equations rest on nothing else, so they come first, beside the statements that they explain.
    let mut records = definitions(speller, &needed.groups)?;
    let (names, mut scopes) = (Names::new(speller.kernel, &needed), Scopes::default());
    for (record, _) in &needed.records {
        if let Record::Step(id, _) = record {
            scopes.count(speller.kernel.judgement(*id));
        }
    }
    let theorems = speller.kernel.theorems().iter().enumerate();
    let mut theorems: HashMap<_, _> = theorems.map(|(at, it)| (it.name().to_owned(), at)).collect();
    let mut statements = Vec::new();
    for (record, evidence) in needed.records {
        let kernel = &*speller.kernel;
        let mut draft = match record {
            Record::Define(_) => continue,
            Record::Assume(id) => {
                let mut draft = form!("assume", Draft::Lemma(*id); claim(kernel.lemma(*id)));
                write_out_small_terms(speller, &mut draft)?;
                draft
            }
            Record::Lemma(id, _) => {
                let lemma = kernel.lemma(*id);
                let parts = claim(lemma).into_iter().chain([Draft::list(&lemma.measure)]);
                form!("lemma", Draft::Lemma(*id); parts.chain(evidence))
            }
            Record::Step(id, _) => {
                let stated = kernel.judgement(*id);
                let scope = scopes.scope(&stated.scope, &mut records);
                let context = scopes.context(&stated.context, &mut records);
                let judgement = form!(scope, context, stated.weight, stated.program, stated.ty);
                form!("step", id, judgement; evidence)
            }
            Record::Theorem(name, step, _) => {
                let theorem = theorems.remove(name).map(|position| &kernel.theorems()[position]);
                let Some(theorem) = theorem.filter(|it| it.judgement() == kernel.judgement(*step))
                else {
                    return Err(misuse(format!("the kernel has no theorem {name:?} of that step")));
                };
                let mut statement = statement(theorem);
                names.fill(&mut statement);
                write_out_small_terms(speller, &mut statement)?;
                statements.push(statement);
                form!("theorem", name.clone(), step; evidence)
            }
        };
        names.fill(&mut draft);
        records.push(draft);
    }
    Ok(File { statements, records })
}

fn claim(lemma: &Lemma) -> [Draft; 3] {
    [&lemma.variables, &lemma.hypotheses, &lemma.conclusions].map(Draft::list)
}

fn statement(theorem: &Theorem) -> Draft {
    let (judgement, assumptions) = (theorem.judgement(), theorem.assumptions());
    let mut clauses = vec![form!("for"; &judgement.scope.variables)];
    if !judgement.scope.constraints.is_empty() {
        clauses.push(form!("requires"; &judgement.scope.constraints));
    }
    if !assumptions.is_empty() {
        clauses.push(form!("assumes"; assumptions.iter().copied().map(Draft::Lemma)));
    }
    clauses.push(match theorem.promise() {
        Some(promise) if promise.low == promise.high => form!("returns", promise.low),
        Some(promise) => form!("returns", promise.low, promise.high),
        None => form!("type", judgement.ty),
    });
    clauses.extend([form!("weight", judgement.weight), form!("program", judgement.program)]);
    form!("statement", theorem.name().to_owned(); clauses)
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
        for (record, _) in &needed.records {
            match record {
                Record::Assume(id) => assumptions.push(*id),
                Record::Lemma(id, _) => lemmas.push(*id),
                Record::Step(id, _) => drop(steps.insert(*id, steps.len() + 1)),
                Record::Define(_) | Record::Theorem(..) => {}
            }
        }
        // Statements show the names of assumptions, so those have the first choice.
        assumptions.extend(lemmas);
        Names { lemmas: distinct_names(kernel, &assumptions), steps }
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
