//! Polynomials with rational coefficients, over the indices that the kernel treats as unknowns.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use dashu_base::{Abs, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::workbench::{Expr, View};

pub(crate) type Rational = dashu_ratio::RBig;

/// Higher powers stay out of polynomials. No goal that holds one is proved by `arith`.
const MAX_EXPONENT: u32 = 64;

/// An unknown natural number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    Index(Expr),
    /// By how much the known inequality at this position holds.
    Slack(usize),
}

/// A product of atoms, sorted.
pub(crate) type Monomial = SmallVec<[Atom; 2]>;

pub(crate) fn multiply(left: &[Atom], right: &[Atom]) -> Monomial {
    let mut product: Monomial = left.iter().chain(right).copied().collect();
    product.sort_unstable();
    product
}

/// `whole / part`, if `part` divides `whole`.
pub(crate) fn divide(whole: &[Atom], part: &[Atom]) -> Option<Monomial> {
    let mut rest = Monomial::from_slice(whole);
    for atom in part {
        rest.remove(rest.iter().position(|other| other == atom)?);
    }
    Some(rest)
}

pub(crate) fn is_negative(value: &Rational) -> bool {
    value.sign() == Sign::Negative
}

/// Most coefficients are whole, and then no fraction has to be reduced.
pub(crate) fn product(left: &Rational, right: &Rational) -> Rational {
    if left.is_int() && right.is_int() {
        (left.numerator() * right.numerator()).into()
    } else {
        left * right
    }
}

pub(crate) fn increase(total: &mut Rational, more: &Rational) {
    let whole = total.is_int() && more.is_int();
    *total = if whole { (total.numerator() + more.numerator()).into() } else { &*total + more };
}

pub(crate) fn rational(value: &BigUint) -> Rational {
    UBig::from_le_bytes(&value.to_bytes_le()).into()
}

/// The numerator of `value`, without its sign.
pub(crate) fn magnitude(value: &Rational) -> BigUint {
    BigUint::from_bytes_le(&value.numerator().unsigned_abs().to_le_bytes())
}

/// The numerator of `value`.
pub(crate) fn integer(value: &Rational) -> BigInt {
    let size = BigInt::from(magnitude(value));
    if is_negative(value) { -size } else { size }
}

/// The least positive integer whose product with each of `values` is whole.
pub(crate) fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Rational {
    let multiple = |multiple: UBig, value: &Rational| {
        value.denominator() / (&multiple).gcd(value.denominator()) * multiple
    };
    values.into_iter().fold(UBig::ONE, multiple).into()
}

/// No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Poly(BTreeMap<Monomial, Rational>);

impl Poly {
    pub fn term(monomial: Monomial, coefficient: Rational) -> Poly {
        let mut poly = Poly::default();
        poly.add_term(monomial, coefficient);
        poly
    }

    pub fn constant(value: impl Into<Rational>) -> Poly {
        Poly::term(Monomial::new(), value.into())
    }

    pub fn atom(atom: Atom) -> Poly {
        Poly::term(Monomial::from_slice(&[atom]), Rational::ONE)
    }

    /// The polynomial of an index, or of a constraint: its right side minus its left.
    pub fn of(term: Expr) -> Rc<Poly> {
        thread_local! {
            static KNOWN: std::cell::RefCell<FxHashMap<Expr, Rc<Poly>>> = Default::default();
        }
        if let Some(known) = KNOWN.with_borrow(|known| known.get(&term).cloned()) {
            return known;
        }
        let poly = Rc::new(match term.view() {
            View::Numeral => Poly::constant(rational(&term.numeral().unwrap_or_default())),
            View::Add(left, right) => Poly::of(left).plus(&Poly::of(right)),
            View::Le(left, right) | View::Eq(left, right) => Poly::of(right).minus(&Poly::of(left)),
            View::Mul(left, right) => Poly::of(left).times(&Poly::of(right)),
            View::Pow(base, exponent)
                if let Some(exponent @ ..=MAX_EXPONENT) = exponent.small() =>
            {
                let base = Poly::of(base);
                (0..exponent).fold(Poly::constant(1), |power, _| power.times(&base))
            }
            _ => Poly::atom(Atom::Index(term)),
        });
        KNOWN.with_borrow_mut(|known| known.insert(term, poly.clone()));
        poly
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    /// The terms other than the constant.
    pub fn varying(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &Rational)> {
        self.0.iter().filter(|(monomial, _)| !monomial.is_empty())
    }

    /// With repeats.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.0.keys().flatten().copied()
    }

