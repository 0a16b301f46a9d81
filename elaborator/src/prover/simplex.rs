//! Exact linear programming, by the dual simplex method over the rationals.
//!
//! The prover asks it for the multipliers that make inequalities contradict each other, and the
//! search for bounds asks it for the cheapest coefficients that meet some.

use rustc_hash::{FxHashMap, FxHashSet};

use super::poly::{Monomial, Poly, Rational, increase, is_negative, product};
use super::{Attempt, budget};

/// `constant + Σ coefficient * variable`, sorted by variable and with no coefficient 0.
#[derive(Clone, Default)]
pub(crate) struct Affine {
    constant: Rational,
    terms: Vec<(usize, Rational)>,
}

impl Affine {
    /// No variable may come twice.
    pub fn new(constant: Rational, terms: impl IntoIterator<Item = (usize, Rational)>) -> Affine {
        let mut terms: Vec<_> = terms.into_iter().filter(|(_, it)| !it.is_zero()).collect();
        terms.sort_unstable_by_key(|&(variable, _)| variable);
        Affine { constant, terms }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    fn position(&self, variable: usize) -> Option<usize> {
        self.terms.binary_search_by_key(&variable, |&(variable, _)| variable).ok()
    }

    /// Replaces the variable that `row` defines. Gives whether it occurred.
    fn substitute(&mut self, row: &Row) -> bool {
        let Some(position) = self.position(row.basic) else { return false };
        let factor = self.terms.remove(position).1;
        increase(&mut self.constant, &product(&factor, &row.value.constant));
        let merged = Vec::with_capacity(self.len() + row.value.len());
        let mut own = std::mem::replace(&mut self.terms, merged).into_iter().peekable();
        for (variable, coefficient) in &row.value.terms {
            self.terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *variable)));
            let mut sum = product(&factor, coefficient);
            if let Some((_, old)) = own.next_if(|term| term.0 == *variable) {
                increase(&mut sum, &old);
            }
            if !sum.is_zero() {
                self.terms.push((*variable, sum));
            }
        }
        self.terms.extend(own);
        true
    }
}

/// `basic = value`, where every variable is at least 0.
struct Row {
    basic: usize,
    value: Affine,
}

impl Row {
    /// The same equation, solved for the variable at `position` among its terms.
    fn solved_for(self, position: usize) -> Row {
        let Affine { constant, mut terms } = self.value;
        let (basic, coefficient) = terms.remove(position);
        let factor = Rational::NEG_ONE / coefficient;
        terms.push((self.basic, Rational::NEG_ONE));
        let terms = terms.into_iter().map(|(variable, it)| (variable, product(&it, &factor)));
        Row { basic, value: Affine::new(product(&constant, &factor), terms) }
    }
}

/// Pivots in a row that may leave the objective as it is, before Bland's rule takes over.
const MAX_STALLS: usize = 50;

/// The variables that are not basic are 0. No coefficient of the objective is negative, so its
/// value is the least as soon as no basic variable is negative.
struct Tableau {
    rows: Vec<Row>,
    objective: Affine,
}

impl Tableau {
    /// Pivots until no basic variable is negative, or gives a row that no values can satisfy.
    /// Bland's rule takes over after `patience` pivots in a row that leave the objective as it is.
    fn solve(&mut self, patience: usize) -> Attempt<Option<Row>> {
        let mut stalls = 0;
        loop {
            // Short rows keep the tableau sparse. Taking the least variable each time, as Bland's
            // rule does, is slower but rules out cycles.
            let rank = |row: &Row| (if stalls < patience { row.value.len() } else { 0 }, row.basic);
            let violated = self.rows.iter().enumerate();
            let violated = violated.filter(|(_, row)| is_negative(&row.value.constant));
            let Some((position, _)) = violated.min_by_key(|(_, row)| rank(row)) else {
                return Ok(None);
            };
            let row = self.rows.swap_remove(position);
            let Some(entering) = self.entering(&row) else { return Ok(Some(row)) };
            budget::spend(1 + self.rows.len() * row.value.len() / 4)?;
            let row = row.solved_for(entering);
            for other in &mut self.rows {
                other.value.substitute(&row);
            }
            stalls = if self.objective.substitute(&row) { 0 } else { stalls + 1 };
            self.rows.push(row);
        }
    }

