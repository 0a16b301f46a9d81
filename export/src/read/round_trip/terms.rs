//! Random indices, types, facts and equations.

use dlpcf_kernel::{Equation, Op, Sort, Term};
use num_bigint::BigUint;

use super::{Entry, Sample};

/// Binders reuse the free names, and the names that the writer makes up to avoid a capture.
const BINDERS: [&str; 6] = ["a", "a1", "x", "x1", "y", "nat"];

impl Sample {
    pub(super) fn make(&mut self, op: Op, parts: &[Term]) -> Term {
        self.kernel.make(op, parts).unwrap()
    }

    pub(super) fn bind(&mut self, op: Op, variable: Term, parts: &[Term]) -> Term {
        self.kernel.bind(op, variable, parts).unwrap()
    }

    pub(super) fn numeral(&mut self, value: u8) -> Term {
        self.kernel.numeral(value).unwrap()
    }

    pub(super) fn variable(&mut self, name: &str) -> Term {
        self.kernel.variable(Sort::Index, name).unwrap()
    }

    /// A variable that is not in `scope`, if `scope` was built by this function.
    pub(super) fn fresh(&mut self, scope: &[Term]) -> (Term, Vec<Term>) {
        let variable = self.variable(&format!("v{}", scope.len()));
        (variable, [scope, &[variable]].concat())
    }

    fn binder(&mut self, scope: &[Term]) -> (Term, Vec<Term>) {
        let name = self.pick(&BINDERS);
        let variable = self.variable(name);
        (variable, [scope, &[variable, variable]].concat())
    }

    pub(super) fn natural(&mut self) -> BigUint {
        self.pick(&[0, 1, 1, 2, 7, 1 << 63, u128::MAX]).into()
    }

    pub(super) fn index(&mut self, scope: &[Term]) -> Term {
        let depth = self.below(4);
        self.index_within(scope, depth)
    }

    fn index_within(&mut self, scope: &[Term], depth: usize) -> Term {
        use Op::{Add, Div, Forest, If, Log2, Max, Min, Mod, Mul, Pow, Sub, Sum};
        if depth == 0 || self.below(4) == 0 {
            let value = self.natural();
            let numeral = self.make(Op::Numeral(value), &[]);
            return self.pick(&[scope, &[numeral]].concat());
        }
        let (symbol, arity) = self.pick(&self.symbols.clone());
        let (op, count) = match self.below(2 + self.version) {
            3 => self.data_operation(),
            0 => self.pick(&[(Log2, 1), (If, 4), (Op::Call(symbol), arity)]),
            1 => self.pick(&[(Sum, 1), (Forest, 2), (Add, 2)]),
            _ => (self.pick(&[Add, Sub, Mul, Mul, Div, Mod, Pow, Min, Max]), 2),
        };
        let mut parts = self.several(count, |it| it.index_within(scope, depth - 1));
        if op.binds_from().is_none() {
            return self.make(op, &parts);
        }
        let (variable, inner) = self.binder(scope);
        parts.push(self.index_within(&inner, depth - 1));
        self.bind(op, variable, &parts)
    }

    pub(super) fn sum(&mut self, scope: &[Term], count: Term) -> Term {
        let (variable, inner) = self.binder(scope);
        let summand = self.index(&inner);
        self.bind(Op::Sum, variable, &[count, summand])
    }

    /// A type with this many arrows on the way to each interval.
    pub(super) fn ty(&mut self, scope: &[Term], arrows: usize) -> Term {
        let first = self.index(scope);
        if arrows == 0 {
            let second = if self.below(2) == 0 { first } else { self.index(scope) };
            return self.make(Op::Nat, &[first, second]);
        }
        let (variable, inner) = self.binder(scope);
        let parts = [first, self.ty(&inner, arrows - 1), self.ty(&inner, arrows - 1)];
        self.bind(Op::Modal, variable, &parts)
    }

    /// It may have the shape of either abbreviation, or come close to it.
    pub(super) fn constraint(&mut self, scope: &[Term]) -> Term {
        let (left, right, one) = (self.index(scope), self.index(scope), self.numeral(1));
        let (op, next) = (self.pick(&[Op::Le, Op::Le, Op::Eq]), self.make(Op::Add, &[left, one]));
        let left = self.pick(&[left, next, right]);
        self.make(op, &[left, right])
    }

    pub(super) fn subtyping(&mut self, scope: &[Term], arrows: usize) -> Term {
        let sides = self.several(2, |it| it.ty(scope, arrows));
        self.make(Op::Subtype, &sides)
    }

    pub(super) fn define(&mut self, names: &[&str]) {
        let known = self.symbols.len();
        for name in names {
            let arity = self.below(3);
            let symbol = self.kernel.symbol(name);
            let symbol = symbol.unwrap_or_else(|| self.kernel.declare(name, arity).unwrap());
            self.symbols.push((symbol, arity));
        }
        let mut group = Vec::new();
        for (symbol, arity) in self.symbols.clone().split_off(known) {
            let params: Vec<_> = BINDERS[..arity].iter().map(|name| self.variable(name)).collect();
            group.push((symbol, Equation { body: self.index(&params), params }));
        }
        self.admit(Entry::Define(group));
    }
}
