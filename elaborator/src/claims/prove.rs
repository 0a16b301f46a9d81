//! Proves a claim: from what is known, by induction on the claim itself, or by a new search that
//! keeps to the inputs that it requires.

use std::collections::BTreeSet;

use dlpcf_export::data::Sort;

use super::generalise::generalisations;
use super::lemmas::{self, recursion_of};
use super::round::{Gap, Hints, Round, Unproved};
use super::valuation::Valuation;
use crate::bounds::{Bounds, Recursion};
use crate::prover::{Lemma, Prover, Statement, Stuck, Theory, budget};
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::{Expr, Symbol};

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
    pub(super) fn prove(
        &self,
        routine: &Routine,
        groups: &[Vec<Routine>],
        bounds: &mut Bounds,
        hints: Hints,
    ) -> Result<Lemma, Unproved> {
        let mut tried = Vec::new();
        loop {
            let outcome = budget::share(2, || self.attempt(routine, groups, bounds, hints));
            let Err(Unproved { stuck: Stuck::Open { goal, facts }, .. }) = &outcome else {
                return outcome;
            };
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
        hints: Hints,
    ) -> Result<Lemma, Unproved> {
        let statement = self.statement(routine);
        if self.is_computed(&statement) {
            return Ok(statement.prove(|prover| prover.compute(&[]))?);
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
                .map_err(|later| if matches!(later, Stuck::Open { .. }) { later } else { stuck })
                .map_err(Unproved::from);
        };
        recursion.requires = vec![self.requires.clone()];
        let measures = match self.decreases[..] {
            [] => self.measures(&recursion, bounds),
            _ => vec![self.decreases.clone()],
        };
        let mut gap: Option<Box<Gap>> = None;
        for (attempt, measure) in measures.iter().enumerate() {
            let induct = || self.induct(routine, &recursion, measure, bounds.theory(), hints);
            let unproved = match budget::share(3, induct) {
                Ok(lemma) => return Ok(lemma),
                Err(unproved) => unproved,
            };
            if attempt == 0 && matches!(unproved.stuck, Stuck::Open { .. }) {
                stuck = unproved.stuck;
            }
            if unproved.gap.as_ref().map(|it| it.rank()) > gap.as_ref().map(|it| it.rank()) {
                gap = unproved.gap;
            }
        }
        if self.requires.is_empty() {
            return Err(Unproved { stuck, gap });
        }
        budget::share(2, || bounds.analyse_within(recursion));
        directly(bounds).map_err(|_| Unproved { stuck, gap })
    }

    /// Those to try where the claim has no `decreases`.
    pub(super) fn measures(&self, recursion: &Recursion, bounds: &Bounds) -> Vec<Vec<Expr>> {
        let cost = recursion.members[0].own_cost();
        if cost.is_total() {
            return vec![vec![cost]];
        }
        let most = self.costs.iter().map(|&most| vec![most]).collect();
        [bounds.measures(recursion), self.sizes(), most].concat()
    }

    /// By induction on `measure`, along a recursion that has `routine` as its only header.
    pub(super) fn induct(
        &self,
        routine: &Routine,
        recursion: &Recursion,
        measure: &[Expr],
        theory: &Theory,
        hints: Hints,
    ) -> Result<Lemma, Unproved> {
        let (claims, statement) = ([self], self.statement(routine).on(measure.to_vec()));
        let round = Round::new(hints, recursion, &claims);
        let unfold = [true, self.returns.is_some() || !self.ensures.is_empty()];
        statement
            .prove_from(&theory.opening_data(), |prover| round.prove(prover, 0, measure, unfold))
            .map_err(|stuck| round.unproved(stuck))
    }
}
