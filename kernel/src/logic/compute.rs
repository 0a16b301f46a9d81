//! Proof by trying every value of some bounded variables (spec, section 4.4).

use num_bigint::BigUint;

use crate::error::{reject, require};
use crate::eval::Evaluator;
use crate::logic::state::State;
use crate::{Error, Kernel, Op, Result, Term, Value};

struct Search<'a> {
    kernel: &'a Kernel,
    evaluator: Evaluator<'a>,
    goals: &'a [Term],
    values: Vec<(Term, Value)>,
}

impl Search<'_> {
    fn is_assigned(&self, term: Term) -> Result<bool> {
        let free = self.kernel.free(term);
        self.kernel.meter.work(1 + free.len() * self.values.len())?;
        Ok(free.iter().all(|variable| self.values.iter().any(|(name, _)| name == variable)))
    }

    fn holds(&mut self, fact: Term) -> Result<bool> {
        require(self.is_assigned(fact)?, "each variable must have a bound", &[fact])?;
        match self.evaluator.holds(fact, &self.values) {
            Err(Error::Undefined(call)) => {
                reject("evaluation must meet no undefined index", &[call])
            }
            outcome => outcome,
        }
    }

    /// The unassigned variable that `fact` bounds from above, if it is `a ≤ I` or `a + 1 ≤ I`.
    fn bounded(&self, fact: Term) -> Result<Option<Term>> {
        let (kernel, sides) = (self.kernel, self.kernel.parts(fact));
        let variable = match (kernel.op(sides[0]), kernel.parts(sides[0])) {
            (Op::Add, &[left, one]) if *kernel.op(one) == Op::Numeral(1u8.into()) => left,
            _ => sides[0],
        };
        let fits = *kernel.op(fact) == Op::Le && matches!(kernel.op(variable), Op::Var(..));
        let open = fits && !self.is_assigned(variable)? && self.is_assigned(sides[1])?;
        Ok(open.then_some(variable))
    }

    fn run(&mut self, facts: &[Term], depth: usize) -> Result<()> {
        self.kernel.meter.depth(depth)?;
        let Some((&fact, rest)) = facts.split_first() else {
            return self.goals.iter().try_for_each(|&goal| {
                require(self.holds(goal)?, "a goal must evaluate to true", &[goal])
            });
        };
        let Some(variable) = self.bounded(fact)? else {
            return if self.holds(fact)? { self.run(rest, depth + 1) } else { Ok(()) };
        };
        // The values that satisfy `fact` run from 0 up to the first that does not.
        let (slot, mut value) = (self.values.len(), BigUint::ZERO);
        self.values.push((variable, Value::Number(BigUint::ZERO)));
        while self.holds(fact)? {
            self.run(rest, depth + 1)?;
            value += 1u8;
            self.values[slot].1 = Value::Number(value.clone());
        }
        self.values.pop();
        Ok(())
    }
}

impl State<'_> {
    pub(super) fn compute(&mut self, goals: &[Term], positions: &[usize]) -> Result<()> {
        let facts = positions.iter().map(|&position| Ok(self.constraint(position)?.0));
        let (facts, kernel) = (facts.collect::<Result<Vec<_>>>()?, &*self.kernel);
        let evaluator = Evaluator::new(kernel);
        let mut search = Search { kernel, evaluator, goals, values: Vec::new() };
        kernel.meter.briefly(|| search.run(&facts, 0))
    }
}
