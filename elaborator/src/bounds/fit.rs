//! Guesses an exact form, by fitting sums of features to the values of a recurrence.

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use super::features::{Features, combination, multiples, products};
use super::form::Form;
use super::sample::{Formula, Point, Sampler, points};
use crate::prover::budget;
use crate::prover::poly::Rational;
use crate::workbench::Expr;

/// The equations are solved modulo this prime, and small fractions are read off the solution.
const PRIME: u64 = (1 << 61) - 1;

/// The most unknowns in a plain polynomial, and in any other template.
const MAX_COLUMNS: [usize; 2] = [260, 90];

/// How many more samples than independent unknowns make a fit worth a try.
const SPARE: usize = 6;

/// Samples are taken near those constants of a program that are below this.
pub(super) const MAX_LANDMARK: u64 = 10_000;

type Template = Vec<Vec<Expr>>;

pub(super) struct Fit<'f, 'k> {
    sampler: &'f mut Sampler<'k>,
    params: &'f [Expr],
    table: Vec<(Point, u64)>,
    /// The values of each feature, by the rows of the table.
    columns: FxHashMap<Expr, Vec<Option<u64>>>,
}

/// Inputs to sample a routine at.
pub(super) fn inputs(arity: usize, features: &Features) -> Vec<Point> {
    let most = [0, 40, 13].get(arity).copied().unwrap_or(9);
    let near =
        features.landmarks().into_iter().filter(|mark| (most / 2..MAX_LANDMARK).contains(mark));
    let mut values: Vec<u64> =
        (0..=most).chain(near.flat_map(|mark| mark.saturating_sub(2)..mark + 6)).collect();
    values.sort_unstable();
    values.dedup();
    points(arity, &values, if arity > 3 { 600 } else { 350 })
}

impl<'f, 'k> Fit<'f, 'k> {
    /// The simplest form that fits the values of `call`, after `rejected` others.
    pub fn guess(
        sampler: &'f mut Sampler<'k>,
        call: Expr,
        params: &'f [Expr],
        features: &Features,
        rejected: usize,
    ) -> Option<Form> {
        let table = sampler.table(call, params, &inputs(params.len(), features));
        let mut fit = Fit { sampler, params, table, columns: FxHashMap::default() };
        let mut seen = Vec::new();
        let forms = stages(features).into_iter().filter_map(|templates| {
            let forms = templates.iter().filter_map(|template| fit.solve(template));
            let new = forms.filter(|form| !seen.contains(&form.poly));
            new.min_by_key(|form| form.index().size(1_000))
                .inspect(|form| seen.push(form.poly.clone()))
        });
        forms.into_iter().nth(rejected)
    }

    fn solve(&mut self, template: &Template) -> Option<Form> {
        for &feature in template.iter().flatten() {
            if !self.columns.contains_key(&feature) {
                let formula = Formula::new(feature, self.params);
                let values = self
                    .table
                    .iter()
                    .map(|(point, _)| self.sampler.value(&formula, point))
                    .collect();
                self.columns.insert(feature, values);
            }
        }
        let terms: Vec<Vec<_>> = template
            .iter()
            .map(|term| term.iter().map(|feature| &self.columns[feature]).collect())
            .collect();
        let rows = self.table.iter().enumerate().filter_map(|(row, (_, value))| {
            let entry = |term: &Vec<&Vec<Option<u64>>>| {
                term.iter()
                    .try_fold(1, |product, column| Some(times(product, column[row]? % PRIME)))
            };
            terms.iter().map(entry).chain([Some(value % PRIME)]).collect::<Option<Vec<_>>>()
        });
        let solution =
            solve(rows, template.len())?.into_iter().map(fraction).collect::<Option<Vec<_>>>()?;
        Some(Form::new(self.params, combination(template, solution)))
    }
}

/// Groups of templates, the simplest first.
fn stages(features: &Features) -> Vec<Vec<Template>> {
    let features =
        &if features.params.len() <= 3 { features.with_all_pairs() } else { features.clone() };
    let params = &features.params;
    let largest = |most: usize, top: usize, template: &dyn Fn(usize) -> Template| {
        (0..=top).map(template).take_while(|template| template.len() <= most).last()
    };
    let [linear, growing] = extras(features);
    let with = |cases: &[Vec<Expr>], top: usize| {
        let among = |extra: &Vec<Expr>| {
            largest(MAX_COLUMNS[1], top, &|degree| {
                multiples(cases, &products(&[params, &extra[..]].concat(), degree, false))
            })
        };
        let times = |extra: &Vec<Expr>| {
            let factors = multiples(&products(extra, 1, true), cases);
            largest(MAX_COLUMNS[1], top.min(2), &|degree| {
                multiples(&factors, &products(params, degree, false))
            })
        };
        linear.iter().filter_map(among).chain(growing.iter().filter_map(times)).collect::<Vec<_>>()
    };
    let indicators = features.indicators(false);
    let by_cases = |depth: usize| {
        let cases = products(&indicators, depth, true);
        largest(MAX_COLUMNS[1], 3, &|degree| multiples(&products(params, degree, false), &cases))
    };
    let plain = |top| largest(MAX_COLUMNS[0], top, &|degree| products(params, degree, false));
    vec![
        plain(2).into_iter().collect(),
        with(&[Vec::new()], 1),
        plain(9).into_iter().collect(),
        (1..=indicators.len().min(4)).filter_map(by_cases).collect(),
        with(&[Vec::new()], 3),
        with(&products(&indicators, 2, true), 1),
    ]
}

