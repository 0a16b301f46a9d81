//! Runs a theorem's program on some inputs, to set beside its bound. None of this is certified.

use dlpcf_kernel::{Judgement, Kernel, Promise, Term};
use num_bigint::BigUint;

use super::Report;
use super::run::{Run, run};
use super::witness::{Inputs, attempt};
use crate::notation::{self, print};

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
    pub low: BigUint,
    pub high: BigUint,
    pub bound: BigUint,
    pub run: Run,
}

impl Report<'_> {
    /// Series that start at `example` and meet the conditions. They spend some of `fuel`.
    pub(super) fn measure(&mut self, at: usize, example: &Inputs, fuel: &mut u64) -> Vec<Series> {
        let theorem = &self.kernel.theorems()[at];
        let Some(promise) = theorem.promise().cloned() else { return Vec::new() };
        let (stated, summary) = (theorem.judgement().clone(), &self.summaries[at]);
        let mut bench =
            Bench { kernel: self.kernel, stated, promise, work: &mut self.searches, fuel };
        let params = Vec::from_iter(summary.params.iter().map(|name| notation::name(name)));
        let everyone = Vec::from_iter(0..example.len());
        let axis = match example.iter().all(|value| *value == example[0]) {
            true => params.join(" = "),
            false => format!("{}, with {} growing in step", params[0], params[1..].join(", ")),
        };
        let mut series = vec![Series { axis, points: bench.series(example, &everyone) }];
        for moving in (0..params.len().min(ALONE)).filter(|_| params.len() > 1) {
            let mut raised: Inputs = example.iter().map(|value| value + OFFSET).collect();
            raised[moving] = example[moving].clone();
            let others = [&raised, example].into_iter().find_map(|start| {
                let points = bench.series(start, &[moving]);
                (points.len() > 1).then(|| Series { axis: bench.axis(start, moving), points })
            });
            series.extend(others);
        }
        series.retain(|series| !series.points.is_empty());
        series
    }
}

struct Bench<'a> {
    kernel: &'a mut Kernel,
    stated: Judgement,
    promise: Promise,
    work: &'a mut u64,
    fuel: &'a mut u64,
}

impl Bench<'_> {
    fn axis(&self, start: &Inputs, moving: usize) -> String {
        let names = self.stated.scope.variables.iter().map(|&it| print(self.kernel, it));
        let mut pairs: Vec<_> = names.zip(start).collect();
        let (name, _) = pairs.remove(moving);
        let fixed: Vec<_> = pairs.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        format!("{name}, with {}", fixed.join(", "))
    }

    /// It ends early where a run or a bound gets too dear.
    fn series(&mut self, start: &Inputs, moving: &[usize]) -> Vec<Point> {
        let (mut points, mut fuel) = (Vec::new(), SERIES_FUEL.min(*self.fuel));
        let (granted, program) = (fuel, self.stated.program);
        for offset in 0..if moving.is_empty() { 1 } else { TRIES } {
            let mut inputs = start.clone();
            moving.iter().for_each(|&position| inputs[position] += offset);
            let values: Vec<_> =
                self.stated.scope.variables.iter().copied().zip(inputs.iter().cloned()).collect();
            match self.applies(&values) {
                Some(true) => {}
                Some(false) => continue,
                None => break,
            }
            let Some([low, high, bound]) = self.figures(&values) else { break };
            let Some(run) = run(self.kernel, program, &inputs, &mut fuel) else { break };
            let label = moving.first().map(|&first| inputs[first].clone()).unwrap_or_default();
            points.push(Point { offset, label, inputs, low, high, bound, run });
            if points.len() == POINTS {
                break;
            }
        }
        *self.fuel -= granted - fuel;
        points
    }

    fn applies(&mut self, values: &[(Term, BigUint)]) -> Option<bool> {
        for &condition in &self.stated.scope.constraints {
            if !attempt(self.kernel, self.work, |kernel| kernel.holds(condition, values))? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn figures(&mut self, values: &[(Term, BigUint)]) -> Option<[BigUint; 3]> {
        let mut value = |it| attempt(self.kernel, self.work, |kernel| kernel.evaluate(it, values));
        Some([value(self.promise.low)?, value(self.promise.high)?, value(self.stated.weight)?])
    }
}
