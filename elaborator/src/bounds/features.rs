//! The terms that the code of a routine suggests for its closed forms, bounds and measures.

use std::collections::BTreeSet;

use super::data::inspected;
use super::form::{Form, indicator};
use super::knowledge::Knowledge;
use super::progress::Progress;
use super::recursion::{Event, Recursion};
use crate::prover::poly::{Atom, Poly, Rational, magnitude};
use crate::workbench::{Expr, Test, View};

#[derive(Clone, Default)]
pub(super) struct Features {
    /// The parameters that matter, but for those that are taken apart as data.
    pub params: Vec<Expr>,
    /// Whether data matters too. No formula in `params` can then be exact.
    pub on_data: bool,
    /// Those of them that are only ever compared with 0.
    pub flags: Vec<Expr>,
    /// Comparisons of sums of parameters.
    pub tests: Vec<Test>,
    /// Pairs of parameters that meet in a test which is not so simple.
    pub pairs: Vec<Test>,
    /// The constants that are subtracted at once or divided by.
    pub strides: BTreeSet<usize>,
    /// The powers, logarithms and quotients in the forms of callees.
    pub inherited: Vec<Expr>,
    pub progress: Progress,
}

fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Features {
    /// For the cost of a header, or also for its results.
    pub fn of(
        recursion: &Recursion,
        header: usize,
        knowledge: &Knowledge,
        results: bool,
    ) -> Features {
        let routine = &recursion.members[header];
        let mut estimator = knowledge.estimator(&routine.params);
        let mut estimate = |term: Expr| estimator(term).map_or(term, |form| form.index());
        let (tests, events) = recursion.steps(header);
        let mut seen: Vec<_> = tests
            .into_iter()
            .map(|(left, right)| estimate(left).at_most(estimate(right)))
            .collect();
        let (tested, requires) = (seen.len(), &recursion.requires[header]);
        seen.extend(requires);
        let mut calls = Vec::new();
        for event in events {
            match event {
                Event::Pay(term) => seen.push(estimate(*term)),
                Event::Recur((callee, args)) => calls
                    .push((*callee, args.iter().copied().map(&mut estimate).collect::<Vec<_>>())),
                Event::Close((member, args)) if results => {
                    seen.extend(
                        recursion.members[*member]
                            .results
                            .iter()
                            .map(|it| estimate(it.of(args).unfolding())),
                    );
                }
                _ => {}
            }
        }
        // An argument matters if its parameter does.
        let matters = |seen: &[Expr], param: Expr| seen.iter().any(|term| term.mentions(param));
        let passed = calls.iter().flat_map(|(callee, args)| {
            args.iter().zip(&routine.params).map(move |pair| (*callee, pair))
        });
        let own: Vec<_> = passed.collect();
        seen.extend(
            calls.iter().filter(|(callee, _)| *callee != header).flat_map(|(_, args)| args),
        );
        while let Some(&(_, (&arg, _))) =
            own.iter().find(|(_, (arg, param))| matters(&seen, **param) && !seen.contains(arg))
        {
            seen.push(arg);
        }
        let data: BTreeSet<_> = seen.iter().copied().flat_map(inspected).collect();
        let params = routine.params.iter().copied();
        let params =
            params.filter(|param| matters(&seen, *param) && !data.contains(param)).collect();
        let on_data = seen.iter().any(|&term| knowledge.on_data.occurs_in(term));
        let mut features = Features { params, on_data, ..Features::default() };
        let is_flag = |&param: &Expr| {
            seen.iter().all(|&term| !term.mentions(param) || term == param.at_most(0))
        };
        features.flags = features.params.iter().copied().filter(is_flag).collect();
        let own = calls.iter().filter(|call| call.0 == header).map(|call| &call.1[..]);
        features.progress = Progress::of(&routine.params, &features.params, &Vec::from_iter(own));
        // Templates take the first few tests, and those of the program matter most.
        seen[tested..].rotate_left(requires.len());
        let mut visited = BTreeSet::new();
        for term in
            seen.into_iter().flat_map(Expr::outer_subterms).filter(|&term| visited.insert(term))
        {
            features.take_in(term);
        }
        features
    }

    fn take_in(&mut self, term: Expr) {
        match term.view() {
            View::Le(left, right)
            | View::Eq(left, right)
            | View::If(left, right, ..)
            | View::Min(left, right)
            | View::Max(left, right) => {
                self.compare(left, right);
            }
            View::Sub(left, right) | View::Div(right, left) | View::Mod(right, left)
                if left.numeral().is_none() && right.numeral().is_none() =>
            {
                self.compare(left, right)
            }
            View::Sub(left, right) if right.numeral().is_none() => self.compare(left, right),
            View::Sub(..) => {
                let taken = optimistic(term).constant_term();
                self.strides.extend(
                    usize::try_from(magnitude(&taken))
                        .ok()
                        .filter(|stride| (2..=6).contains(stride)),
                );
            }
            View::Div(_, divisor) | View::Mod(_, divisor)
                if let Some(stride @ 2..=6) = divisor.small() =>
            {
                self.strides.insert(stride as usize);
            }
            _ => {}
        }
        // A constant in an exponent is only a factor.
        let term = match term.view() {
            View::Pow(base, exponent)
                if base.numeral().is_some() && !exponent.free().is_empty() =>
            {
                let poly = optimistic(exponent);
                let varying = poly.minus(&Poly::constant(poly.constant_term()));
                if varying.is_nonnegative() {
                    base.power(Form::new(&self.params, varying).index())
                } else {
                    term
                }
            }
            _ => term,
        };
        let inherits = match term.view() {
            View::Pow(_, exponent) => exponent.numeral().is_none(),
            View::Div(_, divisor) | View::Mod(_, divisor) => divisor.numeral().is_none(),
            view => matches!(view, View::Log2(_)),
        };
        if inherits
            && term.symbols().is_empty()
            && term.free().iter().all(|variable| self.params.contains(variable))
        {
            add(&mut self.inherited, term);
        }
    }

    fn compare(&mut self, left: Expr, right: Expr) {
        let gap = optimistic(right).minus(&optimistic(left));
        let (above, below) = gap.split();
        if gap.degree() == 1 && gap.indices().all(|index| self.params.contains(&index)) {
            let [left, right] =
                [&below, &above].map(|side| Form::new(&self.params, side.clone()).index());
            // `1 <= x` is the negation of `x <= 0`, and `0 <= x` says nothing.
            let negation = [above.plus(&Poly::constant(1)), below.clone()];
            let known = |&(left, right): &Test| {
                *Poly::of(left.at_most(right)) == negation[1].minus(&negation[0])
            };
            if !gap.is_nonnegative()
                && !gap.plus(&Poly::constant(1)).negated().is_nonnegative()
                && !self.tests.iter().any(known)
            {
                add(&mut self.tests, (left, right));
            }
            return;
        }
        let inside = |side: &Poly| {
            side.indices()
                .flat_map(Expr::free)
                .filter(|it| self.params.contains(it))
                .collect::<BTreeSet<_>>()
        };
        let (lows, highs) = (inside(&below), inside(&above));
        for (&low, &high) in lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high))) {
            if low != high && !self.pairs.contains(&(high, low)) {
                add(&mut self.pairs, (low, high));
            }
        }
    }

    /// The same, as if every two parameters were compared.
    pub fn with_all_pairs(&self) -> Features {
        let mut features = self.clone();
        for (position, &low) in self.params.iter().enumerate() {
            for &high in &self.params[..position] {
                features.compare(high, low);
                features.compare(low, high);
            }
        }
        features
    }

    pub fn all_tests(&self) -> Vec<Test> {
        let mut tests = self.tests.clone();
        self.pairs.iter().for_each(|&pair| add(&mut tests, pair));
        tests
    }

    /// For each test, how far it is from changing its outcome, while it fails and while it holds.
    pub fn distances(&self) -> Vec<Expr> {
        let mut distances = Vec::new();
        for (left, right) in self.all_tests() {
            let gap = Poly::of(left.at_most(right));
            for distance in [gap.negated(), gap.plus(&Poly::constant(1))] {
                let (added, taken) = distance.split();
                if !taken.is_zero()
                    && (added.degree() > 0 || added.constant_term() > Rational::from(2))
                {
                    add(
                        &mut distances,
                        Form::new(&self.params, added).index()
                            - Form::new(&self.params, taken).index(),
                    );
                }
            }
        }
        distances
    }

    /// For each test, the indicator of one outcome, or of each.
    pub fn indicators(&self, both: bool) -> Vec<Expr> {
        let outcomes = if both { &[false, true][..] } else { &[true] };
        self.all_tests()
            .into_iter()
            .flat_map(|(left, right)| {
                outcomes.iter().map(move |&holds| indicator(left, right, holds))
            })
            .collect()
    }

    /// That a parameter is positive, and each outcome of each test.
    pub fn conditions(&self) -> Vec<Expr> {
        let mut conditions: Vec<_> = self.params.iter().map(|param| param.at_least(1)).collect();
        for &(left, right) in &self.tests {
            add(&mut conditions, left.at_most(right));
            add(&mut conditions, right.below(left));
        }
        conditions
    }

    /// The numerals in the tests.
    pub fn landmarks(&self) -> BTreeSet<u64> {
        let constant = |&(left, right): &Test| {
            magnitude(&Poly::of(left.at_most(right)).constant_term()).try_into().ok()
        };
        self.tests.iter().filter_map(constant).collect()
    }
}

