//! From summaries to derivations: each definition gets its recurrences as its type and weight.
//!
//! `coded` derives any definition. `flat` and `chain` give the simplest ones a shorter derivation.

mod chain;
mod coded;
mod copies;
mod flat;
mod nodes;

use rustc_hash::FxHashMap;

pub(crate) use self::copies::oversized;

use self::chain::Chain;
use self::coded::Coded;
use crate::core::{Kind, Name, Unit, Var};
use crate::prover::{Attempt, Prover, Theory, surely};
use crate::summaries::{Root, Summaries};
use crate::syntax::DefId;
use crate::typing;
use crate::workbench::{Expr, Programs, Scope, Step};

pub(crate) struct Derivations<'s> {
    programs: &'s Programs<'s>,
    summaries: &'s Summaries<'s>,
    /// It shows a result to be defined wherever its cost is.
    theory: &'s Theory,
    steps: FxHashMap<Unit, Step>,
}

impl<'s> Derivations<'s> {
    /// Derives those of `defs` that have a summary. Each comes after all that it calls.
    pub fn new(
        programs: &'s Programs,
        summaries: &'s Summaries<'s>,
        theory: &'s Theory,
        defs: &[DefId],
        progress: &dyn Fn(&str),
    ) -> Self {
        let mut derivations =
            Derivations { programs, summaries, theory, steps: FxHashMap::default() };
        let plan = |(unit, root): (Unit, std::rc::Rc<Root>)| {
            let is_fix = matches!(root.code.parts[0].kind, Kind::Fix { .. });
            let chain = if root.is_flat && is_fix { Chain::of(&derivations, &root) } else { None };
            (unit, root.is_flat && !is_fix, chain, root)
        };
        let plans: Vec<_> = summaries.units(defs).into_iter().map(plan).collect();
        let others = plans.iter().filter(|(_, straight, chain, _)| !straight && chain.is_none());
        let others: Vec<&Root> = others.map(|(.., root)| &**root).collect();
        let mut coded = None;
        for (unit, straight, chain, root) in &plans {
            progress(&root.routine.name);
            let step = surely(|| match chain {
                Some(chain) => chain.derive(&derivations, root),
                None if *straight => derivations.straight(root),
                None => coded
                    .get_or_insert_with(|| Coded::new(summaries, theory, &others))
                    .derive(&derivations, root),
            });
            derivations.steps.insert(unit.clone(), step);
        }
        derivations
    }

    /// `x; defined(cost(x)) ⊢_cost(x) def : Nat[x] ⊸ Nat[result(x)]`, with no constraint if the cost is total.
    pub fn exact(&self, def: DefId) -> Step {
        self.steps[&def.into()]
    }

    fn call(&self, unit: &Unit, scope: &Scope, args: &[Expr]) -> Attempt<Step> {
        typing::reuse(self.theory, self.steps[unit], scope, args, Prover::auto)
    }

    fn variable(&self, var: Var) -> Expr {
        match var.name {
            Name::Bound(var) => self.programs.variable(var),
            Name::Input(position) => Expr::program_var(&format!("input.{position}")),
        }
    }

    /// Whether a flat `fix` has no other inside it.
    fn is_alone(&self, root: &Root) -> bool {
        let mut pending = vec![root.code.parts[0].body()];
        while let Some(code) = pending.pop() {
            if let Kind::Fix { .. } = code.kind {
                return false;
            }
            pending.extend(&code.parts);
        }
        true
    }
}

/// That of a definition's exact judgement.
fn scope_of(root: &Root) -> Scope {
    let partial = [root.routine.own_cost()].into_iter().filter(|cost| !cost.is_total());
    Scope::new(&root.routine.params, &partial.map(Expr::defined).collect::<Vec<_>>())
}
