//! Evaluates terms symbolically, case by case, until only arithmetic on sizes is left.
//!
//! The prover's own search looks at every fact and splits on any test, which is too slow where
//! most facts are about data. A walk follows only the terms that it is given, as an interpreter
//! would, and states each step as a fact. The same walk serves to find the constraints on a bound
//! and then to prove it, so a guess is proved in the very cases that it was made for.

use std::collections::hash_map::Entry;

use dlpcf_kernel::{Access, DataType, Op, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use super::quantities::whole;
use super::system::System;
use crate::bounds::recursion::Call;
use crate::prover::{Attempt, Fact, Proved, Prover, budget};
use crate::workbench::{Expr, Test, View, outcome};

/// What is wanted of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Want {
    /// Its polynomial.
    Number,
    /// Likewise, but only to decide a test.
    Tested,
    /// Its outermost constructor.
    Value,
    /// For a cost, only the calls that it pays for.
    Calls,
}

#[derive(Clone, Copy)]
enum Task {
    Visit(Expr, Want),
    /// The operands are done.
    Operate(Expr),
    Access(Expr, Want),
    Choose(Expr, Want),
    /// Equates a term with its unfolding, or with the branch that a fact decides on. This waits
    /// for that to be visited if the term is not yet known to be defined.
    Equate(Expr, Option<(Expr, Fact)>),
    /// States the induction hypothesis for the call at this position.
    Assume(usize),
    /// Unfolds the sizes of values whose constructors have become known.
    Settle,
}

/// One case of a round of a header.
#[derive(Clone)]
pub(super) struct Walk<'w> {
    system: &'w System<'w>,
    header: usize,
    /// For each header, the terms over its parameters to evaluate at each call.
    focus: &'w [Vec<Expr>],
    is_proof: bool,
    /// Last first.
    tasks: Vec<Task>,
    seen: FxHashSet<(Expr, Want)>,
    /// One step of evaluation for each term, as an equation.
    steps: FxHashMap<Expr, Fact>,
    /// Sizes of values whose constructors are not known.
    parked: Vec<Expr>,
    /// Quotients, logarithms and powers, which the prover has laws to relate.
    opaque: Vec<Expr>,
    /// The groups of other recursions that one round has been followed of, with its arguments.
    unrolled: Vec<(Option<usize>, Vec<Expr>)>,
    /// The calls of headers, in order.
    pub calls: Vec<Call>,
    /// The numbers that evaluation has ended at.
    pub atoms: Vec<(Expr, Want)>,
    pub tests: Vec<Test>,
}

impl<'w> Walk<'w> {
    pub fn new(system: &'w System, header: usize, focus: &'w [Vec<Expr>], is_proof: bool) -> Self {
        let (seen, steps, parked, opaque, unrolled, calls, atoms, tests) = Default::default();
        let terms = focus[header].iter().rev().map(|&term| Task::Visit(term, Want::Number));
        let cost = system.headers[header].own_cost();
        let mut tasks = Vec::from_iter([Task::Settle].into_iter().chain(terms));
        // The cost comes first, since it meets the calls in the order that they are made.
        tasks.push(Task::Visit(cost, if system.is_of_cost() { Want::Number } else { Want::Calls }));
        Walk {
            system,
            header,
            focus,
            is_proof,
            tasks,
            seen,
            steps,
            parked,
            opaque,
            unrolled,
            calls,
            atoms,
            tests,
        }
    }

    /// Calls `visit` at the end of each case that can arise. Nothing is proved.
    pub fn explore(
        mut self,
        prover: &mut Prover,
        visit: &mut dyn FnMut(&mut Prover, &Walk) -> Attempt<()>,
    ) -> Attempt<()> {
        let test = self.run(prover)?;
        if prover.is_contradictory()? {
            return Ok(());
        }
        let Some(test) = test else { return visit(prover, &self) };
        [true, false].into_iter().try_for_each(|holds| {
            prover.supposing(Some(outcome(test, holds)), |it| self.clone().explore(it, visit))
        })
    }

    /// Proves the goals by arithmetic in each case.
    pub fn prove(mut self, prover: &mut Prover) -> Proved {
        let test = self.run(prover);
        if prover.is_contradictory()? {
            return prover.absurd();
        }
        match test? {
            Some((left, right)) => prover.by_cases(left, right, |it, _| self.clone().prove(it)),
            None => prover.directly(),
        }
    }

    /// The terms so far whose top is no sum, product or choice of numbers.
    pub fn operations(&self) -> impl Iterator<Item = Expr> {
        let is_operation = |term: &Expr| matches!(term.view(), View::Sub(..) | View::Min(..));
        let numbers = self.seen.iter().filter(|it| it.1 == Want::Number).map(|it| it.0);
        numbers.filter(is_operation).chain(self.opaque.iter().copied())
    }

