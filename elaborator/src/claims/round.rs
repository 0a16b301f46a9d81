//! One round of the induction that proves a claim, with a note of where it stops.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::case::Case;
use super::lemmas::unfold_partial;
use crate::bounds::{Induction, Path, Recursion};
use crate::prover::{Attempt, Fact, Lemma, Proved, Prover, Stuck, budget};
use crate::simple::Source;
use crate::summaries::Routine;
use crate::translate::Stated;
use crate::workbench::{Expr, View};

/// The work on each condition of a call, in telling why there is no hypothesis for it.
const INQUIRY: u64 = 50_000;

/// What a source offers to the proof of a claim.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    pub source: &'a Source,
    /// Its lemmas and assumptions so far.
    pub lemmas: &'a [Lemma],
}

/// The case in which an induction stops.
#[derive(Clone)]
pub(super) struct Gap {
    /// The routine whose round it is.
    pub routine: Routine,
    pub tests: Vec<Expr>,
    /// The claim, at the calls so far.
    pub hypotheses: Vec<Expr>,
    pub open: Open,
    pub stuck: Stuck,
    /// How many goals were closed before it.
    closed: usize,
}

#[derive(Clone)]
pub(super) enum Open {
    /// The part `claimed` of the claim unfolds to `goal`, for which `rest` would do.
    Goal { claimed: Expr, goal: Expr, rest: Expr },
    /// The claim requires `goal` of the arguments of a call.
    Requirement { callee: String, args: Vec<Expr>, goal: Expr },
    /// The measure has to fall at a call.
    Descent { callee: String, args: Vec<Expr>, measure: Vec<Expr> },
}

impl Gap {
    /// Of the gaps that several measures leave, the greatest says most. Only one of descent is the
    /// fault of its measure.
    pub fn rank(&self) -> (bool, usize) {
        if matches!(self.open, Open::Descent { .. }) { (false, self.closed) } else { (true, 0) }
    }
}

/// Why a claim has no proof.
#[derive(Clone)]
pub(super) struct Unproved {
    pub stuck: Stuck,
    pub gap: Option<Box<Gap>>,
}

impl From<Stuck> for Unproved {
    fn from(stuck: Stuck) -> Self {
        Unproved { stuck, gap: None }
    }
}

/// The proof of the claims on the headers of a recursion.
pub(super) struct Round<'a> {
    hints: Hints<'a>,
    recursion: &'a Recursion,
    /// One for each header.
    claims: &'a [&'a Stated],
    /// The hypotheses of all cases so far.
    hypotheses: RefCell<Vec<Expr>>,
    closed: Cell<usize>,
    gap: RefCell<Option<Gap>>,
}

