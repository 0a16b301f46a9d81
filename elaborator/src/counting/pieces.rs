//! Piecewise polynomials, and their sums. They are guesses: a lemma proves each before it is used.

use crate::prover::poly::{Atom, Poly, Rational, common_denominator, magnitude};
use crate::prover::{Prover, Theory, budget};
use crate::workbench::{Expr, View};

/// The most pieces that a form may have, once the empty ones are gone.
const MAX_PIECES: usize = 48;

/// The highest degree of a piece.
const MAX_DEGREE: usize = 12;

#[derive(Clone, PartialEq)]
pub(super) enum Pieces {
    Whole(Poly),
    /// The first where the polynomial, which has whole coefficients, is at least 0.
    Split(Poly, Box<[Pieces; 2]>),
}

fn atom(variable: Expr) -> Poly {
    Poly::atom(Atom::Index(variable))
}

fn substitute(poly: &Poly, variable: Expr, value: &Poly) -> Poly {
    let mut poly = poly.clone();
    poly.eliminate(Atom::Index(variable), value);
    poly
}

fn denominator<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Rational {
    common_denominator(polys.into_iter().flat_map(Poly::terms).map(|(_, factor)| factor))
}

fn split(test: Poly, yes: Pieces, no: Pieces) -> Pieces {
    if yes == no {
        yes
    } else {
        Pieces::Split(test.scaled(&denominator([&test])), [yes, no].into())
    }
}

impl Pieces {
    /// `index` as a function of `varying`. A part that has none of them is an unknown.
    pub fn of(theory: &Theory, index: Expr, varying: &[Expr]) -> Option<Pieces> {
        budget::spend(4).ok()?;
        let of = |part| Pieces::of(theory, part, varying);
        let pair = |left, right, join: &dyn Fn(&Poly, &Poly) -> Pieces| {
            Some(of(left)?.with(&of(right)?, join))
        };
        let whole = |poly: &Poly| Pieces::Whole(poly.clone());
        let pieces = match index.view() {
            _ if !varying.iter().any(|&variable| index.mentions(variable)) => {
                whole(&Poly::of(index))
            }
            View::Var => Pieces::Whole(atom(index)),
            View::Add(left, right) => pair(left, right, &|l, r| Pieces::Whole(l.plus(r)))?,
            View::Mul(left, right) => pair(left, right, &|l, r| Pieces::Whole(l.times(r)))?,
            View::Sub(left, right) => pair(left, right, &|l, r| {
                split(l.minus(r), Pieces::Whole(l.minus(r)), Pieces::Whole(Poly::default()))
            })?,
            View::Min(left, right) => {
                pair(left, right, &|l, r| split(r.minus(l), whole(l), whole(r)))?
            }
            View::Max(left, right) => {
                pair(left, right, &|l, r| split(r.minus(l), whole(r), whole(l)))?
            }
            View::If(left, right, yes, no) => {
                let (yes, no) = (of(yes)?, of(no)?);
                pair(left, right, &|l, r| split(r.minus(l), yes.clone(), no.clone()))?
            }
            View::Pow(base, exponent) => {
                let exponent = exponent.small().filter(|&small| small as usize <= MAX_DEGREE)?;
                of((0..exponent).fold(1.into(), |power: Expr, _| power * base))?
            }
            View::Call(_) if theory.is_plain(index) => of(index.unfolding())?,
            View::Sum(count) => {
                let n = Expr::fresh("n.", |name| index.mentions(name) || varying.contains(&name));
                let sums = Pieces::of_sums(theory, index, n, varying)?;
                of(count)?.bind(&|count| sums.at(n, count))
            }
            _ => return None,
        };
        pieces.tidy()
    }

    /// `sum` with `n` for its bound.
    pub fn of_sums(theory: &Theory, sum: Expr, n: Expr, varying: &[Expr]) -> Option<Pieces> {
        let i = Expr::fresh("i.", |name| sum.mentions(name) || varying.contains(&name));
        Pieces::of(theory, sum.open(i)[1], &[varying, &[i]].concat())?.add_up(i, n)
    }

    fn bind(&self, then: &dyn Fn(&Poly) -> Pieces) -> Pieces {
        match self {
            Pieces::Whole(poly) => then(poly),
            Pieces::Split(test, arms) => {
                split(test.clone(), arms[0].bind(then), arms[1].bind(then))
            }
        }
    }

    fn with(&self, other: &Pieces, join: &dyn Fn(&Poly, &Poly) -> Pieces) -> Pieces {
        self.bind(&|left| other.bind(&|right| join(left, right)))
    }

    fn at(&self, variable: Expr, value: &Poly) -> Pieces {
        match self {
            Pieces::Whole(poly) => Pieces::Whole(substitute(poly, variable, value)),
            Pieces::Split(test, arms) => split(
                substitute(test, variable, value),
                arms[0].at(variable, value),
                arms[1].at(variable, value),
            ),
        }
    }

