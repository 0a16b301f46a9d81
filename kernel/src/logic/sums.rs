//! The laws of `sum` (spec, section 4.3).

use crate::error::require;
use crate::hashing::Map;
use crate::logic::state::State;
use crate::{Kernel, Op, Proof, Result, Sort, Term};

impl Kernel {
    /// `sum(a < count, J)`, for the summand `J` of `sum`.
    pub(crate) fn sum_below(&mut self, sum: Term, count: Term) -> Result<Term> {
        self.rebuild(sum, &[count, self.parts(sum)[1]])
    }

    /// `sum(b < count, J{start + b})`, for the summand `J` of `sum`.
    fn sum_from(&mut self, sum: Term, start: Term, count: Term) -> Result<Term> {
        let b = self.scratch("b")?;
        let position = self.make(Op::Add, &[start, b])?;
        let body = self.part_at(sum, 1, position)?;
        self.bind(Op::Sum, b, &[count, body])
    }
}

/// The function `D` of the spec, for `sum(variable < count, _)`.
struct Spread {
    variable: Term,
    count: Term,
    /// The constants taken out of the sum.
    constants: Vec<Term>,
    done: Map<Term, Term>,
}

impl Spread {
    fn over(&mut self, kernel: &mut Kernel, summand: Term) -> Result<Term> {
        if let Some(&done) = self.done.get(&summand) {
            return Ok(done);
        }
        let done = match (kernel.op(summand), kernel.parts(summand)) {
            _ if !kernel.occurs(self.variable, summand) => {
                self.constants.push(summand);
                kernel.make(Op::Mul, &[self.count, summand])?
            }
            (Op::Add, &[left, right]) => {
                let parts = [self.over(kernel, left)?, self.over(kernel, right)?];
                kernel.make(Op::Add, &parts)?
            }
            (Op::Mul, &[constant, rest]) if !kernel.occurs(self.variable, constant) => {
                self.constants.push(constant);
                let rest = self.over(kernel, rest)?;
                kernel.make(Op::Mul, &[constant, rest])?
            }
            _ => kernel.bind(Op::Sum, self.variable, &[self.count, summand])?,
        };
        self.done.insert(summand, done);
        Ok(done)
    }
}

impl State<'_> {
    /// The bound of `sum`, which must be a sum.
    fn count(&self, sum: Term) -> Result<Term> {
        self.check_index(sum)?;
        let [count, _] = self.kernel.expect(sum, Op::Sum, "the index must be a sum")?;
        Ok(count)
    }

    /// `sum(a < K + L, J) = sum(a < K, J) + sum(a < L, J{K + a/a})`
    pub(super) fn split(&mut self, sum: Term) -> Result<Term> {
        let [k, l] = self.kernel.expect(self.count(sum)?, Op::Add, "the bound must be K + L")?;
        let halves = [self.kernel.sum_below(sum, k)?, self.kernel.sum_from(sum, k, l)?];
        let both = self.kernel.make(Op::Add, &halves)?;
        self.equate(sum, both)
    }

    /// `sum(c < sum(a < I, L), J) = sum(a < I, sum(b < L, J{sum(d < a, L{d/a}) + b/c}))`
    pub(super) fn flatten(&mut self, sum: Term) -> Result<Term> {
        let lengths = self.count(sum)?;
        let (rows, a) = (self.count(lengths)?, self.kernel.scratch("a")?);
        let (start, length) =
            (self.kernel.sum_below(lengths, a)?, self.kernel.part_at(lengths, 1, a)?);
        let row = self.kernel.sum_from(sum, start, length)?;
        let nested = self.kernel.bind(Op::Sum, a, &[rows, row])?;
        self.equate(sum, nested)
    }

    /// An empty sum is defined even where its constants are not, so they are checked apart.
    pub(super) fn linear(&mut self, sum: Term) -> Result<Term> {
        let (count, variable) = (self.count(sum)?, self.kernel.scratch("a")?);
        let summand = self.kernel.part_at(sum, 1, variable)?;
        let mut spread = Spread { variable, count, constants: Vec::new(), done: Map::default() };
        let result = spread.over(self.kernel, summand)?;
        if !self.is_defined(result)? {
            spread.constants.iter().try_for_each(|&constant| self.require_defined(constant))?;
        }
        self.equate(sum, result)
    }

    /// `K < I` gives `J{K/a} ≤ sum(a < I, J)`.
    pub(super) fn summand(&mut self, sum: Term, at: Term, proof: &Proof) -> Result<Term> {
        let count = self.count(sum)?;
        self.require_defined(sum)?;
        self.check_index(at)?;
        let goal = self.kernel.less(at, count)?;
        self.prove(&[goal], proof)?;
        let summand = self.kernel.part_at(sum, 1, at)?;
        self.kernel.make(Op::Le, &[summand, sum])
    }

    /// `J ≤ K` for each `a < I` gives `sum(a < I, J) ≤ sum(a < I, K)`, and likewise for `=`.
    pub(super) fn termwise(
        &mut self,
        a: Term,
        count: Term,
        fact: Term,
        each: &Proof,
    ) -> Result<Term> {
        self.require_defined(count)?;
        require(
            self.kernel.sort(fact) == Sort::Constraint,
            "the fact must be a constraint",
            &[fact],
        )?;
        self.prove_below((a, count), &[fact], each)?;
        let mut sides = self.kernel.parts(fact).to_vec();
        for side in &mut sides {
            *side = self.kernel.bind(Op::Sum, a, &[count, *side])?;
        }
        self.kernel.rebuild(fact, &sides)
    }
}
