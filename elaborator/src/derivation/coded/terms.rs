//! Types a term at the demand that flows back through it.

use rustc_hash::FxHashMap;

use super::super::Derivations;
use super::flow::{Flow, Uses, joined};
use super::trees::TreeLaws;
use super::types::{Types, by_copies};
use super::uses::UseLaws;
use crate::prover::{Attempt, Prover};
use crate::summaries::{Code, Kind, Var};
use crate::typing::{self, Condition, Context, subs};
use crate::workbench::{Expr, Judgement, Scope, Step};

pub(super) struct Typing<'u> {
    pub derivations: &'u Derivations<'u>,
    pub types: Types<'u>,
    pub trees: &'u TreeLaws,
    pub uses: &'u UseLaws,
    /// Each function, for any captured values and any demand.
    pub functions: &'u mut FxHashMap<Code, Step>,
}

impl Typing<'_> {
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
            Kind::Op(_) => unreachable!("PENDING"),
            Kind::Succ(count) => {
                return typing::shift(self.term(&flow.parts[0], scope)?, true, count);
            }
            Kind::Pred(count) => {
                return typing::shift(self.term(&flow.parts[0], scope)?, false, count);
            }
            Kind::Lam(_) | Kind::Fix { .. } | Kind::Tower { .. } => {
                let values = [flow.env.captures(&flow.code), vec![flow.demand]].concat();
                return typing::reuse(self.function(&flow.code)?, scope, &values, Prover::auto);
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
            let (sharing, argument) = (self.sharing(&uses, &arg.uses), self.term(arg, scope)?);
            let parts =
                [self.take_share(step, &sharing, 0)?, self.take_share(argument, &sharing, 1)?];
            step = self.gather(typing::app(parts[0], parts[1]), &sharing)?;
            uses = joined(self.types.universe, uses, &arg.uses);
        }
        Ok(step)
    }

    /// The head of an application, at the type with which it takes its arguments.
    pub fn head(&mut self, application: &Flow, scope: &Scope) -> Attempt<Step> {
        let step = self.term(&application.parts[0], scope)?;
        let requests = application.requests(self.types.universe);
        let stated = Judgement { ty: self.types.of_head(application), ..step.judgement() };
        subs(step, stated, |prover, _| self.types.serve(prover, self.uses.header, &requests, &[]))
    }

    fn ifz(&mut self, flow: &Flow, scope: &Scope) -> Attempt<Step> {
        let (test, uses) = (flow.test(), flow.branch_uses());
        let sharing = self.sharing(&flow.parts[0].uses, &uses);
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
        let mut arm = |arm: usize| {
            let step = self.term(&flow.parts[arm], &typing::branch_scope(scope, test, arm == 1))?;
            let stated = Judgement {
                context: context.clone(),
                weight: flow.branch_weight(),
                ty,
                ..step.judgement()
            };
            let step = typing::subs_together(step, stated, |prover| {
                let decision = prover.case(test, arm == 1)?;
                prover.same(&[decision]).or_else(|_| {
                    prover.select(flow.chosen_weight(), flow.parts[arm].weight, &[decision])?;
                    prover.each(|prover, _| prover.same(&[decision]).or_else(|_| prover.arith()))
                })
            })?;
            self.take_share(step, &sharing, 1)
        };
        let arms = [arm(1)?, arm(2)?];
        let tested = self.term(&flow.parts[0], scope)?;
        self.gather(typing::ifz(self.take_share(tested, &sharing, 0)?, arms), &sharing)
    }

    /// The variables that both sides use, by their names, with the two demands.
    fn sharing(&self, first: &Uses, second: &Uses) -> Sharing {
        let shared = |(&var, &left): (&Var, &Expr)| {
            Some((self.derivations.variable(var), (var, [left, *second.get(&var)?])))
        };
        first.iter().filter_map(shared).collect()
    }

    /// Restates the type of each shared variable as its half of the joined demand.
    fn take_share(&self, step: Step, sharing: &Sharing, side: usize) -> Attempt<Step> {
        let universe = self.types.universe;
        let stated = retyped(step, sharing, |var, lists @ [left, right]| {
            let start = (side == 1).then(|| universe.len(left));
            self.types.slice(var.ty, universe.append(left, right), start, universe.len(lists[side]))
        });
        let law = [universe.list.append_left, universe.list.append_right][side];
        subs(step, stated, |prover, condition| {
            let [left, right] = lists_of(sharing, condition);
            by_copies(prover, |prover, copy| prover.cite(law, &[left, right, copy]))
        })
    }

    /// Restates the sum of the two halves as the joined demand.
    fn gather(&self, step: Step, sharing: &Sharing) -> Attempt<Step> {
        let universe = self.types.universe;
        let stated = retyped(step, sharing, |var, [left, right]| {
            self.types.of(var.ty, left, universe.append(left, right))
        });
        subs(step, stated, |prover, condition| {
            let length = prover.cite(universe.list.append_len, &lists_of(sharing, condition))?;
            prover.same(&length)
        })
    }
}

type Sharing = FxHashMap<Expr, (Var, [Expr; 2])>;

fn retyped(step: Step, sharing: &Sharing, ty: impl Fn(Var, [Expr; 2]) -> Expr) -> Judgement {
    let mut stated = step.judgement();
    for (name, known) in &mut stated.context {
        *known = sharing.get(name).map_or(*known, |&(var, lists)| ty(var, lists));
    }
    stated
}

fn lists_of(sharing: &Sharing, condition: Condition) -> [Expr; 2] {
    let shared = if let Condition::Variable(name) = condition { sharing.get(&name) } else { None };
    shared.map_or([Expr::zero(); 2], |&(_, lists)| lists)
}
