//! The recursion of a group of routines, and proofs that follow it.
//!
//! A few members, the *headers*, cut every cycle of calls. Facts are stated about those, and the
//! other members are unfolded where they are called.

use std::rc::Rc;

use crate::prover::{
    Attempt, Fact, Lemma, Proved, Prover, Statement, Theory, budget, prove_together,
};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, Test, View};

/// A member of the group, by its position, with arguments.
pub(crate) type Call = (usize, Vec<Expr>);

/// What one round of a header does, in order.
pub(super) enum Course {
    End,
    Test(Test, Box<[Course; 2]>),
    Then(Event, Box<Course>),
}

#[derive(Clone)]
pub(super) enum Event {
    /// The body of a member is about to be followed, or has been.
    Open(Call),
    Close(Call),
    /// A header is called.
    Recur(Call),
    /// A part of the cost in which no member is called.
    Pay(Expr),
}

#[derive(Clone)]
enum Pending {
    Term(Expr),
    Branch(Test, [Expr; 2]),
    Event(Event),
}

#[derive(Clone)]
pub(crate) struct Recursion {
    /// The headers come first.
    pub members: Vec<Routine>,
    /// One for each header.
    pub(super) courses: Rc<[Course]>,
    /// For each header, the inputs that the facts are about.
    pub requires: Vec<Vec<Expr>>,
    /// For each header, what falls at each call. Without it, the cost does, where it is defined.
    pub measures: Option<Vec<Vec<Expr>>>,
}

/// Where a proof has got to in a course.
#[derive(Clone, Default)]
pub(crate) struct Path {
    pub decisions: Vec<Fact>,
    /// The calls of headers so far.
    pub calls: Vec<Call>,
    /// What the induction says of those.
    pub hypotheses: Vec<Fact>,
}

/// A proof that follows the recursion.
pub(crate) struct Induction<'a> {
    /// Whether to unfold the header's cost, and its results.
    pub unfold: [bool; 2],
    /// States the induction hypothesis for a call.
    pub assume: &'a dyn Fn(&mut Prover, &Call) -> Attempt<Vec<Fact>>,
    pub conclude: &'a dyn Fn(&mut Prover, &Path) -> Proved,
}

impl Recursion {
    /// Fails if there are too many ways through a round, or a call lies under a binder.
    pub fn new(members: Vec<Routine>, headers: usize) -> Option<Recursion> {
        let mut recursion = Recursion {
            members,
            courses: Rc::new([]),
            requires: vec![Vec::new(); headers],
            measures: None,
        };
        let course = |header: usize| {
            let call = (header, recursion.members[header].params.clone());
            recursion.follow(recursion.body(call).into(), &mut 20_000)
        };
        recursion.courses = (0..headers).map(course).collect::<Option<_>>()?;
        Some(recursion)
    }

    pub fn headers(&self) -> &[Routine] {
        &self.members[..self.requires.len()]
    }

    /// Last first.
    fn body(&self, call: Call) -> [Pending; 3] {
        let body = self.members[call.0].cost.of(&call.1).unfolding();
        [
            Pending::Event(Event::Close(call.clone())),
            Pending::Term(body),
            Pending::Event(Event::Open(call)),
        ]
    }

    fn member(&self, symbol: Symbol) -> Option<usize> {
        self.members.iter().position(|member| member.cost == symbol)
    }

    fn recurs(&self, term: Expr) -> bool {
        term.symbols().into_iter().any(|symbol| self.member(symbol).is_some())
    }

    fn follow(&self, mut pending: Vec<Pending>, left: &mut usize) -> Option<Course> {
        loop {
            *left = left.checked_sub(1)?;
            let term = match pending.pop() {
                None => return Some(Course::End),
                Some(Pending::Event(event)) => {
                    return Some(Course::Then(event, Box::new(self.follow(pending, left)?)));
                }
                Some(Pending::Branch(test, arms)) => {
                    let mut arm = |arm: usize| {
                        self.follow([&pending[..], &[Pending::Term(arms[arm])]].concat(), left)
                    };
                    return Some(Course::Test(test, Box::new([arm(0)?, arm(1)?])));
                }
                Some(Pending::Term(term)) => term,
            };
            match term.view() {
                _ if !self.recurs(term) => {
                    pending.push(Pending::Event(Event::Pay(term)));
                    continue;
                }
                View::If(left, right, yes, no) => {
                    pending.push(Pending::Branch((left, right), [yes, no]))
                }
                View::Sum(_) | View::Forest => return None,
                View::Call(symbol) => {
                    match self.member(symbol).map(|member| (member, term.parts())) {
                        Some(call) if call.0 < self.requires.len() => {
                            pending.push(Pending::Event(Event::Recur(call)))
                        }
                        Some(call) => pending.extend(self.body(call)),
                        None => {}
                    }
                }
                _ => {}
            }
            let is_sum = matches!(term.view(), View::Add(..));
            let parts =
                term.strict_parts().into_iter().rev().filter(|&part| is_sum || self.recurs(part));
            pending.extend(parts.map(Pending::Term));
        }
    }

