//! Proves that the short recurrences have the values of the raw ones, by induction on the cost.

use super::simplify::{Decision, Simplifier};
use super::{Shortener, Twins};
use crate::prover::{Attempt, Lemma, Proved, Prover, Statement, prove_together};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, Test, View};

/// Whose cost a proof knows to be defined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Raw,
    Short,
}

pub(super) struct Agreement<'a> {
    pub shortener: &'a Shortener<'a>,
    pub simplifier: &'a Simplifier<'a>,
    pub twins: &'a Twins,
    pub known: Side,
    /// The routines whose lemmas are being proved together.
    pub members: &'a [Routine],
}

impl Agreement<'_> {
    /// For each member: where its known cost is defined, each of its symbols equals its twin.
    ///
    /// The lemmas also mention the `witnesses`, since a certificate keeps only what is mentioned.
    pub fn prove(&self, witnesses: &[Symbol]) -> Attempt<Vec<Lemma>> {
        let twinned = |routine: &Routine| -> Vec<Expr> {
            let symbols = routine.symbols().filter(|&it| self.twins.of(it) != it);
            symbols.map(|symbol| symbol.of(&routine.params)).collect()
        };
        let cost = |routine: &Routine| match self.known {
            Side::Raw => routine.own_cost(),
            Side::Short => self.twins.renamed(routine.own_cost()),
        };
        let at_zero = |witness: &Symbol| witness.of(&vec![Expr::zero(); witness.arity()]);
        let mention = Expr::total(witnesses.iter().map(at_zero)).defined();
        let width = self.members.iter().map(|it| twinned(it).len()).max().unwrap_or(0);
        let is_partial = self.members.iter().any(|routine| !routine.cost.is_total());
        let statement = |routine: &Routine| {
            let calls = twinned(routine).into_iter().chain(std::iter::repeat(Expr::zero()));
            Statement::new(format!("{}.short", routine.name), &routine.params)
                .given(is_partial.then(|| cost(routine).defined()))
                .shows(calls.take(width).map(|call| call.equals(self.twins.renamed(call))))
                .shows((!witnesses.is_empty()).then_some(mention))
                .on([cost(routine)])
        };
        prove_together(
            &self.shortener.theory.domains(),
            &Vec::from_iter(self.members.iter().map(statement)),
            |prover, member| {
                let routine = &self.members[member];
                let goals = prover.goals();
                let is_wanted = |call: &Expr| goals.iter().any(|goal| goal.sides()[0] == *call);
                // This shows that each call costs less.
                prover.unfold_with(cost(routine), &[])?;
                for call in twinned(routine).into_iter().filter(is_wanted) {
                    self.equate(prover, call.unfolding())?;
                    prover.unfold_with(call, &[])?;
                    prover.unfold_with(self.twins.renamed(call), &[])?;
                }
                prover.directly()
            },
        )
    }

    fn short(&self, term: Expr) -> Expr {
        self.twins.renamed(self.simplifier.simplified(term))
    }

    /// States that `term` equals its short form, unless they are the same.
    pub fn equate(&self, prover: &mut Prover, term: Expr) -> Attempt<()> {
        let (short, parts) = (self.short(term), term.strict_parts());
        if short == term || prover.find(term.equals(short)).is_some() {
            return Ok(());
        }
        parts.iter().try_for_each(|&part| self.equate(prover, part))?;
        let tactic = |prover: &mut Prover| match term.view() {
            View::If(left, right, yes, no) => self.choice(prover, term, (left, right), [yes, no]),
            View::Add(..) => prover.arith(),
            _ => self.operation(prover, term),
        };
        prover.have(term.equals(short), tactic).map(drop)
    }

    /// For a call or another strict operation, whose parts have been equated.
    fn operation(&self, prover: &mut Prover, term: Expr) -> Proved {
        let (short, rebuilt) = (self.short(term), term.map_parts(|part| self.short(part)));
        let (mut unfolded, mut alike) = (rebuilt, (term, rebuilt));
        match (term.callee(), self.simplifier.closed(term)) {
            (Some(symbol), Some(instance)) => {
                let lemma = self.shortener.closed(symbol).map(|it| it.lemma);
                lemma.map(|lemma| prover.cite(lemma, &rebuilt.parts())).transpose()?;
                unfolded = self.twins.renamed(instance);
            }
            (Some(symbol), None) if self.twins.of(symbol) != symbol => {
                // The lemma is taken at the arguments that the known cost has.
                let args = if self.known == Side::Raw { term.parts() } else { rebuilt.parts() };
                match self.members.iter().position(|it| it.symbols().any(|own| own == symbol)) {
                    Some(member) => prover.induct_on(member, &args)?,
                    None => prover.cite(self.twins.lemma(symbol, self.known), &args)?,
                };
                if self.known == Side::Raw {
                    alike = (self.twins.of(symbol).of(&args), short);
                }
            }
            _ => {}
        }
        if alike.0 != alike.1 {
            prover.congruent(alike.0, alike.1)?;
        }
        if short.view() == View::Numeral && unfolded != short && unfolded.is_constant() {
            prover.have(unfolded.equals(short), |prover| prover.compute(&[]))?;
        }
        prover.directly()
    }

    /// For an `if`, the sides of whose test have been equated.
    fn choice(&self, prover: &mut Prover, term: Expr, test: Test, arms: [Expr; 2]) -> Proved {
        prover.by_cases(test.0, test.1, |prover, holds| {
            let arm = arms[usize::from(!holds)];
            let mut branches = vec![(term, arm, prover.case(test, holds)?)];
            match self.simplifier.decision(test) {
                Decision::Always(outcome) if outcome != holds => return prover.refute(),
                Decision::Like((left, right), same) if self.short(term) != self.short(arm) => {
                    let [left, right] = [left, right].map(|side| self.twins.renamed(side));
                    let case = if holds == same { left.at_most(right) } else { right.below(left) };
                    branches.push((self.short(term), self.short(arm), prover.recall(case)?));
                }
                _ => {}
            }
            // A side that is defined makes its branch so, which the calls in that branch need.
            for &(whole, branch, decision) in &branches {
                if prover.is_defined(whole) {
                    prover.select(whole, branch, &[decision])?;
                }
            }
            self.equate(prover, arm)?;
            for (whole, branch, decision) in branches {
                prover.select(whole, branch, &[decision])?;
            }
            prover.directly()
        })
    }
}
