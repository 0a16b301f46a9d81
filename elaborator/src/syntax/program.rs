//! PCF terms and the definitions that name them: what a source is once its names are resolved.

use std::collections::HashMap;
use std::sync::Arc;

use dlpcf_kernel::Op;
use num_bigint::BigUint;

use super::files::Files;
use super::index::Indices;
use super::limits::check_depth;
use super::{Claim, Derivation, Fault, IndexFunction, Lemma, Span, arena_id};

arena_id! {
    /// A node of a term. Its parts have smaller ids.
    TermId
}

arena_id! {
    /// A binder in the text. The copies that nesting makes of it share the id, and none lies inside another.
    VarId
}

arena_id! {
    /// A top-level definition, numbered in the order in which they are read.
    DefId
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
}

/// The arena of terms and their binders.
#[derive(Default)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    var_names: Vec<String>,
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

    pub(crate) fn var_name(&self, var: VarId) -> &str {
        &self.var_names[var.position()]
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn var_count(&self) -> usize {
        self.var_names.len()
    }

    pub(super) fn new_var(&mut self, name: &str) -> VarId {
        self.var_names.push(name.to_owned());
        VarId::new(self.var_names.len() - 1)
    }

    pub(super) fn add(&mut self, term: Term, span: Span) -> Result<TermId, Fault> {
        let depth_of = |id: TermId| self.nodes[id.position()].depth;
        let depth = 1 + term.parts().into_iter().map(depth_of).max().unwrap_or(0);
        check_depth(depth, span)?;
        let id = TermId::new(self.nodes.len());
        self.nodes.push(Node { term, span, depth, origin: id });
        Ok(id)
    }

    /// A node like `origin` but with the parts of `term`; `origin` itself if they are the same.
    pub(super) fn copy(&mut self, origin: TermId, term: Term) -> Result<TermId, Fault> {
        if *self.get(origin) == term {
            return Ok(origin);
        }
        let id = self.add(term, self.span(origin))?;
        self.nodes[id.position()].origin = origin;
        Ok(id)
    }

    pub(super) fn leading_params(&self, mut id: TermId) -> Vec<String> {
        let mut params = Vec::new();
        loop {
            match *self.get(id) {
                Term::Lam(var, body) => {
                    params.push(self.var_name(var).to_owned());
                    id = body;
                }
                Term::Fix(_, body) => id = body,
                _ => return params,
            }
        }
    }
}

/// What each top-level name means at some place in a file.
pub(super) type Globals = HashMap<Arc<str>, DefId>;

/// A file with its imports. Every list is in the order of reading.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) files: Files,
    pub(crate) terms: Terms,
    pub(crate) indices: Indices,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) groups: Vec<Group>,
    pub(crate) functions: Vec<IndexFunction>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) lemmas: Vec<Lemma>,
    pub(crate) derivations: Vec<Derivation>,
    /// Whether the root file is a `.drv`.
    pub(crate) by_hand: bool,
    /// As they stand at the end of the root file.
    pub(super) globals: Globals,
    /// For each definition, the first node of its term that is not a `Def`.
    unfolded: Vec<TermId>,
}

impl Program {
    pub(crate) fn lookup(&self, name: &str) -> Option<DefId> {
        self.globals.get(name).copied()
    }

    /// The term that `id` stands for, which is not a `Def`.
    pub(crate) fn unfold(&self, id: TermId) -> TermId {
        match self.terms.get(id) {
            Term::Def(def) => self.unfolded[def.position()],
            _ => id,
        }
    }

    pub(super) fn define(&mut self, definition: Definition) -> DefId {
        self.unfolded.push(self.unfold(definition.term));
        self.definitions.push(definition);
        DefId::new(self.definitions.len() - 1)
    }
}
