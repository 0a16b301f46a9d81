//! What has been proved about each recurrence, and what that makes of other indices.

use rustc_hash::FxHashMap;

use super::data::OnData;
use super::form::{Form, compose};
use crate::prover::poly::{Atom, Poly, rational};
use crate::prover::{Prover, Theory, budget};
use crate::workbench::{Expr, Symbol, Test, View};

/// The most nodes in a closed form, and cases.
pub(super) const MAX_SIZE: usize = 3_000;
const MAX_CASES: usize = 8;

/// The kernel's work that the value of a constant may take, and the prover's for one comparison.
const EVALUATION: u64 = 10_000;
const COMPARISON: u64 = 4_000;

/// Forms that hold wherever the symbol is defined.
#[derive(Clone, Default)]
pub(super) struct Knowledge {
    pub exact: FxHashMap<Symbol, Form>,
    /// The best comes first.
    pub upper: FxHashMap<Symbol, Vec<Form>>,
    /// The bounds on costs that the user claimed, and those that callers have from them.
    pub claimed: FxHashMap<Symbol, Form>,
    /// Exact forms and upper bounds that hold only under a condition, which their lemmas state.
    pub conditional: FxHashMap<Symbol, Vec<Form>>,
    pub on_data: OnData,
    /// The lemmas behind those forms, and all others that are proved.
    pub theory: Theory,
}

impl Knowledge {
    /// A closed form of `index`, from those of the calls in it. Its cases are on the outside.
    pub fn closed(&self, params: &[Expr], index: Expr) -> Option<Form> {
        let mut left = MAX_CASES - 1;
        self.by_cases(&mut Prover::new(&self.theory, params, &[]), params, index, &mut left)
    }

    fn by_cases(
        &self,
        prover: &mut Prover,
        params: &[Expr],
        index: Expr,
        left: &mut usize,
    ) -> Option<Form> {
        let mut closer = Closer {
            knowledge: self,
            params,
            prover: Some(prover),
            open: None,
            done: FxHashMap::default(),
        };
        let form = closer.form(index);
        let Some((low, high)) = closer.open else { return form };
        *left = left.checked_sub(1)?;
        let mut arm = |case| {
            prover.supposing(Some(case), |prover| self.by_cases(prover, params, index, left))
        };
        let [yes, no] = [arm(low.at_most(high))?, arm(high.below(low))?];
        // One formula may do for both cases.
        let mut serves = |form: &Form, other: &Form, case| {
            let equal = form.index().equals(other.index());
            prover.supposing(Some(case), |prover| shows(prover, equal))
        };
        // Outside its own case, a polynomial may be negative where its index stops at 0.
        let widened = |form: Form| match form.poly.is_nonnegative() {
            true => form,
            false => Form::new(params, (*Poly::of(form.index())).clone()),
        };
        Some(if yes.poly == no.poly {
            yes
        } else if serves(&no, &yes, low.at_most(high)) {
            widened(no)
        } else if serves(&yes, &no, high.below(low)) {
            widened(yes)
        } else {
            Form::new(params, Poly::atom(Atom::Index(low.when(high, yes.index(), no.index()))))
        })
    }

    /// Gives an index with an exact form or an upper bound for each call that has one. This only
    /// suggests what a bound on the index may be made of.
    pub fn estimator<'k>(&'k self, params: &'k [Expr]) -> impl FnMut(Expr) -> Option<Form> + 'k {
        let done = FxHashMap::default();
        let mut closer = Closer { knowledge: self, params, prover: None, open: None, done };
        move |index| closer.form(index)
    }

    /// The sum of the bounds on `symbol`, since any of them may be the one that a caller needs.
    fn all_bounds(&self, symbol: Symbol) -> Option<Form> {
        let upper = self.upper.get(&symbol).and_then(|bounds| bounds.first());
        let claimed =
            self.claimed.get(&symbol).filter(|it| upper.is_none_or(|own| own.poly != it.poly));
        let conditional = self.conditional.get(&symbol).into_iter().flatten();
        let forms = upper.into_iter().chain(claimed).chain(conditional).cloned();
        forms.reduce(|sum, form| Form::new(&sum.params, sum.poly.plus(&form.poly)))
    }
}

fn shows(prover: &mut Prover, fact: Expr) -> bool {
    budget::within(4 * COMPARISON, || prover.can_show(fact))
}

struct Closer<'k> {
    knowledge: &'k Knowledge,
    params: &'k [Expr],
    /// It knows the case that an exact form is wanted for. An estimate has none.
    prover: Option<&'k mut Prover>,
    /// A test that the exact form depends on.
    open: Option<Test>,
    done: FxHashMap<Expr, Option<Form>>,
}

