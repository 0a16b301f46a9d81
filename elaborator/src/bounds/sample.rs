//! Evaluates recurrences at small inputs, to guess from. No guess is trusted.

use std::rc::Rc;

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::knowledge::Knowledge;
use crate::prover::budget;
use crate::workbench::{Expr, Symbol, View};

pub(super) type Point = SmallVec<[u64; 4]>;

/// Operations that one evaluation may take, and how deeply its calls may nest.
const FUEL: usize = 300_000;
const MAX_DEPTH: usize = 5_000;

/// An index over the positions of a point.
pub(super) enum Formula {
    Constant(Option<u64>),
    Param(usize),
    Apply(Op, Vec<Formula>),
}

impl Formula {
    pub fn new(index: Expr, params: &[Expr]) -> Formula {
        let mut left = 100_000;
        Formula::within(index, params, &mut left)
    }

    /// A term that is too large as a tree has no value.
    fn within(index: Expr, params: &[Expr], left: &mut usize) -> Formula {
        *left = left.saturating_sub(1);
        match index.view() {
            _ if *left == 0 => Formula::Constant(None),
            View::Var => params
                .iter()
                .position(|&param| param == index)
                .map_or(Formula::Constant(None), Formula::Param),
            View::Numeral => {
                Formula::Constant(index.numeral().and_then(|value| value.try_into().ok()))
            }
            View::Sum(_) | View::Forest => Formula::Constant(None),
            _ if let Some(truth) = index.truth() => Formula::Constant(Some(truth.into())),
            // Codes are too large to sample. Where a guess is worth making, no value depends on them.
            _ if index.is_on_data() => Formula::Constant(Some(0)),
            _ => Formula::Apply(
                index.op(),
                index.parts().into_iter().map(|part| Formula::within(part, params, left)).collect(),
            ),
        }
    }
}

pub(super) struct Sampler<'k> {
    knowledge: &'k Knowledge,
    /// With whether each is a recurrence.
    bodies: FxHashMap<Symbol, (Rc<Formula>, bool)>,
    /// Nothing, while the call is being evaluated.
    values: FxHashMap<(Symbol, Point), Option<u64>>,
    fuel: usize,
    /// Whether a call was met that needs its own value.
    pub diverged: bool,
    /// For each recurrence that is entered here, the arguments that it has been called with.
    pub watched: FxHashMap<Symbol, Vec<Point>>,
}

impl<'k> Sampler<'k> {
    pub fn new(knowledge: &'k Knowledge) -> Self {
        Sampler {
            knowledge,
            bodies: FxHashMap::default(),
            values: FxHashMap::default(),
            fuel: 0,
            diverged: false,
            watched: FxHashMap::default(),
        }
    }

    /// Nothing, if the value is undefined, too large or too slow to find.
    pub fn value(&mut self, formula: &Formula, point: &[u64]) -> Option<u64> {
        self.fuel = FUEL;
        budget::spend(0).ok()?;
        let value = self.evaluate(formula, point, 0);
        budget::spend((FUEL - self.fuel) / 64).ok().and(value)
    }

    /// The points at which `index` has a value, each with that value. It gives up on the rest once
    /// several have been slow to fail.
    pub fn table(&mut self, index: Expr, params: &[Expr], points: &[Point]) -> Vec<(Point, u64)> {
        let (formula, mut table, mut patience) =
            (Formula::new(index, params), Vec::new(), 6 * FUEL);
        for point in points {
            match self.value(&formula, point) {
                Some(value) => table.push((point.clone(), value)),
                None if patience < FUEL => break,
                None => patience -= FUEL - self.fuel,
            }
        }
        table
    }

    /// Those of `points` at which the `conditions` hold.
    pub fn meeting(
        &mut self,
        conditions: &[Expr],
        params: &[Expr],
        mut points: Vec<Point>,
    ) -> Vec<Point> {
        for &condition in conditions {
            let formula = Formula::new(condition, params);
            points.retain(|point| self.value(&formula, point) == Some(1));
        }
        points
    }

