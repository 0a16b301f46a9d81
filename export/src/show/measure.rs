//! Runs a theorem's program on some inputs, to set beside its bound. None of this is certified.

use dlpcf_kernel::{Judgement, Kernel, Promise};
use num_bigint::BigUint;

use super::Report;
use super::run::{Run, run};
use super::valuation::Valuation;
use super::witness::Inputs;
use crate::data::{Datum, Filling, Sort, Types};

/// Steps of the machine for one series, and for all of a report.
const SERIES_FUEL: u64 = 3_000_000;
pub(super) const REPORT_FUEL: u64 = 60_000_000;

/// The points of a series, and the inputs that are tried for them.
const POINTS: usize = 17;
const TRIES: u32 = 200;

/// Parameters that get a series of their own.
const ALONE: usize = 2;

/// How far the other parameters then lie above the example, since 0 often makes a run trivial.
const OFFSET: u32 = 5;

/// Data gets a series for each of these, since the order of its numbers may matter.
const FILLINGS: [(Filling, &str); 3] =
    [(Filling::Rising, "rising"), (Filling::Falling, "falling"), (Filling::Mixed(0), "mixed")];

/// The work of making the data for one point.
const TRIAL_WORK: u64 = 1_000_000;

/// Runs on inputs that grow by one at a time.
pub(super) struct Series {
    /// What is on the horizontal axis.
    pub axis: String,
    pub points: Vec<Point>,
}

pub(super) struct Point {
    /// How far it lies from the start of its series.
    pub offset: u32,
    /// Its value on the horizontal axis.
    pub label: BigUint,
    pub inputs: Inputs,
    pub low: Datum,
    pub high: Datum,
    pub bound: BigUint,
    pub run: Run,
}

impl Report<'_> {
    /// Series that start at `example` and meet the conditions. They spend some of `fuel`.
    pub(super) fn measure(&mut self, at: usize, example: &Inputs, fuel: &mut u64) -> Vec<Series> {
        let (theorem, sorts) = (&self.kernel.theorems()[at], self.sorts(at));
        let Some(promise) = theorem.promise().cloned() else { return Vec::new() };
        let stated = theorem.judgement().clone();
        let names = stated.scope.variables.iter().map(|&it| self.notation.print(self.kernel, it));
        let (names, signature) = (names.collect(), self.summaries[at].signature.as_ref());
        let result = signature.map_or(&Sort::Nat, |signature| &signature.result);
        let Report { kernel, types, searches: work, .. } = self;
        let mut bench = Bench { kernel, types, stated, promise, names, result, work, fuel };
        let numbers: Option<Vec<_>> = example.iter().map(|it| it.number().cloned()).collect();
        let mut series = match numbers {
            Some(numbers) => bench.on_numbers(&numbers),
            None => bench.on_data(&sorts, example),
        };
        series.retain(|series| !series.points.is_empty());
        series
    }
}

struct Bench<'a> {
    kernel: &'a mut Kernel,
    types: &'a Types,
    stated: Judgement,
    promise: Promise,
    /// Of the parameters.
    names: Vec<String>,
    result: &'a Sort,
    work: &'a mut u64,
    fuel: &'a mut u64,
}

/// Where some inputs lie on the horizontal axis, as in a [`Point`], and the inputs.
type Trial = (u32, BigUint, Inputs);

