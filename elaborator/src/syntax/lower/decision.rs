//! Compiles the cases of one `match` to a decision tree, which tests each part of the subject once.
//!
//! Each case is a row of the tests that it still needs. The first test of the first row splits all
//! rows by its outcome, until the first row needs none. No row is left exactly where a case is
//! missed, and a case is never reached exactly if it is at no leaf.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use dlpcf_kernel::DataType;
use num_bigint::BigUint;

use super::missed::{Outcome, example};
use super::paths::{Path, Paths, Shape, Step};
use crate::syntax::limits::MAX_DECISION_WORK;
use crate::syntax::tree::Trees;
use crate::syntax::{Case, Fault, Pattern, PatternId, Span, TreeId, VarId, arena_id, deeper};

arena_id! {
    /// A node of a decision tree. Equal trees have the same id.
    DecisionId
}

/// A case whose pattern has matched, with the place of each of its variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub(super) case: usize,
    pub(super) bindings: Vec<(VarId, Path)>,
}

/// The `branches` of a test are for where it fails, and then for where it holds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Decision {
    Body(Choice),
    Guard {
        choice: Choice,
        guard: TreeId,
        branches: [DecisionId; 2],
    },
    /// Whether the constructor at `path` comes after the one at `position`.
    Later {
        path: Path,
        coding: Arc<DataType>,
        position: usize,
        branches: [DecisionId; 2],
    },
    Equal {
        path: Path,
        numeral: BigUint,
        branches: [DecisionId; 2],
    },
}

pub(super) struct Decisions {
    nodes: Vec<Decision>,
    pub(super) root: DecisionId,
    pub(super) paths: Paths,
    /// For each case, whether some value gets to it.
    pub(super) reached: Vec<bool>,
}

impl Decisions {
    pub(super) fn get(&self, id: DecisionId) -> &Decision {
        &self.nodes[id.position()]
    }
}

/// `span` is that of the `match`, and `work` is the running total for the whole source.
pub(super) fn decide(
    trees: &Trees,
    cases: &[Case],
    span: Span,
    work: &mut usize,
) -> Result<Decisions, Fault> {
    let (paths, nodes, ids, outcomes) = Default::default();
    let reached = vec![false; cases.len()];
    let mut compiler = Compiler { trees, cases, span, work, paths, nodes, ids, outcomes, reached };
    let mut rows = Vec::new();
    for (case, Case { pattern, .. }) in cases.iter().enumerate() {
        let row = Row { choice: Choice { case, bindings: Vec::new() }, tests: Vec::new() };
        compiler.expand(row, vec![(Path::SUBJECT, *pattern)], &mut rows)?;
    }
    let root = compiler.rows(&rows)?;
    let Compiler { nodes, paths, reached, .. } = compiler;
    Ok(Decisions { nodes, root, paths, reached })
}

/// One alternative of a case.
#[derive(Clone)]
struct Row {
    choice: Choice,
    /// From left to right. Each is a numeral, or a constructor of a type that has several.
    tests: Vec<(Path, PatternId)>,
}

impl Row {
    fn size(&self) -> usize {
        1 + self.tests.len() + self.choice.bindings.len()
    }
}

/// The rows that are left after a test.
struct Split {
    /// For each outcome that some row asks for.
    named: BTreeMap<Outcome, Vec<Row>>,
    /// For all other outcomes.
    others: Vec<Row>,
}

struct Compiler<'c> {
    trees: &'c Trees,
    cases: &'c [Case],
    span: Span,
    work: &'c mut usize,
    paths: Paths,
    nodes: Vec<Decision>,
    ids: HashMap<Decision, DecisionId>,
    /// Of the tests that lead to the current rows.
    outcomes: HashMap<Path, Outcome>,
    reached: Vec<bool>,
}

