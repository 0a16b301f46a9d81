//! What the prover knows of each operation that arithmetic does not see through.

use super::library::{self, Law};
use super::poly::{Atom, Monomial, Poly, Rational, is_negative, magnitude};
use super::state::Mark;
use super::{Attempt, Prover};
use crate::workbench::{Expr, Test, View};

/// The kernel's work that the value of one closed term may take.
const EVALUATION: u64 = 20_000;

/// Remainders by a constant up to this are told apart one by one.
const SMALL_DIVISOR: u32 = 6;

impl Prover {
    /// States what is known of the top of a defined term, or gives the test that this waits for.
    pub fn state_operation(&mut self, term: Expr) -> Attempt<Option<Test>> {
        match term.view() {
            View::Sub(left, right) if self.entails(right.at_most(left))? => {
                self.minus(left, right)?;
            }
            View::Sub(left, right) if self.entails(left.at_most(right))? => {
                self.cutoff(left, right)?;
            }
            View::Sub(left, right) => return Ok(Some((right, left))),
            View::If(left, right, yes, no) => {
                let Some((holds, decision)) = self.decision(left, right)? else {
                    return Ok(Some((left, right)));
                };
                self.take_branch(term, if holds { yes } else { no }, &[decision])?;
            }
            View::Min(..) | View::Max(..) => drop(self.unfold(term)?),
            View::Div(left, right) | View::Mod(left, right) => {
                return self.state_division(left, right);
            }
            View::Pow(base, exponent) if exponent.numeral().is_none() => {
                if self.entails(base.at_least(2))? {
                    self.apply(library::POWER_GROWS, &[base, exponent])?;
                } else if self.entails(base.at_least(1))? {
                    self.apply(library::POWER_POSITIVE, &[base, exponent])?;
                } else if !self.apply_if_able(library::POWER_OF_ZERO, &[base, exponent])? {
                    return Ok(Some((base, Expr::zero())));
                }
            }
            View::Log2(inner) => match self.decision(inner, 1.into())? {
                Some((true, _)) => drop(self.unfold(term)?),
                Some((false, _)) => self.apply(library::LOG_POSITIVE, &[inner])?,
                None => return Ok(Some((inner, 1.into()))),
            },
            View::Call(_) if self.theory.is_plain(term) => drop(self.unfold(term)?),
            _ if term.is_on_data() => self.state_data(term)?,
            _ => return Ok(None),
        }
        self.mark(Mark::Stated, term);
        Ok(None)
    }

    fn apply(&mut self, law: Law, args: &[Expr]) -> Attempt<()> {
        self.cite_by(law.lemma(), args, Prover::directly).map(drop)
    }

    /// States that taking 1 from `start`, `count` times over, takes `count` from it.
    pub fn countdown(&mut self, start: Expr, count: usize) -> Attempt<()> {
        let mut so_far = start - 1;
        for taken in 1..count {
            self.apply(library::MINUS_TWICE, &[start, taken.into(), (taken + 1).into(), so_far])?;
            so_far = so_far - 1;
        }
        Ok(())
    }

    /// Cites `law` if arithmetic gives its hypotheses.
    fn apply_if_able(&mut self, law: Law, args: &[Expr]) -> Attempt<bool> {
        for hypothesis in law.statement().at(args).hypotheses {
            if !self.entails(hypothesis)? {
                return Ok(false);
            }
        }
        self.apply(law, args).map(|()| true)
    }

    /// Cites the first of `laws` that applies. Gives whether that is the very first: otherwise a
    /// better one may apply once more is known.
    fn apply_best(&mut self, laws: &[Law], args: &[Expr]) -> Attempt<bool> {
        for (rank, &law) in laws.iter().enumerate() {
            if self.apply_if_able(law, args)? {
                return Ok(rank == 0);
            }
        }
        Ok(false)
    }

