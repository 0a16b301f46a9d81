//! Programs, indices, types and facts, in one table of shared nodes (spec, sections 1 to 3).
//!
//! Free variables have names and bound ones have de Bruijn indices, and equal nodes are stored
//! once. So two terms are the same, up to bound names, exactly when their handles are equal.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::error::{reject, require};
use crate::hashing::Map;
use crate::{Error, Kernel, Result, Symbol};

/// A handle on a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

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

pub(crate) struct Node {
    pub op: Op,
    /// Where the parts are in [`Table::lists`].
    parts: Range<usize>,
    pub sort: Sort,
    /// Likewise for the free variables, which are sorted.
    free: Range<usize>,
    /// How many binders around the term its bound variables reach out to.
    pub loose: usize,
    depth: usize,
    /// For a type, a number that two types share exactly when they have one skeleton.
    skeleton: usize,
    /// For a binder, the variable that it was first built with. It affects printing alone.
    pub hint: Option<Term>,
    /// Set once the term is found to be defined under every valuation.
    pub total: bool,
}

#[derive(Default)]
pub(crate) struct Table {
    nodes: Vec<Node>,
    /// The lists of all nodes, end to end.
    lists: Vec<Term>,
    /// Each node, under the first unused key from the hash of its head and parts upwards.
    handles: Map<u64, Term>,
    skeletons: Map<(usize, usize), usize>,
}

impl Table {
    fn store(&mut self, list: &[Term]) -> Range<usize> {
        self.lists.extend_from_slice(list);
        self.lists.len() - list.len()..self.lists.len()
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
    /// The head of a term.
    pub fn op(&self, term: Term) -> &Op {
        &self.node(term).op
    }

    /// The parts of a term. Those under a binder are for reading only: see [`Kernel::open`].
    pub fn parts(&self, term: Term) -> &[Term] {
        &self.terms.lists[self.node(term).parts.clone()]
    }

    /// The sort of a term.
    pub fn sort(&self, term: Term) -> Sort {
        self.node(term).sort
    }

    /// The free variables of a term.
    pub fn free(&self, term: Term) -> &[Term] {
        &self.terms.lists[self.node(term).free.clone()]
    }

    /// The variable that a binder was first built with, as a suggestion for printing it. It may be
    /// free in the binder, and its name may be one that [`Kernel::variable`] refuses.
    pub fn hint(&self, binder: Term) -> Option<Term> {
        self.node(binder).hint
    }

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

    pub(crate) fn node(&self, term: Term) -> &Node {
        &self.terms.nodes[term.0 as usize]
    }

    pub(crate) fn mark_total(&mut self, term: Term) {
        self.terms.nodes[term.0 as usize].total = true;
    }

    pub(crate) fn occurs(&self, variable: Term, term: Term) -> bool {
        self.free(term).binary_search(&variable).is_ok()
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
    fn sort_of(&self, op: &Op, parts: &[Term]) -> Result<Sort> {
        use Sort::{Constraint, Index, Program, Subtyping, Type};
        let (sort, wanted): (Sort, &[Sort]) = match op {
            Op::Var(sort, _) | Op::Bound(sort, _) => (*sort, &[]),
            Op::Literal(_) => (Program, &[]),
            Op::Lam | Op::Fix | Op::Succ | Op::Pred => (Program, &[Program]),
            Op::App => (Program, &[Program; 2]),
            Op::Ifz => (Program, &[Program; 3]),
            Op::Numeral(_) => (Index, &[]),
            Op::Log2 => (Index, &[Index]),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => (Index, &[Index; 2]),
            Op::Pow | Op::Min | Op::Max | Op::Sum => (Index, &[Index; 2]),
            Op::Forest => (Index, &[Index; 3]),
            Op::If => (Index, &[Index; 4]),
            Op::Call(symbol) => (Index, &vec![Index; self.arity(*symbol)]),
            Op::Nat => (Type, &[Index; 2]),
            Op::Modal => (Type, &[Index, Type, Type]),
            Op::Le | Op::Eq => (Constraint, &[Index; 2]),
            Op::Subtype => (Subtyping, &[Type; 2]),
        };
        let fits = parts.iter().map(|&part| self.sort(part)).eq(wanted.iter().copied());
        require(fits, "a term must have the right number and sorts of parts", parts)?;
        Ok(sort)
    }

    fn skeleton_of(&mut self, op: &Op, parts: &[Term]) -> Result<usize> {
        let skeleton = |position: usize| self.node(parts[position]).skeleton;
        match op {
            Op::Modal => {
                let (arrow, next) = ((skeleton(1), skeleton(2)), self.terms.skeletons.len() + 1);
                Ok(*self.terms.skeletons.entry(arrow).or_insert(next))
            }
            Op::Subtype if skeleton(0) != skeleton(1) => {
                reject("subtyping needs types with one skeleton", parts)
            }
            _ => Ok(0),
        }
    }

    /// The one place where nodes are made.
    pub(crate) fn intern(&mut self, op: Op, parts: &[Term], hint: Option<Term>) -> Result<Term> {
        let words = match &op {
            Op::Numeral(value) | Op::Literal(value) => self.meter.number(value.bits())?,
            Op::Var(_, name) => name.len() / 8,
            _ => parts.len(),
        };
        self.meter.work(4 + words)?;
        let mut key = self.terms.handles.hasher().hash_one((&op, parts));
        while let Some(&term) = self.terms.handles.get(&key) {
            if *self.op(term) == op && self.parts(term) == parts {
                return Ok(term);
            }
            key = key.wrapping_add(1);
        }
        let term = Term(self.terms.nodes.len().try_into().map_err(|_| Error::Limit("memory"))?);
        let (sort, skeleton) = (self.sort_of(&op, parts)?, self.skeleton_of(&op, parts)?);
        let mut free = if matches!(op, Op::Var(..)) { vec![term] } else { Vec::new() };
        let mut loose = if let Op::Bound(_, index) = op { index + 1 } else { 0 };
        let mut depth = 1;
        for (position, &part) in parts.iter().enumerate() {
            self.meter.work(self.free(part).len())?;
            free.extend_from_slice(self.free(part));
            let part = self.node(part);
            loose = loose.max(part.loose.saturating_sub(op.binders_over(position)));
            depth = depth.max(part.depth + 1);
        }
        free.sort();
        free.dedup();
        self.meter.depth(depth)?;
        self.meter.hold(320 + 16 * words + 8 * free.len())?;
        let (parts, free) = (self.terms.store(parts), self.terms.store(&free));
        let node = Node { op, parts, sort, free, loose, depth, skeleton, hint, total: false };
        self.terms.nodes.push(node);
        self.terms.handles.insert(key, term);
        Ok(term)
    }
}
