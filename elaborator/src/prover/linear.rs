//! The known constraints in solved form.
//!
//! An equation eliminates an atom. So does an inequality that bounds an atom from below: the
//! atom becomes its bound plus a slack. What is left are a few rows `0 <= polynomial`, and most
//! goals then hold because they have no negative coefficient.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::poly::{
    Atom, Monomial, Poly, Rational, common_denominator, divide, is_negative, multiply,
};
use super::{Attempt, budget, simplex};
use crate::workbench::{Expr, View};

/// The most products of rows that one question may use.
const MAX_PRODUCTS: usize = 400;

/// `0 <= poly`, where `poly` is what the pivots make of `sign * origin`.
#[derive(Clone)]
pub(crate) struct Row {
    pub poly: Rc<Poly>,
    /// For an equation that has no pivot, the slack stands for its polynomial.
    origin: Atom,
    negated: bool,
}

struct Pivot {
    atom: Atom,
    value: Poly,
    fact: usize,
    /// The coefficient of the atom in the fact, once the earlier pivots are applied.
    factor: Rational,
}

struct Entry {
    poly: Rc<Poly>,
    is_equation: bool,
    /// The rows once this fact is taken in.
    rows: Rc<[Row]>,
}

#[derive(Default)]
pub(crate) struct Linear {
    entries: Vec<Entry>,
    pivots: Vec<Pivot>,
    eliminated: FxHashMap<Atom, usize>,
}

/// `monomial` times some rows.
pub(crate) struct Product {
    pub poly: Poly,
    rows: Vec<usize>,
    monomial: Monomial,
}

/// A sum of products of known facts, written as slacks, and indices.
pub(super) struct Combination {
    /// The multiple of the goal that it gives, which is 0 if the facts contradict each other.
    pub scale: Rational,
    pub products: Poly,
}

impl Linear {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn truncate(&mut self, facts: usize) {
        self.entries.truncate(facts);
        while let Some(pivot) = self.pivots.pop_if(|pivot| pivot.fact >= facts) {
            self.eliminated.remove(&pivot.atom);
        }
    }

    pub fn rows(&self) -> &[Row] {
        self.entries.last().map_or(&[], |entry| &entry.rows)
    }

    /// Takes in the next known fact.
    pub fn push(&mut self, fact: Expr) {
        let (position, is_equation) = (self.len(), matches!(fact.view(), View::Eq(..)));
        let poly = if let View::Subtype(..) = fact.view() { Rc::default() } else { Poly::of(fact) };
        let (reduced, origin) = (self.reduce(&poly), Atom::Slack(position));
        let mut rows = self.rows().to_vec();
        if let Some((atom, factor)) = pivot(&reduced, is_equation.then_some(&poly)) {
            let zero = if is_equation { reduced } else { reduced.minus(&Poly::atom(origin)) };
            let value = Poly::atom(atom).minus(&zero.scaled(&(Rational::ONE / &factor)));
            for row in rows.iter_mut().filter(|row| row.poly.atoms().any(|other| other == atom)) {
                Rc::make_mut(&mut row.poly).eliminate(atom, &value);
            }
            rows.push(Row { poly: Rc::new(value.clone()), origin: atom, negated: false });
            self.eliminated.insert(atom, self.pivots.len());
            self.pivots.push(Pivot { atom, value, fact: position, factor });
        } else {
            if is_equation {
                rows.push(Row { poly: Rc::new(reduced.negated()), origin, negated: true });
            }
            rows.push(Row { poly: Rc::new(reduced), origin, negated: false });
        }
        rows.retain(|row| !row.poly.is_nonnegative());
        self.entries.push(Entry { poly, is_equation, rows: rows.into() });
    }

    /// `poly` in terms of the atoms that are left.
    pub fn reduce(&self, poly: &Poly) -> Poly {
        self.reduce_below(poly, self.pivots.len(), &mut |_, _| {})
    }

    /// Applies the first `count` pivots, and reports the multiple of each that was taken away.
    fn reduce_below(&self, poly: &Poly, count: usize, used: &mut impl FnMut(usize, Poly)) -> Poly {
        let pivots_of = |poly: &Poly, found: &mut BTreeSet<usize>| {
            found.extend(poly.atoms().filter_map(|atom| self.eliminated.get(&atom)));
        };
        let (mut poly, mut pending) = (poly.clone(), BTreeSet::new());
        pivots_of(&poly, &mut pending);
        while let Some(first) = pending.pop_first().filter(|&first| first < count) {
            let Pivot { atom, value, .. } = &self.pivots[first];
            let quotient = poly.eliminate(*atom, value);
            if !quotient.is_zero() {
                pivots_of(value, &mut pending);
                used(first, quotient);
            }
        }
        poly
    }