impl Bench<'_> {
    /// All the inputs growing together, and then each of the first few alone.
    fn on_numbers(&mut self, example: &[BigUint]) -> Vec<Series> {
        let (names, everyone) = (&self.names, Vec::from_iter(0..example.len()));
        let axis = match example.iter().all(|value| *value == example[0]) {
            true => names.join(" = "),
            false => format!("{}, with {} growing in step", names[0], names[1..].join(", ")),
        };
        let mut series = vec![Series { axis, points: self.counting(example, &everyone) }];
        for moving in (0..example.len().min(ALONE)).filter(|_| example.len() > 1) {
            let mut raised = Vec::from_iter(example.iter().map(|value| value + OFFSET));
            raised[moving] = example[moving].clone();
            let others = [&raised, example].into_iter().find_map(|start| {
                let points = self.counting(start, &[moving]);
                (points.len() > 1).then(|| Series { axis: self.axis(start, moving), points })
            });
            series.extend(others);
        }
        series
    }

    fn axis(&self, start: &[BigUint], moving: usize) -> String {
        let mut pairs: Vec<_> = self.names.iter().zip(start).collect();
        let (name, _) = pairs.remove(moving);
        let fixed: Vec<_> = pairs.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        format!("{name}, with {}", fixed.join(", "))
    }

    fn counting(&mut self, start: &[BigUint], moving: &[usize]) -> Vec<Point> {
        self.points(if moving.is_empty() { 1 } else { TRIES }, |offset, _| {
            let mut inputs = start.to_vec();
            moving.iter().for_each(|&position| inputs[position] += offset);
            let label = moving.first().map(|&first| inputs[first].clone()).unwrap_or_default();
            Some((offset, label, inputs.into_iter().map(Datum::from).collect()))
        })
    }

    /// All the inputs growing together, once for each way of filling the data that differs.
    fn on_data(&mut self, sorts: &[Sort], example: &Inputs) -> Vec<Series> {
        let types = self.types;
        let grows = Vec::from_iter(sorts.iter().map(|sort| sort.grows(types, self.work)));
        let growing = self.names.iter().zip(&grows).filter(|it| *it.1).map(|it| &**it.0);
        let growing = Vec::from_iter(growing).join(", ");
        let mut all: Vec<Series> = Vec::new();
        for (filling, words) in &FILLINGS[..if growing.is_empty() { 1 } else { FILLINGS.len() }] {
            let points = self.points(TRIES, |offset, work| {
                let (mut inputs, mut largest) = (Vec::new(), None);
                for ((sort, start), &grows) in sorts.iter().zip(example).zip(&grows) {
                    let filling = if grows { filling } else { &Filling::Constant(offset.into()) };
                    let input = match start.number() {
                        Some(number) => Datum::from(number + offset),
                        None => Datum::sample(sort, types, offset as usize, filling, work)?,
                    };
                    largest = largest.max(grows.then(|| input.size()));
                    inputs.push(input);
                }
                let place = largest.map_or(Some(offset), |size| u32::try_from(size).ok())?;
                Some((place, place.into(), inputs))
            });
            let axis = match &*growing {
                "" => format!("the numbers in {}", self.names.join(", ")),
                _ => format!("size of {growing} ({words})"),
            };
            let is_same = |other: &Series| {
                other.points.iter().map(|it| &it.inputs).eq(points.iter().map(|it| &it.inputs))
            };
            if !all.iter().any(is_same) {
                all.push(Series { axis, points });
            }
        }
        if all.iter().all(|series| series.points.is_empty()) {
            let points = self.points(1, |_, _| Some((0, BigUint::ZERO, example.clone())));
            all.push(Series { axis: String::new(), points });
        }
        all
    }

    /// Runs on those of the trials that meet the conditions and lie further out than the last. It
    /// ends early where a trial, a run or a bound gets too dear.
    fn points(
        &mut self,
        tries: u32,
        mut trial: impl FnMut(u32, &mut u64) -> Option<Trial>,
    ) -> Vec<Point> {
        let (mut points, mut fuel) = (Vec::<Point>::new(), SERIES_FUEL.min(*self.fuel));
        let (granted, program) = (fuel, self.stated.program);
        for number in 0..tries {
            let allowed = TRIAL_WORK.min(*self.work);
            let mut left = allowed;
            let tried = trial(number, &mut left);
            *self.work -= allowed - left;
            let Some((offset, label, inputs)) = tried else { break };
            if points.last().is_some_and(|last| last.offset >= offset || last.inputs == inputs) {
                continue;
            }
            let variables = self.stated.scope.variables.iter().copied();
            let values = Valuation(variables.zip(inputs.iter().cloned()).collect());
            match self.applies(&values) {
                Some(true) => {}
                Some(false) => continue,
                None => break,
            }
            let Some((low, high, bound)) = self.figures(&values) else { break };
            let Some(run) = run(self.kernel, program, &inputs, &mut fuel) else { break };
            points.push(Point { offset, label, inputs, low, high, bound, run });
            if points.len() == POINTS {
                break;
            }
        }
        *self.fuel -= granted - fuel;
        points
    }

    fn applies(&mut self, values: &Valuation) -> Option<bool> {
        for &condition in &self.stated.scope.constraints {
            if !values.holds(self.kernel, self.work, condition)? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn figures(&mut self, values: &Valuation) -> Option<(Datum, Datum, BigUint)> {
        let (Promise { low, high, .. }, result) = (&self.promise, (self.result, self.types));
        let least = values.datum(self.kernel, self.work, *low, result)?;
        let greatest = match low == high {
            true => least.clone(),
            false => values.datum(self.kernel, self.work, *high, result)?,
        };
        Some((least, greatest, values.number(self.kernel, self.work, self.stated.weight)?))
    }
}
