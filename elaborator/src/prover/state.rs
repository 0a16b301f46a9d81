//! The state of a proof under construction, which follows the kernel's, and the closings that
//! only take goals apart.

use std::collections::BTreeSet;
use std::rc::Rc;

use dlpcf_kernel::{Closing, Inference, Proof};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lemma::Induction;
use super::renumber::renumber;
use super::{Attempt, Linear, Proved, Stuck, Theory, budget};
use crate::workbench::{Expr, View};

/// A known fact. It is valid until the proof that made it is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fact(pub(super) usize);

/// The facts that a piece of proof cites, or needs in order that its terms be evidently defined.
pub(super) type Uses = BTreeSet<usize>;

/// A finished proof of the current goals.
pub(crate) struct Closed {
    pub(super) proof: Proof,
    pub(super) uses: Uses,
}

/// An inference that is kept only if one of its facts is used.
struct Made {
    inference: Inference,
    facts: std::ops::Range<usize>,
    uses: Uses,
}

/// Something that has been done for a term, and need not be done again while its facts are known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mark {
    /// All that is known of the term and its parts has been stated.
    Settled,
    /// The facts about its top have been stated.
    Stated,
    Unfolded,
    Divided,
    /// The law that depends on the constructor of its operand has been stated.
    Refined,
    Defining,
    /// It has been compared with this other term.
    Compared(Expr),
    /// The lemma at this position of the theory has been cited for it, or given up.
    Cited(usize),
}

enum Undo {
    Known(Expr),
    Defined(Expr),
    Marked(Mark, Expr),
}

/// Shows that a call is defined, or declines to with `None`.
pub(crate) type Definer = Rc<dyn Fn(&mut Prover, Expr) -> Option<Attempt<()>>>;

#[derive(Default)]
pub(crate) struct Prover {
    /// The lemmas that it cites by itself.
    pub theory: Theory,
    pub(super) variables: Vec<Expr>,
    pub(super) facts: Vec<Expr>,
    pub(super) goals: Vec<Expr>,
    known: FxHashMap<Expr, usize>,
    /// The fact that makes each term evidently defined.
    pub(super) defined: FxHashMap<Expr, usize>,
    /// The keys of `defined`, in order of arrival.
    pub(super) arrivals: Vec<Expr>,
    marks: FxHashSet<(Mark, Expr)>,
    trail: Vec<Undo>,
    made: Vec<Made>,
    /// The facts that were given rather than inferred.
    given: Vec<Expr>,
    /// The first of those that denies an earlier fact in so many words.
    clash: Option<usize>,
    pub(super) linear: Linear,
    pub(super) induction: Option<Rc<Induction>>,
    pub(super) definer: Option<Definer>,
}

/// A proof of `goals` from `facts`.
pub(crate) fn proof(
    theory: &Theory,
    variables: &[Expr],
    facts: &[Expr],
    goals: &[Expr],
    tactic: impl FnOnce(&mut Prover) -> Proved,
) -> Attempt<Proof> {
    Ok(Prover::new(theory, variables, facts).nested(None, goals, tactic)?.proof)
}

impl Closed {
    pub(super) fn new(closing: Closing, uses: Uses) -> Closed {
        Closed { proof: closing.into(), uses }
    }
}

impl Prover {
    pub fn new(theory: &Theory, variables: &[Expr], facts: &[Expr]) -> Prover {
        let mut prover =
            Prover { theory: theory.clone(), variables: variables.to_vec(), ..Prover::default() };
        facts.iter().for_each(|&fact| prover.assume(fact));
        prover
    }

    pub fn goals(&self) -> Vec<Expr> {
        self.goals.clone()
    }

    pub fn statement(&self, fact: Fact) -> Expr {
        self.facts[fact.0]
    }

    /// The right side of a fact.
    pub fn value(&self, fact: Fact) -> Expr {
        self.statement(fact).sides()[1]
    }

    pub fn find(&self, fact: Expr) -> Option<Fact> {
        self.known.get(&fact).copied().map(Fact)
    }

