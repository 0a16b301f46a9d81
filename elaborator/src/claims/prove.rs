//! Proves a claim: from what is known, by induction on the claim itself, or by a new search that
//! keeps to the inputs that it requires.

use super::lemmas::{self, recursion_of, unfold_partial};
use crate::bounds::{Bounds, Induction, Path};
use crate::prover::{Attempt, Lemma, Proved, Prover, Statement, Stuck, budget};
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::{Expr, View};

/// The most side conditions of one claim that are proved as lemmas.
const MAX_LEMMAS: usize = 4;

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
            let Ok(lemma) = budget::share(2, || {
                lemmas::prove(bounds.theory(), &step.without_idle_variables(), groups)
            }) else {
                return outcome;
            };
            bounds.theory_mut().add_stated(lemma);
        }
    }

    fn attempt(
        &self,
        routine: &Routine,
        groups: &[Vec<Routine>],
        bounds: &mut Bounds,
    ) -> Attempt<Lemma> {
        let statement = self.statement(routine);
        let directly = |bounds: &Bounds| {
            budget::share(4, || statement.clone().prove_from(bounds.theory(), Prover::auto))
        };
        let mut stuck = match directly(bounds) {
            Ok(lemma) => return Ok(lemma),
            Err(stuck) => stuck,
        };
        let Some(mut recursion) = recursion_of(groups, routine.cost, &self.params) else {
            return Err(stuck);
        };
        recursion.requires = vec![self.requires.clone()];
        let cost = recursion.members[0].own_cost();
        let measures = match self.decreases[..] {
            [] if cost.is_total() => vec![vec![cost]],
            [] => {
                [bounds.measures(&recursion), self.costs.iter().map(|&most| vec![most]).collect()]
                    .concat()
            }
            _ => vec![self.decreases.clone()],
        };
        let induction = Induction {
            unfold: [true, self.returns.is_some() || !self.ensures.is_empty()],
            assume: &|prover, (_, args)| prover.induct(args),
            conclude: &|prover, path| prover.each(|prover, _| conclude(prover, path)),
        };
        for (attempt, measure) in measures.iter().enumerate() {
            let tactic = |prover: &mut Prover| recursion.induct(prover, 0, measure, &induction);
            match budget::share(3, || {
                statement.clone().on(measure.clone()).prove_from(bounds.theory(), tactic)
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
fn conclude(prover: &mut Prover, path: &Path) -> Proved {
    unfold_partial(prover);
    let goal = prover.goals()[0];
    let stuck = match budget::share(2, || prover.tentatively(Prover::auto)) {
        Ok(closed) => return Ok(closed),
        Err(stuck) => stuck,
    };
    let hypotheses: Vec<_> = path.hypotheses.iter().map(|&fact| prover.statement(fact)).collect();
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
