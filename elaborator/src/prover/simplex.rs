//! Exact linear programming: finding the multipliers that make inequalities contradict each other.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::poly::{Monomial, Poly, Rational, increase, is_negative, product};
use super::{Attempt, budget};

/// `basic = constant + Σ coefficient * variable`, where every variable is at least 0.
struct Row {
    basic: usize,
    constant: Rational,
    terms: BTreeMap<usize, Rational>,
}

impl Row {
    /// Replaces the variable that `other` defines.
    fn substitute(&mut self, other: &Row) {
        let Some(factor) = self.terms.remove(&other.basic) else { return };
        self.constant += &factor * &other.constant;
        for (&variable, coefficient) in &other.terms {
            let sum = self.terms.entry(variable).or_default();
            increase(sum, &product(&factor, coefficient));
            if sum.is_zero() {
                self.terms.remove(&variable);
            }
        }
    }

    /// The same equation, solved for `variable`.
    fn solved_for(mut self, variable: usize) -> Row {
        let factor = Rational::NEG_ONE / self.terms.remove(&variable).unwrap_or(Rational::ONE);
        self.terms.insert(self.basic, Rational::NEG_ONE);
        self.terms.values_mut().for_each(|coefficient| *coefficient *= &factor);
        Row { basic: variable, constant: self.constant * factor, terms: self.terms }
    }
}

/// Non-negative multipliers, by position, with which `polys` add up to a polynomial that has a
/// negative constant and no positive coefficient; if there are any.
pub(super) fn refute(polys: &[&Poly]) -> Attempt<Option<Vec<(usize, Rational)>>> {
    // Variable `i` is the value of `polys[i]`, and those after them are the monomials.
    let mut columns: FxHashMap<&Monomial, usize> = FxHashMap::default();
    let mut rows = Vec::new();
    for (basic, poly) in polys.iter().enumerate() {
        let terms = poly.varying().map(|(monomial, coefficient)| {
            let next = polys.len() + columns.len();
            (*columns.entry(monomial).or_insert(next), coefficient.clone())
        });
        rows.push(Row { basic, terms: terms.collect(), constant: poly.constant_term() });
    }
    // Taking the least variable each time, as Bland's rule does, rules out cycles.
    loop {
        let violated = rows.iter().enumerate().filter(|(_, row)| is_negative(&row.constant));
        let Some((position, _)) = violated.min_by_key(|(_, row)| row.basic) else {
            return Ok(None);
        };
        let row = rows.swap_remove(position);
        let Some((&entering, _)) = row.terms.iter().find(|(_, factor)| !is_negative(factor)) else {
            let others = row.terms.into_iter().map(|(variable, factor)| (variable, -factor));
            let all = others.chain([(row.basic, Rational::ONE)]);
            return Ok(Some(all.filter(|(variable, _)| *variable < polys.len()).collect()));
        };
        budget::spend(1 + rows.len() * row.terms.len() / 4)?;
        let row = row.solved_for(entering);
        rows.iter_mut().for_each(|other| other.substitute(&row));
        rows.push(row);
    }
}
