//! Follows the machine through the core program, and keeps everything that happens.
//!
//! The machine works out each number and chooses each branch. What the record adds is that a
//! function value is linear: wherever it goes more than one way, its uses are dealt out. So each
//! function has a tree of shares, whose leaves are its calls.

use dlpcf_export::data::Datum;
use rustc_hash::FxHashMap;

use crate::core::{Binder, Block, Form, Node, Site};
use crate::error::{Error, ErrorKind};
use crate::machine::{Closure, Heap, Number, State, Stopped, Strategy, Transition};
use crate::syntax::{DefId, TermId, VarId, arena_id, deeper};
use crate::workbench::{Programs, internal};

/// The values that a record may hold. A large number counts once for each word.
const MAX_VALUES: usize = 10_000_000;

arena_id! {
    /// One run of a block. The rows that it causes have larger ids.
    RowId
}

arena_id! {
    /// Some of the uses of a function.
    ShareId
}

arena_id! {
    /// A function, with all its uses. It can capture only those with smaller ids.
    FunctionId
}

/// Something for each of some variables, which are in order.
#[derive(Clone)]
pub(super) struct Bindings<T>(pub Vec<(VarId, T)>);

impl<T: Copy> Bindings<T> {
    /// For a variable that is among them.
    pub fn get(&self, var: VarId) -> T {
        self.0[self.0.partition_point(|&(other, _)| other < var)].1
    }

    pub fn map<U>(&self, mut change: impl FnMut(VarId, T) -> U) -> Bindings<U> {
        Bindings(self.0.iter().map(|&(var, item)| (var, change(var, item))).collect())
    }
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Number(Number),
    Function(ShareId),
}

pub(super) struct Row<'s> {
    pub block: Block<'s>,
    /// Its position among the rows of its block.
    pub number: usize,
    pub variables: Bindings<Value>,
    /// One for each site of the block.
    pub slots: Vec<Slot>,
}

pub(super) struct Slot {
    pub value: Value,
    pub captured: Bindings<Value>,
    /// The row of the branch or the definition that the site went into; for any other, its own row.
    pub inner: RowId,
}

pub(super) struct Share {
    pub function: FunctionId,
    /// What it was split into, in the order of `⊎` and `Σ`.
    pub parts: Vec<ShareId>,
    pub call: Option<Call>,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub argument: Value,
    pub result: Value,
    /// The row of the body that served it.
    pub row: RowId,
}

/// A closure, or the variable of a `fix` in one unfolding of a closure.
pub(super) struct Function<'s> {
    pub node: &'s Node,
    pub binder: Binder<'s>,
    /// The closure itself, of which this may be an unfolding.
    pub closure: FunctionId,
    /// For a closure, what it captured.
    pub captured: Bindings<Value>,
    pub whole: ShareId,
}

pub(super) struct Record<'s> {
    pub programs: &'s Programs<'s>,
    /// The definition that is run, as a term and as a block.
    term: TermId,
    root: Block<'s>,
    /// All the runs share its heap, from which nothing is dropped.
    machine: State<'s>,
    /// Each after those that it leads to.
    pub blocks: Vec<Block<'s>>,
    pub rows: Vec<Row<'s>>,
    /// For each block, in order of time.
    pub rows_of: FxHashMap<Block<'s>, Vec<RowId>>,
    pub shares: Vec<Share>,
    pub functions: Vec<Function<'s>>,
    values: usize,
}

fn astray(stopped: Stopped) -> Error {
    internal(format!("a run that had halted was stopped on its second time: {stopped:?}"))
}

impl<'s> Record<'s> {
    /// For runs of `def`, whose stepwise code is `code`.
    pub fn new(programs: &'s Programs<'s>, def: DefId, code: &'s Node) -> Result<Self, Error> {
        let (source, root) = (programs.source, Block::new(code));
        let machine = source.start(def, &[], u64::MAX).map_err(astray)?;
        let blocks = Vec::from_iter(root.reached()?);
        let rows_of = blocks.iter().map(|&block| (block, Vec::new())).collect();
        let (term, (rows, shares, functions)) = (source.definition(def).term, Default::default());
        Ok(Record {
            programs,
            term,
            root,
            machine,
            blocks,
            rows,
            rows_of,
            shares,
            functions,
            values: 0,
        })
    }

