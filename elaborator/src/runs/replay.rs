//! Follows the CEK machine through a recorded run, and gives the judgements that type its processes.
//!
//! They are instances of the derivation of the whole run. So a value is typed at just the uses that
//! lie ahead of it, which is the splitting that subject reduction asks for.

use dlpcf_export::data::Datum;
use num_bigint::BigUint;

use super::census::{Census, Held, Uses};
use super::record::{Record, RowId};
use super::shapes::Shape;
use super::steps::{Deriver, Typed};
use super::tables::entry;
use crate::core::{Codes, Form, Site};
use crate::error::Error;
use crate::machine::Heap;
use crate::syntax::{DefId, VarId};
use crate::workbench::{Expr, Programs, Scope, Step, accepted, internal};

/// A site, in one run of its block.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Visit<'s> {
    row: RowId,
    site: Site<'s>,
}

/// What a closure of the machine is in the record.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Witness<'s> {
    Value(Held),
    /// A term that is not a value.
    Term(Visit<'s>),
}

/// What a frame of the machine is in the record.
#[derive(Clone, Copy)]
pub(crate) enum Waiting<'s> {
    Arg(Witness<'s>),
    Fun(Held),
    /// With the `ifz` that pushed it.
    Fork(Visit<'s>),
    /// An operator, `succ` or `pred`, which waits for the operand at this position.
    Operand(Visit<'s>, usize),
}

/// Judgements with one context, and a value for each variable in it.
pub(crate) struct Evidence<const N: usize> {
    pub steps: [Step; N],
    pub environment: Vec<(VarId, Held)>,
}

pub(crate) struct Replay<'s> {
    deriver: Deriver<'s>,
    pub focus: Witness<'s>,
    /// The top comes last.
    pub stack: Vec<Waiting<'s>>,
}

/// Runs `def` on `args`, on which it must be known to halt. Lends `task` a replay that is where the
/// machine starts, with the arguments on the stack.
pub(crate) fn replay<T>(
    programs: &Programs,
    def: DefId,
    args: &[Datum],
    task: impl FnOnce(Replay) -> Result<T, Error>,
) -> Result<T, Error> {
    let code = Codes::stepwise(programs.source).definition(def)?;
    let mut record = Record::new(programs, def, &code)?;
    let (row, numbers) = record.run(args)?;
    let census = Census::new(record);
    let argument = |number| Waiting::Arg(Witness::Value(Held::Number(number)));
    let stack = numbers.into_iter().rev().map(argument).collect();
    task(Replay { deriver: Deriver::new(&census), focus: start_of(&census, row), stack })
}

/// The value of a closed index that is no data, in a judgement of a replay. It only looks up tables.
pub(crate) fn value(index: Expr) -> BigUint {
    accepted(index.value(&[], &[], u64::MAX))
}

/// The value of a closed index that counts uses.
pub(crate) fn count(index: Expr) -> usize {
    value(index).try_into().unwrap_or(usize::MAX)
}

fn result(census: &Census, Visit { row, site }: Visit) -> Held {
    census.held(census.record.row(row).slots[site.position].value)
}

fn start_of<'s>(census: &Census<'s>, row: RowId) -> Witness<'s> {
    witness(census, Visit { row, site: census.record.row(row).block.root() })
}

fn inside<'s>(census: &Census<'s>, Visit { row, site }: Visit) -> Witness<'s> {
    start_of(census, census.record.row(row).slots[site.position].inner)
}

/// As on the machine, a top-level name is its term.
fn witness<'s>(census: &Census<'s>, visit: Visit<'s>) -> Witness<'s> {
    match visit.site.form() {
        Form::Def(_) => inside(census, visit),
        Form::Numeral(_) | Form::Function(_) => Witness::Value(result(census, visit)),
        Form::Var(_)
        | Form::Succ(_)
        | Form::Pred(_)
        | Form::Op(..)
        | Form::App(..)
        | Form::Ifz(..) => Witness::Term(visit),
    }
}

/// A frame that a step pushes, if it does, and the next focus.
type Moved<'s> = (Option<Waiting<'s>>, Witness<'s>);

impl<'s> Replay<'s> {
    /// Where the numbers of the witnesses are.
    pub fn heap(&self) -> &'s Heap<'s> {
        self.deriver.census.record.heap()
    }

    /// The value that a closure comes to.
    pub fn result(&self, witness: Witness) -> Held {
        match witness {
            Witness::Value(held) => held,
            Witness::Term(visit) => result(self.deriver.census, visit),
        }
    }

