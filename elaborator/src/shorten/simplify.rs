//! Puts closed forms in the place of calls, and folds what that makes constant.
//!
//! `check --source` repeats this on the source's recurrences and compares the outcome with a
//! certificate's equations. So the outcome may depend on the term and the closed forms alone, and a
//! change to it must leave the audit able to accept the certificates that exist.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::prover::poly::Poly;
use crate::workbench::{Expr, Symbol, Test, View};

/// A call stays if its closed form, at its arguments, would pass one of these. Nested calls can
/// double each of them at every level.
const MAX_NODES: usize = 1_000;
const MAX_MONOMIALS: u64 = 2_000;
const MAX_DEGREE: u64 = 32;

/// The kernel's work that a constant may take, and the bits of its numeral.
const EVALUATION: u64 = 10_000;
const MAX_BITS: u64 = 256;

/// What a total symbol equals: an index over `params` with no call and no binder.
#[derive(Clone)]
pub(crate) struct ClosedForm {
    pub params: Vec<Expr>,
    pub index: Expr,
}

/// What becomes of the test of an `if`.
#[derive(Clone, Copy)]
pub(super) enum Decision {
    Always(bool),
    /// Another test, and its outcome where the first one holds.
    Like(Test, bool),
}

pub(crate) struct Simplifier<'f> {
    forms: Box<dyn Fn(Symbol) -> Option<ClosedForm> + 'f>,
    done: RefCell<FxHashMap<Expr, Expr>>,
}

impl<'f> Simplifier<'f> {
    pub fn new(forms: impl Fn(Symbol) -> Option<ClosedForm> + 'f) -> Self {
        Simplifier { forms: Box::new(forms), done: RefCell::default() }
    }

    /// A term in which no call has a closed form stays as it is.
    pub fn simplified(&self, term: Expr) -> Expr {
        if let Some(&done) = self.done.borrow().get(&term) {
            return done;
        }
        let done = match term.view() {
            View::Sum(_) | View::Forest => term,
            View::If(left, right, yes, no) => self.choice((left, right), [yes, no]),
            _ => match self.closed(term).unwrap_or_else(|| self.rebuilt(term)) {
                changed if changed != term => folded(changed),
                same => same,
            },
        };
        self.done.borrow_mut().insert(term, done);
        done
    }

    fn rebuilt(&self, term: Expr) -> Expr {
        term.map_parts(|part| self.simplified(part))
    }

    /// The closed form of a call at its simplified arguments, if that is to replace it.
    pub(super) fn closed(&self, call: Expr) -> Option<Expr> {
        let ClosedForm { params, index } = (self.forms)(call.callee()?)?;
        let instance = index.at(&params, &self.rebuilt(call).parts());
        let is_modest = |&part: &Expr| {
            let (monomials, degree) = expansion(part);
            monomials <= MAX_MONOMIALS && degree <= MAX_DEGREE
        };
        (instance.size(MAX_NODES) < MAX_NODES && instance.subterms().iter().all(is_modest))
            .then_some(instance)
    }

    fn choice(&self, test: Test, arms: [Expr; 2]) -> Expr {
        let arm = |holds: bool| self.simplified(arms[usize::from(!holds)]);
        match self.decision(test) {
            Decision::Always(holds) => arm(holds),
            Decision::Like(..) if arm(true) == arm(false) && arms != [arm(true); 2] => arm(true),
            Decision::Like((left, right), same) => left.when(right, arm(same), arm(!same)),
        }
    }

    pub(super) fn decision(&self, test: Test) -> Decision {
        let (left, right) = (self.simplified(test.0), self.simplified(test.1));
        let holds = |value: Expr| Some(value.numeral()? <= right.numeral()?);
        match (left.view(), holds(left)) {
            _ if (left, right) == test => Decision::Like(test, true),
            (_, Some(outcome)) => Decision::Always(outcome),
            // A comparison such as `lt` returns a flag, which the program then tests against 0.
            (View::If(low, high, yes, no), _)
                if let Some((yes, no)) = holds(yes).zip(holds(no))
                    && yes != no =>
            {
                Decision::Like((low, high), yes)
            }
            _ => Decision::Like((left, right), true),
        }
    }
}

/// The numeral of a constant, or the terms of a polynomial collected if that is no longer.
fn folded(term: Expr) -> Expr {
    let value = term.is_constant().then(|| term.value(&[], &[], EVALUATION).ok()).flatten();
    if let Some(value) = value.filter(|value| value.bits() <= MAX_BITS) {
        return value.into();
    }
    if !matches!(term.view(), View::Add(..) | View::Mul(..) | View::Pow(..)) {
        return term;
    }
    let (poly, order) = (Poly::of(term), term.subterms());
    let collected = poly
        .to_index_by(|atom| (atom.view() != View::Var, order.iter().position(|&it| it == atom)));
    // `2 + (if ..)` reads better than `(if ..) + 2`, so a choice moves only for a gain.
    let gain = usize::from(poly.indices().any(|atom| matches!(atom.view(), View::If(..))));
    let most = 4 * MAX_NODES;
    if collected.size(most) + gain <= term.size(most).min(most - 1) { collected } else { term }
}

/// Bounds on the number of monomials and on the degree of a term that is multiplied out.
fn expansion(term: Expr) -> (u64, u64) {
    match term.view() {
        View::Add(left, right) => {
            let (left, right) = (expansion(left), expansion(right));
            (left.0.saturating_add(right.0), left.1.max(right.1))
        }
        View::Mul(left, right) => {
            let (left, right) = (expansion(left), expansion(right));
            (left.0.saturating_mul(right.0), left.1.saturating_add(right.1))
        }
        View::Pow(base, exponent) if let Some(exponent) = exponent.small() => {
            let (monomials, degree) = expansion(base);
            (monomials.saturating_pow(exponent), degree.max(1).saturating_mul(exponent.into()))
        }
        View::Numeral => (1, 0),
        _ => (1, 1),
    }
}
