//! Guesses an upper bound `B` by linear programming: in each case that a round can take,
//! `B` at its start must pay for the round and for `B` at each call.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::features::combination;
use super::form::Form;
use super::recursion::{Call, Recursion};
use crate::prover::poly::{Monomial, Poly, Rational};
use crate::prover::simplex::{Affine, minimise};
use crate::prover::{Attempt, Prover, Row, Theory, budget, products};
use crate::workbench::{Expr, Symbol, View};

/// The most unknown coefficients in one template.
const MAX_TERMS: usize = 700;

/// The work that the solver may take for one template. The search is charged by the size of the
/// problem, so that a change in how the solver pivots takes no work from other guesses.
const SOLVER_WORK: u64 = 200_000_000;

/// The position of an unknown in a [`Problem`].
type Variable = usize;

/// A linear program: the cost of each unknown, and what must not be negative.
#[derive(Default)]
struct Problem {
    costs: Vec<Rational>,
    constraints: Vec<Affine>,
}

impl Problem {
    fn unknown(&mut self, cost: Rational) -> Variable {
        self.costs.push(cost);
        self.costs.len() - 1
    }
}

/// For each header, the products of features that its bound is a sum of.
pub(super) type Template = Vec<Vec<Vec<Expr>>>;

/// The distinct features of each header.
pub(super) fn features_in(template: &Template) -> Vec<Vec<Expr>> {
    let distinct =
        |terms: &Vec<Vec<Expr>>| terms.iter().flatten().copied().collect::<BTreeSet<_>>();
    template.iter().map(|terms| distinct(terms).into_iter().collect()).collect()
}

/// The value of a header's features at one call, and how that call counts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Occurrence {
    /// The position of its terms in the template.
    pub header: usize,
    pub factor: Rational,
    pub features: BTreeMap<Expr, Poly>,
}

/// One case, in terms of unknown naturals that only the `rows` constrain.
pub(super) struct Case {
    /// What the round adds to the values of its calls.
    pub own: Poly,
    pub occurrences: Vec<Occurrence>,
    pub rows: Vec<Row>,
}

pub(super) struct Potentials<'r> {
    theory: Theory,
    recursion: &'r Recursion,
    /// What is to be bounded, for each header.
    symbols: Vec<Symbol>,
    /// By the features that they were worked out for.
    cases: FxHashMap<Vec<Vec<Expr>>, Vec<Case>>,
}

impl<'r> Potentials<'r> {
    pub fn new(theory: Theory, recursion: &'r Recursion, symbols: Vec<Symbol>) -> Self {
        Potentials { theory, recursion, symbols, cases: FxHashMap::default() }
    }

    /// The least bounds of this shape, one for each header.
    pub fn guess(&mut self, template: &Template) -> Option<Vec<Form>> {
        if template.iter().map(Vec::len).sum::<usize>() > MAX_TERMS {
            return None;
        }
        let features = features_in(template);
        if !self.cases.contains_key(&features) {
            self.cases.insert(features.clone(), self.cases_for(&features).ok()?);
        }
        let solution = least(&self.cases[&features], template, &penalty, false)?;
        let headers = template.iter().zip(solution).zip(self.recursion.headers());
        Some(
            headers
                .map(|((terms, values), it)| Form::new(&it.params, combination(terms, values)))
                .collect(),
        )
    }

    fn cases_for(&self, features: &[Vec<Expr>]) -> Attempt<Vec<Case>> {
        let (mut cases, mut seen) = (Vec::new(), FxHashSet::default());
        for (header, routine) in self.recursion.headers().iter().enumerate() {
            let is_cost = self.symbols[header] == routine.cost;
            self.recursion.explore(
                &self.theory,
                header,
                [is_cost, !is_cost],
                &mut |prover, calls| {
                    let calls = [&[(header, routine.params.clone())], calls].concat();
                    let terms: Vec<_> = calls
                        .iter()
                        .flat_map(|call| self.instances(features, call))
                        .map(|(_, it)| it)
                        .collect();
                    prover.explore(&terms, &mut |prover| {
                        let case = self.case(prover, features, &calls, is_cost);
                        let rows: Vec<_> = case.rows.iter().map(|row| row.poly.clone()).collect();
                        if seen.insert((case.own.clone(), case.occurrences.clone(), rows)) {
                            cases.push(case);
                        }
                        Ok(())
                    })
                },
            )?;
        }
        Ok(cases)
    }

    /// Each feature of a header, with its instance at a call.
    fn instances(&self, features: &[Vec<Expr>], (header, args): &Call) -> Vec<(Expr, Expr)> {
        let params = &self.recursion.members[*header].params;
        features[*header].iter().map(|&feature| (feature, feature.at(params, args))).collect()
    }

