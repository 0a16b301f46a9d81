//! The typing rules, each working out its conclusion from its premises.

use dlpcf_kernel::{Op, Proof, Rule};
use num_bigint::BigUint;

use crate::prover::{Attempt, Proved, Prover, proof};
use crate::summaries::Kind;
use crate::workbench::{Expr, Judgement, Scope, Step, Test, View};

/// Program variables with their types.
pub(crate) type Context = Vec<(Expr, Expr)>;

/// A side condition of `subs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Condition {
    Variable(Expr),
    Type,
    Weight,
}

pub(crate) fn prove_in(
    scope: &Scope,
    goals: &[Expr],
    tactic: impl FnOnce(&mut Prover) -> Proved,
) -> Attempt<Proof> {
    proof(&scope.variables(), &scope.constraints(), goals, tactic)
}

/// `[a < 1]·(domain ⊸ codomain)`
pub(crate) fn once(domain: Expr, codomain: Expr) -> Expr {
    copy_variable(&[domain, codomain]).modal(1, domain, codomain)
}

/// The type of a function on exactly these numbers.
pub(crate) fn first_order(args: &[Expr], result: Expr) -> Expr {
    args.iter().rfold(result, |codomain, arg| once(arg.nat(), codomain))
}

/// A variable to bind, which none of `terms` mentions.
pub(crate) fn copy_variable(terms: &[Expr]) -> Expr {
    Expr::fresh("c", |name| terms.iter().any(|term| term.mentions(name)))
}

/// The same arrows, `count` of them.
pub(crate) fn with_count(ty: Expr, count: Expr) -> Expr {
    let copy = copy_variable(&[ty, count]);
    let parts = ty.open(copy);
    copy.modal(count, parts[1], parts[2])
}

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
pub(super) fn shift(premise: Step, kind: &Kind) -> Attempt<Step> {
    let start = premise.judgement().ty.sides()[0];
    let (up, count, value) = match *kind {
        Kind::Succ(count) => (true, count, start + count),
        Kind::Pred(count) => (false, count, start - count),
        _ => return Ok(premise),
    };
    let step = (0..count).fold(premise, |step, _| neighbour(step, up));
    subs(step, Judgement { ty: value.nat(), ..step.judgement() }, |prover, _| {
        if !up {
            prover.countdown(start, count)?;
        }
        prover.nat(Prover::directly)
    })
}

/// `first ⊎ second`
fn join(first: Context, second: &Context) -> Context {
    let mut joined = first;
    for &(name, ty) in second {
        match (joined.iter_mut().find(|(bound, _)| *bound == name), ty.view()) {
            (Some((_, earlier)), View::Modal(more)) => {
                *earlier = with_count(*earlier, earlier.parts()[0] + more);
            }
            (Some(_), _) => {}
            (None, _) => joined.push((name, ty)),
        }
    }
    joined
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

/// The scope of a branch, and the constraint that it adds.
pub(super) fn branch_scope(scope: &Scope, (left, right): Test, holds: bool) -> Scope {
    scope.given(if holds { left.at_most(right) } else { right.below(left) })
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

/// The variables of both contexts, with the first type that each has.
pub(super) fn union(mut first: Context, second: &Context) -> Context {
    for &(name, ty) in second {
        if first.iter().all(|(bound, _)| *bound != name) {
            first.push((name, ty));
        }
    }
    first
}

/// The body of a function under `copy < count`, with what its copies add up to.
pub(crate) struct Copies<'a> {
    pub scope: &'a Scope,
    pub body: Step,
    pub x: Expr,
    pub copy: Expr,
    pub count: Expr,
    /// Given a function variable and the type of its share, the arrows of all copies together.
    pub arrows: &'a dyn Fn(Expr, Expr) -> Expr,
}

impl Copies<'_> {
    fn conclude(&self, binder: Op, ty: Expr, rule: Rule) -> Step {
        let body = self.body.judgement();
        let summed = |(name, ty): (Expr, Expr)| match ty.view() {
            View::Modal(uses) => {
                (name, with_count((self.arrows)(name, ty), self.copy.sum(self.count, uses)))
            }
            _ => (name, ty),
        };
        Judgement {
            scope: self.scope.clone(),
            context: body
                .context
                .into_iter()
                .filter(|(name, _)| *name != self.x)
                .map(summed)
                .collect(),
            weight: self.count + self.copy.sum(self.count, body.weight),
            program: Expr::bind(binder, self.x, &[body.program]),
            ty,
        }
        .by(rule)
    }

    fn bound(&self) -> Expr {
        self.body.judgement().type_of(self.x).expect("the body is weakened to have its variable")
    }

    pub fn lam(&self) -> Step {
        let ty = self.copy.modal(self.count, self.bound(), self.body.judgement().ty);
        self.conclude(Op::Lam, ty, Rule::Lam(self.body.0, self.x.0))
    }

    /// With proofs that the forest is finite, and that each child `a` serves its use.
    pub fn fix(
        &self,
        roots: Expr,
        finite: impl FnOnce(&mut Prover) -> Proved,
        serves: impl FnOnce(&mut Prover, Expr) -> Proved,
    ) -> Attempt<Step> {
        let (b, body) = (self.copy, self.body.judgement());
        let kids = self.bound().parts()[0];
        let (below, a) = body.scope.copies("a", kids);
        let node = |at: Expr| {
            let parts = body.ty.open(Expr::zero());
            [1, 2].map(|part| parts[part].at(&[b], &[at]))
        };
        let (wanted, child) = (self.bound().open(a), node(b + 1 + b.forest(b + 1, a, kids)));
        let goals = [wanted[1].subtype(child[0]), child[1].subtype(wanted[2])];
        let proofs = [
            prove_in(self.scope, &[b.forest(0, roots, kids).at_most(self.count)], finite)?,
            prove_in(&below, &goals, |prover| serves(prover, a))?,
        ];
        let [domain, codomain] = node(b.forest(0, a, kids));
        let rule = Rule::Fix(self.body.0, self.x.0, a.0, Box::new(proofs));
        Ok(self.conclude(Op::Fix, a.modal(roots, domain, codomain), rule))
    }
}

/// `subs`, with one proof for all its side conditions. No step is made if nothing changes.
pub(crate) fn subs_together(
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
    let proof = prove_in(&stated.scope, &goals, tactic)?;
    Ok(stated.by(Rule::Subs(premise.0, proof)))
}

/// `subs`, with `tactic` for each side condition whose sides differ.
pub(crate) fn subs(
    premise: Step,
    stated: Judgement,
    mut tactic: impl FnMut(&mut Prover, Condition) -> Proved,
) -> Attempt<Step> {
    let variables =
        premise.judgement().context.into_iter().map(|(name, _)| Condition::Variable(name));
    let conditions: Vec<_> = variables.chain([Condition::Type, Condition::Weight]).collect();
    subs_together(premise, stated, |prover| {
        prover.each(|prover, position| match prover.goals()[0].sides() {
            [left, right] if left == right => prover.same(&[]),
            _ => tactic(prover, conditions[position]),
        })
    })
}

/// `premise` in another scope, with `values` for its first variables.
pub(crate) fn reuse(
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
    let proof = prove_in(scope, &goals.collect::<Vec<_>>(), tactic)?;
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
