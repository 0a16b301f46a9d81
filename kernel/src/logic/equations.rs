//! The equations of the built-in operations and of symbols (spec, section 4.3).

use crate::error::{reject, require};
use crate::logic::state::State;
use crate::{Kernel, Op, Proof, Result, Rewrite, Term};

impl Kernel {
    /// What `unfold` turns an index into, before any rewriting.
    pub fn unfolding(&mut self, index: Term) -> Result<Term> {
        self.check_whole(index)?;
        let (zero, one) = (self.numeral(0u8)?, self.numeral(1u8)?);
        let parts = self.parts(index).to_vec();
        let choice = match (self.op(index).clone(), &parts[..]) {
            (Op::Call(symbol), args) => {
                let Some(equation) = self.equation(symbol) else {
                    return reject("a symbol must have its equation", &[index]);
                };
                let pairs: Vec<_> = equation.params.iter().copied().zip(args.to_vec()).collect();
                return self.substitute(equation.body, &pairs);
            }
            (Op::Data(access), args) => {
                return access.expand(args, |op, parts| self.make(op.clone(), parts));
            }
            (Op::Mod, &[i, j]) => {
                let quotient = self.make(Op::Div, &[i, j])?;
                let multiple = self.make(Op::Mul, &[j, quotient])?;
                return self.make(Op::Sub, &[i, multiple]);
            }
            (Op::Min, &[i, j]) => [i, j, i, j],
            (Op::Max, &[i, j]) => [i, j, j, i],
            (Op::Log2, &[i]) => {
                let half = self.with_numeral(Op::Div, i, 2)?;
                let rest = self.make(Op::Log2, &[half])?;
                [i, one, zero, self.make(Op::Add, &[rest, one])?]
            }
            (Op::Div, &[i, j]) => {
                let less = self.make(Op::Sub, &[i, j])?;
                let rest = self.make(Op::Div, &[less, j])?;
                let more = self.make(Op::Add, &[rest, one])?;
                [j, zero, zero, self.make(Op::If, &[j, i, more, zero])?]
            }
            (Op::Pow, &[i, j]) => {
                let fewer = self.make(Op::Sub, &[j, one])?;
                let rest = self.make(Op::Pow, &[i, fewer])?;
                [j, zero, one, self.make(Op::Mul, &[i, rest])?]
            }
            (Op::Sum, &[count, body]) => {
                let fewer = self.make(Op::Sub, &[count, one])?;
                let (rest, last) =
                    (self.rebuild(index, &[fewer, body])?, self.part_at(index, 1, fewer)?);
                [count, zero, zero, self.make(Op::Add, &[rest, last])?]
            }
            (Op::Forest, &[start, trees, children]) => {
                let fewer = self.make(Op::Sub, &[trees, one])?;
                let before = self.rebuild(index, &[start, fewer, children])?;
                let root = self.make(Op::Add, &[start, before])?;
                let (next, kids) =
                    (self.make(Op::Add, &[root, one])?, self.part_at(index, 2, root)?);
                let below = self.rebuild(index, &[next, kids, children])?;
                let with_root = self.make(Op::Add, &[before, one])?;
                [trees, zero, zero, self.make(Op::Add, &[with_root, below])?]
            }
            _ => return reject("the index must have an unfolding", &[index]),
        };
        self.make(Op::If, &choice)
    }
}

impl State<'_> {
    /// A defined unfolding is not enough: it may drop an undefined argument.
    pub(super) fn unfold(&mut self, index: Term, rules: &[Rewrite]) -> Result<Term> {
        self.check_index(index)?;
        let unfolding = self.kernel.unfolding(index)?;
        let result = self.rewriter(rules)?.apply(self.kernel, unfolding)?;
        let strict = self.parts_defined(index, self.kernel.strict_parts(index).len())?;
        require(strict, "the strict parts must be evidently defined", &[index])?;
        self.equate(index, result)
    }

    fn difference(&self, index: Term) -> Result<[Term; 2]> {
        self.check_index(index)?;
        self.kernel.expect(index, Op::Sub, "the index must be a difference")
    }

    /// `J ≤ I` gives `(I - J) + J = I`.
    pub(super) fn minus(&mut self, index: Term, proof: &Proof) -> Result<Term> {
        let [i, j] = self.difference(index)?;
        let goal = self.kernel.make(Op::Le, &[j, i])?;
        self.prove(&[goal], proof)?;
        let restored = self.kernel.make(Op::Add, &[index, j])?;
        self.kernel.make(Op::Eq, &[restored, i])
    }

    /// `I ≤ J` gives `I - J = 0`.
    pub(super) fn cutoff(&mut self, index: Term, proof: &Proof) -> Result<Term> {
        let [i, j] = self.difference(index)?;
        let goal = self.kernel.make(Op::Le, &[i, j])?;
        self.prove(&[goal], proof)?;
        self.kernel.with_numeral(Op::Eq, index, 0)
    }

    /// `1 ≤ J` gives `J * (I / J) + I % J = I` and `I % J < J`.
    pub(super) fn divide(&mut self, index: Term, proof: &Proof) -> Result<Vec<Term>> {
        self.check_index(index)?;
        let [i, j] = self.kernel.expect(index, Op::Div, "the index must be a quotient")?;
        self.require_defined(i)?;
        self.prove_positive(j, proof)?;
        let multiple = self.kernel.make(Op::Mul, &[j, index])?;
        let remainder = self.kernel.make(Op::Mod, &[i, j])?;
        let restored = self.kernel.make(Op::Add, &[multiple, remainder])?;
        Ok(vec![self.kernel.make(Op::Eq, &[restored, i])?, self.kernel.less(remainder, j)?])
    }

    /// `fst(pair(I, J)) = I`, `snd(pair(I, J)) = J` and `I + J < pair(I, J)`
    pub(super) fn parts(&mut self, i: Term, j: Term) -> Result<Vec<Term>> {
        [i, j].into_iter().try_for_each(|part| self.require_defined(part))?;
        let kernel = &mut *self.kernel;
        let (pair, sum) = (kernel.make(Op::Pair, &[i, j])?, kernel.make(Op::Add, &[i, j])?);
        let (first, second) = (kernel.make(Op::Fst, &[pair])?, kernel.make(Op::Snd, &[pair])?);
        let equations = [kernel.make(Op::Eq, &[first, i])?, kernel.make(Op::Eq, &[second, j])?];
        Ok([&equations[..], &[kernel.less(sum, pair)?]].concat())
    }

    /// `1 ≤ I` gives `pair(fst(I), snd(I)) = I`.
    pub(super) fn whole(&mut self, i: Term, proof: &Proof) -> Result<Term> {
        self.check_index(i)?;
        self.prove_positive(i, proof)?;
        let parts = [self.kernel.make(Op::Fst, &[i])?, self.kernel.make(Op::Snd, &[i])?];
        let pair = self.kernel.make(Op::Pair, &parts)?;
        self.kernel.make(Op::Eq, &[pair, i])
    }

    fn prove_positive(&mut self, index: Term, proof: &Proof) -> Result<()> {
        let one = self.kernel.numeral(1u8)?;
        let goal = self.kernel.make(Op::Le, &[one, index])?;
        self.prove(&[goal], proof)
    }
}
