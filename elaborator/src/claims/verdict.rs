//! What a theorem says, and the last steps of its derivation.

use super::in_sizes::InSizes;
use super::legible::Reading;
use crate::bounds::{Bound, Bounds};
use crate::outcome::Basis;
use crate::prover::{Attempt, Fact, Lemma, Prover, Statement, Theory, budget, surely};
use crate::shorten::{Shortener, Twins};
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::typing::{self, Condition, first_order};
use crate::workbench::{Expr, Judgement, Scope, Step, Symbol, View};

#[derive(Clone)]
pub(crate) struct Verdict {
    pub basis: Basis,
    params: Vec<Expr>,
    requires: Vec<Expr>,
    /// The cost, if the last of `requires` is that it is defined and no claim says so.
    partial_cost: Option<Expr>,
    returns: [Expr; 2],
    /// Whether those are something other than the recurrence of the result.
    pub(super) has_closed_result: bool,
    weight: Expr,
    /// They relate the recurrences to the result and to the weight.
    lemmas: Vec<Lemma>,
}

impl Verdict {
    /// With `exact`, a recurrence is preferred to an upper bound.
    pub(super) fn new(
        routine: &Routine,
        claim: Option<&Stated>,
        reading: &Reading,
        bounds: &Bounds,
        sized: &InSizes,
        exact: bool,
    ) -> Verdict {
        let theory = &mut bounds.theory().clone();
        sized.costs.iter().for_each(|bound| theory.add(routine.own_cost(), bound.lemma));
        sized.results.iter().for_each(|(quantity, bound)| theory.add(*quantity, bound.lemma));
        let params = reading.params.to_vec();
        let (cost, result) = (routine.cost.of(&params), routine.results[0].of(&params));
        let requires = claim.map(|claim| claim.requires.clone()).unwrap_or_default();
        let basis = if claim.is_some() { Basis::Claimed } else { Basis::Exact };
        let mut verdict = Verdict {
            basis,
            params,
            requires,
            partial_cost: None,
            returns: [result; 2],
            has_closed_result: false,
            weight: cost,
            lemmas: Vec::new(),
        };
        if !cost.is_total() && !verdict.shows(theory, routine, cost.defined()) {
            verdict.requires.push(cost.defined());
            verdict.partial_cost = Some(cost);
        }
        let [mut values, mut costs] =
            [routine.results[0], routine.cost].map(|symbol| bounds.known(symbol, &verdict.params));
        for bound in &sized.costs {
            let known = if bound.exact { &mut costs.exact } else { &mut costs.upper };
            known.extend(bound.indices(&verdict.params));
        }
        let is_value = |it: &&(Expr, Bound)| it.1.exact && it.0.callee() == result.callee();
        values.exact.extend(
            sized.results.iter().filter(is_value).flat_map(|it| it.1.indices(&verdict.params)),
        );
        match claim.and_then(|claim| claim.returns) {
            Some(returns) => verdict.returns = returns,
            None => {
                verdict.returns = [values
                    .exact
                    .into_iter()
                    .filter_map(|form| reading.result(form))
                    .find(|&form| verdict.shows(theory, routine, result.equals(form)))
                    .unwrap_or(result); 2]
            }
        }
        verdict.has_closed_result = verdict.returns != [result; 2];
        let upper =
            costs.upper.into_iter().filter(|_| !exact).map(|bound| (bound, Basis::UpperBound));
        let weights = costs.exact.into_iter().map(|form| (form, Basis::Exact)).chain(upper);
        let mut weights = weights.filter(|&(weight, _)| reading.is_number(weight));
        match claim.and_then(|claim| claim.costs) {
            Some(weight) => verdict.weight = weight,
            None => {
                if let Some((weight, found)) = weights
                    .find(|&(weight, _)| verdict.shows(theory, routine, cost.at_most(weight)))
                {
                    (verdict.weight, verdict.basis) =
                        (weight, if claim.is_some() { basis } else { found });
                }
            }
        }
        verdict
    }

    /// Has the derivation cite the `lemma` of its claim, if only that may show a figure defined.
    pub(super) fn defined_by(mut self, lemma: Option<Lemma>) -> Verdict {
        let is_partial = self.figures().iter().any(|figure| !figure.is_total());
        self.lemmas.extend(lemma.filter(|_| is_partial));
        self
    }

