//! Closures that a recursion wraps once in each round, as in continuation-passing style.
//!
//! Such a closure has no one shape. It is summarised as a *tower*: the closure that the recursion
//! started with, and the number of layers around it. A layer may hold numbers that stay the same
//! or move by a constant each round, since the height then says what they were.

use super::table::Key;
use super::value::{Closure, Value};
use super::{Reached, Summaries, Unreached};
use crate::core::{Code, Kind};
use crate::workbench::{Expr, View};

/// A tower is a closure over a code of its own. It holds the first value of each tracked number,
/// then the numbers of its base, and last its height.
#[derive(Clone)]
pub(crate) struct Tower {
    pub code: Code,
    /// That of the first call, in which the argument at `position` is the base.
    key: Key,
    position: usize,
    base: Value,
    /// What a round makes of the base.
    layer: Value,
    /// The parameters that the layer holds.
    tracked: Vec<Tracked>,
}

#[derive(Clone)]
struct Tracked {
    param: Expr,
    /// What a round makes of it.
    next: Expr,
    /// Its place among the numbers of a call, leaving out those at the tower's position.
    slot: usize,
}

impl Tracked {
    fn after(&self, first: Expr, rounds: Expr) -> Expr {
        let times = |step: Expr| if step.small() == Some(1) { rounds } else { step * rounds };
        match self.next.view() {
            View::Add(_, step) => first + times(step),
            View::Sub(_, step) => first - times(step),
            _ => first,
        }
    }
}

/// `value` with `filling` for each `hole`, and `change` applied to the numbers around those.
fn fill(
    value: &Value,
    hole: &Value,
    filling: &Value,
    change: &mut impl FnMut(Expr) -> Expr,
) -> Value {
    match value {
        _ if value == hole => filling.clone(),
        Value::Closure(closure) => {
            let captures =
                closure.captures.iter().map(|capture| fill(capture, hole, filling, change));
            Value::Closure(Closure::new(&closure.code, captures.collect()))
        }
        Value::Number(_) | Value::Choice(..) | Value::Never => {
            Value::Number(change(value.number()))
        }
    }
}

/// The numbers of `values`, leaving out those at `position`.
fn numbers_around(values: &[Value], position: usize) -> Vec<Expr> {
    let others = values.iter().enumerate().filter(|(at, _)| *at != position);
    others.flat_map(|(_, value)| value.shape().1).collect()
}

impl Tower {
    pub fn holding(&self, numbers: &[Expr]) -> Value {
        Value::Closure(Closure::new(
            &self.code,
            numbers.iter().copied().map(Value::Number).collect(),
        ))
    }

    /// The same numbers, at another height.
    pub fn at_height(numbers: &[Expr], height: impl FnOnce(Expr) -> Expr) -> Vec<Expr> {
        let mut numbers = numbers.to_vec();
        let last = numbers.pop().map(height);
        numbers.into_iter().chain(last).collect()
    }

    /// The tracked numbers, in the round that has this tower as its argument.
    pub fn current(&self, numbers: &[Expr]) -> Vec<Expr> {
        let pairs = self.tracked.iter().zip(numbers);
        pairs.map(|(tracked, &first)| tracked.after(first, numbers[numbers.len() - 1])).collect()
    }

    /// What that round passes on for them.
    pub fn next(&self, numbers: &[Expr]) -> Vec<Expr> {
        let pairs = self.tracked.iter().zip(self.current(numbers));
        pairs.map(|(tracked, now)| tracked.next.at(&[tracked.param], &[now])).collect()
    }

    pub fn base(&self, numbers: &[Expr]) -> Value {
        let mut own = numbers[self.tracked.len()..].iter().copied();
        self.base.map(None, &mut |_, param| own.next().unwrap_or(param))
    }

    /// The tower inside one more layer.
    pub fn wrapped(&self, numbers: &[Expr]) -> Value {
        let (params, now): (Vec<_>, _) =
            (self.tracked.iter().map(|it| it.param).collect(), self.current(numbers));
        fill(&self.layer, &self.base, &self.holding(numbers), &mut |number| {
            number.at(&params, &now)
        })
    }

    /// Its base, or its top layer.
    pub fn unfolded(&self, numbers: &[Expr]) -> Value {
        let top = self.wrapped(&Tower::at_height(numbers, |height| height - 1));
        Value::choose((numbers[numbers.len() - 1], Expr::zero()), [self.base(numbers), top])
    }

    /// The numbers of the first such tower in `value`.
    pub fn find(&self, value: &Value) -> Option<Vec<Expr>> {
        let Value::Closure(closure) = value else { return None };
        let inner = || closure.captures.iter().find_map(|capture| self.find(capture));
        (closure.code == self.code).then(|| value.shape().1).or_else(inner)
    }

