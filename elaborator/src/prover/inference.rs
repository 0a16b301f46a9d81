//! The inferences of the kernel, each with the facts that it adds worked out.

use dlpcf_kernel::{Inference, Proof};

use super::state::Uses;
use super::{Attempt, Fact, Lemma, Proved, Prover};
use crate::workbench::{Expr, Test, View, outcome};

impl Prover {
    /// An inference that adds `fact`, given a proof of `goal`.
    fn infer_from(
        &mut self,
        (goal, facts): (Expr, &[Expr]),
        tactic: impl FnOnce(&mut Prover) -> Proved,
        mut uses: Uses,
        inference: impl FnOnce(Proof) -> Inference,
    ) -> Attempt<Fact> {
        let closed = self.nested(None, &[goal], tactic)?;
        uses.extend(closed.uses);
        Ok(self.infer(inference(closed.proof), facts, uses)[0])
    }

    /// An inference that adds an equation, one side of which must be defined.
    fn equate(&mut self, inference: Inference, sides: [Expr; 2], mut uses: Uses) -> Attempt<Fact> {
        let [left, right] = sides;
        uses.extend(match self.support(left) {
            Some(support) => support,
            None => self.define_all(&[right]).or_else(|_| self.define_all(&[left]))?,
        });
        Ok(self.infer(inference, &[left.equals(right)], uses)[0])
    }

    pub fn have(
        &mut self,
        fact: Expr,
        tactic: impl FnOnce(&mut Prover) -> Proved,
    ) -> Attempt<Fact> {
        if let Some(known) = self.find(fact) {
            return Ok(known);
        }
        self.infer_from((fact, &[fact]), tactic, Uses::new(), |proof| {
            Inference::Have(fact.0, proof)
        })
    }

    /// The conclusions of `lemma` at `args`.
    pub fn cite(&mut self, lemma: Lemma, args: &[Expr]) -> Attempt<Vec<Fact>> {
        self.cite_by(lemma, args, Prover::auto)
    }

    pub fn cite_by(
        &mut self,
        lemma: Lemma,
        args: &[Expr],
        hypotheses: impl FnOnce(&mut Prover) -> Proved,
    ) -> Attempt<Vec<Fact>> {
        let instance = lemma.statement().at(args);
        if let Some(known) = instance.conclusions.iter().map(|&fact| self.find(fact)).collect() {
            return Ok(known);
        }
        let mut uses = self.define_all(args)?;
        let closed = self.nested(None, &instance.hypotheses, hypotheses)?;
        uses.extend(closed.uses);
        let inference = Inference::Use(lemma.0, Expr::terms(args), closed.proof);
        Ok(self.infer(inference, &instance.conclusions, uses))
    }

    /// `term = R(term)`
    pub fn rewrite(&mut self, term: Expr, rules: &[Fact]) -> Attempt<Fact> {
        let mut rewriter = self.rewriter(rules);
        let result = rewriter.apply(term);
        self.equate(Inference::Rewrite(term.0, rewriter.rules()), [term, result], rewriter.used)
    }

    /// `term = R(U)`, for the unfolding `U` of `term`.
    pub fn unfold_with(&mut self, term: Expr, rules: &[Fact]) -> Attempt<Fact> {
        let mut rewriter = self.rewriter(rules);
        let result = rewriter.apply(term.unfolding());
        if let Some(known) = self.find(term.equals(result)) {
            return Ok(known);
        }
        let mut uses = self.define_all(&term.strict_parts())?;
        uses.extend(&rewriter.used);
        self.equate(Inference::Unfold(term.0, rewriter.rules()), [term, result], uses)
    }

    /// Unfolds `term`, and takes the branches at its top that the known facts decide.
    pub fn unfold(&mut self, term: Expr) -> Attempt<Fact> {
        let (mut rest, mut decisions) = (term.unfolding(), Vec::new());
        while let View::If(left, right, yes, no) = rest.view()
            && let Some((holds, decision)) = self.decision(left, right)?
        {
            decisions.push(decision);
            rest = if holds { yes } else { no };
        }
        self.unfold_with(term, &decisions)
    }

    /// Whether `left <= right`, if that or its negation is known in these words.
    pub(super) fn known_decision(&self, left: Expr, right: Expr) -> Option<(bool, Fact)> {
        let holds = self.find(left.at_most(right)).map(|fact| (true, fact));
        holds.or_else(|| self.find(right.below(left)).map(|fact| (false, fact)))
    }

    /// Whether `left <= right`, if arithmetic decides it.
    pub fn decision(&mut self, left: Expr, right: Expr) -> Attempt<Option<(bool, Fact)>> {
        if let Some(known) = self.known_decision(left, right) {
            return Ok(Some(known));
        }
        if self.support(left).is_some() && self.support(right).is_some() {
            for (fact, holds) in [(left.at_most(right), true), (right.below(left), false)] {
                if self.entails(fact)? {
                    return Ok(Some((holds, self.have(fact, Prover::arith)?)));
                }
            }
        }
        Ok(None)
    }