impl Closer<'_> {
    fn form(&mut self, index: Expr) -> Option<Form> {
        if let Some(done) = self.done.get(&index) {
            return done.clone();
        }
        let poly = compose(&Poly::of(index), |atom| self.atom(atom));
        let small = |poly: &Poly| poly.indices().all(|atom| atom.size(MAX_SIZE) < MAX_SIZE);
        let form = poly.filter(small).map(|poly| Form::new(self.params, poly));
        self.done.insert(index, form.clone());
        form
    }

    /// Whether `left <= right` throughout this case.
    fn at_most(&mut self, left: &Form, right: &Form) -> bool {
        let fact = left.index().at_most(right.index());
        right.poly.minus(&left.poly).is_nonnegative()
            || self.prover.as_mut().is_some_and(|prover| shows(prover, fact))
    }

    fn atom(&mut self, index: Expr) -> Option<Poly> {
        let kept = Poly::atom(Atom::Index(index));
        let (view, zero) = (index.view(), Form::new(self.params, Poly::default()));
        match view {
            View::Var => {
                return Some(
                    self.prover.as_mut().and_then(|it| it.constant(index)).unwrap_or(kept),
                );
            }
            View::Sum(_) | View::Forest => return self.prover.is_none().then_some(kept),
            View::If(left, right, yes, no) if self.prover.is_some() => {
                return self.choice((left, right), [yes, no]);
            }
            _ => {}
        }
        let args =
            index.parts().into_iter().map(|part| self.form(part)).collect::<Option<Vec<_>>>()?;
        Some(match (view, &args[..]) {
            (View::Call(symbol), _) => {
                let exact = self.knowledge.exact.get(&symbol).cloned();
                let upper = || self.prover.is_none().then(|| self.knowledge.all_bounds(symbol))?;
                match exact.or_else(upper) {
                    Some(form) => {
                        compose(&form.at(&args)?, |atom| self.form(atom).map(|form| form.poly))?
                    }
                    None if self.prover.is_some() => return None,
                    None => rebuilt(index, &args),
                }
            }
            (View::Sub(..), [left, right]) if self.at_most(right, left) => {
                left.poly.minus(&right.poly)
            }
            (View::Sub(..), [left, right]) if self.at_most(left, right) => zero.poly,
            (View::Sub(..), [left, right]) => self.difference(left, right),
            (View::Min(..) | View::Max(..), [left, right])
                if self.at_most(left, right) || self.at_most(right, left) =>
            {
                let first = self.at_most(left, right) == matches!(view, View::Min(..));
                if first { left.poly.clone() } else { right.poly.clone() }
            }
            (View::Div(..), [_, divisor]) if divisor.poly.is_zero() => zero.poly,
            (View::Mod(..), [whole, divisor]) if divisor.poly.is_zero() => whole.poly.clone(),
            (View::Div(..), [whole, divisor]) if divisor.poly == Poly::constant(1) => {
                whole.poly.clone()
            }
            (View::Div(..), [whole, divisor])
                if let Some(quotient) = self.quotient(whole, divisor) =>
            {
                quotient
            }
            _ => rebuilt(index, &args),
        })
    }

    fn choice(&mut self, (left, right): Test, arms: [Expr; 2]) -> Option<Poly> {
        let (left, right) = (self.form(left)?, self.form(right)?);
        let above = Form::new(self.params, right.poly.plus(&Poly::constant(1)));
        if self.at_most(&left, &right) || self.at_most(&above, &left) {
            let arm = usize::from(!self.at_most(&left, &right));
            return self.form(arms[arm]).map(|form| form.poly);
        }
        // `a - b <= c` says `a <= b + c`.
        let gap = right.poly.minus(&self.unclipped(&left));
        let (high, low) = gap.split();
        self.open.get_or_insert((
            Form::new(self.params, low).index(),
            Form::new(self.params, high).index(),
        ));
        None
    }

    /// For a form that is one subtraction, its polynomial if that did not stop at 0.
    fn unclipped(&self, form: &Form) -> Poly {
        match form.index().view() {
            View::Sub(left, right) => (*Poly::of(right.at_most(left))).clone(),
            _ => form.poly.clone(),
        }
    }

    /// `left - right`, with common terms cancelled.
    fn difference(&self, left: &Form, right: &Form) -> Poly {
        let (added, taken) = self.unclipped(left).minus(&right.poly).split();
        let [added, taken] = [added, taken].map(|side| Form::new(self.params, side).index());
        Poly::atom(Atom::Index(added - taken))
    }

    /// With fractions as coefficients, if the polynomial `whole` is always a multiple of `divisor`.
    fn quotient(&self, whole: &Form, divisor: &Form) -> Option<Poly> {
        let quotient =
            whole.poly.scaled(&(crate::prover::poly::Rational::ONE / divisor.poly.value()?));
        let corners = super::sample::points(self.params.len(), &[0, 1, 2, 3, 4, 5, 7], 60);
        let is_whole = |point: &super::sample::Point| {
            let value = |index| {
                self.params
                    .iter()
                    .position(|&param| param == index)
                    .map(|at| Poly::constant(point[at]))
            };
            compose(&quotient, value)
                .and_then(|poly| poly.value())
                .is_some_and(|value| value.is_int())
        };
        corners.iter().all(is_whole).then(|| quotient.clone())
    }
}

/// `index` with these parts, or its value if it is a constant number.
fn rebuilt(index: Expr, parts: &[Form]) -> Poly {
    let index = Expr::make(index.op(), &parts.iter().map(Form::index).collect::<Vec<_>>());
    let index = index.projected().unwrap_or(index);
    match index.is_constant().then(|| index.value(&[], &[], EVALUATION)) {
        Some(Ok(value)) => Poly::constant(rational(&value)),
        _ => (*Poly::of(index)).clone(),
    }
}
