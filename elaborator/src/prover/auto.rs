//! The search for a proof: state what is known of each term, try arithmetic, and split on a test.

use rustc_hash::FxHashSet;

use super::congruence::head;
use super::data::is_long_literal;
use super::poly::Poly;
use super::state::Mark;
use super::{Attempt, Proved, Prover, Stuck, budget};
use crate::workbench::{Expr, Test, View};

/// How often one branch of a search may unfold the recursions that it sees.
const UNFOLDINGS: usize = 2;

/// What a look at all the terms in sight has found.
#[derive(Default)]
struct Survey {
    seen: FxHashSet<Expr>,
    /// The terms that arithmetic does not see through, arguments first.
    opaque: Vec<Expr>,
    /// The first open test that arithmetic depends on.
    test: Option<Test>,
    /// An open test that matters less, since it lies inside an argument.
    minor: Option<Test>,
}

impl Prover {
    /// Proves the goals with all the means that there are.
    pub fn auto(&mut self) -> Proved {
        if self.is_plain() {
            return self.same(&[]);
        }
        self.each(|prover, _| {
            let goal = prover.goals[0];
            match goal.view() {
                _ if prover.is_plain() => prover.same(&[]),
                View::Subtype(lower, _) if let View::Nat(..) = lower.view() => {
                    prover.nat(Prover::auto)
                }
                View::Subtype(..) => prover.modal(Prover::auto, |prover, _| prover.auto()),
                _ => prover.auto_constraint(goal),
            }
        })
    }

    fn auto_constraint(&mut self, goal: Expr) -> Proved {
        let outcome = self.define_all(&goal.sides()).and_then(|_| {
            if let Some(closed) = self.try_arith()? {
                return Ok(closed);
            }
            self.cite_for(goal, true)?;
            self.search(Some(goal), UNFOLDINGS).map_err(|stuck| match stuck {
                Stuck::Open { .. } => Stuck::Open { goal, facts: self.given().to_vec() },
                exhausted => exhausted,
            })
        });
        // A side that is undefined does no harm in a case that cannot arise.
        outcome.or_else(|stuck| match goal.sides().iter().all(|&side| self.is_defined(side)) {
            true => Err(stuck),
            false => self.refute().map_err(|_| stuck),
        })
    }

    /// Closes any goals by showing that this case cannot arise.
    pub fn refute(&mut self) -> Proved {
        self.search(None, 0)
    }

    /// Whether `auto` proves `fact`, for a part of the work that is left.
    pub fn can_show(&mut self, fact: Expr) -> bool {
        budget::share(4, || self.nested(None, &[fact], Prover::auto)).is_ok()
    }

    fn search(&mut self, goal: Option<Expr>, mut unfoldings: usize) -> Proved {
        loop {
            let survey = self.saturate(goal.as_slice())?;
            if self.is_contradictory()? {
                return self.absurd();
            }
            if goal.is_some()
                && let Some(closed) = self.try_arith()?
            {
                return Ok(closed);
            }
            let test = match survey.test.or(survey.minor) {
                None => self.remainder_test(&survey.opaque)?,
                test => test,
            };
            if let Some((left, right)) = test {
                return self.by_cases(left, right, |prover, _| prover.search(goal, unfoldings));
            }
            let before = self.facts.len();
            for &term in &survey.opaque {
                self.cite_for(term, true)?;
            }
            if self.facts.len() == before && unfoldings > 0 {
                unfoldings -= 1;
                self.unfold_recursions(&survey.opaque)?;
            }
            if self.facts.len() == before {
                self.divide_all(&survey.opaque)?;
            }
            if self.facts.len() == before {
                return self.stuck(goal.unwrap_or_else(|| Expr::from(1).at_most(0)));
            }
        }
    }

    fn unfold_recursions(&mut self, terms: &[Expr]) -> Attempt<()> {
        for &term in terms {
            if self.theory.is_recursive(term) && self.mark(Mark::Unfolded, term) {
                self.unfold(term)?;
            }
        }
        Ok(())
    }

    /// Calls `visit` in each case that can arise, once no test in `terms` or in the facts is open.
    /// The terms must be defined.
    pub fn explore(
        &mut self,
        terms: &[Expr],
        visit: &mut impl FnMut(&mut Prover) -> Attempt<()>,
    ) -> Attempt<()> {
        let survey = self.saturate(terms)?;
        if self.is_contradictory()? {
            return Ok(());
        }
        let test = match survey.test {
            None => self.remainder_test(&survey.opaque)?,
            test => test,
        };
        let Some((left, right)) = test else {
            self.divide_factors(&survey.opaque)?;
            return visit(self);
        };
        for case in [left.at_most(right), right.below(left)] {
            self.supposing(Some(case), |prover| prover.explore(terms, visit))?;
        }
        Ok(())
    }

