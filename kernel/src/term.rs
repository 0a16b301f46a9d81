//! Programs, indices, types and facts (spec, sections 1 to 3).
//!
//! Free variables have names and bound ones have de Bruijn indices, and equal nodes are stored
//! once. So two terms are the same, up to bound names, exactly when their handles are equal.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::error::{reject, require};
use crate::{Access, Kernel, Relation, Result, Symbol, Term};

/// What kind of thing a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// A PCF term.
    Program,
    /// An index term.
    Index,
    /// A type.
    Type,
    /// A fact about two indices.
    Constraint,
    /// A fact about two types.
    Subtyping,
}

/// The head of a term. Each comment shows the parts in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// A free program variable or index variable.
    Var(Sort, Arc<str>),
    /// A bound variable, with the number of binders between it and its own.
    Bound(Sort, usize),
    /// A numeral in a program.
    Literal(BigUint),
    /// `λx.t`
    Lam,
    /// `fix x.t`
    Fix,
    /// `t u`
    App,
    /// `succ t`
    Succ,
    /// `pred t`
    Pred,
    /// `ifz t then u else s`
    Ifz,
    /// A numeral in an index.
    Numeral(BigUint),
    /// `I + J`
    Add,
    /// `I - J`
    Sub,
    /// `I * J`
    Mul,
    /// `I / J`
    Div,
    /// `I % J`
    Mod,
    /// `I ^ J`
    Pow,
    /// `min(I, J)`
    Min,
    /// `max(I, J)`
    Max,
    /// `log2(I)`
    Log2,
    /// `if I ≤ J then K else L`
    If,
    /// `sum(a < I, J)`
    Sum,
    /// `forest(a, I, J, K)`
    Forest,
    /// `f(I, ...)`
    Call(Symbol),
    /// `Nat[I, J]`
    Nat,
    /// `[a < I]·(σ ⊸ τ)`
    Modal,
    /// `I ≤ J`
    Le,
    /// `I = J`
    Eq,
    /// `σ ⊑ τ`
    Subtype,
    /// `o(t, ...)`: a program that applies this operation of indices to its parts.
    Operator(Box<Op>),
    /// `t <= u` or another comparison, in a program.
    Compare(Relation),
    /// `pair(I, J)`
    Pair,
    /// `fst(I)`
    Fst,
    /// `snd(I)`
    Snd,
    /// A constructor, a field or a tag, in an index.
    Data(Access),
}

impl Op {
    /// For a binder, the first part in which its variable is bound. It is bound in the rest too.
    pub fn binds_from(&self) -> Option<usize> {
        match self {
            Op::Lam | Op::Fix => Some(0),
            Op::Sum | Op::Modal => Some(1),
            Op::Forest => Some(2),
            _ => None,
        }
    }

    /// The number of binders that the part at `position` lies under: 0 or 1.
    pub(crate) fn binders_over(&self, position: usize) -> usize {
        usize::from(self.binds_from().is_some_and(|first| position >= first))
    }
}

const RESERVED: [&str; 10] =
    ["if", "then", "else", "and", "sum", "forest", "min", "max", "log2", "defined"];

/// Names are plain ASCII, so that none can print as another.
pub(crate) fn check_name(name: &str) -> Result<()> {
    let starts = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_'.".contains(c));
    require(starts && plain, "a name must be a plain ASCII identifier", &[])
}

pub(crate) fn check_index_name(name: &str) -> Result<()> {
    check_name(name)?;
    require(!RESERVED.contains(&name), "a built-in name cannot be given a new meaning", &[])
}

impl Kernel {
    /// The program variable or index variable of this name.
    pub fn variable(&mut self, sort: Sort, name: &str) -> Result<Term> {
        match sort {
            Sort::Program => check_name(name)?,
            Sort::Index => check_index_name(name)?,
            _ => return reject("a variable must be a program or an index", &[]),
        }
        self.intern(Op::Var(sort, name.into()), &[], None)
    }

    /// An index numeral.
    pub fn numeral(&mut self, value: impl Into<BigUint>) -> Result<Term> {
        self.make(Op::Numeral(value.into()), &[])
    }

    /// A term that is neither a variable nor a binder.
    pub fn make(&mut self, op: Op, parts: &[Term]) -> Result<Term> {
        let plain = op.binds_from().is_none() && !matches!(op, Op::Var(..) | Op::Bound(..));
        require(plain, "variables and binders have their own constructors", parts)?;
        parts.iter().try_for_each(|&part| self.check_whole(part))?;
        self.intern(op, parts, None)
    }

