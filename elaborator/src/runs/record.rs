//! Runs blocks, and keeps everything that happens.
//!
//! A function value is linear: wherever it goes more than one way, its uses are dealt out. So each
//! function has a tree of shares, whose leaves are its calls.

use super::blocks::{Binder, Bindings, BlockId, Blocks, Form, Node};
use crate::error::{Error, ErrorKind};
use crate::machine::Number;
use crate::syntax::{arena_id, deeper};
use crate::workbench::internal;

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

#[derive(Clone, Copy)]
pub(super) enum Value<'s> {
    Number(Number<'s>),
    Function(ShareId),
}

pub(super) struct Row<'s> {
    pub block: BlockId,
    /// Its position among the rows of its block.
    pub number: usize,
    pub variables: Bindings<Value<'s>>,
    /// One for each node of the block.
    pub slots: Vec<Slot<'s>>,
}

impl<'s> Row<'s> {
    pub fn result(&self) -> Value<'s> {
        self.slots[self.slots.len() - 1].value
    }
}

pub(super) struct Slot<'s> {
    pub value: Value<'s>,
    pub captured: Bindings<Value<'s>>,
    /// The row of the branch or the definition that the node went into; for any other, its own row.
    pub inner: RowId,
}

pub(super) struct Share<'s> {
    pub function: FunctionId,
    /// What it was split into, in the order of `⊎` and `Σ`.
    pub parts: Vec<ShareId>,
    pub call: Option<Call<'s>>,
}

#[derive(Clone, Copy)]
pub(super) struct Call<'s> {
    pub argument: Value<'s>,
    pub result: Value<'s>,
    /// The row of the body that served it.
    pub row: RowId,
}

/// A closure, or the variable of a `fix` in one unfolding of a closure.
pub(super) struct Function<'s> {
    pub node: &'s Node<'s>,
    pub binder: &'s Binder,
    /// The closure itself, of which this may be an unfolding.
    pub closure: FunctionId,
    /// For a closure, what it captured.
    pub captured: Bindings<Value<'s>>,
    pub whole: ShareId,
}

pub(super) struct Record<'s> {
    pub blocks: &'s Blocks<'s>,
    pub rows: Vec<Row<'s>>,
    /// For each block, in order of time.
    pub rows_of: Vec<Vec<RowId>>,
    pub shares: Vec<Share<'s>>,
    pub functions: Vec<Function<'s>>,
    values: usize,
}

impl<'s> Record<'s> {
    pub fn new(blocks: &'s Blocks<'s>) -> Self {
        let (rows, shares, functions) = Default::default();
        let rows_of = vec![Vec::new(); blocks.len()];
        Record { blocks, rows, rows_of, shares, functions, values: 0 }
    }

    /// Runs a closed block and applies it to `args`, which must be known to halt.
    pub fn run(&mut self, block: BlockId, args: &[Number<'s>]) -> Result<RowId, Error> {
        let row = self.enter(block, Bindings(Vec::new()))?;
        let whole = self.row(row).result();
        args.iter().try_fold(whole, |value, &arg| self.apply(value, Value::Number(arg)))?;
        Ok(row)
    }

    pub fn row(&self, id: RowId) -> &Row<'s> {
        &self.rows[id.position()]
    }

    pub fn function(&self, id: FunctionId) -> &Function<'s> {
        &self.functions[id.position()]
    }

    fn enter(&mut self, block: BlockId, variables: Bindings<Value<'s>>) -> Result<RowId, Error> {
        let (id, siblings) = (RowId::new(self.rows.len()), &mut self.rows_of[block.position()]);
        let nodes = &self.blocks[block].nodes;
        let number = siblings.len();
        siblings.push(id);
        variables.0.iter().try_for_each(|&(_, value)| self.charge(value))?;
        self.rows.push(Row { block, number, variables, slots: Vec::with_capacity(nodes.len()) });
        for node in nodes {
            let slot = deeper(|| self.evaluate(id, node))?;
            slot.captured.0.iter().try_for_each(|&(_, value)| self.charge(value))?;
            self.charge(slot.value)?;
            self.rows[id.position()].slots.push(slot);
        }
        Ok(id)
    }

    fn evaluate(&mut self, row: RowId, node: &'s Node<'s>) -> Result<Slot<'s>, Error> {
        let captured = node.captured.map(|var, _| self.split(self.row(row).variables.get(var)));
        let earlier = |position: usize| self.row(row).slots[position].value;
        let number = |position| match earlier(position) {
            Value::Number(number) => Ok(number),
            Value::Function(_) => Err(internal("a function stands for a number")),
        };
        let value = match node.form {
            Form::Var(var) => self.split(self.row(row).variables.get(var)),
            Form::Numeral(numeral) => Value::Number(Number::new(numeral)),
            Form::Succ(operand) => Value::Number(number(operand)?.succ()),
            Form::Pred(operand) => Value::Number(number(operand)?.pred()),
            Form::App(function, argument) => self.apply(earlier(function), earlier(argument))?,
            Form::Function(ref binder) => {
                let closure = FunctionId::new(self.functions.len());
                self.create(node, binder, closure, captured.clone())
            }
            Form::Ifz(test, [zero, other]) => {
                let branch = if number(test)?.is_zero() { zero } else { other };
                return self.go_into(branch, captured);
            }
            Form::Def(block) => return self.go_into(block, captured),
        };
        Ok(Slot { value, captured, inner: row })
    }

    fn go_into(
        &mut self,
        block: BlockId,
        captured: Bindings<Value<'s>>,
    ) -> Result<Slot<'s>, Error> {
        let variables = self.blocks[block].variables.map(|var, _| captured.get(var));
        let inner = self.enter(block, variables)?;
        Ok(Slot { value: self.row(inner).result(), captured, inner })
    }

    fn apply(&mut self, function: Value<'s>, argument: Value<'s>) -> Result<Value<'s>, Error> {
        let Value::Function(share) = function else {
            return Err(internal("a number stands for a function"));
        };
        let Function { node, binder, closure, .. } = *self.function(self.owner(share));
        let bound = match binder.recursive {
            true => self.create(node, binder, closure, Bindings(Vec::new())),
            false => argument,
        };
        // The order of the copies is not that of time, so these shares get their parents later.
        let variables = self.blocks[binder.body].variables.map(|var, _| match var == binder.var {
            true => bound,
            false => match self.function(closure).captured.get(var) {
                Value::Function(whole) => Value::Function(self.share(self.owner(whole))),
                number => number,
            },
        });
        let row = self.enter(binder.body, variables)?;
        let mut result = self.row(row).result();
        if binder.recursive {
            result = deeper(|| self.apply(result, argument))?;
        }
        self.shares[share.position()].call = Some(Call { argument, result, row });
        Ok(result)
    }

    fn create(
        &mut self,
        node: &'s Node<'s>,
        binder: &'s Binder,
        closure: FunctionId,
        captured: Bindings<Value<'s>>,
    ) -> Value<'s> {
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
    fn split(&mut self, value: Value<'s>) -> Value<'s> {
        let Value::Function(whole) = value else { return value };
        let part = self.share(self.owner(whole));
        self.shares[whole.position()].parts.push(part);
        Value::Function(part)
    }

    fn charge(&mut self, value: Value) -> Result<(), Error> {
        self.values += if let Value::Number(number) = value { number.words() } else { 1 };
        if self.values > MAX_VALUES {
            let message = format!("the tables of the runs pass the limit of {MAX_VALUES} entries");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }
}
