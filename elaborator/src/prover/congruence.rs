//! Equal arguments give equal values.

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use super::poly::Poly;
use super::{Attempt, Fact, Prover, budget};
use crate::workbench::{Expr, View};

/// The operation of a term, with the parts that lie under its binder.
type Head = (Op, Vec<Expr>);

/// For a term that arithmetic does not see through.
pub(super) fn head(term: Expr) -> Option<Head> {
    match term.view() {
        View::Pow(_, exponent) if exponent.numeral().is_some() => None,
        View::Call(_) | View::Div(..) | View::Mod(..) | View::Pow(..) | View::Log2(_) => {
            Some((term.op(), Vec::new()))
        }
        _ if term.is_on_data() => Some((term.op(), Vec::new())),
        View::Sum(_) | View::Forest => Some((term.op(), term.parts().pop().into_iter().collect())),
        _ => None,
    }
}

impl Prover {
    /// `left = right`, for two terms with one head, by proving their arguments equal.
    pub fn congruent(&mut self, left: Expr, right: Expr) -> Attempt<Fact> {
        self.have(left.equals(right), |prover| {
            let pairs = left.strict_parts().into_iter().zip(right.strict_parts());
            let pairs: Vec<_> = pairs.filter(|(from, to)| from != to).collect();
            let mut rules = Vec::new();
            for &(from, to) in &pairs {
                rules.push(prover.recall(from.equals(to))?);
            }
            // A rule may also match inside another argument; the opposite rules then may not.
            for flipped in [false, true] {
                if prover.rewritten(left, &rules) == prover.rewritten(right, &rules) {
                    return prover.same(&rules);
                }
                if !flipped {
                    let opposite = pairs.iter().map(|&(from, to)| prover.recall(to.equals(from)));
                    rules = opposite.collect::<Attempt<_>>()?;
                }
            }
            let lemma = super::library::congruence(left);
            let args = [left.strict_parts(), right.strict_parts()].concat();
            match lemma {
                Some(lemma) if prover.is_defined(left) => prover.cite(lemma, &args)?,
                _ => return prover.stuck(left.equals(right)),
            };
            prover.same(&[])
        })
    }

    /// Likewise, where arithmetic shows the arguments equal; and unless the terms are the same.
    pub fn identify(&mut self, left: Expr, right: Expr) -> Attempt<()> {
        if left != right {
            self.have_equal_arguments(left, right)?;
            self.congruent(left, right)?;
        }
        Ok(())
    }

    /// Equates those of `terms` whose arguments are equal by the known equations. Gives whether
    /// there were any that were not yet known to be equal.
    pub(super) fn merge(&mut self, terms: &[Expr]) -> Attempt<bool> {
        let mut first: FxHashMap<(Head, Vec<Poly>), Expr> = FxHashMap::default();
        let mut merged = false;
        for &term in terms {
            let Some(head) = head(term) else { continue };
            budget::spend(1)?;
            let args = term.strict_parts().into_iter().map(|arg| self.reduce(arg)).collect();
            let earlier = *first.entry((head, args)).or_insert(term);
            let equation = term.equals(earlier);
            if earlier != term && !self.reduce(equation).is_zero() && self.find(equation).is_none()
            {
                self.have_equal_arguments(term, earlier)?;
                merged |= self.congruent(term, earlier).is_ok();
            }
        }
        Ok(merged)
    }

    fn have_equal_arguments(&mut self, left: Expr, right: Expr) -> Attempt<()> {
        for (from, to) in left.strict_parts().into_iter().zip(right.strict_parts()) {
            if from != to {
                self.have(from.equals(to), Prover::arith)?;
            }
        }
        Ok(())
    }

    /// Looks for a term that is known to be defined and equals `term`, whose arguments are defined.
    /// With `search`, those are compared by `auto`, and otherwise by the known equations.
    pub(super) fn define_by_congruence(&mut self, term: Expr, search: bool) -> Attempt<bool> {
        let wanted = head(term);
        let others = self.arrivals.iter().rev().copied().filter(|&other| head(other) == wanted);
        for other in others.collect::<Vec<_>>() {
            let mut pairs = other.strict_parts().into_iter().zip(term.strict_parts());
            if !search && pairs.all(|(from, to)| self.reduce(from.equals(to)).is_zero()) {
                self.have_equal_arguments(other, term)?;
            } else if !search {
                continue;
            }
            if budget::within(20_000, || self.congruent(other, term)).is_ok() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
