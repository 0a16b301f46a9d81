//! The CEK machine, one step at a time, with the rule that fired and the size of the process.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::machine::{Closure, Env, Frame, Run, State, Stopped, cek};
use crate::simple::Source;
use crate::syntax::{DefId, Term, TermId, deeper};

/// The transitions. The first five take a term apart, and the others give a value to a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Var,
    App,
    Succ,
    Pred,
    Ifz,
    Arg,
    Beta,
    Fix,
    Then,
    Else,
    Up,
    Down,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Var => "var",
            Rule::App => "app",
            Rule::Succ => "succ",
            Rule::Pred => "pred",
            Rule::Ifz => "ifz",
            Rule::Arg => "arg",
            Rule::Beta => "beta",
            Rule::Fix => "fix",
            Rule::Then => "then",
            Rule::Else => "else",
            Rule::Up => "up",
            Rule::Down => "down",
        }
    }

    /// Whether the step leaves a new frame on top of the stack.
    pub fn pushes(self) -> bool {
        matches!(self, Rule::App | Rule::Succ | Rule::Pred | Rule::Ifz | Rule::Arg | Rule::Fix)
    }
}

pub(super) struct Walk<'a> {
    pub state: State<'a>,
    pub def: DefId,
    /// The machine starts with the arguments on its stack. In the process, these are still applied
    /// to the focus.
    pub applied: &'a [BigUint],
    pub focus: Closure<'a>,
    pub steps: u64,
    pub last: Option<Rule>,
    /// For each frame, the size of the stack from there down.
    stack_sizes: Vec<BigUint>,
    focus_size: BigUint,
    term_sizes: FxHashMap<TermId, BigUint>,
}

impl<'a> Walk<'a> {
    pub fn new(source: &'a Source, def: DefId, args: &'a [BigUint]) -> Self {
        let state = State::new(source, args);
        let focus = state.close(source.definition(def).term, Env::EMPTY);
        let (steps, last, stack_sizes, focus_size, term_sizes) = Default::default();
        let mut walk = Walk {
            state,
            def,
            applied: args,
            focus,
            steps,
            last,
            stack_sizes,
            focus_size,
            term_sizes,
        };
        walk.measure();
        walk
    }

    /// The top comes last.
    pub fn stack(&self) -> &[Frame<'a>] {
        &self.state.stack[..self.state.stack.len() - self.applied.len()]
    }

    pub fn size(&self) -> BigUint {
        self.stack_sizes.last().cloned().unwrap_or_default() + &self.focus_size
    }

    pub fn substituted(&self) -> bool {
        matches!(self.last, Some(Rule::Beta | Rule::Fix))
    }

    pub fn finished(&self) -> Option<Run> {
        self.state.finished(self.focus, self.steps)
    }

    pub fn step(&mut self) -> Result<(), Stopped> {
        if let [earlier @ .., _] = self.applied {
            (self.applied, self.last) = (earlier, Some(Rule::App));
        } else {
            self.last = self.rule();
            self.focus = cek::step(&mut self.state, self.focus).ok_or(Stopped::Stuck)?;
        }
        self.steps += 1;
        self.measure();
        Ok(())
    }

    fn term(&self, closure: Closure) -> Option<&'a Term> {
        if let Closure::Code(term, _) = closure { Some(self.state.source.term(term)) } else { None }
    }

    /// The rule that is about to fire.
    fn rule(&self) -> Option<Rule> {
        Some(match self.term(self.focus) {
            Some(Term::Var(_)) => Rule::Var,
            Some(Term::App(..)) => Rule::App,
            Some(Term::Succ(_)) => Rule::Succ,
            Some(Term::Pred(_)) => Rule::Pred,
            Some(Term::Ifz(..)) => Rule::Ifz,
            _ => match (*self.stack().last()?, self.focus) {
                (Frame::Arg(_), _) => Rule::Arg,
                (Frame::Fun(f), _) if matches!(self.term(f), Some(Term::Fix(..))) => Rule::Fix,
                (Frame::Fun(_), _) => Rule::Beta,
                (Frame::Fork(..), Closure::Number(number)) if number.is_zero() => Rule::Then,
                (Frame::Fork(..), _) => Rule::Else,
                (Frame::Succ, _) => Rule::Up,
                (Frame::Pred, _) => Rule::Down,
            },
        })
    }

    /// Brings the sizes up to date. A step changes nothing below the top of the stack.
    fn measure(&mut self) {
        self.focus_size = self.closure_size(self.focus) + 2 * self.applied.len();
        self.stack_sizes.truncate(self.stack().len().saturating_sub(1));
        let own = match self.stack().last().copied() {
            None => return,
            Some(Frame::Arg(argument)) => self.closure_size(argument) + 1u8,
            Some(Frame::Fun(_)) => BigUint::ZERO,
            Some(Frame::Fork(zero, other, _)) => self.term_size(zero) + self.term_size(other) + 1u8,
            Some(Frame::Succ | Frame::Pred) => 1u8.into(),
        };
        self.stack_sizes.push(self.stack_sizes.last().cloned().unwrap_or_default() + own);
    }

    fn closure_size(&mut self, closure: Closure) -> BigUint {
        if let Closure::Code(term, _) = closure { self.term_size(term) } else { BigUint::ZERO }
    }

    /// The multiplicative size: nothing for a value, and 2 for each node outside one.
    fn term_size(&mut self, id: TermId) -> BigUint {
        let id = self.state.source.unfold(id);
        if let Some(known) = self.term_sizes.get(&id) {
            return known.clone();
        }
        let size = match self.state.source.term(id) {
            Term::Nat(_) | Term::Lam(..) | Term::Fix(..) => BigUint::ZERO,
            term => {
                let parts = term.parts().into_iter().map(|part| deeper(|| self.term_size(part)));
                parts.sum::<BigUint>() + 2u8
            }
        };
        self.term_sizes.insert(id, size.clone());
        size
    }
}