    /// The value that the whole run ends with, while the replay is at its start.
    pub fn outcome(&self) -> Option<Held> {
        let call = |function: Held, _| Some(self.calls(function.uses()).next()?[1]);
        self.stack.iter().try_fold(self.result(self.focus), call)
    }

    /// The argument and the result of each of some uses.
    pub fn calls(&self, uses: Uses) -> impl ExactSizeIterator<Item = [Held; 2]> + use<'s> {
        let census = self.deriver.census;
        census.calls(uses).iter().map(|call| [call.argument, call.result].map(|it| census.held(it)))
    }

    /// The operands of a term, from the left.
    pub fn operands(&self, Visit { row, site }: Visit<'s>) -> Vec<Witness<'s>> {
        let operand = |site| witness(self.deriver.census, Visit { row, site });
        site.operands().into_iter().map(operand).collect()
    }

    /// Does what the machine does in its next step.
    pub fn step(&mut self) -> Result<(), Error> {
        let moved = match self.focus {
            Witness::Term(visit) => self.descend(visit),
            Witness::Value(value) => self.give(value),
        };
        let (pushed, focus) = moved.ok_or_else(|| internal("the record lacks a step"))?;
        self.stack.extend(pushed);
        self.focus = focus;
        Ok(())
    }

    fn descend(&self, visit: Visit<'s>) -> Option<Moved<'s>> {
        let operands = self.operands(visit);
        match visit.site.form() {
            Form::App(..) => Some((Some(Waiting::Arg(operands[1])), operands[0])),
            Form::Ifz(..) => Some((Some(Waiting::Fork(visit)), operands[0])),
            Form::Var(_) | Form::Succ(_) | Form::Pred(_) | Form::Op(..) => {
                Some(self.turn_to(visit, 0))
            }
            Form::Numeral(_) | Form::Function(_) | Form::Def(_) => None,
        }
    }

    /// Goes on with the operand at `position`, or with the result if there is none left.
    fn turn_to(&self, visit: Visit<'s>, position: usize) -> Moved<'s> {
        match self.operands(visit).get(position) {
            Some(&operand) => (Some(Waiting::Operand(visit, position)), operand),
            None => (None, Witness::Value(result(self.deriver.census, visit))),
        }
    }

    fn give(&mut self, value: Held) -> Option<Moved<'s>> {
        let census = self.deriver.census;
        Some(match self.stack.pop()? {
            Waiting::Arg(argument) => (Some(Waiting::Fun(value)), argument),
            Waiting::Fun(Held::Uses(uses)) => {
                let again = census.record.function(uses.function).binder.recursive;
                let body = start_of(census, census.calls(uses).first()?.row);
                (again.then_some(Waiting::Arg(Witness::Value(value))), body)
            }
            Waiting::Fun(Held::Number(_)) => return None,
            Waiting::Fork(visit) => (None, inside(census, visit)),
            Waiting::Operand(visit, position) => self.turn_to(visit, position + 1),
        })
    }

    /// For a `fun` or a `fix`, at some of its uses.
    pub fn function(&mut self, uses: Uses) -> Evidence<1> {
        let census = self.deriver.census;
        let (function, slice) = (census.record.function(uses.function), census.slice(uses));
        let environment = slice.captured.0.clone();
        let typed =
            self.deriver.function(&Scope::default(), function.node, function.binder, &[slice]);
        Evidence { steps: [typed.step], environment }
    }

    /// For a term that is not a value.
    pub fn term(&mut self, Visit { row, site }: Visit) -> Evidence<1> {
        let block = self.deriver.census.record.row(row).block;
        self.instances([self.deriver.derived[&block].sites[site.position].clone()], row)
    }

    /// For the branches of an `ifz`, each under its own constraint.
    pub fn branches(&mut self, Visit { row, site }: Visit) -> Evidence<2> {
        let block = self.deriver.census.record.row(row).block;
        self.instances(self.deriver.derived[&block].branches[&site.position].clone(), row)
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
        let value = |(&var, shape): (_, &Shape)| match census.held(row.variables.get(var)) {
            Held::Uses(all) => {
                let part = shape.uses();
                let start = count(part.start) + part.skip.map_or(0, count);
                (var, Held::Uses(Uses { start, count: count(part.count), ..all }))
            }
            number @ Held::Number(_) => (var, number),
        };
        let environment = typed[0].stated.context.iter().map(value).collect();
        Evidence { steps: typed.map(|typed| typed.step), environment }
    }
}
