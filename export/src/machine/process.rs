//! Processes and their transitions, and the loop that runs one within limits.

use std::borrow::Cow;

use super::heap::Address;
use super::operators::Calculator;
use super::{Closure, Env, Heap, Node, Number, Program, Stopped};
use crate::data::Datum;

/// Below this many cells, a collection is not worth its time.
const SMALL: usize = 1 << 14;

/// Operations on machine words that a run may spend on large numbers: so many for each step of its
/// fuel, which is about as long as the step takes, and so many in any case.
const WORK_PER_STEP: u64 = 32;
const LEAST_WORK: u64 = 1 << 22;

/// When an argument is evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// Once, before the call: the CEK machine, which certificates are about.
    ByValue,
    /// Each time that it is used: Krivine's machine. An operator still needs all its operands.
    ByName,
}

/// What is left to do with a value.
#[derive(Clone, Copy)]
pub enum Frame<T> {
    /// An argument that waits for its function to become a value.
    Arg(Closure<T>),
    /// A function value that waits for its argument. Krivine's machine has none.
    Fun(Closure<T>),
    /// The branches of an `ifz`.
    Fork(T, T, Env),
    /// `succ`
    Succ,
    /// `pred`
    Pred,
    /// An operator's whole term, of which so many operands are in [`Process::operands`].
    Op(T, Env, usize),
}

/// A row of the machine's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    /// Looks a variable up.
    Var,
    /// Pushes an argument.
    App,
    /// Pushes `succ`.
    Succ,
    /// Pushes `pred`.
    Pred,
    /// Pushes the branches.
    Ifz,
    /// Pushes an operator, and turns to its first operand.
    Op,
    /// Gives the value of an operator with no operand.
    Constant,
    /// Exchanges a function for its argument.
    Arg,
    /// Enters a `λ`, which is a substitution step.
    Beta,
    /// Unfolds a `fix`, which is a substitution step.
    Fix,
    /// Takes the first branch.
    Then,
    /// Takes the second branch.
    Else,
    /// Adds 1.
    Up,
    /// Subtracts 1.
    Down,
    /// Exchanges an operand for the next.
    Next,
    /// Gives the value of an operator, from its last operand.
    Calculate,
}

/// A state of the machine.
pub struct Process<'p, P: Program> {
    /// Where its terms are.
    pub program: &'p P,
    /// The closure in hand.
    pub focus: Closure<P::Term>,
    /// The top comes last.
    pub stack: Vec<Frame<P::Term>>,
    /// The operands that have their values, for all the `Op` frames in order.
    pub operands: Vec<Number>,
    /// Only [`Self::run`] drops anything from it.
    pub heap: Heap<'p, P::Term>,
    /// The substitution steps so far.
    pub weight: u64,
    /// All steps so far.
    pub steps: u64,
    fuel: u64,
    /// What is left for arithmetic on large numbers.
    work: u64,
}

impl<'p, P: Program> Process<'p, P> {
    /// The closed `term` once `args` have been pushed, which takes a step for each. It may take
    /// `fuel` steps in all.
    pub fn new(program: &'p P, term: P::Term, args: &[Datum], fuel: u64) -> Result<Self, Stopped> {
        let (stack, operands, heap, weight, steps, work) = Default::default();
        let focus = Closure::Code(term, Env::EMPTY);
        let mut process =
            Process { program, focus, stack, operands, heap, weight, steps, fuel, work };
        process.restart(term, args)?;
        Ok(process)
    }

    /// Starts another run with the same fuel, on the heap of this one.
    pub fn restart(&mut self, term: P::Term, args: &[Datum]) -> Result<(), Stopped> {
        (self.stack, self.operands) = Default::default();
        (self.weight, self.steps) = (0, args.len() as u64);
        self.work = self.all_work();
        for arg in args.iter().rev() {
            let number = Calculator { heap: &mut self.heap, work: &mut self.work }.load(arg)?;
            self.stack.push(Frame::Arg(Closure::Number(number)));
        }
        self.focus = self.close(term, Env::EMPTY);
        Ok(())
    }

