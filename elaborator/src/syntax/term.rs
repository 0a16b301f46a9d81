//! PCF terms and the definitions that name them: what a source is once its patterns are compiled.

use dlpcf_kernel::Op;
use num_bigint::BigUint;

use super::limits::check_depth;
use super::{DefId, Fault, Span, TreeId, VarId, arena_id};

arena_id! {
    /// A node of a term. Its parts have smaller ids.
    TermId
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Var(VarId),
    Nat(BigUint),
    Lam(VarId, TermId),
    Fix(VarId, TermId),
    App(TermId, TermId),
    Succ(TermId),
    Pred(TermId),
    Ifz(TermId, TermId, TermId),
    /// An operator, a constructor, a field or a tag, by its head in the kernel's programs.
    Op(Op, Vec<TermId>),
    /// Stands for the closed term of an earlier definition.
    Def(DefId),
}

impl Term {
    /// From left to right. A `Def` has none.
    pub(crate) fn parts(&self) -> Vec<TermId> {
        match *self {
            Term::Var(_) | Term::Nat(_) | Term::Def(_) => Vec::new(),
            Term::Lam(_, part) | Term::Fix(_, part) | Term::Succ(part) | Term::Pred(part) => {
                vec![part]
            }
            Term::App(function, argument) => vec![function, argument],
            Term::Ifz(test, zero, other) => vec![test, zero, other],
            Term::Op(_, ref operands) => operands.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: String,
    /// Closed.
    pub(crate) term: TermId,
    /// Of the name.
    pub(crate) span: Span,
    /// The variables of the leading lambdas, under any `fix`. They may repeat, or be fewer than the arity.
    pub(crate) params: Vec<String>,
    pub(crate) imported: bool,
    /// Whether the name means another definition at the end of the root file.
    pub(crate) shadowed: bool,
}

/// The definitions of one `let` item, each with its term as written.
///
/// In a `let rec`, that is a `Fix` in which the variables of the other members are still free.
pub(crate) type Group = Vec<(DefId, TermId)>;

struct Node {
    term: Term,
    span: Span,
    depth: usize,
    origin: TermId,
    tree: Option<TreeId>,
}

/// The arena of terms.
#[derive(Default)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
}

impl Terms {
    pub(crate) fn get(&self, id: TermId) -> &Term {
        &self.nodes[id.position()].term
    }

    pub(crate) fn span(&self, id: TermId) -> Span {
        self.nodes[id.position()].span
    }

    /// The node as written, of which `id` is a copy; or `id` itself.
    pub(crate) fn origin(&self, id: TermId) -> TermId {
        self.nodes[id.position()].origin
    }

    /// The tree that has the node's type. A number that only compiled patterns compute has none.
    pub(crate) fn tree(&self, id: TermId) -> Option<TreeId> {
        self.nodes[id.position()].tree
    }

    pub(super) fn add(
        &mut self,
        term: Term,
        span: Span,
        tree: Option<TreeId>,
    ) -> Result<TermId, Fault> {
        let depth_of = |id: TermId| self.nodes[id.position()].depth;
        let depth = 1 + term.parts().into_iter().map(depth_of).max().unwrap_or(0);
        check_depth(depth, span)?;
        let id = TermId::new(self.nodes.len());
        self.nodes.push(Node { term, span, depth, origin: id, tree });
        Ok(id)
    }

    /// A node like `origin` but with the parts of `term`; `origin` itself if they are the same.
    pub(super) fn copy(&mut self, origin: TermId, term: Term) -> Result<TermId, Fault> {
        if *self.get(origin) == term {
            return Ok(origin);
        }
        let id = self.add(term, self.span(origin), self.tree(origin))?;
        self.nodes[id.position()].origin = origin;
        Ok(id)
    }

    pub(super) fn leading_params(&self, mut id: TermId) -> Vec<VarId> {
        let mut params = Vec::new();
        loop {
            match *self.get(id) {
                Term::Lam(var, body) => {
                    params.push(var);
                    id = body;
                }
                Term::Fix(_, body) => id = body,
                _ => return params,
            }
        }
    }
}
