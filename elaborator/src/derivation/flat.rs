//! Derivations for definitions that compute with numbers alone, and use each function once.

use super::Derivations;
use super::chain::Chain;
use crate::core::{Code, Kind, Var};
use crate::prover::poly::Poly;
use crate::prover::{Attempt, Proved, Prover};
use crate::summaries::{Callee, Cost, How, Root, Trace};
use crate::typing::{self, Condition, Copies, first_order, subs, with_count};
use crate::workbench::{Branching, Expr, Judgement, Scope, Step, View, abandon, internal};

/// Types the body of one definition.
pub(super) struct Flat<'d, 's> {
    pub derivations: &'d Derivations<'s>,
    pub chain: Option<&'d Chain>,
}

impl Derivations<'_> {
    /// The evaluation of a flat definition's body.
    pub(super) fn body_of<'r>(&'r self, root: &'r Root) -> &'r Trace {
        root.trace
            .callee()
            .map_or(&root.trace.parts[0], |key| &self.summaries.summary(key).entry().body)
    }

    /// For a flat definition with no `fix`.
    pub(super) fn straight(&self, root: &Root) -> Attempt<Step> {
        let (params, cost) = (&root.routine.params, root.routine.own_cost());
        let result = root.routine.outcome(params).value.number();
        let needed = [cost.unfolding()].into_iter().filter(|body| !body.is_total());
        let scope = Scope::new(params, &needed.map(Expr::defined).collect::<Vec<_>>());
        let step = Flat { derivations: self, chain: None }.function(
            &root.code.parts[0],
            params,
            self.body_of(root),
            &scope,
        )?;
        let step = typing::reuse(self.theory, step, &super::scope_of(root), params, |prover| {
            prover.unfold_with(cost, &[])?;
            prover.same(&[])
        })?;
        let stated = Judgement {
            weight: cost,
            ty: first_order(root.inputs(), result.nat()),
            ..step.judgement()
        };
        subs(self.theory, step, stated, |prover, condition| {
            by_equations(prover, condition, [cost, result])
        })
    }
}

/// Proves a side condition that holds by the equation of the cost, or that of the result.
pub(super) fn by_equations(
    prover: &mut Prover,
    condition: Condition,
    [cost, result]: [Expr; 2],
) -> Proved {
    if condition == Condition::Type {
        let equation = prover.unfold_with(result, &[])?;
        return prover.same(&[equation]);
    }
    prover.unfold_with(cost, &[])?;
    by_adding_up(prover)
}

/// Proves that a weight or a count is large enough, once the sums over one copy are spread.
pub(super) fn by_adding_up(prover: &mut Prover) -> Proved {
    let goal = prover.goals()[0];
    if let View::Subtype(..) = goal.view() {
        return prover.modal(by_adding_up, |prover, _| prover.same(&[]));
    }
    let mut pending = vec![goal];
    while let Some(term) = pending.pop() {
        for sum in Poly::of(term).indices().filter(|index| matches!(index.view(), View::Sum(_))) {
            let spread = prover.spread(sum)?;
            pending.push(prover.value(spread));
        }
    }
    prover.arith()
}

impl Flat<'_, '_> {
    /// Types the leading functions of `code`, for one use at `args`.
    pub fn function(
        &self,
        code: &Code,
        args: &[Expr],
        body: &Trace,
        scope: &Scope,
    ) -> Attempt<Step> {
        let (Kind::Lam(param), [arg, others @ ..]) = (&code.kind, args) else {
            return self.number(code, body, scope);
        };
        let (inner, copy) = scope.copies("a", 1);
        let (step, x) = (self.function(code.body(), others, body, &inner)?, self.variable(*param));
        let context = typing::union(step.judgement().context, &vec![(x, arg.nat())]);
        let body = subs(
            self.derivations.theory,
            step,
            Judgement { context, ..step.judgement() },
            |prover, _| prover.same(&[]),
        )?;
        Ok(Copies { scope, body, x, copy, count: 1.into(), arrows: &|_, share| share }.lam())
    }

    fn variable(&self, var: Var) -> Expr {
        self.derivations.variable(var)
    }

