//! Types a term at the demand that flows back through it.

use rustc_hash::FxHashMap;

use super::super::Derivations;
use super::flow::{Flow, Uses, joined};
use super::sharing::Sharing;
use super::trees::TreeLaws;
use super::types::Types;
use super::uses::UseLaws;
use crate::core::{Code, Kind, Var};
use crate::prover::{Attempt, Prover};
use crate::typing::{self, Context, subs};
use crate::workbench::{Judgement, Scope, Step};

pub(super) struct Typing<'u> {
    pub derivations: &'u Derivations<'u>,
    pub types: Types<'u>,
    pub trees: &'u TreeLaws,
    pub uses: &'u UseLaws,
    /// Each function, for any captured values and any demand.
    pub functions: &'u mut FxHashMap<Code, Step>,
}

impl<'u> Typing<'u> {
    /// The context has the free variables of the node, and the weight is that of the flow.
    pub fn term(&mut self, flow: &Flow, scope: &Scope) -> Attempt<Step> {
        let (head, shares) = match flow.code.kind {
            Kind::Var(var) => {
                return Ok(typing::ax(
                    scope,
                    self.derivations.variable(var),
                    self.types.of_flow(flow),
                ));
            }
            Kind::Nat(ref value) => return Ok(typing::num(scope, value)),
            Kind::Op(ref operator) => {
                let sharing = self.sharing(&flow.shares());
                let operand = |(position, part)| {
                    let step = self.term(part, scope)?;
                    sharing.take_share(step, position)
                };
                let operands = flow.parts.iter().enumerate().map(operand);
                let step = typing::op(scope, operator, &operands.collect::<Attempt<Vec<_>>>()?);
                return sharing.gather(step);
            }
            Kind::Succ(count) => {
                return typing::shift(
                    self.derivations.theory,
                    self.term(&flow.parts[0], scope)?,
                    true,
                    count,
                );
            }
            Kind::Pred(count) => {
                return typing::shift(
                    self.derivations.theory,
                    self.term(&flow.parts[0], scope)?,
                    false,
                    count,
                );
            }
            Kind::Lam(_) | Kind::Fix { .. } | Kind::Tower { .. } => {
                let values = [flow.env.captures(&flow.code), vec![flow.demand]].concat();
                return typing::reuse(
                    self.derivations.theory,
                    self.function(&flow.code)?,
                    scope,
                    &values,
                    Prover::auto,
                );
            }
            Kind::Ifz => return self.ifz(flow, scope),
            Kind::Call(ref unit) if flow.code.is_piece() => {
                return self.derivations.call(unit, scope, &flow.values());
            }
            Kind::Call(ref unit) => {
                (self.derivations.call(unit, scope, &flow.values())?, Uses::new())
            }
            Kind::App { .. } => (self.head(flow, scope)?, flow.parts[0].uses.clone()),
        };
        let (mut step, mut uses) = (head, shares);
        for arg in &flow.parts[usize::from(matches!(flow.code.kind, Kind::App { .. }))..] {
            let (sharing, argument) =
                (self.sharing(&[uses.clone(), arg.uses.clone()]), self.term(arg, scope)?);
            let parts = [sharing.take_share(step, 0)?, sharing.take_share(argument, 1)?];
            step = sharing.gather(typing::app(parts[0], parts[1]))?;
            uses = joined(self.types.universe, uses, &arg.uses);
        }
        Ok(step)
    }

    /// The head of an application, at the type with which it takes its arguments.
    pub fn head(&mut self, application: &Flow, scope: &Scope) -> Attempt<Step> {
        let step = self.term(&application.parts[0], scope)?;
        let requests = application.requests(self.types.universe);
        let stated = Judgement { ty: self.types.of_head(application), ..step.judgement() };
        subs(self.derivations.theory, step, stated, |prover, _| {
            self.types.serve(prover, self.uses.header, &requests, &[])
        })
    }

    fn ifz(&mut self, flow: &Flow, scope: &Scope) -> Attempt<Step> {
        let (branching, uses) = (flow.branching(), flow.branch_uses());
        let (test, sharing) = (branching.test, self.sharing(&flow.shares()));
        let mut vars: Vec<Var> =
            flow.parts[1..].iter().flat_map(|part| &part.code.free).copied().collect();
        vars.sort();
        vars.dedup();
        let entry = |&var: &Var| {
            let ty = self.types.of(
                var.ty,
                flow.env.get(var),
                uses.get(&var).copied().unwrap_or(flow.demand),
            );
            (self.derivations.variable(var), ty)
        };
        let (context, ty): (Context, _) =
            (vars.iter().map(entry).collect(), self.types.of_flow(flow));
        let mut arm = |holds: bool| {
            let arm = &flow.parts[branching.arm(holds)];
            let step = self.term(arm, &typing::branch_scope(scope, test, holds))?;
            let stated = Judgement {
                context: context.clone(),
                weight: flow.branch_weight(),
                ty,
                ..step.judgement()
            };
            let step = typing::subs_together(self.derivations.theory, step, stated, |prover| {
                let decision = prover.case(test, holds)?;
                prover.same(&[decision]).or_else(|_| {
                    prover.select(flow.chosen_weight(), arm.weight, &[decision])?;
                    prover.each(|prover, _| prover.same(&[decision]).or_else(|_| prover.arith()))
                })
            })?;
            sharing.take_share(step, 1)
        };
        let arms = [arm(true)?, arm(false)?];
        let tested = self.term(&flow.parts[0], scope)?;
        let tested = sharing.take_share(tested, 0)?;
        sharing.gather(typing::ifz_by(self.derivations.theory, tested, &branching, arms)?)
    }

    fn sharing(&self, premises: &[Uses]) -> Sharing<'u> {
        Sharing::new(self.types, premises, |var| self.derivations.variable(var))
    }
}
