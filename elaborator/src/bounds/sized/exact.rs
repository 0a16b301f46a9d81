//! Guesses an exact form: one that satisfies the equation of each case of each round.

use std::collections::BTreeMap;

use crate::bounds::potential::Case;
use crate::prover::budget;
use crate::prover::poly::{Monomial, Rational};
use crate::workbench::Expr;

/// `0 = constant + coefficients * unknowns`, with the constant at the position past all unknowns.
type Equation = BTreeMap<usize, Rational>;

/// The coefficient of each term of each target, if there are any that fit. Earlier terms are preferred.
pub(super) fn solve(cases: &[Case], template: &[Vec<Vec<Expr>>]) -> Option<Vec<Vec<Rational>>> {
    let starts: Vec<_> =
        (0..=template.len()).map(|at| template[..at].iter().map(Vec::len).sum()).collect();
    let constant: usize = starts[template.len()];
    // In echelon form, by the first unknown of each.
    let mut solved: BTreeMap<usize, Equation> = BTreeMap::new();
    for case in cases {
        let mut equations: BTreeMap<Monomial, Equation> = BTreeMap::new();
        for (monomial, factor) in case.own.terms() {
            equations.entry(monomial.clone()).or_default().insert(constant, -factor.clone());
        }
        for occurrence in &case.occurrences {
            for (term, unknown) in
                template[occurrence.header].iter().zip(starts[occurrence.header]..)
            {
                let value = occurrence.value(term);
                budget::spend(1 + value.len() / 2).ok()?;
                for (monomial, factor) in value.terms() {
                    *equations.entry(monomial.clone()).or_default().entry(unknown).or_default() +=
                        factor;
                }
            }
        }
        for mut equation in equations.into_values() {
            equation.retain(|_, factor| !factor.is_zero());
            while let Some((&first, factor)) = equation.first_key_value() {
                (first != constant).then_some(())?;
                let Some(known) = solved.get(&first) else {
                    solved.insert(first, equation);
                    break;
                };
                let multiple = factor / &known[&first];
                budget::spend(known.len()).ok()?;
                known
                    .iter()
                    .for_each(|(&at, it)| *equation.entry(at).or_default() -= it * &multiple);
                equation.retain(|_, factor| !factor.is_zero());
            }
        }
    }
    let mut values = vec![Rational::ZERO; constant];
    values.push(Rational::ONE);
    for (&unknown, equation) in solved.iter().rev() {
        let rest =
            equation.iter().skip(1).fold(Rational::ZERO, |sum, (&at, it)| sum + it * &values[at]);
        values[unknown] = -rest / &equation[&unknown];
    }
    Some(starts.windows(2).map(|range| values[range[0]..range[1]].to_vec()).collect())
}
