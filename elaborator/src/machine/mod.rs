//! Runs a definition on the machine of `dlpcf_export`, and measures the run.

mod arguments;
#[cfg(test)]
pub(crate) mod rewrite;
#[cfg(test)]
mod tests;

use dlpcf_export::data::Datum;
use dlpcf_export::machine::{self, MAX_BITS, Node, Program, Variable};
pub(crate) use dlpcf_export::machine::{Env, Number, Stopped, Strategy, Transition};
use num_bigint::BigUint;

pub(crate) use self::arguments::{bracketed, call, numerals};
use crate::error::{Error, ErrorKind, quote};
use crate::simple::Source;
use crate::syntax::{self, DefId, Term, TermId, VarId};

pub(crate) type State<'s> = machine::Process<'s, syntax::Lowered>;
pub(crate) type Heap<'s> = machine::Heap<'s, TermId>;
pub(crate) type Closure = machine::Closure<TermId>;
pub(crate) type Frame = machine::Frame<TermId>;

/// Stack frames, reachable bindings and pairs that a run may hold at once; and parts of its result.
const MAX_CELLS: usize = 10_000_000;

/// A way to evaluate programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// The CEK machine, which calls by value. Certificates are about this one.
    Cek,
    /// Krivine's machine, which calls by name.
    Krivine,
}

/// What a finished run on numbers returned, and what it cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The numeral that the machine ended with.
    pub value: BigUint,
    /// The substitution steps: one for each β step and one for each unfolding of a `fix`.
    pub weight: u64,
    /// All steps of the machine.
    pub steps: u64,
}

/// What a finished run on numbers and data returned, and what it cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The value that the machine ended with.
    pub value: Datum,
    /// The substitution steps: one for each β step and one for each unfolding of a `fix`.
    pub weight: u64,
    /// All steps of the machine.
    pub steps: u64,
}

impl Evaluation {
    /// For a run that has ended with `result`.
    pub(crate) fn of(state: &State, result: Number) -> Result<Evaluation, Stopped> {
        let value = state.heap.datum(result, MAX_CELLS)?;
        Ok(Evaluation { value, weight: state.weight, steps: state.steps })
    }

    /// For a run that returned a number.
    pub(crate) fn on_numbers(self) -> Result<Run, Stopped> {
        let value = self.value.number().ok_or(Stopped::Stuck)?.clone();
        Ok(Run { value, weight: self.weight, steps: self.steps })
    }
}

impl Program for syntax::Lowered {
    type Term = TermId;

    fn node(&self, term: TermId) -> Option<Node<'_, TermId>> {
        Some(match *self.terms.get(term) {
            Term::Var(var) => Node::Var(variable(var)),
            Term::Nat(ref numeral) => Node::Nat(numeral),
            Term::Lam(var, body) => Node::Lam(var.position(), body),
            Term::Fix(var, body) => Node::Fix(var.position(), body),
            Term::App(function, argument) => Node::App(function, argument),
            Term::Succ(operand) => Node::Succ(operand),
            Term::Pred(operand) => Node::Pred(operand),
            Term::Ifz(test, zero, other) => Node::Ifz(test, zero, other),
            Term::Op(ref head, ref operands) => Node::Op(head, operands),
            Term::Def(_) => return None,
        })
    }

    fn named(&self, term: TermId) -> Option<TermId> {
        Some(self.unfold(term)).filter(|&unfolded| unfolded != term)
    }
}

/// How the machine finds `var` in an environment.
pub(crate) fn variable(var: VarId) -> Variable {
    Variable::Named(var.position())
}

impl Source {
    /// Applies the definition `name` to `args`, and runs that for at most `fuel` steps of the CEK
    /// machine. A definition that takes or returns data needs [`Self::evaluate`].
    pub fn run(&self, name: &str, args: &[BigUint], fuel: u64) -> Result<Run, Error> {
        self.run_on(Machine::Cek, name, args, fuel)
    }

    /// Runs a definition on numbers, as [`Self::run`] does, on the machine of the caller's choice.
    pub fn run_on(
        &self,
        machine: Machine,
        name: &str,
        args: &[BigUint],
        fuel: u64,
    ) -> Result<Run, Error> {
        self.require_number(name)?;
        let evaluation = self.evaluate(machine, name, &numerals(args), fuel)?;
        evaluation.on_numbers().map_err(|stopped| explain(stopped, name, fuel))
    }

    /// Applies the definition `name` to numbers and data, and runs that for at most `fuel` steps.
    /// [`Self::arguments`] reads those from text.
    pub fn evaluate(
        &self,
        machine: Machine,
        name: &str,
        args: &[Datum],
        fuel: u64,
    ) -> Result<Evaluation, Error> {
        let strategy = match machine {
            Machine::Cek => Strategy::ByValue,
            Machine::Krivine => Strategy::ByName,
        };
        let outcome = self.evaluate_by(strategy, self.runnable(name, args)?, args, fuel);
        outcome.map_err(|stopped| explain(stopped, name, fuel))
    }

    /// A run on the CEK machine, for callers that expect many to stop early and need no message.
    /// `args` must have the sorts of the definition's signature.
    pub(crate) fn evaluate_def(
        &self,
        def: DefId,
        args: &[Datum],
        fuel: u64,
    ) -> Result<Evaluation, Stopped> {
        self.evaluate_by(Strategy::ByValue, def, args, fuel)
    }

    /// [`Self::evaluate_def`], for a search that has no use for a result of more than `most` parts.
    /// A run may share the parts of its result, so writing that out can take far longer than the run.
    /// Gives the result if it is that small, the weight and the steps.
    pub(crate) fn probe(
        &self,
        def: DefId,
        args: &[Datum],
        (fuel, most): (u64, usize),
    ) -> Result<(Option<Datum>, u64, u64), Stopped> {
        let mut state = self.start(def, args, fuel)?;
        let result = state.run(Strategy::ByValue, MAX_CELLS)?;
        Ok((state.heap.datum(result, most).ok(), state.weight, state.steps))
    }

    fn evaluate_by(
        &self,
        strategy: Strategy,
        def: DefId,
        args: &[Datum],
        fuel: u64,
    ) -> Result<Evaluation, Stopped> {
        let mut state = self.start(def, args, fuel)?;
        let result = state.run(strategy, MAX_CELLS)?;
        Evaluation::of(&state, result)
    }

    /// The state of the machine once `args` have been pushed.
    pub(crate) fn start(
        &self,
        def: DefId,
        args: &[Datum],
        fuel: u64,
    ) -> Result<State<'_>, Stopped> {
        State::new(self.lowered(), self.definition(def).term, args, fuel)
    }
}

/// For the user, about a run of `program` with this much fuel.
pub(crate) fn explain(stopped: Stopped, program: &str, fuel: u64) -> Error {
    let what = match stopped {
        Stopped::OutOfFuel => format!("did not finish within the limit of {fuel} steps"),
        Stopped::OutOfWork => {
            format!("does more arithmetic on large numbers than the limit of {fuel} steps allows")
        }
        Stopped::OutOfMemory => {
            format!("passed the limit of {MAX_CELLS} stack frames and bindings")
        }
        Stopped::NumberTooLarge => format!("passed the limit of {MAX_BITS} bits in a product"),
        Stopped::ResultTooLarge => {
            format!("halts, but its result passes the limit of {MAX_CELLS} parts")
        }
        Stopped::Stuck => "has arguments that do not fit its type".into(),
    };
    let kind = if stopped == Stopped::Stuck { ErrorKind::Usage } else { ErrorKind::Limit };
    Error::new(kind, format!("{} {what}", quote(program)))
}