    /// `poly` with the polynomial of each fact in the place of its slack.
    pub fn expand(&self, poly: &Poly) -> Poly {
        let mut poly = poly.clone();
        while let Some(slack @ Atom::Slack(fact)) = poly.atoms().max() {
            poly.eliminate(slack, &self.entries[fact].poly);
        }
        poly
    }

    /// The combination of equations that equals `poly`, which must reduce to 0.
    fn explain(&self, poly: &Poly) -> Poly {
        let mut pending: BTreeMap<usize, Poly> = BTreeMap::new();
        self.reduce_below(poly, self.pivots.len(), &mut |pivot, by| {
            drop(pending.insert(pivot, by))
        });
        let mut combination = Poly::default();
        while let Some((position, by)) = pending.pop_last() {
            let Pivot { fact, factor, .. } = &self.pivots[position];
            let (by, entry) = (by.scaled(&(Rational::ONE / factor)), &self.entries[*fact]);
            // An inequality minus its own slack is identically 0.
            if entry.is_equation {
                combination.add_multiple(&Rational::ONE, &[Atom::Slack(*fact)], &by);
            }
            self.reduce_below(&entry.poly, position, &mut |earlier, taken| {
                let so_far = pending.entry(earlier).or_default();
                *so_far = so_far.minus(&by.times(&taken));
            });
        }
        combination
    }

    /// Multipliers for `-1 - goal`, if there is one, and for products of rows, that refute them.
    fn refute(&self, goal: Option<&Poly>) -> Attempt<Option<(Rational, Poly)>> {
        budget::spend(2 + goal.map_or(0, Poly::len) + self.rows().len())?;
        let denial = goal.map_or_else(Poly::default, |goal| {
            self.reduce(goal).plus(&Poly::constant(1)).negated()
        });
        let hopeless =
            |poly: &Poly| poly.negated().is_nonnegative() && is_negative(&poly.constant_term());
        if hopeless(&denial) {
            return Ok(Some((Rational::ONE, Poly::default())));
        }
        let wanted = std::iter::once(&denial).chain(self.rows().iter().map(|row| &*row.poly));
        let wanted = wanted.flat_map(Poly::varying).filter(|(_, factor)| !is_negative(factor));
        let products = products(self.rows(), wanted.map(|(monomial, _)| monomial.clone()));
        let polys: Vec<_> = products.iter().map(|product| &product.poly).chain([&denial]).collect();
        budget::spend(products.len())?;
        let Some(multipliers) = simplex::refute(&polys)? else { return Ok(None) };
        let (mut scale, mut combination) = (Rational::ZERO, Poly::default());
        for (position, multiplier) in multipliers {
            let Some(Product { rows, monomial, .. }) = products.get(position) else {
                scale = multiplier;
                continue;
            };
            let rows = rows.iter().map(|&row| &self.rows()[row]);
            let origins: Vec<_> = rows.clone().map(|row| row.origin).collect();
            let flipped = rows.filter(|row| row.negated).count() % 2 == 1;
            let multiplier = if flipped { -multiplier } else { multiplier };
            combination.add_term(multiply(monomial, &origins), multiplier);
        }
        Ok(Some((scale, combination)))
    }

    /// Whether `0 <= goal` follows; or, with no goal, a contradiction.
    pub fn entails(&self, goal: Option<&Poly>) -> Attempt<bool> {
        Ok(self.refute(goal)?.is_some())
    }

    /// A combination with whole coefficients that shows `0 <= goal`, or a contradiction.
    pub(super) fn at_least_zero(&self, goal: Option<&Poly>) -> Attempt<Option<Combination>> {
        let Some((scale, rows)) = self.refute(goal)? else { return Ok(None) };
        let target = goal.map_or_else(Poly::default, |goal| goal.scaled(&scale));
        let target = target.minus(&self.expand(&rows));
        let remainder = self.reduce(&target);
        let null = self.explain(&target.minus(&remainder));
        // The kernel allows a remainder over indices, and over those alone.
        let mut products = rows.plus(&null);
        for (monomial, factor) in remainder.varying() {
            if monomial.iter().any(|atom| matches!(atom, Atom::Slack(_))) {
                products.add_term(monomial.clone(), factor.clone());
            }
        }
        let whole = common_denominator(products.terms().map(|(_, factor)| factor).chain([&scale]));
        Ok(Some(Combination { scale: scale * &whole, products: products.scaled(&whole) }))
    }

