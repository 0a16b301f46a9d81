//! Puts what is known of a result into its theorem: what a claim ensures, or else its sizes.

use dlpcf_kernel::Ensures;

use super::generalise::replaced;
use super::{Analysis, Verdict};
use crate::prover::{Lemma, Prover, surely};
use crate::summaries::Routine;
use crate::typing::{self, prove_in};
use crate::workbench::{self, Expr, Step, View};

/// Conditions on the variable `result`, and the lemmas that show them of the recurrence.
struct Conditions {
    result: Expr,
    facts: Vec<Expr>,
    lemmas: Vec<Lemma>,
}

impl Analysis<'_> {
    /// Follows the conclusion of `theorem`, which is about `routine` and whose definition has the
    /// `exact` judgement. That judgement gives the result, and lemmas the conditions on it.
    pub fn ensure(&self, routine: &Routine, verdict: &Verdict, theorem: Step, exact: Step) {
        let (theory, scope) = (self.theory(), theorem.judgement().scope);
        let params = scope.variables();
        let conditions = match self.proved.get(&routine.cost) {
            Some((stated, lemma)) => {
                let (result, facts) = (stated.result, stated.ensures.clone());
                Conditions { result, facts, lemmas: vec![*lemma] }
            }
            None if verdict.has_closed_result => return,
            None => self.sizes_of_result(routine),
        };
        let Conditions { result, facts, lemmas } = conditions;
        if facts.is_empty() {
            return;
        }
        let by_lemmas = |prover: &mut Prover| {
            verdict.cite(prover)?;
            lemmas.iter().try_for_each(|&lemma| prover.cite(lemma, &params).map(drop))?;
            prover.same(&[])
        };
        surely(|| {
            let step = typing::reuse(theory, exact, &scope, &params, by_lemmas)?;
            let judgement = step.judgement();
            let mut ty = judgement.ty;
            while let View::Modal(_) = ty.view() {
                ty = ty.open(Expr::zero())[2];
            }
            let defined = [judgement.ty.defined(), judgement.weight.defined()];
            let goals = Vec::from_iter(facts.iter().map(|it| it.at(&[result], &ty.sides()[..1])));
            let proofs = [
                prove_in(theory, &scope, &defined, by_lemmas)?,
                prove_in(theory, &scope, &goals, by_lemmas)?,
            ];
            let conditions = Expr::terms(&facts);
            workbench::ensure(Ensures { result: result.0, conditions }, step, proofs);
            Ok(())
        })
    }

    fn sizes_of_result(&self, routine: &Routine) -> Conditions {
        let result = Expr::fresh("result", |name| routine.params.contains(&name));
        let call = routine.results[0].of(&routine.params);
        let bounds = self.in_sizes.get(&routine.cost).into_iter().flat_map(|it| &it.results);
        let stated = bounds.filter_map(|(sum, bound)| {
            Some((bound.plain_fact(*sum).map(|fact| replaced(fact, call, result))?, bound.lemma))
        });
        let (facts, lemmas) = stated.unzip();
        Conditions { result, facts, lemmas }
    }
}
