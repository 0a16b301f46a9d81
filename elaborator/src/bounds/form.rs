//! Closed forms: polynomials with rational coefficients, over parameters and other simple indices.

use std::collections::BTreeSet;

use crate::prover::poly::{Atom, Poly, Rational, common_denominator, magnitude};
use crate::workbench::{Expr, View};

/// Past these, a form would be harder to read than its recurrence.
const MAX_TERMS: usize = 300;
const MAX_DEGREE: usize = 32;

/// A form with more tests is not written by cases, as their number doubles with each.
const MAX_TESTS: usize = 6;

#[derive(Clone)]
pub(super) struct Form {
    pub params: Vec<Expr>,
    pub poly: Poly,
}

/// `1` where `left <= right`, and otherwise `0`; or the other way round.
pub(super) fn indicator(left: Expr, right: Expr, holds: bool) -> Expr {
    left.when(right, usize::from(holds), usize::from(!holds))
}

/// The test of an indicator, and the outcome for which it is 1.
fn as_indicator(index: Expr) -> Option<(Expr, Expr, bool)> {
    let View::If(left, right, yes, no) = index.view() else { return None };
    let values = (yes.small()?, no.small()?);
    [(1, 0), (0, 1)].contains(&values).then_some((left, right, values.0 == 1))
}

/// Whether `index` is 0 or 1, by cases.
fn is_flag(index: Expr) -> bool {
    let View::If(_, _, yes, no) = index.view() else { return false };
    [yes, no].into_iter().all(|arm| matches!(arm.small(), Some(0 | 1)) || is_flag(arm))
}

/// The count of binary digits in `number`. Unlike `log2`, it still falls when 1 is halved.
pub(super) fn digits(number: Expr) -> Expr {
    (Expr::from(2) * number).log2()
}

/// The number whose [`digits`] `index` counts.
fn as_digits(index: Expr) -> Option<Expr> {
    let View::Log2(inner) = index.view() else { return None };
    let half = Poly::of(inner).scaled(&(Rational::ONE / Rational::from(2)));
    let is_whole = half.terms().all(|(_, factor)| factor.is_int());
    is_whole.then(|| half.to_index())
}

/// `poly` with `value` for each index in it, unless that makes it too large.
pub(super) fn compose(poly: &Poly, mut value: impl FnMut(Expr) -> Option<Poly>) -> Option<Poly> {
    let mut total = Poly::default();
    for (monomial, factor) in poly.terms() {
        let mut product = Poly::constant(factor.clone());
        for atom in monomial {
            let Atom::Index(index) = *atom else { return None };
            product = product.times(&value(index)?);
            if product.len() > MAX_TERMS || product.degree() > MAX_DEGREE {
                return None;
            }
        }
        total = total.plus(&product);
    }
    Some(total).filter(|total| total.len() <= MAX_TERMS)
}

impl Form {
    pub fn new(params: &[Expr], poly: Poly) -> Form {
        Form { params: params.to_vec(), poly }
    }

    fn with(&self, poly: Poly) -> Form {
        Form::new(&self.params, poly)
    }

    /// For natural coefficients.
    fn plain(&self, poly: &Poly) -> Expr {
        let position = |index| self.params.iter().position(|&param| param == index);
        poly.to_index_by(|index| {
            (
                position(index).unwrap_or(usize::MAX),
                matches!(index.view(), View::Log2(_)),
                index.to_string(),
            )
        })
    }

    /// The denominator, and what is added and taken away above it.
    fn fraction(&self) -> (Rational, Poly, Poly) {
        let denominator = common_denominator(self.poly.terms().map(|(_, factor)| factor));
        let (positive, negative) = self.poly.scaled(&denominator).split();
        (denominator, positive, negative)
    }

