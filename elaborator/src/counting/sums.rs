//! What can be said of a sum: its closed form, its parts, and how it compares with another.

use super::pieces::Pieces;
use super::{Counting, Family, counted};
use crate::prover::{Attempt, Lemma, Prover, Statement, Theory, budget};
use crate::workbench::{Expr, View};

/// A sum with no closed form is written out if it has at most this many terms.
const SHORT: usize = 4;

/// The most sums that are looked at for one goal.
const MAX_SUMS: usize = 64;

/// States what is known of each sum in `terms` that is defined.
pub(super) fn evaluate(prover: &mut Prover, terms: &[Expr]) -> Attempt<()> {
    let (mut sums, mut next) = (counted(terms), 0);
    while let Some(&sum) = sums.get(next).filter(|_| next < MAX_SUMS) {
        next += 1;
        let View::Sum(count) = sum.view() else { continue };
        if prover.define(sum).is_err() {
            continue;
        }
        let i = prover.fresh("i");
        let fact = if !sum.open(i)[1].mentions(i) {
            prover.spread(sum)
        } else if let Some((lemma, params)) = Family::of(sum).lemma(&prover.theory, closed_form) {
            prover.cite(lemma, &[params, vec![count]].concat()).map(|facts| facts[0])
        } else if prover.entails(count.at_most(SHORT))? {
            prover.unfold(sum)
        } else {
            prover.spread(sum)
        };
        for inner in fact.map_or(Vec::new(), |fact| counted(&[prover.statement(fact)])) {
            if !sums.contains(&inner) {
                sums.push(inner);
            }
        }
    }
    Ok(())
}

/// `sum(i < n, J)` is a piecewise polynomial in `n`, if `J` is one in `i`. By induction on `n`.
fn closed_form(theory: &Theory, family: &Family) -> Option<Lemma> {
    let [n] = family.fresh(["n"]);
    let sum = family.sum(n);
    let pieces = Pieces::of_sums(theory, sum, n, &[]).filter(|_| sum.is_total())?;
    let statement = Statement::new("sum.closed", &family.with(&[n]));
    let statement = statement.shows([pieces.equation(sum)]).on([n]);
    let lemma = statement.prove_from(theory, |prover| {
        prover.by_cases(n, Expr::zero(), |prover, empty| {
            if !empty {
                prover.induct(&family.with(&[n - 1]))?;
                evaluate(prover, &[family.at(n - 1)])?;
            }
            prover.by_unfolding(&[sum])
        })
    });
    lemma.ok()
}

impl Counting {
    /// Compares each sum on the left of `goal` with those on the right, term by term.
    pub(super) fn compare_sums(&self, prover: &mut Prover, goal: Expr) -> Attempt<()> {
        let [lower, upper] = goal.sides().map(|side| counted(&[side]));
        for (&left, &right) in lower.iter().flat_map(|left| upper.iter().map(move |it| (left, it)))
        {
            let (View::Sum(count), View::Sum(other)) = (left.view(), right.view()) else {
                continue;
            };
            if left != right && prover.can_show(count.equals(other)) {
                prover.recall(count.equals(other))?;
                let terms = |i| Expr::make(goal.op(), &[left.open(i)[1], right.open(i)[1]]);
                // Sums that do not compare in this way may still have closed forms.
                let _ = budget::share(3, || {
                    prover.termwise(count, terms, |prover, _| self.constraint(prover))
                });
            }
        }
        Ok(())
    }
}
