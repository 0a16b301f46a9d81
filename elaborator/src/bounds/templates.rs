//! The shapes of upper bound that are tried, from the slowest growth to the fastest.

use super::branching::{series, trees};
use super::features::{Features, multiples, products};
use super::form::indicator;
use super::potential::Template;
use super::rounds::{ROUNDS, Rounds, inherited_logarithms};
use super::sample::{Formula, Sampler, points};
use crate::workbench::{Expr, View};

/// The highest degree of a polynomial bound.
const MAX_DEGREE: usize = 8;

/// The highest base of an exponential one.
const MAX_BASE: u8 = 6;

/// How many degrees are tried, from the one that the samples suggest.
const DEGREES: usize = 3;

/// The most distances and indicators in a template. Each can double the number of cases.
const MAX_FEATURES: [usize; 2] = [6, 10];

/// The terms of a template, from a header's features and the factors that grow as a parameter does.
type Terms<'a> = &'a dyn Fn(&Features, &[Expr]) -> Vec<Vec<Expr>>;

/// How fast a recurrence seems to grow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Growth {
    /// With the least degree that would do.
    Polynomial(usize),
    /// With the least base that would do.
    Exponential(usize),
    Faster,
}

impl Growth {
    /// On small samples, an exponential may pass for a high degree.
    pub fn may_be_exponential(self) -> bool {
        self >= Growth::Polynomial(6)
    }
}

/// That of `call`, judged by its greatest values on inputs of a few sizes that meet `requires`.
pub(super) fn growth(
    sampler: &mut Sampler,
    call: Expr,
    params: &[Expr],
    requires: &[Expr],
    features: &Features,
) -> Growth {
    let formula = Formula::new(call, params);
    let mut worst = |scale: u64| {
        let inputs = points(params.len(), &[0, 1, 2, scale / 2, scale], 130);
        sampler
            .meeting(requires, params, inputs)
            .iter()
            .try_fold(1, |worst, point| Some(sampler.value(&formula, point)?.max(worst)))
            .map(u128::from)
    };
    // Up to a large constant of the program, growth says little about what follows.
    if features.landmarks().last().is_some_and(|&mark| mark > 8) {
        return Growth::Polynomial(1);
    }
    // A degree `d` explains a ratio of up to 1.25 * 2^d when the size doubles.
    let mut degree = |scale: u64| {
        let (large, small) = (worst(2 * scale)?, worst(scale)?);
        Some((0..=MAX_DEGREE).find(|&degree| large * 4 <= (small * 5) << degree))
    };
    let apparent = match (degree(24), degree(6), degree(3)) {
        (Some(degree), ..) => degree,
        // The degree of an exponential doubles with the size, and that of a polynomial settles.
        (None, Some(Some(large)), Some(Some(small))) if 2 * large <= 3 * small + 1 => Some(large),
        _ => None,
    };
    if let Some(degree) = apparent {
        return Growth::Polynomial(degree);
    }
    let (Some(large), Some(small)) = (worst(10), worst(8)) else { return Growth::Faster };
    let explains = |&base: &u8| large * 5 <= small * 8 * u128::from(base).pow(2);
    (2..=MAX_BASE).find(explains).map_or(Growth::Faster, |base| Growth::Exponential(base.into()))
}

/// The factors that may grow as a parameter does, and the products of indicators that select a case.
fn ingredients(features: &Features, stage: usize) -> (Vec<Expr>, Vec<Vec<Expr>>) {
    let features = if stage == 4 { &features.with_all_pairs() } else { features };
    let mut distances = features.distances();
    // What is doubled while `n` is halved stays within a multiple of `n - 1`.
    let halved = features.params.iter().filter(|_| stage > 1 && !features.strides.is_empty());
    halved
        .for_each(|&param| distances.extend(Some(param - 1).filter(|it| !distances.contains(it))));
    let distances = distances.into_iter().take(if stage == 0 { 0 } else { MAX_FEATURES[0] });
    let indicators: Vec<_> = features.indicators(true).into_iter().take(MAX_FEATURES[1]).collect();
    let mut cases = products(&indicators, [0, 0, 1, 2, 0][stage], true);
    cases.retain(|case| case.len() < 2 || case[0].parts()[..2] != case[1].parts()[..2]);
    if cases.len() == 1 {
        let flags = features.flags.iter().flat_map(|&flag| {
            [false, true].map(|holds| vec![indicator(flag, Expr::zero(), holds)])
        });
        cases.extend(flags.take(MAX_FEATURES[1]));
    }
    let numbers = features.params.iter().copied().filter(|param| !features.flags.contains(param));
    (numbers.chain(distances).collect(), cases)
}

