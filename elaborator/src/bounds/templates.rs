//! The shapes of upper bound that are tried, from the slowest growth to the fastest.

use super::features::{Features, multiples, products};
use super::potential::Template;
use super::sample::{Formula, Sampler, points};
use crate::workbench::{Expr, View};

/// The highest degree of a polynomial bound.
const MAX_DEGREE: usize = 8;

/// How many degrees are tried, from the one that the samples suggest.
const DEGREES: usize = 3;

/// The most distances and indicators in a template. Each can double the number of cases.
const MAX_FEATURES: [usize; 2] = [6, 10];

/// The least degree that the growth of `call` seems to allow, if any does.
pub(super) fn apparent_degree(
    sampler: &mut Sampler,
    call: Expr,
    params: &[Expr],
    features: &Features,
) -> Option<usize> {
    let formula = Formula::new(call, params);
    let mut worst = |scale: u64| {
        let inputs = points(params.len(), &[0, 1, 2, scale / 2, scale], 130);
        inputs.iter().try_fold(1, |worst, point| Some(sampler.value(&formula, point)?.max(worst)))
    };
    // Up to a large constant of the program, growth says little about what follows.
    if features.landmarks().last().is_some_and(|&mark| mark > 8) {
        return Some(1);
    }
    let ratio = [24, 6, 3].into_iter().find_map(|scale| Some((worst(2 * scale)?, worst(scale)?)));
    let (large, small) = ratio?;
    // Degree `d` explains a ratio of up to 1.25 * 2^d.
    (0..=MAX_DEGREE).find(|&degree| u128::from(large) * 4 <= (u128::from(small) * 5) << degree)
}

/// The factors that may grow as a parameter does, and the products of indicators that select a case.
fn ingredients(features: &Features, stage: usize) -> (Vec<Expr>, Vec<Vec<Expr>>) {
    let features = if stage == 4 { &features.with_all_pairs() } else { features };
    let distances =
        features.distances().into_iter().take(if stage == 0 { 0 } else { MAX_FEATURES[0] });
    let indicators: Vec<_> = features.indicators(true).into_iter().take(MAX_FEATURES[1]).collect();
    let mut cases = products(&indicators, [0, 0, 1, 2, 0][stage], true);
    cases.retain(|case| case.len() < 2 || case[0].parts()[..2] != case[1].parts()[..2]);
    (features.params.iter().copied().chain(distances).collect(), cases)
}

/// For headers with these features, whose growth needs at least `degree`.
pub(super) fn templates(headers: &[Features], degree: Option<usize>) -> Vec<Template> {
    let mut all: Vec<Template> = Vec::new();
    let mut add = |stages: &[usize], terms: &dyn Fn(&Features, &[Expr]) -> Vec<Vec<Expr>>| {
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
    for degree in degree.into_iter().flat_map(|least| least..(least + DEGREES).min(MAX_DEGREE + 1))
    {
        add(if degree == 0 { &[0] } else { &[0, 1, 2, 3, 4] }, &|_, linear| {
            products(linear, degree, false)
        });
        add(if degree == 0 { &[] } else { &[1] }, &|features, linear| {
            multiples(&products(&logarithms(features), 1, true), &products(linear, degree, false))
        });
    }
    for base in [0, 2, 3, 4, 8] {
        for degree in 0..=2 {
            add(&[0, 1], &|features, linear| {
                let growing = multiples(
                    &products(&powers(features, base), 1, true)[1..],
                    &products(linear, degree, false),
                );
                if growing.is_empty() {
                    growing
                } else {
                    [products(linear, 2, false), growing].concat()
                }
            });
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
    features
        .inherited
        .iter()
        .copied()
        .filter(|it| matches!(it.view(), View::Log2(_)))
        .chain(own)
        .collect()
}

/// Those of callees, and with a `base` other than 0, its powers.
fn powers(features: &Features, base: usize) -> Vec<Expr> {
    let mut exponents =
        [features.params.clone(), features.distances().into_iter().take(2).collect()].concat();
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
    let sum = Expr::total(params.clone());
    upper.extend([sum, sum + 1].into_iter().filter(|_| params.len() > 1));
    [upper, [one].into_iter().chain(params.iter().copied()).collect()]
}
