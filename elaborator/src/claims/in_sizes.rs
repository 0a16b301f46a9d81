//! Asks for bounds in the sizes of data, where a theorem or a claim may need them.

use dlpcf_export::data::Signature;

use super::Analysis;
use crate::bounds::Bound;
use crate::prover::budget;
use crate::summaries::Routine;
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
}
