//! Types each block once, in the scope `r; r < n` of its `n` rows.

use dlpcf_kernel::Rule;
use rustc_hash::FxHashMap;

use super::blocks::{BlockId, Form, Node};
use super::census::{Census, Held};
use super::record::{Row, Value};
use super::shapes::{Shape, Shapes};
use super::steps::{Context, Derived, Deriver, Stated, Typed};
use super::tables::key;
use crate::simple::TypeId;
use crate::syntax::VarId;
use crate::workbench::{Expr, Scope};

/// A node, in all the rows of its block.
struct Site<'a, 's> {
    scope: &'a Scope,
    block: BlockId,
    position: usize,
    node: &'s Node<'s>,
}

/// `second`, respelt so that it goes on where `first` ends, and the `⊎` of the two.
fn joined(first: &Context, second: &Context) -> (Context, Context) {
    let (mut continued, mut whole) = (second.clone(), first.clone());
    for (&var, shape) in &mut continued {
        let [_, count] = shape.span();
        whole.insert(var, *shape);
        if let Some(&earlier) = first.get(&var) {
            let [_, skip] = earlier.span();
            *shape = earlier.part(Some(skip), count);
            whole.insert(var, earlier.part(None, skip + count));
        }
    }
    (continued, whole)
}

impl<'s> Deriver<'s> {
    /// With the judgements of all blocks.
    pub fn new(census: &'s Census<'s>) -> Self {
        let mut deriver = Deriver { census, shapes: Shapes::new(census), derived: Vec::new() };
        for block in (0..census.record.blocks.len()).map(BlockId::new) {
            let derived = deriver.block(block);
            deriver.derived.push(derived);
        }
        deriver
    }