/// Sets of features that count as a parameter does, and sets that multiply a polynomial.
fn extras(features: &Features) -> [Vec<Vec<Expr>>; 2] {
    let (mut linear, mut growing) = (Vec::new(), Vec::new());
    for &(left, right) in
        features.tests.iter().chain(&features.pairs).filter(|test| test.1 != Expr::zero())
    {
        linear.extend(
            [
                Expr::make(Op::Min, &[left, right]),
                left - right,
                right - left,
                Expr::make(Op::Max, &[left, right]),
            ]
            .map(|it| vec![it]),
        );
        linear.push(vec![left - right, right - left]);
        for (top, bottom) in
            [(left, right), (right, left)].into_iter().filter(|(top, _)| !top.free().is_empty())
        {
            if bottom.numeral().is_none() {
                linear.extend([2, 3].map(|times| vec![top - Expr::from(times) * bottom]));
                linear.extend([
                    vec![top / bottom],
                    vec![top % bottom],
                    vec![(top + bottom - 1) / bottom],
                ]);
            }
        }
    }
    linear.extend(features.distances().into_iter().map(|distance| vec![distance]));
    for &param in &features.params {
        linear.push(vec![param - 1]);
        for &stride in features.strides.union(&[2].into()) {
            linear.extend((1..stride).map(|offset| vec![(param + offset) % stride]));
            linear.extend([
                vec![param / stride],
                vec![(param + (stride - 1)) / stride],
                vec![param % stride],
            ]);
            linear.push(vec![param / stride, (param + 1) / stride, (param + 2) / stride]);
        }
        linear.extend(features.strides.contains(&2).then(|| vec![param.log2()]));
        let powers = [2, 3, 4].map(|base| Expr::from(base).power(param));
        growing.extend(powers.map(|power| vec![power]).into_iter().chain([powers.to_vec()]));
        growing.extend(
            features
                .params
                .iter()
                .filter(|&&base| base != param)
                .map(|base| vec![base.power(param)]),
        );
    }
    if features.params.len() > 1 {
        let sum = Expr::total(features.params.clone());
        growing.extend([2, 3].map(|base| vec![Expr::from(base).power(sum)]));
    }
    growing.extend((!features.inherited.is_empty()).then(|| features.inherited.clone()));
    let mut seen = std::collections::BTreeSet::new();
    linear.retain(|extra| seen.insert(extra.clone()));
    [linear, growing]
}

fn times(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    let [low, high] =
        [product & u128::from(PRIME), product >> 61].map(|half| u64::try_from(half).unwrap_or(0));
    if low + high >= PRIME { low + high - PRIME } else { low + high }
}

fn inverse(value: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        times(times(power, power), if (PRIME - 2) >> bit & 1 == 1 { value } else { 1 })
    })
}

/// A solution in which later unknowns are 0 where they can be. Each row ends in its right side.
fn solve(rows: impl Iterator<Item = Vec<u64>>, unknowns: usize) -> Option<Vec<u64>> {
    let (mut pivots, mut spare): (Vec<Option<Vec<u64>>>, _) = (vec![None; unknowns], 0);
    'rows: for mut row in rows {
        budget::spend(1 + unknowns * unknowns / 2_000).ok()?;
        for column in 0..unknowns {
            match (&pivots[column], row[column]) {
                (_, 0) => {}
                (Some(pivot), factor) => {
                    for (entry, &other) in row[column..].iter_mut().zip(&pivot[column..]) {
                        *entry += times(PRIME - factor, other);
                        *entry -= if *entry >= PRIME { PRIME } else { 0 };
                    }
                }
                (None, factor) => {
                    let scale = inverse(factor);
                    pivots[column] =
                        Some(row.into_iter().map(|entry| times(entry, scale)).collect());
                    continue 'rows;
                }
            }
        }
        spare += (row[unknowns] == 0).then_some(1)?;
    }
    let mut solution = vec![0; unknowns];
    for (column, pivot) in pivots
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(column, pivot)| Some((column, pivot.as_ref()?)))
    {
        let rest = (column + 1..unknowns)
            .fold(0, |sum, later| (sum + times(pivot[later], solution[later])) % PRIME);
        solution[column] = (pivot[unknowns] + PRIME - rest) % PRIME;
    }
    (spare >= SPARE).then_some(solution)
}

/// The fraction with a small denominator that `value` stands for.
fn fraction(value: u64) -> Option<Rational> {
    let (mut remainders, mut factors) = ([i128::from(PRIME), i128::from(value)], [0, 1]);
    while remainders[1] >= 1 << 38 {
        let quotient = remainders[0] / remainders[1];
        remainders = [remainders[1], remainders[0] - quotient * remainders[1]];
        factors = [factors[1], factors[0] - quotient * factors[1]];
    }
    (factors[1].abs() < 1 << 19).then(|| Rational::from(remainders[1]) / Rational::from(factors[1]))
}
