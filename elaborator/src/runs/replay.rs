//! Follows the CEK machine through a recorded run, and gives the judgements that type its processes.
//!
//! They are instances of the derivation of the whole run. So a value is typed at just the uses that
//! lie ahead of it, which is the splitting that subject reduction asks for.

use num_bigint::BigUint;

use super::blocks::{Blocks, Form, Node};
use super::census::{Census, Held, Uses};
use super::halting;
use super::record::{Record, RowId};
use super::shapes::Shape;
use super::steps::{Deriver, Typed};
use super::tables::entry;
use crate::error::Error;
use crate::syntax::{DefId, VarId};
use crate::workbench::{Expr, Programs, Scope, Step, accepted, internal};

/// What a closure of the machine is in the record.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Witness {
    Numeral,
    Function(Uses),
    /// A term that is not a value: the node at this position of a row.
    Term(RowId, usize),
}

/// What a frame of the machine is in the record.
#[derive(Clone, Copy)]
pub(crate) enum Waiting {
    Arg(Witness),
    Fun(Witness),
    /// With the `ifz` that pushed it.
    Fork(RowId, usize),
    /// `succ` or `pred`
    Shift,
}

/// Judgements with one context, and a witness for each variable in it.
pub(crate) struct Evidence<const N: usize> {
    pub steps: [Step; N],
    pub environment: Vec<(VarId, Witness)>,
}

pub(crate) struct Replay<'s> {
    deriver: Deriver<'s>,
    pub focus: Witness,
    /// The top comes last.
    pub stack: Vec<Waiting>,
}

/// Runs `def` on `args`, and lends `task` a replay that is at the first process, with the result.
pub(crate) fn replay<T>(
    programs: &Programs,
    def: DefId,
    args: &[BigUint],
    fuel: u64,
    task: impl FnOnce(Replay, BigUint) -> Result<T, Error>,
) -> Result<T, Error> {
    let (_, mut runs) = halting(programs.source, def, [args.to_vec()].into_iter(), fuel)?;
    let mut blocks = Blocks::new(programs);
    let root = blocks.applied(def, args)?;
    let mut record = Record::new(&blocks);
    let row = record.run(root, &[])?;
    let census = Census::new(record);
    let deriver = Deriver::new(&census);
    let mut replay = Replay { deriver, focus: Witness::Numeral, stack: Vec::new() };
    replay.focus = replay.start_of(row);
    task(replay, runs.remove(0).value)
}

impl From<Held<'_>> for Witness {
    fn from(held: Held) -> Witness {
        if let Held::Uses(uses) = held { Witness::Function(uses) } else { Witness::Numeral }
    }
}

/// The value of a closed index in a judgement of a replay. It only looks up tables.
pub(crate) fn value(index: Expr) -> BigUint {
    accepted(index.value(&[], &[], u64::MAX))
}

/// Likewise, for an index that counts uses.
pub(crate) fn count(index: Expr) -> usize {
    value(index).try_into().unwrap_or(usize::MAX)
}

impl<'s> Replay<'s> {
    fn node(&self, row: RowId, position: usize) -> &'s Node<'s> {
        let record = &self.deriver.census.record;
        &record.blocks[record.row(row).block].nodes[position]
    }

    fn value(&self, row: RowId, position: usize) -> Witness {
        let census = self.deriver.census;
        census.held(census.record.row(row).slots[position].value).into()
    }

    fn start_of(&self, row: RowId) -> Witness {
        self.at(row, self.deriver.census.record.row(row).slots.len() - 1)
    }

    fn inside(&self, row: RowId, position: usize) -> Witness {
        self.start_of(self.deriver.census.record.row(row).slots[position].inner)
    }

    /// As on the machine, a top-level name is its term.
    fn at(&self, row: RowId, position: usize) -> Witness {
        match self.node(row, position).form {
            Form::Def(_) => self.inside(row, position),
            Form::Numeral(_) | Form::Function(_) => self.value(row, position),
            _ => Witness::Term(row, position),
        }
    }

    /// Does what the machine does in its next step.
    pub fn step(&mut self) -> Result<(), Error> {
        let (pushed, focus) = match self.focus {
            Witness::Term(row, position) => self.descend(row, position),
            value => self.give(value).ok_or_else(|| internal("the record lacks a step"))?,
        };
        self.stack.extend(pushed);
        self.focus = focus;
        Ok(())
    }

    fn descend(&self, row: RowId, position: usize) -> (Option<Waiting>, Witness) {
        let (pushed, next) = match self.node(row, position).form {
            Form::App(function, argument) => (Waiting::Arg(self.at(row, argument)), function),
            Form::Succ(operand) | Form::Pred(operand) => (Waiting::Shift, operand),
            Form::Ifz(test, _) => (Waiting::Fork(row, position), test),
            _ => return (None, self.value(row, position)),
        };
        (Some(pushed), self.at(row, next))
    }

    fn give(&mut self, value: Witness) -> Option<(Option<Waiting>, Witness)> {
        let census = self.deriver.census;
        Some(match self.stack.pop()? {
            Waiting::Arg(argument) => (Some(Waiting::Fun(value)), argument),
            Waiting::Fun(Witness::Function(uses)) => {
                let again = census.record.function(uses.function).binder.recursive;
                (
                    again.then_some(Waiting::Arg(value)),
                    self.start_of(census.calls(uses).first()?.row),
                )
            }
            Waiting::Fun(_) => return None,
            Waiting::Fork(row, position) => (None, self.inside(row, position)),
            Waiting::Shift => (None, Witness::Numeral),
        })
    }

    /// For a `fun` or a `fix`, at some of its uses.
    pub fn function(&mut self, uses: Uses) -> Evidence<1> {
        let census = self.deriver.census;
        let (function, slice) = (census.record.function(uses.function), census.slice(uses));
        let environment = slice.captured.map(|_, held| held.into()).0;
        let typed =
            self.deriver.function(&Scope::default(), function.node, function.binder, &[slice]);
        Evidence { steps: [typed.step], environment }
    }

    /// For a term that is not a value.
    pub fn term(&mut self, row: RowId, position: usize) -> Evidence<1> {
        let block = self.deriver.census.record.row(row).block;
        self.instances([self.deriver.derived[block.position()].nodes[position].clone()], row)
    }

    /// For the branches of an `ifz`, each under its own constraint.
    pub fn branches(&mut self, row: RowId, position: usize) -> Evidence<2> {
        let block = self.deriver.census.record.row(row).block;
        self.instances(self.deriver.derived[block.position()].branches[&position].clone(), row)
    }

    fn instances<const N: usize>(&mut self, general: [Typed; N], row: RowId) -> Evidence<N> {
        let census = self.deriver.census;
        let (row, number) = (census.record.row(row), Expr::from(census.record.row(row).number));
        let typed = general.map(|general| {
            // The first constraint is the range of the rows.
            let cases = general.stated.scope.constraints().into_iter().skip(1);
            let cases: Vec<_> = cases.map(|case| entry(case, number)).collect();
            self.deriver.instance(&general, &Scope::new(&[], &cases), number)
        });
        let witness = |(&var, &shape)| match (census.held(row.variables.get(var)), shape) {
            (Held::Uses(all), Shape::Interval(part)) => {
                let start = count(part.start) + part.skip.map_or(0, count);
                (var, Witness::Function(Uses { start, count: count(part.count), ..all }))
            }
            _ => (var, Witness::Numeral),
        };
        let environment = typed[0].stated.context.iter().map(witness).collect();
        Evidence { steps: typed.map(|typed| typed.step), environment }
    }
}