impl<'a> Round<'a> {
    pub fn new(hints: Hints<'a>, recursion: &'a Recursion, claims: &'a [&'a Stated]) -> Self {
        let (hypotheses, closed, gap) = Default::default();
        Round { hints, recursion, claims, hypotheses, closed, gap }
    }

    /// Proves the goals for each way through a round of `header`, and unfolds its cost and its
    /// results as `unfold` says.
    pub fn prove(
        &self,
        prover: &mut Prover,
        header: usize,
        measure: &[Expr],
        unfold: [bool; 2],
    ) -> Proved {
        let induction = Induction {
            unfold,
            assume: &|prover, (callee, args)| self.assume(prover, header, measure, *callee, args),
            conclude: &|prover, path| prover.each(|prover, _| self.conclude(prover, header, path)),
        };
        self.recursion.induct(prover, header, measure, &induction)
    }

    /// For a proof that ended with `stuck`. A gap in a case that cannot arise does not end it.
    pub fn unproved(self, stuck: Stuck) -> Unproved {
        let goal = |stuck: &Stuck| match stuck {
            Stuck::Open { goal, .. } => Some(*goal),
            Stuck::Exhausted => None,
        };
        let gap = self.gap.into_inner().filter(|gap| goal(&gap.stuck) == goal(&stuck));
        Unproved { stuck, gap: gap.map(Box::new) }
    }

    fn assume(
        &self,
        prover: &mut Prover,
        header: usize,
        measure: &[Expr],
        callee: usize,
        args: &[Expr],
    ) -> Attempt<Vec<Fact>> {
        let claim = self.claims[callee];
        let required = Vec::from_iter(claim.requires.iter().map(|it| it.at(&claim.params, args)));
        let falls = descent(measure, &claim.params, args).filter(|_| callee == header);
        for &goal in required.iter().chain(&falls) {
            self.cite(prover, header, goal);
        }
        let facts = prover.induct_on(callee, args).inspect_err(|stuck| {
            let is_open = |&goal: &Expr| {
                budget::exempt(|| budget::within(INQUIRY, || prover.recall(goal))).is_err()
            };
            let (callee, args) = (self.recursion.members[callee].name.clone(), args.to_vec());
            let open = match required.iter().copied().find(is_open) {
                Some(goal) => Open::Requirement { callee, args, goal },
                None => Open::Descent { callee, args, measure: measure.to_vec() },
            };
            self.note(prover, header, open, stuck);
        })?;
        self.hypotheses.borrow_mut().extend(facts.iter().map(|&fact| prover.statement(fact)));
        Ok(facts)
    }

    /// Proves one part of a claim at the end of a round.
    fn conclude(&self, prover: &mut Prover, header: usize, path: &Path) -> Proved {
        let (claimed, routine) = (prover.goals()[0], &self.recursion.members[header]);
        let own = [routine.own_cost(), routine.results[0].of(&routine.params)];
        unfold_partial(prover);
        if !self.hints.lemmas.is_empty() {
            let [_, rest] = self.reduced(prover, header, path, claimed);
            let by_lemma = |prover: &mut Prover| self.by_unfolding(prover, path, own);
            if self.cite(prover, header, rest)
                && let Ok(closed) = budget::share(2, || prover.tentatively(by_lemma))
            {
                return Ok(closed);
            }
        }
        let closed = close(prover, path, own).inspect_err(|stuck| {
            let [goal, rest] = match stuck {
                Stuck::Open { goal, .. } if is_of_definedness(*goal, own) => [*goal; 2],
                _ => self.reduced(prover, header, path, claimed),
            };
            self.note(prover, header, Open::Goal { claimed, goal, rest }, stuck);
        })?;
        self.closed.set(self.closed.get() + 1);
        Ok(closed)
    }

    /// `claimed` with the round unfolded; and that with the hypotheses put in, where they bound
    /// calls that a whole side adds up.
    fn reduced(&self, prover: &Prover, header: usize, path: &Path, claimed: Expr) -> [Expr; 2] {
        let routine = &self.recursion.members[header];
        let own = Vec::from_iter(routine.symbols().map(|symbol| symbol.of(&routine.params)));
        let hypotheses = Vec::from_iter(path.hypotheses.iter().map(|&it| prover.statement(it)));
        let goal = self.unfolded(prover, path, &own, claimed, &mut FxHashMap::default());
        let mut sides = goal.sides();
        let is_own = claimed.sides().map(|side| own.contains(&side));
        if let [true, false] | [false, true] = is_own {
            let side = usize::from(is_own[1]);
            let bounds = hypotheses.iter().copied().filter(|it| it.op() == goal.op());
            let bounds = Vec::from_iter(bounds.filter(|it| it.sides()[0] != it.sides()[1]));
            sides[side] = estimated(prover.rewritten(sides[side], &path.hypotheses), side, &bounds);
        }
        [goal, Expr::make(goal.op(), &sides)]
    }

    /// `term`, with the branches of this path for the calls in `own` and for those of members that
    /// are no headers. Those have no cycle among them.
    fn unfolded(
        &self,
        prover: &Prover,
        path: &Path,
        own: &[Expr],
        term: Expr,
        done: &mut FxHashMap<Expr, Expr>,
    ) -> Expr {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let unfolded = if own.contains(&term) || self.is_inner(term) {
            let body = prover.rewritten(term.unfolding(), &path.decisions);
            self.unfolded(prover, path, &[], body, &mut FxHashMap::default())
        } else {
            term.map_parts(|part| self.unfolded(prover, path, own, part, done))
        };
        done.insert(term, unfolded);
        unfolded
    }

    /// The tests on the way here. Claims that are proved together have a variable more.
    fn tests(&self, prover: &Prover, header: usize) -> Vec<Expr> {
        let Stated { params, requires, .. } = self.claims[header];
        let is_own = |fact: &Expr| fact.free().iter().all(|it| params.contains(it));
        let given = prover.given().iter().copied();
        given.filter(|it| is_own(it) && !requires.contains(it) && !says_nothing(*it)).collect()
    }

    /// Uses the lemma that was offered for `goal`, if the source has it by now. Gives whether.
    fn cite(&self, prover: &mut Prover, header: usize, goal: Expr) -> bool {
        let Hints { source, lemmas } = self.hints;
        !lemmas.is_empty()
            && Case::new(source, self.claims[header], &self.tests(prover, header))
                .cite(prover, lemmas, goal)
    }

    /// Closes a goal whose unfolding is known. A search would go into the terms that made it hard.
    fn by_unfolding(&self, prover: &mut Prover, path: &Path, own: [Expr; 2]) -> Proved {
        for mut side in prover.goals()[0].sides() {
            for _ in &self.recursion.members {
                let mut calls = side.outer_subterms();
                calls.retain(|&call| own.contains(&call) || self.is_inner(call));
                let unfold = |&call: &Expr| prover.unfold_with(call, &path.decisions);
                let rules = calls.iter().map(unfold).collect::<Attempt<Vec<_>>>()?;
                if !rules.is_empty() {
                    let rewritten = prover.rewrite(side, &rules)?;
                    side = prover.value(rewritten);
                }
            }
        }
        prover.directly()
    }

    /// Whether `term` calls a member that is no header.
    fn is_inner(&self, term: Expr) -> bool {
        let inner = &self.recursion.members[self.claims.len()..];
        inner.iter().flat_map(Routine::symbols).any(|symbol| term.callee() == Some(symbol))
    }

    fn note(&self, prover: &Prover, header: usize, open: Open, stuck: &Stuck) {
        let mut hypotheses = Vec::new();
        for &fact in self.hypotheses.borrow().iter() {
            if prover.find(fact).is_some() && !says_nothing(fact) && !hypotheses.contains(&fact) {
                hypotheses.push(fact);
            }
        }
        self.gap.replace(Some(Gap {
            routine: self.recursion.members[header].clone(),
            tests: self.tests(prover, header),
            hypotheses,
            open,
            stuck: stuck.clone(),
            closed: self.closed.get(),
        }));
    }
}

