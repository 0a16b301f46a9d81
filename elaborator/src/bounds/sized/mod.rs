//! Bounds in the sizes of data.
//!
//! A result is an exact recurrence over values, so a size of it is one more number to bound, as in
//! `length(append.result(xs, ys))`. Nothing is bounded until a cost is found to depend on it, and
//! then at the sorts that the caller has.
//!
//! `walk` turns each case of a round into arithmetic on sizes. `search` solves that for the
//! coefficients of each of the `shapes`, and `system` proves the outcome by the same walk.

mod exact;
mod quantities;
mod rounds;
mod search;
mod shapes;
mod sorts;
mod system;
mod walk;

use std::cell::{Cell, RefCell};

use dlpcf_export::data::{Signature, Sort, Types};
use rustc_hash::FxHashMap;

use self::shapes::{BY_HEIGHT, SHAPES, Shape};
use self::sorts::{Inference, Schemes, Typing};
use self::system::{System, Target};
use super::data::OnData;
use super::form::Form;
use super::groups::header_choices;
use crate::prover::{Lemma, Theory, budget};
use crate::sizes::{Size, Sizes};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View};

/// The most tests in a routine that is unfolded where it is called, with those of its callees.
const MAX_TESTS: usize = 12;

/// That an output of a routine equals a form or is at most that, wherever its cost is defined.
#[derive(Clone)]
pub(crate) struct Bound {
    pub lemma: Lemma,
    form: Form,
    pub exact: bool,
}