    fn state_division(&mut self, left: Expr, right: Expr) -> Attempt<Option<Test>> {
        if self.reduce(right).value().is_some_and(|value| !value.is_zero()) {
            if self.mark(Mark::Divided, left / right) {
                self.divide(left, right)?;
            }
        } else if self.decision(right, 0.into())?.is_none() {
            return Ok(Some((right, 0.into())));
        } else if self.apply_if_able(library::DIVIDE_BY_ZERO, &[left, right])? {
        } else if !self.apply_if_able(library::DIVIDE_SMALL, &[left, right])?
            && !self.apply_if_able(library::DIVIDE_LARGE, &[left, right])?
        {
            return Ok(Some((right, left)));
        }
        self.mark(Mark::Stated, left / right);
        self.mark(Mark::Stated, left % right);
        Ok(None)
    }

    /// The defining property of each quotient, and a bound on each logarithm. They rarely help and
    /// make arithmetic harder, so they come last.
    pub(super) fn divide_all(&mut self, terms: &[Expr]) -> Attempt<()> {
        for &term in terms {
            if let View::Div(left, right) | View::Mod(left, right) = term.view()
                && self.entails(right.at_least(1))?
                && self.mark(Mark::Divided, left / right)
            {
                self.divide(left, right)?;
            }
            if let View::Log2(inner) = term.view() {
                self.apply_if_able(library::LOG_RANGE, &[inner])?;
            }
        }
        Ok(())
    }

    /// The defining property of each quotient among `terms` that some fact multiplies by an unknown.
    /// That may be its divisor, and then the product is less than it looks.
    pub(super) fn divide_factors(&mut self, terms: &[Expr]) -> Attempt<()> {
        let is_factor = |&term: &Expr| {
            let has = |atoms: &Monomial| atoms.len() > 1 && atoms.contains(&Atom::Index(term));
            matches!(term.view(), View::Div(_, divisor) if divisor.numeral().is_none())
                && self.facts.iter().any(|&fact| Poly::of(fact).terms().any(|it| has(it.0)))
        };
        let factors = Vec::from_iter(terms.iter().copied().filter(is_factor));
        self.divide_all(&factors)
    }

    /// A test that narrows down a remainder by a small constant.
    pub(super) fn remainder_test(&mut self, terms: &[Expr]) -> Attempt<Option<Test>> {
        for &term in terms {
            let (View::Div(left, right) | View::Mod(left, right)) = term.view() else { continue };
            let Some(divisor @ ..=SMALL_DIVISOR) = right.small() else { continue };
            for value in 1..divisor as usize {
                let test = (left % right, Expr::from(value - 1));
                if self.decision(test.0, test.1)?.is_none() {
                    return Ok(Some(test));
                }
            }
        }
        Ok(None)
    }

    /// States all that the laws and the naturals add to the facts, with no case analysis, where
    /// `terms` are the quotients, logarithms and powers in sight. Gives what the laws added.
    pub fn relate_all(&mut self, terms: &[Expr]) -> Attempt<Vec<Expr>> {
        while self.tighten()? {}
        let before = self.facts.len();
        self.merge(terms)?;
        self.compare(terms)?;
        Ok(self.facts[before..].to_vec())
    }

    /// States how `terms` relate to each other, and the values of those with constant arguments.
    pub(super) fn compare(&mut self, terms: &[Expr]) -> Attempt<()> {
        for &term in terms {
            self.refine_data(term, terms)?;
            // The code of a value is of no use, and soon too large to write.
            if term.is_built() || self.evaluate(term)? {
                continue;
            }
            if let View::Div(left, right) | View::Mod(left, right) = term.view()
                && right.numeral().is_none()
            {
                self.apply_if_able(library::DIVIDE_ONCE, &[left, right])?;
                if terms.iter().any(|it| matches!(it.view(), View::Log2(inner) if inner.subterms().contains(&(left / right)))) {
                    self.apply_if_able(library::DIVIDE_HALVES, &[left, right])?;
                }
                if let Some(factor) = self.cofactor(left, right) {
                    self.apply_if_able(library::DIVIDE_MULTIPLE, &[left, right, factor])?;
                }
            }
            for &other in terms {
                if term != other
                    && !self.is_marked(Mark::Compared(other), term)
                    && self.relate(term, other)?
                {
                    self.mark(Mark::Compared(other), term);
                }
            }
        }
        Ok(())
    }