    /// A known fact, which is proved here if it has not been stated in these words.
    pub fn recall(&mut self, fact: Expr) -> Attempt<Fact> {
        self.find(fact).map_or_else(|| self.have(fact, Prover::auto), Ok)
    }

    /// The hypotheses and the cases that lead here.
    pub fn given(&self) -> &[Expr] {
        &self.given
    }

    pub fn stuck<T>(&self, goal: Expr) -> Attempt<T> {
        budget::spend(1)?;
        Err(Stuck::Open { goal, facts: self.given.clone() })
    }

    /// A variable that is not in scope.
    pub fn fresh(&self, hint: &str) -> Expr {
        Expr::fresh(hint, |candidate| self.variables.contains(&candidate))
    }

    pub(super) fn is_marked(&self, mark: Mark, term: Expr) -> bool {
        self.marks.contains(&(mark, term))
    }

    /// Whether the mark is new.
    pub(super) fn mark(&mut self, mark: Mark, term: Expr) -> bool {
        let new = self.marks.insert((mark, term));
        if new {
            self.trail.push(Undo::Marked(mark, term));
        }
        new
    }

    pub(super) fn unmark(&mut self, mark: Mark, term: Expr) {
        self.marks.remove(&(mark, term));
    }

    fn assume(&mut self, fact: Expr) {
        if self.clash.is_none() && denials(fact).into_iter().any(|it| self.find(it).is_some()) {
            self.clash = Some(self.facts.len());
        }
        self.given.push(fact);
        self.learn(fact);
    }

    fn learn(&mut self, fact: Expr) {
        let position = self.facts.len();
        self.facts.push(fact);
        if *self.known.entry(fact).or_insert(position) == position {
            self.trail.push(Undo::Known(fact));
        }
        let mut pending = match fact.view() {
            View::Subtype(lower, upper) if lower != upper => return,
            _ => fact.parts(),
        };
        while let Some(term) = pending.pop() {
            if !self.defined.contains_key(&term) && !term.is_total() {
                self.defined.insert(term, position);
                self.arrivals.push(term);
                self.trail.push(Undo::Defined(term));
                if !matches!(term.view(), View::Nat(..) | View::Modal(_)) {
                    pending.extend(term.strict_parts());
                }
            }
        }
    }

    /// Notes an inference and the facts that it adds.
    pub(super) fn infer(&mut self, inference: Inference, facts: &[Expr], uses: Uses) -> Vec<Fact> {
        let start = self.facts.len();
        facts.iter().for_each(|&fact| self.learn(fact));
        self.made.push(Made { inference, facts: start..self.facts.len(), uses });
        (start..self.facts.len()).map(Fact).collect()
    }

    /// Runs `task` with one more fact, if given, and then forgets all that it learned.
    pub fn supposing<T>(&mut self, given: Option<Expr>, task: impl FnOnce(&mut Prover) -> T) -> T {
        let (facts, trail, made) = (self.facts.len(), self.trail.len(), self.made.len());
        let (arrivals, supposed) = (self.arrivals.len(), self.given.len());
        given.into_iter().for_each(|fact| self.assume(fact));
        let outcome = task(self);
        for undo in self.trail.drain(trail..) {
            match undo {
                Undo::Known(fact) => drop(self.known.remove(&fact)),
                Undo::Defined(term) => drop(self.defined.remove(&term)),
                Undo::Marked(mark, term) => drop(self.marks.remove(&(mark, term))),
            }
        }
        self.facts.truncate(facts);
        self.clash.take_if(|clash| *clash >= facts);
        self.made.truncate(made);
        self.arrivals.truncate(arrivals);
        self.given.truncate(supposed);
        self.linear.truncate(facts);
        outcome
    }