    fn all_work(&self) -> u64 {
        self.fuel.saturating_mul(WORK_PER_STEP).max(LEAST_WORK)
    }

    /// The steps so far, and the time of its arithmetic in steps, for runs that share their fuel.
    pub fn spent(&self) -> u64 {
        self.steps + (self.all_work() - self.work) / WORK_PER_STEP
    }

    /// The numeral that the run has ended with, if it has.
    pub fn result(&self) -> Option<Number> {
        let (Closure::Number(number), []) = (self.focus, &self.stack[..]) else { return None };
        Some(number)
    }

    /// Runs to the end. Memory is measured at each collection, so a run may pass `max_cells` by a
    /// quarter before it is stopped.
    pub fn run(&mut self, strategy: Strategy, max_cells: usize) -> Result<Number, Stopped> {
        let mut collect_at = SMALL;
        loop {
            if let Some(number) = self.result() {
                return if self.steps <= self.fuel { Ok(number) } else { Err(Stopped::OutOfFuel) };
            }
            self.step(strategy)?;
            if self.cells() > collect_at {
                self.collect();
                if self.cells() > max_cells {
                    return Err(Stopped::OutOfMemory);
                }
                collect_at = (2 * self.cells()).min(max_cells + max_cells / 4).max(SMALL);
            }
        }
    }

    /// Takes one step, and tells which.
    pub fn step(&mut self, strategy: Strategy) -> Result<Transition, Stopped> {
        if self.steps >= self.fuel {
            return Err(Stopped::OutOfFuel);
        }
        let (transition, focus) = match self.focus {
            Closure::Code(term, env) => self.descend(term, env, strategy)?,
            Closure::Number(_) => self.give(strategy)?,
        };
        (self.focus, self.steps) = (focus, self.steps + 1);
        Ok(transition)
    }

