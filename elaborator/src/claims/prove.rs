//! Proves a claim: from what is known, by induction on the claim itself, or by a new search that
//! keeps to the inputs that it requires.

use std::collections::BTreeSet;

use dlpcf_export::data::Sort;

use super::generalise::generalisations;
use super::lemmas::{self, recursion_of, unfold_partial};
use super::valuation::Valuation;
use crate::bounds::{Bounds, Induction, Path};
use crate::prover::{Attempt, Lemma, Proved, Prover, Statement, Stuck, budget};
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::{Expr, Symbol, View};

/// The most side conditions of one claim that are proved as lemmas.
const MAX_LEMMAS: usize = 4;

/// The kernel's work for each side of a condition in a claim with no variable.
const COMPUTATION: u64 = 5_000_000;

impl Stated {
    /// What has to be shown of the recurrences of `routine`.
    pub fn statement(&self, routine: &Routine) -> Statement {
        let (cost, result) =
            (routine.cost.of(&self.params), routine.outcome(&self.params).value.number());
        let results = match self.returns {
            Some([low, high]) if low == high => vec![result.equals(low)],
            Some([low, high]) => vec![low.at_most(result), result.at_most(high)],
            None => Vec::new(),
        };
        let statement = Statement::new(format!("{}.claim", routine.name), &self.params)
            .given(self.requires.clone());
        let ensured = self.ensures.iter().map(|fact| fact.at(&[self.result], &[result]));
        statement.shows(results).shows(ensured).shows([cost.at_most(self.costs.unwrap_or(cost))])
    }

    /// A side condition that stays open may need an induction of its own, so it is tried as a lemma.
    pub fn prove(
        &self,
        routine: &Routine,
        groups: &[Vec<Routine>],
        bounds: &mut Bounds,
    ) -> Attempt<Lemma> {
        let mut tried = Vec::new();
        loop {
            let outcome = budget::share(2, || self.attempt(routine, groups, bounds));
            let Err(Stuck::Open { goal, facts }) = &outcome else { return outcome };
            if tried.len() == MAX_LEMMAS || tried.contains(goal) {
                return outcome;
            }
            tried.push(*goal);
            let step = Statement::new(format!("{}.step", routine.name), &self.params)
                .given(facts.clone())
                .shows([*goal]);
            let step = step.without_idle_variables();
            let is_recurrence = |symbol| {
                groups
                    .iter()
                    .flatten()
                    .any(|it| !it.results.is_empty() && it.symbols().any(|own| own == symbol))
            };
            let prove =
                |step| budget::share(2, || lemmas::prove(bounds.theory(), &step, groups)).ok();
            let stronger = generalisations(&step, is_recurrence);
            let Some(lemma) = [step].into_iter().chain(stronger).find_map(prove) else {
                return outcome;
            };
            bounds.theory_mut().add_stated(lemma);
        }
    }

    /// Whether the claim is on one piece of data, and the kernel can work it out. A search would go
    /// through the value constructor by constructor.
    fn is_computed(&self, statement: &Statement) -> bool {
        let at = Valuation::new(&[], &[], COMPUTATION);
        self.params.is_empty()
            && !self.signature.is_on_numbers()
            && statement.conclusions.iter().all(|&fact| at.holds(fact) == Some(true))
    }

    /// The sizes of arguments that `ensures` mentions, each as a measure, and then their sum. A call on
    /// what another function returned, as in merge sort, lowers those and need not lower the code.
    fn sizes(&self) -> Vec<Vec<Expr>> {
        let data = self.params.iter().zip(&self.signature.arguments);
        let data = Vec::from_iter(data.filter(|(_, sort)| **sort != Sort::Nat).map(|it| *it.0));
        let is_size = |term: &Expr| {
            term.callee().is_some_and(Symbol::is_total)
                && matches!(term.parts()[..], [only] if data.contains(&only))
        };
        let terms = self.ensures.iter().flat_map(|fact| fact.outer_subterms());
        let sizes = BTreeSet::from_iter(terms.filter(is_size));
        let sum = (sizes.len() > 1).then(|| Expr::total(sizes.iter().copied()));
        sizes.into_iter().chain(sum).map(|size| vec![size]).collect()
    }