    /// A nested proof. The fact that it is given keeps its position, and is among its uses if needed.
    pub(super) fn nested(
        &mut self,
        given: Option<Expr>,
        goals: &[Expr],
        tactic: impl FnOnce(&mut Prover) -> Proved,
    ) -> Proved {
        budget::spend(1)?;
        let outer = std::mem::replace(&mut self.goals, goals.to_vec());
        let closed = self.supposing(given, |prover| {
            let (start, made) = (prover.facts.len(), prover.made.len());
            // A test that has gone both ways would send a tactic down the wrong branch.
            let closed = if prover.clash.is_some() { prover.absurd() } else { tactic(prover) }?;
            Ok(assemble(start, prover.made.split_off(made), closed))
        });
        self.goals = outer;
        closed
    }

    /// Runs `tactic`, and forgets what it added if it fails.
    pub fn tentatively(&mut self, tactic: impl FnOnce(&mut Prover) -> Proved) -> Proved {
        self.nested(None, &self.goals(), tactic)
    }

    /// A nested proof for each value of a new variable below `count`.
    pub(super) fn nested_below(
        &mut self,
        (variable, count): (Expr, Expr),
        goals: &[Expr],
        tactic: impl FnOnce(&mut Prover) -> Proved,
    ) -> Proved {
        self.variables.push(variable);
        let closed = self.nested(Some(variable.below(count)), goals, tactic);
        self.variables.pop();
        closed.map(|mut closed| {
            closed.uses.remove(&self.facts.len());
            closed
        })
    }

    /// Proves the goals where `left <= right`, with `true`, and then where `right < left`.
    pub fn by_cases(
        &mut self,
        left: Expr,
        right: Expr,
        mut tactic: impl FnMut(&mut Prover, bool) -> Proved,
    ) -> Proved {
        let mut uses = self.define_all(&[left, right])?;
        let (case, goals, mut arms) = (self.facts.len(), self.goals(), Vec::new());
        for (fact, holds) in [(left.at_most(right), true), (right.below(left), false)] {
            let mut arm = self.nested(Some(fact), &goals, |prover| tactic(prover, holds))?;
            if !arm.uses.remove(&case) {
                renumber(&mut arm.proof, &|cited| if cited > case { cited - 1 } else { cited });
                return Ok(arm);
            }
            uses.extend(arm.uses);
            arms.push(arm.proof);
        }
        let arms = Box::new([arms.remove(0), arms.remove(0)]);
        Ok(Closed::new(Closing::Cases(left.0, right.0, arms), uses))
    }

    /// Proves each goal on its own, with its position.
    pub fn each(&mut self, mut tactic: impl FnMut(&mut Prover, usize) -> Proved) -> Proved {
        if self.goals.len() == 1 {
            return tactic(self, 0);
        }
        let (mut proofs, mut uses) = (Vec::new(), Uses::new());
        for (position, goal) in self.goals().into_iter().enumerate() {
            let closed = self.nested(None, &[goal], |prover| tactic(prover, position))?;
            uses.extend(closed.uses);
            proofs.push(closed.proof);
        }
        let plain = proofs.iter().all(|proof| *proof == Proof::default());
        Ok(Closed::new(if plain { Closing::Same(Vec::new()) } else { Closing::Each(proofs) }, uses))
    }

    /// Each goal is known, or has the same sides once `rules` have rewritten them.
    pub fn same(&mut self, rules: &[Fact]) -> Proved {
        let (mut rewriter, mut uses) = (self.rewriter(rules), Uses::new());
        for goal in self.goals() {
            let [left, right] = goal.sides();
            let differ = left != right && self.find(goal).is_none();
            if differ && rewriter.apply(left) != rewriter.apply(right) {
                return self.stuck(goal);
            }
            uses.extend(match self.find(goal) {
                Some(fact) => Uses::from([fact.0]),
                None => match self.support(left).or_else(|| self.support(right)) {
                    Some(support) => support,
                    None => self.define_all(&[left]).or_else(|_| self.define_all(&[right]))?,
                },
            });
        }
        uses.extend(&rewriter.used);
        Ok(Closed::new(Closing::Same(rewriter.rules()), uses))
    }