    /// The position in `row` of the first variable that raises it at the least price.
    fn entering(&self, row: &Row) -> Option<usize> {
        let mut best: Option<(usize, Rational)> = None;
        let raising = row.value.terms.iter().enumerate().filter(|(_, term)| !is_negative(&term.1));
        for (position, (variable, coefficient)) in raising {
            let Some(cost) = self.objective.position(*variable) else { return Some(position) };
            let price = &self.objective.terms[cost].1 / coefficient;
            if best.as_ref().is_none_or(|(_, least)| price < *least) {
                best = Some((position, price));
            }
        }
        best.map(|(position, _)| position)
    }
}

/// The values, none negative, that make `Σ costs[i] * variable i` least while no constraint is
/// negative; if there are any. No cost may be negative.
pub(crate) fn minimise(
    costs: &[Rational],
    constraints: Vec<Affine>,
) -> Attempt<Option<Vec<Rational>>> {
    let rows = (costs.len()..).zip(constraints).map(|(basic, value)| Row { basic, value });
    let objective = Affine::new(Rational::ZERO, costs.iter().cloned().enumerate());
    let mut tableau = Tableau { rows: rows.collect(), objective };
    let patience = if tableau.objective.terms.is_empty() { 0 } else { MAX_STALLS };
    if tableau.solve(patience)?.is_some() {
        return Ok(None);
    }
    let mut values = vec![Rational::ZERO; costs.len()];
    for row in tableau.rows.into_iter().filter(|row| row.basic < costs.len()) {
        values[row.basic] = row.value.constant;
    }
    Ok(Some(values))
}

/// Up to this many polynomials, Bland's rule on all of them is quick enough.
const SMALL: usize = 60;

/// Which of `polys` can take part in a refutation. One cannot if it has a positive term that none of
/// the others can cancel.
fn usable(polys: &[&Poly]) -> Attempt<Vec<bool>> {
    let mut usable = vec![true; polys.len()];
    loop {
        let live = polys.iter().zip(&usable).filter(|it| *it.1).flat_map(|it| it.0.varying());
        let cancelled = FxHashSet::from_iter(live.filter(|it| is_negative(it.1)).map(|it| it.0));
        budget::spend(polys.len() / 4)?;
        let is_usable =
            |poly: &&Poly| poly.varying().all(|(monomial, _)| cancelled.contains(monomial));
        let fewer =
            Vec::from_iter(polys.iter().zip(&usable).map(|(poly, &was)| was && is_usable(poly)));
        if fewer == usable {
            return Ok(usable);
        }
        usable = fewer;
    }
}

/// Non-negative multipliers, by position, with which `polys` add up to a polynomial that has a
/// negative constant and no positive coefficient; if there are any.
pub(super) fn refute(polys: &[&Poly]) -> Attempt<Option<Vec<(usize, Rational)>>> {
    // Variable `i` is the value of `polys[i]`, and those after them are the monomials.
    let mut columns: FxHashMap<&Monomial, usize> = FxHashMap::default();
    let mut rows = Vec::new();
    let usable = if polys.len() > SMALL { usable(polys)? } else { vec![true; polys.len()] };
    for (basic, poly) in polys.iter().enumerate().filter(|&(basic, _)| usable[basic]) {
        let terms = poly.varying().map(|(monomial, coefficient)| {
            let next = polys.len() + columns.len();
            (*columns.entry(monomial).or_insert(next), coefficient.clone())
        });
        rows.push(Row { basic, value: Affine::new(poly.constant_term(), terms) });
    }
    // With nothing to minimise, every pivot is a stall.
    let patience = if polys.len() > SMALL { polys.len() } else { 0 };
    let impossible = Tableau { rows, objective: Affine::default() }.solve(patience)?;
    Ok(impossible.map(|Row { basic, value }| {
        let others = value.terms.into_iter().map(|(variable, factor)| (variable, -factor));
        let all = others.chain([(basic, Rational::ONE)]);
        all.filter(|(variable, _)| *variable < polys.len()).collect()
    }))
}
