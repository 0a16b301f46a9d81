//! Arithmetic: checking a given combination of known facts (spec, section 4.4).

use num_bigint::{BigInt, BigUint, Sign};

use crate::error::require;
use crate::logic::closing::only;
use crate::logic::polynomial::{Combination, signs};
use crate::logic::state::State;
use crate::{Factor, Op, Product, Result, Sort, Term};

impl State<'_> {
    /// Checks that no product can be negative. Gives `-C`, and whether all its products are null.
    fn negated(&mut self, products: &[Product]) -> Result<(Combination, bool)> {
        let (mut combination, mut all_null) = (Vec::with_capacity(products.len() + 2), true);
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
            combination.push((-coefficient, terms));
        }
        Ok((combination, all_null))
    }

    pub(super) fn arith(&mut self, goals: &[Term], scale: &BigUint, sum: &[Product]) -> Result<()> {
        let (goal, scale) = (only(goals)?, BigInt::from(scale.clone()));
        require(
            self.kernel.sort(goal) == Sort::Constraint,
            "the goal must be a constraint",
            goals,
        )?;
        require(scale != BigInt::ZERO, "the scale must be at least 1", goals)?;
        // Before normalising, which may cancel an undefined unknown.
        self.kernel.sides(goal).into_iter().try_for_each(|side| self.require_defined(side))?;
        let (mut rest, all_null) = self.negated(sum)?;
        rest.push((scale.clone(), vec![goal]));
        let follows = if *self.kernel.op(goal) == Op::Eq {
            require(all_null, "an equation must follow from equations alone", goals)?;
            signs(self.kernel, rest)?.is_empty()
        } else {
            rest.push((scale - 1, Vec::new()));
            !signs(self.kernel, rest)?.contains(&Sign::Minus)
        };
        require(follows, "the combination must give the goal", goals)
    }

    pub(super) fn absurd(&mut self, goals: &[Term], products: &[Product]) -> Result<()> {
        let (mut rest, _) = self.negated(products)?;
        rest.push((BigInt::from(-1), Vec::new()));
        let negative = !signs(self.kernel, rest)?.contains(&Sign::Minus);
        require(negative, "the combination must give a contradiction", goals)
    }
}