/// The polynomial of `index`, as if no subtraction stopped at 0.
pub(super) fn optimistic(index: Expr) -> Poly {
    let value = |atom: Expr| match atom.view() {
        View::Sub(left, right) => Some(optimistic(left).minus(&optimistic(right))),
        _ => Some(Poly::atom(Atom::Index(atom))),
    };
    super::form::compose(&Poly::of(index), value).unwrap_or_default()
}

/// The products of at most `degree` of `atoms`, lower degrees first. With `distinct`, none repeats.
pub(super) fn products(atoms: &[Expr], degree: usize, distinct: bool) -> Vec<Vec<Expr>> {
    let (mut all, mut start) = (vec![(Vec::new(), 0)], 0);
    for _ in 0..degree {
        let end = all.len();
        for shorter in start..end {
            for (next, atom) in atoms.iter().enumerate().skip(all[shorter].1) {
                all.push(([&all[shorter].0[..], &[*atom]].concat(), next + usize::from(distinct)));
            }
        }
        // No search can use so many.
        if all.len() > 5_000 {
            break;
        }
        start = end;
    }
    all.into_iter().map(|(product, _)| product).collect()
}

/// Each of `factors` times each of `terms`.
pub(super) fn multiples(factors: &[Vec<Expr>], terms: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
    factors
        .iter()
        .flat_map(|factor| terms.iter().map(move |term| [&factor[..], term].concat()))
        .take(20_000)
        .collect()
}

/// The sum of `terms` with these coefficients.
pub(super) fn combination(
    terms: &[Vec<Expr>],
    coefficients: impl IntoIterator<Item = Rational>,
) -> Poly {
    let mut poly = Poly::default();
    for (term, coefficient) in terms.iter().zip(coefficients) {
        let atoms: Vec<_> = term.iter().map(|&index| Atom::Index(index)).collect();
        poly.add_term(crate::prover::poly::multiply(&atoms, &[]), coefficient);
    }
    poly
}
