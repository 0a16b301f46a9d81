//! The core program as the machine meets it: one node for each term, in the order of evaluation.
//!
//! A *block* is a node that is entered from elsewhere: the body of a `fun` or a `fix`, a branch, or
//! a top-level definition. Once it is entered, each of its *sites* runs exactly once.

use std::collections::BTreeSet;

use dlpcf_kernel::Op;
use num_bigint::BigUint;

use super::{Code, Kind, Name, Node, Var};
use crate::error::{Error, ErrorKind};
use crate::simple::TypeId;
use crate::syntax::VarId;

/// The nodes of a stepwise program, each counted with its free variables; and its sites.
pub(super) const MAX_SIZE: usize = 1_000_000;

pub(super) fn too_large() -> Error {
    let message = format!(
        "at all the types at which its parts are used, the program passes the limit of \
         {MAX_SIZE} nodes and variables for a derivation from runs"
    );
    Error::new(ErrorKind::Limit, message)
}

/// Those that a block leads to sort before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Block<'c> {
    node: &'c Node,
    /// The variable of the binder, if it is a body.
    bound: Option<Var>,
}

/// A node at one place in a block. A node that is shared may have several.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site<'c> {
    pub node: &'c Node,
    /// How many sites of the block get their values before it.
    pub position: usize,
}

/// A `fun` or a `fix`.
#[derive(Clone, Copy)]
pub(crate) struct Binder<'c> {
    pub var: VarId,
    pub recursive: bool,
    pub body: Block<'c>,
}

/// The top of a site.
pub(crate) enum Form<'c> {
    Var(VarId),
    Numeral(&'c BigUint),
    Succ(Site<'c>),
    Pred(Site<'c>),
    Op(&'c Op, Vec<Site<'c>>),
    App(Site<'c>, Site<'c>),
    Ifz(Site<'c>, [Block<'c>; 2]),
    Function(Binder<'c>),
    Def(Block<'c>),
}

/// The parts of a node that run in its own block.
pub(super) fn operands<'c>(kind: &Kind, parts: &'c [Code]) -> &'c [Code] {
    match kind {
        Kind::Lam(_) | Kind::Fix { .. } | Kind::Tower { .. } => &[],
        Kind::App { .. } if parts.len() == 1 => &[],
        Kind::Ifz => &parts[..1],
        Kind::Var(_)
        | Kind::Nat(_)
        | Kind::Succ(_)
        | Kind::Pred(_)
        | Kind::Op(_)
        | Kind::App { .. }
        | Kind::Call(_) => parts,
    }
}

fn written(var: Var) -> VarId {
    match var.name {
        Name::Bound(var) => var,
        Name::Input(_) => unreachable!("no term of a source mentions an input"),
    }
}

/// Each variable once, in the order of the source.
fn in_order<'c>(vars: impl Iterator<Item = &'c Var>) -> Vec<(VarId, TypeId)> {
    let mut vars: Vec<_> = vars.map(|&var| (written(var), var.ty)).collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

impl<'c> Block<'c> {
    /// For a node of [`Codes::stepwise`](super::Codes::stepwise) that is no body.
    pub fn new(node: &'c Node) -> Self {
        Block { node, bound: None }
    }

    /// The whole term.
    pub fn root(self) -> Site<'c> {
        Site { node: self.node, position: self.node.sites - 1 }
    }

    /// In the order in which they get their values.
    pub fn sites(self) -> Vec<Site<'c>> {
        let (mut sites, mut pending) = (Vec::new(), vec![self.root()]);
        while let Some(site) = pending.pop() {
            sites.push(site);
            pending.extend(site.operands());
        }
        sites.reverse();
        sites
    }

    /// Its free variables, and the one that is bound if it is a body.
    pub fn variables(self) -> Vec<(VarId, TypeId)> {
        in_order(self.node.free.iter().chain(&self.bound))
    }

    /// Itself and all those that it leads to.
    pub fn reached(self) -> Result<BTreeSet<Block<'c>>, Error> {
        let (mut reached, mut pending, mut size) = (BTreeSet::new(), vec![self], 0usize);
        while let Some(block) = pending.pop() {
            if !reached.insert(block) {
                continue;
            }
            size = size.saturating_add(block.node.sites);
            if size > MAX_SIZE {
                return Err(too_large());
            }
            for site in block.sites() {
                match site.form() {
                    Form::Ifz(_, branches) => pending.extend(branches),
                    Form::Function(Binder { body: inner, .. }) | Form::Def(inner) => {
                        pending.push(inner)
                    }
                    Form::Var(_)
                    | Form::Numeral(_)
                    | Form::Succ(_)
                    | Form::Pred(_)
                    | Form::Op(..)
                    | Form::App(..) => {}
                }
            }
        }
        Ok(reached)
    }
}

impl<'c> Site<'c> {
    /// The sites that it needs the values of, from the left.
    pub fn operands(self) -> Vec<Site<'c>> {
        let mut passed = self.position + 1 - self.node.sites;
        let site = |node: &'c Code| {
            passed += node.sites;
            Site { node, position: passed - 1 }
        };
        operands(&self.node.kind, &self.node.parts).iter().map(site).collect()
    }

    pub fn form(self) -> Form<'c> {
        let (node, operands) = (self.node, self.operands());
        let function = |var, recursive| {
            let body = Block { node: node.body(), bound: Some(var) };
            Form::Function(Binder { var: written(var), recursive, body })
        };
        match node.kind {
            Kind::Var(var) => Form::Var(written(var)),
            Kind::Nat(ref numeral) => Form::Numeral(numeral),
            Kind::Succ(_) => Form::Succ(operands[0]),
            Kind::Pred(_) => Form::Pred(operands[0]),
            Kind::Op(ref head) => Form::Op(head, operands),
            Kind::Ifz => Form::Ifz(operands[0], [1, 2].map(|arm| Block::new(&node.parts[arm]))),
            Kind::Lam(var) => function(var, false),
            Kind::Fix { own, .. } => function(own, true),
            Kind::App { .. } if operands.is_empty() => Form::Def(Block::new(&node.parts[0])),
            Kind::App { .. } => Form::App(operands[0], operands[1]),
            Kind::Call(_) | Kind::Tower { .. } => unreachable!("these are for summaries alone"),
        }
    }
}

impl Node {
    /// The variables that it hands to the blocks that it leads to.
    pub fn captured(&self) -> Vec<(VarId, TypeId)> {
        if self.is_function() {
            return in_order(self.free.iter());
        }
        let blocks = &self.parts[operands(&self.kind, &self.parts).len()..];
        in_order(blocks.iter().flat_map(|block| &block.free))
    }
}
