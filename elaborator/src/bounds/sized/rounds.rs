//! The cases of the rounds of a system, as arithmetic on features.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::system::{System, Target};
use super::walk::{Walk, Want};
use crate::bounds::potential::{Case, Occurrence};
use crate::prover::poly::{Atom, Poly, Rational};
use crate::prover::{Attempt, Prover, Row, Stuck};
use crate::workbench::{Expr, Test};

/// The most cases in the rounds of one system.
const MAX_CASES: usize = 600;

/// The values at the round itself, or at one of its calls.
pub(super) struct Point {
    pub header: usize,
    /// Of the header's targets, by their positions in the system.
    targets: Vec<(usize, Poly)>,
    pub features: BTreeMap<Expr, Poly>,
}

/// One case. The first point is the round itself.
pub(super) struct Round {
    pub points: Vec<Point>,
    rows: Vec<Row>,
}

#[derive(Default)]
pub(super) struct Survey {
    pub rounds: Vec<Round>,
    /// For each header, what evaluation ended at, and the tests that it had to split on.
    pub atoms: Vec<Vec<(Expr, Want)>>,
    pub tests: Vec<Vec<Test>>,
    /// Whether it passes a value that it builds to a header.
    pub builds: Vec<bool>,
    /// The differences, minima, quotients, logarithms and powers that it came to.
    pub opaque: Vec<BTreeSet<Expr>>,
}

impl System<'_> {
    /// Evaluates the targets, and these features of each header, in each case of each round.
    pub fn survey(&self, features: &[Vec<Expr>]) -> Attempt<Survey> {
        let (focus, mut survey) = (self.focus(features), Survey::default());
        for (header, routine) in self.headers.iter().enumerate() {
            let (mut atoms, mut tests, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
            let (mut opaque, mut builds) = (BTreeSet::new(), false);
            let halts = [routine.own_cost().defined()];
            let prover = &mut Prover::new(self.theory, &routine.params, &halts);
            Walk::new(self, header, &focus, false).explore(prover, &mut |prover, walk| {
                atoms.extend(walk.atoms.iter().filter(|&&atom| seen.insert(atom)));
                tests.extend(
                    walk.tests.iter().filter(|it| !tests.contains(*it)).collect::<Vec<_>>(),
                );
                builds |= walk.calls.iter().flat_map(|call| &call.1).any(|arg| arg.is_built());
                opaque.extend(walk.operations());
                let calls = [&[(header, routine.params.clone())], &walk.calls[..]].concat();
                let points = calls.iter().map(|(at, args)| self.point(prover, *at, args, features));
                let points = points.collect();
                survey.rounds.push(Round { points, rows: prover.linear().rows().to_vec() });
                if survey.rounds.len() > MAX_CASES { Err(Stuck::Exhausted) } else { Ok(()) }
            })?;
            survey.atoms.push(atoms);
            survey.tests.push(tests);
            survey.builds.push(builds);
            survey.opaque.push(opaque);
        }
        Ok(survey)
    }

    fn point(&self, prover: &mut Prover, header: usize, args: &[Expr], all: &[Vec<Expr>]) -> Point {
        let mut value = |term: Expr| prover.reduce(term.at(&self.headers[header].params, args));
        let own = self.targets.iter().enumerate().filter(|(_, it)| it.header == header);
        let targets = own.map(|(at, &Target { sum, .. })| (at, value(sum))).collect();
        Point { header, targets, features: all[header].iter().map(|&it| (it, value(it))).collect() }
    }
}

impl Survey {
    /// For each header, the features that a round feeds with a target of one of its own calls, as
    /// it may an accumulator.
    ///
    /// The bound of that target would be multiplied by the coefficient of the feature, which is
    /// not linear in the unknowns. So such a feature gets the coefficient 1, and is in no product.
    pub fn fed(&self, headers: usize) -> Vec<BTreeSet<Expr>> {
        let mut fed = vec![BTreeSet::new(); headers];
        for Round { points, .. } in &self.rounds {
            let inputs: BTreeSet<Atom> =
                points[0].features.values().flat_map(Poly::atoms).collect();
            let mut results = BTreeSet::new();
            for point in &points[1..] {
                let is_fed = |value: &Poly| value.atoms().any(|atom| results.contains(&atom));
                let features = point.features.iter().filter(|(_, value)| is_fed(value));
                fed[point.header].extend(features.map(|(&feature, _)| feature));
                let atoms = point.targets.iter().flat_map(|(_, value)| value.atoms());
                results.extend(atoms.filter(|atom| !inputs.contains(atom)));
            }
        }
        fed
    }

