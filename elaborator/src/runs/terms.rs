//! Types each block once, in the scope `r; r < n` of its `n` rows.

use dlpcf_kernel::{Op, Rule};
use rustc_hash::FxHashMap;

use super::census::Census;
use super::record::{Bindings, Row, Value};
use super::shapes::{Shape, Shapes};
use super::steps::{Context, Derived, Deriver, Stated, Typed};
use super::tables::key;
use crate::core::{Block, Form, Site};
use crate::simple::TypeId;
use crate::syntax::VarId;
use crate::workbench::{Expr, Scope};

/// A site, in all the rows of its block.
struct Column<'a, 's> {
    scope: &'a Scope,
    block: Block<'s>,
    site: Site<'s>,
    program: Expr,
}

/// `second`, respelt so that it goes on where `first` ends, and the `⊎` of the two.
fn joined(first: &Context, second: &Context) -> (Context, Context) {
    let (mut continued, mut whole) = (second.clone(), first.clone());
    for (&var, shape) in &mut continued {
        let own = *shape;
        whole.insert(var, own);
        if let Some(&earlier) = first.get(&var) {
            *shape = earlier.shared(|it| it.part(Some(it.count), own.uses().count));
            whole.insert(var, earlier.shared(|it| it.part(None, it.count + own.uses().count)));
        }
    }
    (continued, whole)
}

impl<'s> Deriver<'s> {
    /// With the judgements of all blocks.
    pub fn new(census: &'s Census<'s>) -> Self {
        let mut deriver =
            Deriver { census, shapes: Shapes::new(census), derived: FxHashMap::default() };
        for &block in &census.record.blocks {
            let derived = deriver.block(block);
            deriver.derived.insert(block, derived);
        }
        deriver
    }

    fn rows(&self, block: Block<'s>) -> impl Iterator<Item = &'s Row<'s>> + use<'s> {
        let record = &self.census.record;
        record.rows_of[&block].iter().map(|&row| record.row(row))
    }

    /// The type of one value of each row.
    fn column(&mut self, block: Block<'s>, ty: TypeId, value: impl Fn(&Row<'s>) -> Value) -> Shape {
        let (census, rows) = (self.census, self.rows(block));
        self.shapes.column(ty, rows.map(|row| census.held(value(row))))
    }

    /// The type of a variable of a block, with all its uses there.
    pub fn variable(&mut self, block: Block<'s>, var: VarId) -> Shape {
        let ty = Bindings(block.variables()).get(var);
        self.column(block, ty, |row| row.variables.get(var))
    }

    fn value(&mut self, block: Block<'s>, site: Site) -> Shape {
        self.column(block, site.node.ty, |row| row.slots[site.position].value)
    }

    fn block(&mut self, block: Block<'s>) -> Derived {
        let (census, rows) = (self.census, &self.census.record.rows_of[&block]);
        let scope = &Scope::new(&[key()], &[key().below(rows.len())]);
        let (mut sites, mut branches) = (Vec::new(), FxHashMap::default());
        for site in block.sites() {
            let program = census.record.programs.term(site.node.term);
            let typed = self.site(&Column { scope, block, site, program }, &sites, &mut branches);
            sites.push(typed);
        }
        let root = sites[block.root().position].clone();
        let context =
            root.stated.context.keys().map(|&var| (var, self.variable(block, var))).collect();
        let shape = self.value(block, block.root());
        let weight = self.shapes.tables.of(rows.iter().map(|&row| census.tally(row).weight));
        Derived { whole: self.restate(root, context, shape, weight), sites, branches }
    }

