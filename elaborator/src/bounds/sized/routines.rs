//! What the analysis knows of the routines themselves: which are unfolded, and at which sorts.

use std::cell::Cell;

use dlpcf_export::data::Signature;

use super::Sizing;
use super::sorts::{Inference, Typing};
use crate::bounds::groups::header_choices;
use crate::prover::{Lemma, Theory};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View};

/// The most tests in a routine that is unfolded where it is called, with those of its callees.
const MAX_TESTS: usize = 12;

/// Routines that call each other.
pub(super) struct Group {
    pub members: Vec<Routine>,
    /// The sets of headers that may be tried. A routine that is not recursive has only the empty one.
    pub choices: Vec<Vec<usize>>,
    /// The one in use, and how many searches are using it.
    pub choice: Cell<usize>,
    pub searches: Cell<usize>,
}

impl Group {
    pub fn new(members: &[Routine]) -> Group {
        let calls_itself = members[0].own_cost().unfolding().symbols().contains(&members[0].cost);
        let is_recursive = members.len() > 1 || calls_itself;
        let choices = if is_recursive { header_choices(members) } else { vec![Vec::new()] };
        Group { members: members.to_vec(), choices, choice: 0.into(), searches: 0.into() }
    }
}

impl Sizing<'_> {
    pub(super) fn group_of(&self, symbol: Symbol) -> Option<usize> {
        self.places.get(&symbol).map(|&(group, _)| group)
    }

    pub(super) fn routine(&self, symbol: Symbol) -> Option<&Routine> {
        self.places.get(&symbol).map(|&(group, member)| &self.groups[group].members[member])
    }

    pub(super) fn headers<'g>(&self, group: &'g Group) -> impl Iterator<Item = &'g Routine> {
        group.choices[group.choice.get()].iter().map(|&member| &group.members[member])
    }

    /// Whether unfolding has to stop at `symbol`. It does at an index function too.
    pub(super) fn is_header(&self, symbol: Symbol) -> bool {
        self.places.get(&symbol).is_none_or(|&(group, member)| {
            self.groups[group].choices[self.groups[group].choice.get()].contains(&member)
        })
    }

    pub(super) fn is_small(&self, symbol: Symbol) -> bool {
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

    pub(super) fn typing(&self, routine: &Routine, signature: Option<&Signature>) -> Typing {
        let group = self.group_of(routine.cost).map_or(0, |group| group + 1);
        for group in self.groups.get(self.typed.get()..group).unwrap_or_default() {
            self.schemes.borrow_mut().add(&group.members, self.types);
            self.typed.set(self.typed.get() + 1);
        }
        let known = signature.map(|it| it.sorts().cloned().collect()).unwrap_or_default();
        self.typings(routine, &known, std::slice::from_ref(routine)).remove(0)
    }

    /// Those of `others` in the group of `routine`, when its own typing starts with `known`.
    pub(super) fn typings(
        &self,
        routine: &Routine,
        known: &Typing,
        others: &[Routine],
    ) -> Vec<Typing> {
        let schemes = self.schemes.borrow();
        let mut inference = Inference::new(&schemes, self.types);
        let symbols = Vec::from_iter([routine].into_iter().chain(others).map(|it| it.cost));
        let typings = inference.instances(&symbols);
        typings[0].iter().zip(known).for_each(|(sort, known)| inference.unify(sort, known));
        let resolve =
            |sorts: &Typing| sorts.iter().map(|it| inference.resolve(it, false)).collect();
        typings[1..].iter().map(resolve).collect()
    }

    /// The lemmas on `atom` that were found by other means, such as a claim, with their arguments.
    pub(super) fn others_on(&self, atom: Expr, theory: &Theory) -> Vec<(Lemma, Vec<Expr>)> {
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
    pub(super) fn has_exact_form(&self, symbol: Symbol, theory: &Theory) -> bool {
        let Some(call) = self.routine(symbol).map(|it| symbol.of(&it.params)) else { return false };
        let is_equation = |(lemma, _): &(Lemma, _)| {
            matches!(lemma.statement().conclusions[0].view(), View::Eq(..))
        };
        !self.on_data.occurs_in(call) && self.others_on(call, theory).iter().any(is_equation)
    }
}