    /// Goes on to the end, or to a test that the facts do not decide.
    fn run(&mut self, prover: &mut Prover) -> Attempt<Option<Test>> {
        while let Some(task) = self.tasks.pop() {
            budget::spend(2)?;
            let mut open = None;
            match task {
                Task::Visit(term, want) => self.visit(prover, term, want)?,
                Task::Operate(term) => open = prover.state_operation(term)?,
                Task::Access(term, want) => self.access(prover, term, want)?,
                Task::Choose(term, want) => open = self.choose(prover, term, want)?,
                Task::Equate(term, branch) => self.equate(prover, term, branch)?,
                Task::Assume(call) => {
                    drop(prover.induct_on(self.calls[call].0, &self.calls[call].1)?)
                }
                Task::Settle => self.settle(prover)?,
            }
            if open.is_some() {
                self.tasks.push(task);
                return Ok(open);
            }
        }
        Ok(None)
    }

    fn then(&mut self, terms: &[Expr], want: Want) {
        self.tasks.extend(terms.iter().rev().map(|&term| Task::Visit(term, want)));
    }

    fn visit(&mut self, prover: &mut Prover, term: Expr, want: Want) -> Attempt<()> {
        let is_idle = || want == Want::Calls && term.is_total() && !self.system.recurs_in(term);
        if !self.seen.insert((term, want)) || is_idle() {
            return Ok(());
        }
        match term.view() {
            View::Numeral | View::Sum(_) | View::Forest => {}
            View::Var => self.end_at(prover, term, want)?,
            View::If(left, right, ..) => {
                self.tasks.push(Task::Choose(term, want));
                self.then(&[left, right], Want::Tested);
            }
            View::Call(_) if self.system.sizing.size_in(term).is_none() => {
                self.call(prover, term, want)?
            }
            View::Pair(..) | View::Data(Role::Make(_)) => {
                if want != Want::Value && term.truth().is_some() {
                    prover.state_operation(term)?;
                }
            }
            // A `match` tests the tag of a truth value, where an `if` and a size test the value.
            View::Data(Role::Tag) if term.op() == tag_of_truth() => {
                self.step(prover, term, None, want)?
            }
            View::Call(_) | View::Fst(_) | View::Snd(_) | View::Data(_) => {
                self.tasks.push(Task::Access(term, want));
                self.then(&term.parts(), Want::Value);
            }
            _ if want == Want::Value => {}
            View::Min(..) | View::Max(..) if want != Want::Calls => {
                self.step(prover, term, None, want)?
            }
            view => {
                let is_opaque = match view {
                    View::Pow(_, exponent) => exponent.numeral().is_none(),
                    _ => matches!(view, View::Div(..) | View::Mod(..) | View::Log2(_)),
                };
                if want != Want::Calls && (is_opaque || matches!(view, View::Sub(..))) {
                    self.opaque.extend(is_opaque.then_some(term));
                    self.tasks.push(Task::Operate(term));
                }
                self.then(&term.parts(), want);
            }
        }
        Ok(())
    }

    fn call(&mut self, prover: &mut Prover, term: Expr, want: Want) -> Attempt<()> {
        let (system, args) = (self.system, term.parts());
        match system.header_of(term) {
            Some(header) if (header, &args) == (self.header, &system.headers[header].params) => {
                self.step(prover, term, None, want)
            }
            Some(header) if !self.calls.iter().any(|it| (it.0, &it.1) == (header, &args)) => {
                self.seen.remove(&(term, want));
                self.tasks.push(Task::Visit(term, want));
                self.recur((header, args));
                Ok(())
            }
            None if system.unfolds(term, want, &prover.theory)
                || system.is_twin(term)
                || self.unrolls(term, want) =>
            {
                self.step(prover, term, None, want)
            }
            _ => self.end_at(prover, term, want),
        }
    }

    /// Whether to follow one round of another recursion, since it is given a value that was just built.
    fn unrolls(&mut self, call: Expr, want: Want) -> bool {
        let group = call.callee().and_then(|symbol| self.system.sizing.group_of(symbol));
        let (args, known) = (call.parts(), self.unrolled.iter().find(|it| it.0 == group));
        let unrolls = self.system.is_deep
            && want != Want::Calls
            && call.is_total()
            && known.is_none_or(|it| it.1 == args)
            && args.iter().any(|arg| arg.is_built() && !arg.parts().is_empty());
        self.unrolled.extend(unrolls.then_some((group, args)));
        self.system.went_deep.set(self.system.went_deep.get() || unrolls);
        unrolls
    }

    fn recur(&mut self, (header, args): Call) {
        let at = |terms: &[Expr]| -> Vec<_> {
            terms.iter().map(|it| it.at(&self.system.headers[header].params, &args)).collect()
        };
        let (outputs, features): (Vec<_>, Vec<_>) =
            self.focus[header].iter().partition(|&&term| self.system.recurs_in(term));
        // Until the hypothesis says so, the call may not be defined. To get that, the measure must
        // be seen to fall, and it may be made of the features.
        self.then(&at(&outputs), Want::Number);
        if self.is_proof {
            self.tasks.extend([Task::Assume(self.calls.len()), Task::Settle]);
        }
        self.then(&at(&features), Want::Number);
        let own = self.focus[self.header].iter().filter(|&&term| !self.system.recurs_in(term));
        self.then(&Vec::from_iter(own.copied()), Want::Number);
        self.calls.push((header, args));
    }