    fn site(
        &mut self,
        column: &Column<'_, 's>,
        earlier: &[Typed],
        branches: &mut FxHashMap<usize, [Typed; 2]>,
    ) -> Typed {
        let Column { scope, block, site, program } = *column;
        let typed = |operand: Site| earlier[operand.position].clone();
        let leaf = |context, shape| Stated {
            scope: scope.clone(),
            context,
            weight: Expr::zero(),
            program,
            shape,
        };
        match site.form() {
            Form::Var(var) => {
                let shape = self.value(block, site);
                self.by(leaf(Context::from([(var, shape)]), shape), Rule::Ax)
            }
            Form::Numeral(value) => {
                self.by(leaf(Context::new(), Shape::Nat(value.clone().into())), Rule::Num)
            }
            Form::Succ(operand) => {
                let Typed { stated, step } = typed(operand);
                let shape = Shape::Nat(stated.shape.number() + 1);
                self.by(Stated { program, shape, ..stated }, Rule::Succ(step.0))
            }
            Form::Pred(operand) => {
                let Typed { stated, step } = typed(operand);
                let shape = Shape::Nat(stated.shape.number() - 1);
                self.by(Stated { program, shape, ..stated }, Rule::Pred(step.0))
            }
            Form::Op(head, operands) => self.op(column, head, operands.into_iter().map(typed)),
            Form::App(function, argument) => {
                self.app(function.node.ty, typed(function), typed(argument), program)
            }
            Form::Ifz(test, blocks) => {
                let (typed, premises) = self.ifz(column, &typed(test), blocks);
                branches.insert(site.position, premises);
                typed
            }
            Form::Function(binder) => {
                let census = self.census;
                let uses = |row: &Row| census.held(row.slots[site.position].value).uses();
                let slices: Vec<_> = self.rows(block).map(|row| census.slice(uses(row))).collect();
                self.function(scope, site.node, binder, &slices)
            }
            Form::Def(inner) => {
                let position = self.inner_row(block, site);
                self.enter(inner, scope, position)
            }
        }
    }

    /// The position of the row that `site` goes into, among those of that block.
    fn inner_row(&mut self, block: Block<'s>, site: Site) -> Expr {
        let (record, rows) = (&self.census.record, self.rows(block));
        self.shapes.tables.of(rows.map(|row| record.row(row.slots[site.position].inner).number))
    }

    /// The type is the operator's meaning at those of the operands, so it needs no table.
    fn op(&mut self, column: &Column, head: &Op, operands: impl Iterator<Item = Typed>) -> Typed {
        let (mut context, mut steps) = (Context::new(), Vec::new());
        let (mut weights, mut values) = (Vec::new(), Vec::new());
        for operand in operands {
            let (continued, whole) = joined(&context, &operand.stated.context);
            let Stated { shape, weight, .. } = operand.stated;
            steps.push(self.restate(operand, continued, shape, weight).step.0);
            weights.push(weight);
            values.push(shape.number());
            context = whole;
        }
        let (scope, program) = (column.scope.clone(), column.program);
        let (weight, shape) = (Expr::total(weights), Shape::Nat(Expr::meaning(head, &values)));
        self.by(Stated { scope, context, weight, program, shape }, Rule::Op(steps))
    }

    fn app(&mut self, ty: TypeId, function: Typed, argument: Typed, program: Expr) -> Typed {
        let (left, right) = (function.stated.clone(), argument.stated.clone());
        let once = Shape::Interval(left.shape.uses().part(None, 1.into()));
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
        column: &Column<'_, 's>,
        test: &Typed,
        blocks: [Block<'s>; 2],
    ) -> (Typed, [Typed; 2]) {
        let Column { scope, block, site: site @ Site { node, position }, program } = *column;
        let (census, tested) = (self.census, test.stated.shape.number());
        let handed = Bindings(node.captured())
            .map(|var, ty| self.column(block, ty, |row| row.slots[position].captured.get(var)));
        let (continued, context) = joined(&test.stated.context, &handed.0.into_iter().collect());
        let weights = self.rows(block).map(|row| census.tally(row.slots[position].inner).weight);
        let (weight, inner) = (self.shapes.tables.of(weights), self.inner_row(block, site));
        let shape = self.value(block, site);
        let cases = [(blocks[0], tested.at_most(0)), (blocks[1], tested.at_least(1))];
        let premises = cases.map(|(branch, case)| {
            let entered = self.enter(branch, &scope.given(case), inner);
            self.restate(entered, continued.clone(), shape, weight)
        });
        let weight = test.stated.weight + weight;
        let stated = Stated { scope: scope.clone(), context, weight, program, shape };
        (self.by(stated, Rule::If(test.step.0, premises[0].step.0, premises[1].step.0)), premises)
    }
}