    /// A combination of equations that gives `goal`.
    pub(super) fn exactly_zero(&self, goal: &Poly) -> Option<Combination> {
        self.reduce(goal).is_zero().then(|| {
            let products = self.explain(goal);
            let scale = common_denominator(products.terms().map(|(_, factor)| factor));
            Combination { products: products.scaled(&scale), scale }
        })
    }
}

/// Products of `rows` that may help to cancel the monomials in `wanted`.
pub(crate) fn products(rows: &[Row], wanted: impl IntoIterator<Item = Monomial>) -> Vec<Product> {
    let single = |(position, row): (usize, &Row)| Product {
        poly: (*row.poly).clone(),
        rows: vec![position],
        monomial: Monomial::new(),
    };
    let mut products: Vec<_> = rows.iter().enumerate().map(single).collect();
    let mut queue: Vec<Monomial> = wanted.into_iter().collect();
    let degree = queue.iter().map(Monomial::len).max().unwrap_or(0);
    if degree < 2 {
        return products;
    }
    let atoms: BTreeSet<Atom> = queue.iter().flatten().copied().collect();
    let touches = |row: &Row| row.poly.atoms().any(|atom| atoms.contains(&atom));
    for (first, left) in rows.iter().enumerate().filter(|(_, row)| touches(row)) {
        for (second, right) in rows.iter().enumerate().skip(first) {
            if touches(right) && left.poly.degree() + right.poly.degree() <= degree {
                let (poly, rows) = (left.poly.times(&right.poly), vec![first, second]);
                products.push(Product { poly, rows, monomial: Monomial::new() });
            }
        }
    }
    let (mut seen, mut made): (BTreeSet<_>, _) = (queue.iter().cloned().collect(), BTreeSet::new());
    let mut next = 0;
    while next < queue.len() && products.len() < MAX_PRODUCTS {
        for (position, row) in rows.iter().enumerate() {
            for (part, _) in row.poly.terms().filter(|(_, factor)| is_negative(factor)) {
                let Some(monomial) = divide(&queue[next], part) else { continue };
                let fits = !monomial.is_empty() && monomial.len() + row.poly.degree() <= degree;
                if fits && made.insert((position, monomial.clone())) {
                    let poly = row.poly.times(&Poly::term(monomial.clone(), Rational::ONE));
                    let raised = poly.varying().filter(|(_, factor)| !is_negative(factor));
                    let raised = raised.map(|(atoms, _)| atoms.clone());
                    queue.extend(raised.filter(|atoms| seen.insert(atoms.clone())));
                    products.push(Product { poly, rows: vec![position], monomial });
                }
            }
        }
        next += 1;
    }
    products
}

/// The atom that a reduced fact eliminates, with its coefficient. For an `equation`, that is the
/// fact as it was stated: a call in it may be solved for even if that takes fractions.
pub(super) fn pivot(poly: &Poly, equation: Option<&Poly>) -> Option<(Atom, Rational)> {
    let primitive = poly.primitive();
    // An inequality that is known already would only rename an atom.
    if !primitive.constant_term().is_int() || (equation.is_none() && poly.is_nonnegative()) {
        return None;
    }
    let positive = poly.terms().filter(|(_, factor)| !is_negative(factor)).count();
    let candidates = poly.varying().filter_map(|(monomial, factor)| {
        let [atom] = monomial[..] else { return None };
        let alone = poly.atoms().filter(|other| *other == atom).count() == 1;
        // With no other term of its sign, the atom's value has no negative coefficient.
        let leads = 1 == if is_negative(factor) { poly.len() - positive } else { positive };
        let unit = primitive.coefficient(monomial).abs().is_one();
        let is_call = matches!(atom, Atom::Index(index) if index.callee().is_some());
        let is_call = is_call && equation.is_none_or(|stated| stated.atoms().any(|it| it == atom));
        let usable = equation.is_some() || (leads && unit && factor.is_one());
        (alone && usable).then_some(((unit || is_call, leads, unit, is_call, atom), factor))
    });
    candidates.max_by_key(|(rank, _)| *rank).map(|((.., atom), factor)| (atom, factor.clone()))
}
