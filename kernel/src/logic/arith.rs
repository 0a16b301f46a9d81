//! Arithmetic: checking a given combination of known facts by normalising polynomials
//! (spec, section 4.4).

use std::collections::btree_map::{BTreeMap, Entry};
use std::rc::Rc;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint, Sign};

use crate::error::require;
use crate::hashing::Map;
use crate::logic::closing::only;
use crate::logic::state::State;
use crate::{Factor, Kernel, Op, Product, Result, Sort, Term};

/// From monomials, which are sorted lists of unknowns, to coefficients other than 0.
type Polynomial = BTreeMap<Vec<Term>, BigInt>;

fn multiple(coefficient: BigInt, monomial: Vec<Term>) -> Polynomial {
    let mut polynomial = Polynomial::new();
    if coefficient != BigInt::ZERO {
        polynomial.insert(monomial, coefficient);
    }
    polynomial
}

fn constant(value: impl Into<BigInt>) -> Polynomial {
    multiple(value.into(), Vec::new())
}

static ONE: LazyLock<Polynomial> = LazyLock::new(|| constant(1));
static MINUS_ONE: LazyLock<Polynomial> = LazyLock::new(|| constant(-1));

struct Normaliser<'k> {
    kernel: &'k Kernel,
    done: Map<Term, Rc<Polynomial>>,
}

impl Normaliser<'_> {
    /// `total += left * right`
    fn add_product(
        &self,
        total: &mut Polynomial,
        left: &Polynomial,
        right: &Polynomial,
    ) -> Result<()> {
        let meter = &self.kernel.meter;
        let bytes = |monomial: &[Term], coefficient: &BigInt| match coefficient.bits() {
            0 => Ok(0),
            bits => meter.number(bits).map(|words| 128 + 8 * (monomial.len() + words)),
        };
        meter.work(left.len())?;
        for (left_unknowns, a) in left {
            for (right_unknowns, b) in right {
                let mut monomial = [&left_unknowns[..], right_unknowns].concat();
                meter.product(a.bits(), b.bits())?;
                meter.work(4 + monomial.len())?;
                monomial.sort();
                let mut entry = match total.entry(monomial) {
                    Entry::Occupied(entry) => entry,
                    Entry::Vacant(entry) => entry.insert_entry(BigInt::ZERO),
                };
                let held = bytes(entry.key(), entry.get())?;
                *entry.get_mut() += a * b;
                meter.work(meter.number(entry.get().bits())? / 16)?;
                meter.hold(bytes(entry.key(), entry.get())?.saturating_sub(held))?;
                if *entry.get() == BigInt::ZERO {
                    entry.remove();
                }
            }
        }
        Ok(())
    }

    fn times(&self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
        let mut product = Polynomial::new();
        self.add_product(&mut product, left, right)?;
        Ok(product)
    }

    /// The polynomial of an index, or of a constraint.
    fn of(&mut self, term: Term) -> Result<Rc<Polynomial>> {
        if let Some(done) = self.done.get(&term) {
            return Ok(done.clone());
        }
        let (kernel, mut result) = (self.kernel, Polynomial::new());
        kernel.meter.work(4)?;
        match (kernel.op(term), kernel.parts(term)) {
            (Op::Numeral(value), _) => {
                kernel.meter.work(kernel.meter.number(value.bits())?)?;
                result = constant(value.clone());
            }
            (op @ (Op::Add | Op::Le | Op::Eq), &[left, right]) => {
                let (left, right) = (self.of(left)?, self.of(right)?);
                let sign = if *op == Op::Add { &ONE } else { &MINUS_ONE };
                self.add_product(&mut result, &left, sign)?;
                self.add_product(&mut result, &right, &ONE)?;
            }
            (Op::Mul, &[left, right]) => {
                let (left, right) = (self.of(left)?, self.of(right)?);
                result = self.times(&left, &right)?;
            }
            (Op::Pow, &[base, exponent]) if let Op::Numeral(exponent) = kernel.op(exponent) => {
                let base = self.of(base)?;
                result = constant(1);
                for bit in (0..exponent.bits()).rev() {
                    kernel.meter.work(1)?;
                    result = self.times(&result, &result)?;
                    if exponent.bit(bit) {
                        result = self.times(&result, &base)?;
                    }
                }
            }
            _ => result = multiple(1.into(), vec![term]),
        }
        Ok(self.done.entry(term).or_insert(Rc::new(result)).clone())
    }
}

/// Products, as coefficients with the constraints and indices that they multiply.
type Combination = Vec<(BigInt, Vec<Term>)>;

impl State<'_> {
    /// Checks that no product can be negative, and says whether all of them are null.
    fn combination(&mut self, products: &[Product]) -> Result<(Combination, bool)> {
        let (mut combination, mut all_null) = (Vec::new(), true);
        for Product { coefficient, factors } in products {
            let mut terms = Vec::new();
            for factor in factors {
                terms.push(match *factor {
                    Factor::Known(position) => self.constraint(position)?.0,
                    Factor::Index(index) => self.require_defined(index).map(|()| index)?,
                });
            }
            let null = terms.iter().any(|&term| *self.kernel.op(term) == Op::Eq);
            let signed = null || coefficient.sign() != Sign::Minus;
            require(signed, "only a product with an equation may be negative", &terms)?;
            all_null &= null;
            combination.push((coefficient.clone(), terms));
        }
        Ok((combination, all_null))
    }

    /// The signs of the coefficients of `start - combination`.
    fn remainder(&self, start: BigInt, combination: &Combination) -> Result<Vec<Sign>> {
        self.kernel.meter.briefly(|| {
            let mut normaliser = Normaliser { kernel: self.kernel, done: Map::default() };
            let mut total = constant(start);
            for (coefficient, factors) in combination {
                let mut product = constant(coefficient.clone());
                for &factor in factors {
                    let factor = normaliser.of(factor)?;
                    product = normaliser.times(&product, &factor)?;
                }
                normaliser.add_product(&mut total, &product, &MINUS_ONE)?;
            }
            Ok(total.values().map(BigInt::sign).collect())
        })
    }

    pub(super) fn arith(
        &mut self,
        goals: &[Term],
        scale: &BigUint,
        products: &[Product],
    ) -> Result<()> {
        let (goal, scale) = (only(goals)?, BigInt::from(scale.clone()));
        require(
            self.kernel.sort(goal) == Sort::Constraint,
            "the goal must be a constraint",
            goals,
        )?;
        require(scale != BigInt::ZERO, "the scale must be at least 1", goals)?;
        // Before normalising, which may cancel an undefined unknown.
        for side in self.kernel.parts(goal).to_vec() {
            self.require_defined(side)?;
        }
        let (mut combination, all_null) = self.combination(products)?;
        combination.push((-&scale, vec![goal]));
        let follows = if *self.kernel.op(goal) == Op::Eq {
            require(all_null, "an equation must follow from equations alone", goals)?;
            self.remainder(BigInt::ZERO, &combination)?.is_empty()
        } else {
            !self.remainder(scale - 1, &combination)?.contains(&Sign::Minus)
        };
        require(follows, "the combination must give the goal", goals)
    }

    pub(super) fn absurd(&mut self, goals: &[Term], products: &[Product]) -> Result<()> {
        let (combination, _) = self.combination(products)?;
        let negative = !self.remainder((-1).into(), &combination)?.contains(&Sign::Minus);
        require(negative, "the combination must give a contradiction", goals)
    }
}