    /// Runs the definition on `args`, on which it must be known to halt. Gives its row, and the
    /// numbers that those stand for.
    pub fn run(&mut self, args: &[Datum]) -> Result<(RowId, Vec<Number>), Error> {
        self.machine.restart(self.term, args).map_err(astray)?;
        let (row, mut value) = self.enter(self.root, Bindings(Vec::new()))?;
        let mut numbers = Vec::new();
        for _ in args {
            self.follow(Transition::Arg)?;
            let number = *numbers.push_mut(self.number()?);
            value = self.apply(value, Value::Number(number))?;
        }
        Ok((row, numbers))
    }

    pub fn heap(&self) -> &Heap<'s> {
        &self.machine.heap
    }

    pub fn row(&self, id: RowId) -> &Row<'s> {
        &self.rows[id.position()]
    }

    pub fn function(&self, id: FunctionId) -> &Function<'s> {
        &self.functions[id.position()]
    }

    /// Has the machine take its next step.
    fn step(&mut self) -> Result<Transition, Error> {
        self.machine.step(Strategy::ByValue).map_err(astray)
    }

    /// Has the machine take its next step, which the core program says is `expected`.
    fn follow(&mut self, expected: Transition) -> Result<(), Error> {
        match self.step()? {
            taken if taken == expected => Ok(()),
            taken => Err(internal(format!("the machine took {taken:?} in place of {expected:?}"))),
        }
    }

    /// The number that the machine has in hand.
    fn number(&self) -> Result<Number, Error> {
        match self.machine.focus {
            Closure::Number(number) => Ok(number),
            Closure::Code(..) => Err(internal("a function stands for a number")),
        }
    }

    /// Follows a run of `block`. Gives its row and its value.
    fn enter(
        &mut self,
        block: Block<'s>,
        variables: Bindings<Value>,
    ) -> Result<(RowId, Value), Error> {
        let (id, siblings) = (RowId::new(self.rows.len()), self.rows_of.entry(block).or_default());
        let (number, slots) = (siblings.len(), Vec::with_capacity(block.root().position + 1));
        siblings.push(id);
        variables.0.iter().try_for_each(|&(_, value)| self.charge(value))?;
        self.rows.push(Row { block, number, variables, slots });
        Ok((id, self.fill(id, block.root())?))
    }

    /// Fills the slot of `site`, after those of its operands. Gives its value.
    fn fill(&mut self, row: RowId, site: Site<'s>) -> Result<Value, Error> {
        let slot = deeper(|| self.slot(row, site))?;
        slot.captured.0.iter().try_for_each(|&(_, value)| self.charge(value))?;
        self.charge(slot.value)?;
        Ok(self.rows[row.position()].slots.push_mut(slot).value)
    }

    fn slot(&mut self, row: RowId, site: Site<'s>) -> Result<Slot, Error> {
        use Transition as T;
        let value = match site.form() {
            Form::Var(var) => {
                self.follow(T::Var)?;
                self.split(self.row(row).variables.get(var))
            }
            Form::Numeral(_) => Value::Number(self.number()?),
            Form::Succ(operand) => self.operate(row, T::Succ, &[operand], T::Up)?,
            Form::Pred(operand) => self.operate(row, T::Pred, &[operand], T::Down)?,
            Form::Op(_, operands) if operands.is_empty() => {
                self.follow(T::Constant)?;
                Value::Number(self.number()?)
            }
            Form::Op(_, operands) => self.operate(row, T::Op, &operands, T::Calculate)?,
            Form::App(function, argument) => {
                self.follow(T::App)?;
                let function = self.fill(row, function)?;
                self.follow(T::Arg)?;
                let argument = self.fill(row, argument)?;
                self.apply(function, argument)?
            }
            Form::Function(binder) => {
                let captured = self.capture(row, site);
                let closure = FunctionId::new(self.functions.len());
                let value = self.create(site.node, binder, closure, captured.clone());
                return Ok(Slot { value, captured, inner: row });
            }
            Form::Ifz(test, [zero, other]) => {
                self.follow(T::Ifz)?;
                self.fill(row, test)?;
                let branch = if self.step()? == T::Then { zero } else { other };
                return self.go_into(row, site, branch);
            }
            Form::Def(block) => return self.go_into(row, site, block),
        };
        Ok(Slot { value, captured: Bindings(Vec::new()), inner: row })
    }

    /// Follows an operation on numbers, from its `first` step to its `last`.
    fn operate(
        &mut self,
        row: RowId,
        first: Transition,
        operands: &[Site<'s>],
        last: Transition,
    ) -> Result<Value, Error> {
        for (position, &operand) in operands.iter().enumerate() {
            self.follow(if position == 0 { first } else { Transition::Next })?;
            self.fill(row, operand)?;
        }
        self.follow(last)?;
        self.number().map(Value::Number)
    }

    fn capture(&mut self, row: RowId, site: Site) -> Bindings<Value> {
        Bindings(site.node.captured()).map(|var, _| self.split(self.row(row).variables.get(var)))
    }

    fn go_into(&mut self, row: RowId, site: Site, block: Block<'s>) -> Result<Slot, Error> {
        let captured = self.capture(row, site);
        let variables = Bindings(block.variables()).map(|var, _| captured.get(var));
        let (inner, value) = self.enter(block, variables)?;
        Ok(Slot { value, captured, inner })
    }

    fn apply(&mut self, function: Value, argument: Value) -> Result<Value, Error> {
        let Value::Function(share) = function else {
            return Err(internal("a number stands for a function"));
        };
        let Function { node, binder, closure, .. } = *self.function(self.owner(share));
        self.follow(if binder.recursive { Transition::Fix } else { Transition::Beta })?;
        let bound = match binder.recursive {
            true => self.create(node, binder, closure, Bindings(Vec::new())),
            false => argument,
        };
        // The order of the copies is not that of time, so these shares get their parents later.
        let variables = Bindings(binder.body.variables()).map(|var, _| match var == binder.var {
            true => bound,
            false => match self.function(closure).captured.get(var) {
                Value::Function(whole) => Value::Function(self.share(self.owner(whole))),
                number @ Value::Number(_) => number,
            },
        });
        let (row, mut result) = self.enter(binder.body, variables)?;
        if binder.recursive {
            self.follow(Transition::Arg)?;
            result = deeper(|| self.apply(result, argument))?;
        }
        self.shares[share.position()].call = Some(Call { argument, result, row });
        Ok(result)
    }

    fn create(
        &mut self,
        node: &'s Node,
        binder: Binder<'s>,
        closure: FunctionId,
        captured: Bindings<Value>,
    ) -> Value {
        let whole = self.share(FunctionId::new(self.functions.len()));
        self.functions.push(Function { node, binder, closure, captured, whole });
        Value::Function(whole)
    }

    pub fn owner(&self, share: ShareId) -> FunctionId {
        self.shares[share.position()].function
    }

    fn share(&mut self, function: FunctionId) -> ShareId {
        self.shares.push(Share { function, parts: Vec::new(), call: None });
        ShareId::new(self.shares.len() - 1)
    }

    /// The next part of a value.
    fn split(&mut self, value: Value) -> Value {
        let Value::Function(whole) = value else { return value };
        let part = self.share(self.owner(whole));
        self.shares[whole.position()].parts.push(part);
        Value::Function(part)
    }

    /// Every number that a slot holds or that a call is given.
    pub fn numbers(&self) -> impl Iterator<Item = Number> {
        let arguments = self.shares.iter().filter_map(|share| Some(share.call?.argument));
        let slots = self.rows.iter().flat_map(|row| &row.slots).map(|slot| slot.value);
        arguments.chain(slots).filter_map(|value| match value {
            Value::Number(number) => Some(number),
            Value::Function(_) => None,
        })
    }

    fn charge(&mut self, value: Value) -> Result<(), Error> {
        self.values += match value {
            Value::Number(number) => self.heap().words(number),
            Value::Function(_) => 1,
        };
        if self.values > MAX_VALUES {
            let message = format!("the tables of the runs pass the limit of {MAX_VALUES} entries");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }
}
