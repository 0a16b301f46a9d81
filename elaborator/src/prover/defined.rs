//! Shows that terms are defined.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::state::{Mark, Uses};
use super::{Attempt, Prover, Statement, budget, surely};
use crate::workbench::{Expr, Symbol, View};

/// Defines a symbol, whose recursion lowers `measure`, and proves it total.
pub(crate) fn total_symbol(
    name: &str,
    params: &[Expr],
    measure: &[Expr],
    body: impl FnOnce(Symbol) -> Expr,
) -> Symbol {
    let symbol = Symbol::defined(name, params, body);
    let call = symbol.of(params);
    let statement = Statement::new(format!("{}.total", symbol.name()), params);
    surely(|| {
        statement.shows([call.defined()]).on(measure.to_vec()).prove(|prover| {
            prover.define_calls_by(move |prover, call| {
                (call.callee() == Some(symbol)).then(|| prover.induct(&call.parts()).map(drop))
            });
            prover.unfold_with(call, &[])?;
            prover.same(&[])
        })
    });
    symbol
}

impl Prover {
    /// Has `definer` deal with calls first, for as long as this proof lasts.
    pub fn define_calls_by(
        &mut self,
        definer: impl Fn(&mut Prover, Expr) -> Option<Attempt<()>> + 'static,
    ) {
        self.definer = Some(Rc::new(definer));
    }

    /// The facts that make `term` evidently defined, if it is.
    pub(super) fn support(&self, term: Expr) -> Option<Uses> {
        let (mut uses, mut seen, mut pending) = (Uses::new(), FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            if let Some(&fact) = self.defined.get(&term) {
                uses.insert(fact);
            } else if !term.is_total() && seen.insert(term) {
                match term.view() {
                    View::Call(symbol) if !symbol.is_total() => return None,
                    View::Forest => return None,
                    _ => pending.extend(term.parts()),
                }
            }
        }
        Some(uses)
    }

    pub fn is_defined(&self, term: Expr) -> bool {
        self.support(term).is_some()
    }

    pub(super) fn define_all(&mut self, terms: &[Expr]) -> Attempt<Uses> {
        let mut uses = Uses::new();
        for &term in terms {
            self.define(term)?;
            uses.extend(self.support(term).map_or_else(|| self.stuck(term.defined()), Ok)?);
        }
        Ok(uses)
    }

    /// Makes an index or a type evidently defined.
    pub fn define(&mut self, term: Expr) -> Attempt<()> {
        if self.is_defined(term) || (self.expose()? && self.is_defined(term)) {
            return Ok(());
        }
        budget::spend(1)?;
        match term.view() {
            View::If(left, right, yes, no) => self.define_choice(term, [left, right], [yes, no]),
            View::Call(_) | View::Forest => self.define_call(term),
            View::Sum(count) => self.define_sum(term, count),
            View::Modal(_) => {
                let copy = self.fresh("i");
                term.open(copy).into_iter().try_for_each(|part| self.define_apart_from(copy, part))
            }
            _ => term.parts().into_iter().try_for_each(|part| self.define(part)),
        }
    }

    /// Defines the largest parts of `term` that do not mention `variable`.
    fn define_apart_from(&mut self, variable: Expr, term: Expr) -> Attempt<()> {
        if term.is_total() || !term.mentions(variable) {
            return self.define(term);
        }
        if term.op().binds_from().is_none() {
            return term
                .parts()
                .into_iter()
                .try_for_each(|part| self.define_apart_from(variable, part));
        }
        // One variable can stand for both: only the parts that mention neither are looked at.
        term.open(variable).into_iter().try_for_each(|part| self.define_apart_from(variable, part))
    }

    /// Takes the branch of each `if` that is known to be defined and whose test is known, so that
    /// the branch is known to be defined too. Gives whether there was one.
    fn expose(&mut self) -> Attempt<bool> {
        let (mut next, before) = (0, self.facts.len());
        while let Some(&term) = self.arrivals.get(next) {
            next += 1;
            if let View::If(left, right, yes, no) = term.view()
                && !self.is_marked(Mark::Stated, term)
                && let Some((holds, decision)) = self.known_decision(left, right)
            {
                self.mark(Mark::Stated, term);
                self.take_branch(term, if holds { yes } else { no }, &[decision])?;
            }
        }
        Ok(self.facts.len() > before)
    }

    fn define_choice(&mut self, term: Expr, test: [Expr; 2], branches: [Expr; 2]) -> Attempt<()> {
        let [left, right] = test;
        self.define_all(&test)?;
        if self.is_defined(term) {
            return Ok(());
        }
        let take = |prover: &mut Prover| {
            let Some((holds, decision)) = prover.known_decision(left, right) else {
                return prover.stuck(term.defined());
            };
            prover.take_branch(term, branches[usize::from(!holds)], &[decision]).map(drop)
        };
        if self.known_decision(left, right).is_some() {
            return take(self);
        }
        let tactic = |prover: &mut Prover| {
            prover.by_cases(left, right, |prover, _| match take(prover) {
                Ok(()) => prover.same(&[]),
                Err(stuck) => prover.refute().map_err(|_| stuck),
            })
        };
        self.have(term.defined(), tactic).map(drop)
    }

    fn define_call(&mut self, term: Expr) -> Attempt<()> {
        self.define_all(&term.strict_parts())?;
        if self.is_defined(term) {
            return Ok(());
        }
        if let Some(outcome) = self.definer.clone().and_then(|definer| definer(self, term)) {
            return outcome;
        }
        if self.define_by_congruence(term, false)? || !self.mark(Mark::Defining, term) {
            return if self.is_defined(term) { Ok(()) } else { self.stuck(term.defined()) };
        }
        let mut outcome = self.stuck(term.defined());
        for (_, lemma, args) in self.theory.instances(term) {
            let hypotheses = lemma.statement().at(&args).hypotheses;
            if outcome.is_err() && !hypotheses.contains(&term.defined()) {
                outcome = self.cite(lemma, &args).map(drop);
            }
        }
        if outcome.is_err() && self.define_by_congruence(term, true)? {
            outcome = Ok(());
        }
        if outcome.is_err() && self.theory.is_plain(term) {
            outcome = self.unfold(term).map(drop);
        }
        self.unmark(Mark::Defining, term);
        outcome
    }

    fn define_sum(&mut self, term: Expr, count: Expr) -> Attempt<()> {
        let variable = self.fresh("i");
        self.define(count)?;
        // A constant part need not be defined if the sum is empty, so this may fail.
        let constants = self.define_apart_from(variable, term.open(variable)[1]);
        if (constants.is_ok() && self.is_defined(term)) || self.define_by_congruence(term, false)? {
            return Ok(());
        }
        self.termwise(count, |a| term.open(a)[1].defined(), |prover, _| prover.same(&[])).map(drop)
    }
}