    fn attempt(
        &self,
        routine: &Routine,
        groups: &[Vec<Routine>],
        bounds: &mut Bounds,
    ) -> Attempt<Lemma> {
        let statement = self.statement(routine);
        if self.is_computed(&statement) {
            return statement.prove(|prover| prover.compute(&[]));
        }
        let directly = |bounds: &Bounds| {
            budget::share(4, || statement.clone().prove_from(bounds.theory(), Prover::auto))
        };
        let mut stuck = match directly(bounds) {
            Ok(lemma) => return Ok(lemma),
            Err(stuck) => stuck,
        };
        let Some(mut recursion) = recursion_of(groups, routine.cost, &self.params) else {
            // It has no induction of its own, but one round may lead to claims that are proved.
            let calls = Vec::from_iter(routine.symbols().map(|symbol| symbol.of(&self.params)));
            let one_round = |prover: &mut Prover| prover.by_unfolding(&calls);
            return budget::share(4, || statement.prove_from(bounds.theory(), one_round))
                .map_err(|later| if matches!(later, Stuck::Open { .. }) { later } else { stuck });
        };
        recursion.requires = vec![self.requires.clone()];
        let (cost, result) = (recursion.members[0].own_cost(), routine.results[0].of(&self.params));
        let measures = match self.decreases[..] {
            [] if cost.is_total() => vec![vec![cost]],
            [] => {
                let (found, sizes) = (bounds.measures(&recursion), self.sizes());
                let most = self.costs.iter().map(|&most| vec![most]).collect();
                [found, sizes, most].concat()
            }
            _ => vec![self.decreases.clone()],
        };
        let induction = Induction {
            unfold: [true, self.returns.is_some() || !self.ensures.is_empty()],
            assume: &|prover, (_, args)| prover.induct(args),
            conclude: &|prover, path| {
                prover.each(|prover, _| conclude(prover, path, [cost, result]))
            },
        };
        for (attempt, measure) in measures.iter().enumerate() {
            let tactic = |prover: &mut Prover| recursion.induct(prover, 0, measure, &induction);
            match budget::share(3, || {
                statement
                    .clone()
                    .on(measure.clone())
                    .prove_from(&bounds.theory().opening_data(), tactic)
            }) {
                Ok(lemma) => return Ok(lemma),
                Err(open @ Stuck::Open { .. }) if attempt == 0 => stuck = open,
                Err(_) => {}
            }
        }
        if self.requires.is_empty() {
            return Err(stuck);
        }
        budget::share(2, || bounds.analyse_within(recursion));
        directly(bounds).map_err(|_| stuck)
    }
}

/// Proves one part of a claim at the end of a round. If that fails, what is open is the goal with
/// the recurrence unfolded and the induction hypotheses put in: a fact of arithmetic, which the
/// user can supply as a lemma.
fn conclude(prover: &mut Prover, path: &Path, [cost, result]: [Expr; 2]) -> Proved {
    unfold_partial(prover);
    let goal = prover.goals()[0];
    let stuck = match budget::share(2, || prover.tentatively(Prover::auto)) {
        Ok(closed) => return Ok(closed),
        Err(stuck) => stuck,
    };
    let hypotheses: Vec<_> = path.hypotheses.iter().map(|&fact| prover.statement(fact)).collect();
    let is_side = goal.sides().iter().any(|side| [cost, result].contains(side));
    if !is_side && goal.outer_subterms().contains(&result) {
        return conclude_inside(prover, path, result, &hypotheses);
    }
    let Some(side) = goal.sides().into_iter().position(|side| side.callee().is_some()) else {
        return Err(stuck);
    };
    let mut sides = goal.sides();
    sides[side] = prover
        .rewritten(prover.rewritten(sides[side].unfolding(), &path.decisions), &path.hypotheses);
    sides[side] = estimated(sides[side], side, &hypotheses);
    prover.have(Expr::make(goal.op(), &sides), Prover::auto)?;
    prover.auto()
}

/// For a goal that has the `result` inside a side, as `length(result)` does. The hypotheses cannot
/// be put in there, so those that bear on what is open stay among its facts.
fn conclude_inside(prover: &mut Prover, path: &Path, result: Expr, hypotheses: &[Expr]) -> Proved {
    let (goal, unfolded) = (prover.goals()[0], prover.unfold_with(result, &path.decisions)?);
    let goal = Expr::make(goal.op(), &goal.sides().map(|side| prover.rewritten(side, &[unfolded])));
    prover.have(goal, Prover::auto).map_err(|mut stuck| {
        if let Stuck::Open { facts, .. } = &mut stuck {
            let has_result =
                |fact: &&Expr| result.callee().is_some_and(|it| fact.symbols().contains(&it));
            facts.extend(hypotheses.iter().filter(has_result));
        }
        stuck
    })?;
    prover.auto()
}

/// A sum, with each call replaced by its bound, where that call is `side` of a hypothesis.
fn estimated(sum: Expr, side: usize, hypotheses: &[Expr]) -> Expr {
    match sum.view() {
        View::Add(left, right) => {
            estimated(left, side, hypotheses) + estimated(right, side, hypotheses)
        }
        _ => hypotheses
            .iter()
            .map(|fact| fact.sides())
            .find(|sides| sides[side] == sum)
            .map_or(sum, |sides| sides[1 - side]),
    }
}
