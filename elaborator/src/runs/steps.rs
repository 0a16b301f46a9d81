//! Judgements whose types are shapes, and the two rules that move between them.

use std::collections::BTreeMap;

use dlpcf_kernel::Rule;
use rustc_hash::FxHashMap;

use super::census::Census;
use super::shapes::{Shape, Shapes, computed};
use super::tables::entry;
use crate::core::Block;
use crate::prover::{Attempt, Proved, Prover, Theory, surely};
use crate::syntax::VarId;
use crate::typing;
use crate::workbench::{Expr, Judgement, Scope, Step};

pub(super) type Context = BTreeMap<VarId, Shape>;

#[derive(Clone)]
pub(super) struct Stated {
    pub scope: Scope,
    pub context: Context,
    pub weight: Expr,
    pub program: Expr,
    pub shape: Shape,
}

/// A judgement that the kernel has accepted.
#[derive(Clone)]
pub(super) struct Typed {
    pub stated: Stated,
    pub step: Step,
}

/// The judgements of a block, each about all its rows at once.
pub(super) struct Derived {
    /// With a table for each index, so that it is as quick to evaluate as the block is small.
    pub whole: Typed,
    pub sites: Vec<Typed>,
    /// For each `ifz`, by its position, the premises for its branches.
    pub branches: FxHashMap<usize, [Typed; 2]>,
}

pub(super) struct Deriver<'s> {
    pub census: &'s Census<'s>,
    pub shapes: Shapes<'s>,
    /// For each block so far.
    pub derived: FxHashMap<Block<'s>, Derived>,
}

impl<'s> Deriver<'s> {
    pub fn name(&self, var: VarId) -> Expr {
        self.census.record.programs.variable(var)
    }

    pub fn judgement(&mut self, stated: &Stated) -> Judgement {
        let binding = |(&var, &shape)| (self.name(var), self.shapes.ty(shape));
        Judgement {
            scope: stated.scope.clone(),
            context: stated.context.iter().map(binding).collect(),
            weight: stated.weight,
            program: stated.program,
            ty: self.shapes.ty(stated.shape),
        }
    }

    pub fn by(&mut self, stated: Stated, rule: Rule) -> Typed {
        Typed { step: self.judgement(&stated).by(rule), stated }
    }

    /// The judgement of a block, for the row at `position`.
    pub fn enter(&mut self, block: Block<'s>, scope: &Scope, position: Expr) -> Typed {
        let whole = self.derived[&block].whole.clone();
        self.instance(&whole, scope, position)
    }

    /// `reuse`: a judgement about all rows, for the one at `position`.
    pub fn instance(&mut self, general: &Typed, scope: &Scope, position: Expr) -> Typed {
        let Stated { context, weight, program, shape, .. } = &general.stated;
        let stated = Stated {
            scope: scope.clone(),
            context: context.iter().map(|(&var, shape)| (var, shape.at(position))).collect(),
            weight: entry(*weight, position),
            program: *program,
            shape: shape.at(position),
        };
        Typed {
            stated,
            step: surely(|| {
                typing::reuse(&Theory::default(), general.step, scope, &[position], computed)
            }),
        }
    }

    /// `subs`: other indices, which have the same values.
    pub fn restate(
        &mut self,
        premise: Typed,
        context: Context,
        shape: Shape,
        weight: Expr,
    ) -> Typed {
        let old = premise.stated.clone();
        if (&old.context, old.shape, old.weight) == (&context, shape, weight) {
            return premise;
        }
        let stated = Stated { context, shape, weight, ..old.clone() };
        let on_type = |shapes: &mut Shapes, p: &mut Prover| shapes.below(p, old.shape, shape);
        self.subsume((premise.step, &old.context), stated, |_, _| Ok(()), on_type)
    }

    /// `subs`, where `prepare` may state facts for the subtyping of a variable, and `on_type`
    /// proves that of the type.
    pub fn subsume(
        &mut self,
        (premise, context): (Step, &Context),
        stated: Stated,
        mut prepare: impl FnMut(&mut Prover, VarId) -> Attempt<()>,
        mut on_type: impl FnMut(&mut Shapes, &mut Prover) -> Proved,
    ) -> Typed {
        let new = self.judgement(&stated);
        let variables: Vec<_> = context.iter().collect();
        let same_weight = premise.judgement().weight == new.weight;
        let tactic = |prover: &mut Prover| {
            prover.each(|prover, goal| match variables.get(goal) {
                Some(&(&var, &shape)) => {
                    prepare(prover, var)?;
                    self.shapes.below(prover, stated.context[&var], shape)
                }
                None if goal == variables.len() => on_type(&mut self.shapes, prover),
                None if same_weight => prover.same(&[]),
                None => computed(prover),
            })
        };
        Typed {
            step: surely(|| typing::subs_together(&Theory::default(), premise, new, tactic)),
            stated,
        }
    }
}
