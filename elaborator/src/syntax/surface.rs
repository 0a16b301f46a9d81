//! A file as it is written, before the names in its terms are resolved.

use dlpcf_kernel::{Op, Relation};
use num_bigint::BigUint;

use super::cursor::Name;
use super::keywords::Keywords;
use super::{Claim, Derivation, IndexFunction, Lemma, Span, arena_id};

arena_id! {
    /// A term in [`Exprs`].
    ExprId
}

arena_id! {
    /// A pattern in [`Exprs`].
    PatId
}

/// The terms and patterns of one file, and the keywords that they are read with.
#[derive(Default)]
pub(super) struct Exprs<'a> {
    pub(super) terms: Vec<(Expr<'a>, Span)>,
    pub(super) patterns: Vec<(Pat<'a>, Span)>,
    pub(super) keywords: Keywords,
    /// Whether the term in hand is that of a step of a derivation.
    pub(super) in_step: bool,
}

pub(super) enum Expr<'a> {
    /// Scope decides whether this is a variable, a constructor, or a function such as `max`.
    Name(&'a str),
    /// A word such as `list.tag` or `Node.2`, for the parts that a `match` is compiled to.
    Access(String),
    Nat(BigUint),
    Brackets(ExprId),
    Annotated(ExprId, Box<TypeExpr<'a>>),
    List(Vec<ExprId>),
    Fun(Vec<PatId>, ExprId),
    Function(Vec<Arm>),
    Fix(Name<'a>, ExprId),
    Ifz(ExprId, ExprId, ExprId),
    If(ExprId, ExprId, ExprId),
    Match(ExprId, Vec<Arm>),
    Let {
        recursive: bool,
        binding: Box<Binding<'a>>,
        body: ExprId,
    },
    LetPattern {
        pattern: PatId,
        bound: ExprId,
        body: ExprId,
    },
    /// One or more atoms in a row. They stay flat because scope decides whether `s(t)` is one or two.
    Spine(Option<Primitive>, Vec<ExprId>),
    /// Operators of one precedence that group to the left. A flat run needs no recursion.
    Chain(ExprId, Vec<(Binary, ExprId)>),
    /// Two or more operands, with the same connective between them.
    Joined(Connective, Vec<ExprId>),
}

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Succ,
    Pred,
}

/// An operator on two numbers.
#[derive(Clone)]
pub(super) enum Binary {
    Arithmetic(Op),
    Compare(Relation),
}

#[derive(Clone, Copy)]
pub(super) enum Connective {
    Comma,
    Or,
    And,
    Cons,
}

/// `pattern [when guard] -> body`.
pub(super) struct Arm {
    pub(super) pattern: PatId,
    pub(super) guard: Option<ExprId>,
    pub(super) body: ExprId,
}

pub(super) enum Pat<'a> {
    /// `_`, a variable or a constructor.
    Name(&'a str),
    Nat(BigUint),
    /// A constructor with its fields.
    Applied(Name<'a>, PatId),
    Brackets(PatId),
    Annotated(PatId, Box<TypeExpr<'a>>),
    List(Vec<PatId>),
    /// The first elements of a list, and then the rest of it.
    Cons(Vec<PatId>, PatId),
    Tuple(Vec<PatId>),
    Or(Vec<PatId>),
    As(PatId, Name<'a>),
}

/// A type as it is written. The parser keeps it shallow enough to need no arena.
pub(super) struct TypeExpr<'a> {
    pub(super) former: Former<'a>,
    pub(super) parts: Vec<TypeExpr<'a>>,
    pub(super) span: Span,
    pub(super) depth: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Former<'a> {
    /// `'a`, or `_`.
    Variable(&'a str),
    Named(Name<'a>),
    Tuple,
    /// Of two parts.
    Arrow,
}

/// One type of a `type` item.
pub(super) struct TypeDefinition<'a> {
    pub(super) name: Name<'a>,
    pub(super) parameters: Vec<Name<'a>>,
    pub(super) constructors: Vec<(Name<'a>, Vec<TypeExpr<'a>>)>,
}

/// `NAME PARAM* = term`.
pub(super) struct Binding<'a> {
    pub(super) name: Name<'a>,
    pub(super) params: Vec<PatId>,
    pub(super) body: ExprId,
    pub(super) span: Span,
}

/// A term, with the variables that may be free in it.
pub(super) type OpenTerm<'a> = (Vec<Name<'a>>, ExprId);

pub(super) enum Item<'a> {
    Let(Binding<'a>),
    LetRec(Vec<Binding<'a>>),
    Types(Vec<TypeDefinition<'a>>),
    Import(&'a str, Span),
    Function(IndexFunction),
    Claim(Claim<&'a str>),
    Lemma(Lemma),
    /// With the term of each step.
    Derivation(Derivation, Vec<OpenTerm<'a>>),
}

pub(super) fn is_capitalised(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
}
