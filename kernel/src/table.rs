//! The one table of all terms, with what is worked out once about each.

use std::hash::BuildHasher;
use std::ops::Range;

use crate::error::reject;
use crate::hashing::Map;
use crate::{Error, Kernel, Op, Result, Sort};

/// A handle on a term. It is greater than the handles of the term's parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

pub(crate) struct Node {
    pub op: Op,
    /// Where the parts are in [`Table::lists`].
    parts: Range<u32>,
    /// Likewise for the free variables, which are sorted.
    free: Range<u32>,
    pub sort: Sort,
    /// How many binders around the term its bound variables reach out to.
    pub loose: u32,
    depth: u32,
    /// For a type, a number that two types share exactly when they have one skeleton.
    skeleton: u32,
    /// For a binder, the variable that it was first built with, and otherwise the term itself. It
    /// affects printing alone.
    hint: Term,
    /// Set once the term is found to be defined under every valuation.
    pub total: bool,
    /// Its key in [`Table::handles`].
    key: u32,
}

#[derive(Default)]
pub(crate) struct Table {
    nodes: Vec<Node>,
    /// The lists of all nodes, end to end.
    lists: Vec<Term>,
    /// Each node, in the [`shelf`] for its parts, under the first unused key from the hash of its
    /// head and parts upwards.
    handles: Vec<Map<u32, Term>>,
    skeletons: Map<(u32, u32), u32>,
}

/// Nodes count in 32 bits, to stay small. Nothing wraps: a larger count is a limit.
fn narrow(count: usize) -> Result<u32> {
    count.try_into().map_err(|_| Error::Limit("memory"))
}

/// Terms are shelved by their newest part. Work on recent terms then stays in the processor's cache.
fn shelf(parts: &[Term]) -> usize {
    parts.iter().max().map_or(0, |newest| newest.0 as usize / 8192 + 1)
}

/// The room that a table keeps when it shrinks. It is enough that growing again takes metered work.
fn room_for(entries: usize) -> usize {
    2 * entries + 4096
}

impl Table {
    fn list(&self, range: &Range<u32>) -> &[Term] {
        &self.lists[range.start as usize..range.end as usize]
    }

    /// The key for this head and these parts, and the term under it if there is one.
    fn find(&mut self, op: &Op, parts: &[Term]) -> (u32, Option<Term>) {
        self.handles.resize_with(self.handles.len().max(shelf(parts) + 1), Map::default);
        let handles = &self.handles[shelf(parts)];
        let mut key = (handles.hasher().hash_one((op, parts)) >> 32) as u32;
        while let Some(&term) = handles.get(&key) {
            let node = &self.nodes[term.0 as usize];
            if node.op == *op && self.list(&node.parts) == parts {
                return (key, Some(term));
            }
            key = key.wrapping_add(1);
        }
        (key, None)
    }

    fn store(&mut self, list: &[Term]) -> Result<Range<u32>> {
        let start = narrow(self.lists.len())?;
        self.lists.extend_from_slice(list);
        Ok(start..narrow(self.lists.len())?)
    }
}

impl Kernel {
    /// The head of a term.
    pub fn op(&self, term: Term) -> &Op {
        &self.node(term).op
    }

    /// The parts of a term. Those under a binder are for reading only: see [`Kernel::open`].
    pub fn parts(&self, term: Term) -> &[Term] {
        self.terms.list(&self.node(term).parts)
    }

    /// The sort of a term.
    pub fn sort(&self, term: Term) -> Sort {
        self.node(term).sort
    }

    /// The free variables of a term.
    pub fn free(&self, term: Term) -> &[Term] {
        self.terms.list(&self.node(term).free)
    }

    /// The variable that a binder was first built with, as a suggestion for printing it. It may be
    /// free in the binder, and its name may be one that [`Kernel::variable`] refuses.
    pub fn hint(&self, binder: Term) -> Option<Term> {
        Some(self.node(binder).hint).filter(|&hint| hint != binder)
    }

    pub(crate) fn node(&self, term: Term) -> &Node {
        &self.terms.nodes[term.0 as usize]
    }

    pub(crate) fn mark_total(&mut self, term: Term) {
        self.terms.nodes[term.0 as usize].total = true;
    }