    fn is_called(&self, values: &[Value]) -> bool {
        let fits = |(at, (value, shape)): (usize, (&Value, &Value))| {
            at == self.position || value.shape().0 == *shape
        };
        values.len() == self.key.len() && values.iter().zip(&self.key).enumerate().all(fits)
    }

    /// The values of a call, with the tower that holds `numbers` and the tracked numbers that go with it.
    fn call(&self, values: &[Value], numbers: &[Expr]) -> Vec<Value> {
        let mut around = numbers_around(values, self.position);
        self.tracked
            .iter()
            .zip(self.current(numbers))
            .for_each(|(tracked, now)| around[tracked.slot] = now);
        let mut around = around.into_iter();
        let value = |(at, value): (usize, &Value)| match at == self.position {
            true => self.holding(numbers),
            false => value.map(None, &mut |_, number| around.next().unwrap_or(number)),
        };
        values.iter().enumerate().map(value).collect()
    }
}

impl Summaries<'_> {
    pub fn tower(&self, code: &Code) -> Option<&Tower> {
        if let Kind::Tower { number, .. } = code.kind { self.towers.get(number) } else { None }
    }

    /// The values of a call, with a tower for the closure that the recursion starts with or has wrapped.
    pub(super) fn with_tower(&self, values: Vec<Value>) -> Reached<Vec<Value>> {
        for tower in self.towers.iter().filter(|tower| tower.is_called(&values)) {
            let (given, around) =
                (&values[tower.position], numbers_around(&values, tower.position));
            let tracked: Vec<_> =
                tower.tracked.iter().map(|tracked| around[tracked.slot]).collect();
            let numbers = match tower.find(given) {
                _ if given.shape().0 == tower.key[tower.position] => {
                    [tracked, given.shape().1, vec![Expr::zero()]].concat()
                }
                Some(numbers)
                    if *given == tower.holding(&numbers) && tracked == tower.current(&numbers) =>
                {
                    numbers
                }
                Some(numbers)
                    if *given == tower.wrapped(&numbers) && tracked == tower.next(&numbers) =>
                {
                    Tower::at_height(&numbers, |height| height + 1)
                }
                Some(_) => return Err(Unreached::Unbounded(tower.code.term)),
                None => continue,
            };
            return Ok(tower.call(&values, &numbers));
        }
        Ok(values)
    }

    /// The values of a new summary. Where it has a tower, the tracked numbers follow from that.
    pub(super) fn tied_to_tower(&self, values: Vec<Value>) -> Vec<Value> {
        let mut called = self.towers.iter().filter(|tower| tower.is_called(&values));
        let tied = called
            .find_map(|tower| Some(tower.call(&values, &tower.find(&values[tower.position])?)));
        tied.unwrap_or(values)
    }

    /// The tower that a recursion builds, if it has its `own` values and calls itself with these.
    pub(super) fn spot_tower(&mut self, own: &[Value], values: &[Value]) -> Option<Tower> {
        let key: Key = own.iter().map(|value| value.shape().0).collect();
        let changed: Vec<_> = (0..key.len())
            .filter(|&at| values.get(at).is_none_or(|it| it.shape().0 != key[at]))
            .collect();
        let [position @ (1..)] = changed[..] else { return None };
        let (base, layer, mut held) = (
            &own[position],
            values.get(position).filter(|_| values.len() == key.len())?,
            Vec::new(),
        );
        let hollow = fill(layer, base, &Value::Never, &mut |number| *held.push_mut(number));
        let (held, Value::Closure(recursion), Value::Closure(closure)) =
            (Expr::total(held), &own[0], base)
        else {
            return None;
        };
        let (params, nexts) = (numbers_around(own, position), numbers_around(values, position));
        let track = |param: Expr| {
            let slot = params.iter().position(|&other| other == param)?;
            let steady = match nexts[slot].view() {
                View::Add(start, step) | View::Sub(start, step) => {
                    start == param && step.numeral().is_some()
                }
                _ => nexts[slot] == param,
            };
            steady.then_some(Tracked { param, next: nexts[slot], slot })
        };
        let tracked = held.free().into_iter().map(track).collect::<Option<Vec<_>>>()?;
        if hollow == *layer || !held.symbols().is_empty() {
            return None;
        }
        let count = tracked.len() + base.shape().1.len() + 1;
        let code = self.codes.tower(recursion.code.term, closure.code.ty, self.towers.len(), count);
        Some(Tower { code, key, position, base: base.clone(), layer: layer.clone(), tracked })
    }
}
