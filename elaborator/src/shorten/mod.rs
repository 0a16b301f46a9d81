//! Restates the recurrences that theorems show, with the closed forms that are proved.
//!
//! A *raw* recurrence follows the program, as in `mult.result(n, fact.result(n - 1))`. The search
//! and the derivations know only those. One that a theorem would show gets a *short* twin, as in
//! `n*fact.result(n - 1)`, and a lemma that the two agree. In the certificate the twin has the
//! name, and the raw one has `.raw` after it.

mod agreement;
mod recognise;
mod simplify;
mod witness;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

pub(crate) use self::recognise::recognise;

use self::agreement::{Agreement, Side};
use self::simplify::{ClosedForm, Simplifier};
use self::witness::Witnessed;
use crate::prover::{Attempt, Lemma, Prover, Theory, budget};
use crate::summaries::Routine;
use crate::workbench::{Expr, Symbol, View, define};

/// The short twins of raw symbols.
#[derive(Default)]
pub(crate) struct Twins {
    symbols: BTreeMap<Symbol, Symbol>,
    /// By the raw symbol. One whose routine is total has a lemma for the raw side alone.
    lemmas: FxHashMap<(Symbol, Side), Lemma>,
    renamed: RefCell<FxHashMap<Expr, Expr>>,
}

impl Twins {
    /// The twin of `symbol`, or itself.
    fn of(&self, symbol: Symbol) -> Symbol {
        self.symbols.get(&symbol).copied().unwrap_or(symbol)
    }

    /// `term` with each symbol's twin. No symbol under a binder has one.
    pub fn renamed(&self, term: Expr) -> Expr {
        if let Some(&done) = self.renamed.borrow().get(&term) {
            return done;
        }
        let parts = || Vec::from_iter(term.parts().into_iter().map(|part| self.renamed(part)));
        let done = match term.view() {
            View::Sum(_) | View::Forest => term,
            View::Call(symbol) => self.of(symbol).of(&parts()),
            _ => term.map_parts(|part| self.renamed(part)),
        };
        self.renamed.borrow_mut().insert(term, done);
        done
    }

    fn lemma(&self, symbol: Symbol, known: Side) -> Lemma {
        *self.lemmas.get(&(symbol, known)).unwrap_or_else(|| &self.lemmas[&(symbol, Side::Raw)])
    }

    /// States that the raw `cost` is defined, given that its twin is.
    pub fn define_raw(&self, prover: &mut Prover, cost: Expr) -> Attempt<()> {
        match cost.callee().filter(|symbol| self.symbols.contains_key(symbol)) {
            Some(symbol) => prover.cite(self.lemma(symbol, Side::Short), &cost.parts()).map(drop),
            None => Ok(()),
        }
    }

    /// The symbols that are to exchange their names in the certificate.
    pub fn pairs(&self) -> Vec<[Symbol; 2]> {
        self.symbols.iter().map(|(&raw, &short)| [raw, short]).collect()
    }
}

pub(crate) struct Shortener<'a> {
    theory: &'a Theory,
    /// Routines that call each other, callees first.
    groups: &'a [Vec<Routine>],
    /// The closed forms that a symbol may have over these parameters, the best first.
    candidates: &'a dyn Fn(Symbol, &[Expr]) -> Vec<Expr>,
    /// For one closed form, and for one side of the lemmas of one group.
    work: u64,
    closed: RefCell<FxHashMap<Symbol, Option<Witnessed>>>,
}

impl<'a> Shortener<'a> {
    pub fn new(
        theory: &'a Theory,
        groups: &'a [Vec<Routine>],
        candidates: &'a dyn Fn(Symbol, &[Expr]) -> Vec<Expr>,
        work: u64,
    ) -> Self {
        Shortener { theory, groups, candidates, work, closed: RefCell::default() }
    }

    fn closed(&self, symbol: Symbol) -> Option<Witnessed> {
        let prove = || {
            let params = symbol.equation().filter(|_| symbol.is_total())?.0;
            let is_closed = |index: &Expr| {
                let is_plain =
                    |it: &Expr| !matches!(it.view(), View::Call(_) | View::Sum(_) | View::Forest);
                index.size(witness::MAX_NODES) < witness::MAX_NODES
                    && index.subterms().iter().all(is_plain)
            };
            (self.candidates)(symbol, &params).into_iter().filter(is_closed).find_map(|index| {
                Witnessed::prove(self.theory, symbol, ClosedForm { params: params.clone(), index })
            })
        };
        let mut closed = self.closed.borrow_mut();
        closed.entry(symbol).or_insert_with(|| budget::within(self.work, prove)).clone()
    }

