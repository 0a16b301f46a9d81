//! Splits the demand on a function variable among the premises of a rule that use it.
//!
//! The demand on the conclusion is those of the premises, appended from the left. The kernel's `⊎`
//! wants each premise's type as the next slice of that one list.

use rustc_hash::FxHashMap;

use super::flow::Uses;
use super::types::{Types, by_copies};
use super::universe::Universe;
use crate::core::Var;
use crate::prover::{Attempt, Fact, Prover};
use crate::typing::{Condition, subs};
use crate::workbench::{Expr, Judgement, Step, abandon, internal};

/// A variable that several premises use.
struct Shared {
    var: Var,
    /// The positions of those premises, and the demand of each.
    premises: Vec<usize>,
    lists: Vec<Expr>,
}

impl Shared {
    /// The first `count` demands, appended.
    fn prefix(&self, universe: &Universe, count: usize) -> Expr {
        self.lists[1..count].iter().fold(self.lists[0], |sum, &list| universe.append(sum, list))
    }

    fn whole(&self, universe: &Universe) -> Expr {
        self.prefix(universe, self.lists.len())
    }

    /// The uses that come before those of demand `share`, as `⊎` counts them.
    fn start(&self, universe: &Universe, share: usize) -> Option<Expr> {
        self.lists[..share].iter().map(|&list| universe.len(list)).reduce(|sum, more| sum + more)
    }

    /// That the length of each prefix is the sum of the lengths in it. The last fact is on the whole.
    fn lengths(&self, prover: &mut Prover, universe: &Universe) -> Attempt<Vec<Fact>> {
        let mut facts = Vec::new();
        for (count, &list) in self.lists.iter().enumerate().skip(1) {
            let step = [self.prefix(universe, count), list];
            facts.extend(prover.cite(universe.list.append_len, &step)?);
        }
        Ok(facts)
    }

    /// That use `copy` of demand `share` stands at its place in the whole.
    fn place(
        &self,
        prover: &mut Prover,
        universe: &Universe,
        share: usize,
        copy: Expr,
    ) -> Attempt<Vec<Fact>> {
        if let [left, right] = self.lists[..] {
            let law = [universe.list.append_left, universe.list.append_right][share];
            return prover.cite(law, &[left, right, copy]);
        }
        self.lengths(prover, universe)?;
        let at = self.start(universe, share).map_or(copy, |start| start + copy);
        if share > 0 {
            let (before, after) = (self.prefix(universe, share), self.prefix(universe, share + 1));
            prover.cite(universe.list.append_right, &[before, self.lists[share], copy])?;
            prover.identify(
                universe.nth(after, at),
                universe.nth(after, universe.len(before) + copy),
            )?;
        }
        for (count, &list) in self.lists.iter().enumerate().skip(share + 1) {
            prover.cite(universe.list.append_left, &[self.prefix(universe, count), list, at])?;
        }
        let (found, own) =
            (universe.nth(self.whole(universe), at), universe.nth(self.lists[share], copy));
        Ok(vec![prover.have(found.equals(own), Prover::directly)?])
    }
}

pub(super) struct Sharing<'u> {
    types: Types<'u>,
    /// By the name of the variable.
    shared: FxHashMap<Expr, Shared>,
}

impl<'u> Sharing<'u> {
    pub fn new(types: Types<'u>, premises: &[Uses], name: impl Fn(Var) -> Expr) -> Self {
        let mut shared = FxHashMap::default();
        for (position, uses) in premises.iter().enumerate() {
            for (&var, &list) in uses {
                let unused = || Shared { var, premises: Vec::new(), lists: Vec::new() };
                let entry = shared.entry(name(var)).or_insert_with(unused);
                entry.premises.push(position);
                entry.lists.push(list);
            }
        }
        shared.retain(|_, it: &mut Shared| it.lists.len() > 1);
        Sharing { types, shared }
    }

    /// Restates the type of each shared variable as the slice of the whole demand for `premise`.
    pub fn take_share(&self, step: Step, premise: usize) -> Attempt<Step> {
        let universe = self.types.universe;
        let share = |shared: &Shared| shared.premises.partition_point(|&it| it < premise);
        let stated = self.retyped(step, |shared| {
            let start = shared.start(universe, share(shared));
            let whole = shared.whole(universe);
            self.types.slice(shared.var.ty, whole, start, universe.len(shared.lists[share(shared)]))
        });
        subs(self.types.universe.theory, step, stated, |prover, condition| {
            let shared = self.about(condition);
            by_copies(prover, |prover, copy| shared.place(prover, universe, share(shared), copy))
        })
    }

    /// Restates the sum of the slices as the whole demand.
    pub fn gather(&self, step: Step) -> Attempt<Step> {
        let universe = self.types.universe;
        let stated = self.retyped(step, |shared| {
            self.types.of(shared.var.ty, shared.lists[0], shared.whole(universe))
        });
        subs(self.types.universe.theory, step, stated, |prover, condition| {
            let lengths = self.about(condition).lengths(prover, universe)?;
            match lengths.len() {
                1 => prover.same(&lengths),
                _ => by_copies(prover, |_, _| Ok(Vec::new())),
            }
        })
    }

    fn retyped(&self, step: Step, ty: impl Fn(&Shared) -> Expr) -> Judgement {
        let mut stated = step.judgement();
        for (name, known) in &mut stated.context {
            *known = self.shared.get(name).map_or(*known, &ty);
        }
        stated
    }

    /// Only the types of shared variables are restated, so each side condition is about one.
    fn about(&self, condition: Condition) -> &Shared {
        match condition {
            Condition::Variable(name) if let Some(shared) = self.shared.get(&name) => shared,
            _ => abandon(internal("sharing has changed more than the types of shared variables")),
        }
    }
}
