//! Sorts with unknowns, and their unification.

use dlpcf_export::data::Sort;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most parts in the sort of a variable or of a measured value. Unification has no occurs
/// check, so this also stops a sort that contains itself.
const MAX_PARTS: usize = 1_000;

/// The most parts of a sort that a message spells out.
const SHOWN_PARTS: usize = 30;

/// A sort that may still have unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slot(usize);

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Head {
    Nat,
    Bool,
    List,
    Tuple,
    Named(String),
}

enum Node {
    Unknown,
    Same(Slot),
    Known(Head, Vec<Slot>),
}

pub(super) struct Slots(Vec<Node>);

impl Slots {
    pub const NAT: Slot = Slot(0);

    pub fn new() -> Slots {
        Slots(vec![Node::Known(Head::Nat, Vec::new())])
    }

    pub fn unknown(&mut self) -> Slot {
        self.0.push(Node::Unknown);
        Slot(self.0.len() - 1)
    }

    pub fn known(&mut self, head: Head, parts: Vec<Slot>) -> Slot {
        self.0.push(Node::Known(head, parts));
        Slot(self.0.len() - 1)
    }

    /// `sort`, with an unknown for each parameter. `parameters` has those that were met before.
    pub fn instance(&mut self, sort: &Sort, parameters: &mut FxHashMap<usize, Slot>) -> Slot {
        let head = match sort {
            Sort::Nat => return Slots::NAT,
            Sort::Parameter(at) => return *parameters.entry(*at).or_insert_with(|| self.unknown()),
            Sort::Bool => Head::Bool,
            Sort::List(_) => Head::List,
            Sort::Tuple(_) => Head::Tuple,
            Sort::Named(name, _) => Head::Named(name.clone()),
        };
        let parts = sort.parts().iter().map(|part| self.instance(part, parameters)).collect();
        self.known(head, parts)
    }

    fn find(&mut self, start: Slot) -> Slot {
        let mut root = start;
        while let Node::Same(next) = self.0[root.0] {
            root = next;
        }
        let mut slot = start;
        while let Node::Same(next) = &mut self.0[slot.0] {
            slot = std::mem::replace(next, root);
        }
        root
    }

    pub fn head(&mut self, slot: Slot) -> Option<&Head> {
        let root = self.find(slot);
        if let Node::Known(head, _) = &self.0[root.0] { Some(head) } else { None }
    }

    /// Makes the two the same, if they can be.
    pub fn unify(&mut self, left: Slot, right: Slot) -> bool {
        let (mut pending, mut met) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.find(left), self.find(right));
            match (&self.0[left.0], &self.0[right.0]) {
                _ if left == right => {}
                (Node::Known(head, parts), Node::Known(other, others)) => {
                    if head != other || parts.len() != others.len() {
                        return false;
                    }
                    if met.insert((left, right)) {
                        pending.extend(parts.iter().copied().zip(others.iter().copied()));
                    }
                }
                (Node::Known(..), _) => self.0[right.0] = Node::Same(left),
                _ => self.0[left.0] = Node::Same(right),
            }
        }
        true
    }

    /// The sort, with `nat` for each unknown; unless it is too large.
    pub fn settled(&mut self, slot: Slot) -> Option<Sort> {
        let mut room = MAX_PARTS;
        Some(self.spell(slot, &Sort::Nat, &mut room)).filter(|_| room > 0)
    }

    /// For a message, with `_` for each unknown.
    pub fn shown(&mut self, slot: Slot) -> String {
        self.spell(slot, &Sort::Named("_".into(), Vec::new()), &mut { SHOWN_PARTS }).to_string()
    }

    /// What lies past the first `room` parts counts as `unknown`.
    fn spell(&mut self, slot: Slot, unknown: &Sort, room: &mut usize) -> Sort {
        *room = room.saturating_sub(1);
        let root = self.find(slot);
        let (Node::Known(head, parts), 1..) = (&self.0[root.0], *room) else {
            return unknown.clone();
        };
        let (head, parts) = (head.clone(), parts.clone());
        let mut parts = Vec::from_iter(parts.into_iter().map(|it| self.spell(it, unknown, room)));
        match head {
            Head::Nat => Sort::Nat,
            Head::Bool => Sort::Bool,
            Head::List => Sort::List(Box::new(parts.remove(0))),
            Head::Tuple => Sort::Tuple(parts),
            Head::Named(name) => Sort::Named(name, parts),
        }
    }
}