    /// Whether `fact` follows from what is known. Its lemma is kept if so.
    fn shows(&mut self, theory: &Theory, routine: &Routine, fact: Expr) -> bool {
        let statement = Statement::new(format!("{}.shown", routine.name), &self.params)
            .given(self.requires.clone());
        let lemma = budget::share(2, || statement.shows([fact]).prove_from(theory, Prover::auto));
        lemma.map(|lemma| self.lemmas.push(lemma)).is_ok()
    }

    /// Whether the result and the weight are given without a recurrence, and without a condition.
    pub fn is_closed(&self) -> bool {
        self.requires.is_empty()
            && (self.weight + self.returns[0] + self.returns[1]).symbols().is_empty()
    }

    pub fn is_conditional(&self) -> bool {
        !self.requires.is_empty()
    }

    fn figures(&self) -> [Expr; 3] {
        [self.returns[0], self.returns[1], self.weight]
    }

    /// The symbols that the theorem shows, but for those in the conditions of its claim.
    pub(super) fn shown(&self) -> Vec<Symbol> {
        self.figures().into_iter().chain(self.partial_cost).flat_map(Expr::symbols).collect()
    }

    /// The symbols that must keep their equations: those in the conditions of its claim, since a
    /// claim in closed form keeps its statement hash, and those under a binder.
    pub(super) fn fixed(&self) -> Vec<Symbol> {
        let claimed = self.requires.len() - usize::from(self.partial_cost.is_some());
        let binders = self.figures().into_iter().flat_map(Expr::outer_subterms);
        let binders = binders.filter(|term| matches!(term.view(), View::Sum(_) | View::Forest));
        self.requires[..claimed].iter().copied().chain(binders).flat_map(Expr::symbols).collect()
    }

    /// The same theorem, in terms of `twins`.
    pub(super) fn restated(
        &self,
        theory: &Theory,
        shortener: &Shortener,
        twins: &Twins,
    ) -> Attempt<Verdict> {
        let requires: Vec<_> = self.requires.iter().map(|&it| twins.renamed(it)).collect();
        let mut changed = Vec::from(self.figures());
        changed.retain(|&figure| twins.renamed(figure) != figure);
        changed.dedup();
        if changed.is_empty() && requires == self.requires {
            return Ok(self.clone());
        }
        let statement = Statement::new("restated", &self.params)
            .given(requires.clone())
            .shows(self.partial_cost.map(Expr::defined))
            .shows(changed.iter().map(|&figure| figure.equals(twins.renamed(figure))));
        let lemma = statement.prove_from(theory, |prover| {
            self.partial_cost.map(|cost| twins.define_raw(prover, cost)).transpose()?;
            self.cite(prover)?;
            changed.iter().try_for_each(|&figure| shortener.equate(prover, twins, figure))?;
            prover.same(&[])
        })?;
        let [low, high, weight] = self.figures().map(|figure| twins.renamed(figure));
        // It comes first, since the others may need the raw cost to be defined.
        let lemmas = [&[lemma], &self.lemmas[..]].concat();
        Ok(Verdict { requires, returns: [low, high], weight, lemmas, ..self.clone() })
    }

    pub(super) fn cite(&self, prover: &mut Prover) -> Attempt<Vec<Fact>> {
        let facts = self.lemmas.iter().map(|&lemma| prover.cite(lemma, &self.params));
        Ok(facts.collect::<Attempt<Vec<_>>>()?.concat())
    }

    /// The judgement of the theorem, from the `exact` one of its definition.
    pub fn derive(&self, theory: &Theory, exact: Step) -> Step {
        let (scope, [low, high]) = (Scope::new(&self.params, &self.requires), self.returns);
        let ty = first_order(&self.params, Expr::make(dlpcf_kernel::Op::Nat, &[low, high]));
        surely(|| {
            let step = typing::reuse(theory, exact, &scope, &self.params, |prover| {
                self.cite(prover)?;
                prover.same(&[])
            })?;
            typing::subs(
                theory,
                step,
                Judgement { weight: self.weight, ty, ..step.judgement() },
                |prover, condition| {
                    let facts = self.cite(prover)?;
                    let rules = facts
                        .into_iter()
                        .filter(|&fact| prover.statement(fact).op() == dlpcf_kernel::Op::Eq);
                    let rules: Vec<_> = rules.filter(|_| condition == Condition::Type).collect();
                    prover.same(&rules).or_else(|_| prover.auto())
                },
            )
        })
    }

    /// Shows that the type and the weight of the theorem are defined.
    pub fn define(&self, prover: &mut Prover) -> crate::prover::Proved {
        self.cite(prover)?;
        prover.same(&[])
    }
}
