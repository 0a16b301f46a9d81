//! Proves that sizes are total, by induction on the code of the value.
//!
//! A field of a positive code is smaller. The code 0 has the first constructor and is each of its own
//! fields, but first constructors alone build a finite value, so there the rank of the sort falls.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::prover::{Statement, Theory, prove_together, surely};
use crate::workbench::{Expr, Symbol, View};

/// Makes `symbols` total, given that all else which they call is. Gives them in groups that call
/// each other, callees first.
pub(super) fn prove(symbols: &[Symbol]) -> Vec<Vec<Symbol>> {
    let mut calls = DiGraphMap::<Symbol, ()>::new();
    for &caller in symbols {
        calls.add_node(caller);
        for callee in body(caller).symbols().into_iter().filter(|callee| !callee.is_total()) {
            calls.add_edge(caller, callee, ());
        }
    }
    let mut groups = tarjan_scc(&calls);
    for group in &mut groups {
        group.sort_unstable();
        prove_group(group);
    }
    groups
}

fn body(symbol: Symbol) -> Expr {
    symbol.of(&[Expr::var("v")]).unfolding()
}

fn prove_group(group: &[Symbol]) {
    let (v, mut ranks) = (Expr::var("v"), vec![None; group.len()]);
    let statements = Vec::from_iter((0..group.len()).map(|member| {
        let rank = (group.len() > 1).then(|| rank(group, member, &mut ranks).into());
        Statement::new(format!("{}.defined", group[member].name()), &[v])
            .shows([group[member].of(&[v]).defined()])
            .on([v].into_iter().chain(rank))
    }));
    surely(|| {
        prove_together(&Theory::default(), &statements, |prover, member| {
            let members = group.to_vec();
            prover.define_calls_by(move |prover, call| {
                let callee = members.iter().position(|&it| call.callee() == Some(it))?;
                Some(prover.induct_on(callee, &call.parts()).map(drop))
            });
            prover.unfold_with(group[member].of(&[v]), &[])?;
            prover.same(&[])
        })
    });
}

/// The longest chain of calls in `group` that the code 0 leads to from `member`.
fn rank(group: &[Symbol], member: usize, known: &mut [Option<usize>]) -> usize {
    known[member].unwrap_or_else(|| {
        let mut first = body(group[member]);
        while let View::If(_, _, earlier, _) = first.view() {
            first = earlier;
        }
        let callees = first.symbols().into_iter().filter_map(|it| group.binary_search(&it).ok());
        let rank = callees.map(|callee| rank(group, callee, known) + 1).max().unwrap_or(0);
        *known[member].insert(rank)
    })
}
