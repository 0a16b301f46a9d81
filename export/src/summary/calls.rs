//! Which symbols a term reaches through calls, and how they fall into blocks (spec, section 8).

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Equation, Kernel, Op, Symbol, Term};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::Error;
use crate::budget::Budget;

/// The symbols that each equation seen so far calls.
#[derive(Default)]
pub(super) struct Calls(HashMap<Symbol, Vec<Symbol>>);

impl Calls {
    /// The symbols that `terms` reach, nearest first.
    pub(super) fn reached(
        &mut self,
        kernel: &Kernel,
        budget: &mut Budget,
        terms: &[Term],
    ) -> Result<Vec<Symbol>, Error> {
        let mut reached = called(kernel, budget, terms)?;
        let (mut seen, mut next) = (reached.iter().copied().collect::<HashSet<_>>(), 0);
        while let Some(&symbol) = reached.get(next) {
            next += 1;
            let callees = match self.0.get(&symbol) {
                Some(callees) => callees,
                None => {
                    let callees = called(kernel, budget, &[equation(kernel, symbol)?.body])?;
                    budget.hold(96 + 64 * callees.len())?;
                    self.0.entry(symbol).or_insert(callees)
                }
            };
            budget.work(4 * (1 + callees.len()))?;
            reached.extend(callees.iter().filter(|&&callee| seen.insert(callee)));
        }
        Ok(reached)
    }

    /// The blocks of `symbols`, which were all reached, each after the blocks that it calls.
    pub(super) fn blocks(&self, symbols: impl Iterator<Item = Symbol>) -> Vec<Vec<Symbol>> {
        let mut graph = DiGraph::<Symbol, (), usize>::default();
        let nodes: HashMap<_, _> = symbols.map(|symbol| (symbol, graph.add_node(symbol))).collect();
        for (symbol, &caller) in &nodes {
            for &callee in self.0[symbol].iter().filter_map(|callee| nodes.get(callee)) {
                graph.add_edge(caller, callee, ());
            }
        }
        let members = |block: Vec<_>| block.into_iter().map(|node| graph[node]).collect();
        kosaraju_scc(&graph).into_iter().map(members).collect()
    }
}

pub(super) fn equation(kernel: &Kernel, symbol: Symbol) -> Result<&Equation, Error> {
    kernel.equation(symbol).ok_or_else(|| Error::rejected("a symbol must have its equation"))
}

/// The symbols that `terms` call themselves, from left to right.
fn called(kernel: &Kernel, budget: &mut Budget, terms: &[Term]) -> Result<Vec<Symbol>, Error> {
    let (mut symbols, mut listed, mut seen) = (Vec::new(), HashSet::new(), HashSet::new());
    let mut waiting: Vec<Term> = terms.iter().rev().copied().collect();
    while let Some(term) = waiting.pop() {
        budget.work(4)?;
        if seen.insert(term) {
            if let Op::Call(symbol) = *kernel.op(term)
                && listed.insert(symbol)
            {
                symbols.push(symbol);
            }
            waiting.extend(kernel.parts(term).iter().rev());
        }
    }
    Ok(symbols)
}
