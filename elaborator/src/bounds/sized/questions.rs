//! The questions that a caller may ask of a routine, each of which is answered once.

use std::cell::{Cell, RefCell};

use super::shapes::{self, Shape};
use super::sorts::Typing;
use super::system::{System, Target};
use super::{Bound, Sizing};
use crate::prover::poly::Atom;
use crate::prover::{Theory, budget};
use crate::sizes::Size;
use crate::summaries::Routine;
use crate::workbench::{Expr, View};

/// The kind of bound that is wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The best that there is.
    Plain,
    /// A linear one. It relates two outputs, and is of no use otherwise.
    Linear,
    /// One that says that a result is smaller than a parameter, unless that is empty.
    Strict,
    ByHeight,
    /// One on a truth value or a tag, by cases on how the parameters compare.
    Flag,
}

/// A sum of outputs, at a typing of their routine.
pub(super) type Question = (Expr, Typing, Kind);

/// A routine at one typing.
#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub sizing: &'a Sizing<'a>,
    pub theory: &'a Theory,
    pub routine: &'a Routine,
    pub typing: &'a Typing,
}

impl Asked<'_> {
    /// What can be proved of one output: alone, and with the other parts of a tuple.
    pub fn bounds(self, output: Expr) -> Vec<Bound> {
        let sums = self.joint(output).into_iter().chain([output]);
        sums.filter_map(|sum| self.answer(sum, Kind::Plain)).collect()
    }

    /// The sum of the size that `output` takes, over all the parts of a result that have it.
    pub fn joint(self, output: Expr) -> Option<Expr> {
        let Asked { sizing, routine, typing, .. } = self;
        let (size, result) = (sizing.size_in(output)?, sizing.atom(output).root);
        let position = routine.results.iter().position(|&it| result.callee() == Some(it))?;
        let parts = sizing.components(result, &typing[routine.params.len() + position]);
        let sizes = parts.iter().filter_map(|(part, sort)| sizing.measure(size, *part, sort));
        Some(Vec::from_iter(sizes)).filter(|sizes| sizes.len() > 1).map(Expr::total)
    }

    /// A bound on the cost plus a multiple of the size `output`, if the cost is linear in that size
    /// of a parameter. It says that work is paid for by what it takes away.
    pub fn amortised(self, output: Expr) -> Option<Bound> {
        let size =
            self.sizing.size_in(output).filter(|_| self.sizing.is_header(self.routine.cost))?;
        let cost = self.routine.own_cost();
        let poly = self.answer(cost, Kind::Plain).filter(Bound::is_loosely_linear)?.form.poly;
        let is_freed = |it: &Expr| it.callee() == output.callee() || matches!(size, Size::Count(_));
        let rates = poly.indices().filter(is_freed).map(|it| poly.coefficient(&[Atom::Index(it)]));
        let rate = usize::try_from(rates.max()?.ceil()).ok()?;
        // At a higher rate it would say no more than the two bounds do apart.
        let is_paid = |it: &Bound| it.form.poly.varying().all(|(_, factor)| *factor <= rate.into());
        self.answer(cost + Expr::from(rate) * output, Kind::Linear).filter(is_paid)
    }

    /// That the size `output` is less than that of a parameter, unless that is 0.
    pub fn strict(self, output: Expr) -> Option<Bound> {
        self.sizing.size_in(output)?;
        let plain = self.answer(output, Kind::Plain).filter(Bound::is_loosely_linear)?.form.poly;
        let is_strict = |Bound { form, .. }: &Bound| {
            form.poly.indices().any(|it| matches!(it.view(), View::Sub(..)))
                && form.poly.constant_term() <= plain.constant_term()
        };
        self.answer(output, Kind::Strict).filter(is_strict)
    }

    pub fn answer(self, sum: Expr, kind: Kind) -> Option<Bound> {
        let (sizing, question) = (self.sizing, (sum, self.typing.clone(), kind));
        if let Some(known) = sizing.answers.borrow().get(&question) {
            return known.clone();
        }
        if sizing.pending.borrow().contains(&question) {
            return None;
        }
        sizing.pending.borrow_mut().push(question.clone());
        let found = budget::share(2, || self.solve(sum, kind));
        sizing.pending.borrow_mut().pop();
        let mut answers = sizing.answers.borrow_mut();
        answers.extend(found.into_iter().flatten().map(|(question, it)| (question, Some(it))));
        answers.entry(question).or_default().clone()
    }

    /// Bounds `sum` and whatever has to be bounded with it, under one choice of headers or another.
    fn solve(self, sum: Expr, kind: Kind) -> Option<Vec<(Question, Bound)>> {
        let group = &self.sizing.groups[self.sizing.group_of(self.routine.cost)?];
        // Other headers are worth a try only for a cost, and not under a search that has these.
        let may_change = group.searches.get() == 0 && sum == self.routine.own_cost();
        let (first, count) = (group.choice.get(), if may_change { group.choices.len() } else { 1 });
        group.searches.set(group.searches.get() + 1);
        let found = (0..count).find_map(|turn| {
            group.choice.set((first + turn) % group.choices.len());
            budget::share((count - turn) as u64, || self.solve_as_headed(sum, kind))
        });
        group.searches.set(group.searches.get() - 1);
        if found.is_none() {
            group.choice.set(first);
        }
        found
    }

    fn solve_as_headed(self, sum: Expr, kind: Kind) -> Option<Vec<(Question, Bound)>> {
        let Asked { sizing, theory, routine, typing } = self;
        let headers = match sizing.is_header(routine.cost) {
            true => {
                sizing.headers(&sizing.groups[sizing.group_of(routine.cost)?]).cloned().collect()
            }
            false => vec![routine.clone()],
        };
        let header = headers.iter().position(|header| header.cost == routine.cost)?;
        let mut typings = sizing.typings(routine, typing, &headers);
        typings[header].clone_from(typing);
        let mut system = System {
            sizing,
            theory,
            headers,
            typings,
            targets: vec![Target { header, sum }],
            is_deep: false,
            went_deep: Cell::new(false),
            calls: RefCell::default(),
        };
        let shapes: &[Shape] = match kind {
            Kind::Plain => shapes::ALL,
            Kind::Linear => &[shapes::LINEAR],
            Kind::Strict => &[shapes::STRICT],
            Kind::Flag => shapes::FLAGS,
            Kind::ByHeight => &[shapes::BY_HEIGHT],
        };
        let bounds = system.search(shapes)?;
        let sums = system.targets.iter().map(|target| target.sum);
        sizing.found.borrow_mut().extend(sums.zip(bounds.iter().map(|bound| bound.lemma)));
        let question = |it: &Target| (it.sum, system.typings[it.header].clone(), kind);
        Some(system.targets.iter().map(question).zip(bounds).collect())
    }
}