    /// The two sides of `term = self` or `term <= self`, with no division and no subtraction.
    pub fn sides(&self, term: Expr) -> [Expr; 2] {
        let (denominator, positive, negative) = self.fraction();
        let scaled =
            if denominator.is_one() { term } else { Expr::from(magnitude(&denominator)) * term };
        [
            if negative.is_zero() { scaled } else { scaled + self.plain(&negative) },
            self.plain(&positive),
        ]
    }

    /// One of `forms`, times the denominator that they have in common. No coefficient may be negative.
    pub fn scaled_together(forms: &[Form], position: usize) -> Expr {
        let factors = forms.iter().flat_map(|form| form.poly.terms()).map(|(_, factor)| factor);
        forms[position].plain(&forms[position].poly.scaled(&common_denominator(factors)))
    }

    /// Likewise, of what they add.
    pub fn ranked_together(forms: &[Form], position: usize) -> Expr {
        let added = Vec::from_iter(forms.iter().map(|form| form.with(form.poly.split().0)));
        Form::scaled_together(&added, position)
    }

    /// As a person would write it: by cases, each over one denominator.
    pub fn index(&self) -> Expr {
        let indicators = self.poly.indices().filter_map(as_indicator);
        let tests: BTreeSet<_> = indicators.map(|(left, right, _)| (left, right)).collect();
        if let Some(&(left, right)) = tests.first().filter(|_| tests.len() <= MAX_TESTS) {
            let [yes, no] = [true, false].map(|outcome| {
                self.replace(|index| {
                    let (.., holds) =
                        as_indicator(index).filter(|test| (test.0, test.1) == (left, right))?;
                    Some(Poly::constant(u8::from(holds == outcome)))
                })
                .index()
            });
            return if yes == no { yes } else { left.when(right, yes, no) };
        }
        let (denominator, positive, negative) = self.fraction();
        let numerator = match self.plain(&positive) {
            added if negative.is_zero() || positive.is_zero() => added,
            added => added - self.plain(&negative),
        };
        if denominator.is_one() { numerator } else { numerator / magnitude(&denominator) }
    }

    /// With `value` for those indices that it has one for.
    fn replace(&self, value: impl Fn(Expr) -> Option<Poly>) -> Form {
        let poly = compose(&self.poly, |index| {
            Some(value(index).unwrap_or_else(|| Poly::atom(Atom::Index(index))))
        });
        self.with(poly.unwrap_or_else(|| self.poly.clone()))
    }

    /// A bound that is no smaller, without cases and awkward fractions. No coefficient may be negative.
    pub fn relaxed(&self) -> Form {
        let relaxed = self.replace(|index| match as_digits(index) {
            Some(number) => Some((*Poly::of(number.log2() + 1)).clone()),
            None => is_flag(index).then(|| Poly::constant(1)),
        });
        if relaxed.fraction().0 <= Rational::from(120) {
            return relaxed;
        }
        let mut rounded = Poly::default();
        relaxed.poly.terms().for_each(|(monomial, factor)| {
            rounded.add_term(monomial.clone(), factor.ceil().into())
        });
        self.with(rounded)
    }

    /// Its polynomial at `args`, which are forms over other parameters.
    pub fn at(&self, args: &[Form]) -> Option<Poly> {
        compose(&self.poly, |index| {
            Some(match self.params.iter().position(|&param| param == index) {
                Some(position) => args[position].poly.clone(),
                None => {
                    let args: Vec<_> = args.iter().map(Form::index).collect();
                    Poly::atom(Atom::Index(index.at(&self.params, &args)))
                }
            })
        })
    }

    /// The same form, with other names for its parameters.
    pub fn over(&self, params: &[Expr]) -> Option<Form> {
        let named = params.iter().map(|&param| Form::new(params, Poly::atom(Atom::Index(param))));
        Some(Form::new(params, self.at(&Vec::from_iter(named))?))
    }

    /// Whether it is a polynomial in the parameters and nothing else.
    pub fn is_polynomial(&self) -> bool {
        self.poly.indices().all(|index| index.view() == View::Var)
    }
}
