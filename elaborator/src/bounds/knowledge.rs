//! What has been proved about each recurrence, and what that makes of other indices.

use rustc_hash::FxHashMap;

use super::form::{Form, compose, size};
use crate::prover::poly::{Atom, Poly, rational};
use crate::workbench::{Expr, Symbol, View, with_kernel};

/// The most nodes in a closed form.
pub(super) const MAX_SIZE: usize = 3_000;

/// The kernel's work that the value of a constant may take.
const EVALUATION: u64 = 10_000;

/// Forms that hold wherever the symbol is defined.
#[derive(Clone, Default)]
pub(super) struct Knowledge {
    pub exact: FxHashMap<Symbol, Form>,
    /// The best comes first.
    pub upper: FxHashMap<Symbol, Vec<Form>>,
}

impl Knowledge {
    /// `index`, over `params`, with each call that has an exact form replaced by it.
    pub fn closed(&self, params: &[Expr], index: Expr) -> Option<Form> {
        Closer { knowledge: self, params, loosely: false, done: FxHashMap::default() }.form(index)
    }

    /// Likewise, with an upper bound for a call that has no exact form. This only suggests what a
    /// bound on `index` may be made of.
    pub fn estimate(&self, params: &[Expr], index: Expr) -> Option<Form> {
        Closer { knowledge: self, params, loosely: true, done: FxHashMap::default() }.form(index)
    }
}

struct Closer<'k> {
    knowledge: &'k Knowledge,
    params: &'k [Expr],
    loosely: bool,
    done: FxHashMap<Expr, Option<Form>>,
}

impl Closer<'_> {
    fn form(&mut self, index: Expr) -> Option<Form> {
        if let Some(done) = self.done.get(&index) {
            return done.clone();
        }
        let poly = compose(&Poly::of(index), |atom| self.atom(atom));
        let small = |poly: &Poly| poly.indices().all(|atom| size(atom, MAX_SIZE) < MAX_SIZE);
        let form = poly.filter(small).map(|poly| Form::new(self.params, poly));
        self.done.insert(index, form.clone());
        form
    }

    fn atom(&mut self, index: Expr) -> Option<Poly> {
        if matches!(index.view(), View::Var | View::Sum(_) | View::Forest) {
            return Some(Poly::atom(Atom::Index(index)));
        }
        let args =
            index.parts().into_iter().map(|part| self.form(part)).collect::<Option<Vec<_>>>()?;
        let known = index.callee().and_then(|symbol| {
            let upper = self.knowledge.upper.get(&symbol).and_then(|bounds| bounds.first());
            self.knowledge.exact.get(&symbol).or(upper.filter(|_| self.loosely))
        });
        let poly = match (known, index.view()) {
            (Some(form), _) => form.at(&args)?,
            (None, View::If(..)) if args[2].poly == args[3].poly => args[2].poly.clone(),
            (None, View::If(..)) if let Some(gap) = args[1].poly.minus(&args[0].poly).value() => {
                args[if gap >= 0.into() { 2 } else { 3 }].poly.clone()
            }
            _ => Poly::atom(Atom::Index(Expr::make(
                index.op(),
                &args.iter().map(Form::index).collect::<Vec<_>>(),
            ))),
        };
        compose(&poly, |atom| Some(self.simplified(atom)))
    }

    /// Works out a constant, and a subtraction that never stops at 0.
    fn simplified(&self, index: Expr) -> Poly {
        if let View::Sub(left, right) = index.view()
            && let difference = Poly::of(right.at_most(left))
            && difference.is_nonnegative()
        {
            return (*difference).clone();
        }
        let value = (index.free().is_empty() && index.symbols().is_empty()).then(|| {
            with_kernel(|kernel| {
                kernel.refuel(EVALUATION);
                kernel.evaluate(index.0, &[]).ok()
            })
        });
        value.flatten().map_or_else(
            || Poly::atom(Atom::Index(index)),
            |value| Poly::constant(rational(&value)),
        )
    }
}