    /// The term with this head and these parts. It is the one place where terms are made.
    pub(crate) fn intern(&mut self, op: Op, parts: &[Term], hint: Option<Term>) -> Result<Term> {
        let words = match &op {
            Op::Numeral(value) | Op::Literal(value) => self.meter.number(value.bits())?,
            Op::Var(_, name) => name.len() / 8,
            _ => parts.len(),
        };
        self.meter.work(4 + words)?;
        let key = match self.terms.find(&op, parts) {
            (_, Some(term)) => return Ok(term),
            (key, None) => key,
        };
        self.meter.hold(176 + 16 * words)?;
        let term = self.add_node(key, op, parts, hint)?;
        self.terms.handles[shelf(parts)].insert(key, term);
        Ok(term)
    }

    /// Runs `check`, which must keep no handle on a term that it makes. If it succeeds, those terms
    /// are dropped again, newest first, which leaves each older term under its key.
    pub(crate) fn tidily(&mut self, check: impl FnOnce(&mut Kernel) -> Result<()>) -> Result<()> {
        let (nodes, lists, held) =
            (self.terms.nodes.len(), self.terms.lists.len(), self.meter.held());
        check(self)?;
        if self.transcript.is_none() {
            while self.terms.nodes.len() > nodes
                && let Some(node) = self.terms.nodes.pop()
            {
                let shelf = shelf(self.terms.list(&node.parts));
                let handles = &mut self.terms.handles[shelf];
                handles.remove(&node.key);
                handles.shrink_to(room_for(handles.len()));
            }
            self.terms.lists.truncate(lists);
            self.terms.lists.shrink_to(room_for(lists));
            self.terms.nodes.shrink_to(room_for(nodes));
            self.meter.release_to(held);
        }
        Ok(())
    }

    fn add_node(&mut self, key: u32, op: Op, parts: &[Term], hint: Option<Term>) -> Result<Term> {
        let term = Term(narrow(self.terms.nodes.len())?);
        let (sort, skeleton) = (self.sort_of(&op, parts)?, self.skeleton_of(&op, parts)?);
        let (mut loose, mut depth) = (0, 0);
        for (position, part) in parts.iter().map(|&part| self.node(part)).enumerate() {
            loose = loose.max((part.loose as usize).saturating_sub(op.binders_over(position)));
            depth = depth.max(part.depth as usize);
        }
        self.meter.depth(depth + 1)?;
        let loose = narrow(if let Op::Bound(_, index) = op { index + 1 } else { loose })?;
        let free =
            if let Op::Var(..) = op { self.terms.store(&[term]) } else { self.union(parts) }?;
        let (parts, depth) = (self.terms.store(parts)?, narrow(depth + 1)?);
        let hint = hint.unwrap_or(term);
        let node = Node { op, parts, free, sort, loose, depth, skeleton, hint, total: false, key };
        self.terms.nodes.push(node);
        Ok(term)
    }

    /// The free variables of all of `parts`. Most often one part has them all, and lends its list.
    fn union(&mut self, parts: &[Term]) -> Result<Range<u32>> {
        let Some(&widest) = parts.iter().max_by_key(|&&part| self.node(part).free.len()) else {
            return Ok(0..0);
        };
        let mut more = Vec::new();
        for &part in parts.iter().filter(|&&part| part != widest) {
            self.meter.work(self.free(part).len())?;
            more.extend(self.free(part).iter().filter(|&&variable| !self.occurs(variable, widest)));
            self.meter.briefly(|| self.meter.hold(16 * more.len()))?;
        }
        if more.is_empty() {
            return Ok(self.node(widest).free.clone());
        }
        more.extend(self.free(widest));
        self.meter.work(more.len())?;
        more.sort();
        more.dedup();
        self.meter.hold(8 * more.len())?;
        self.terms.store(&more)
    }

    fn skeleton_of(&mut self, op: &Op, parts: &[Term]) -> Result<u32> {
        let skeleton = |position: usize| self.node(parts[position]).skeleton;
        match op {
            Op::Modal => {
                let (arrow, next) = ((skeleton(1), skeleton(2)), self.terms.skeletons.len() + 1);
                Ok(*self.terms.skeletons.entry(arrow).or_insert(narrow(next)?))
            }
            Op::Subtype if skeleton(0) != skeleton(1) => {
                reject("subtyping needs types with one skeleton", parts)
            }
            _ => Ok(0),
        }
    }
}