    /// The fact `left < right`.
    pub fn less(&mut self, left: Term, right: Term) -> Result<Term> {
        let next = match self.op(left) {
            Op::Numeral(value) => self.numeral(value + 1u8)?,
            _ => self.with_numeral(Op::Add, left, 1)?,
        };
        self.make(Op::Le, &[next, right])
    }

    /// The fact that an index or a type is defined.
    pub fn defined(&mut self, term: Term) -> Result<Term> {
        self.make(if self.sort(term) == Sort::Type { Op::Subtype } else { Op::Le }, &[term, term])
    }

    pub(crate) fn with_numeral(&mut self, op: Op, left: Term, right: u8) -> Result<Term> {
        let right = self.numeral(right)?;
        self.make(op, &[left, right])
    }

    /// An index variable that no caller can name. Whoever takes one binds it before returning.
    pub(crate) fn scratch(&mut self, name: &str) -> Result<Term> {
        self.intern(Op::Var(Sort::Index, format!("#{name}").into()), &[], None)
    }

    pub(crate) fn occurs(&self, variable: Term, term: Term) -> bool {
        self.free(term).binary_search(&variable).is_ok()
    }

    /// The two sides of a fact.
    pub(crate) fn sides(&self, fact: Term) -> [Term; 2] {
        [self.parts(fact)[0], self.parts(fact)[1]]
    }

    /// The parts of `term`, which must have the head `op`.
    pub(crate) fn expect<const N: usize>(
        &self,
        term: Term,
        op: Op,
        condition: &'static str,
    ) -> Result<[Term; N]> {
        match self.parts(term).try_into() {
            Ok(parts) if *self.op(term) == op => Ok(parts),
            _ => reject(condition, &[term]),
        }
    }

    /// Refuses a part that was taken from under its binder.
    pub(crate) fn check_whole(&self, term: Term) -> Result<()> {
        require(self.node(term).loose == 0, "a bound variable must stay under its binder", &[term])
    }

    pub(crate) fn check_variable(&self, term: Term, sort: Sort) -> Result<()> {
        let named =
            matches!(self.op(term), Op::Var(of, name) if *of == sort && !name.starts_with('#'));
        require(named, "a variable of the right sort is needed here", &[term])
    }

    /// The sort of a term with this head and these parts.
    pub(crate) fn sort_of(&self, op: &Op, parts: &[Term]) -> Result<Sort> {
        use Sort::{Constraint, Index, Program, Subtyping, Type};
        // One too many is enough to be refused, and an arity may be absurdly large.
        let alike = |sort, count: usize| vec![sort; count.min(parts.len() + 1)];
        let (sort, wanted): (Sort, &[Sort]) = match op {
            Op::Var(sort, _) | Op::Bound(sort, _) => (*sort, &[]),
            Op::Literal(_) => (Program, &[]),
            Op::Lam | Op::Fix | Op::Succ | Op::Pred => (Program, &[Program]),
            Op::App | Op::Compare(_) => (Program, &[Program; 2]),
            Op::Ifz => (Program, &[Program; 3]),
            Op::Operator(op) => (Program, &alike(Program, op.operands()?)),
            Op::Data(access) => (Index, &alike(Index, access.arity()?)),
            Op::Numeral(_) => (Index, &[]),
            Op::Log2 | Op::Fst | Op::Snd => (Index, &[Index]),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => (Index, &[Index; 2]),
            Op::Pow | Op::Min | Op::Max | Op::Sum | Op::Pair => (Index, &[Index; 2]),
            Op::Forest => (Index, &[Index; 3]),
            Op::If => (Index, &[Index; 4]),
            Op::Call(symbol) => (Index, &alike(Index, self.arity(*symbol))),
            Op::Nat => (Type, &[Index; 2]),
            Op::Modal => (Type, &[Index, Type, Type]),
            Op::Le | Op::Eq => (Constraint, &[Index; 2]),
            Op::Subtype => (Subtyping, &[Type; 2]),
        };
        let fits = parts.iter().map(|&part| self.sort(part)).eq(wanted.iter().copied());
        require(fits, "a term must have the right number and sorts of parts", parts)?;
        Ok(sort)
    }
}