    /// The constraints on forms that have each of the `fed` features once, and unknown terms
    /// besides. `scale` is the coefficient of a fed feature.
    pub fn cases(&self, fed: &[BTreeSet<Expr>], scale: &Rational, exact: bool) -> Vec<Case> {
        let (mut cases, mut seen) = (Vec::new(), FxHashSet::default());
        for round in &self.rounds {
            for (target, value) in &round.points[0].targets {
                let case = round.case(*target, value, (fed, scale), exact);
                let rows = Vec::from_iter(case.rows.iter().map(|row| row.poly.clone()));
                if seen.insert((case.own.clone(), case.occurrences.clone(), rows)) {
                    cases.push(case);
                }
            }
        }
        cases
    }
}

impl Round {
    fn case(
        &self,
        target: usize,
        value: &Poly,
        (fed, scale): (&[BTreeSet<Expr>], &Rational),
        exact: bool,
    ) -> Case {
        let fixed = |point: &Point| {
            let values = fed[point.header].iter().map(|feature| &point.features[feature]);
            values.fold(Poly::default(), |sum, value| sum.plus(value)).scaled(scale)
        };
        let occurrence = |target: usize, point: &Point, factor: Rational| Occurrence {
            header: target,
            factor,
            features: point.features.clone(),
        };
        let mut own = value.minus(&fixed(&self.points[0]));
        if !exact {
            self.bring_out_results(&mut own);
        }
        let mut occurrences = vec![occurrence(target, &self.points[0], Rational::ONE)];
        // Last first, since the bound of a call may bring in the result of an earlier one.
        for point in self.points[1..].iter().rev() {
            for (target, value) in &point.targets {
                // The hypothesis is used as often as it takes to cover what the call adds.
                let shares = value.varying().map(|(monomial, it)| own.coefficient(monomial) / it);
                let weight = shares.max().unwrap_or(u8::from(exact).into());
                if weight > Rational::ZERO {
                    own = own.plus(&fixed(point).minus(value).scaled(&weight));
                    occurrences.push(occurrence(*target, point, -weight));
                }
            }
        }
        let rows = self.rows_about(&own, &occurrences);
        Case { own, occurrences, rows }
    }

    /// Puts its upper bound in the place of each atom of `own` that is bounded by the target of a
    /// call, as the size of `insert x (sort t)` is. That shows how often the target counts.
    fn bring_out_results(&self, own: &mut Poly) {
        let targets = self.points[1..].iter().flat_map(|point| &point.targets);
        let mut results: BTreeSet<Atom> = targets.flat_map(|(_, value)| value.atoms()).collect();
        for input in self.points[0].features.values().flat_map(Poly::atoms) {
            results.remove(&input);
        }
        // The rows are in the order of evaluation, which goes from the outermost call inwards.
        let mut bounds = Vec::new();
        for Row { poly, .. } in self.rows.iter().rev() {
            let (above, below) = poly.split();
            let bounded = Vec::from_iter(below.varying().map(|(monomial, _)| monomial.clone()));
            if let [monomial] = &bounded[..]
                && let [atom] = monomial[..]
                && above.atoms().any(|it| results.contains(&it))
                && results.insert(atom)
            {
                bounds.push((atom, poly));
            }
        }
        for (atom, row) in bounds.into_iter().rev() {
            let times = own.coefficient(&[atom]) / -row.coefficient(&[atom]);
            *own = own.plus(&row.scaled(&times.max(Rational::ZERO)));
        }
    }

    /// The rows that have to do with these values. Most are about tags.
    fn rows_about(&self, own: &Poly, occurrences: &[Occurrence]) -> Vec<Row> {
        let values = occurrences.iter().flat_map(|it| it.features.values()).chain([own]);
        let mut atoms: BTreeSet<Atom> = values.flat_map(Poly::atoms).collect();
        let (mut rows, mut others) = (Vec::new(), self.rows.clone());
        while let Some(at) =
            others.iter().position(|row| row.poly.atoms().any(|it| atoms.contains(&it)))
        {
            atoms.extend(others[at].poly.atoms());
            rows.push(others.remove(at));
        }
        rows
    }
}