    fn polys(&self) -> Vec<&Poly> {
        match self {
            Pieces::Whole(poly) => vec![poly],
            Pieces::Split(_, arms) => arms.iter().flat_map(Pieces::polys).collect(),
        }
    }

    /// Without the empty pieces; or nothing, if that is too large.
    fn tidy(&self) -> Option<Pieces> {
        let pieces = self.prune(&mut Prover::default())?;
        let polys = pieces.polys();
        budget::spend(polys.iter().map(|poly| poly.len().pow(2)).sum()).ok()?;
        let small = polys.len() <= MAX_PIECES && polys.iter().all(|it| it.degree() <= MAX_DEGREE);
        small.then_some(pieces)
    }

    fn prune(&self, prover: &mut Prover) -> Option<Pieces> {
        let Pieces::Split(test, arms) = self else { return Some(self.clone()) };
        let [left, right] = test.to_constraint().sides();
        let cases = [left.at_most(right), right.below(left)];
        for (arm, case) in arms.iter().zip(cases) {
            if prover.entails(case).ok()? {
                return arm.prune(prover);
            }
        }
        let mut arm =
            |at: usize| prover.supposing(Some(cases[at]), |prover| arms[at].prune(prover));
        Some(split(test.clone(), arm(0)?, arm(1)?))
    }

    /// The sum for `i` below `n`.
    fn add_up(&self, i: Expr, n: Expr) -> Option<Pieces> {
        let (test, arms) = match self {
            Pieces::Whole(poly) => return Some(Pieces::Whole(add_up(poly, i, n))),
            Pieces::Split(test, arms) => (test, arms),
        };
        let [yes, no] = [arms[0].add_up(i, n)?, arms[1].add_up(i, n)?];
        if test.indices().all(|index| index != i) {
            return split(test.clone(), yes, no).tidy();
        }
        let (turn, rising) = turning_point(test, i)?;
        let (before, after) = if rising { (no, yes) } else { (yes, no) };
        let gap = before.at(n, &turn).with(&after.at(n, &turn), &|l, r| Pieces::Whole(l.minus(r)));
        let past = gap.tidy()?.with(&after, &|l, r| Pieces::Whole(l.plus(r)));
        split(turn.negated(), after, split(turn.minus(&atom(n)), before, past)).tidy()
    }

    /// The values of `variable` at which a new piece starts.
    pub fn turning_points(&self, variable: Expr) -> Vec<Expr> {
        let Pieces::Split(test, arms) = self else { return Vec::new() };
        let turn = turning_point(test, variable).filter(|(turn, _)| turn.is_nonnegative());
        let inner = arms.iter().flat_map(|arm| arm.turning_points(variable));
        turn.map(|(turn, _)| turn.to_index()).into_iter().chain(inner).collect()
    }

    /// That `index` has this value, said with no subtraction and no fraction.
    pub fn equation(&self, index: Expr) -> Expr {
        let scale = denominator(self.polys());
        let positive = self.index(&|poly| poly.scaled(&scale).split().0);
        let negative = self.index(&|poly| poly.scaled(&scale).split().1);
        let left = if scale.is_one() { index } else { Expr::from(magnitude(&scale)) * index };
        (if negative == Expr::zero() { left } else { left + negative }).equals(positive)
    }

    fn index(&self, part: &dyn Fn(&Poly) -> Poly) -> Expr {
        match self {
            Pieces::Whole(poly) => part(poly).to_index(),
            Pieces::Split(test, arms) => {
                let [left, right] = test.to_constraint().sides();
                let [yes, no] = [arms[0].index(part), arms[1].index(part)];
                if yes == no { yes } else { left.when(right, yes, no) }
            }
        }
    }
}

/// The value of `i` at which `0 <= test` changes, and whether it becomes true there.
fn turning_point(test: &Poly, i: Expr) -> Option<(Poly, bool)> {
    let rest = substitute(test, i, &Poly::default());
    match test.minus(&rest) {
        slope if slope == atom(i) => Some((rest.negated(), true)),
        slope if slope == atom(i).negated() => Some((rest.plus(&Poly::constant(1)), false)),
        _ => None,
    }
}

/// The sum of `poly` for `i` below `n`. Each round accounts for one term, and leaves lower ones.
fn add_up(poly: &Poly, i: Expr, n: Expr) -> Poly {
    let (mut total, mut rest) = (Poly::default(), poly.clone());
    let power = |atoms: &[Atom]| atoms.iter().filter(|&&atom| atom == Atom::Index(i)).count();
    while let Some((monomial, factor)) = rest.terms().max_by_key(|(monomial, _)| power(monomial)) {
        let term = Poly::term(monomial.clone(), factor / Rational::from(power(monomial) + 1));
        let term = substitute(&term, i, &atom(n)).times(&atom(n));
        let next = substitute(&term, n, &atom(i).plus(&Poly::constant(1)));
        rest = rest.minus(&next).plus(&substitute(&term, n, &atom(i)));
        total = total.plus(&term);
    }
    total
}
