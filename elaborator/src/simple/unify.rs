//! Types with unknowns, as a graph that unification merges. Sharing keeps each operation linear.

use std::collections::HashMap;

use super::types::{Shape, TooLarge, Type, TypeId, Types, show};
use crate::syntax::{arena_id, deeper};

/// Steps of inference in a whole source. Making a node counts as [`NODE_COST`] of them.
pub(super) const MAX_WORK: usize = 200_000_000;
const NODE_COST: usize = 20;

arena_id! {
    /// A type that may hold unknowns.
    Node
}

impl Node {
    pub(super) const NAT: Self = Self(0);
}

#[derive(Clone, Copy)]
enum Entry {
    Nat,
    Arrow(Node, Node),
    /// Unless it is `nested` in some arrow, it cannot occur in another type and needs no check.
    Unknown {
        nested: bool,
    },
    Same(Node),
}

pub(super) enum Clash {
    Shapes,
    /// An unknown would have to contain itself.
    Cycle,
}

#[derive(Default)]
pub(super) struct Graph {
    /// Acyclic.
    entries: Vec<Entry>,
    /// For each node, the last occurs check that visited it.
    visited: Vec<usize>,
    checks: usize,
    work: usize,
    /// The final type of each node that has been asked for one.
    settled: HashMap<Node, TypeId>,
    generics: usize,
}

impl Graph {
    /// Forgets everything but the work done. It must be called before the first use too.
    pub(super) fn restart(&mut self) {
        *self = Self { work: self.work, ..Self::default() };
        self.add(Entry::Nat);
    }

    pub(super) fn exhausted(&self) -> bool {
        self.work > MAX_WORK
    }

    fn add(&mut self, entry: Entry) -> Node {
        self.work += NODE_COST;
        self.entries.push(entry);
        self.visited.push(0);
        Node::new(self.entries.len() - 1)
    }

    pub(super) fn unknown(&mut self) -> Node {
        self.add(Entry::Unknown { nested: false })
    }

    pub(super) fn arrow(&mut self, from: Node, to: Node) -> Node {
        self.nest(from);
        self.nest(to);
        self.add(Entry::Arrow(from, to))
    }

    fn nest(&mut self, node: Node) {
        if let (root, Entry::Unknown { .. }) = self.find(node) {
            self.entries[root.position()] = Entry::Unknown { nested: true };
        }
    }

    /// The node that stands for all those merged with `node`, and its entry, which is not `Same`.
    fn find(&mut self, mut node: Node) -> (Node, Entry) {
        let mut root = node;
        while let Entry::Same(next) = self.entries[root.position()] {
            root = next;
        }
        while let Entry::Same(next) = &mut self.entries[node.position()] {
            node = std::mem::replace(next, root);
        }
        (root, self.entries[root.position()])
    }

    /// The domain and codomain of `node`, which becomes an arrow if it is unknown. `None` for `Nat`.
    pub(super) fn split(&mut self, node: Node) -> Option<(Node, Node)> {
        match self.find(node) {
            (_, Entry::Arrow(from, to)) => Some((from, to)),
            (root, Entry::Unknown { .. }) => {
                let (from, to) = (
                    self.add(Entry::Unknown { nested: true }),
                    self.add(Entry::Unknown { nested: true }),
                );
                self.entries[root.position()] = Entry::Arrow(from, to);
                Some((from, to))
            }
            _ => None,
        }
    }

    pub(super) fn unify(&mut self, left: Node, right: Node) -> Result<(), Clash> {
        self.work += 1;
        match (self.find(left), self.find(right)) {
            ((left, _), (right, _)) if left == right => {}
            ((unknown, Entry::Unknown { nested }), (other, _))
            | ((other, _), (unknown, Entry::Unknown { nested })) => {
                if nested {
                    if self.occurs(unknown, other) {
                        return Err(Clash::Cycle);
                    }
                    self.nest(other);
                }
                self.entries[unknown.position()] = Entry::Same(other);
            }
            (
                (left, Entry::Arrow(left_from, left_to)),
                (right, Entry::Arrow(right_from, right_to)),
            ) => {
                deeper(|| {
                    self.unify(left_from, right_from).and_then(|()| self.unify(left_to, right_to))
                })?;
                self.entries[left.position()] = Entry::Same(right);
            }
            _ => return Err(Clash::Shapes),
        }
        Ok(())
    }

    /// Once the work is exhausted this answers yes, which ends unification with the graph still acyclic.
    fn occurs(&mut self, unknown: Node, inside: Node) -> bool {
        self.checks += 1;
        let mut pending = vec![inside];
        while let Some(node) = pending.pop() {
            self.work += 1;
            match self.find(node) {
                (root, _) if root == unknown || self.exhausted() => return true,
                (root, Entry::Arrow(from, to)) if self.visited[root.position()] != self.checks => {
                    self.visited[root.position()] = self.checks;
                    pending.extend([to, from]);
                }
                _ => {}
            }
        }
        false
    }

    /// A copy of `ty` with `args` for its generics.
    pub(super) fn instance(
        &mut self,
        types: &Types,
        ty: TypeId,
        args: &[Node],
        done: &mut HashMap<TypeId, Node>,
    ) -> Node {
        match types.get(ty) {
            Type::Nat => Node::NAT,
            Type::Generic(number) => args[number],
            Type::Arrow(..) if done.contains_key(&ty) => done[&ty],
            Type::Arrow(from, to) => {
                let [from, to] =
                    [from, to].map(|part| deeper(|| self.instance(types, part, args, done)));
                let node = self.arrow(from, to);
                done.insert(ty, node);
                node
            }
        }
    }

    /// The final type of `node`. An unknown met for the first time becomes a generic or else `Nat`.
    pub(super) fn settle(
        &mut self,
        types: &mut Types,
        node: Node,
        generalise: bool,
    ) -> Result<TypeId, TooLarge> {
        let (root, entry) = self.find(node);
        if let Some(&id) = self.settled.get(&root) {
            return Ok(id);
        }
        let ty = match entry {
            Entry::Arrow(from, to) => deeper(|| {
                Ok(Type::Arrow(
                    self.settle(types, from, generalise)?,
                    self.settle(types, to, generalise)?,
                ))
            })?,
            Entry::Unknown { .. } if generalise => {
                self.generics += 1;
                Type::Generic(self.generics - 1)
            }
            _ => return Ok(TypeId::NAT),
        };
        let id = types.intern(ty)?;
        self.settled.insert(root, id);
        Ok(id)
    }

    /// How many generics [`Self::settle`] has made.
    pub(super) fn generics(&self) -> usize {
        self.generics
    }

    /// Prints types for one message, so an unknown has the same name in all of them.
    pub(super) fn show<const N: usize>(&mut self, nodes: [Node; N]) -> [String; N] {
        let mut names = HashMap::new();
        let mut shape = |node| match self.find(node) {
            (_, Entry::Arrow(from, to)) => Shape::Arrow(from, to),
            (root, Entry::Unknown { .. }) => {
                let next = names.len();
                Shape::Variable(*names.entry(root).or_insert(next))
            }
            _ => Shape::Nat,
        };
        nodes.map(|node| show(node, &mut shape))
    }
}
