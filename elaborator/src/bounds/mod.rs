//! From recurrences to closed forms, upper bounds and proofs of termination.
//!
//! Each is guessed freely and then proved. A lemma that is proved joins the theory, so
//! callers build on it.

mod branching;
mod data;
mod features;
mod fit;
mod form;
mod groups;
mod halting;
mod inherit;
mod knowledge;
mod partial;
mod potential;
mod progress;
mod recursion;
mod rounds;
mod sample;
mod search;
mod sized;
mod templates;

use rustc_hash::FxHashSet;

pub(crate) use groups::{groups, headed_by};
pub(crate) use recursion::{Induction, Path, Recursion};
pub(crate) use sized::{Bound, Sizing};

use self::data::OnData;
use self::form::Form;
use self::knowledge::Knowledge;
use self::partial::Partial;
use self::search::Search;
use crate::prover::poly::Poly;
use crate::prover::{Theory, budget};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View};

/// The work that the lemma on the domains of a group may take, whatever the search may.
const DOMAIN_WORK: u64 = 20_000_000;

#[derive(Clone)]
pub(crate) struct Bounds {
    knowledge: Knowledge,
    /// The results that some cost or some claim depends on.
    needed: FxHashSet<Symbol>,
    /// Whether an upper bound on a cost is of any use but to show that it is defined.
    wants_upper: bool,
    /// Callees first.
    partial: Vec<Partial>,
}

/// What is known of a symbol, as indices over `params`. The simplest come first.
#[derive(Default)]
pub(crate) struct Known {
    pub exact: Vec<Expr>,
    pub upper: Vec<Expr>,
}

impl Bounds {
    /// For `routines`, where the `claimed` symbols matter to the user.
    pub fn new(
        routines: &[Routine],
        claimed: impl IntoIterator<Item = Symbol>,
        wants_upper: bool,
    ) -> Bounds {
        let mut pending: Vec<_> =
            routines.iter().map(|routine| routine.cost).chain(claimed).collect();
        let mut needed = FxHashSet::default();
        while let Some(symbol) = pending.pop() {
            if needed.insert(symbol) {
                pending.extend(symbol.equation().into_iter().flat_map(|(_, body)| body.symbols()));
            }
        }
        let knowledge = Knowledge { on_data: OnData::among(routines), ..Knowledge::default() };
        Bounds { knowledge, needed, wants_upper, partial: Vec::new() }
    }

    /// All the lemmas so far.
    pub fn theory(&self) -> &Theory {
        &self.knowledge.theory
    }

    pub fn theory_mut(&mut self) -> &mut Theory {
        &mut self.knowledge.theory
    }

    pub fn known(&self, symbol: Symbol, params: &[Expr]) -> Known {
        let index = |form: &Form| form.index().at(&form.params, params);
        let upper = self.knowledge.upper.get(&symbol).into_iter().flatten();
        let upper = upper.flat_map(|form| [index(&form.relaxed()), index(form)]).collect();
        let found = self.knowledge.exact.get(&symbol).map(index);
        let has_cases =
            |index: &Expr| index.subterms().iter().any(|term| matches!(term.view(), View::If(..)));
        let tidied = found.filter(has_cases).and_then(|found| self.knowledge.closed(params, found));
        let mut exact: Vec<_> = found.into_iter().chain(tidied.map(|form| form.index())).collect();
        exact.sort_by_key(|&index| index.size(knowledge::MAX_SIZE));
        Known { exact, upper }
    }

    /// Proves what it can of routines that call each other, with `work` for each part of the search.
    pub fn analyse(&mut self, members: &[Routine], work: u64) {
        let mut domains = Some(members);
        let halts = |recursion: &Recursion| recursion.members[0].cost.is_total();
        let mut tried = Vec::new();
        for choice in groups::header_choices(members) {
            let Some(recursion) = headed_by(members, &choice)
                .and_then(|members| Recursion::new(members, choice.len()))
            else {
                continue;
            };
            if tried.is_empty() {
                budget::within(work.saturating_mul(2), || self.analyse_callees(&recursion));
            }
            tried.push(recursion.clone());
            if budget::within(work, || self.search(recursion, &mut domains)) {
                break;
            }
        }
        // The other members are analysed from the headers, so those that halt are the best start.
        let Some(recursion) = tried.into_iter().max_by_key(halts) else {
            let theory = &mut self.knowledge.theory;
            return drop(budget::within(DOMAIN_WORK, || halting::prove_domains(theory, members)));
        };
        let headers = recursion.headers().len();
        let on_data = self.knowledge.on_data.occurs_in(members[0].own_cost());
        if headers == 1 && !halts(&recursion) && !on_data {
            budget::within(work / 2, || self.analyse_in_part(recursion.clone()));
        }
        for member in recursion.members.into_iter().skip(headers) {
            if let Some(recursion) = Recursion::new(vec![member], 1) {
                budget::within(work, || self.search(recursion.clone(), &mut domains));
                if !halts(&recursion) && !on_data {
                    self.analyse_in_part(recursion);
                }
            }
        }
    }