    fn number(&self, code: &Code, trace: &Trace, scope: &Scope) -> Attempt<Step> {
        let value = trace.outcome.value.number();
        let first = usize::from(matches!(code.kind, Kind::App { .. }));
        let args: Vec<_> =
            trace.parts.iter().skip(first).map(|part| part.outcome.value.number()).collect();
        let part =
            |position: usize| self.number(&code.parts[position], &trace.parts[position], scope);
        let head = match code.kind {
            Kind::Var(var) => return Ok(typing::ax(scope, self.variable(var), value.nat())),
            Kind::Nat(ref value) => return Ok(typing::num(scope, value)),
            Kind::Ifz => {
                let (tested, branching) = (part(0)?, trace.parts[0].branching(code));
                let arms = self.branches(code, trace, &branching, scope)?;
                return typing::ifz_by(self.derivations.theory, tested, &branching, arms);
            }
            Kind::Call(ref unit) if code.is_piece() => {
                return self.derivations.call(unit, scope, &args);
            }
            Kind::Call(ref unit) => self.derivations.call(unit, scope, &args)?,
            Kind::App { .. } => self.head(&code.parts[0], trace, &args, scope)?,
            Kind::Succ(count) => {
                return typing::shift(self.derivations.theory, part(0)?, true, count);
            }
            Kind::Pred(count) => {
                return typing::shift(self.derivations.theory, part(0)?, false, count);
            }
            Kind::Op(ref operator) => {
                let operands = (0..code.parts.len()).map(part).collect::<Attempt<Vec<_>>>()?;
                let step = typing::op(scope, operator, &operands);
                let stated = Judgement { ty: value.nat(), ..step.judgement() };
                return subs(self.derivations.theory, step, stated, |prover, _| {
                    prover.project(Expr::meaning(operator, &args))?;
                    prover.nat(Prover::directly)
                });
            }
            Kind::Lam(_) | Kind::Fix { .. } | Kind::Tower { .. } => {
                abandon(internal("a flat definition has a function as a value"))
            }
        };
        (first..code.parts.len())
            .try_fold(head, |step, position| Ok(typing::app(step, part(position)?)))
    }

    /// The function of a `let`, or the recursive variable.
    fn head(&self, head: &Code, trace: &Trace, args: &[Expr], scope: &Scope) -> Attempt<Step> {
        if let Some(How::Take(_, Callee::Inline(entry), _)) =
            trace.application.as_ref().map(|it| &it.how)
        {
            return self.function(head, args, &entry.body, scope);
        }
        let own = self.variable(head.free[0]);
        let step = typing::ax(scope, own, first_order(args, trace.outcome.value.number().nat()));
        let context = self.chain.iter().map(|chain| (own, chain.next_type())).collect();
        subs(
            self.derivations.theory,
            step,
            Judgement { context, ..step.judgement() },
            |prover, _| {
                let decisions: Vec<_> =
                    scope.constraints().into_iter().filter_map(|it| prover.find(it)).collect();
                prover.same(&decisions)
            },
        )
    }

    /// The branch where the test holds and that where it fails, at one type, weight and context.
    fn branches(
        &self,
        code: &Code,
        trace: &Trace,
        branching: &Branching,
        scope: &Scope,
    ) -> Attempt<[Step; 2]> {
        let test = branching.test;
        let arm = |holds: bool| {
            let (part, scope) = (branching.arm(holds), typing::branch_scope(scope, test, holds));
            self.number(&code.parts[part], &trace.parts[part], &scope)
        };
        let arms = [arm(true)?, arm(false)?];
        let costs = branching.arms.map(|part| &trace.parts[part].outcome.cost);
        // What is paid here, and how often the recursive variable is used.
        let split = |cost: &Cost| match self.chain {
            Some(chain) => [chain.own(cost.index()), chain.kids(cost.index())],
            None => [cost.index(), Expr::zero()],
        };
        let [weight, count] = split(&Cost::choose(test, costs));
        let mut context = typing::union(arms[0].judgement().context, &arms[1].judgement().context);
        for (_, ty) in context.iter_mut().filter(|(_, ty)| matches!(ty.view(), View::Modal(_))) {
            *ty = with_count(*ty, count);
        }
        let ty = trace.outcome.value.number().nat();
        let widen = |arm: usize| {
            let stated =
                Judgement { context: context.clone(), weight, ty, ..arms[arm].judgement() };
            subs(self.derivations.theory, arms[arm], stated, |prover, condition| {
                let (decision, own) = (prover.case(test, arm == 0)?, split(costs[arm]));
                match condition {
                    Condition::Type => return prover.same(&[decision]),
                    Condition::Weight => prover.select(weight, own[0], &[decision])?,
                    Condition::Variable(_) => prover.select(count, own[1], &[decision])?,
                }
                by_adding_up(prover)
            })
        };
        Ok([widen(0)?, widen(1)?])
    }
}
