//! The general derivation, for any use of functions and any recursion.
//!
//! A type `[a < I]·A` lists the uses of a value. Here such a list, a *demand*, is coded as a
//! number, and so is every closure. That lets each `λ` and each `fix` be typed once, for any
//! demand, by the paper's rules:
//!
//! 1. `universe` defines what a call returns and what it demands, by the `flow` through its body.
//! 2. `terms` and `functions` type each term at its demand.
//! 3. `balance` shows that the weights then add up to no more than the interpreter's cost.
//! 4. `link` shows that the interpreter agrees with the summaries.
//!
//! No coded number is left in the conclusion.

mod balance;
mod flow;
mod functions;
mod link;
mod linker;
mod lists;
mod pairs;
mod prices;
mod sharing;
mod terms;
mod towers;
mod trees;
mod types;
mod universe;
mod uses;

use rustc_hash::FxHashMap;

use self::balance::Balance;
use self::flow::Flow;
use self::link::Links;
use self::prices::PriceLaws;
use self::terms::Typing;
use self::trees::TreeLaws;
use self::types::Types;
use self::universe::Universe;
use self::uses::UseLaws;
use super::{Derivations, scope_of};
use crate::core::Code;
use crate::prover::{Attempt, Lemma, Prover, Theory};
use crate::summaries::{Environment, KeyId, Root, Summaries};
use crate::typing::{self, Condition, first_order};
use crate::workbench::{Expr, Judgement, Scope, Step};

pub(super) struct Coded<'s> {
    universe: Universe<'s>,
    trees: TreeLaws,
    prices: PriceLaws,
    uses: UseLaws,
    balance: Option<Lemma>,
    links: FxHashMap<KeyId, Lemma>,
    functions: FxHashMap<Code, Step>,
}

impl<'s> Coded<'s> {
    /// Proves what all of `roots` share.
    pub fn new(summaries: &'s Summaries<'s>, theory: &'s Theory, roots: &[&Root]) -> Self {
        let universe = Universe::new(summaries, theory, roots);
        let trees = universe.laws();
        let (prices, uses) = (PriceLaws::new(&universe, &trees), UseLaws::new(&universe, &trees));
        let balance = Balance { universe: &universe, prices: &prices, call: None };
        let balance = (!universe.codes.is_empty()).then(|| balance.call_lemma());
        Coded {
            universe,
            trees,
            prices,
            uses,
            balance,
            links: FxHashMap::default(),
            functions: FxHashMap::default(),
        }
    }

    pub fn derive(&mut self, derivations: &Derivations, root: &Root) -> Attempt<Step> {
        let (universe, params, cost) =
            (&self.universe, &root.routine.params, root.routine.own_cost());
        let env = Environment(root.code.free.iter().copied().zip(params.iter().copied()).collect());
        let flow = Flow::new(universe, &root.code, &env, Expr::zero());
        let (head, result) = (&flow.parts[0], root.routine.outcome(params).value.number());
        let needed = [
            flow.value.equals(result),
            head.weight.at_most(cost),
            head.demand.defined(),
            flow.cost.index().defined(),
        ];

        let types = Types { universe, source: derivations.programs.source };
        let mut typing = Typing {
            derivations,
            types,
            trees: &self.trees,
            uses: &self.uses,
            functions: &mut self.functions,
        };
        let step = typing.head(&flow, &Scope::new(params, &needed))?;
        let stated = Judgement {
            weight: cost,
            ty: first_order(root.inputs(), result.nat()),
            ..step.judgement()
        };
        let step = typing::subs(self.universe.theory, step, stated, |prover, condition| {
            let value = prover.find(needed[0]).filter(|_| condition == Condition::Type);
            prover.same(value.as_slice())
        })?;

        let mut links = Links { universe, lemmas: &mut self.links };
        let mut linker = links.prepare(&root.trace)?;
        typing::reuse(self.universe.theory, step, &scope_of(root), params, |prover| {
            let found = root.trace.outcome.value.number();
            if found != result {
                prover.unfold_with(cost, &[])?;
            }
            linker.follow(prover, &flow, &root.trace)?;
            if prover.is_contradictory()? {
                return prover.absurd();
            }
            linker.equate(prover, flow.value, found)?;
            if found != result {
                prover.unfold_with(result, &[])?;
            }
            Balance { universe, prices: &self.prices, call: self.balance }.of(prover, &flow)?;
            Prover::directly(prover)
        })
    }
}