    /// Proves an equation as two inequalities.
    pub(super) fn both(&mut self, tactic: impl FnOnce(&mut Prover) -> Proved) -> Proved {
        let [left, right] = self.goals[0].sides();
        let inner = self.nested(None, &[left.at_most(right), right.at_most(left)], tactic)?;
        Ok(Closed::new(Closing::Both(Box::new(inner.proof)), inner.uses))
    }

    /// Proves that one interval lies in another, by its two ends.
    pub fn nat(&mut self, tactic: impl FnOnce(&mut Prover) -> Proved) -> Proved {
        let [lower, upper] = self.goals[0].sides().map(Expr::sides);
        let inner =
            self.nested(None, &[upper[0].at_most(lower[0]), lower[1].at_most(upper[1])], tactic)?;
        Ok(Closed::new(Closing::Nat(Box::new(inner.proof)), inner.uses))
    }

    /// Proves that one function type is below another: the counts, and then each copy.
    pub fn modal(
        &mut self,
        counts: impl FnOnce(&mut Prover) -> Proved,
        copy: impl FnOnce(&mut Prover, Expr) -> Proved,
    ) -> Proved {
        let a = self.fresh("i");
        let [lower, upper] = self.goals[0].sides().map(|ty| ty.open(a));
        let mut fewer = self.nested(None, &[upper[0].at_most(lower[0])], counts)?;
        let arrow = [upper[1].subtype(lower[1]), lower[2].subtype(upper[2])];
        let each = self.nested_below((a, upper[0]), &arrow, |prover| copy(prover, a))?;
        fewer.uses.extend(each.uses);
        Ok(Closed::new(Closing::Modal(a.0, Box::new([fewer.proof, each.proof])), fewer.uses))
    }

    /// Has the kernel evaluate the goals at each value that the `ranges` allow.
    pub fn compute(&mut self, ranges: &[Fact]) -> Proved {
        let ranges: Vec<_> = ranges.iter().map(|range| range.0).collect();
        Ok(Closed::new(Closing::Compute(ranges.clone()), ranges.into_iter().collect()))
    }
}

/// The other case of a test that has `fact` as one.
fn denials(fact: Expr) -> Vec<Expr> {
    let View::Le(left, right) = fact.view() else { return Vec::new() };
    let before = match left.view() {
        View::Add(before, one) if one.small() == Some(1) => Some(before),
        _ => left.numeral().filter(|value| value.bits() > 0).map(|value| (value - 1u8).into()),
    };
    before.map(|before| right.at_most(before)).into_iter().chain([right.below(left)]).collect()
}

/// Puts those of `made` that are used in front of `closed`. Their facts start at `start`.
fn assemble(start: usize, made: Vec<Made>, closed: Closed) -> Closed {
    let Closed { mut proof, mut uses } = closed;
    let end = made.last().map_or(start, |last| last.facts.end);
    let mut kept = Vec::new();
    for mut step in made.into_iter().rev() {
        if uses.range(step.facts.clone()).next().is_some() {
            uses.extend(std::mem::take(&mut step.uses));
            kept.push(step);
        }
    }
    kept.reverse();
    let mut moved = vec![0; end - start];
    let live = kept.iter().flat_map(|step| step.facts.clone());
    let count = live.enumerate().map(|(rank, old)| moved[old - start] = start + rank).count();
    // What a nested proof adds comes after the facts that it starts from, and moves as they do.
    let place = |from: usize, to: usize| {
        let moved = &moved;
        move |cited: usize| match cited {
            _ if cited < start => cited,
            _ if cited < from => moved[cited - start],
            _ => cited - from + to,
        }
    };
    let (mut inferences, mut next) = (Vec::new(), start);
    for step in kept {
        let mut alone = Proof { inferences: vec![step.inference], ..Proof::default() };
        if step.facts.start != next {
            renumber(&mut alone, &place(step.facts.start, next));
        }
        next += step.facts.len();
        inferences.append(&mut alone.inferences);
    }
    if end != start + count {
        renumber(&mut proof, &place(end, start + count));
    }
    inferences.append(&mut proof.inferences);
    uses.retain(|&cited| cited < start);
    Closed { proof: Proof { inferences, closing: proof.closing }, uses }
}
