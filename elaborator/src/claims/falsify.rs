//! Searches for values under which the known facts are true and a constraint is not.

use dlpcf_export::data::{Datum, Sort, Types};
use num_bigint::BigUint;

use super::samples;
use super::valuation::Valuation;
use crate::workbench::Expr;

/// The kernel's work that one evaluation may take.
const EVALUATION: u64 = 20_000;

/// How many evaluations one that runs out of work counts for.
const SLOW: usize = 200;

/// The first so many values of each sort are tried first.
const SMALL: usize = 5;

/// The most numerals that the search takes from the condition.
const MAX_NUMERALS: usize = 16;

/// An evaluation on data takes longer, so it counts for this many.
const ON_DATA: usize = 5;

pub(crate) enum Finding {
    /// The values of the variables, and what the constraint comes to if its sides are numbers.
    False(Vec<Datum>, Option<String>),
    /// Values under which a side is undefined, or too slow to evaluate.
    NoValue(Vec<Datum>),
}

/// The sorts of some variables. Any other is a number.
#[derive(Clone, Copy)]
pub(crate) struct Sorted<'a> {
    pub types: &'a Types,
    pub variables: &'a [Expr],
    pub sorts: &'a [Sort],
}

impl Sorted<'_> {
    fn sort(&self, variable: Expr) -> &Sort {
        let position = self.variables.iter().position(|&it| it == variable);
        position.map_or(&Sort::Nat, |position| &self.sorts[position])
    }
}

/// ` for x = 1, y = 2`, or nothing if there is no variable.
pub(crate) fn assignment(variables: &[Expr], values: &[Datum]) -> String {
    let pairs = variables.iter().zip(values).map(|(name, value)| format!("{name} = {value}"));
    let pairs: Vec<_> = pairs.collect();
    if pairs.is_empty() { String::new() } else { format!(" for {}", pairs.join(", ")) }
}

struct Search<'a> {
    variables: &'a [Expr],
    /// The values to try for each variable, in order.
    ranges: &'a [Vec<Datum>],
    /// The facts, by how many of the variables they need.
    facts: Vec<Vec<Expr>>,
    goal: Expr,
    /// For the first few variables.
    values: Vec<Datum>,
    effort: usize,
    no_value: Option<Finding>,
}

/// Tries small values first, then some near the numerals in sight, for about `effort` evaluations.
pub(crate) fn search(
    variables: &[Expr],
    sorted: Sorted,
    facts: &[Expr],
    goal: Expr,
    effort: usize,
) -> Option<Finding> {
    let mut by_need = vec![Vec::new(); variables.len() + 1];
    for &fact in facts {
        let last = variables.iter().rposition(|&variable| fact.mentions(variable));
        by_need[last.map_or(0, |last| last + 1)].push(fact);
    }
    let terms = [goal].into_iter().chain(facts.iter().copied()).flat_map(Expr::subterms);
    let numerals = terms.filter_map(Expr::numeral).filter(|value| value.bits() > 2);
    let near = numerals.take(MAX_NUMERALS).flat_map(|value| [&value - 1u8, &value + 1u8, value]);
    let mut numbers: Vec<BigUint> = Vec::new();
    for value in (0..SMALL)
        .map(BigUint::from)
        .chain(near)
        .chain([5u32, 6, 7, 8, 12, 16, 33, 100, 1000].map(BigUint::from))
    {
        if !numbers.contains(&value) {
            numbers.push(value);
        }
    }
    let range = |&variable: &Expr| samples::values(sorted.sort(variable), sorted.types, &numbers);
    let ranges = &Vec::from_iter(variables.iter().map(range));
    let (values, longest) = (Vec::new(), ranges.iter().map(Vec::len).max().unwrap_or(1));
    let mut search =
        Search { variables, ranges, facts: by_need, goal, values, effort, no_value: None };
    (1..=longest).find_map(|size| search.extend(size, size == 1)).or(search.no_value)
}

impl Search<'_> {
    /// Gives each remaining variable the first `size` values of its range. The assignments with no
    /// value that far down have been tried, and `is_new` says whether this one has such a value so far.
    fn extend(&mut self, size: usize, is_new: bool) -> Option<Finding> {
        let assigned = self.values.len();
        self.effort = self.effort.checked_sub(1)?;
        for fact in self.facts[assigned].clone() {
            self.holds(fact).filter(|&holds| holds)?;
        }
        let Some(range) = self.ranges.get(assigned) else {
            return if is_new { self.judge(size <= SMALL) } else { None };
        };
        range.iter().take(size).enumerate().find_map(|(at, value)| {
            self.values.push(value.clone());
            let found = self.extend(size, is_new || at + 1 == size);
            self.values.pop();
            found
        })
    }

    /// With large values, running out of work suggests nothing.
    fn judge(&mut self, is_small: bool) -> Option<Finding> {
        let Some(holds) = self.holds(self.goal) else {
            if is_small {
                self.no_value.get_or_insert(Finding::NoValue(self.values.clone()));
            }
            return None;
        };
        let sides = || self.valuation().worked_out(self.goal, None);
        (!holds).then(|| Finding::False(self.values.clone(), sides()))
    }

    fn valuation(&self) -> Valuation {
        Valuation::new(self.variables, &self.values, EVALUATION)
    }

    fn holds(&mut self, fact: Expr) -> Option<bool> {
        let holds = self.valuation().holds(fact);
        let each =
            if self.values.iter().all(|value| value.number().is_some()) { 1 } else { ON_DATA };
        self.effort = self.effort.saturating_sub(if holds.is_some() { each } else { SLOW });
        holds
    }
}
