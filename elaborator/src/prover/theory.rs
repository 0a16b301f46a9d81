//! The lemmas that the prover cites by itself, each wherever its pattern occurs.

use std::cell::RefCell;
use std::rc::Rc;

use dlpcf_kernel::Op;
use rustc_hash::FxHashMap;

use super::Lemma;
use crate::workbench::{Expr, Symbol, View};

/// Whether it is of forests rather than sums, and its empty sum.
type Family = (bool, Expr);

/// What has been proved so far, as one stage hands it to the next. A copy is cheap, and does not
/// see what is later added to the original.
#[derive(Clone, Default)]
pub(crate) struct Theory {
    contents: Rc<Contents>,
    /// See [`Theory::domains`].
    domains_only: bool,
    /// See [`Theory::opening_data`].
    opens_data: bool,
    /// See [`Theory::once`]. All copies share these.
    sought: Rc<RefCell<FxHashMap<Family, Option<Lemma>>>>,
}

#[derive(Clone, Default)]
struct Contents {
    /// By the head of the pattern, which is an index or a whole constraint.
    patterns: FxHashMap<Op, Vec<(usize, Expr, Lemma)>>,
    count: usize,
    stated: Vec<Lemma>,
    /// The symbols that may be unfolded in the search for a proof, and whether each is recursive.
    transparent: FxHashMap<Symbol, bool>,
}

impl Theory {
    /// Has `lemma` cited for each instance of `pattern`, which must hold all its variables.
    pub fn add(&mut self, pattern: Expr, lemma: Lemma) {
        let contents = Rc::make_mut(&mut self.contents);
        contents.count += 1;
        contents.patterns.entry(pattern.op()).or_default().push((contents.count, pattern, lemma));
    }

    /// Adds a lemma that a user stated, with each part of its conclusions that can serve as a
    /// pattern.
    pub fn add_stated(&mut self, lemma: Lemma) {
        Rc::make_mut(&mut self.contents).stated.push(lemma);
        let statement = lemma.statement();
        let covers = |term: &Expr| statement.variables.iter().all(|&it| term.mentions(it));
        for &conclusion in &statement.conclusions {
            let atoms = super::poly::Poly::of(conclusion.sides()[0] + conclusion.sides()[1]);
            let atoms: std::collections::BTreeSet<_> = atoms.indices().collect();
            let atoms = atoms.into_iter().filter(|atom| atom.view() != View::Var);
            atoms.chain([conclusion]).filter(covers).for_each(|pattern| self.add(pattern, lemma));
        }
    }

    /// Without the lemmas on `symbols` that it has gained since it was a copy of `earlier`.
    pub fn as_before(&self, earlier: &Theory, symbols: impl Iterator<Item = Symbol>) -> Theory {
        let mut theory = self.clone();
        let patterns = &mut Rc::make_mut(&mut theory.contents).patterns;
        for symbol in symbols {
            let lemmas = patterns.entry(Op::Call(symbol.0)).or_default();
            lemmas.retain(|entry| entry.0 <= earlier.contents.count);
        }
        theory
    }

    /// Adds the lemmas that `later` has gained since it was a copy of `earlier`.
    pub fn add_gained(&mut self, earlier: &Theory, later: &Theory) {
        let all = later.contents.patterns.values().flatten();
        let mut gained = Vec::from_iter(all.filter(|entry| entry.0 > earlier.contents.count));
        gained.sort_by_key(|entry| entry.0);
        gained.into_iter().for_each(|&(_, pattern, lemma)| self.add(pattern, lemma));
    }

    /// The lemmas that a user stated.
    pub fn stated(&self) -> &[Lemma] {
        &self.contents.stated
    }

    /// With only those lemmas that show terms to be defined. A proof that needs no others is then
    /// quicker, and cannot come to rest on an assumption about a value.
    pub fn domains(&self) -> Theory {
        Theory { domains_only: true, ..self.clone() }
    }

    /// With any function unfolded once the constructor that it asks for is known. What a user states
    /// often relates several recurrences, where the search for bounds follows one at a time.
    pub fn opening_data(&self) -> Theory {
        Theory { opens_data: true, ..self.clone() }
    }

    /// Whether `call` may be unfolded once the constructor that it asks for is known.
    pub(super) fn opens(&self, call: Expr) -> bool {
        self.is_recursive(call) || (self.opens_data && !self.is_plain(call))
    }

    /// The lemma about a family of sums or forests, which `seek` is asked for only the first time.
    pub fn once(&self, family: Family, seek: impl FnOnce() -> Option<Lemma>) -> Option<Lemma> {
        let known = self.sought.borrow().get(&family).copied();
        known.unwrap_or_else(|| {
            let lemma = seek();
            self.sought.borrow_mut().insert(family, lemma);
            lemma
        })
    }

    /// The lemmas whose pattern `term` is an instance of: a number for each, and its arguments.
    pub(super) fn instances(&self, term: Expr) -> Vec<(usize, Lemma, Vec<Expr>)> {
        let instance = |&(number, pattern, lemma): &(usize, Expr, Lemma)| {
            let is_domain = |fact: &Expr| fact.sides()[0] == fact.sides()[1];
            (!self.domains_only || lemma.statement().conclusions.iter().all(is_domain))
                .then_some(())?;
            let mut values = FxHashMap::default();
            matches(pattern, term, &mut values).then_some(())?;
            let args = lemma.statement().variables.into_iter().map(|it| values.remove(&it));
            Some((number, lemma, args.collect::<Option<_>>()?))
        };
        self.contents.patterns.get(&term.op()).into_iter().flatten().filter_map(instance).collect()
    }

    /// Likewise, without the numbers.
    pub fn lemmas_on(&self, term: Expr) -> Vec<(Lemma, Vec<Expr>)> {
        self.instances(term).into_iter().map(|(_, lemma, args)| (lemma, args)).collect()
    }

    /// Lets the prover unfold `symbol`: freely, or a few times if it is recursive.
    pub fn make_transparent(&mut self, symbol: Symbol, recursive: bool) {
        Rc::make_mut(&mut self.contents).transparent.insert(symbol, recursive);
    }

    fn transparency(&self, term: Expr) -> Option<bool> {
        self.contents.transparent.get(&term.callee()?).copied()
    }

    /// Whether `term` is a call that may be unfolded freely.
    pub fn is_plain(&self, term: Expr) -> bool {
        self.transparency(term) == Some(false)
    }

    /// Whether `term` is a recursion that may be unfolded a few times.
    pub fn is_recursive(&self, term: Expr) -> bool {
        matches!(term.view(), View::Sum(_) | View::Forest) || self.transparency(term) == Some(true)
    }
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
