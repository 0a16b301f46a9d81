//! Arithmetic on the facts as they stand, with no case analysis.

use dlpcf_kernel::{Closing, Factor, Product};

use super::linear::Combination;
use super::poly::{Atom, Poly, Rational, integer, magnitude};
use super::state::Uses;
use super::{Attempt, Closed, Linear, Proved, Prover, budget};
use crate::workbench::{Expr, View};

impl Prover {
    /// The known constraints in solved form.
    pub fn linear(&mut self) -> &Linear {
        while let Some(&fact) = self.facts.get(self.linear.len()) {
            // The count is checked by whoever asks a question of the result.
            let _ = budget::spend(2);
            self.linear.push(fact);
        }
        &self.linear
    }

    /// The polynomial of an index or a constraint, in terms of the atoms that are still free.
    pub fn reduce(&mut self, term: Expr) -> Poly {
        self.linear().reduce(&Poly::of(term))
    }

    /// The value of `index`, if the known constraints fix it.
    pub fn constant(&mut self, index: Expr) -> Option<Poly> {
        while self.tighten().ok()? {}
        self.reduce(index).value().map(Poly::constant)
    }

    /// Whether `arith` would prove the constraint, if its sides are defined.
    pub fn entails(&mut self, fact: Expr) -> Attempt<bool> {
        let poly = Poly::of(fact);
        match fact.view() {
            View::Eq(..) if self.reduce(fact).is_zero() => Ok(true),
            View::Eq(..) => Ok(self.linear().entails(Some(&poly))?
                && self.linear.entails(Some(&poly.negated()))?),
            _ => Ok(poly.is_nonnegative() || self.linear().entails(Some(&poly))?),
        }
    }

    pub fn is_contradictory(&mut self) -> Attempt<bool> {
        self.linear().entails(None)
    }

    /// Closes the goals that are known or have the same sides, and the others by `arith`.
    pub fn directly(&mut self) -> Proved {
        self.each(|prover, _| if prover.is_plain() { prover.same(&[]) } else { prover.arith() })
    }

    /// Whether each goal is known or has the same sides.
    pub(super) fn is_plain(&self) -> bool {
        self.goals
            .iter()
            .all(|&goal| goal.sides()[0] == goal.sides()[1] || self.find(goal).is_some())
    }

    /// Proves one constraint as a combination of the known ones.
    pub fn arith(&mut self) -> Proved {
        let goal = self.goals[0];
        self.try_arith()?.map_or_else(|| self.stuck(goal), Ok)
    }

    pub(super) fn try_arith(&mut self) -> Attempt<Option<Closed>> {
        let goal = self.goals[0];
        let (uses, poly) = (self.define_all(&goal.sides())?, Poly::of(goal));
        let is_equation = matches!(goal.view(), View::Eq(..));
        let combination = match is_equation {
            _ if poly.is_zero() || (!is_equation && poly.is_nonnegative()) => {
                Some(Combination { scale: Rational::ONE, products: Poly::default() })
            }
            true => self.linear().exactly_zero(&poly),
            false => self.linear().at_least_zero(Some(&poly))?,
        };
        match combination {
            Some(combination) => self.combine(combination, uses).map(Some),
            None if !is_equation || !self.entails(goal)? => Ok(None),
            None if self.is_contradictory()? => self.absurd().map(Some),
            None => self.both(Prover::directly).map(Some),
        }
    }

    /// Closes any goals, because the known constraints contradict each other.
    pub fn absurd(&mut self) -> Proved {
        match self.linear().at_least_zero(None)? {
            Some(combination) => self.combine(combination, Uses::new()),
            None => self.stuck(Expr::from(1).at_most(0)),
        }
    }

    fn combine(&mut self, combination: Combination, goal_uses: Uses) -> Proved {
        let (mut products, mut uses) = (Vec::new(), Uses::new());
        for (monomial, coefficient) in combination.products.terms() {
            let mut factors = Vec::new();
            for &atom in monomial.iter().rev() {
                factors.push(match atom {
                    Atom::Slack(fact) => {
                        uses.insert(fact);
                        Factor::Known(fact)
                    }
                    Atom::Index(index) => {
                        uses.extend(self.define_all(&[index])?);
                        Factor::Index(index.0)
                    }
                });
            }
            products.push(Product { coefficient: integer(coefficient), factors });
        }
        if combination.scale.is_zero() {
            return Ok(Closed::new(Closing::Absurd(products), uses));
        }
        uses.extend(goal_uses);
        Ok(Closed::new(Closing::Arith(magnitude(&combination.scale), products), uses))
    }

    /// States what the rows imply over the naturals but do not say: a rounded constant, or an
    /// equation. Gives whether there was anything to state.
    pub(super) fn tighten(&mut self) -> Attempt<bool> {
        let rows: Vec<Poly> = self.linear().rows().iter().map(|row| row.poly.primitive()).collect();
        for row in &rows {
            let (constant, opposite) = (row.constant_term(), row.negated());
            let stated = |poly: &Poly| self.linear.expand(poly).to_constraint();
            let fact = if row.value().is_some() {
                return Ok(false);
            } else if !constant.is_int() {
                stated(&row.minus(&Poly::constant(&constant - Rational::from(constant.floor()))))
            } else if constant.is_zero() && opposite.is_nonnegative() {
                let Some((monomial, _)) = row.terms().find(|(atoms, _)| atoms.len() == 1) else {
                    continue;
                };
                let [left, right] = stated(&Poly::atom(monomial[0])).sides();
                right.equals(left)
            } else if row.degree() == 1 && *row < opposite && rows.contains(&opposite) {
                let [left, right] = stated(row).sides();
                right.equals(left)
            } else if super::linear::pivot(row, None).is_some() {
                stated(row)
            } else {
                continue;
            };
            if self.find(fact).is_none() && self.entails(fact)? {
                self.have(fact, Prover::arith)?;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
