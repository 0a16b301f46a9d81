//! Strengthens a side condition so that an induction can prove it.
//!
//! A wrapper starts a loop with constants, as in `go xs []`. A fact about that call is no use as a
//! hypothesis for the next round, whose accumulator has grown.

use crate::prover::Statement;
use crate::workbench::{Expr, Symbol, View};

/// Statements that have a new variable for each constant argument of a recurrence in the one goal of
/// `step`: the goal as it stands, and the goal with the accumulators added to its other side.
pub(super) fn generalisations(
    step: &Statement,
    is_recurrence: impl Fn(Symbol) -> bool,
) -> Vec<Statement> {
    let goal = step.conclusions[0];
    let starts_loop = |call: &Expr| {
        call.callee().is_some_and(&is_recurrence)
            && call.parts().iter().any(|it| it.free().is_empty())
    };
    let Some(call) = goal.outer_subterms().into_iter().find(starts_loop) else { return Vec::new() };
    let (mut variables, mut args) = (step.variables.clone(), call.parts());
    for constant in args.iter_mut().filter(|arg| arg.free().is_empty()) {
        *constant = Expr::fresh("acc", |name| variables.contains(&name));
        variables.push(*constant);
    }
    let with_call = |term, value| replaced(term, call, value);
    let sides = goal.sides().map(|side| with_call(side, Expr::make(call.op(), &args)));
    let mut goals = vec![sides];
    // What is said of the call, such as its length, is said of each accumulator too.
    if let Some(side) = goal.sides().iter().position(|&it| it == call || it.parts() == [call]) {
        let carried = variables[step.variables.len()..].iter();
        let carried = carried.map(|&accumulator| with_call(goal.sides()[side], accumulator));
        let mut sides = sides;
        sides[1 - side] = sides[1 - side] + Expr::total(carried);
        goals.insert(0, sides);
    }
    let statement = |sides: [Expr; 2]| Statement {
        variables: variables.clone(),
        conclusions: vec![Expr::make(goal.op(), &sides)],
        ..step.clone()
    };
    goals.into_iter().map(statement).collect()
}

/// `term` with `new` for each `old` that lies under no binder.
pub(super) fn replaced(term: Expr, old: Expr, new: Expr) -> Expr {
    let mut images = rustc_hash::FxHashMap::default();
    for part in term.outer_subterms() {
        let image = match part.view() {
            _ if part == old => new,
            View::Sum(_) | View::Forest => part,
            _ => part.map_parts(|inner| images[&inner]),
        };
        images.insert(part, image);
    }
    images[&term]
}
