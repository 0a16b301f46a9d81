//! Congruence: replacing equals by equals, and deciding an `if` (spec, section 4.2).

use crate::error::require;
use crate::hashing::{Map, Set};
use crate::logic::state::State;
use crate::meter::LOOKUP;
use crate::{Kernel, Op, Result, Rewrite, Term};

/// The rules come from known facts, which are whole, so none matches a term with a loose variable.
#[derive(Default)]
pub(super) struct Rewriter {
    /// Each term already rewritten, so that a shared one is visited once.
    done: Map<Term, Term>,
    replacements: Map<Term, Term>,
    decisions: Set<Term>,
}

impl Rewriter {
    pub fn apply(&mut self, kernel: &mut Kernel, term: Term) -> Result<Term> {
        if self.replacements.is_empty() && self.decisions.is_empty() {
            return Ok(term);
        }
        kernel.meter.work(2 * LOOKUP)?;
        if let Some(&done) = self.replacements.get(&term).or(self.done.get(&term)) {
            return Ok(done);
        }
        let mut parts = kernel.parts(term).to_vec();
        for part in &mut parts {
            *part = self.apply(kernel, *part)?;
        }
        let rebuilt = kernel.rebuild(term, &parts)?;
        let branch = self.branch(kernel, term)?.or(self.branch(kernel, rebuilt)?);
        let done = match branch {
            Some(branch) => parts[branch],
            None => self.replacements.get(&rebuilt).copied().unwrap_or(rebuilt),
        };
        self.done.insert(term, done);
        Ok(done)
    }

    /// If `term` is an `if` that the rules decide, the position of the branch taken.
    fn branch(&self, kernel: &mut Kernel, term: Term) -> Result<Option<usize>> {
        let (Op::If, &[left, right, ..]) = (kernel.op(term), kernel.parts(term)) else {
            return Ok(None);
        };
        Ok(if kernel.node(left).loose > 0 || kernel.node(right).loose > 0 {
            None
        } else if self.decisions.contains(&kernel.make(Op::Le, &[left, right])?) {
            Some(2)
        } else {
            self.decisions.contains(&kernel.less(right, left)?).then_some(3)
        })
    }
}

impl State<'_> {
    pub(super) fn rewriter(&self, rules: &[Rewrite]) -> Result<Rewriter> {
        let mut rewriter = Rewriter::default();
        for rule in rules {
            let (Rewrite::Forward(position) | Rewrite::Backward(position)) = *rule;
            let (fact, [left, right]) = self.constraint(position)?;
            let (equation, forward) =
                (*self.kernel.op(fact) == Op::Eq, matches!(rule, Rewrite::Forward(_)));
            require(equation || forward, "only an equation can be read backwards", &[fact])?;
            if equation {
                let (from, to) = if forward { (left, right) } else { (right, left) };
                rewriter.replacements.entry(from).or_insert(to);
            } else {
                rewriter.decisions.insert(fact);
            }
        }
        Ok(rewriter)
    }

    pub(super) fn rewrite(&mut self, index: Term, rules: &[Rewrite]) -> Result<Term> {
        self.check_index(index)?;
        let rewritten = self.rewriter(rules)?.apply(self.kernel, index)?;
        self.equate(index, rewritten)
    }

    pub(super) fn same(&mut self, goals: &[Term], rules: &[Rewrite]) -> Result<()> {
        let mut rewriter = self.rewriter(rules)?;
        for &goal in goals {
            if self.knows(goal) {
                continue;
            }
            let (left, right) = (self.kernel.parts(goal)[0], self.kernel.parts(goal)[1]);
            let (common, other) =
                (rewriter.apply(self.kernel, left)?, rewriter.apply(self.kernel, right)?);
            require(common == other, "a goal must be known or have the same sides", &[goal])?;
            let defined =
                self.is_defined(left)? || self.is_defined(right)? || self.is_defined(common)?;
            require(defined, "one side must be evidently defined", &[left, right])?;
        }
        Ok(())
    }
}