impl Bound {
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

/// Routines that call each other.
struct Group {
    members: Vec<Routine>,
    /// The sets of headers that may be tried. A routine that is not recursive has only the empty one.
    choices: Vec<Vec<usize>>,
    /// The one in use, and how many searches are using it.
    choice: Cell<usize>,
    searches: Cell<usize>,
}

/// A sum of outputs, at a typing of their routine.
type Question = (Expr, Typing);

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
        let group = |members: &Vec<Routine>| {
            let calls_itself =
                members[0].own_cost().unfolding().symbols().contains(&members[0].cost);
            let is_recursive = members.len() > 1 || calls_itself;
            let choices = if is_recursive { header_choices(members) } else { vec![Vec::new()] };
            Group { members: members.clone(), choices, choice: 0.into(), searches: 0.into() }
        };
        let (schemes, typed, answers, pending, found, tests) = Default::default();
        let groups = groups.iter().map(group).collect();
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
        let mut bounds = self.bounds(theory, routine, &typing, cost);
        // A search that follows one branch of a tree is better told by its height.
        let is_linear = |it: &Bound| !it.exact && it.form.poly.degree() == 1;
        if sorts.is_some() && bounds.iter().any(is_linear) {
            let by_height = self.solve(theory, routine, &typing, cost, &[BY_HEIGHT]);
            bounds.splice(..0, by_height.into_iter().flatten().take(1).map(|(_, bound)| bound));
        }
        bounds
    }

    /// The chief quantities of the result of `routine`, each with a bound.
    pub fn result(
        &self,
        theory: &Theory,
        routine: &Routine,
        sorts: &Signature,
    ) -> Vec<(Expr, Bound)> {
        let typing = self.typing(routine, Some(sorts));
        let parts = self.components(routine.results[0].of(&routine.params), &sorts.result);
        let quantity = |(part, sort): (Expr, Sort)| match sort {
            Sort::Nat => Some(part),
            Sort::List(_) => self.measure(Size::Length, part, &sort),
            _ => self.measure(Size::Nodes, part, &sort),
        };
        let mut sums = Vec::from_iter(parts.into_iter().filter_map(quantity));
        let joint = sums.iter().find_map(|&output| self.joint(routine, &typing, output));
        sums.extend(joint);
        sums.into_iter()
            .filter_map(|sum| Some((sum, self.answer(theory, routine, &typing, sum)?)))
            .collect()
    }

    fn typing(&self, routine: &Routine, signature: Option<&Signature>) -> Typing {
        let group = self.group_of(routine.cost).map_or(0, |group| group + 1);
        for group in self.groups.get(self.typed.get()..group).unwrap_or_default() {
            self.schemes.borrow_mut().add(&group.members, self.types);
            self.typed.set(self.typed.get() + 1);
        }
        let known = signature.map(|it| it.sorts().cloned().collect()).unwrap_or_default();
        self.typings(routine, &known, std::slice::from_ref(routine)).remove(0)
    }

    /// Those of `others` in the group of `routine`, when its own typing starts with `known`.
    fn typings(&self, routine: &Routine, known: &Typing, others: &[Routine]) -> Vec<Typing> {
        let schemes = self.schemes.borrow();
        let mut inference = Inference::new(&schemes, self.types);
        let symbols = Vec::from_iter([routine].into_iter().chain(others).map(|it| it.cost));
        let typings = inference.instances(&symbols);
        typings[0].iter().zip(known).for_each(|(sort, known)| inference.unify(sort, known));
        let resolve =
            |sorts: &Typing| sorts.iter().map(|it| inference.resolve(it, false)).collect();
        typings[1..].iter().map(resolve).collect()
    }

    /// What can be proved of one output of `routine`: alone, and with the other parts of a tuple.
    fn bounds(
        &self,
        theory: &Theory,
        routine: &Routine,
        typing: &Typing,
        output: Expr,
    ) -> Vec<Bound> {
        let sums = self.joint(routine, typing, output).into_iter().chain([output]);
        sums.filter_map(|sum| self.answer(theory, routine, typing, sum)).collect()
    }

    /// The sum of the size that `output` takes, over all the parts of a result that have it.
    fn joint(&self, routine: &Routine, typing: &Typing, output: Expr) -> Option<Expr> {
        let (size, result) = (self.size_in(output)?, self.atom(output).root);
        let position = routine.results.iter().position(|&it| result.callee() == Some(it))?;
        let parts = self.components(result, &typing[routine.params.len() + position]);
        let sizes =
            Vec::from_iter(parts.iter().filter_map(|(part, sort)| self.measure(size, *part, sort)));
        (sizes.len() > 1).then(|| Expr::total(sizes))
    }

    /// A bound on the cost of `routine` plus a multiple of the size `output`, if its cost is linear
    /// in that size of a parameter. It says that work is paid for by what it takes away.
    fn amortised(
        &self,
        theory: &Theory,
        routine: &Routine,
        typing: &Typing,
        output: Expr,
    ) -> Option<Bound> {
        let size = self.size_in(output).filter(|_| self.is_header(routine.cost))?;
        let cost = self.answer(theory, routine, typing, routine.own_cost());
        let cost = cost.filter(|it| !it.exact && it.form.poly.degree() == 1)?.form.poly;
        let is_freed = |it: &Expr| it.callee() == output.callee() || matches!(size, Size::Count(_));
        let rates = cost.indices().filter(is_freed);
        let rate = rates
            .map(|it| cost.coefficient(&[crate::prover::poly::Atom::Index(it)]).ceil())
            .max()?;
        let sum = routine.own_cost() + Expr::from(usize::try_from(rate).ok()?) * output;
        self.answer(theory, routine, typing, sum)
    }

    fn answer(
        &self,
        theory: &Theory,
        routine: &Routine,
        typing: &Typing,
        sum: Expr,
    ) -> Option<Bound> {
        let question = (sum, typing.clone());
        if let Some(known) = self.answers.borrow().get(&question) {
            return known.clone();
        }
        if self.is_pending(sum, typing) {
            return None;
        }
        let is_amortised =
            sum != routine.own_cost() && system::outputs(sum)[0] == routine.own_cost();
        let shapes = if is_amortised { shapes::AMORTISED } else { SHAPES };
        self.pending.borrow_mut().push(question.clone());
        let found = budget::share(2, || self.solve(theory, routine, typing, sum, shapes));
        self.pending.borrow_mut().pop();
        let mut answers = self.answers.borrow_mut();
        answers.extend(found.into_iter().flatten().map(|(question, it)| (question, Some(it))));
        answers.entry(question).or_default().clone()
    }

    /// Bounds `sum` and whatever has to be bounded with it, under one choice of headers or another.
    fn solve(
        &self,
        theory: &Theory,
        routine: &Routine,
        typing: &Typing,
        sum: Expr,
        shapes: &[Shape],
    ) -> Option<Vec<(Question, Bound)>> {
        let group = &self.groups[self.group_of(routine.cost)?];
        // Other headers are worth a try only for a cost, and not under a search that has these.
        let may_change = group.searches.get() == 0 && sum == routine.own_cost();
        let (first, count) = (group.choice.get(), if may_change { group.choices.len() } else { 1 });
        group.searches.set(group.searches.get() + 1);
        let found = (0..count).find_map(|turn| {
            group.choice.set((first + turn) % group.choices.len());
            let headers = match self.is_header(routine.cost) {
                true => self.headers(group).cloned().collect(),
                false => vec![routine.clone()],
            };
            let header = headers.iter().position(|header| header.cost == routine.cost)?;
            let typings = self.typings(routine, typing, &headers);
            let (targets, calls) = (vec![Target { header, sum }], RefCell::default());
            let mut system = System { sizing: self, theory, headers, typings, targets, calls };
            let bounds = budget::share((count - turn) as u64, || system.search(shapes))?;
            let sums = system.targets.iter().map(|target| target.sum);
            self.found.borrow_mut().extend(sums.zip(bounds.iter().map(|bound| bound.lemma)));
            let question = |target: &Target| match target.header == header {
                true => (target.sum, typing.clone()),
                false => (target.sum, system.typings[target.header].clone()),
            };
            Some(system.targets.iter().map(question).zip(bounds).collect())
        });
        group.searches.set(group.searches.get() - 1);
        if found.is_none() {
            group.choice.set(first);
        }
        found
    }

    fn is_pending(&self, sum: Expr, typing: &Typing) -> bool {
        self.pending.borrow().iter().any(|(it, sorts)| (*it, sorts) == (sum, typing))
    }

    /// The lemmas on `atom` that were found by other means, such as a claim, with their arguments.
    fn others_on(&self, atom: Expr, theory: &Theory) -> Vec<(Lemma, Vec<Expr>)> {
        let mut lemmas = theory.lemmas_on(atom);
        let root = self.atom(atom).root;
        lemmas.extend(if root == atom || root.callee().is_none() {
            Vec::new()
        } else {
            theory.lemmas_on(root)
        });
        let is_domain = |fact: &Expr| fact.sides()[0] == fact.sides()[1];
        lemmas.retain(|(lemma, _)| {
            self.found.borrow().iter().all(|(_, own)| own != lemma)
                && !lemma.statement().conclusions.iter().all(is_domain)
        });
        lemmas
    }

    /// Whether the search on numbers has solved `symbol`.
    fn has_exact_form(&self, symbol: Symbol, theory: &Theory) -> bool {
        let Some(call) = self.routine(symbol).map(|it| symbol.of(&it.params)) else { return false };
        let is_equation = |(lemma, _): &(Lemma, _)| {
            matches!(lemma.statement().conclusions[0].view(), View::Eq(..))
        };
        !self.on_data.occurs_in(call) && self.others_on(call, theory).iter().any(is_equation)
    }

    /// The height of the value that `feature` is the size of, if that differs.
    fn height_for(&self, feature: Expr) -> Option<Expr> {
        let (_, sort) = self.sizes.meaning(feature.callee()?).filter(|it| it.0 == Size::Nodes)?;
        let branches = |fields: &Vec<Sort>| fields.iter().filter(|&it| *it == sort).count() > 1;
        self.types.constructors(&sort).iter().any(branches).then_some(())?;
        self.measure(Size::Height, feature.parts()[0], &sort)
    }

    fn group_of(&self, symbol: Symbol) -> Option<usize> {
        self.places.get(&symbol).map(|&(group, _)| group)
    }

    fn routine(&self, symbol: Symbol) -> Option<&Routine> {
        self.places.get(&symbol).map(|&(group, member)| &self.groups[group].members[member])
    }

    fn headers<'g>(&self, group: &'g Group) -> impl Iterator<Item = &'g Routine> {
        group.choices[group.choice.get()].iter().map(|&member| &group.members[member])
    }

    /// Whether unfolding has to stop at `symbol`. It does at an index function too.
    fn is_header(&self, symbol: Symbol) -> bool {
        self.places.get(&symbol).is_none_or(|&(group, member)| {
            self.groups[group].choices[self.groups[group].choice.get()].contains(&member)
        })
    }

    fn is_small(&self, symbol: Symbol) -> bool {
        self.tests_in(symbol) <= MAX_TESTS
    }

    /// How many tests unfolding `symbol` may come to.
    fn tests_in(&self, symbol: Symbol) -> usize {
        if let Some(&known) = self.tests.borrow().get(&symbol) {
            return known;
        }
        let terms = symbol.equation().map(|(_, body)| body.subterms()).unwrap_or_default();
        let tests = terms.into_iter().fold(0, |sum: usize, term| {
            sum.saturating_add(match term.view() {
                View::If(..) => 1,
                View::Call(callee) if !self.is_header(callee) => self.tests_in(callee),
                _ => 0,
            })
        });
        self.tests.borrow_mut().insert(symbol, tests);
        tests
    }
}
