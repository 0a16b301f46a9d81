//! The short derivation of a `fix` that is known to halt and makes at most one call each round.
//!
//! Its call tree is a chain, so node `b` has the arguments that `b` rounds lead to.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Derivations;
use super::flat::{Flat, by_adding_up, by_equations};
use super::nodes::Nodes;
use crate::core::Kind;
use crate::prover::{Attempt, Fact, Lemma, Proved, Prover, Statement};
use crate::summaries::{Root, Routine};
use crate::typing::{self, Condition, Copies, first_order, subs, with_count};
use crate::workbench::{Expr, Judgement, Scope, Step, View};

pub(super) struct Chain {
    pub routine: Routine,
    /// The body of the cost, less the step that unfolds the `fix`.
    pub round: Expr,
    /// The arguments of the next call.
    pub next: Vec<Expr>,
    /// The answers of [`Chain::recurs`], which is asked at each level of a term.
    recurring: RefCell<FxHashMap<Expr, bool>>,
}

impl Chain {
    pub fn of(derivations: &Derivations, root: &Root) -> Option<Chain> {
        let (routine, body) = (root.routine.clone(), &derivations.body_of(root).outcome);
        let round = body.cost.clone().after(routine.params.len()).index();
        let mut chain =
            Chain { next: routine.params.clone(), routine, round, recurring: RefCell::default() };
        let alone = derivations.is_alone(root);
        let total = (round + body.value.number() + chain.routine.own_cost()).is_total();
        if let Some(next) = chain.arguments(round).filter(|_| alone && total)? {
            chain.next = next;
        }
        Some(chain)
    }

    fn recurs(&self, cost: Expr) -> bool {
        if let Some(&known) = self.recurring.borrow().get(&cost) {
            return known;
        }
        let recurs = cost.callee() == Some(self.routine.cost)
            || cost.parts().into_iter().any(|part| self.recurs(part));
        self.recurring.borrow_mut().insert(cost, recurs);
        recurs
    }

    /// Those of the one call that `cost` pays for, if there is any; or nothing if it may pay for two.
    fn arguments(&self, cost: Expr) -> Option<Option<Vec<Expr>>> {
        Some(match cost.view() {
            _ if !self.recurs(cost) => None,
            View::Add(left, right) => match (self.arguments(left)?, self.arguments(right)?) {
                (Some(_), Some(_)) => return None,
                (left, right) => left.or(right),
            },
            View::If(left, right, yes, no) => match (self.arguments(yes)?, self.arguments(no)?) {
                (Some(yes), Some(no)) => {
                    let choose =
                        |(yes, no)| if yes == no { yes } else { left.when(right, yes, no) };
                    Some(yes.into_iter().zip(no).map(choose).collect())
                }
                (yes, no) => yes.or(no),
            },
            _ => Some(cost.parts()),
        })
    }

    /// `cost` without that of the recursive call.
    pub fn own(&self, cost: Expr) -> Expr {
        match cost.view() {
            _ if !self.recurs(cost) => cost,
            View::Add(left, right) => Expr::total(
                [self.own(left), self.own(right)].into_iter().filter(|&it| it != Expr::zero()),
            ),
            View::If(left, right, yes, no) => match (self.own(yes), self.own(no)) {
                (yes, no) if yes == no => yes,
                (yes, no) => left.when(right, yes, no),
            },
            _ => Expr::zero(),
        }
    }

    /// How many recursive calls `cost` pays for.
    pub fn kids(&self, cost: Expr) -> Expr {
        match cost.view() {
            _ if !self.recurs(cost) => Expr::zero(),
            View::Add(left, right) => self.kids(if self.recurs(left) { left } else { right }),
            View::If(left, right, yes, no) => left.when(right, self.kids(yes), self.kids(no)),
            _ => 1.into(),
        }
    }

    fn type_at(&self, args: &[Expr]) -> Expr {
        first_order(args, self.routine.outcome(args).value.number().nat())
    }

    /// That of one use of the recursive variable.
    pub fn next_type(&self) -> Expr {
        self.type_at(&self.next)
    }

    /// Splits on the tests that lead to the call in `cost`, and gives `leaf` the decisions.
    fn along(
        &self,
        prover: &mut Prover,
        cost: Expr,
        decisions: &[Fact],
        leaf: &dyn Fn(&mut Prover, &[Fact]) -> Proved,
    ) -> Proved {
        match cost.view() {
            View::Add(left, right) if self.recurs(cost) => {
                self.along(prover, if self.recurs(left) { left } else { right }, decisions, leaf)
            }
            View::If(left, right, yes, no) if self.recurs(cost) => {
                prover.by_cases(left, right, |prover, holds| {
                    let decisions = [decisions, &[prover.case((left, right), holds)?]].concat();
                    self.along(prover, if holds { yes } else { no }, &decisions, leaf)
                })
            }
            _ => leaf(prover, decisions),
        }
    }