    fn rows(&self, block: BlockId) -> impl Iterator<Item = &'s Row<'s>> + use<'s> {
        let record = &self.census.record;
        record.rows_of[block.position()].iter().map(|&row| record.row(row))
    }

    /// The type of one value of each row.
    fn column(
        &mut self,
        block: BlockId,
        ty: TypeId,
        value: impl Fn(&Row<'s>) -> Value<'s>,
    ) -> Shape {
        let (census, rows) = (self.census, self.rows(block));
        self.shapes.column(ty, rows.map(|row| census.held(value(row))))
    }

    /// The type of a variable of a block, with all its uses there.
    pub fn variable(&mut self, block: BlockId, var: VarId) -> Shape {
        let ty = self.census.record.blocks[block].variables.get(var);
        self.column(block, ty, |row| row.variables.get(var))
    }

    fn value(&mut self, site: &Site<'_, 's>) -> Shape {
        self.column(site.block, site.node.ty, |row| row.slots[site.position].value)
    }

    fn block(&mut self, block: BlockId) -> Derived {
        let (census, rows) = (self.census, &self.census.record.rows_of[block.position()]);
        let (scope, code) =
            (&Scope::new(&[key()], &[key().below(rows.len())]), &census.record.blocks[block]);
        let site = |position| Site { scope, block, position, node: &code.nodes[position] };
        let (mut nodes, mut branches) = (Vec::new(), FxHashMap::default());
        for position in 0..code.nodes.len() {
            let typed = self.node(&site(position), &nodes, &mut branches);
            nodes.push(typed);
        }
        let root = nodes[code.root()].clone();
        let context =
            root.stated.context.keys().map(|&var| (var, self.variable(block, var))).collect();
        let shape = self.value(&site(code.root()));
        let weight = self.shapes.tables.of(rows.iter().map(|&row| census.tally(row).weight));
        Derived { whole: self.restate(root, context, shape, weight), nodes, branches }
    }

    fn node(
        &mut self,
        site: &Site<'_, 's>,
        earlier: &[Typed],
        branches: &mut FxHashMap<usize, [Typed; 2]>,
    ) -> Typed {
        let (scope, program) = (site.scope.clone(), site.node.program);
        let leaf = |context, shape| Stated { scope, context, weight: Expr::zero(), program, shape };
        match site.node.form {
            Form::Var(var) => {
                let shape = self.value(site);
                self.by(leaf(Context::from([(var, shape)]), shape), Rule::Ax)
            }
            Form::Numeral(value) => {
                self.by(leaf(Context::new(), Shape::Nat(value.clone().into())), Rule::Num)
            }
            Form::Succ(operand) | Form::Pred(operand) => {
                let Typed { stated, step } = earlier[operand].clone();
                let (value, rule) = match site.node.form {
                    Form::Succ(_) => (stated.shape.number() + 1, Rule::Succ(step.0)),
                    _ => (stated.shape.number() - 1, Rule::Pred(step.0)),
                };
                self.by(Stated { program, shape: Shape::Nat(value), ..stated }, rule)
            }
            Form::App(function, argument) => {
                let ty = self.census.record.blocks[site.block].nodes[function].ty;
                self.app(ty, earlier[function].clone(), earlier[argument].clone(), program)
            }
            Form::Ifz(test, blocks) => {
                let (typed, premises) = self.ifz(site, &earlier[test], blocks);
                branches.insert(site.position, premises);
                typed
            }
            Form::Function(ref binder) => {
                let census = self.census;
                let slices = self.rows(site.block).filter_map(|row| {
                    match census.held(row.slots[site.position].value) {
                        Held::Uses(uses) => Some(census.slice(uses)),
                        Held::Number(_) => None,
                    }
                });
                self.function(site.scope, site.node, binder, &slices.collect::<Vec<_>>())
            }
            Form::Def(block) => {
                let position = self.inner_row(site);
                self.enter(block, site.scope, position)
            }
        }
    }

    /// The position of the row that the node goes into, among those of that block.
    fn inner_row(&mut self, site: &Site) -> Expr {
        let (record, rows) = (&self.census.record, self.rows(site.block));
        self.shapes.tables.of(rows.map(|row| record.row(row.slots[site.position].inner).number))
    }

    fn app(&mut self, ty: TypeId, function: Typed, argument: Typed, program: Expr) -> Typed {
        let (left, right) = (function.stated.clone(), argument.stated.clone());
        let once = left.shape.part(None, 1.into());
        let [domain, shape] = self.shapes.sides(ty, once.span()[0] + 0);
        let (continued, context) = joined(&left.context, &right.context);
        let function = self.restate(function, left.context, once, left.weight);
        let argument = self.restate(argument, continued, domain, right.weight);
        let weight = left.weight + right.weight;
        let stated = Stated { scope: left.scope, context, weight, program, shape };
        self.by(stated, Rule::App(function.step.0, argument.step.0))
    }

    /// Each row takes one branch, so one table of each kind serves both.
    fn ifz(
        &mut self,
        site: &Site<'_, 's>,
        test: &Typed,
        blocks: [BlockId; 2],
    ) -> (Typed, [Typed; 2]) {
        let Site { scope, block, position, node } = *site;
        let (census, tested) = (self.census, test.stated.shape.number());
        let handed = node
            .captured
            .map(|var, ty| self.column(block, ty, |row| row.slots[position].captured.get(var)));
        let (continued, context) = joined(&test.stated.context, &handed.0.into_iter().collect());
        let weights = self.rows(block).map(|row| census.tally(row.slots[position].inner).weight);
        let (weight, inner) = (self.shapes.tables.of(weights), self.inner_row(site));
        let shape = self.value(site);
        let cases = [(blocks[0], tested.at_most(0)), (blocks[1], tested.at_least(1))];
        let premises = cases.map(|(branch, case)| {
            let entered = self.enter(branch, &scope.given(case), inner);
            self.restate(entered, continued.clone(), shape, weight)
        });
        let weight = test.stated.weight + weight;
        let stated = Stated { scope: scope.clone(), context, weight, program: node.program, shape };
        (self.by(stated, Rule::If(test.step.0, premises[0].step.0, premises[1].step.0)), premises)
    }
}