impl Compiler<'_> {
    /// Adds to `rows` what `row` becomes with the patterns of `pending`, of which the leftmost is
    /// last. Each `|` makes a row for each side, and only what can fail is kept as a test.
    fn expand(
        &mut self,
        row: Row,
        pending: Vec<(Path, PatternId)>,
        rows: &mut Vec<Row>,
    ) -> Result<(), Fault> {
        let mut unfinished = vec![(row, pending)];
        while let Some((mut row, mut pending)) = unfinished.pop() {
            while let Some((path, id)) = pending.pop() {
                self.charge(1)?;
                match self.trees.pattern(id) {
                    Pattern::Any => {}
                    Pattern::Var(var) => row.choice.bindings.push((*var, path)),
                    Pattern::As(inner, var) => {
                        row.choice.bindings.push((*var, path));
                        pending.push((path, *inner));
                    }
                    Pattern::Annotated(inner, _) => pending.push((path, *inner)),
                    Pattern::Or(alternatives) => {
                        for &later in alternatives[1..].iter().rev() {
                            self.charge(row.size() + pending.len())?;
                            unfinished
                                .push((row.clone(), [&pending[..], &[(path, later)]].concat()));
                        }
                        pending.push((path, alternatives[0]));
                    }
                    Pattern::Nat(_) => {
                        self.agree(path, Shape::Number, id)?;
                        row.tests.push((path, id));
                    }
                    Pattern::Tuple(parts) => {
                        self.agree(path, Shape::Tuple(parts.len()), id)?;
                        self.open(path, 0, parts, &mut pending)?;
                    }
                    Pattern::Make(constructor, fields) => {
                        self.agree(path, Shape::Data(constructor.coding.clone()), id)?;
                        match constructor.coding.constructors() {
                            [_] => self.open(path, 0, fields, &mut pending)?,
                            _ => row.tests.push((path, id)),
                        }
                    }
                }
            }
            rows.push(row);
        }
        Ok(())
    }

    /// Type inference has seen to this, except in the steps of a derivation.
    fn agree(&mut self, path: Path, shape: Shape, id: PatternId) -> Result<(), Fault> {
        if self.paths.agree(path, &shape) {
            return Ok(());
        }
        let message = "this pattern has another type than those before it";
        Err(Fault::rejected(self.trees.pattern_span(id), message))
    }

    /// Adds the patterns for the fields of a constructor to `pending`.
    fn open(
        &mut self,
        parent: Path,
        constructor: usize,
        fields: &[PatternId],
        pending: &mut Vec<(Path, PatternId)>,
    ) -> Result<(), Fault> {
        for (field, &id) in fields.iter().enumerate().rev() {
            if !matches!(self.trees.pattern(id), Pattern::Any) {
                pending.push((self.paths.extend(Step { parent, constructor, field }), id));
            }
        }
        self.charge(fields.len())
    }

    fn rows(&mut self, rows: &[Row]) -> Result<DecisionId, Fault> {
        self.charge(1)?;
        let Some(Row { choice, tests }) = rows.first() else { return Err(self.missed()) };
        if let Some(&(path, _)) = tests.first() {
            return deeper(|| self.test(path, rows));
        }
        self.reached[choice.case] = true;
        self.charge(choice.bindings.len())?;
        let mut choice = choice.clone();
        choice.bindings.sort();
        let body = self.intern(Decision::Body(choice.clone()));
        let Some(guard) = self.cases[choice.case].guard else { return Ok(body) };
        // A guard that fails leads to the next case, not to another alternative of its own.
        let later = &rows[rows.partition_point(|row| row.choice.case == choice.case)..];
        let branches = [deeper(|| self.rows(later))?, body];
        Ok(self.intern(Decision::Guard { choice, guard, branches }))
    }

    /// Tests the value at `path`, and goes on in each outcome with the rows that it leaves.
    fn test(&mut self, path: Path, rows: &[Row]) -> Result<DecisionId, Fault> {
        let Split { named, others } = self.split(path, rows)?;
        let shape = self.paths.shape(path).cloned();
        let is_possible = |outcome: &Outcome| match (outcome, &shape) {
            (Outcome::Constructor(at), Some(Shape::Data(it))) => *at < it.constructors().len(),
            _ => true,
        };
        let outcome = |at: usize| match shape {
            Some(Shape::Data(_)) => Outcome::Constructor(at),
            _ => Outcome::Number(at.into()),
        };
        let unnamed = (0..=named.len()).map(outcome).find(|it| !named.contains_key(it));
        let mut branches = Vec::new();
        for (outcome, rows) in named {
            branches.push((outcome.clone(), self.given(path, outcome, &rows)?));
        }
        let otherwise = unnamed.filter(is_possible).map(|it| self.given(path, it, &others));
        let otherwise = otherwise.transpose()?;
        Ok(match (shape, otherwise) {
            (Some(Shape::Data(coding)), _) => {
                let runs = runs(&branches, otherwise, coding.constructors().len());
                self.balanced(path, &coding, &runs)
            }
            (_, Some(otherwise)) => self.numerals(path, branches, otherwise),
            (_, None) => unreachable!("no list of numerals has all numbers"),
        })
    }

    /// Sorts `rows` by the outcome that they need at `path`. A row that needs none goes to all.
    fn split(&mut self, path: Path, rows: &[Row]) -> Result<Split, Fault> {
        let (mut named, mut others) = (BTreeMap::new(), Vec::new());
        for row in rows {
            self.charge(row.size())?;
            let Some(at) = row.tests.iter().position(|test| test.0 == path) else {
                self.charge(row.size() * named.len())?;
                for rows in named.values_mut().chain([&mut others]) {
                    rows.push(row.clone());
                }
                continue;
            };
            let mut pending: Vec<_> = row.tests[at + 1..].iter().rev().copied().collect();
            let outcome = match self.trees.pattern(row.tests[at].1) {
                Pattern::Nat(value) => Outcome::Number(value.clone()),
                Pattern::Make(constructor, fields) => {
                    self.open(path, constructor.position, fields, &mut pending)?;
                    Outcome::Constructor(constructor.position)
                }
                _ => unreachable!("only numerals and constructors are kept as tests"),
            };
            if !named.contains_key(&outcome) {
                self.charge(others.iter().map(Row::size).sum())?;
            }
            let passed = Row { choice: row.choice.clone(), tests: row.tests[..at].to_vec() };
            self.expand(passed, pending, named.entry(outcome).or_insert_with(|| others.clone()))?;
        }
        Ok(Split { named, others })
    }

    fn given(&mut self, path: Path, outcome: Outcome, rows: &[Row]) -> Result<DecisionId, Fault> {
        self.outcomes.insert(path, outcome);
        let decision = self.rows(rows);
        self.outcomes.remove(&path);
        decision
    }

    /// A binary search among `runs`, of which there is at least one.
    fn balanced(&mut self, path: Path, coding: &Arc<DataType>, runs: &[Run]) -> DecisionId {
        let (low, high) = runs.split_at(runs.len() / 2);
        let Some(&Run { last: position, .. }) = low.last() else { return high[0].decision };
        let branches = [low, high].map(|half| self.balanced(path, coding, half));
        self.intern(Decision::Later { path, coding: coding.clone(), position, branches })
    }

    /// A test for each numeral in turn, from the least.
    fn numerals(
        &mut self,
        path: Path,
        branches: Vec<(Outcome, DecisionId)>,
        otherwise: DecisionId,
    ) -> DecisionId {
        branches.into_iter().rfold(otherwise, |rest, (outcome, decision)| match outcome {
            Outcome::Number(numeral) if decision != otherwise => {
                self.intern(Decision::Equal { path, numeral, branches: [rest, decision] })
            }
            _ => rest,
        })
    }

    fn intern(&mut self, decision: Decision) -> DecisionId {
        *self.ids.entry(decision).or_insert_with_key(|decision| {
            self.nodes.push(decision.clone());
            DecisionId::new(self.nodes.len() - 1)
        })
    }

    fn missed(&self) -> Fault {
        let has_guard = self.cases.iter().any(|case| case.guard.is_some());
        let note = if has_guard { ", unless by a `when`, which may fail" } else { "" };
        let example = example(&self.paths, &self.outcomes);
        Fault::rejected(
            self.span,
            format!("a case is missing: nothing here matches `{example}`{note}"),
        )
    }

    fn charge(&mut self, work: usize) -> Result<(), Fault> {
        *self.work += work;
        if *self.work > MAX_DECISION_WORK {
            let message = format!(
                "compiling these patterns passes the limit of {MAX_DECISION_WORK} steps; \
                 match on fewer parts at a time"
            );
            return Err(Fault::limit(self.span, message));
        }
        Ok(())
    }
}

/// Constructors that are next to each other, and lead to the same decision.
struct Run {
    last: usize,
    decision: DecisionId,
}

/// The longest runs among `count` constructors. Those without a branch lead to `otherwise`.
fn runs(
    branches: &[(Outcome, DecisionId)],
    otherwise: Option<DecisionId>,
    count: usize,
) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut reach = |last, decision| match runs.last_mut() {
        Some(run) if run.last == last => {}
        Some(run) if run.decision == decision => run.last = last,
        _ => runs.push(Run { last, decision }),
    };
    for (outcome, decision) in branches {
        let &Outcome::Constructor(position) = outcome else { continue };
        if let (Some(before), Some(otherwise)) = (position.checked_sub(1), otherwise) {
            reach(before, otherwise);
        }
        reach(position, *decision);
    }
    if let Some(otherwise) = otherwise {
        reach(count - 1, otherwise);
    }
    runs
}
