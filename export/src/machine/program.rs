//! What the machine needs to know of a term.

use dlpcf_kernel::{Kernel, Op, Term};
use num_bigint::BigUint;

/// A store of terms.
pub trait Program {
    /// A handle on a term.
    type Term: Copy;

    /// The top of `term`, unless it is no program.
    fn node(&self, term: Self::Term) -> Option<Node<'_, Self::Term>>;

    /// The closed term that `term` is a name for, which is no name itself. A name costs no step.
    fn named(&self, term: Self::Term) -> Option<Self::Term>;
}

/// The top of a term. A binder comes with the number that [`Variable::Named`] knows it by.
#[derive(Clone, Copy)]
pub enum Node<'p, T> {
    /// `x`
    Var(Variable),
    /// `n`
    Nat(&'p BigUint),
    /// `λx.t`
    Lam(usize, T),
    /// `fix x.t`
    Fix(usize, T),
    /// `t u`
    App(T, T),
    /// `succ t`
    Succ(T),
    /// `pred t`
    Pred(T),
    /// `ifz t then u else s`
    Ifz(T, T, T),
    /// `o(t₁, …, tₙ)`, by its head in the kernel's programs.
    Op(&'p Op, &'p [T]),
}

/// How a variable finds its binder.
#[derive(Clone, Copy)]
pub enum Variable {
    /// It is the innermost with this number.
    Named(usize),
    /// So many others lie in between.
    Distance(usize),
}

impl Program for Kernel {
    type Term = Term;

    fn node(&self, term: Term) -> Option<Node<'_, Term>> {
        Some(match (self.op(term), self.parts(term)) {
            (&Op::Bound(_, distance), []) => Node::Var(Variable::Distance(distance)),
            (Op::Literal(numeral), []) => Node::Nat(numeral),
            (Op::Lam, &[body]) => Node::Lam(0, body),
            (Op::Fix, &[body]) => Node::Fix(0, body),
            (Op::App, &[function, argument]) => Node::App(function, argument),
            (Op::Succ, &[operand]) => Node::Succ(operand),
            (Op::Pred, &[operand]) => Node::Pred(operand),
            (Op::Ifz, &[test, zero, other]) => Node::Ifz(test, zero, other),
            (head @ (Op::Operator(_) | Op::Compare(_)), operands) => Node::Op(head, operands),
            // `Op` is open to new heads, and holds those of indices and types too.
            _ => return None,
        })
    }

    fn named(&self, _: Term) -> Option<Term> {
        None
    }
}
