//! Foresees what the kernel's rewriting does, and which of the rules it needs.

use dlpcf_kernel::Rewrite;
use rustc_hash::FxHashMap;

use super::state::Uses;
use super::{Fact, Prover};
use crate::workbench::{Expr, View};

#[derive(Default)]
pub(super) struct Rewriter {
    replacements: FxHashMap<Expr, (Expr, Fact)>,
    decisions: FxHashMap<Expr, Fact>,
    done: FxHashMap<Expr, Expr>,
    pub used: Uses,
}

impl Prover {
    pub(super) fn rewriter(&self, rules: &[Fact]) -> Rewriter {
        let mut rewriter = Rewriter::default();
        for &rule in rules {
            match self.statement(rule).view() {
                View::Eq(left, right) if left == right => {}
                View::Eq(left, right) => {
                    rewriter.replacements.entry(left).or_insert((right, rule));
                }
                _ => drop(rewriter.decisions.insert(self.statement(rule), rule)),
            }
        }
        rewriter
    }

    /// What `rules` make of `term`.
    pub fn rewritten(&self, term: Expr, rules: &[Fact]) -> Expr {
        self.rewriter(rules).apply(term)
    }
}

impl Rewriter {
    /// Those that have been applied.
    pub fn rules(&self) -> Vec<Rewrite> {
        self.used.iter().map(|&rule| Rewrite::Forward(rule)).collect()
    }

    pub fn apply(&mut self, term: Expr) -> Expr {
        if self.replacements.is_empty() && self.decisions.is_empty() {
            return term;
        }
        if let Some(done) = self.done.get(&term).copied().or_else(|| self.replace(term)) {
            return done;
        }
        let done = match term.view() {
            View::If(left, right, yes, no)
                if let Some(holds) = self.decides(left, right).or_else(|| {
                    let test = (self.apply(left), self.apply(right));
                    self.decides(test.0, test.1)
                }) =>
            {
                self.apply(if holds { yes } else { no })
            }
            _ => {
                let rebuilt = term.map_parts(|part| self.apply(part));
                self.replace(rebuilt).unwrap_or(rebuilt)
            }
        };
        self.done.insert(term, done);
        done
    }

    fn replace(&mut self, term: Expr) -> Option<Expr> {
        let &(right, rule) = self.replacements.get(&term)?;
        self.used.insert(rule.0);
        Some(right)
    }

    fn decides(&mut self, left: Expr, right: Expr) -> Option<bool> {
        if self.decisions.is_empty() {
            return None;
        }
        let known = |fact, holds| Some((*self.decisions.get(&fact)?, holds));
        let (rule, holds) =
            known(left.at_most(right), true).or_else(|| known(right.below(left), false))?;
        self.used.insert(rule.0);
        Some(holds)
    }
}
