//! The lemmas that the prover cites by itself, each wherever its pattern occurs.

use std::cell::RefCell;

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use super::Lemma;
use crate::workbench::{Expr, Symbol, View};

#[derive(Default)]
struct Theory {
    /// By the head of the pattern, which is an index or a whole constraint.
    patterns: FxHashMap<Op, Vec<(usize, Expr, Lemma)>>,
    count: usize,
    /// See [`for_domains`].
    domains_only: bool,
    stated: Vec<Lemma>,
    /// The symbols that may be unfolded in the search for a proof, and whether each is recursive.
    transparent: FxHashMap<Symbol, bool>,
}

thread_local! {
    static THEORY: RefCell<Theory> = RefCell::default();
}

/// Has `lemma` cited for each instance of `pattern`, which must hold all its variables.
pub(crate) fn add(pattern: Expr, lemma: Lemma) {
    let head = pattern.op();
    THEORY.with_borrow_mut(|theory| {
        theory.count += 1;
        theory.patterns.entry(head).or_default().push((theory.count, pattern, lemma));
    });
}

/// Adds a lemma that a user stated, with each part of its conclusions that can serve as a pattern.
pub(crate) fn add_stated(lemma: Lemma) {
    THEORY.with_borrow_mut(|theory| theory.stated.push(lemma));
    let statement = lemma.statement();
    let covers = |term: &Expr| statement.variables.iter().all(|&variable| term.mentions(variable));
    for &conclusion in &statement.conclusions {
        let atoms = super::poly::Poly::of(conclusion.sides()[0] + conclusion.sides()[1]);
        let atoms: std::collections::BTreeSet<_> = atoms.indices().collect();
        let atoms = atoms.into_iter().filter(|atom| atom.view() != View::Var);
        atoms.chain([conclusion]).filter(covers).for_each(|pattern| add(pattern, lemma));
    }
}

/// The lemmas that a user stated.
pub(crate) fn stated() -> Vec<Lemma> {
    THEORY.with_borrow(|theory| theory.stated.clone())
}

/// Runs `task` with only those lemmas that show terms to be defined. A proof that needs no others
/// is then quicker, and cannot come to rest on an assumption about a value.
pub(crate) fn for_domains<T>(task: impl FnOnce() -> T) -> T {
    let before = THEORY.with_borrow_mut(|it| std::mem::replace(&mut it.domains_only, true));
    let outcome = task();
    THEORY.with_borrow_mut(|theory| theory.domains_only = before);
    outcome
}

/// The lemmas whose pattern `term` is an instance of: a number for each, and its arguments.
pub(super) fn instances(term: Expr) -> Vec<(usize, Lemma, Vec<Expr>)> {
    let head = term.op();
    let patterns = THEORY.with_borrow(|theory| theory.patterns.get(&head).cloned());
    let domains_only = THEORY.with_borrow(|theory| theory.domains_only);
    let instance = |(number, pattern, lemma): (usize, Expr, Lemma)| {
        let is_domain = |fact: &Expr| fact.sides()[0] == fact.sides()[1];
        (!domains_only || lemma.statement().conclusions.iter().all(is_domain)).then_some(())?;
        let mut values = FxHashMap::default();
        matches(pattern, term, &mut values).then_some(())?;
        let args = lemma.statement().variables.into_iter().map(|variable| values.remove(&variable));
        Some((number, lemma, args.collect::<Option<_>>()?))
    };
    patterns.unwrap_or_default().into_iter().filter_map(instance).collect()
}

fn matches(pattern: Expr, term: Expr, values: &mut FxHashMap<Expr, Expr>) -> bool {
    match pattern.view() {
        View::Var => *values.entry(pattern).or_insert(term) == term,
        _ if pattern.op() != term.op() => false,
        View::Sum(_) | View::Forest => {
            let bound = Expr::fresh("bound.", |name| pattern.mentions(name) || term.mentions(name));
            values.insert(bound, bound);
            let mut parts = pattern.open(bound).into_iter().zip(term.open(bound));
            let fits = parts.all(|(pattern, term)| matches(pattern, term, values));
            values.remove(&bound);
            fits && !values.values().any(|value| value.mentions(bound))
        }
        _ => pattern
            .parts()
            .into_iter()
            .zip(term.parts())
            .all(|(pattern, term)| matches(pattern, term, values)),
    }
}

/// Lets the prover unfold `symbol`: freely, or a few times if it is recursive.
pub(crate) fn make_transparent(symbol: Symbol, recursive: bool) {
    THEORY.with_borrow_mut(|theory| theory.transparent.insert(symbol, recursive));
}

fn transparency(term: Expr) -> Option<bool> {
    let symbol = term.callee()?;
    THEORY.with_borrow(|theory| theory.transparent.get(&symbol).copied())
}

/// Whether `term` is a call that may be unfolded freely.
pub(crate) fn is_plain(term: Expr) -> bool {
    transparency(term) == Some(false)
}

/// Whether `term` is a recursion that may be unfolded a few times.
pub(crate) fn is_recursive(term: Expr) -> bool {
    matches!(term.view(), View::Sum(_) | View::Forest) || transparency(term) == Some(true)
}
