//! Index terms, and the items that are made of them: index functions, claims and lemmas.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::limits::check_depth;
use super::{DefId, Fault, Span, Words, arena_id};
use crate::error::{quote, wrong_arity};

/// The sizes and the parts of data that have a name with no dot.
const DATA_WORDS: [&str; 9] =
    ["length", "size", "height", "total", "largest", "fst", "snd", "head", "tail"];

arena_id! {
    /// A node of an index term.
    IndexId
}

arena_id! {
    /// An `index` item, numbered in the order of the text.
    FunctionId
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Index {
    Nat(BigUint),
    /// A de Bruijn level: the parameters of the item from 0, then the binders around this place.
    Var(usize),
    Binary(Operator, IndexId, IndexId),
    /// The first branch if all the comparisons hold.
    If(Vec<Comparison>, IndexId, IndexId),
    Call(Callee, Vec<IndexId>),
    Build(Builder, Vec<IndexId>),
    /// The first case whose pattern has the constructor of the value.
    Match(IndexId, Vec<IndexCase>),
    /// `var` is bound in `body` alone.
    Sum {
        var: String,
        bound: IndexId,
        body: IndexId,
    },
    /// `var` is bound in `children` alone.
    Forest {
        var: String,
        start: IndexId,
        trees: IndexId,
        children: IndexId,
    },
}

/// A constructor, as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Builder {
    Nil,
    Cons,
    Tuple,
    /// Perhaps with its type in front, as in `tree.Leaf`.
    Named(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IndexCase {
    /// If there is only one, each field that it lists is a variable in `body`.
    pub(crate) patterns: Vec<IndexPattern>,
    pub(crate) body: IndexId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IndexPattern {
    /// Nothing for `_`.
    pub(crate) builder: Option<Builder>,
    /// How many fields it lists, unless one `_` stands for all of them.
    pub(crate) fields: Option<usize>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    /// Always has two arguments: longer calls are nested to the left.
    Min,
    /// Likewise.
    Max,
    Log2,
    Defined(FunctionId),
    /// A dotted name such as `fib.cost`, or a word for data such as `length` or `Node`. Only
    /// inference knows whether it exists, and its arity.
    Inferred(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Lt,
    Le,
    Eq,
    Ne,
    Ge,
    Gt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub(crate) left: IndexId,
    pub(crate) relation: Relation,
    pub(crate) right: IndexId,
    pub(crate) span: Span,
}

/// One conjunct of a `requires` or `shows` clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Compare(Comparison),
    Defined(IndexId),
}

#[derive(Clone, Debug)]
pub(crate) struct IndexFunction {
    pub(crate) name: String,
    /// Of the name.
    pub(crate) span: Span,
    pub(crate) params: Vec<String>,
    pub(crate) body: IndexId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Returns {
    Exactly(IndexId),
    Between(IndexId, IndexId),
}

/// `D` is the name of the definition until that is resolved.
#[derive(Clone, Debug)]
pub(crate) struct Claim<D = DefId> {
    pub(crate) def: D,
    /// Of the name.
    pub(crate) span: Span,
    pub(crate) params: Vec<String>,
    pub(crate) requires: Vec<Condition>,
    pub(crate) returns: Option<Returns>,
    /// The result is one more variable here, after the parameters.
    pub(crate) ensures: Vec<Condition>,
    pub(crate) costs: Option<IndexId>,
    pub(crate) decreases: Vec<IndexId>,
    pub(crate) imported: bool,
}

impl<D> Claim<D> {
    pub(super) fn about(self, def: DefId, imported: bool) -> Claim {
        let Self { span, params, requires, returns, ensures, costs, decreases, .. } = self;
        Claim { def, span, params, requires, returns, ensures, costs, decreases, imported }
    }
}

/// A `lemma` or an `assume` item.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub(crate) name: String,
    /// Of the name.
    pub(crate) span: Span,
    pub(crate) assumed: bool,
    pub(crate) imported: bool,
    pub(crate) params: Vec<String>,
    pub(crate) requires: Vec<Condition>,
    pub(crate) shows: Vec<Condition>,
    pub(crate) decreases: Vec<IndexId>,
}

struct Node {
    index: Index,
    span: Span,
    depth: usize,
}

/// The arena of index terms.
#[derive(Default)]
pub(crate) struct Indices(Vec<Node>);

impl Indices {
    pub(crate) fn get(&self, id: IndexId) -> &Index {
        &self.0[id.position()].index
    }

    pub(crate) fn span(&self, id: IndexId) -> Span {
        self.0[id.position()].span
    }

    /// The dotted names that are called.
    pub(crate) fn inferred(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|node| match &node.index {
            Index::Call(Callee::Inferred(name), _) => Some(name.as_str()),
            _ => None,
        })
    }

    pub(super) fn add(&mut self, index: Index, span: Span) -> Result<IndexId, Fault> {
        let deepest =
            |ids: &[IndexId]| ids.iter().map(|id| self.0[id.position()].depth).max().unwrap_or(0);
        let depth = 1 + match &index {
            Index::Nat(_) | Index::Var(_) => 0,
            Index::Binary(_, left, right) | Index::Sum { bound: left, body: right, .. } => {
                deepest(&[*left, *right])
            }
            // Each conjunct counts as a level, since it becomes an `if` of its own.
            Index::If(tests, yes, no) => {
                tests.iter().rfold(deepest(&[*yes, *no]), |depth, test| {
                    1 + depth.max(deepest(&[test.left, test.right]))
                })
            }
            Index::Call(_, args) | Index::Build(_, args) => deepest(args),
            // The value takes the place of each name in a pattern.
            Index::Match(value, cases) => {
                deepest(&[*value]) + deepest(&Vec::from_iter(cases.iter().map(|case| case.body)))
            }
            Index::Forest { start, trees, children, .. } => deepest(&[*start, *trees, *children]),
        };
        check_depth(depth, span)?;
        self.0.push(Node { index, span, depth });
        Ok(IndexId::new(self.0.len() - 1))
    }

    /// A function may be called before its item, so the parser leaves every call as a name.
    /// This resolves those of index functions, which hide the words for data.
    pub(super) fn link(&mut self, functions: &[IndexFunction], words: &Words) -> Result<(), Fault> {
        let mut by_name = HashMap::new();
        for (position, function) in functions.iter().enumerate() {
            if by_name.insert(function.name.as_str(), position).is_some() {
                let message =
                    format!("the index function {} is already defined", quote(&function.name));
                return Err(Fault::rejected(function.span, message));
            }
        }
        for node in &mut self.0 {
            let Index::Call(callee, args) = &mut node.index else { continue };
            let Callee::Inferred(name) = callee else { continue };
            if name.contains('.') {
                continue;
            }
            let Some(&position) = by_name.get(name.as_str()) else {
                let counted = name.strip_prefix("count_").unwrap_or(name);
                let constructor = words.constructor(&Builder::Named(counted.into()), 0, None);
                if DATA_WORDS.contains(&name.as_str()) || constructor.is_some() {
                    continue;
                }
                return Err(Fault::rejected(
                    node.span,
                    format!("no `index` item defines {}", quote(name)),
                ));
            };
            let arity = functions[position].params.len();
            if args.len() != arity {
                return Err(Fault::rejected(node.span, wrong_arity(name, arity, args.len())));
            }
            *callee = Callee::Defined(FunctionId::new(position));
        }
        Ok(())
    }
}
