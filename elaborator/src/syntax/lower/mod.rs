//! From well-typed trees to PCF terms: patterns are compiled away, and mutual recursion is nested.
//!
//! A `match` becomes `ifz`s on the tags of its subject, and a variable of a pattern becomes the
//! path of fields that leads to it. Neither takes a β step, so patterns add no weight.

mod decision;
mod missed;
mod mutual;
mod paths;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use dlpcf_export::data::tuple_type;
use dlpcf_kernel::{Access, Op, Relation, Role};

use self::decision::{Decision, DecisionId, Decisions};
use self::paths::Path;
use super::limits::{MAX_ADDED_NODES, MAX_ADDED_TO_ITEM, MAX_WARNINGS};
use super::program::Heading;
use super::term::Terms;
use super::tree::Trees;
use super::{
    Case, DefId, Definition, Fault, Group, Operation, Program, Span, Term, TermId, Tree, TreeId,
    VarId, deeper,
};

/// The terms of a program. Every list is in the order of reading.
#[derive(Default)]
pub(crate) struct Lowered {
    pub(crate) terms: Terms,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) groups: Vec<Group>,
    /// The patterns of the first cases that no value reaches.
    pub(crate) unreached: Vec<Span>,
    /// For each definition, the first node of its term that is not a `Def`.
    unfolded: Vec<TermId>,
}

impl Lowered {
    /// The term that `id` stands for, which is not a `Def`.
    pub(crate) fn unfold(&self, id: TermId) -> TermId {
        match self.terms.get(id) {
            Term::Def(def) => self.unfolded[def.position()],
            _ => id,
        }
    }
}

/// Also gives each derivation of `program` the terms of its steps.
pub(crate) fn lower(program: &mut Program) -> Result<Lowered, Fault> {
    let mut lowering = Lowering {
        trees: &program.trees,
        lowered: Lowered::default(),
        aliases: HashMap::new(),
        warned: HashSet::new(),
        nodes: 0,
        item_limit: 0,
        decision_work: 0,
        nesting_work: 0,
    };
    // The trees of an item are numbered in a row, and that of its last member comes last.
    let mut first = 0;
    for group in &program.groups {
        let end = group[group.len() - 1].1.position() + 1;
        lowering.item_limit = lowering.nodes + (end - first) + MAX_ADDED_TO_ITEM;
        lowering.group(program, group)?;
        first = end;
    }
    lowering.item_limit = usize::MAX;
    for (derivation, steps) in program.derivations.iter_mut().zip(&program.steps) {
        derivation.terms =
            steps.iter().map(|&step| lowering.term(step)).collect::<Result<_, _>>()?;
    }
    Ok(lowering.lowered)
}

/// A term that may be used many times, with the nodes that each use adds.
#[derive(Clone, Copy)]
struct Shared {
    term: TermId,
    nodes: usize,
}

struct Lowering<'l> {
    trees: &'l Trees,
    lowered: Lowered,
    /// What each variable of the patterns around the current tree stands for.
    aliases: HashMap<VarId, Shared>,
    /// A case is lowered again for each way to bind its variables, and is reported once.
    warned: HashSet<Span>,
    /// In all terms so far, counted as trees, since later stages walk them as trees.
    nodes: usize,
    /// How high `nodes` may go within the current item.
    item_limit: usize,
    decision_work: usize,
    nesting_work: usize,
}

/// One `match` that is being turned into a term.
struct Match<'m> {
    id: TreeId,
    cases: &'m [Case],
    decisions: &'m Decisions,
    /// The term of each path.
    paths: Vec<Shared>,
    built: HashMap<DecisionId, Shared>,
}

