//! Puts what a claim ensures into its theorem.

use dlpcf_kernel::Ensures;

use super::Analysis;
use crate::prover::{Prover, surely};
use crate::summaries::Routine;
use crate::typing::{self, prove_in};
use crate::workbench::{self, Expr, Step, View};

impl Analysis<'_> {
    /// Follows the conclusion of `theorem`, which is about `routine` and whose definition has the
    /// `exact` judgement. That judgement gives the result, and the claim's lemma the conditions on it.
    pub fn ensure(&self, routine: &Routine, theorem: Step, exact: Step) {
        let claim = self.proved.get(&routine.cost).filter(|it| !it.0.ensures.is_empty());
        let Some((stated, lemma)) = claim else { return };
        let (theory, scope) = (self.theory(), theorem.judgement().scope);
        let by_claim = |prover: &mut Prover| {
            prover.cite(*lemma, &stated.params)?;
            prover.same(&[])
        };
        surely(|| {
            let step = typing::reuse(theory, exact, &scope, &stated.params, by_claim)?;
            let judgement = step.judgement();
            let mut ty = judgement.ty;
            while let View::Modal(_) = ty.view() {
                ty = ty.open(Expr::zero())[2];
            }
            let defined = [judgement.ty.defined(), judgement.weight.defined()];
            let at_result = |fact: &Expr| fact.at(&[stated.result], &ty.sides()[..1]);
            let conditions = Vec::from_iter(stated.ensures.iter().map(at_result));
            let proofs = [
                prove_in(theory, &scope, &defined, by_claim)?,
                prove_in(theory, &scope, &conditions, by_claim)?,
            ];
            let conditions = Expr::terms(&stated.ensures);
            workbench::ensure(Ensures { result: stated.result.0, conditions }, step, proofs);
            Ok(())
        })
    }
}
