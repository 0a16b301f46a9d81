//! Bounds in the sizes of data.
//!
//! A result is an exact recurrence over values, so a size of it is one more number to bound, as in
//! `length(append.result(xs, ys))`. Nothing is bounded until a cost is found to depend on it, and
//! then at the sorts that the caller has.
//!
//! `questions` says what may be asked of a routine. `walk` turns each case of a round into arithmetic on sizes. `search` solves that for the
//! coefficients of each of the `shapes`, and `system` proves the outcome by the same walk.

mod exact;
mod quantities;
mod questions;
mod rounds;
mod routines;
mod search;
mod shapes;
mod sorts;
mod system;
mod walk;

use std::cell::{Cell, RefCell};

use dlpcf_export::data::{Signature, Sort, Types};
use rustc_hash::FxHashMap;

use self::questions::{Asked, Kind, Question};
use self::routines::Group;
use self::sorts::Schemes;
use super::data::OnData;
use super::form::Form;
use crate::prover::{Lemma, Theory};
use crate::sizes::{Size, Sizes};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View};

/// That an output of a routine equals a form or is at most that, wherever its cost is defined.
#[derive(Clone)]
pub(crate) struct Bound {
    pub lemma: Lemma,
    form: Form,
    pub exact: bool,
}

impl Bound {
    /// Whether it is an upper bound of the first degree, which a finer measure might improve.
    fn is_loosely_linear(&self) -> bool {
        !self.exact && self.form.poly.degree() == 1
    }

    /// What its lemma says of `sum`, unless that has cases.
    pub fn plain_fact(&self, sum: Expr) -> Option<Expr> {
        let [left, right] = self.form.sides(sum);
        let has_cases = self.form.poly.indices().any(|it| matches!(it.view(), View::If(..)));
        (!has_cases).then(|| if self.exact { left.equals(right) } else { left.at_most(right) })
    }

    /// Its form as an index over `params`: with no cases if it is an upper bound, and then as it is.
    pub fn indices(&self, params: &[Expr]) -> Vec<Expr> {
        let relaxed = (!self.exact).then(|| self.form.relaxed());
        let forms = relaxed.iter().chain([&self.form]);
        forms.map(|form| form.index().at(&form.params, params)).collect()
    }
}

pub(crate) struct Sizing<'s> {
    sizes: &'s Sizes<'s>,
    types: &'s Types,
    on_data: OnData,
    groups: Vec<Group>,
    /// The group and the position there of the routine that each symbol belongs to.
    places: FxHashMap<Symbol, (usize, usize)>,
    schemes: RefCell<Schemes>,
    /// How many of the groups have their schemes.
    typed: Cell<usize>,
    /// Nothing, for a question that has no answer.
    answers: RefCell<FxHashMap<Question, Option<Bound>>>,
    pending: RefCell<Vec<Question>>,
    /// Each sum that has been bounded, with its lemma.
    found: RefCell<Vec<(Expr, Lemma)>>,
    tests: RefCell<FxHashMap<Symbol, usize>>,
}

impl<'s> Sizing<'s> {
    /// For `groups` of routines, callees first.
    pub fn new(sizes: &'s Sizes, types: &'s Types, groups: &[Vec<Routine>]) -> Self {
        let on_data = OnData::among(&groups.concat());
        let mut places = FxHashMap::default();
        for (group, members) in groups.iter().enumerate() {
            for (member, routine) in members.iter().enumerate() {
                places.extend(routine.symbols().map(|symbol| (symbol, (group, member))));
            }
        }
        let (schemes, typed, answers, pending, found, tests) = Default::default();
        let groups = groups.iter().map(|members| Group::new(members)).collect();
        Sizing {
            sizes,
            types,
            on_data,
            groups,
            places,
            schemes,
            typed,
            answers,
            pending,
            found,
            tests,
        }
    }

    /// Whether `symbol` makes or inspects data, itself or through a call.
    pub fn is_on_data(&self, symbol: Symbol) -> bool {
        self.routine(symbol).is_some_and(|it| self.on_data.occurs_in(symbol.of(&it.params)))
    }

    /// Has the prover cite all the bounds so far, and unfold their sizes.
    pub fn teach(&self, theory: &mut Theory) {
        self.sizes.teach(theory);
        for (sum, lemma) in self.found.borrow().iter() {
            for output in system::outputs(*sum) {
                if theory.lemmas_on(output).iter().all(|(known, _)| known != lemma) {
                    theory.add(output, *lemma);
                }
            }
        }
    }

    /// Bounds on the cost of `routine`, the best first. With no signature, open sorts are `nat`.
    pub fn cost(
        &self,
        theory: &Theory,
        routine: &Routine,
        sorts: Option<&Signature>,
    ) -> Vec<Bound> {
        let (typing, cost) = (self.typing(routine, sorts), routine.own_cost());
        let asked = Asked { sizing: self, theory, routine, typing: &typing };
        let bound = asked.answer(cost, Kind::Plain);
        // A search that follows one branch of a tree is better told by its height.
        let is_linear = bound.as_ref().is_some_and(Bound::is_loosely_linear);
        let by_height = (is_linear && sorts.is_some()).then(|| asked.answer(cost, Kind::ByHeight));
        by_height.flatten().into_iter().chain(bound).collect()
    }

    /// The chief quantities of the result of `routine`, each with a bound.
    pub fn result(
        &self,
        theory: &Theory,
        routine: &Routine,
        sorts: &Signature,
    ) -> Vec<(Expr, Bound)> {
        let typing = self.typing(routine, Some(sorts));
        let asked = Asked { sizing: self, theory, routine, typing: &typing };
        let parts = self.components(routine.results[0].of(&routine.params), &sorts.result);
        let quantity = |(part, sort): (Expr, Sort)| match sort {
            Sort::Nat => Some(part),
            Sort::List(_) => self.measure(Size::Length, part, &sort),
            _ => self.measure(Size::Nodes, part, &sort),
        };
        let mut sums = Vec::from_iter(parts.into_iter().filter_map(quantity));
        let joint = sums.iter().find_map(|&output| asked.joint(output));
        sums.extend(joint);
        sums.into_iter().filter_map(|sum| Some((sum, asked.answer(sum, Kind::Plain)?))).collect()
    }
}