    fn node(&self, term: P::Term) -> Result<Node<'p, P::Term>, Stopped> {
        self.program.node(term).ok_or(Stopped::Stuck)
    }

    /// The closure of a term: what a name stands for, and a numeral as its number.
    pub fn close(&mut self, term: P::Term, env: Env) -> Closure<P::Term> {
        let (term, env) = self.program.named(term).map_or((term, env), |it| (it, Env::EMPTY));
        if let Ok(Node::Nat(numeral)) = self.node(term) {
            return Closure::Number(self.heap.number(Cow::Borrowed(numeral)));
        }
        Closure::Code(term, env)
    }

    /// The transition from a term in focus.
    fn descend(&mut self, term: P::Term, env: Env, strategy: Strategy) -> Moved<P::Term> {
        let (transition, frame, next) = match self.node(term)? {
            Node::Var(variable) => {
                let value = self.heap.lookup(env, variable).ok_or(Stopped::Stuck)?;
                return Ok((Transition::Var, value));
            }
            Node::App(function, argument) => {
                (Transition::App, Frame::Arg(self.close(argument, env)), function)
            }
            Node::Succ(operand) => (Transition::Succ, Frame::Succ, operand),
            Node::Pred(operand) => (Transition::Pred, Frame::Pred, operand),
            Node::Ifz(test, zero, other) => (Transition::Ifz, Frame::Fork(zero, other, env), test),
            Node::Op(_, &[first, ..]) => (Transition::Op, Frame::Op(term, env, 0), first),
            Node::Op(head, []) => {
                let mut calculator = Calculator { heap: &mut self.heap, work: &mut self.work };
                return Ok((Transition::Constant, Closure::Number(calculator.operate(head, &[])?)));
            }
            Node::Fix(name, body) if strategy == Strategy::ByName => {
                return Ok((Transition::Fix, self.enter(name, body, env, self.focus)));
            }
            Node::Lam(..) | Node::Fix(..) => return self.give(strategy),
            Node::Nat(_) => unreachable!("a numeral is closed as its number"),
        };
        self.stack.push(frame);
        Ok((transition, self.close(next, env)))
    }

    /// The transition from a value in focus, which goes to the top frame.
    fn give(&mut self, strategy: Strategy) -> Moved<P::Term> {
        let value = self.focus;
        let number = match value {
            Closure::Number(number) => Ok(number),
            Closure::Code(..) => Err(Stopped::Stuck),
        };
        Ok(match self.stack.pop().ok_or(Stopped::Stuck)? {
            Frame::Arg(argument) if strategy == Strategy::ByName => self.call(value, argument)?,
            Frame::Arg(argument) => {
                self.stack.push(Frame::Fun(value));
                (Transition::Arg, argument)
            }
            Frame::Fun(function) => self.call(function, value)?,
            Frame::Fork(zero, other, env) => match number?.is_zero() {
                true => (Transition::Then, self.close(zero, env)),
                false => (Transition::Else, self.close(other, env)),
            },
            Frame::Succ => (Transition::Up, Closure::Number(self.heap.neighbour(number?, true)?)),
            Frame::Pred => {
                (Transition::Down, Closure::Number(self.heap.neighbour(number?, false)?))
            }
            Frame::Op(term, env, done) => self.operand(term, env, done, number?)?,
        })
    }

    fn call(&mut self, function: Closure<P::Term>, argument: Closure<P::Term>) -> Moved<P::Term> {
        let Closure::Code(term, env) = function else { return Err(Stopped::Stuck) };
        let node = self.node(term)?;
        let (Node::Lam(name, body) | Node::Fix(name, body)) = node else {
            return Err(Stopped::Stuck);
        };
        if let Node::Lam(..) = node {
            return Ok((Transition::Beta, self.enter(name, body, env, argument)));
        }
        self.stack.push(Frame::Arg(argument));
        Ok((Transition::Fix, self.enter(name, body, env, function)))
    }

    /// A substitution step: the body of a `λ` or a `fix`, with `value` for its variable.
    fn enter(
        &mut self,
        name: usize,
        body: P::Term,
        env: Env,
        value: Closure<P::Term>,
    ) -> Closure<P::Term> {
        self.weight += 1;
        let env = self.heap.bind(env, name, value);
        self.close(body, env)
    }

    /// Takes `number` as the operand of `term` that comes after the first `done`.
    fn operand(&mut self, term: P::Term, env: Env, done: usize, number: Number) -> Moved<P::Term> {
        let Node::Op(head, terms) = self.node(term)? else { return Err(Stopped::Stuck) };
        self.operands.push(number);
        if let Some(&next) = terms.get(done + 1) {
            // A frame that has no term left lets go of its bindings, as in `x :: recursion`.
            let kept = if done + 2 < terms.len() { env } else { Env::EMPTY };
            self.stack.push(Frame::Op(term, kept, done + 1));
            return Ok((Transition::Next, self.close(next, env)));
        }
        let first = self.operands.len() - terms.len();
        let mut calculator = Calculator { heap: &mut self.heap, work: &mut self.work };
        let result = calculator.operate(head, &self.operands[first..])?;
        self.operands.truncate(first);
        Ok((Transition::Calculate, Closure::Number(result)))
    }

    fn cells(&self) -> usize {
        self.stack.len() + self.operands.len() + self.heap.cells()
    }

    fn collect(&mut self) {
        let frames = self.stack.iter_mut().filter_map(|frame| match frame {
            Frame::Arg(closure) | Frame::Fun(closure) => closure.address_mut(),
            Frame::Fork(_, _, env) | Frame::Op(_, env, _) => Some(&mut env.0),
            Frame::Succ | Frame::Pred => None,
        });
        let operands = self.operands.iter_mut().filter_map(Number::address_mut);
        let roots: Vec<&mut Address> =
            frames.chain(operands).chain(self.focus.address_mut()).collect();
        self.heap.collect(roots);
    }
}

/// A transition, and the closure that it leads to.
type Moved<T> = Result<(Transition, Closure<T>), Stopped>;
