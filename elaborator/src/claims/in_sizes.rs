//! Asks for bounds in the sizes of data, where a theorem or a claim may need them.

use dlpcf_export::data::Signature;

use super::Analysis;
use crate::bounds::Bound;
use crate::prover::{Lemma, Prover, budget};
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::Expr;

/// The bounds in the sizes of a definition's data.
#[derive(Default)]
pub(super) struct InSizes {
    /// The best comes first.
    pub costs: Vec<Bound>,
    /// Each with the quantity of the result that it bounds.
    pub results: Vec<(Expr, Bound)>,
}

impl Analysis<'_> {
    /// A recursion on data that is not structural may halt all the same, by a bound on its cost.
    pub(super) fn halt_by_sizes(&self, members: &[Routine]) {
        for member in members.iter().filter(|member| self.sizing.is_on_data(member.cost)) {
            if !member.cost.is_total() {
                budget::within(self.options.work(), || {
                    self.sizing.cost(self.theory(), member, None)
                });
            }
        }
    }

    /// Bounds the cost and the result of a definition, if they have to do with data. This must come
    /// before its derivation, which depends on whether its cost is total.
    pub fn size_up(&mut self, routine: &Routine, signature: &Signature) {
        if self.in_sizes.contains_key(&routine.cost) {
            return;
        }
        let (sizing, theory, work) = (&self.sizing, self.theory(), self.options.work());
        let mut found = InSizes::default();
        if sizing.is_on_data(routine.cost) {
            found.costs = budget::within(work, || sizing.cost(theory, routine, Some(signature)));
        }
        if !signature.is_on_numbers() || sizing.is_on_data(routine.results[0]) {
            found.results = budget::within(work / 8, || sizing.result(theory, routine, signature));
        }
        self.in_sizes.insert(routine.cost, found);
    }

    /// The lemma of a claim that follows from the inferred bounds by arithmetic, as a pasted one does.
    pub(super) fn by_inferred(&self, routine: &Routine, stated: &Stated) -> Option<Lemma> {
        let InSizes { costs, results } = self.in_sizes.get(&routine.cost)?;
        let bounds = Vec::from_iter(costs.iter().chain(results.iter().map(|(_, bound)| bound)));
        (!bounds.is_empty() && routine.cost.is_total()).then_some(())?;
        // With no theory, each size is an unknown that the prover does not unfold.
        let tactic = |prover: &mut Prover| {
            bounds.iter().try_for_each(|it| prover.cite(it.lemma, &stated.params).map(drop))?;
            prover.auto()
        };
        budget::share(30, || stated.statement(routine).prove(tactic)).ok()
    }
}
