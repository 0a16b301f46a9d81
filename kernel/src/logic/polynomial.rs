//! The polynomials of indices and constraints (spec, section 4.4).

use std::collections::btree_map::{BTreeMap, Entry};
use std::rc::Rc;

use num_bigint::{BigInt, Sign};

use crate::hashing::Map;
use crate::{Kernel, Op, Result, Term};

/// A sum of products, each a coefficient times some constraints and indices.
pub(super) type Combination = Vec<(BigInt, Vec<Term>)>;

/// From monomials, which are sorted lists of unknowns, to coefficients other than 0.
type Polynomial = BTreeMap<Vec<Term>, BigInt>;

/// A sum of multiples of terms that are not expanded yet.
type Pending = BTreeMap<Term, BigInt>;

/// The charge for a factor inside a factor. It is high, as a stack never gives its pages back.
const STACK_BYTES: usize = 8192;

/// The signs of the coefficients of the polynomial of `combination`.
pub(super) fn signs(kernel: &Kernel, combination: Combination) -> Result<Vec<Sign>> {
    kernel.meter.briefly(|| {
        let mut normaliser = Normaliser { kernel, factors: Map::default() };
        let (mut total, mut pending) = (Polynomial::new(), Pending::new());
        for (coefficient, factors) in combination {
            match factors[..] {
                [term] => normaliser.defer(&mut pending, term, coefficient)?,
                _ => normaliser.add_product(&mut total, coefficient, &factors)?,
            }
        }
        normaliser.expand(&mut total, pending)?;
        Ok(total.values().map(BigInt::sign).collect())
    })
}

struct Normaliser<'k> {
    kernel: &'k Kernel,
    /// The polynomial of each term that has been met as a factor.
    factors: Map<Term, Rc<Polynomial>>,
}

impl Normaliser<'_> {
    /// `total += pending`. Any order would do. Wholes are taken before their parts, so that a shared
    /// part is expanded once, with all its multiples added up, or not at all if they cancel.
    fn expand(&mut self, total: &mut Polynomial, mut pending: Pending) -> Result<()> {
        let kernel = self.kernel;
        while let Some((term, multiple)) = pending.pop_last() {
            kernel.meter.release(self.waiting_bytes(&multiple)?);
            match (kernel.op(term), kernel.parts(term)) {
                _ if multiple == BigInt::ZERO => {}
                (Op::Numeral(value), _) => {
                    self.add(total, Vec::new(), self.times(&multiple, &value.clone().into())?)?
                }
                (Op::Add, &[left, right]) => {
                    self.defer(&mut pending, left, multiple.clone())?;
                    self.defer(&mut pending, right, multiple)?
                }
                (Op::Le | Op::Eq, &[left, right]) => {
                    self.defer(&mut pending, left, -&multiple)?;
                    self.defer(&mut pending, right, multiple)?
                }
                (Op::Mul, &[left, right]) if let Op::Numeral(value) = kernel.op(left) => {
                    self.defer(&mut pending, right, self.times(&multiple, &value.clone().into())?)?
                }
                (Op::Mul, factors) => self.add_product(total, multiple, factors)?,
                (Op::Pow, &[base, exponent]) if let Op::Numeral(exponent) = kernel.op(exponent) => {
                    let (base, mut power) = (self.factor(base)?, constant(BigInt::from(1)));
                    for bit in (0..exponent.bits()).rev() {
                        power = self.product(&power, &power)?;
                        if exponent.bit(bit) {
                            power = self.product(&power, &base)?;
                        }
                    }
                    self.multiply_into(total, &constant(multiple), &power)?
                }
                _ => self.add(total, vec![term], multiple)?,
            }
        }
        Ok(())
    }

    /// `pending += multiple * term`
    fn defer(&self, pending: &mut Pending, term: Term, multiple: BigInt) -> Result<()> {
        let (meter, entry) = (&self.kernel.meter, pending.entry(term));
        if let Entry::Occupied(entry) = &entry {
            meter.release(self.waiting_bytes(entry.get())?);
        }
        let sum = entry.or_default();
        *sum += multiple;
        let bytes = self.waiting_bytes(sum)?;
        meter.work(bytes / 8)?;
        meter.hold(bytes)
    }

    fn waiting_bytes(&self, multiple: &BigInt) -> Result<usize> {
        Ok(80 + 8 * self.kernel.meter.number(multiple.bits())?)
    }

    fn factor(&mut self, term: Term) -> Result<Rc<Polynomial>> {
        if let Some(known) = self.factors.get(&term) {
            return Ok(known.clone());
        }
        self.kernel.meter.work(8)?;
        self.kernel.meter.hold(720 + STACK_BYTES)?;
        let mut polynomial = Polynomial::new();
        self.expand(&mut polynomial, [(term, BigInt::from(1))].into())?;
        self.kernel.meter.release(STACK_BYTES);
        Ok(self.factors.entry(term).or_insert(Rc::new(polynomial)).clone())
    }

    /// `sum += times * factors[0] * factors[1] * ...`
    fn add_product(&mut self, sum: &mut Polynomial, times: BigInt, factors: &[Term]) -> Result<()> {
        let Some((&last, others)) = factors.split_last() else {
            return self.add(sum, Vec::new(), times);
        };
        let (mut product, last) = (constant(times), self.factor(last)?);
        for &other in others {
            let other = self.factor(other)?;
            product = self.product(&product, &other)?;
        }
        self.multiply_into(sum, &product, &last)
    }

    fn product(&self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
        let mut product = Polynomial::new();
        self.multiply_into(&mut product, left, right)?;
        Ok(product)
    }

    /// `total += left * right`
    fn multiply_into(
        &self,
        total: &mut Polynomial,
        left: &Polynomial,
        right: &Polynomial,
    ) -> Result<()> {
        self.kernel.meter.work(1 + left.len())?;
        for (left_unknowns, a) in left {
            for (right_unknowns, b) in right {
                let mut monomial = [&left_unknowns[..], right_unknowns].concat();
                monomial.sort();
                self.add(total, monomial, self.times(a, b)?)?;
            }
        }
        Ok(())
    }

    fn times(&self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        self.kernel.meter.product(a.bits(), b.bits()).map(|()| a * b)
    }

    /// `total += multiple * monomial`
    fn add(&self, total: &mut Polynomial, monomial: Vec<Term>, multiple: BigInt) -> Result<()> {
        let (meter, degree) = (&self.kernel.meter, monomial.len());
        let bytes = |coefficient: &BigInt| match coefficient.bits() {
            0 => Ok(0),
            bits => meter.number(bits).map(|words| 128 + 8 * (degree + words)),
        };
        let mut entry = match total.entry(monomial) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => entry.insert_entry(BigInt::ZERO),
        };
        let held = bytes(entry.get())?;
        *entry.get_mut() += multiple;
        meter.work(4 + degree + meter.number(entry.get().bits())? / 16)?;
        meter.hold(bytes(entry.get())?.saturating_sub(held))?;
        if *entry.get() == BigInt::ZERO {
            entry.remove();
        }
        Ok(())
    }
}

fn constant(value: BigInt) -> Polynomial {
    (value != BigInt::ZERO).then_some((Vec::new(), value)).into_iter().collect()
}