    fn evaluate(&mut self, formula: &Formula, point: &[u64], depth: usize) -> Option<u64> {
        let (op, parts) = match formula {
            Formula::Constant(value) => return *value,
            Formula::Param(position) => return Some(point[*position]),
            Formula::Apply(op, parts) => (op, parts),
        };
        self.fuel = self.fuel.checked_sub(1)?;
        let strict = if *op == Op::If { &parts[..2] } else { parts };
        let args = strict
            .iter()
            .map(|part| self.evaluate(part, point, depth))
            .collect::<Option<Point>>()?;
        match (op, &args[..]) {
            (Op::Call(symbol), _) => self.call(Symbol(*symbol), args, depth),
            (Op::If, &[left, right]) => {
                self.evaluate(&parts[if left <= right { 2 } else { 3 }], point, depth)
            }
            (Op::Add, &[left, right]) => left.checked_add(right),
            (Op::Sub, &[left, right]) => Some(left.saturating_sub(right)),
            (Op::Mul, &[left, right]) => left.checked_mul(right),
            (Op::Div, &[left, right]) => Some(left.checked_div(right).unwrap_or(0)),
            (Op::Mod, &[left, right]) => Some(left.checked_rem(right).unwrap_or(left)),
            (Op::Pow, &[base, exponent]) => base.checked_pow(exponent.try_into().ok()?),
            (Op::Min, &[left, right]) => Some(left.min(right)),
            (Op::Max, &[left, right]) => Some(left.max(right)),
            (Op::Le, &[left, right]) => Some((left <= right).into()),
            (Op::Eq, &[left, right]) => Some((left == right).into()),
            (Op::Log2, &[value]) => Some(value.checked_ilog2().unwrap_or(0).into()),
            _ => None,
        }
    }

    fn call(&mut self, symbol: Symbol, args: Point, depth: usize) -> Option<u64> {
        let (body, is_recurrence) = match self.bodies.get(&symbol) {
            Some(known) => known.clone(),
            None => {
                let closed = self.knowledge.exact.get(&symbol).filter(|_| symbol.is_total());
                let (params, body) = closed
                    .map(|form| (form.params.clone(), form.index()))
                    .or_else(|| symbol.equation())?;
                let compiled = (Rc::new(Formula::new(body, &params)), closed.is_none());
                self.bodies.entry(symbol).or_insert(compiled).clone()
            }
        };
        if !is_recurrence {
            return self.evaluate(&body, &args, depth);
        }
        let key = (symbol, args);
        if let Some(&known) = self.values.get(&key) {
            self.diverged |= known.is_none();
            return known;
        }
        self.fuel = self.fuel.checked_sub(4).filter(|_| depth < MAX_DEPTH)?;
        self.values.insert(key.clone(), None);
        self.watched.entry(symbol).and_modify(|calls| calls.push(key.1.clone()));
        let value = self.evaluate(&body, &key.1, depth + 1);
        match value {
            Some(_) => self.values.insert(key, value),
            None => self.values.remove(&key),
        };
        value
    }
}

/// About `count` points with coordinates among `values`, which are sorted; small ones first.
pub(super) fn points(arity: usize, values: &[u64], count: usize) -> Vec<Point> {
    let grid = |values: &[u64]| {
        (0..arity).fold(vec![Point::new()], |points, _| {
            let longer = |point: Point| {
                values.iter().map(move |&value| point.iter().copied().chain([value]).collect())
            };
            points.into_iter().flat_map(longer).collect()
        })
    };
    let fits = |side: usize| {
        u32::try_from(arity)
            .ok()
            .and_then(|arity| side.checked_pow(arity))
            .is_some_and(|size| size <= count)
    };
    let mut points = if fits(values.len()) {
        grid(values)
    } else {
        let mut random = fastrand::Rng::with_seed(1);
        // Every third point stays near 0, where programs have their special cases.
        let point = |round: usize| {
            (0..arity)
                .map(|_| {
                    values[random.usize(
                        ..if round.is_multiple_of(3) { values.len().min(3) } else { values.len() },
                    )]
                })
                .collect()
        };
        (0..count)
            .map(point)
            .chain(values.iter().map(|&value| std::iter::repeat_n(value, arity).collect()))
            .collect()
    };
    points.sort_by_key(|point| (point.iter().sum::<u64>(), point.clone()));
    points.dedup();
    points
}
