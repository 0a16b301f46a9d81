//! Links the interpreter to the summaries: on the code of a closure, `run` gives the code of what
//! the summary returns, and what it costs.

use std::collections::BTreeSet;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::linker::{Linker, is_absurd};
use super::universe::Universe;
use crate::prover::{Attempt, Fact, Lemma, Proved, Prover, Statement, prove_together};
use crate::summaries::{KeyId, Summary, Trace, Value};
use crate::workbench::{Expr, choice_tests};

pub(super) struct Links<'u> {
    pub universe: &'u Universe<'u>,
    pub lemmas: &'u mut FxHashMap<KeyId, Lemma>,
}

impl Links<'_> {
    /// Proves the link for each summary that `trace` leads to.
    pub fn prepare(&mut self, trace: &Trace) -> Attempt<Linker<'_>> {
        let (mut graph, mut pending) =
            (DiGraphMap::<KeyId, ()>::new(), Vec::from_iter(trace.callees()));
        let mut seen = BTreeSet::new();
        while let Some(key) = pending.pop() {
            if !self.lemmas.contains_key(&key) && seen.insert(key) {
                graph.add_node(key);
                for callee in self.universe.summaries.summary(key).entry().body.callees() {
                    if !self.lemmas.contains_key(&callee) {
                        graph.add_edge(key, callee, ());
                        pending.push(callee);
                    }
                }
            }
        }
        for family in tarjan_scc(&graph) {
            let summaries: Vec<_> =
                family.iter().map(|&key| self.universe.summaries.summary(key)).collect();
            let width = summaries.iter().map(|summary| summary.args.len() + 1).max().unwrap_or(0);
            let linker = Linker {
                universe: self.universe,
                lemmas: self.lemmas,
                family: (&family, width),
                rules: Vec::new(),
            };
            let statements: Vec<_> =
                summaries.iter().map(|summary| linker.statement(summary)).collect();
            let lemmas = prove_together(self.universe.theory, &statements, |prover, member| {
                linker.clone().summary(prover, summaries[member])
            })?;
            self.lemmas.extend(family.into_iter().zip(lemmas));
        }
        Ok(Linker {
            universe: self.universe,
            lemmas: self.lemmas,
            family: (&[], 0),
            rules: Vec::new(),
        })
    }
}

/// The variables that stand for the coded closure and arguments of a summary.
fn operands(summary: &Summary) -> Vec<Expr> {
    (0..=summary.args.len()).map(|position| Expr::var(&format!("v.{position}"))).collect()
}

impl Linker<'_> {
    fn statement(&self, summary: &Summary) -> Statement {
        let (operands, cost) = (operands(summary), summary.outcome.cost.index());
        let values = summary.values();
        let coded = operands
            .iter()
            .zip(&values)
            .map(|(operand, value)| operand.equals(self.universe.encode(value)));
        let padding = std::iter::repeat(Expr::zero().equals(0));
        let name = summary.routine.as_ref().map_or("closure", |routine| &routine.name);
        Statement::new(format!("{name}.link"), &[&summary.params[..], &operands].concat())
            .given([cost.defined()].into_iter().chain(coded.chain(padding).take(self.family.1)))
            .shows([self.agreement(self.coded(&operands), &summary.outcome)])
            .on([cost])
    }

    fn summary(&mut self, prover: &mut Prover, summary: &Summary) -> Proved {
        if let Some(routine) = &summary.routine {
            prover.unfold_with(routine.cost.of(&summary.params), &[])?;
        }
        self.enter(prover, &operands(summary), (&summary.closure, &summary.args), summary.entry())?;
        let (found, expected) = (&summary.entry().outcome.value, &summary.outcome.value);
        match expected {
            _ if summary.routine.is_none() || is_absurd(prover) => {}
            Value::Number(result) => drop(prover.unfold_with(*result, &[])?),
            _ => {
                let equal = self.universe.encode(found).equals(self.universe.encode(expected));
                prover.have(equal, |prover| self.returned(prover, summary, found, &[]))?;
            }
        }
        self.agree(prover)
    }

    /// Proves that the function which a recursion returns is the one that its tag and slots describe.
    fn returned(
        &self,
        prover: &mut Prover,
        summary: &Summary,
        found: &Value,
        decisions: &[Fact],
    ) -> Proved {
        if let Value::Choice(test, arms) = found {
            return prover.by_cases(test.0, test.1, |prover, holds| {
                let decisions = [decisions, &[prover.case(*test, holds)?]].concat();
                self.returned(prover, summary, &arms[usize::from(!holds)], &decisions)
            });
        }
        let ([whole, described], leaf) = (prover.goals()[0].sides(), self.universe.encode(found));
        prover.select(whole, leaf, decisions)?;
        let symbols = summary.routine.iter().flat_map(|routine| &routine.results);
        let (calls, mut slots): (Vec<_>, _) =
            (symbols.map(|symbol| symbol.of(&summary.params)).collect(), Vec::new());
        for (position, &call) in calls.iter().enumerate() {
            let component = summary.components(found, position);
            prover.select(call.unfolding(), component, decisions)?;
            prover.unfold_with(call, &[])?;
            slots.push(prover.have(call.equals(component), Prover::arith)?);
        }
        let tag = summary.shapes.iter().position(|shape| *shape == found.shape().0).unwrap_or(0);
        let tests = choice_tests(calls[0], summary.shapes.len(), tag).into_iter();
        let tests =
            tests.map(|test| prover.have(test, Prover::arith)).collect::<Attempt<Vec<_>>>()?;
        prover.have(described.equals(leaf), |prover| prover.same(&[tests, slots].concat()))?;
        prover.arith()
    }
}
