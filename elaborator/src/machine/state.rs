//! What machines with environments share: their states, and the loop that runs one within limits.

use num_bigint::BigUint;

use super::heap::{Closure, Env, Heap};
use super::number::{MAX_STEPS, Number};
use super::{Run, Stopped};
use crate::simple::Source;
use crate::syntax::{Term, TermId};

/// Below this many cells, a collection is not worth its time.
const SMALL: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) enum Frame<'a> {
    /// An argument that waits for its function to become a value.
    Arg(Closure<'a>),
    /// A function value that waits for its argument. Krivine's machine has none.
    Fun(Closure<'a>),
    Fork(TermId, TermId, Env),
    Succ,
    Pred,
}

/// A process, but for the closure in focus.
pub(crate) struct State<'a> {
    pub source: &'a Source,
    /// The top comes last.
    pub stack: Vec<Frame<'a>>,
    pub heap: Heap<'a>,
    /// The substitution steps so far.
    pub weight: u64,
}

/// Runs the closed `term` applied to `args`. Memory is measured at each collection, so a run may
/// pass `max_cells` by a quarter before it is stopped.
pub(super) fn run<'a>(
    step: impl Fn(&mut State<'a>, Closure<'a>) -> Option<Closure<'a>>,
    source: &'a Source,
    term: TermId,
    args: &'a [BigUint],
    fuel: u64,
    max_cells: usize,
) -> Result<Run, Stopped> {
    let mut state = State::new(source, args);
    let mut focus = state.close(term, Env::EMPTY);
    let mut collect_at = SMALL;
    for steps in args.len() as u64..=fuel.min(MAX_STEPS) {
        if let Some(run) = state.finished(focus, steps) {
            return Ok(run);
        }
        focus = step(&mut state, focus).ok_or(Stopped::Stuck)?;
        if state.cells() > collect_at {
            state.collect(&mut focus);
            if state.cells() > max_cells {
                return Err(Stopped::OutOfMemory);
            }
            collect_at = (2 * state.cells()).min(max_cells + max_cells / 4).max(SMALL);
        }
    }
    Err(Stopped::OutOfFuel)
}

impl<'a> State<'a> {
    /// The state once `args` have been pushed, which takes a step for each.
    pub fn new(source: &'a Source, args: &'a [BigUint]) -> Self {
        let stack = args.iter().rev().map(|arg| Frame::Arg(Closure::Number(Number::new(arg))));
        State { source, stack: stack.collect(), heap: Heap::new(), weight: 0 }
    }

    /// The outcome of a run that took `steps` to get here, if this is its end.
    pub fn finished(&self, focus: Closure<'a>, steps: u64) -> Option<Run> {
        let (Closure::Number(number), []) = (focus, &self.stack[..]) else { return None };
        Some(Run { value: number.value(), weight: self.weight, steps })
    }

    pub fn close(&self, term: TermId, env: Env) -> Closure<'a> {
        match self.source.term(term) {
            Term::Def(_) => self.close(self.source.unfold(term), Env::EMPTY),
            Term::Nat(numeral) => Closure::Number(Number::new(numeral)),
            _ => Closure::Code(term, env),
        }
    }

    /// The transition from a term that is not a value: a variable is looked up, and anything else
    /// pushes a frame.
    pub(super) fn descend(&mut self, term: TermId, env: Env) -> Option<Closure<'a>> {
        let (frame, next) = match *self.source.term(term) {
            Term::Var(var) => return self.heap.lookup(env, var),
            Term::App(function, argument) => (Frame::Arg(self.close(argument, env)), function),
            Term::Succ(operand) => (Frame::Succ, operand),
            Term::Pred(operand) => (Frame::Pred, operand),
            Term::Op(..) => unreachable!("PENDING"),
            Term::Ifz(test, zero, other) => (Frame::Fork(zero, other, env), test),
            Term::Lam(..) | Term::Fix(..) | Term::Nat(_) | Term::Def(_) => return None,
        };
        self.stack.push(frame);
        Some(self.close(next, env))
    }

    /// The transition from a numeral and a frame that waits for one.
    pub(super) fn consume(&self, number: Number<'a>, frame: Frame<'a>) -> Option<Closure<'a>> {
        match frame {
            Frame::Fork(zero, other, env) => {
                Some(self.close(if number.is_zero() { zero } else { other }, env))
            }
            Frame::Succ => Some(Closure::Number(number.succ())),
            Frame::Pred => Some(Closure::Number(number.pred())),
            Frame::Arg(_) | Frame::Fun(_) => None,
        }
    }

    /// A substitution step: the body of a `fun` or a `fix`, with `value` for its variable.
    pub(super) fn enter(
        &mut self,
        function: Closure<'a>,
        value: Closure<'a>,
    ) -> Option<Closure<'a>> {
        let Closure::Code(term, env) = function else { return None };
        let (Term::Lam(var, body) | Term::Fix(var, body)) = *self.source.term(term) else {
            return None;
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