impl Lowering<'_> {
    fn group(&mut self, program: &Program, group: &[(DefId, TreeId)]) -> Result<(), Fault> {
        let written = group.iter().map(|&(def, tree)| Ok((def, self.term(tree)?)));
        let written: Group = written.collect::<Result<_, Fault>>()?;
        let members: Vec<_> = written.iter().map(|&(_, term)| term).collect();
        let span = program.headings[group[0].0.position()].span;
        let closed =
            mutual::close(&mut self.lowered.terms, &members, span, &mut self.nesting_work)?;
        for (&(def, written), term) in written.iter().zip(closed) {
            let Heading { ref name, span, imported } = program.headings[def.position()];
            let params = self.lowered.terms.leading_params(written);
            let params =
                params.into_iter().map(|var| self.trees.var_name(var).to_owned()).collect();
            let (name, shadowed) = (name.clone(), program.lookup(name) != Some(def));
            self.lowered.unfolded.push(self.lowered.unfold(term));
            self.lowered.definitions.push(Definition {
                name,
                term,
                span,
                params,
                imported,
                shadowed,
            });
        }
        self.lowered.groups.push(written);
        Ok(())
    }

    fn term(&mut self, id: TreeId) -> Result<TermId, Fault> {
        deeper(|| {
            let span = self.trees.span(id);
            let term = match *self.trees.get(id) {
                Tree::Var(var) => match self.aliases.get(&var) {
                    Some(&path) => return self.reuse(path, span),
                    None => Term::Var(var),
                },
                Tree::Def(def) => Term::Def(def),
                Tree::Nat(ref value) => Term::Nat(value.clone()),
                Tree::Lam(var, body) => Term::Lam(var, self.term(body)?),
                Tree::Fix(var, body) => Term::Fix(var, self.term(body)?),
                Tree::App(function, argument) => {
                    Term::App(self.term(function)?, self.term(argument)?)
                }
                Tree::Succ(operand) => Term::Succ(self.term(operand)?),
                Tree::Pred(operand) => Term::Pred(self.term(operand)?),
                Tree::Ifz(test, zero, other) => {
                    Term::Ifz(self.term(test)?, self.term(zero)?, self.term(other)?)
                }
                // `false` is 0, so its branch comes first.
                Tree::If(test, yes, no) => {
                    let (test, yes) = (self.term(test)?, self.term(yes)?);
                    Term::Ifz(test, self.term(no)?, yes)
                }
                Tree::Op(ref operation, ref operands) => {
                    let terms = operands.iter().map(|&operand| self.term(operand));
                    Term::Op(head(operation, operands.len()), terms.collect::<Result<_, _>>()?)
                }
                Tree::Match(subject, ref cases) => return self.cases(id, subject, cases),
                Tree::Annotated(inner, _) => return self.term(inner),
            };
            self.add(term, span, Some(id))
        })
    }

    fn cases(&mut self, id: TreeId, subject: TreeId, cases: &[Case]) -> Result<TermId, Fault> {
        let span = self.trees.span(id);
        let decisions = decision::decide(self.trees, cases, span, &mut self.decision_work)?;
        let mut paths = vec![self.shared(|lowering| lowering.term(subject))?];
        for (parent, projection) in decisions.paths.steps() {
            let Shared { term, nodes } = paths[parent.position()];
            let term = Term::Op(operator(projection), vec![term]);
            paths
                .push(Shared { term: self.lowered.terms.add(term, span, None)?, nodes: nodes + 1 });
        }
        let mut whole = Match { id, cases, decisions: &decisions, paths, built: HashMap::new() };
        let term = self.decision(&mut whole, decisions.root)?;
        for (case, _) in cases.iter().zip(&decisions.reached).filter(|(_, reached)| !**reached) {
            let span = self.trees.pattern_span(case.pattern);
            if self.warned.len() < MAX_WARNINGS && self.warned.insert(span) {
                self.lowered.unreached.push(span);
            }
            // Its terms are dropped, but a case that is missed inside them is still an error.
            for tree in case.guard.into_iter().chain([case.body]) {
                self.term(tree)?;
            }
        }
        Ok(term)
    }

    fn decision(&mut self, whole: &mut Match<'_>, id: DecisionId) -> Result<TermId, Fault> {
        if let Some(&built) = whole.built.get(&id) {
            return self.reuse(built, self.trees.span(whole.id));
        }
        let built = deeper(|| self.shared(|lowering| lowering.new_decision(whole, id)))?;
        whole.built.insert(id, built);
        Ok(built.term)
    }

    fn new_decision(&mut self, whole: &mut Match<'_>, id: DecisionId) -> Result<TermId, Fault> {
        let span = self.trees.span(whole.id);
        let (test, [no, yes]) = match *whole.decisions.get(id) {
            Decision::Body(ref choice) => {
                return self.under(whole, &choice.bindings, whole.cases[choice.case].body);
            }
            Decision::Guard { ref choice, guard, branches } => {
                (self.under(whole, &choice.bindings, guard)?, branches)
            }
            Decision::Later { path, ref coding, position, branches } => {
                let value = self.reuse(whole.paths[path.position()], span)?;
                let tag = operator(Op::Data(Access(coding.clone(), Role::Tag)));
                let tag = self.add(Term::Op(tag, vec![value]), span, None)?;
                (self.compare(tag, Relation::Greater, Term::Nat(position.into()), span)?, branches)
            }
            Decision::Equal { path, ref numeral, branches } => {
                let value = self.reuse(whole.paths[path.position()], span)?;
                (self.compare(value, Relation::Equal, Term::Nat(numeral.clone()), span)?, branches)
            }
        };
        let term = Term::Ifz(test, self.decision(whole, no)?, self.decision(whole, yes)?);
        self.add(term, span, Some(whole.id))
    }

    /// The term of a guard or a body, with the variables of its pattern at these paths.
    fn under(
        &mut self,
        whole: &Match<'_>,
        bindings: &[(VarId, Path)],
        tree: TreeId,
    ) -> Result<TermId, Fault> {
        self.aliases
            .extend(bindings.iter().map(|&(var, path)| (var, whole.paths[path.position()])));
        self.term(tree)
    }

    fn compare(
        &mut self,
        left: TermId,
        relation: Relation,
        right: Term,
        span: Span,
    ) -> Result<TermId, Fault> {
        let right = self.add(right, span, None)?;
        self.add(Term::Op(Op::Compare(relation), vec![left, right]), span, None)
    }

    fn shared(
        &mut self,
        build: impl FnOnce(&mut Self) -> Result<TermId, Fault>,
    ) -> Result<Shared, Fault> {
        let before = self.nodes;
        build(self).map(|term| Shared { term, nodes: self.nodes - before })
    }

    fn reuse(&mut self, shared: Shared, span: Span) -> Result<TermId, Fault> {
        self.count(shared.nodes, span).map(|()| shared.term)
    }

    fn add(&mut self, term: Term, span: Span, tree: Option<TreeId>) -> Result<TermId, Fault> {
        self.count(1, span)?;
        self.lowered.terms.add(term, span, tree)
    }

    fn count(&mut self, nodes: usize, span: Span) -> Result<(), Fault> {
        self.nodes += nodes;
        let message = if self.nodes > self.item_limit {
            format!(
                "as a tree of tests, the cases here pass the limit of {MAX_ADDED_TO_ITEM} added nodes; \
                 move some of them into a definition of their own"
            )
        } else if self.nodes > self.trees.node_count() + MAX_ADDED_NODES {
            format!("the cases of the source pass the limit of {MAX_ADDED_NODES} added nodes here")
        } else {
            return Ok(());
        };
        Err(Fault::limit(span, message))
    }
}

/// The head, in the kernel's programs, of an operation with this many operands.
fn head(operation: &Operation, operands: usize) -> Op {
    operator(match operation {
        Operation::Compare(relation) => return Op::Compare(*relation),
        Operation::Arithmetic(op) => op.clone(),
        Operation::Access(access) => Op::Data(access.clone()),
        Operation::Fst => Op::Fst,
        Operation::Snd => Op::Snd,
        Operation::Tuple if operands == 2 => Op::Pair,
        Operation::Tuple => Op::Data(Access(tuple_type(operands), Role::Make(0))),
        Operation::Make(it) => Op::Data(Access(it.coding.clone(), Role::Make(it.position))),
    })
}

/// The head of a program that applies this operation of indices.
fn operator(on_indices: Op) -> Op {
    Op::Operator(Box::new(on_indices))
}