    /// What `divisor` is multiplied by to give `whole`, if the known equations make that a
    /// polynomial with natural coefficients.
    fn cofactor(&mut self, whole: Expr, divisor: Expr) -> Option<Expr> {
        let [whole, divisor] = [whole, divisor].map(|term| {
            let reduced = self.reduce(term);
            self.linear.expand(&reduced)
        });
        let quotient = whole.over(&divisor).filter(|it| !it.is_zero() && it.is_nonnegative())?;
        let is_whole = quotient.terms().all(|(_, factor)| factor.is_int());
        is_whole.then(|| quotient.to_index())
    }

    /// States how `term` follows from `other`, whose argument is smaller. Gives whether that is all.
    fn relate(&mut self, term: Expr, other: Expr) -> Attempt<bool> {
        match (term.view(), other.view()) {
            (View::Div(a, b) | View::Mod(a, b), View::Div(c, d) | View::Mod(c, d)) => {
                let step =
                    self.reduce(a.equals(c + b)).is_zero() && self.reduce(b.equals(d)).is_zero();
                Ok(step && self.apply_if_able(library::DIVIDE_STEP, &[a, b, c, d])?)
            }
            (View::Log2(a), View::Log2(b)) => self.apply_best(
                &[library::LOG_STEP, library::LOG_DOUBLES, library::LOG_MONOTONE],
                &[a, b],
            ),
            (View::Pow(base, a), View::Pow(same, b)) if base == same => {
                let gap = self.reduce(b.at_most(a));
                // Exponentiation by squaring halves the exponent.
                let rest =
                    self.reduce((b + b).at_most(a)).value().filter(|_| gap.value().is_none());
                if let (View::Div(..), Some(rest)) = (b.view(), rest)
                    && (rest == Rational::ZERO || rest == Rational::ONE)
                {
                    let other = if rest == Rational::ZERO { b } else { b + 1 };
                    self.apply(library::POWER_OF_SUM, &[base, a, b, other])?;
                }
                let close = |gap: Rational| gap > Rational::ZERO && gap <= Rational::from(8);
                if gap.value().is_some_and(close) {
                    if self.mark(Mark::Unfolded, term) {
                        self.unfold(term)?;
                    }
                    return Ok(true);
                }
                Ok(gap.value().is_none()
                    && self.apply_best(
                        &[library::POWER_STEPS, library::POWER_MONOTONE],
                        &[base, a, b],
                    )?)
            }
            (View::Pow(a, b), View::Pow(c, d)) if a.numeral().is_none() => {
                self.apply_if_able(library::POWER_OUTGROWS, &[a, b, c, d])
            }
            _ => Ok(false),
        }
    }

    /// States the value of `term` if its arguments are constants. Gives whether the value is known.
    fn evaluate(&mut self, term: Expr) -> Attempt<bool> {
        if self.reduce(term).value().is_some() {
            return Ok(true);
        }
        if let View::Pow(base, exponent) = term.view()
            && base.numeral().is_none()
            && self.reduce(exponent).value().is_some_and(|value| value <= Rational::from(8))
            && self.mark(Mark::Unfolded, term)
        {
            self.unfold(term)?;
        }
        let constant =
            |poly: Poly| poly.value().filter(|value| value.is_int() && !is_negative(value));
        let args = term.strict_parts().into_iter().map(|arg| constant(self.reduce(arg)));
        let Some(args) = args.collect::<Option<Vec<_>>>() else { return Ok(false) };
        if term.op().binds_from().is_some() || !self.mark(Mark::Compared(term), term) {
            return Ok(false);
        }
        let args: Vec<Expr> = args.iter().map(|value| magnitude(value).into()).collect();
        let closed = Expr::make(term.op(), &args);
        let Ok(value) = closed.value(&[], &[], EVALUATION) else { return Ok(false) };
        self.have(closed.equals(value), |prover| prover.compute(&[]))?;
        if closed != term {
            self.congruent(term, closed)?;
        }
        Ok(true)
    }
}