    /// `kids <= 1` and `cost = 1 + own + kids * cost(next)`
    pub fn round_lemma(&self) -> Lemma {
        let Routine { name, params, .. } = &self.routine;
        let (cost, kids, own) =
            (self.routine.own_cost(), self.kids(self.round), self.own(self.round));
        let whole = own + 1 + kids * self.routine.cost.of(&self.next);
        let statement = Statement::new(format!("{name}.round"), params);
        statement.shows([kids.at_most(1), cost.equals(whole)]).holds(|prover| {
            self.along(prover, self.round, &[], &|prover, decisions| {
                prover.unfold_with(cost, decisions)?;
                prover.rewrite(kids, decisions)?;
                prover.rewrite(whole, decisions)?;
                prover.directly()
            })
        })
    }

    /// The body of the `fix` for any arguments, with the recursive variable `own`.
    fn body(&self, derivations: &Derivations, root: &Root, own: Expr) -> Attempt<Step> {
        let (params, cost) = (&self.routine.params, self.routine.own_cost());
        let (flat, scope) = (Flat { derivations, chain: Some(self) }, Scope::new(params, &[]));
        let step =
            flat.function(root.code.parts[0].body(), params, derivations.body_of(root), &scope)?;
        let context = vec![(own, with_count(self.next_type(), self.kids(self.round)))];
        let stated = Judgement {
            context,
            weight: self.own(self.round),
            ty: self.type_at(params),
            ..step.judgement()
        };
        let result = self.routine.outcome(params).value.number();
        subs(derivations.theory, step, stated, |prover, condition| match condition {
            Condition::Type => by_equations(prover, condition, [cost, result]),
            _ => by_adding_up(prover),
        })
    }

    pub fn derive(&self, derivations: &Derivations, root: &Root) -> Attempt<Step> {
        let Kind::Fix { own, .. } = root.code.parts[0].kind else {
            return derivations.straight(root);
        };
        let (params, own) = (&self.routine.params, derivations.variable(own));
        let (scope, nodes) = (Scope::new(params, &[]), Nodes::new(self));
        let next = nodes.next_lemma();
        let round = nodes.round_lemma(next);
        let total = nodes.total_lemma(round);
        let (b, zero, one) = (nodes.b, Expr::zero(), Expr::from(1));
        let count = nodes.forest(zero, one);
        let inner = scope.copies(&b.name(), count).0;

        let body = typing::reuse(
            derivations.theory,
            self.body(derivations, root, own)?,
            &inner,
            &nodes.args(b),
            Prover::auto,
        )?;
        let [kids, weight] = [nodes.kids, nodes.own].map(|symbol| nodes.call(symbol, b));
        let context =
            body.judgement().context.into_iter().map(|(name, ty)| (name, with_count(ty, kids)));
        let stated = Judgement { context: context.collect(), weight, ..body.judgement() };
        let body = typing::subs_together(derivations.theory, body, stated, |prover| {
            let equations = [prover.unfold_with(kids, &[])?, prover.unfold_with(weight, &[])?];
            prover.same(&equations)
        })?;

        let copies =
            Copies { scope: &scope, body, x: own, copy: b, count, arrows: &|_, share| share };
        let whole = |prover: &mut Prover| prover.cite(total, &nodes.with(&[zero, one]));
        let finite = |prover: &mut Prover| whole(prover).and_then(|_| prover.same(&[]));
        let step = copies.fix(derivations.theory, one, finite, |prover, a| {
            prover.cite(round, &nodes.with(&[b]))?;
            let elder = nodes.forest(b + 1, a);
            prover.unfold(elder)?;
            let equations = prover.cite(next, &nodes.with(&[b, b + 1 + elder]))?;
            prover.same(&equations)
        })?;

        let stated = Judgement {
            weight: self.routine.own_cost(),
            ty: self.type_at(params),
            ..step.judgement()
        };
        subs(derivations.theory, step, stated, |prover, condition| {
            if condition == Condition::Type {
                return prover.modal(Prover::directly, |prover, a| {
                    prover.unfold(nodes.forest(zero, a))?;
                    let equations = nodes.at_start(prover, nodes.forest(zero, a))?;
                    prover.same(&equations)
                });
            }
            whole(prover)?;
            prover.identify(nodes.paid(zero + count), nodes.paid(count))?;
            prover.unfold(nodes.paid(zero))?;
            let equations = nodes.at_start(prover, zero)?;
            prover.rewrite(nodes.cost(zero), &equations)?;
            prover.arith()
        })
    }
}