    /// Each test and event of a header's course.
    pub(super) fn steps(&self, header: usize) -> (Vec<Test>, Vec<&Event>) {
        let (mut tests, mut events, mut pending) =
            (Vec::new(), Vec::new(), vec![&self.courses[header]]);
        while let Some(course) = pending.pop() {
            match course {
                Course::End => {}
                Course::Test(test, arms) => {
                    tests.push(*test);
                    pending.extend(arms.iter().rev());
                }
                Course::Then(event, rest) => {
                    events.push(event);
                    pending.push(rest);
                }
            }
        }
        (tests, events)
    }

    pub fn is_recursive(&self) -> bool {
        self.steps(0).1.iter().any(|event| matches!(event, Event::Recur(_)))
    }

    /// A statement about a header, for the inputs that the facts are about.
    pub fn statement(&self, header: usize, topic: &str) -> Statement {
        let Routine { name, params, .. } = &self.members[header];
        Statement::new(format!("{name}.{topic}"), params).given(self.requires[header].clone())
    }

    /// Likewise, where the header is known to halt or is supposed to, with its measure.
    pub fn wherever_defined(&self, header: usize, topic: &str) -> Statement {
        let (statement, cost) = (self.statement(header, topic), self.members[header].own_cost());
        match &self.measures {
            Some(measures) => statement.on(measures[header].clone()),
            None => statement.given_defined([cost]).on([cost]),
        }
    }

    /// Proves one statement about each header. `hints` may have terms for each, which are worth a
    /// look at each call.
    pub fn prove(
        &self,
        theory: &Theory,
        statements: &[Statement],
        hints: &[Vec<Expr>],
    ) -> Attempt<Vec<Lemma>> {
        prove_together(theory, statements, |prover, header| {
            let symbols: Vec<_> = prover.goals().into_iter().flat_map(Expr::symbols).collect();
            let routine = &self.members[header];
            let induction = Induction {
                unfold: [
                    symbols.contains(&routine.cost),
                    routine.results.iter().any(|it| symbols.contains(it)),
                ],
                assume: &|prover, (header, args)| prover.induct_on(*header, args),
                conclude: &|prover, path| {
                    let calls = [&[(header, routine.params.clone())], &path.calls[..]].concat();
                    for (callee, args) in calls.iter().filter(|_| !hints.is_empty()) {
                        let at = |hint: &Expr| hint.at(&self.members[*callee].params, args);
                        prover.consider(&hints[*callee].iter().map(at).collect::<Vec<_>>())?;
                    }
                    prover.auto()
                },
            };
            self.induct(prover, header, &statements[header].measure, &induction)
        })
    }

    /// Like [`Self::prove`], for a lone header that is total. It splits on all the tests in the
    /// `hints` before it takes an induction hypothesis, since one of a high degree slows down each
    /// question to arithmetic that follows.
    pub(super) fn prove_cases_first(
        &self,
        theory: &Theory,
        statement: Statement,
        hints: &[Expr],
    ) -> Attempt<Lemma> {
        let (routine, measure) = (&self.members[0], statement.measure.clone());
        let is_cost = statement.conclusions.iter().any(|it| it.symbols().contains(&routine.cost));
        let conclude = |prover: &mut Prover, path: &Path| {
            let calls = path.calls.iter().map(|call| &call.1).chain([&routine.params]);
            let terms = calls.flat_map(|args| hints.iter().map(|it| it.at(&routine.params, args)));
            prover.by_all_cases(&Vec::from_iter(terms), &|prover| {
                path.calls.iter().try_for_each(|(_, args)| prover.induct(args).map(drop))?;
                prover.auto()
            })
        };
        let induction = Induction {
            unfold: [is_cost, !is_cost],
            assume: &|_, _| Ok(Vec::new()),
            conclude: &conclude,
        };
        statement.prove_from(theory, |prover| self.induct(prover, 0, &measure, &induction))
    }

