//! Types with unknowns, as a graph that unification merges. Sharing keeps each operation linear.

use std::collections::HashMap;
use std::rc::Rc;

use super::notation::{Shape, show};
use super::types::{Form, Head, TooLarge, Type, TypeId, Types};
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
    /// By its position in [`Graph::data`].
    Data(u32),
    Unknown {
        /// Unless it is part of another type, it cannot occur in one and needs no check.
        nested: bool,
        /// Whether data holds it, so that it cannot be a function.
        in_data: bool,
    },
    Same(Node),
}

pub(super) enum Clash {
    Shapes,
    /// An unknown would have to contain itself.
    Cycle,
    /// Data would have to hold a function.
    FunctionInData,
}

#[derive(Default)]
pub(super) struct Graph {
    /// Acyclic.
    entries: Vec<Entry>,
    /// The head and parts of each type of data. No part is a function, or can become one.
    data: Vec<(Head, Rc<[Node]>)>,
    /// For each node, the last occurs check that visited it.
    visited: Vec<usize>,
    checks: usize,
    work: usize,
    /// The final type of each node that has been asked for one.
    settled: HashMap<Node, TypeId>,
    /// For each generic that has been made, whether data holds it.
    generics: Vec<bool>,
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
        self.add(Entry::Unknown { nested: false, in_data: false })
    }

    /// An unknown that cannot become a function.
    pub(super) fn unknown_in_data(&mut self) -> Node {
        self.add(Entry::Unknown { nested: false, in_data: true })
    }

    pub(super) fn is_unknown_in_data(&mut self, node: Node) -> bool {
        matches!(self.find(node), (_, Entry::Unknown { in_data: true, .. }))
    }

    /// Each of `parts` must be a number, data, or an unknown in data.
    pub(super) fn data(&mut self, head: Head, parts: &[Node]) -> Node {
        self.work += parts.len();
        for &part in parts {
            self.nest(part);
        }
        let position = u32::try_from(self.data.len()).expect("the limit on work bounds the graph");
        self.data.push((head, parts.into()));
        self.add(Entry::Data(position))
    }

    /// A type with this head and `count` parts, and those parts: `expected` if it is such a type,
    /// or else a new one.
    pub(super) fn data_like(
        &mut self,
        expected: Node,
        head: Head,
        count: usize,
    ) -> (Node, Rc<[Node]>) {
        if let (root, Entry::Data(position)) = self.find(expected)
            && let (known, parts) = &self.data[position as usize]
            && (known, parts.len()) == (&head, count)
        {
            return (root, parts.clone());
        }
        let parts: Rc<[Node]> = (0..count).map(|_| self.unknown_in_data()).collect();
        (self.data(head, &parts), parts)
    }

    pub(super) fn arrow(&mut self, from: Node, to: Node) -> Node {
        self.nest(from);
        self.nest(to);
        self.add(Entry::Arrow(from, to))
    }

    fn nest(&mut self, node: Node) {
        if let (root, Entry::Unknown { in_data, .. }) = self.find(node) {
            self.entries[root.position()] = Entry::Unknown { nested: true, in_data };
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

    /// The domain and codomain of `node`, if it is an arrow or can become one, which it then does.
    pub(super) fn split(&mut self, node: Node) -> Option<(Node, Node)> {
        match self.find(node) {
            (_, Entry::Arrow(from, to)) => Some((from, to)),
            (root, Entry::Unknown { in_data: false, .. }) => {
                let part = Entry::Unknown { nested: true, in_data: false };
                let (from, to) = (self.add(part), self.add(part));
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
            ((unknown, Entry::Unknown { nested, in_data }), (other, entry))
            | ((other, entry), (unknown, Entry::Unknown { nested, in_data })) => {
                match entry {
                    Entry::Arrow(..) if in_data => return Err(Clash::FunctionInData),
                    Entry::Unknown { nested, .. } if in_data => {
                        self.entries[other.position()] = Entry::Unknown { nested, in_data };
                    }
                    _ => {}
                }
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
            ((left, Entry::Data(first)), (right, Entry::Data(second))) => {
                let [(head, parts), (other, others)] =
                    [first, second].map(|it| self.data[it as usize].clone());
                if head != other || parts.len() != others.len() {
                    return Err(Clash::Shapes);
                }
                let mut pairs = parts.iter().zip(others.iter());
                deeper(|| pairs.try_for_each(|(&part, &other)| self.unify(part, other)))?;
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
                (root, _) if self.visited[root.position()] == self.checks => {}
                (root, entry) => {
                    self.visited[root.position()] = self.checks;
                    match entry {
                        Entry::Arrow(from, to) => pending.extend([to, from]),
                        Entry::Data(position) => pending.extend(&*self.data[position as usize].1),
                        Entry::Nat | Entry::Unknown { .. } | Entry::Same(_) => {}
                    }
                }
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
        if let Some(&node) = done.get(&ty) {
            return node;
        }
        let mut copy = |part| deeper(|| self.instance(types, part, args, done));
        let node = match *types.form(ty) {
            Form::Plain(Type::Nat) => return Node::NAT,
            Form::Plain(Type::Generic(number)) | Form::Element(number) => return args[number],
            Form::Plain(Type::Arrow(from, to)) => {
                let (from, to) = (copy(from), copy(to));
                self.arrow(from, to)
            }
            Form::Data(ref head, ref parts) => {
                let parts: Vec<_> = parts.iter().map(|&part| copy(part)).collect();
                self.data(head.clone(), &parts)
            }
        };
        done.insert(ty, node);
        node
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
        let form = match entry {
            Entry::Arrow(from, to) => {
                let mut settle = |part| deeper(|| self.settle(types, part, generalise));
                Form::Plain(Type::Arrow(settle(from)?, settle(to)?))
            }
            Entry::Data(position) => {
                let (head, parts) = self.data[position as usize].clone();
                let parts =
                    parts.iter().map(|&part| deeper(|| self.settle(types, part, generalise)));
                Form::Data(head, parts.collect::<Result<_, _>>()?)
            }
            Entry::Unknown { in_data, .. } if generalise => {
                let number = self.generics.len();
                self.generics.push(in_data);
                if in_data { Form::Element(number) } else { Form::Plain(Type::Generic(number)) }
            }
            _ => return Ok(TypeId::NAT),
        };
        let id = types.intern(form)?;
        self.settled.insert(root, id);
        Ok(id)
    }

    /// For each generic that [`Self::settle`] has made, whether data holds it.
    pub(super) fn generics(&self) -> &[bool] {
        &self.generics
    }

    /// Prints types for one message, so an unknown has the same name in all of them.
    pub(super) fn show<const N: usize>(&mut self, types: &Types, nodes: [Node; N]) -> [String; N] {
        let mut names = HashMap::new();
        let mut shape = |node| match self.find(node) {
            (_, Entry::Arrow(from, to)) => Shape::Arrow(from, to),
            (_, Entry::Data(position)) => {
                let (head, parts) = &self.data[position as usize];
                Shape::Data(head.clone(), parts.to_vec())
            }
            (root, Entry::Unknown { .. }) => {
                let next = names.len();
                Shape::Variable(*names.entry(root).or_insert(next))
            }
            _ => Shape::Word(types.numbers),
        };
        nodes.map(|node| show(node, &mut shape))
    }
}