    /// Runs `tactic` in each case that can arise, once no test in the defined `terms` or in the facts
    /// is open.
    pub fn by_all_cases(
        &mut self,
        terms: &[Expr],
        tactic: &dyn Fn(&mut Prover) -> Proved,
    ) -> Proved {
        let survey = self.saturate(terms)?;
        match survey.test {
            _ if self.is_contradictory()? => self.absurd(),
            Some((left, right)) => {
                self.by_cases(left, right, |it, _| it.by_all_cases(terms, tactic))
            }
            None => tactic(self),
        }
    }

    /// Has `auto` look at these defined terms too.
    pub fn consider(&mut self, terms: &[Expr]) -> Attempt<()> {
        self.have(Expr::total(terms.to_vec()).at_least(0), Prover::directly).map(drop)
    }

    /// States all that follows with no case analysis, for `focus` and the terms of the facts.
    fn saturate(&mut self, focus: &[Expr]) -> Attempt<Survey> {
        loop {
            let (mut survey, before) = (Survey::default(), self.facts.len());
            for &term in focus {
                self.visit(term, true, &mut survey)?;
            }
            let mut next = 0;
            while let Some(&fact) = self.facts.get(next) {
                next += 1;
                if !matches!(fact.view(), View::Le(left, right) if left == right) {
                    self.visit(fact, true, &mut survey)?;
                }
            }
            while self.tighten()? {}
            if self.is_contradictory()? {
                return Ok(survey);
            }
            if self.facts.len() == before && !self.merge(&survey.opaque)? {
                self.compare(&survey.opaque)?;
                if self.facts.len() == before {
                    return Ok(self.without_idle_test(survey));
                }
            }
        }
    }

    /// A test inside an argument matters only if there is another term to be equal to.
    fn without_idle_test(&self, mut survey: Survey) -> Survey {
        let mut heads = FxHashSet::default();
        let matters = |&term: &Expr| {
            (term.callee().is_none() && !term.is_built()) || !heads.insert(head(term))
        };
        if !survey.opaque.iter().any(matters) {
            survey.minor = None;
        }
        survey
    }

    /// Looks at a defined term after its parts. Gives whether no test in it is open.
    fn visit(&mut self, term: Expr, major: bool, survey: &mut Survey) -> Attempt<bool> {
        if self.is_marked(Mark::Settled, term) {
            return Ok(true);
        }
        let view = term.view();
        if matches!(view, View::Var | View::Numeral | View::Subtype(..)) || is_long_literal(term) {
            return Ok(true);
        }
        // A test that was first met inside an argument may matter more here.
        let promotes = major && survey.test.is_none() && survey.minor.is_some();
        if !survey.seen.insert(term) && !promotes {
            return Ok(self.is_marked(Mark::Stated, term));
        }
        budget::spend(1)?;
        let (mut ready, opaque) = (true, survey.opaque.len());
        let parts = match view {
            View::If(left, right, ..) if self.known_decision(left, right).is_some() => Vec::new(),
            _ => term.strict_parts(),
        };
        let hides_parts = matches!(view, View::Call(_) | View::Forest) || term.is_built();
        for &part in &parts {
            ready &= self.visit(part, major && !hides_parts, survey)?;
        }
        if head(term).is_some() && !survey.opaque.contains(&term) {
            survey.opaque.push(term);
        }
        self.cite_for(term, false)?;
        if !self.is_marked(Mark::Stated, term) {
            match self.state_operation(term)? {
                None if ready => drop(self.mark(Mark::Stated, term)),
                None => {}
                Some(test) => {
                    (if major { &mut survey.test } else { &mut survey.minor }).get_or_insert(test);
                    return Ok(false);
                }
            }
        }
        let settled = |part: &Expr| {
            self.is_marked(Mark::Settled, *part) || matches!(part.view(), View::Var | View::Numeral)
        };
        if ready
            && survey.opaque.len() == opaque
            && head(term).is_none()
            && parts.iter().all(settled)
        {
            self.mark(Mark::Settled, term);
        }
        Ok(ready)
    }

    /// Cites the lemmas whose pattern is `term`. Their hypotheses must follow by arithmetic, or
    /// with `search` by `auto`.
    fn cite_for(&mut self, term: Expr, search: bool) -> Attempt<()> {
        for (number, lemma, args) in self.theory.instances(term) {
            if self.is_marked(Mark::Cited(number), term) {
                continue;
            }
            let mut ready = args.iter().all(|&arg| self.is_defined(arg));
            for hypothesis in lemma.statement().at(&args).hypotheses {
                let defined = hypothesis.sides().iter().all(|&side| self.is_defined(side));
                ready = ready
                    && defined
                    && (Poly::of(hypothesis).is_zero() || self.entails(hypothesis)?);
            }
            if ready || search {
                self.mark(Mark::Cited(number), term);
                let tactic = if ready { Prover::directly } else { Prover::auto };
                // A lemma whose hypotheses do not hold here is of no use, and no more than that.
                let _ = budget::share(4, || self.cite_by(lemma, &args, tactic));
            }
        }
        Ok(())
    }
}
