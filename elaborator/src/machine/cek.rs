//! The transitions of the CEK machine for call-by-value PCF.

use num_bigint::BigUint;

use super::heap::{Closure, Env, Heap};
use super::number::{MAX_STEPS, Number};
use super::{Run, Stopped};
use crate::simple::Source;
use crate::syntax::{Term, TermId};

/// Below this many cells, a collection is not worth its time.
const SMALL: usize = 1 << 14;

enum Frame<'a> {
    /// An argument that waits for its function to become a value.
    Arg(Closure<'a>),
    /// A function value that waits for its argument.
    Fun(Closure<'a>),
    Fork(TermId, TermId, Env),
    Succ,
    Pred,
}

struct Machine<'a> {
    source: &'a Source,
    stack: Vec<Frame<'a>>,
    heap: Heap<'a>,
    weight: u64,
}

/// Runs the closed `term` applied to `args`. Memory is measured at each collection, so a run may
/// pass `max_cells` by a quarter before it is stopped.
pub(super) fn run(
    source: &Source,
    term: TermId,
    args: &[BigUint],
    fuel: u64,
    max_cells: usize,
) -> Result<Run, Stopped> {
    // Each application to an argument takes one step, which pushes it.
    let stack =
        args.iter().rev().map(|arg| Frame::Arg(Closure::Number(Number::new(arg)))).collect();
    let mut machine = Machine { source, stack, heap: Heap::default(), weight: 0 };
    let mut focus = machine.close(term, Env::EMPTY);
    let mut collect_at = SMALL;
    for steps in args.len() as u64..=fuel.min(MAX_STEPS) {
        if let (Closure::Number(number), []) = (focus, machine.stack.as_slice()) {
            return Ok(Run { value: number.value(), weight: machine.weight, steps });
        }
        focus = machine.step(focus).ok_or(Stopped::Stuck)?;
        if machine.cells() > collect_at {
            machine.collect(&mut focus);
            if machine.cells() > max_cells {
                return Err(Stopped::OutOfMemory);
            }
            collect_at = (2 * machine.cells()).min(max_cells + max_cells / 4).max(SMALL);
        }
    }
    Err(Stopped::OutOfFuel)
}

impl<'a> Machine<'a> {
    /// A top-level name is its term, so looking through it is not a step.
    fn close(&self, term: TermId, env: Env) -> Closure<'a> {
        match self.source.term(term) {
            Term::Def(_) => self.close(self.source.unfold(term), Env::EMPTY),
            Term::Nat(numeral) => Closure::Number(Number::new(numeral)),
            _ => Closure::Code(term, env),
        }
    }

    /// One transition, or `None` if there is none.
    fn step(&mut self, focus: Closure<'a>) -> Option<Closure<'a>> {
        let Closure::Code(term, env) = focus else { return self.give(focus) };
        let (frame, next) = match *self.source.term(term) {
            Term::Var(var) => return self.heap.lookup(env, var),
            Term::App(function, argument) => (Frame::Arg(self.close(argument, env)), function),
            Term::Succ(operand) => (Frame::Succ, operand),
            Term::Pred(operand) => (Frame::Pred, operand),
            Term::Ifz(test, zero, other) => (Frame::Fork(zero, other, env), test),
            Term::Lam(..) | Term::Fix(..) => return self.give(focus),
            Term::Nat(_) | Term::Def(_) => return None,
        };
        self.stack.push(frame);
        Some(self.close(next, env))
    }

    /// Hands a value to the top frame.
    fn give(&mut self, value: Closure<'a>) -> Option<Closure<'a>> {
        match (self.stack.pop()?, value) {
            (Frame::Arg(argument), _) => {
                self.stack.push(Frame::Fun(value));
                Some(argument)
            }
            (Frame::Fun(function), _) => self.substitute(function, value),
            (Frame::Fork(zero, other, env), Closure::Number(number)) => {
                Some(self.close(if number.is_zero() { zero } else { other }, env))
            }
            (Frame::Succ, Closure::Number(number)) => Some(Closure::Number(number.succ())),
            (Frame::Pred, Closure::Number(number)) => Some(Closure::Number(number.pred())),
            (_, Closure::Code(..)) => None,
        }
    }

    /// The two steps that have weight: β, and the unfolding of a `fix`, after which the argument waits again.
    fn substitute(&mut self, function: Closure<'a>, argument: Closure<'a>) -> Option<Closure<'a>> {
        let Closure::Code(term, env) = function else { return None };
        let (var, value, body) = match *self.source.term(term) {
            Term::Lam(var, body) => (var, argument, body),
            Term::Fix(var, body) => {
                self.stack.push(Frame::Arg(argument));
                (var, function, body)
            }
            _ => return None,
        };
        self.weight += 1;
        let env = self.heap.bind(env, var, value);
        Some(self.close(body, env))
    }

    fn cells(&self) -> usize {
        self.stack.len() + self.heap.len()
    }

    fn collect(&mut self, focus: &mut Closure<'a>) {
        let frames = self.stack.iter_mut().filter_map(|frame| match frame {
            Frame::Arg(closure) | Frame::Fun(closure) => closure.env_mut(),
            Frame::Fork(_, _, env) => Some(env),
            Frame::Succ | Frame::Pred => None,
        });
        self.heap.collect(frames.chain(focus.env_mut()).collect());
    }
}
