//! The rules for terms that bind nothing.

use dlpcf_kernel::{Op, Rule};
use num_bigint::BigUint;

use super::types::join;
use super::{reuse, subs};
use crate::prover::{Attempt, Prover, Theory};
use crate::workbench::{Branching, Expr, Judgement, Scope, Step, Test, outcome};

pub(crate) fn ax(scope: &Scope, x: Expr, ty: Expr) -> Step {
    Judgement { scope: scope.clone(), context: vec![(x, ty)], weight: Expr::zero(), program: x, ty }
        .by(Rule::Ax)
}

pub(crate) fn num(scope: &Scope, value: &BigUint) -> Step {
    let (program, ty) =
        (Expr::make(Op::Literal(value.clone()), &[]), Expr::from(value.clone()).nat());
    Judgement { scope: scope.clone(), context: Vec::new(), weight: Expr::zero(), program, ty }
        .by(Rule::Num)
}

/// One `succ`, or one `pred`.
pub(crate) fn neighbour(premise: Step, up: bool) -> Step {
    let judgement = premise.judgement();
    let bounds = judgement.ty.sides().map(|bound| if up { bound + 1 } else { bound - 1 });
    let (op, rule) =
        if up { (Op::Succ, Rule::Succ(premise.0)) } else { (Op::Pred, Rule::Pred(premise.0)) };
    let (program, ty) = (Expr::make(op, &[judgement.program]), Expr::make(Op::Nat, &bounds));
    Judgement { program, ty, ..judgement }.by(rule)
}

/// A run of `succ` or `pred` on an exact number, with the 1s in its type added up.
pub(crate) fn shift(theory: &Theory, premise: Step, up: bool, count: usize) -> Attempt<Step> {
    let start = premise.judgement().ty.sides()[0];
    let value = if up { start + count } else { start - count };
    let step = (0..count).fold(premise, |step, _| neighbour(step, up));
    subs(theory, step, Judgement { ty: value.nat(), ..step.judgement() }, |prover, _| {
        if !up {
            prover.countdown(start, count)?;
        }
        prover.nat(Prover::directly)
    })
}

/// The rule `op`, for an operator's head and operands whose values are known exactly.
pub(crate) fn op(scope: &Scope, operator: &Op, operands: &[Step]) -> Step {
    let premises: Vec<_> = operands.iter().map(|operand| operand.judgement()).collect();
    let programs: Vec<_> = premises.iter().map(|premise| premise.program).collect();
    let values: Vec<_> = premises.iter().map(|premise| premise.ty.sides()[0]).collect();
    Judgement {
        scope: scope.clone(),
        context: premises.iter().fold(Vec::new(), |sum, premise| join(sum, &premise.context)),
        weight: Expr::total(premises.iter().map(|premise| premise.weight)),
        program: Expr::make(operator.clone(), &programs),
        ty: Expr::meaning(operator, &values).nat(),
    }
    .by(Rule::Op(operands.iter().map(|operand| operand.0).collect()))
}

pub(crate) fn app(function: Step, argument: Step) -> Step {
    let (first, second) = (function.judgement(), argument.judgement());
    Judgement {
        scope: first.scope,
        context: join(first.context, &second.context),
        weight: first.weight + second.weight,
        program: Expr::make(Op::App, &[first.program, second.program]),
        ty: first.ty.open(Expr::zero())[2],
    }
    .by(Rule::App(function.0, argument.0))
}

/// The scope of the branch where `test` holds, or fails.
pub(crate) fn branch_scope(scope: &Scope, test: Test, holds: bool) -> Scope {
    scope.given(outcome(test, holds))
}

/// The rule `if`, for the branch where the test of `branching` holds and that where it fails.
pub(crate) fn ifz_by(
    theory: &Theory,
    tested: Step,
    branching: &Branching,
    arms: [Step; 2],
) -> Attempt<Step> {
    let scope = tested.judgement().scope;
    let branch = |is_zero: bool| {
        let holds = (branching.arms[0] == 1) == is_zero;
        let own = branch_scope(&scope, branching.is_zero(), is_zero);
        reuse(theory, arms[usize::from(!holds)], &own, &scope.variables(), |prover| {
            prover.interpret(branching, holds)?;
            prover.same(&[])
        })
    };
    Ok(ifz(tested, [branch(true)?, branch(false)?]))
}

pub(crate) fn ifz(test: Step, [zero, positive]: [Step; 2]) -> Step {
    let (first, second) = (test.judgement(), zero.judgement());
    Judgement {
        scope: first.scope,
        context: join(first.context, &second.context),
        weight: first.weight + second.weight,
        program: Expr::make(
            Op::Ifz,
            &[first.program, second.program, positive.judgement().program],
        ),
        ty: second.ty,
    }
    .by(Rule::If(test.0, zero.0, positive.0))
}
