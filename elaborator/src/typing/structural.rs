//! The rules `subs` and `reuse`, which restate a judgement about the same program.

use dlpcf_kernel::{Proof, Rule};

use crate::prover::{Attempt, Proved, Prover, Theory, proof};
use crate::workbench::{Expr, Judgement, Scope, Step};

/// A side condition of `subs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Condition {
    Variable(Expr),
    Type,
    Weight,
}

pub(crate) fn prove_in(
    theory: &Theory,
    scope: &Scope,
    goals: &[Expr],
    tactic: impl FnOnce(&mut Prover) -> Proved,
) -> Attempt<Proof> {
    proof(theory, &scope.variables(), &scope.constraints(), goals, tactic)
}

/// `subs`, with one proof for all its side conditions. No step is made if nothing changes.
pub(crate) fn subs_together(
    theory: &Theory,
    premise: Step,
    stated: Judgement,
    tactic: impl FnOnce(&mut Prover) -> Proved,
) -> Attempt<Step> {
    let known = premise.judgement();
    let variables =
        known.context.iter().map(|&(name, ty)| stated.type_of(name).unwrap_or(ty).subtype(ty));
    let others = [known.ty.subtype(stated.ty), known.weight.at_most(stated.weight)];
    let goals: Vec<_> = variables.chain(others).collect();
    let unchanged = goals.iter().all(|goal| goal.sides()[0] == goal.sides()[1]);
    if unchanged && stated.context.len() == known.context.len() {
        return Ok(premise);
    }
    let proof = prove_in(theory, &stated.scope, &goals, tactic)?;
    Ok(stated.by(Rule::Subs(premise.0, proof)))
}

/// `subs`, with `tactic` for each side condition whose sides differ.
pub(crate) fn subs(
    theory: &Theory,
    premise: Step,
    stated: Judgement,
    mut tactic: impl FnMut(&mut Prover, Condition) -> Proved,
) -> Attempt<Step> {
    let variables =
        premise.judgement().context.into_iter().map(|(name, _)| Condition::Variable(name));
    let conditions: Vec<_> = variables.chain([Condition::Type, Condition::Weight]).collect();
    subs_together(theory, premise, stated, |prover| {
        prover.each(|prover, position| match prover.goals()[0].sides() {
            [left, right] if left == right => prover.same(&[]),
            _ => tactic(prover, conditions[position]),
        })
    })
}

/// `premise` in another scope, with `values` for its first variables.
pub(crate) fn reuse(
    theory: &Theory,
    premise: Step,
    scope: &Scope,
    values: &[Expr],
    tactic: impl FnOnce(&mut Prover) -> Proved,
) -> Attempt<Step> {
    let known = premise.judgement();
    let (variables, constraints) = (known.scope.variables(), known.scope.constraints());
    if variables == values && variables == scope.variables() && constraints == scope.constraints() {
        return Ok(premise);
    }
    let at = |term: Expr| term.at(&variables, values);
    let pairs = variables.iter().zip(values).filter(|(variable, value)| variable != value);
    let goals =
        pairs.clone().map(|(_, value)| value.defined()).chain(constraints.into_iter().map(at));
    let proof = prove_in(theory, scope, &goals.collect::<Vec<_>>(), tactic)?;
    let context = known.context.iter().map(|&(name, ty)| (name, at(ty))).collect();
    let pairs = pairs.map(|(variable, value)| (variable.0, value.0)).collect();
    Ok(Judgement {
        scope: scope.clone(),
        context,
        weight: at(known.weight),
        program: known.program,
        ty: at(known.ty),
    }
    .by(Rule::Reuse(premise.0, pairs, proof)))
}