    /// `choice = branch`, where `decisions` lead from the `if` at its top to `branch`.
    pub fn take_branch(&mut self, choice: Expr, branch: Expr, decisions: &[Fact]) -> Attempt<Fact> {
        if self.support(choice).is_none() {
            self.define(branch)?;
        }
        // `rewrite` would decide the same test inside the branch too.
        if self.find(choice.equals(branch)).is_none() && self.rewritten(choice, decisions) == branch
        {
            return self.rewrite(choice, decisions);
        }
        self.have(choice.equals(branch), |prover| prover.same(decisions))
    }

    /// Unfolds each of `terms`, and then proves the goals by `auto`.
    pub fn by_unfolding(&mut self, terms: &[Expr]) -> Proved {
        terms.iter().try_for_each(|&term| self.unfold(term).map(drop))?;
        self.auto()
    }

    /// Like [`Self::take_branch`], unless the two are the same.
    pub fn select(&mut self, choice: Expr, branch: Expr, decisions: &[Fact]) -> Attempt<()> {
        if choice != branch {
            self.take_branch(choice, branch, decisions)?;
        }
        Ok(())
    }

    /// The known fact that decides `test` as `holds` says.
    pub fn case(&mut self, test: Test, holds: bool) -> Attempt<Fact> {
        self.have(outcome(test, holds), Prover::arith)
    }

    /// `(left - right) + right = left`
    pub fn minus(&mut self, left: Expr, right: Expr) -> Attempt<Fact> {
        let facts = [(left - right + right).equals(left)];
        let inference = |proof| Inference::Minus((left - right).0, proof);
        self.infer_from((right.at_most(left), &facts), Prover::directly, Uses::new(), inference)
    }

    /// `left - right = 0`
    pub(super) fn cutoff(&mut self, left: Expr, right: Expr) -> Attempt<Fact> {
        let facts = [(left - right).equals(0)];
        let inference = |proof| Inference::Cutoff((left - right).0, proof);
        self.infer_from((left.at_most(right), &facts), Prover::directly, Uses::new(), inference)
    }

    /// `right * (left / right) + left % right = left` and `left % right < right`
    pub(super) fn divide(&mut self, left: Expr, right: Expr) -> Attempt<Fact> {
        let facts =
            [(right * (left / right) + left % right).equals(left), (left % right).below(right)];
        let uses = self.define_all(&[left])?;
        let inference = |proof| Inference::Divide((left / right).0, proof);
        self.infer_from((right.at_least(1), &facts), Prover::directly, uses, inference)
    }

    /// `fst(pair) = first`, `snd(pair) = second` and `first + second < pair`, for their pair.
    pub(super) fn parts(&mut self, first: Expr, second: Expr) -> Attempt<Vec<Fact>> {
        let pair = first.pair(second);
        let facts =
            [pair.fst().equals(first), pair.snd().equals(second), (first + second).below(pair)];
        if let Some(known) = facts.iter().map(|&fact| self.find(fact)).collect() {
            return Ok(known);
        }
        let uses = self.define_all(&[first, second])?;
        Ok(self.infer(Inference::Parts(first.0, second.0), &facts, uses))
    }

    /// `pair(fst(value), snd(value)) = value`, for a positive value.
    pub(super) fn whole(&mut self, value: Expr) -> Attempt<Fact> {
        let facts = [value.fst().pair(value.snd()).equals(value)];
        let inference = |proof| Inference::Whole(value.0, proof);
        self.infer_from((value.at_least(1), &facts), Prover::directly, Uses::new(), inference)
    }

    /// Spreads a sum over the additions in its summand, and takes constants out of it.
    pub fn spread(&mut self, sum: Expr) -> Attempt<Fact> {
        fn over(a: Expr, count: Expr, summand: Expr, constants: &mut Vec<Expr>) -> Expr {
            match summand.view() {
                _ if !summand.mentions(a) => {
                    constants.push(summand);
                    count * summand
                }
                View::Add(left, right) => {
                    over(a, count, left, constants) + over(a, count, right, constants)
                }
                View::Mul(constant, rest) if !constant.mentions(a) => {
                    constants.push(constant);
                    constant * over(a, count, rest, constants)
                }
                _ => a.sum(count, summand),
            }
        }
        let (a, mut constants) = (self.fresh("i"), Vec::new());
        let opened = sum.open(a);
        let result = over(a, opened[0], opened[1], &mut constants);
        let uses = self.define_all(&constants)?;
        self.equate(Inference::Linear(sum.0), [sum, result], uses)
    }

    /// Adds up a constraint over a new variable below `count`.
    pub fn termwise(
        &mut self,
        count: Expr,
        fact: impl FnOnce(Expr) -> Expr,
        tactic: impl FnOnce(&mut Prover, Expr) -> Proved,
    ) -> Attempt<Fact> {
        let (a, mut uses) = (self.fresh("i"), self.define_all(&[count])?);
        let fact = fact(a);
        let closed = self.nested_below((a, count), &[fact], |prover| tactic(prover, a))?;
        uses.extend(closed.uses);
        let sums = Expr::make(fact.op(), &fact.sides().map(|side| a.sum(count, side)));
        Ok(self.infer(Inference::Termwise(a.0, count.0, fact.0, closed.proof), &[sums], uses)[0])
    }
}
