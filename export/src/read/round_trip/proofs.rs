//! Random proofs and lemmas. `@0` is always `1 ≤ 0`, so any goal has a proof, and `@1` is `x = y`.

use dlpcf_kernel::{Closing, Factor, Inference, Lemma, Op, Product, Proof, Rewrite, Scope, Term};
use num_bigint::BigInt;

use super::{Entry, Sample};
use crate::Record;

fn absurd() -> Proof {
    Closing::Absurd(vec![Product { coefficient: 1.into(), factors: vec![Factor::Known(0)] }]).into()
}

impl Sample {
    pub(super) fn contradiction(&mut self) -> Scope {
        let variables = vec![self.variable("x"), self.variable("y")];
        let (zero, one) = (self.numeral(0), self.numeral(1));
        let mut constraints = vec![self.make(Op::Le, &[one, zero]), self.make(Op::Eq, &variables)];
        constraints.extend(self.a_few(|it| it.constraint(&variables)));
        Scope { variables, constraints }
    }

    pub(super) fn lemma(&mut self, name: &str, assumed: bool) {
        let Scope { variables, constraints: hypotheses } = self.contradiction();
        let conclusions = self.a_few(|it| it.constraint(&variables));
        let is_proposed = self.version == 2 && !assumed && !conclusions.is_empty();
        let mut lemma =
            Lemma { name: name.into(), variables, hypotheses, conclusions, measure: vec![] };
        let entry = if assumed {
            Entry::Assume(lemma)
        } else {
            lemma.measure = self.a_few(|it| it.index(&lemma.variables));
            let mut proof = self.proof(&lemma.variables);
            for level in 0..lemma.measure.len() {
                let args = self.several(2, |it| it.pick(&lemma.variables));
                proof.inferences.push(Inference::Induct(level, args, absurd()));
            }
            Entry::Lemma(lemma, proof)
        };
        let (Record::Assume(id) | Record::Lemma(id, _)) = self.admit(entry) else { unreachable!() };
        self.lemmas.push((id, 2));
        self.propositions.extend(is_proposed.then_some(id));
    }

    /// A proof that mentions every symbol and every lemma, so that the writer keeps them.
    pub(super) fn proof_from_everything(&mut self, scope: &[Term]) -> Proof {
        let mut proof = self.proof(scope);
        for (symbol, arity) in self.symbols.clone() {
            let call = self.make(Op::Call(symbol), &scope[..arity]);
            self.defined(call, &mut proof.inferences);
        }
        for (id, arity) in self.lemmas.clone() {
            proof.inferences.push(Inference::Use(id, scope[..arity].to_vec(), absurd()));
        }
        proof
    }

    /// A proof of any goals.
    pub(super) fn proof(&mut self, scope: &[Term]) -> Proof {
        let mut inferences = Vec::new();
        if self.below(3) == 0 {
            let last = self.inference(scope, &mut inferences);
            inferences.push(last);
        }
        let closing = match self.below(8) {
            0 => {
                let sides = self.several(2, |it| it.defined_index(scope, &mut inferences));
                Closing::Cases(sides[0], sides[1], self.two_proofs(scope, scope))
            }
            1 => Closing::Compute([vec![0], self.a_few(|it| it.below(2))].concat()),
            _ => absurd().closing,
        };
        Proof { inferences, closing }
    }

    pub(super) fn two_proofs(&mut self, first: &[Term], second: &[Term]) -> Box<[Proof; 2]> {
        Box::new([self.proof(first), self.proof(second)])
    }

    fn defined(&mut self, index: Term, before: &mut Vec<Inference>) -> Term {
        before.push(Inference::Have(self.make(Op::Le, &[index, index]), absurd()));
        index
    }

    fn defined_index(&mut self, scope: &[Term], before: &mut Vec<Inference>) -> Term {
        let index = self.index(scope);
        self.defined(index, before)
    }

    fn rules(&mut self) -> Vec<Rewrite> {
        self.a_few(|it| it.pick(&[Rewrite::Forward(0), Rewrite::Forward(1), Rewrite::Backward(1)]))
    }

    /// An inference that is correct after those that it adds to `before`.
    fn inference(&mut self, scope: &[Term], before: &mut Vec<Inference>) -> Inference {
        let (i, j) = (self.defined_index(scope, before), self.defined_index(scope, before));
        let count =
            if self.below(2) == 0 { self.make(Op::Add, &[i, j]) } else { self.sum(scope, i) };
        let sum = self.sum(scope, count);
        match self.below(if self.version == 1 { 14 } else { 16 }) {
            14 => Inference::Parts(i, j),
            15 => Inference::Whole(i, self.proof(scope)),
            0 => Inference::Rewrite(i, self.rules()),
            1 => Inference::Unfold(self.defined(sum, before), self.rules()),
            2 => Inference::Minus(self.make(Op::Sub, &[i, j]), self.proof(scope)),
            3 => Inference::Cutoff(self.make(Op::Sub, &[i, j]), self.proof(scope)),
            4 => Inference::Divide(self.make(Op::Div, &[i, j]), self.proof(scope)),
            5 | 6 if *self.kernel.op(count) == Op::Add => {
                Inference::Split(self.defined(sum, before))
            }
            5 | 6 => Inference::Flatten(self.defined(sum, before)),
            7 => Inference::Linear(self.bind(Op::Sum, scope[0], &[i, scope[0]])),
            8 => Inference::Summand(self.defined(sum, before), j, self.proof(scope)),
            9 => {
                let (a, inner) = self.fresh(scope);
                Inference::Termwise(a, i, self.constraint(&inner), self.proof(&inner))
            }
            _ => {
                let (fact, closing) = self.closing(scope, [i, j]);
                Inference::Have(fact, closing.into())
            }
        }
    }

    /// A goal with a closing that fits it, given two indices that are defined.
    fn closing(&mut self, scope: &[Term], [i, j]: [Term; 2]) -> (Term, Closing) {
        match self.below(6) {
            0 => (self.make(Op::Eq, &[i, i]), Closing::Same(self.rules())),
            1 => (self.constraint(scope), Closing::Each(vec![self.proof(scope)])),
            2 => (self.make(Op::Eq, &[i, j]), Closing::Both(self.proof(scope).into())),
            3 => (self.subtyping(scope, 0), Closing::Nat(self.proof(scope).into())),
            4 => {
                let ((a, inner), arrows) = (self.fresh(scope), 1 + self.below(2));
                (self.subtyping(scope, arrows), Closing::Modal(a, self.two_proofs(scope, &inner)))
            }
            _ => {
                // The two products cancel.
                let (size, factor) = (BigInt::from(self.natural()), self.pick(scope));
                let factors =
                    [vec![Factor::Known(1)], self.a_few(|_| Factor::Index(factor))].concat();
                let products = [-&size, size]
                    .map(|coefficient| Product { coefficient, factors: factors.clone() });
                let goal = self.make(Op::Le, &[factor, factor]);
                (goal, Closing::Arith(self.natural() + 1u8, products.into()))
            }
        }
    }
}
