//! The sorts that occur inside the values of a sort, and which of them a size looks into.

use std::collections::BTreeSet;

use dlpcf_export::data::{Sort, Types};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Key, Size, constructor_names};

/// The most sorts in a family, and the most parts in one of them. Under a type such as
/// `'a t = Stop | Go of ('a * 'a) t` both grow without end.
const MAX_SORTS: usize = 500;
const MAX_PARTS: usize = 200;

/// The sort that stands for all lists where the elements do not matter.
pub(super) fn plain_list() -> Sort {
    Sort::List(Box::new(Sort::Nat))
}

#[derive(Clone, Default)]
struct Traits {
    /// Sorts that are recursive with each other have the same number.
    component: usize,
    /// Whether a value may hold a constructor with fields, and whether it may hold a number.
    has_nodes: bool,
    has_numbers: bool,
    /// The constructors that it may hold, as a [`Size::Count`] gives them.
    constructors: BTreeSet<usize>,
}

pub(super) struct Family(FxHashMap<Sort, Traits>);

impl Family {
    pub fn of(root: &Sort, types: &Types) -> Result<Family, String> {
        let mut graph = DiGraph::<Sort, ()>::new();
        let mut nodes = FxHashMap::from_iter([(root.clone(), graph.add_node(root.clone()))]);
        let mut next = 0;
        while let Some(sort) = graph.node_weight(NodeIndex::new(next)) {
            if next == MAX_SORTS || parts(sort) > MAX_PARTS {
                return Err(format!(
                    "cannot measure `{root}`, as its values hold too many types or too large ones"
                ));
            }
            for field in types.constructors(sort).into_iter().flatten() {
                let node = *nodes.entry(field).or_insert_with_key(|it| graph.add_node(it.clone()));
                graph.update_edge(NodeIndex::new(next), node, ());
            }
            next += 1;
        }
        // The components come with those of their fields before them.
        let names = constructor_names(types);
        let mut traits = vec![Traits::default(); graph.node_count()];
        for (component, members) in tarjan_scc(&graph).into_iter().enumerate() {
            let mut shared = Traits { component, ..Traits::default() };
            for &member in &members {
                shared.has_numbers |= graph[member] == Sort::Nat;
                let coding = types
                    .data_type(&graph[member])
                    .filter(|it| !["list", "tuple"].contains(&it.name()));
                let own = coding.iter().flat_map(|coding| coding.constructors());
                shared
                    .constructors
                    .extend(own.filter_map(|it| names.iter().position(|name| *name == it.0)));
                for field in graph.neighbors(member).map(|field| &traits[field.index()]) {
                    shared.constructors.extend(&field.constructors);
                    shared.has_numbers |= field.has_numbers;
                    shared.has_nodes |= field.has_nodes || !matches!(graph[member], Sort::Tuple(_));
                }
            }
            members.iter().for_each(|member| traits[member.index()] = shared.clone());
        }
        Ok(Family(
            nodes.into_iter().map(|(sort, node)| (sort, traits[node.index()].clone())).collect(),
        ))
    }

    /// Whether a field of the sort `field` adds to the size of a value of the sort `whole`.
    pub fn counts(&self, size: Size, whole: &Sort, field: &Sort) -> bool {
        match size {
            Size::Length => whole == field,
            Size::Nodes | Size::OffLeft | Size::OffRight => self.0[field].has_nodes,
            Size::Height => self.0[field].component == self.0[whole].component,
            Size::Total | Size::Largest => self.0[field].has_numbers,
            Size::Count(constructor) => self.0[field].constructors.contains(&constructor),
        }
    }

    /// The constructors that a value of `sort` may hold.
    pub fn constructors(&self, sort: &Sort) -> Vec<usize> {
        self.0[sort].constructors.iter().copied().collect()
    }

    /// A size of a list that counts its cells and nothing in its elements is `length`.
    pub fn key(&self, size: Size, sort: &Sort) -> Key {
        match (size, sort) {
            (Size::Length | Size::Nodes | Size::Height, Sort::List(element))
                if !self.counts(size, sort, element) =>
            {
                (Size::Length, plain_list())
            }
            _ => (size, sort.clone()),
        }
    }
}

/// The nodes of a sort as a tree.
pub(crate) fn parts(sort: &Sort) -> usize {
    1 + sort.parts().iter().map(parts).sum::<usize>()
}