    /// Twins for the `shown` symbols and all that their short equations call, but for those that
    /// the `fixed` ones rest on. If the lemmas of a group are not found, its symbols are the error.
    pub fn twins(&self, shown: &[Symbol], fixed: &[Symbol]) -> Result<Twins, Vec<Symbol>> {
        let simplifier = Simplifier::new(|symbol| Some(self.closed(symbol)?.form));
        let group_of: FxHashMap<_, _> = (self.groups.iter())
            .flat_map(|group| group.iter().flat_map(Routine::symbols).map(move |it| (it, group)))
            .collect();
        let calls = |symbol: Symbol, body: &dyn Fn(Expr) -> Expr| {
            symbol.equation().map(|it| body(it.1).symbols()).unwrap_or_default()
        };
        let fixed = reached(fixed, |symbol| {
            let group = group_of.get(&symbol).into_iter().copied().flatten();
            group.flat_map(Routine::symbols).chain(calls(symbol, &|body| body)).collect()
        });
        let wanted = reached(shown, |symbol| {
            let Some(group) = group_of.get(&symbol).filter(|_| !fixed.contains(&symbol)) else {
                return Vec::new();
            };
            // What is known of a partial result is known where its cost is defined.
            let own = group.iter().filter(|it| it.results.contains(&symbol) && !it.cost.is_total());
            own.map(|it| it.cost).chain(calls(symbol, &|it| simplifier.simplified(it))).collect()
        });
        let (wanted, mut twins) = (&wanted - &fixed, Twins::default());
        for group in self.groups {
            self.add_group(group, &wanted, &simplifier, &mut twins)
                .map_err(|_| group.iter().flat_map(Routine::symbols).collect::<Vec<_>>())?;
        }
        Ok(twins)
    }

    /// Gives the `wanted` symbols of `group` twins, unless each equation would stay as it is.
    fn add_group(
        &self,
        group: &[Routine],
        wanted: &BTreeSet<Symbol>,
        simplifier: &Simplifier,
        twins: &mut Twins,
    ) -> Attempt<()> {
        let symbols = group.iter().flat_map(Routine::symbols).filter(|it| wanted.contains(it));
        let raw: Vec<_> = symbols.filter_map(|it| Some((it, it.equation()?))).collect();
        if raw.iter().all(|&(_, (_, body))| twins.renamed(simplifier.simplified(body)) == body) {
            return Ok(());
        }
        for (symbol, (params, _)) in &raw {
            twins.symbols.insert(*symbol, Symbol::declare(&raw_name(*symbol), params.len()));
        }
        twins.renamed.take();
        let short = |(symbol, (params, body)): &(Symbol, (Vec<Expr>, Expr))| {
            (twins.of(*symbol), params.clone(), twins.renamed(simplifier.simplified(*body)))
        };
        define(&Vec::from_iter(raw.iter().map(short)));

        let callees: BTreeSet<_> = raw.iter().flat_map(|(_, (_, body))| body.symbols()).collect();
        let witness = |callee| Some(self.closed.borrow().get(callee)?.as_ref()?.witness);
        let witnesses: Vec<_> = callees.iter().filter_map(witness).collect();
        let members = group.iter().filter(|it| it.symbols().any(|own| wanted.contains(&own)));
        let members: Vec<_> = members.cloned().collect();
        let is_partial = members.iter().any(|routine| !routine.cost.is_total());
        for known in [Side::Raw].into_iter().chain(is_partial.then_some(Side::Short)) {
            let agreement =
                Agreement { shortener: self, simplifier, twins, known, members: &members };
            let prove = || agreement.prove(&witnesses);
            for (routine, lemma) in members.iter().zip(budget::within(self.work, prove)?) {
                twins.lemmas.extend(routine.symbols().map(|symbol| ((symbol, known), lemma)));
            }
        }
        Ok(())
    }

    /// States `term = twins.renamed(term)`, where the raw costs of the calls in it are defined.
    pub fn equate(&self, prover: &mut Prover, twins: &Twins, term: Expr) -> Attempt<()> {
        let simplifier = &Simplifier::new(|_| None);
        Agreement { shortener: self, simplifier, twins, known: Side::Raw, members: &[] }
            .equate(prover, term)
    }
}

/// The name of the twin of `symbol`, until the two exchange their names.
fn raw_name(symbol: Symbol) -> String {
    format!("{}.raw", symbol.name())
}

/// `start`, and all that `next` leads to.
fn reached(start: &[Symbol], next: impl Fn(Symbol) -> Vec<Symbol>) -> BTreeSet<Symbol> {
    let (mut found, mut pending) = (BTreeSet::new(), start.to_vec());
    while let Some(symbol) = pending.pop() {
        if found.insert(symbol) {
            pending.extend(next(symbol));
        }
    }
    found
}
