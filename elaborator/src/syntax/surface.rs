//! A file as it is written, before the names in its terms are resolved.

use num_bigint::BigUint;

use super::cursor::Name;
use super::{Claim, Derivation, IndexFunction, Lemma, Span, arena_id};

arena_id! {
    /// A node of [`Exprs`].
    ExprId
}

pub(super) type Exprs<'a> = Vec<(Expr<'a>, Span)>;

pub(super) enum Expr<'a> {
    Name(&'a str),
    Nat(BigUint),
    Brackets(ExprId),
    Fun(Vec<Name<'a>>, ExprId),
    Fix(Name<'a>, ExprId),
    Ifz(ExprId, ExprId, ExprId),
    Let {
        recursive: bool,
        binding: Box<Binding<'a>>,
        body: ExprId,
    },
    /// One or more atoms in a row. They stay flat because scope decides whether `s(t)` is one or two.
    Spine(Option<Primitive>, Vec<ExprId>),
}

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Succ,
    Pred,
}

/// `NAME PARAM* = term`.
pub(super) struct Binding<'a> {
    pub(super) name: Name<'a>,
    pub(super) params: Vec<Name<'a>>,
    pub(super) body: ExprId,
    pub(super) span: Span,
}

/// A term, with the variables that may be free in it.
pub(super) type OpenTerm<'a> = (Vec<Name<'a>>, ExprId);

pub(super) enum Item<'a> {
    Let(Binding<'a>),
    LetRec(Vec<Binding<'a>>),
    Import(&'a str, Span),
    Function(IndexFunction),
    Claim(Claim<&'a str>),
    Lemma(Lemma),
    /// With the term of each step.
    Derivation(Derivation, Vec<OpenTerm<'a>>),
}