    /// The atoms that are indices, with repeats.
    pub fn indices(&self) -> impl Iterator<Item = Expr> {
        self.atoms()
            .filter_map(|atom| if let Atom::Index(index) = atom { Some(index) } else { None })
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    pub fn coefficient(&self, monomial: &[Atom]) -> Rational {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn constant_term(&self) -> Rational {
        self.coefficient(&[])
    }

    /// The value, if there is no atom.
    pub fn value(&self) -> Option<Rational> {
        self.varying().next().is_none().then(|| self.constant_term())
    }

    /// Whether no coefficient is negative, so that the value never is.
    pub fn is_nonnegative(&self) -> bool {
        !self.0.values().any(is_negative)
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        match self.0.entry(monomial) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(slot) => drop(slot.insert(coefficient)),
            Entry::Occupied(mut slot) => {
                increase(slot.get_mut(), &coefficient);
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
    }

    /// `self += coefficient * monomial * other`
    pub fn add_multiple(&mut self, coefficient: &Rational, monomial: &[Atom], other: &Poly) {
        for (atoms, factor) in other.terms() {
            self.add_term(multiply(monomial, atoms), product(coefficient, factor));
        }
    }

    pub fn plus(&self, other: &Poly) -> Poly {
        let mut sum = self.clone();
        sum.add_multiple(&Rational::ONE, &[], other);
        sum
    }

    pub fn minus(&self, other: &Poly) -> Poly {
        let mut difference = self.clone();
        difference.add_multiple(&Rational::NEG_ONE, &[], other);
        difference
    }

    pub fn times(&self, other: &Poly) -> Poly {
        let mut product = Poly::default();
        self.terms().for_each(|(atoms, factor)| product.add_multiple(factor, atoms, other));
        product
    }

    /// The quotient by long division, if that leaves no remainder.
    pub fn over(&self, divisor: &Poly) -> Option<Poly> {
        let leading = |poly: &Poly| {
            let (atoms, factor) = poly.terms().max_by_key(|(atoms, _)| atoms.len())?;
            Some((atoms.clone(), factor.clone()))
        };
        let ((part, scale), mut rest, mut quotient) =
            (leading(divisor)?, self.clone(), Poly::default());
        while let Some((atoms, factor)) = leading(&rest) {
            let (atoms, factor) = (divide(&atoms, &part)?, factor / &scale);
            rest.add_multiple(&-factor.clone(), &atoms, divisor);
            quotient.add_term(atoms, factor);
        }
        Some(quotient)
    }

    pub fn scaled(&self, factor: &Rational) -> Poly {
        let mut product = Poly::default();
        product.add_multiple(factor, &[], self);
        product
    }

    pub fn negated(&self) -> Poly {
        self.scaled(&Rational::NEG_ONE)
    }

    /// The positive multiple in which the terms other than the constant have whole coefficients
    /// with no common factor.
    pub fn primitive(&self) -> Poly {
        let whole = common_denominator(self.varying().map(|(_, factor)| factor));
        let sizes = self.varying().map(|(_, factor)| (factor * &whole).numerator().abs());
        match sizes.reduce(|left, right| IBig::from(left.gcd(right))) {
            Some(divisor) => self.scaled(&(whole / Rational::from(divisor))),
            None => self.clone(),
        }
    }

    /// Puts `value`, which lacks `atom`, for that atom. Gives the quotient of what that takes away
    /// by `atom - value`.
    pub fn eliminate(&mut self, atom: Atom, value: &Poly) -> Poly {
        let (mut quotient, mut occurs) = (Poly::default(), true);
        while std::mem::take(&mut occurs) {
            let multiples: Vec<_> =
                self.0.extract_if(.., |atoms, _| atoms.contains(&atom)).collect();
            for (monomial, factor) in multiples {
                let cofactor = divide(&monomial, &[atom]).unwrap_or_default();
                occurs |= cofactor.contains(&atom);
                self.add_multiple(&factor, &cofactor, value);
                quotient.add_term(cofactor, factor);
            }
        }
        quotient
    }

    /// The terms with a positive coefficient, and the others negated.
    pub fn split(&self) -> (Poly, Poly) {
        let positive = self.0.iter().filter(|(_, factor)| !is_negative(factor));
        let positive =
            Poly(positive.map(|(atoms, factor)| (atoms.clone(), factor.clone())).collect());
        let negative = positive.minus(self);
        (positive, negative)
    }

    /// The index with this polynomial, highest degree first. The coefficients must be naturals,
    /// and the atoms indices; `rank` orders those.
    pub fn to_index_by<K: Ord>(&self, rank: impl Fn(Expr) -> K) -> Expr {
        let mut terms: Vec<(Vec<Expr>, BigUint)> = Vec::new();
        for (monomial, factor) in self.terms() {
            let mut indices: Vec<_> =
                Poly::term(monomial.clone(), Rational::ONE).indices().collect();
            indices.sort_by_cached_key(|&index| rank(index));
            terms.push((indices, magnitude(factor)));
        }
        terms.sort_by_cached_key(|(indices, _)| {
            let degree: usize = indices.iter().map(|&index| growth(index)).sum();
            let ranks: Vec<_> = indices.iter().map(|&index| rank(index)).collect();
            (std::cmp::Reverse(degree), indices.is_empty(), ranks)
        });
        Expr::total(terms.into_iter().map(|(indices, factor)| {
            let powers = indices.chunk_by(|left, right| left == right);
            let powers =
                powers.map(|run| if run.len() == 1 { run[0] } else { run[0].power(run.len()) });
            let shown = factor != BigUint::from(1u8) || indices.is_empty();
            let factors = shown.then(|| Expr::from(factor)).into_iter().chain(powers);
            factors.reduce(|product, factor| product * factor).unwrap_or_else(|| 1.into())
        }))
    }

    pub fn to_index(&self) -> Expr {
        self.to_index_by(|index| index)
    }

    /// The constraint `0 <= self`, for whole coefficients.
    pub fn to_constraint(&self) -> Expr {
        let (positive, negative) = self.split();
        negative.to_index().at_most(positive.to_index())
    }
}

/// How much an atom counts towards the degree by which terms are ordered.
fn growth(index: Expr) -> usize {
    match index.view() {
        View::Pow(..) => 64,
        View::Log2(_) => 1,
        View::If(..) | View::Mod(..) => 0,
        _ => 4,
    }
}