fn says_nothing(fact: Expr) -> bool {
    fact.sides()[0] == fact.sides()[1] && fact.sides()[0].is_total()
}

/// Whether `goal` is that a term has a value, and the term has none of the calls in `own`.
fn is_of_definedness(goal: Expr, own: [Expr; 2]) -> bool {
    goal == goal.sides()[0].defined() && !goal.subterms().iter().any(|term| own.contains(term))
}

/// That a measure of one term falls at a call.
pub(super) fn descent(measure: &[Expr], params: &[Expr], args: &[Expr]) -> Option<Expr> {
    let &[only] = measure else { return None };
    Some(only.at(params, args).below(only))
}

/// Proves the goal at the end of a path. If that fails, what is open is the goal with the recurrence
/// unfolded and the induction hypotheses put in, which may be proved as a lemma.
fn close(prover: &mut Prover, path: &Path, [cost, result]: [Expr; 2]) -> Proved {
    let goal = prover.goals()[0];
    let stuck = match budget::share(2, || prover.tentatively(Prover::auto)) {
        Ok(closed) => return Ok(closed),
        Err(stuck) => stuck,
    };
    let hypotheses: Vec<_> = path.hypotheses.iter().map(|&fact| prover.statement(fact)).collect();
    let is_side = goal.sides().iter().any(|side| [cost, result].contains(side));
    if !is_side && goal.outer_subterms().contains(&result) {
        return close_inside(prover, path, result, &hypotheses);
    }
    let Some(side) = goal.sides().into_iter().position(|side| side.callee().is_some()) else {
        return Err(stuck);
    };
    let mut sides = goal.sides();
    sides[side] = prover
        .rewritten(prover.rewritten(sides[side].unfolding(), &path.decisions), &path.hypotheses);
    sides[side] = estimated(sides[side], side, &hypotheses);
    prover.have(Expr::make(goal.op(), &sides), Prover::auto)?;
    prover.auto()
}

/// For a goal that has the `result` inside a side, as `length(result)` does. The hypotheses cannot
/// be put in there, so those that bear on what is open stay among its facts.
fn close_inside(prover: &mut Prover, path: &Path, result: Expr, hypotheses: &[Expr]) -> Proved {
    let (goal, unfolded) = (prover.goals()[0], prover.unfold_with(result, &path.decisions)?);
    let goal = Expr::make(goal.op(), &goal.sides().map(|side| prover.rewritten(side, &[unfolded])));
    prover.have(goal, Prover::auto).map_err(|mut stuck| {
        if let Stuck::Open { facts, .. } = &mut stuck {
            let has_result =
                |fact: &&Expr| result.callee().is_some_and(|it| fact.symbols().contains(&it));
            facts.extend(hypotheses.iter().filter(has_result));
        }
        stuck
    })?;
    prover.auto()
}

/// A sum, with each call replaced by its bound, where that call is `side` of a hypothesis.
fn estimated(sum: Expr, side: usize, hypotheses: &[Expr]) -> Expr {
    match sum.view() {
        View::Add(left, right) => {
            estimated(left, side, hypotheses) + estimated(right, side, hypotheses)
        }
        _ => hypotheses
            .iter()
            .map(|fact| fact.sides())
            .find(|sides| sides[side] == sum)
            .map_or(sum, |sides| sides[1 - side]),
    }
}
