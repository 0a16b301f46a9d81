//! The rules `lam` and `fix`, for all the closures that one node has made.

use dlpcf_kernel::Rule;

use super::census::{Held, Slice};
use super::counting::{Copies, Forest, running_sum, starts};
use super::record::Bindings;
use super::shapes::{Interval, Shape, Shapes, computed};
use super::steps::{Context, Deriver, Stated, Typed};
use super::tables::entry;
use crate::core::{Binder, Node};
use crate::prover::{Attempt, Proved, Prover, Theory, surely};
use crate::simple::TypeId;
use crate::typing;
use crate::workbench::{Expr, Scope};

/// What `lam` and `fix` have in common.
struct Premise<'s> {
    program: Expr,
    ty: TypeId,
    binder: Binder<'s>,
    copies: Copies,
    /// The type of the function.
    uses: Shape,
    /// The position of the copy among the rows of the body.
    row: Expr,
    /// The types of the captured variables, for all copies together.
    captured: Context,
    /// Whether some closure has so many copies that sums over them need a lemma.
    many: bool,
}

/// With more copies than this, adding up those before each would be slower than an induction.
const FEW: usize = 8;

impl<'s> Deriver<'s> {
    /// The judgement of a `fun` or a `fix`, which has each of `slices` at its own position.
    pub fn function(
        &mut self,
        scope: &Scope,
        node: &Node,
        binder: Binder<'s>,
        slices: &[Slice],
    ) -> Typed {
        let (record, tables) = (&self.census.record, &mut self.shapes.tables);
        let lengths = slices.iter().map(|slice| slice.copies.len());
        let first = tables.of(starts(lengths.clone()));
        let copies = Copies::new(scope, tables.of(lengths.clone()));
        let all = || slices.iter().flat_map(|slice| slice.copies);
        let row = entry(tables.of(all().map(|&row| record.row(row).number)), first + copies.copy);
        let uses = self.shapes.column(node.ty, slices.iter().map(|slice| Held::Uses(slice.uses)));
        let captured = Bindings(node.captured()).map(|var, ty| {
            let whole = self.shapes.column(ty, slices.iter().map(|slice| slice.captured.get(var)));
            whole.shared(|whole| {
                let each = self.variable(binder.body, var).at(row).uses().count;
                whole.part(None, copies.copy.sum(copies.count, each))
            })
        });
        let (captured, many) = (captured.0.into_iter().collect(), lengths.max() > Some(FEW));
        let (program, ty) = (record.programs.term(node.term), node.ty);
        let premise = Premise { program, ty, binder, copies, uses, row, captured, many };
        if !binder.recursive {
            return self.lam(&premise);
        }
        let served = self.shapes.tables.of(all().map(|&row| self.census.tally(row).serves));
        self.fix(&premise, entry(served, first + premise.copies.copy), slices)
    }

    /// Copy `a` serves use `start + a`.
    fn lam(&mut self, premise: &Premise<'s>) -> Typed {
        let position = premise.uses.span()[0] + premise.copies.copy;
        let [domain, codomain] = self.shapes.sides(premise.ty, position);
        let body = self.body(premise, domain, codomain, |shapes, prover, own| {
            shapes.below(prover, own, codomain)
        });
        let rule = Rule::Lam(body.step.0, self.name(premise.binder.var).0);
        self.by(premise.conclusion(&body), rule)
    }

    /// Node `b` of the forest serves the use `served`: the function that the body returns is called
    /// once, with the same argument and result.
    fn fix(&mut self, premise: &Premise<'s>, served: Expr, slices: &[Slice]) -> Typed {
        let Premise { ty, binder, ref copies, uses, row, .. } = *premise;
        let itself = self.variable(binder.body, binder.var).at(row);
        let once = Shape::Interval(Interval { ty, start: served, skip: None, count: 1.into() });
        let body = self.body(premise, itself, once, |shapes, prover, own| {
            let alike = |p: &mut Prover, c| shapes.alike(p, ty, [own.span()[0] + c, served + c]);
            prover.modal(computed, alike)
        });

        let (b, [start, roots], [first_child, kids]) = (copies.copy, uses.span(), itself.span());
        let mut forest = Forest::new(copies, kids);
        if premise.many {
            forest.tabulate(&mut self.shapes.tables, self.census, binder.var, slices);
        }
        let node_at = |position: Expr| (served + 0).at(&[b], &[position]);
        let stated = premise.conclusion(&body);
        let (whole, x) = (self.judgement(&stated), self.name(binder.var));
        let arrows = &|name, share| whole.type_of(name).unwrap_or(share);
        let (scope, count) = (&copies.outer, copies.count);
        let rule = typing::Copies { scope, body: body.step, x, copy: b, count, arrows };
        let serves = |prover: &mut Prover, a| {
            let child = node_at(b + 1 + forest.nodes(b + 1, a));
            let found = forest.show(prover, child.equals(first_child + a), [b + 1, a])?;
            self.shapes.equal(prover, ty, found)
        };
        let step = surely(|| rule.fix(&Theory::default(), roots, computed, serves));

        let root = |a| node_at(forest.nodes(Expr::zero(), a));
        let as_interval = |shapes: &mut Shapes, prover: &mut Prover| {
            prover.modal(Prover::directly, |prover, a| {
                let found = forest.show(prover, root(a).equals(start + a), [Expr::zero(), a])?;
                shapes.equal(prover, ty, found)
            })
        };
        self.subsume((step, &premise.captured), stated, |_, _| Ok(()), as_interval)
    }

    /// The judgement of the body for one copy, with its context spelt as `Σ` needs. `on_type` proves
    /// that the body's own type lies below `shape`.
    fn body(
        &mut self,
        premise: &Premise<'s>,
        bound: Shape,
        shape: Shape,
        mut on_type: impl FnMut(&mut Shapes, &mut Prover, Shape) -> Proved,
    ) -> Typed {
        let Premise { binder, copies, captured, .. } = premise;
        let Typed { stated: own, step } = self.enter(binder.body, &copies.inner, premise.row);
        let mut context = Context::from([(binder.var, bound)]);
        for (var, whole) in captured {
            let share = whole.shared(|whole| {
                let each = own.context[var].uses().count;
                whole.part(Some(copies.before(each)), each)
            });
            context.insert(*var, share);
        }
        let prepare = |prover: &mut Prover, var| -> Attempt<()> {
            if let (true, Some(Shape::Interval(whole))) = (premise.many, captured.get(&var)) {
                let lemma = running_sum(copies, whole.start, own.context[&var].span())?;
                prover.cite_by(lemma, &copies.inner.variables(), Prover::directly)?;
            }
            Ok(())
        };
        let stated = Stated { context, shape, ..own.clone() };
        self.subsume((step, &own.context), stated, prepare, |shapes, p| {
            on_type(shapes, p, own.shape)
        })
    }
}

impl Premise<'_> {
    fn conclusion(&self, body: &Typed) -> Stated {
        let Copies { outer, copy, count, .. } = &self.copies;
        Stated {
            scope: outer.clone(),
            context: self.captured.clone(),
            weight: *count + copy.sum(*count, body.stated.weight),
            program: self.program,
            shape: self.uses,
        }
    }
}