    /// Like [`Self::analyse`], for the inputs that `recursion` requires.
    pub fn analyse_within(&mut self, recursion: Recursion) {
        budget::share(2, || self.analyse_callees(&recursion));
        self.search_within(recursion, self.theory().clone(), true);
    }

    /// Like [`Self::search`], from the `known` lemmas. What it finds holds only under a condition,
    /// so it is left to the prover, and only suggests the shape of a caller's bound.
    fn search_within(&mut self, recursion: Recursion, known: Theory, wants_upper: bool) -> bool {
        let routine = recursion.members[0].clone();
        let mut bounds = Bounds { wants_upper, ..self.clone() };
        bounds.knowledge.theory = known.clone();
        let closed = bounds.search(recursion, &mut None);
        let Knowledge { exact, upper, theory, .. } = bounds.knowledge;
        self.knowledge.theory.add_gained(&known, &theory);
        for symbol in routine.symbols().filter(|it| !self.knowledge.exact.contains_key(it)) {
            let found = exact.get(&symbol).or_else(|| upper.get(&symbol)?.first());
            let form = found.and_then(|form| form.over(&symbol.equation()?.0));
            self.knowledge.conditional.entry(symbol).or_default().extend(form);
        }
        closed
    }

    /// Lets the callers of `routine` inherit a proved bound on its cost, an index over `params`.
    pub fn note_claim(&mut self, routine: &Routine, params: &[Expr], bound: Expr) {
        // A bound in terms of a recurrence could lead back to itself when it is put in for a call.
        if bound.symbols().iter().any(|symbol| self.needed.contains(symbol)) {
            return;
        }
        let poly = (*Poly::of(bound.at(params, &routine.params))).clone();
        self.knowledge.claimed.insert(routine.cost, Form::new(&routine.params, poly));
    }

    /// Gives whether it found a closed weight for all inputs. The `domains` of the group are proved
    /// if they are needed and are still to do.
    fn search(&mut self, recursion: Recursion, domains: &mut Option<&[Routine]>) -> bool {
        let mut search = Search::new(recursion, &mut self.knowledge);
        search.halts = search
            .recursion
            .headers()
            .iter()
            .all(|routine| routine.symbols().all(Symbol::is_total));
        budget::share(8, || search.halt(false));
        if let Some(members) = domains.take_if(|_| !search.halts) {
            let theory = &mut search.knowledge.theory;
            // Without it, less can be proved, and nothing false.
            let _ = budget::exempt(|| {
                budget::within(DOMAIN_WORK, || halting::prove_domains(theory, members))
            });
        }
        let mut position = 1;
        while let Some(results) = search.symbols(position) {
            position += 1;
            let solved = results.iter().all(|result| search.knowledge.exact.contains_key(result));
            if !solved
                && !budget::share(6, || search.solve(&results, "value"))
                && results.iter().any(|it| self.needed.contains(it))
            {
                budget::share(4, || search.bound_result(&results));
            }
        }
        let Some(costs) = search.symbols(0) else { return false };
        let exact = budget::share(4, || search.solve(&costs, "cost"));
        budget::share(4, || search.halt_by_cost(&costs));
        // All else about a cost on data is for `sized` to find.
        if search.knowledge.on_data.occurs_in(search.recursion.members[0].own_cost()) {
            return search.halts;
        }
        if !(exact && search.halts) && search.recursion.is_recursive() {
            budget::share(8, || search.halt(true));
        }
        let hopeful = search.halts || search.recursion.is_recursive();
        if search.halts && (exact || !self.wants_upper) {
            return true;
        }
        let bounded = hopeful && search.bound_cost(&costs);
        (hopeful && search.inherit()) || bounded
    }

    /// Tries to show that a recursion of the user's index functions is total.
    pub fn halt(&mut self, recursion: Recursion) {
        let mut search = Search::new(recursion, &mut self.knowledge);
        search.halt(false);
        search.halt(true);
    }

    /// The measures that are worth a try in a proof about the only header of `recursion`.
    pub fn measures(&self, recursion: &Recursion) -> Vec<Vec<Expr>> {
        let candidates = recursion.all_measures(&self.knowledge, true);
        let found = budget::share(4, || recursion.measures_among(self.theory(), &candidates));
        found.unwrap_or(candidates)
    }
}