/// For headers with these features, and this growth.
pub(super) fn templates(headers: &[Features], growth: Growth) -> Vec<Template> {
    let mut all: Vec<Template> = Vec::new();
    let mut add = |stages: &[usize], terms: Terms| {
        for &stage in stages {
            let template = |features: &Features| {
                let (linear, cases) = ingredients(features, stage);
                multiples(&cases, &terms(features, &linear))
            };
            let template = headers.iter().map(template).collect();
            if !all.contains(&template) {
                all.push(template);
            }
        }
    };
    let (degrees, bases) = match growth {
        Growth::Polynomial(least) => {
            let bases = if growth.may_be_exponential() { vec![0, 2] } else { vec![0] };
            (least..(least + DEGREES).min(MAX_DEGREE + 1), bases)
        }
        Growth::Exponential(least) => (0..0, vec![0, least, least + 1, 2 * least]),
        Growth::Faster => (0..0, vec![0]),
    };
    let least = degrees.start;
    // Small samples can pass a logarithm off as a degree.
    for degree in least.saturating_sub(1)..degrees.end {
        if degree >= least {
            add(if degree == 0 { &[0] } else { &[0, 1, 2, 3, 4] }, &|_, linear| {
                products(linear, degree, false)
            });
        }
        if degree >= least.max(1) {
            add(&[1], &|features, linear| {
                multiples(
                    &products(&logarithms(features), 1, true),
                    &products(linear, degree, false),
                )
            });
        }
        for (rounds, most) in ROUNDS {
            add(if degree == 0 { &[0] } else { &[0, 1] }, &|features, linear| {
                let Rounds { logarithms, cases } = rounds(features);
                if logarithms.len() < most {
                    return Vec::new();
                }
                let factors =
                    [products(&logarithms, most, true), products(&cases, 1, true)[1..].to_vec()];
                multiples(&factors.concat(), &products(linear, degree, false))
            });
        }
    }
    if let ([features], true) = (headers, growth.may_be_exponential()) {
        let shapes = [(series(features), 0..=2, &[0][..]), (trees(features), 1..=3, &[0, 1])];
        for (shapes, degrees, stages) in shapes {
            for degree in degrees {
                shapes
                    .iter()
                    .for_each(|sizes| add(stages, &|_, linear| exponential(sizes, linear, degree)));
            }
        }
    }
    for base in bases {
        for degree in 0..=2 {
            add(&[0, 1], &|features, linear| exponential(&powers(features, base), linear, degree));
        }
    }
    all.retain(|template| template.iter().all(|terms| !terms.is_empty()));
    all
}

/// Halving `n` with rounding either way takes `log2(n - 1) + 1` rounds.
fn logarithms(features: &Features) -> Vec<Expr> {
    let own = features
        .params
        .iter()
        .filter(|_| !features.strides.is_empty())
        .map(|&param| (param - 1).log2());
    inherited_logarithms(features).into_iter().chain(own).collect()
}

/// A polynomial, and each of `powers` times a polynomial of this degree.
fn exponential(powers: &[Expr], linear: &[Expr], degree: usize) -> Vec<Vec<Expr>> {
    let growing = multiples(&products(powers, 1, true)[1..], &products(linear, degree, false));
    if growing.is_empty() { growing } else { [products(linear, 2, false), growing].concat() }
}

/// Those of callees, and with a `base` other than 0, its powers.
fn powers(features: &Features, base: usize) -> Vec<Expr> {
    let mut exponents = [
        features.params.clone(),
        features.distances().into_iter().filter(|it| it.free().len() > 1).take(2).collect(),
    ]
    .concat();
    exponents.extend((features.params.len() > 1).then(|| Expr::total(features.params.clone())));
    let own =
        exponents.into_iter().filter(|_| base > 0).map(|exponent| Expr::from(base).power(exponent));
    let mut all: Vec<_> = features
        .inherited
        .iter()
        .copied()
        .filter(|it| matches!(it.view(), View::Pow(..)))
        .collect();
    own.for_each(|power| all.extend((!all.contains(&power)).then_some(power)));
    all
}

/// Simple guesses at upper bounds on a result, and at lower ones.
pub(super) fn result_bounds(features: &Features) -> [Vec<Expr>; 2] {
    let (params, one) = (&features.params, Expr::from(1));
    let mut upper = vec![one];
    for &term in params.iter().chain(&features.distances()) {
        upper.extend([term - 1, term, term + 1]);
        upper.extend(
            features.strides.iter().flat_map(|&stride| [term / stride, (term + 1) / stride]),
        );
    }
    upper.extend(params.iter().map(|&param| Expr::from(2).power(param)));
    let sum = Expr::total(params.clone());
    upper.extend([sum, sum + 1].into_iter().filter(|_| params.len() > 1));
    [upper, [one].into_iter().chain(params.iter().copied()).collect()]
}
