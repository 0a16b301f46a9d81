//! The type that a demand stands for, and the subtypings between such types.

use super::flow::Flow;
use super::trees::field;
use super::universe::Universe;
use crate::prover::{Attempt, Fact, Lemma, Proved, Prover};
use crate::simple::{Source, Type, TypeId};
use crate::typing::{copy_variable, once};
use crate::workbench::Expr;

#[derive(Clone, Copy)]
pub(super) struct Types<'u> {
    pub universe: &'u Universe<'u>,
    pub source: &'u Source,
}

impl Types<'_> {
    /// `Nat[value]`, or a function with one copy for each use in `demand`.
    pub fn of(&self, ty: TypeId, value: Expr, demand: Expr) -> Expr {
        match self.source.ty(ty) {
            Type::Arrow(..) => self.slice(ty, demand, None, self.universe.len(demand)),
            _ => value.nat(),
        }
    }

    /// `count` of the uses in `demand`, from `start` on.
    pub fn slice(&self, ty: TypeId, demand: Expr, start: Option<Expr>, count: Expr) -> Expr {
        let copy = copy_variable(&[demand, start.unwrap_or(count)]);
        let [domain, codomain] =
            self.arrow(ty, self.universe.nth(demand, start.map_or(copy, |start| start + copy)));
        copy.modal(count, domain, codomain)
    }

    /// The two sides of the arrow that serves the use `e`.
    pub fn arrow(&self, ty: TypeId, e: Expr) -> [Expr; 2] {
        let Type::Arrow(domain, codomain) = self.source.ty(ty) else { return [e.nat(); 2] };
        [
            (domain, field::ARGUMENT, field::ARGUMENT_DEMAND),
            (codomain, field::RESULT, field::RESULT_DEMAND),
        ]
        .map(|(ty, value, demand)| {
            self.of(ty, self.universe.item(e, value), self.universe.item(e, demand))
        })
    }

    pub fn of_flow(&self, flow: &Flow) -> Expr {
        self.of(flow.code.ty, flow.value, flow.demand)
    }

    /// The type with which the head of an application takes its arguments.
    pub fn of_head(&self, application: &Flow) -> Expr {
        let args = application.parts[1..].iter();
        args.rfold(self.of_flow(application), |codomain, arg| once(self.of_flow(arg), codomain))
    }

    /// Proves that the type for the demand on a head is below [`Self::of_head`].
    pub fn serve(
        &self,
        prover: &mut Prover,
        header: Lemma,
        requests: &[[Expr; 3]],
        rules: &[Fact],
    ) -> Proved {
        let [request, later @ ..] = requests else { return prover.same(rules) };
        let (universe, call) = (self.universe, self.universe.call(*request));
        let enough = |prover: &mut Prover| {
            let rules = [rules, &prover.cite(universe.list.one_len, &[call])?].concat();
            prover.same(&rules)
        };
        prover.modal(enough, |prover, copy| {
            let rules = [
                rules,
                &prover.cite(universe.list.one_nth, &[call, copy])?,
                &prover.cite(header, request)?,
            ]
            .concat();
            if later.is_empty() {
                return prover.same(&rules);
            }
            prover.each(|prover, side| {
                self.serve(prover, header, if side == 0 { &[] } else { later }, &rules)
            })
        })
    }
}

/// Proves that one function type is below another of the same count, by equations for each copy.
pub(super) fn by_copies(
    prover: &mut Prover,
    copy: impl FnOnce(&mut Prover, Expr) -> Attempt<Vec<Fact>>,
) -> Proved {
    prover.modal(Prover::directly, |prover, position| {
        let rules = copy(prover, position)?;
        prover.same(&rules)
    })
}
