//! The features of the parameters that a bound may depend on, and the shapes that are tried.

use std::collections::BTreeSet;

use dlpcf_export::data::Sort;

use super::quantities::whole;
use super::rounds::{Point, Survey};
use super::system::System;
use super::walk::Want;
use crate::bounds::features::{multiples, products};
use crate::bounds::form::indicator;
use crate::prover::poly::{Poly, Rational};
use crate::sizes::Size;
use crate::workbench::{Constructors, Expr, View, choice};

/// The most features of one kind that split cases. Each can double their number.
const MAX_SPLITTING: usize = 4;

/// What a bound may have besides the quantities that its rounds come to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extra {
    None,
    /// The smaller of two quantities that fall together.
    Minima,
    /// The numbers that are tested, distances to limits, and cases on flags.
    Tests,
    /// How many of one constructor a value holds.
    Counts,
    /// Cases on the constructors of the parameters.
    Constructors,
    /// What lies off the leftmost or the rightmost path of a tree, which a rotation takes from.
    Sides,
    /// Cases on how two quantities compare.
    Comparisons,
    /// Each size less 1.
    Predecessors,
    Logarithms,
    Powers,
    /// `height` in the place of `size`.
    Heights,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub exact: bool,
    pub degree: usize,
    pub extra: Extra,
    /// Whether to look closer at callees, which takes more cases.
    pub is_deep: bool,
}

const fn upper(degree: usize, extra: Extra) -> Shape {
    Shape { exact: false, degree, extra, is_deep: false }
}

const fn exact(degree: usize, extra: Extra) -> Shape {
    Shape { exact: true, ..upper(degree, extra) }
}

const fn deep(degree: usize, extra: Extra) -> Shape {
    Shape { is_deep: true, ..upper(degree, extra) }
}

/// Exact forms, and then upper bounds from the slowest growth to the fastest.
pub(super) const ALL: &[Shape] = &[
    exact(1, Extra::None),
    exact(3, Extra::None),
    exact(1, Extra::Minima),
    upper(0, Extra::None),
    upper(0, Extra::Constructors),
    upper(0, Extra::Logarithms),
    upper(1, Extra::None),
    exact(1, Extra::Tests),
    upper(1, Extra::Tests),
    upper(1, Extra::Sides),
    upper(1, Extra::Counts),
    deep(1, Extra::None),
    deep(1, Extra::Tests),
    upper(1, Extra::Logarithms),
    upper(2, Extra::None),
    upper(2, Extra::Tests),
    upper(2, Extra::Sides),
    deep(2, Extra::None),
    deep(2, Extra::Tests),
    upper(2, Extra::Logarithms),
    upper(3, Extra::None),
    deep(3, Extra::None),
    exact(1, Extra::Powers),
    upper(3, Extra::Tests),
    upper(3, Extra::Sides),
    upper(4, Extra::None),
    deep(4, Extra::None),
    upper(5, Extra::None),
    upper(0, Extra::Powers),
    upper(1, Extra::Powers),
];

pub(super) const FLAGS: &[Shape] = &[exact(0, Extra::Comparisons), upper(0, Extra::Comparisons)];
pub(super) const LINEAR: Shape = upper(1, Extra::None);
pub(super) const STRICT: Shape = upper(1, Extra::Predecessors);
pub(super) const BY_HEIGHT: Shape = upper(1, Extra::Heights);

fn is_factor(feature: Expr) -> bool {
    matches!(feature.view(), View::If(..) | View::Log2(_) | View::Pow(..))
}

impl Shape {
    /// The products of these features. Each has at most one indicator, logarithm or power.
    pub fn terms(self, features: &[Expr]) -> Vec<Vec<Expr>> {
        let (factors, linear): (Vec<_>, Vec<_>) = features.iter().partition(|&&it| is_factor(it));
        let mut terms =
            multiples(&products(&factors, 1, true), &products(&linear, self.degree, false));
        if self.extra == Extra::Powers {
            terms.extend(
                products(&linear, 2, false).into_iter().filter(|it| it.len() > self.degree),
            );
        }
        terms
    }
}

