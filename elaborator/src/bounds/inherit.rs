//! Bounds a routine that is not recursive by adding up the bounds of its callees. Unlike a
//! template, that keeps whatever shape a claim gave them.

use super::form::Form;
use super::knowledge::Knowledge;
use super::sample::{Formula, Sampler, points};
use super::search::Search;
use crate::prover::poly::Poly;
use crate::prover::{Prover, budget};
use crate::workbench::{Expr, View};

/// The sizes of input at which two bounds are compared. The second serves those that overflow.
const SCALES: [u64; 2] = [1 << 12, 12];

impl Search<'_> {
    /// Does so if a callee has a claimed bound, or if no template gave one. Gives whether there is
    /// a new bound.
    pub fn inherit(&mut self) -> bool {
        let routine = self.recursion.members[0].clone();
        let (knowledge, cost) = (&*self.knowledge, routine.own_cost());
        let callees = cost.unfolding().symbols();
        let claims = Vec::from_iter(callees.iter().filter_map(|it| knowledge.claimed.get(it)));
        let best = knowledge.upper.get(&routine.cost).and_then(|forms| forms.first());
        if self.recursion.is_recursive() || (claims.is_empty() && best.is_some()) {
            return false;
        }
        let Some(poly) = knowledge.added_up(&routine.params, cost.unfolding()) else {
            return false;
        };
        let form = Form::new(&routine.params, poly);
        let named = Vec::from_iter(claims.iter().flat_map(|claim| claim.index().symbols()));
        if !form.index().symbols().iter().all(|symbol| named.contains(symbol))
            || best.is_some_and(|best| !knowledge.is_below(&form, best))
        {
            return false;
        }
        let [left, right] = form.sides(cost);
        let statement = self.recursion.wherever_defined(0, "bound").on([]);
        let proof = || {
            statement.shows([left.at_most(right)]).prove_from(&knowledge.theory, |prover| {
                prover.unfold_with(cost, &[])?;
                Prover::auto(prover)
            })
        };
        let Ok(lemma) = budget::share(2, proof) else { return false };
        if !claims.is_empty() {
            self.knowledge.claimed.insert(routine.cost, form.clone());
        }
        self.knowledge.theory.add(cost, lemma);
        self.knowledge.upper.entry(routine.cost).or_default().insert(0, form);
        true
    }
}

impl Knowledge {
    /// A guess at a bound on `cost`, with the claimed bound of each call that has one.
    fn added_up(&self, params: &[Expr], cost: Expr) -> Option<Poly> {
        budget::spend(1).ok()?;
        let claim = cost.callee().filter(|it| !self.exact.contains_key(it));
        let estimate = match (cost.view(), claim.and_then(|it| self.claimed.get(&it))) {
            (View::Add(left, right), _) => {
                return Some(self.added_up(params, left)?.plus(&self.added_up(params, right)?));
            }
            // The greater coefficient of each term.
            (View::If(_, _, yes, no), _) => {
                let (yes, no) = (self.added_up(params, yes)?, self.added_up(params, no)?);
                return Some(yes.plus(&no.minus(&yes).split().0));
            }
            (_, Some(claim)) => claim.index().at(&claim.params, &cost.parts()),
            _ => cost,
        };
        self.estimator(params)(estimate).map(|form| form.poly)
    }

    /// Whether the greatest value of `form` on large samples is less than that of `other`.
    fn is_below(&self, form: &Form, other: &Form) -> bool {
        let mut sampler = Sampler::new(self);
        let mut worst = |form: &Form, scale: u64| {
            let formula = Formula::new(form.index(), &form.params);
            let points = points(form.params.len(), &[0, 1, 2, scale / 2, scale], 130);
            let values = points.iter().map(|point| sampler.value(&formula, point));
            values.map(|value| value.unwrap_or(u64::MAX)).max()
        };
        SCALES.map(|scale| worst(form, scale)) < SCALES.map(|scale| worst(other, scale))
    }
}
