//! The CEK machine (spec, section 1), for any way of storing programs.
//!
//! The elaborator runs sources on it, and a report runs the programs of a certificate. It is
//! public for the elaborator's sake alone, and may change in any release.

mod cek;
mod heap;
mod number;
mod state;

use dlpcf_kernel::{Kernel, Op, Term};
use num_bigint::BigUint;

pub use self::heap::{Closure, Env};
pub use self::number::Number;
pub use self::state::{Frame, State, run};

/// A store of programs.
pub trait Code {
    /// A handle on a program.
    type Term: Copy;
    /// What ties a [`Node::Named`] to its binder.
    type Name: Copy + PartialEq;

    /// The top of a program, or nothing if `term` is not one.
    fn node(&self, term: Self::Term) -> Option<Node<'_, Self::Term, Self::Name>>;
}

/// The top of a program, with parts of type `T` and variables of type `N`.
pub enum Node<'a, T, N> {
    /// The variable of the nearest binder with this name.
    Named(N),
    /// The variable with this many binders between it and its own.
    Bound(usize),
    /// `n`
    Nat(&'a BigUint),
    /// `λx.t`
    Lam(N, T),
    /// `fix x.t`
    Fix(N, T),
    /// `t u`
    App(T, T),
    /// `succ t`
    Succ(T),
    /// `pred t`
    Pred(T),
    /// `ifz t then u else s`
    Ifz(T, T, T),
    /// Stands for this closed program, so looking through it is not a step.
    Alias(T),
}

/// What a finished run returned, and what it cost.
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

/// Why a run has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// It needs more steps than it was given.
    OutOfFuel,
    /// It needs more stack frames and bindings than it was given.
    OutOfMemory,
    /// The arguments do not fit the type of the program.
    Stuck,
}

impl Code for Kernel {
    type Term = Term;
    type Name = ();

    fn node(&self, term: Term) -> Option<Node<'_, Term, ()>> {
        Some(match (self.op(term), self.parts(term)) {
            (&Op::Bound(_, distance), _) => Node::Bound(distance),
            (Op::Literal(value), _) => Node::Nat(value),
            (Op::Lam, &[body]) => Node::Lam((), body),
            (Op::Fix, &[body]) => Node::Fix((), body),
            (Op::App, &[function, argument]) => Node::App(function, argument),
            (Op::Succ, &[operand]) => Node::Succ(operand),
            (Op::Pred, &[operand]) => Node::Pred(operand),
            (Op::Ifz, &[test, zero, other]) => Node::Ifz(test, zero, other),
            _ => return None,
        })
    }
}
