//! The CEK machine, one step at a time, with the rule that fired and the size of the process.

use dlpcf_export::data::Datum;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::machine::{Closure, Frame, State, Stopped, Strategy, Transition};
use crate::simple::Source;
use crate::syntax::{DefId, Term, TermId, deeper};

/// What a trace calls a transition, and whether that leaves a new frame on top of the stack.
pub(super) fn describe(transition: Transition) -> (&'static str, bool) {
    match transition {
        Transition::Var => ("var", false),
        Transition::App => ("app", true),
        Transition::Succ => ("succ", true),
        Transition::Pred => ("pred", true),
        Transition::Ifz => ("ifz", true),
        Transition::Op => ("op", true),
        Transition::Constant => ("make", false),
        Transition::Arg => ("arg", true),
        Transition::Beta => ("beta", false),
        Transition::Fix => ("fix", true),
        Transition::Then => ("then", false),
        Transition::Else => ("else", false),
        Transition::Up => ("up", false),
        Transition::Down => ("down", false),
        Transition::Next => ("next", true),
        Transition::Calculate => ("calc", false),
    }
}

pub(super) struct Walk<'a> {
    pub source: &'a Source,
    pub state: State<'a>,
    pub def: DefId,
    /// The machine starts with the arguments on its stack. In the process, so many of them are
    /// still applied to the focus.
    applied: usize,
    pub last: Option<Transition>,
    /// For each frame, the size of the stack from there down.
    stack_sizes: Vec<BigUint>,
    focus_size: BigUint,
    term_sizes: FxHashMap<TermId, BigUint>,
}

impl<'a> Walk<'a> {
    pub fn new(source: &'a Source, def: DefId, args: &[Datum], fuel: u64) -> Result<Self, Stopped> {
        let (state, applied) = (source.start(def, args, fuel)?, args.len());
        let (last, stack_sizes, focus_size, term_sizes) = Default::default();
        let mut walk =
            Walk { source, state, def, applied, last, stack_sizes, focus_size, term_sizes };
        walk.measure();
        Ok(walk)
    }

    /// The top comes last.
    pub fn stack(&self) -> &[Frame] {
        &self.state.stack[..self.state.stack.len() - self.applied]
    }

    /// The arguments that are still applied to the focus, from the left.
    pub fn applied(&self) -> impl Iterator<Item = Closure> {
        let frames = self.state.stack[self.stack().len()..].iter().rev();
        frames.filter_map(|&frame| if let Frame::Arg(it) = frame { Some(it) } else { None })
    }

    pub fn steps(&self) -> u64 {
        self.state.steps - self.applied as u64
    }

    pub fn size(&self) -> BigUint {
        self.stack_sizes.last().cloned().unwrap_or_default() + &self.focus_size
    }

    pub fn substituted(&self) -> bool {
        matches!(self.last, Some(Transition::Beta | Transition::Fix))
    }

    pub fn step(&mut self) -> Result<(), Stopped> {
        if self.applied > 0 {
            (self.applied, self.last) = (self.applied - 1, Some(Transition::App));
        } else {
            self.last = Some(self.state.step(Strategy::ByValue)?);
        }
        self.measure();
        Ok(())
    }

    /// Brings the sizes up to date. A step changes nothing below the top of the stack.
    fn measure(&mut self) {
        self.focus_size = self.closure_size(self.state.focus) + 2 * self.applied;
        self.stack_sizes.truncate(self.stack().len().saturating_sub(1));
        let own = match self.stack().last().copied() {
            None => return,
            Some(Frame::Arg(argument)) => self.closure_size(argument) + 1u8,
            Some(Frame::Fun(_)) => BigUint::ZERO,
            Some(Frame::Fork(zero, other, _)) => self.term_size(zero) + self.term_size(other) + 1u8,
            Some(Frame::Succ | Frame::Pred) => 1u8.into(),
            Some(Frame::Op(term, _, done)) => {
                let waiting = &self.source.term(term).parts()[done + 1..];
                self.sum(waiting) + waiting.len() + 1u8
            }
        };
        self.stack_sizes.push(self.stack_sizes.last().cloned().unwrap_or_default() + own);
    }

    fn closure_size(&mut self, closure: Closure) -> BigUint {
        match closure {
            Closure::Code(term, _) => self.term_size(term),
            Closure::Number(_) => BigUint::ZERO,
        }
    }

    /// The multiplicative size: nothing for a value, and outside one the steps that each node takes.
    /// A variable counts 2, as in the paper.
    fn term_size(&mut self, id: TermId) -> BigUint {
        if let Some(known) = self.term_sizes.get(&id) {
            return known.clone();
        }
        let term = self.source.term(id);
        let size = match term {
            Term::Nat(_) | Term::Lam(..) | Term::Fix(..) => BigUint::ZERO,
            Term::Def(_) => self.term_size(self.source.unfold(id)),
            Term::Op(_, operands) => self.sum(operands) + operands.len() + 1u8,
            Term::Var(_) | Term::App(..) | Term::Succ(_) | Term::Pred(_) | Term::Ifz(..) => {
                self.sum(&term.parts()) + 2u8
            }
        };
        self.term_sizes.insert(id, size.clone());
        size
    }

    fn sum(&mut self, terms: &[TermId]) -> BigUint {
        terms.iter().map(|&term| deeper(|| self.term_size(term))).sum()
    }
}