    fn choose(&mut self, prover: &mut Prover, term: Expr, want: Want) -> Attempt<Option<Test>> {
        let View::If(left, right, yes, no) = term.view() else { return Ok(None) };
        prover.define(left + right)?;
        let Some((holds, decision)) = prover.decision(left, right)? else {
            self.tests.push((left, right));
            return Ok(Some((left, right)));
        };
        self.step(prover, term, Some((if holds { yes } else { no }, decision)), want).map(|()| None)
    }

    /// Goes on from `term` to its unfolding, or to the `branch` that a fact decides on.
    fn step(
        &mut self,
        prover: &mut Prover,
        term: Expr,
        branch: Option<(Expr, Fact)>,
        want: Want,
    ) -> Attempt<()> {
        if prover.is_defined(term) || (term.callee().is_some() && prover.define(term).is_ok()) {
            self.equate(prover, term, branch)?;
        } else {
            self.tasks.push(Task::Equate(term, branch));
        }
        self.tasks.push(Task::Visit(branch.map_or_else(|| term.unfolding(), |it| it.0), want));
        Ok(())
    }

    fn equate(&mut self, prover: &mut Prover, term: Expr, to: Option<(Expr, Fact)>) -> Attempt<()> {
        if let Entry::Vacant(step) = self.steps.entry(term) {
            step.insert(match to {
                Some((branch, decision)) => prover.take_branch(term, branch, &[decision])?,
                None => prover.unfold_with(term, &[])?,
            });
        }
        Ok(())
    }

    /// For a field, a tag or a size, once its operand is evaluated.
    fn access(&mut self, prover: &mut Prover, term: Expr, want: Want) -> Attempt<()> {
        let operand = term.parts()[0];
        let mut value = operand;
        while let Some(&step) = self.steps.get(&value) {
            value = prover.value(step);
        }
        let fact = if let Some(&known) = self.steps.get(&term) {
            known
        } else if value != operand {
            let equal = prover.have(operand.equals(value), Prover::directly)?;
            prover.rewrite(term, &[equal])?
        } else if term.projected().is_some() {
            prover.project(term)?
        } else if !value.is_built() || whole(term).is_some() {
            self.parked.extend(term.callee().map(|_| term));
            return self.end_at(prover, term, want);
        } else if term.callee().is_some() {
            prover.measure_built(term)?
        } else {
            return prover.state_tag(value);
        };
        self.steps.insert(term, fact);
        self.tasks.push(Task::Visit(prover.value(fact), want));
        Ok(())
    }

    /// Cites what is known of a number that evaluation cannot look into.
    fn end_at(&mut self, prover: &mut Prover, atom: Expr, want: Want) -> Attempt<()> {
        if matches!(want, Want::Value | Want::Calls) {
            return Ok(());
        }
        let mut lemmas = self.system.lemmas_on(self.header, atom, &prover.theory);
        if self.system.is_deep && self.system.sizing.size_in(atom).is_some() {
            let twins = |it: &(Expr, Want)| self.system.lemma_on_twins(self.header, [it.0, atom]);
            lemmas.extend(self.atoms.iter().filter_map(twins));
        }
        self.atoms.push((atom, want));
        for (lemma, args) in lemmas {
            // A lemma whose hypotheses do not hold here is of no use, and no more than that.
            for fact in prover.cite_by(lemma, &args, Prover::directly).unwrap_or_default() {
                self.tasks.push(Task::Visit(prover.statement(fact), want));
            }
        }
        Ok(())
    }

    fn settle(&mut self, prover: &mut Prover) -> Attempt<()> {
        let mut unfolded = Vec::new();
        for size in std::mem::take(&mut self.parked) {
            if self.knows_constructor(prover, size)? {
                let fact = prover.unfold(size)?;
                unfolded.push(prover.value(fact));
            } else {
                self.parked.push(size);
            }
        }
        if unfolded.is_empty() {
            unfolded = prover.relate_all(&self.opaque)?;
            unfolded.retain(|&fact| !self.seen.contains(&(fact, Want::Number)));
        }
        if unfolded.is_empty() {
            return Ok(());
        }
        self.tasks.push(Task::Settle);
        self.then(&unfolded, Want::Number);
        Ok(())
    }

    /// Whether the facts decide which equation of a size applies.
    fn knows_constructor(&self, prover: &mut Prover, size: Expr) -> Attempt<bool> {
        let mut rest = size.unfolding();
        while let View::If(tag, last, yes, no) = rest.view() {
            let tested = self.seen.contains(&(tag, Want::Tested));
            let decision = if tested { prover.decision(tag, last)? } else { None };
            let Some((holds, _)) = decision else { return Ok(false) };
            rest = if holds { yes } else { no };
        }
        Ok(true)
    }
}

fn tag_of_truth() -> Op {
    Op::Data(Access(DataType::boolean(), Role::Tag))
}