    /// Proves the goals for each way through one round of `header`.
    pub fn induct(
        &self,
        prover: &mut Prover,
        header: usize,
        measure: &[Expr],
        induction: &Induction,
    ) -> Proved {
        let cost = self.members[header].own_cost();
        let early = measure.contains(&cost) || (!cost.is_total() && prover.is_defined(cost));
        self.walk(prover, &self.courses[header], early, induction, Path::default())
    }

    /// With `early`, a cost is unfolded before its calls, which shows that they cost less.
    fn walk(
        &self,
        prover: &mut Prover,
        course: &Course,
        early: bool,
        induction: &Induction,
        mut path: Path,
    ) -> Proved {
        let (event, rest) = match course {
            Course::End => return (induction.conclude)(prover, &path),
            Course::Test(test, arms) => {
                return prover.by_cases(test.0, test.1, |prover, holds| {
                    let decisions = [&path.decisions[..], &[prover.case(*test, holds)?]].concat();
                    let path = Path { decisions, ..path.clone() };
                    self.walk(prover, &arms[usize::from(!holds)], early, induction, path)
                });
            }
            Course::Then(event, rest) => (event, rest),
        };
        let outcome = match event {
            Event::Recur(call) => (induction.assume)(prover, call).map(|facts| {
                path.hypotheses.extend(facts);
                path.calls.push(call.clone());
            }),
            _ => self.unfold(prover, event, early, induction.unfold, &path.decisions),
        };
        match outcome {
            Ok(()) => self.walk(prover, rest, early, induction, path),
            Err(stuck) => prover.refute().map_err(|_| stuck),
        }
    }

    fn unfold(
        &self,
        prover: &mut Prover,
        event: &Event,
        early: bool,
        [cost, results]: [bool; 2],
        decisions: &[Fact],
    ) -> Attempt<()> {
        match event {
            Event::Open((member, args)) if early => {
                prover.unfold_with(self.members[*member].cost.of(args), &[])?;
            }
            Event::Close((member, args)) => {
                let (routine, inner) = (&self.members[*member], *member >= self.requires.len());
                let results = routine.results.iter().filter(|_| results || inner);
                for symbol in [&routine.cost].into_iter().filter(|_| cost && !early).chain(results)
                {
                    prover.unfold_with(symbol.of(args), decisions)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Calls `visit` at the end of each way through a round, supposing that the round halts, with
    /// the calls of headers on that way. Nothing is proved.
    pub(super) fn explore(
        &self,
        theory: &Theory,
        header: usize,
        unfold: [bool; 2],
        visit: &mut dyn FnMut(&mut Prover, &[Call]) -> Attempt<()>,
    ) -> Attempt<()> {
        let routine = &self.members[header];
        let facts = [&self.requires[header][..], &[routine.own_cost().defined()]].concat();
        let early = unfold[0] || !routine.cost.is_total();
        self.survey(
            &mut Prover::new(theory, &routine.params, &facts),
            &self.courses[header],
            (early, unfold),
            Path::default(),
            visit,
        )
    }

    fn survey(
        &self,
        prover: &mut Prover,
        course: &Course,
        how: (bool, [bool; 2]),
        mut path: Path,
        visit: &mut dyn FnMut(&mut Prover, &[Call]) -> Attempt<()>,
    ) -> Attempt<()> {
        budget::spend(1)?;
        match course {
            Course::End => visit(prover, &path.calls),
            Course::Test((left, right), arms) => [left.at_most(*right), right.below(*left)]
                .into_iter()
                .zip(&**arms)
                .try_for_each(|(case, arm)| {
                    prover.supposing(Some(case), |prover| {
                        let decisions =
                            path.decisions.iter().copied().chain(prover.find(case)).collect();
                        self.survey(prover, arm, how, Path { decisions, ..path.clone() }, visit)
                    })
                }),
            Course::Then(event, rest) => {
                self.unfold(prover, event, how.0, how.1, &path.decisions)?;
                if let Event::Recur(call) = event {
                    path.calls.push(call.clone());
                }
                self.survey(prover, rest, how, path, visit)
            }
        }
    }
}
