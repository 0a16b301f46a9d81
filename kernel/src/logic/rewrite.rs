//! Congruence: replacing equals by equals, and deciding an `if` (spec, section 4.2).

use crate::error::require;
use crate::hashing::{Map, Set, roomy};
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
        if let Some(&done) = self.replacements.get(&term).or_else(|| self.done.get(&term)) {
            return Ok(done);
        }
        if kernel.parts(term).is_empty() {
            return Ok(term);
        }
        let done = match self.branch(kernel, term)? {
            Some(branch) => self.apply(kernel, branch)?,
            None => self.inside(kernel, term)?,
        };
        self.done.insert(term, done);
        Ok(done)
    }

    /// Rewrites the parts of `term`, and then its top if that has changed it.
    fn inside(&mut self, kernel: &mut Kernel, term: Term) -> Result<Term> {
        let mut changed = None;
        for position in 0..kernel.parts(term).len() {
            let part = self.apply(kernel, kernel.parts(term)[position])?;
            if part != kernel.parts(term)[position] {
                changed.get_or_insert_with(|| kernel.parts(term).to_vec())[position] = part;
            }
        }
        let Some(parts) = changed else { return Ok(term) };
        let rebuilt = kernel.rebuild(term, &parts)?;
        let replaced = || self.replacements.get(&rebuilt).copied();
        Ok(self.branch(kernel, rebuilt)?.or_else(replaced).unwrap_or(rebuilt))
    }

    /// If `term` is an `if` that the rules decide, the branch taken.
    fn branch(&self, kernel: &mut Kernel, term: Term) -> Result<Option<Term>> {
        let (Op::If, &[left, right, yes, no]) = (kernel.op(term), kernel.parts(term)) else {
            return Ok(None);
        };
        let bound = kernel.node(left).loose > 0 || kernel.node(right).loose > 0;
        Ok(if bound || self.decisions.is_empty() {
            None
        } else if self.decisions.contains(&kernel.make(Op::Le, &[left, right])?) {
            Some(yes)
        } else {
            self.decisions.contains(&kernel.less(right, left)?).then_some(no)
        })
    }
}

impl State<'_> {
    pub(super) fn rewriter(&self, rules: &[Rewrite]) -> Result<Rewriter> {
        let done = if rules.is_empty() { Map::default() } else { roomy() };
        let mut rewriter = Rewriter { done, ..Rewriter::default() };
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
            let [left, right] = self.kernel.sides(goal);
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
