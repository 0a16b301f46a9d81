//! Looks for a `decreases` to suggest, where the induction for a claim lacks a measure.

use dlpcf_export::data::Sort;

use super::Analysis;
use super::gap::listed;
use super::legible::Reading;
use super::lemmas::recursion_of;
use crate::prover::budget;
use crate::sizes::Size;
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::Expr;

/// The most measures that are tried. Together they have the work of one search.
const MAX_MEASURES: usize = 24;

impl Analysis<'_> {
    /// Whether a source could write `measure`.
    pub(super) fn is_legible(&self, stated: &Stated, measure: Expr) -> bool {
        let (params, signature) = (&stated.params[..], &stated.signature);
        Reading { params, signature, types: self.translator.source.data_types() }.is_number(measure)
    }

    /// A `decreases` is named only if the claim has been proved with it.
    pub(super) fn advice_on_measure(&self, stated: &Stated, routine: &Routine) -> Option<String> {
        let is_total = routine.cost.is_total();
        if is_total && stated.decreases.is_empty() {
            return None;
        }
        let found = budget::exempt(|| self.measure_that_proves(stated, routine));
        Some(match found {
            Some(measure) => format!("the claim is proved with `decreases {}`", listed(measure)),
            None if is_total => {
                "the function is known to halt, so the claim needs no `decreases`".into()
            }
            None => format!(
                "give {} `decreases`: a number that falls at each call, or several in lexicographic order",
                if stated.decreases.is_empty() { "the claim a" } else { "another" }
            ),
        })
    }

    /// Tries the search's own measures, each argument or its size, their sum, and pairs of them.
    fn measure_that_proves(&self, stated: &Stated, routine: &Routine) -> Option<Vec<Expr>> {
        let mut recursion = recursion_of(&self.groups, routine.cost, &stated.params)?;
        recursion.requires = vec![stated.requires.clone()];
        let (sizes, work) = (&self.translator.sizes, self.options.work());
        let size = |(&param, sort): (&Expr, &Sort)| match sort {
            Sort::Nat => Some(param),
            _ => Some(sizes.varying(Size::Nodes, sort)?.of(&[param])),
        };
        let arguments = stated.params.iter().zip(&stated.signature.arguments);
        let plain = Vec::from_iter(arguments.filter_map(size));
        let own = budget::within(work, || self.bounds.measures(&recursion));
        let mut terms = Vec::new();
        for &term in own.iter().flatten().chain(&plain) {
            if self.is_legible(stated, term) && !terms.contains(&term) {
                terms.push(term);
            }
        }
        let sum = (plain.len() > 1).then(|| vec![Expr::total(plain.iter().copied())]);
        let pairs = terms.iter().flat_map(|&first| {
            terms.iter().filter(move |&&it| it != first).map(move |&second| vec![first, second])
        });
        let measures = terms.iter().map(|&term| vec![term]).chain(sum).chain(pairs);
        let mut theory = self.theory().clone();
        sizes.teach(&mut theory);
        measures.filter(|it| *it != stated.decreases).take(MAX_MEASURES).find(|measure| {
            let induct = || stated.induct(routine, &recursion, measure, &theory, self.hints());
            budget::within(work / MAX_MEASURES as u64, induct).is_ok()
        })
    }
}