impl System<'_> {
    /// The quantities of a header's parameters that its rounds come to; in tests too, if `tested`.
    pub fn wanted(&self, survey: &Survey, header: usize, tested: bool) -> Vec<Expr> {
        let params = &self.headers[header].params;
        let owner = |&(term, want): &(Expr, Want)| {
            let atom = self.sizing.atom(term);
            let param = params.iter().position(|&param| param == atom.root)?;
            let owner = self.sizing.owner(&atom, atom.root, &self.typings[header][param])?;
            // Elements are compared far more often than they are counted down.
            let is_element = self.sizing.size_in(owner) == Some(Size::Total);
            (tested || want == Want::Number || !is_element).then_some(owner)
        };
        survey.atoms[header].iter().filter_map(owner).collect()
    }

    /// The features of a header that `extra` adds to the `plain` ones, whose survey this is.
    pub fn extras(
        &self,
        survey: &Survey,
        header: usize,
        plain: &[Expr],
        extra: Extra,
    ) -> Vec<Expr> {
        let recursions = survey.rounds.iter().filter(|round| round.points[0].header == header);
        let steps: Vec<[&Point; 2]> = recursions
            .flat_map(|round| round.points[1..].iter().map(|call| [&round.points[0], call]))
            .filter(|[_, call]| call.header == header)
            .collect();
        let change = |feature: &Expr, [from, to]: &[&Point; 2]| {
            to.features[feature].minus(&from.features[feature])
        };
        let moves = |feature: &Expr, sign: i8| {
            let is_so = |it: Poly| !it.is_zero() && it.scaled(&sign.into()).is_nonnegative();
            steps.iter().any(|step| is_so(change(feature, step)))
        };
        let inherited = |is_kind: fn(View) -> bool| self.inherited(survey, header, plain, is_kind);
        let mut features = Vec::new();
        match extra {
            Extra::None => {}
            Extra::Minima => {
                let by_one = Some(Rational::NEG_ONE);
                let falls =
                    |it: &&Expr| steps.iter().all(|step| change(it, step).value() == by_one);
                let falling =
                    Vec::from_iter(plain.iter().filter(falls).filter(|_| !steps.is_empty()));
                features.extend(inherited(|view| matches!(view, View::Min(..))));
                if let [&first, &second] = falling[..] {
                    features.push(Expr::make(dlpcf_kernel::Op::Min, &[first, second]));
                }
            }
            Extra::Tests => {
                features.extend(self.distances(survey, header, plain, &|it| moves(it, 1)));
                features.truncate(MAX_SPLITTING);
                features.extend(self.flags(survey, header).into_iter().take(MAX_SPLITTING));
                features.extend(self.fields(survey, header));
            }
            Extra::Counts if !steps.is_empty() || self.headers.len() == 1 => {
                features.extend(self.counts(header, plain))
            }
            Extra::Logarithms => {
                // What is divided is not a fixed amount less than it was.
                let is_divided = |feature: &&Expr| {
                    steps.iter().any(|step| change(feature, step).value().is_none())
                        && (self.is_halved(survey, header) || steps.len() > 1)
                };
                let divided = plain.iter().filter(is_divided).take(2);
                features.extend(divided.flat_map(|&it| [it - 1, (it - 1).log2()]));
                features.extend(inherited(|view| matches!(view, View::Log2(_))));
            }
            // Only a call on a value that is built on the spot can be seen to stop by its constructor.
            Extra::Constructors if survey.builds[header] => {
                features.extend(self.cases(survey, header))
            }
            Extra::Sides => features.extend(plain.iter().flat_map(|&it| self.sizing.sides_for(it))),
            Extra::Comparisons if let [a, b] = *plain => {
                let outcomes = |(a, b)| [true, false].map(|holds| indicator(a, b, holds));
                features.extend([(a, b), (b, a)].into_iter().flat_map(outcomes));
            }
            Extra::Predecessors => {
                let sizes = plain.iter().filter(|it| it.callee().is_some());
                features.extend(sizes.take(2).map(|&it| it - 1));
            }
            Extra::Powers => {
                let falling = plain.iter().filter(|it| moves(it, -1)).take(2);
                features.extend(falling.map(|&it| Expr::from(2).power(it)));
                features.extend(inherited(|view| matches!(view, View::Pow(..))));
            }
            Extra::Counts | Extra::Constructors | Extra::Comparisons | Extra::Heights => {}
        }
        features
    }

    fn is_halved(&self, survey: &Survey, header: usize) -> bool {
        let is_quotient = |term: &Expr| matches!(term.view(), View::Div(..));
        survey.opaque[header].iter().any(is_quotient)
    }

    /// The logarithms, powers or minima that callees' bounds bring in, taken of each plain feature.
    fn inherited(
        &self,
        survey: &Survey,
        header: usize,
        plain: &[Expr],
        is_kind: fn(View) -> bool,
    ) -> Vec<Expr> {
        let is_own = |term: &Expr| {
            term.parts().iter().all(|&part| Poly::of(part).indices().all(|it| plain.contains(&it)))
        };
        let mut features = Vec::new();
        for term in survey.opaque[header].iter().copied().filter(|term| is_kind(term.view())) {
            match term.view() {
                _ if is_own(&term) => features.push(term),
                View::Log2(_) => features.extend(plain.iter().map(|&it| (it - 1).log2())),
                View::Pow(base, _) if base.numeral().is_some() => {
                    features.extend(plain.iter().map(|&it| base.power(it)))
                }
                _ => {}
            }
        }
        features.truncate(MAX_SPLITTING);
        features
    }

    /// How far each quantity that `rises` is from those that it may be counting up to.
    fn distances(
        &self,
        survey: &Survey,
        header: usize,
        plain: &[Expr],
        rises: &dyn Fn(&Expr) -> bool,
    ) -> Vec<Expr> {
        let tests = &survey.tests[header];
        let numerals = tests.iter().flat_map(|&(left, right)| [left, right]);
        let limit = numerals.filter_map(Expr::small).max().filter(|&limit| limit > 1);
        let is_tested = |feature: Expr| {
            let mentions = |side: Expr| feature.free().iter().all(|&it| side.mentions(it));
            tests.iter().any(|&(left, right)| mentions(left + right))
        };
        let mut distances = Vec::new();
        for &counter in plain
            .iter()
            .filter(|it| rises(it) && (it.callee().is_none() || (self.is_deep && is_tested(**it))))
        {
            let limits = plain.iter().copied().filter(|&it| it != counter && is_tested(it));
            let limits = limits.chain(limit.map(|limit| Expr::from(limit as usize)));
            for limit in limits {
                let is_strict = tests.contains(&(limit, counter));
                distances.push(if is_strict { limit - counter } else { limit + 1 - counter });
            }
        }
        // A call that follows no recursion of its own has the distances of its callees.
        distances
            .extend(self.inherited(survey, header, plain, |view| matches!(view, View::Sub(..))));
        distances
    }

    /// The indicators of the tests on parameters that are truth values or have no fields.
    fn flags(&self, survey: &Survey, header: usize) -> Vec<Expr> {
        let (params, sorts) = (&self.headers[header].params, &self.typings[header]);
        let is_flag = |&&(tested, _): &&(Expr, Expr)| {
            let value = if tested.is_on_data() { tested.parts()[0] } else { tested };
            let sort = params.iter().position(|&param| param == value).map(|at| &sorts[at]);
            sort.is_some_and(|sort| {
                *sort != Sort::Nat && self.sizing.sizes.varying(Size::Nodes, sort).is_none()
            })
        };
        let tests = survey.tests[header].iter().filter(is_flag);
        tests
            .flat_map(|&(left, right)| [true, false].map(|it| indicator(left, right, it)))
            .collect()
    }

    /// The numbers in each parameter that holds them as an option does, in its only constructor
    /// with fields. Their `total` would not tell them apart.
    fn fields(&self, survey: &Survey, header: usize) -> Vec<Expr> {
        let (params, types) = (&self.headers[header].params, self.sizing.types);
        let is_held = |term: &Expr| {
            let mut field = *term;
            while let View::Fst(pair) | View::Snd(pair) = field.view() {
                field = pair;
            }
            let position = whole(field).and_then(|it| params.iter().position(|&param| param == it));
            position.map(|at| &self.typings[header][at]).is_some_and(|sort| {
                types.constructors(sort).iter().filter(|fields| !fields.is_empty()).count() == 1
                    && !self.sizing.sizes.is_recursive(sort)
            })
        };
        survey.atoms[header].iter().map(|&(term, _)| term).filter(is_held).collect()
    }

    /// For each parameter whose tag is tested, the indicator of each of its constructors.
    fn cases(&self, survey: &Survey, header: usize) -> Vec<Expr> {
        let params = self.headers[header].params.iter().zip(&self.typings[header]);
        let mut indicators = Vec::new();
        for (&param, sort) in params.filter(|(_, sort)| matches!(sort, Sort::Named(..))) {
            let constructors = Constructors::of(sort, self.sizing.types);
            let (tag, count) = (constructors.tag(param), constructors.count());
            if count <= MAX_SPLITTING && survey.tests[header].iter().any(|test| test.0 == tag) {
                let only = |at| Vec::from_iter((0..count).map(|it| usize::from(it == at).into()));
                indicators.extend((0..count).map(|at| choice(tag, &only(at))));
            }
        }
        indicators.truncate(2 * MAX_SPLITTING);
        indicators
    }

    /// The counts of single constructors in the parameters that matter, and in those that could.
    fn counts(&self, header: usize, plain: &[Expr]) -> Vec<Expr> {
        let params = self.headers[header].params.iter().zip(&self.typings[header]);
        let params = params.filter(|(param, _)| plain.iter().any(|it| it.mentions(**param)));
        let mut counts = BTreeSet::new();
        for (value, sort) in params.flat_map(|(&param, sort)| self.sizing.components(param, sort)) {
            let sizes = self.sizing.sizes.counts(&sort);
            counts.extend(
                sizes.into_iter().filter_map(|size| self.sizing.measure(size, value, &sort)),
            );
        }
        counts.into_iter().take(3 * MAX_SPLITTING).collect()
    }
}