    /// The first of `calls` is the round itself.
    fn case(
        &self,
        prover: &mut Prover,
        features: &[Vec<Expr>],
        calls: &[Call],
        is_cost: bool,
    ) -> Case {
        let (mut own, mut occurrences) = (Poly::default(), Vec::new());
        for (position, call) in calls.iter().enumerate() {
            let value = prover.reduce(self.symbols[call.0].of(&call.1));
            let factor = match value.terms().collect::<Vec<_>>()[..] {
                _ if position == 0 => Rational::ONE,
                // A result counts as often as it occurs.
                [(monomial, one)] if !is_cost && one.is_one() => {
                    -own.coefficient(monomial).max(Rational::ZERO)
                }
                _ => Rational::NEG_ONE,
            };
            own = own.plus(&value.scaled(&factor));
            let values = self
                .instances(features, call)
                .into_iter()
                .map(|(feature, instance)| (feature, prover.reduce(instance)));
            occurrences.push(Occurrence { header: call.0, factor, features: values.collect() });
        }
        Case { own, occurrences, rows: prover.linear().rows().to_vec() }
    }
}

/// The coefficients of the least bounds of this shape that hold in all `cases`. With `chained`, a
/// row may bound one unknown by a product of others that further rows bound.
pub(super) fn least(
    cases: &[Case],
    template: &Template,
    penalty: &dyn Fn(Expr) -> Rational,
    chained: bool,
) -> Option<Vec<Vec<Rational>>> {
    let mut problem = Problem::default();
    let mut unknown = |term: &Vec<Expr>| {
        problem.unknown(term.iter().fold(Rational::ONE, |cost, &it| cost * penalty(it)))
    };
    let unknowns: Vec<Vec<Variable>> =
        template.iter().map(|terms| terms.iter().map(&mut unknown).collect()).collect();
    let mut entries = 0;
    for case in cases {
        entries += case.constrain(&mut problem, template, &unknowns, chained)?;
    }
    budget::spend(entries + entries * entries / 20_000).ok()?;
    let solve = || budget::within(SOLVER_WORK, || minimise(&problem.costs, problem.constraints));
    let solution = budget::exempt(solve).ok()??;
    let values =
        |unknowns: &Vec<Variable>| unknowns.iter().map(|&it| solution[it].clone()).collect();
    Some(unknowns.iter().map(values).collect())
}

impl Occurrence {
    /// What a product of features counts for.
    pub fn value(&self, term: &[Expr]) -> Poly {
        let factor = Poly::constant(self.factor.clone());
        term.iter().fold(factor, |product, feature| product.times(&self.features[feature]))
    }
}

impl Case {
    /// Requires that what is left over be a sum of monomials and of products of rows. Gives how
    /// many entries that took, or nothing if it cannot be.
    fn constrain(
        &self,
        problem: &mut Problem,
        template: &Template,
        unknowns: &[Vec<Variable>],
        chained: bool,
    ) -> Option<usize> {
        let mut rows: BTreeMap<Monomial, BTreeMap<Variable, Rational>> = BTreeMap::new();
        self.own
            .terms()
            .for_each(|(monomial, _)| drop(rows.insert(monomial.clone(), BTreeMap::new())));
        for occurrence @ Occurrence { header, .. } in &self.occurrences {
            for (term, &unknown) in template[*header].iter().zip(&unknowns[*header]) {
                let value = occurrence.value(term);
                budget::spend(1 + value.len() / 2).ok()?;
                for (monomial, coefficient) in value.terms() {
                    *rows.entry(monomial.clone()).or_default().entry(unknown).or_default() +=
                        coefficient;
                }
            }
        }
        let needed = |monomial: &Monomial, row: &BTreeMap<Variable, Rational>| {
            self.own.coefficient(monomial) > Rational::ZERO
                || row.values().any(|entry| *entry < Rational::ZERO)
        };
        let wanted = rows
            .iter()
            .filter(|(monomial, row)| needed(monomial, row))
            .map(|(monomial, _)| monomial.clone());
        let raised = self.rows.iter().filter(|_| chained).flat_map(|row| row.poly.varying());
        let raised = raised.filter(|(_, factor)| **factor > Rational::ZERO).map(|it| it.0.clone());
        for product in products(&self.rows, wanted.chain(raised).collect::<Vec<_>>()) {
            let multiplier = problem.unknown(Rational::ZERO);
            for (monomial, coefficient) in product.poly.terms() {
                rows.entry(monomial.clone()).or_default().insert(multiplier, -coefficient.clone());
            }
        }
        let mut count = 0;
        for (monomial, row) in rows.iter().filter(|(monomial, row)| needed(monomial, row)) {
            let least = self.own.coefficient(monomial);
            if least > Rational::ZERO && row.values().all(|entry| *entry <= Rational::ZERO) {
                return None;
            }
            let constraint = Affine::new(-least, row.clone());
            count += constraint.len();
            problem.constraints.push(constraint);
        }
        Some(count)
    }
}

/// How much a factor counts against a term. Lower degrees win, and then the smaller features.
pub(super) fn penalty(feature: Expr) -> Rational {
    match feature.view() {
        View::If(..) => Rational::from(21) / Rational::from(20),
        View::Log2(_) => 8.into(),
        View::Pow(..) => 400.into(),
        View::Sub(left, _) if matches!(left.view(), View::Pow(..)) => 390.into(),
        View::Sub(_, right) if matches!(right.view(), View::Log2(_)) => 8.into(),
        View::Sub(left, _) => (15 + left.subterms().len().min(5)).into(),
        _ => 20.into(),
    }
}
