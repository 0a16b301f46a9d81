//! Sorts routines into groups that call each other, and picks the headers of a group.

use petgraph::algo::{tarjan_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::summaries::Routine;

/// Edges lead from callers to callees. Those that lead to `cut` are left out.
fn graph(routines: &[Routine], cut: &[usize]) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let nodes: FxHashMap<_, _> =
        routines.iter().map(|routine| (routine.cost, graph.add_node(()))).collect();
    for routine in routines {
        for callee in
            routine.own_cost().unfolding().symbols().iter().filter_map(|symbol| nodes.get(symbol))
        {
            if !cut.contains(&callee.index()) {
                graph.add_edge(nodes[&routine.cost], *callee, ());
            }
        }
    }
    graph
}

/// Callees first, and otherwise in the given order.
pub(crate) fn groups(routines: &[Routine]) -> Vec<Vec<Routine>> {
    let group = |mut nodes: Vec<NodeIndex>| {
        nodes.sort();
        nodes.into_iter().map(|node| routines[node.index()].clone()).collect()
    };
    tarjan_scc(&graph(routines, &[])).into_iter().map(group).collect()
}

/// `members` with `headers` first and then the others, callees first; if those cut every cycle.
pub(crate) fn headed_by(members: &[Routine], headers: &[usize]) -> Option<Vec<Routine>> {
    let order = toposort(&graph(members, headers), None).ok()?;
    let others =
        order.into_iter().rev().map(NodeIndex::index).filter(|member| !headers.contains(member));
    Some(headers.iter().copied().chain(others).map(|member| members[member].clone()).collect())
}

/// A few of the smallest sets of headers. Members with fewer parameters are preferred: the others
/// tend to be helpers, whose further arguments are computed from the first ones.
pub(super) fn header_choices(members: &[Routine]) -> Vec<Vec<usize>> {
    let mut order: Vec<_> = (0..members.len()).collect();
    order.sort_by_key(|&member| members[member].params.len());
    let cuts = |headers: &Vec<usize>| headed_by(members, headers).is_some();
    let singles: Vec<_> = order.iter().map(|&member| vec![member]).filter(cuts).take(2).collect();
    if !singles.is_empty() {
        return singles;
    }
    let without = |headers: Vec<usize>, member: &usize| {
        let fewer = headers.iter().copied().filter(|header| header != member).collect();
        if cuts(&fewer) { fewer } else { headers }
    };
    vec![order.iter().rev().fold(order.clone(), without)]
}
