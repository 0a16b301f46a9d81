//! Searches for values under which the known facts are true and a constraint is not.

use num_bigint::BigUint;

use super::refute::holds;
use crate::workbench::Expr;

/// The kernel's work that one evaluation may take.
const EVALUATION: u64 = 20_000;

/// How many evaluations one that runs out of work counts for.
const SLOW: usize = 200;

/// The values below this are tried first.
const SMALL: usize = 5;

/// The most numerals that the search takes from the condition.
const MAX_NUMERALS: usize = 16;

pub(crate) enum Finding {
    /// The values of the variables, and of the two sides.
    False(Vec<BigUint>, [BigUint; 2]),
    /// Values under which a side is undefined, or too slow to evaluate.
    NoValue(Vec<BigUint>),
}

/// ` for x = 1, y = 2`, or nothing if there is no variable.
pub(crate) fn assignment(variables: &[Expr], values: &[BigUint]) -> String {
    let pairs = variables.iter().zip(values).map(|(name, value)| format!("{name} = {value}"));
    let pairs: Vec<_> = pairs.collect();
    if pairs.is_empty() { String::new() } else { format!(" for {}", pairs.join(", ")) }
}

struct Search<'a> {
    variables: &'a [Expr],
    /// The facts, by how many of the variables they need.
    facts: Vec<Vec<Expr>>,
    goal: Expr,
    /// For the first few variables.
    values: Vec<BigUint>,
    effort: usize,
    no_value: Option<Finding>,
}

/// Tries small values first, then some near the numerals in sight, for about `effort` evaluations.
pub(crate) fn search(
    variables: &[Expr],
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
    let mut range: Vec<BigUint> = Vec::new();
    for value in (0..SMALL)
        .map(BigUint::from)
        .chain(near)
        .chain([5u32, 6, 7, 8, 12, 16, 33, 100, 1000].map(BigUint::from))
    {
        if !range.contains(&value) {
            range.push(value);
        }
    }
    let mut search =
        Search { variables, facts: by_need, goal, values: Vec::new(), effort, no_value: None };
    (1..=range.len()).find_map(|size| search.extend(&range[..size], size == 1)).or(search.no_value)
}

impl Search<'_> {
    /// Gives the remaining variables values in `range`. The assignments without its last value have
    /// been tried, and `is_new` says whether this one has that value so far.
    fn extend(&mut self, range: &[BigUint], is_new: bool) -> Option<Finding> {
        let assigned = self.values.len();
        self.effort = self.effort.checked_sub(1)?;
        for fact in self.facts[assigned].clone() {
            self.sides(fact).filter(|sides| holds(fact, sides))?;
        }
        if assigned == self.variables.len() {
            return if is_new { self.judge(range.len() <= SMALL) } else { None };
        }
        range.iter().enumerate().find_map(|(at, value)| {
            self.values.push(value.clone());
            let found = self.extend(range, is_new || at + 1 == range.len());
            self.values.pop();
            found
        })
    }

    /// With large values, running out of work suggests nothing.
    fn judge(&mut self, is_small: bool) -> Option<Finding> {
        let values = self.values.clone();
        let Some(sides) = self.sides(self.goal) else {
            if is_small {
                self.no_value.get_or_insert(Finding::NoValue(values));
            }
            return None;
        };
        (!holds(self.goal, &sides)).then_some(Finding::False(values, sides))
    }

    fn sides(&mut self, fact: Expr) -> Option<[BigUint; 2]> {
        let [left, right] = fact.sides();
        let value = |side: Expr| side.value(self.variables, &self.values, EVALUATION).ok();
        let sides = value(left).and_then(|left| Some([left, value(right)?]));
        self.effort = self.effort.saturating_sub(if sides.is_some() { 1 } else { SLOW });
        sides
    }
}
