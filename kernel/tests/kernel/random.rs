//! Seeded generators of small terms.

use dlpcf_kernel::{Op, Role};
use quickcheck::Gen;

use crate::data::{access, shaped};
use crate::expr::{Expr, Head, Name, e};

/// The variables of every generated lemma.
pub const FREE: [Name; 2] = ["x", "y"];

/// Binders reuse the free names, so that a capture would show.
const BINDERS: [Name; 4] = ["a", "b", "x", "y"];

pub struct Random(Gen);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(Gen::from_size_and_seed(100, seed))
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.0.choose(choices).unwrap().clone()
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.pick(&Vec::from_iter(0..bound))
    }

    pub fn one_in(&mut self, odds: u64) -> bool {
        self.below(odds) == 0
    }

    pub fn binder(&mut self) -> Name {
        self.pick(&BINDERS)
    }

    pub fn small(&mut self) -> Expr {
        self.index(&FREE, 2)
    }

    /// A small index that may mention `bound` as well.
    pub fn under(&mut self, bound: Name) -> Expr {
        self.index(&["x", "y", bound, bound], 2)
    }

    pub fn index(&mut self, scope: &[Name], depth: u32) -> Expr {
        if depth == 0 || self.one_in(3) {
            return if self.one_in(3) { self.below(4).into() } else { self.pick(scope).into() };
        }
        let a = self.binder();
        let [i, j, k, l] = [(); 4].map(|()| self.index(scope, depth - 1));
        let inner = self.index(&[scope, &[a, a]].concat(), depth - 1);
        match self.below(14) {
            12 => self.pick(&[e!(Pair, &i, &j), e!(Pair, &j, &i), e!(Fst, &i), e!(Snd, &i)]),
            13 => self.data([i, j, k]),
            0 => e!(If, i, j, k, l),
            1 => e!(Sum a; i, inner),
            2 if self.one_in(2) => e!(Forest a; i, j, inner),
            2 => e!(Log2, i),
            3..6 => {
                let symbol = self.pick(&["bottom", "k", "half", "half", "twice"]);
                Expr { head: Head::Call(symbol), parts: vec![i] }
            }
            _ => {
                use Op::{Add, Div, Max, Min, Mod, Mul, Pow, Sub};
                let op = self.pick(&[Add, Add, Add, Sub, Sub, Mul, Mul, Div, Mod, Pow, Min, Max]);
                Expr { head: Head::Op(op), parts: vec![i, j] }
            }
        }
    }

    /// A constructor, a field or a tag of some type, on the first of `operands`.
    pub fn data(&mut self, operands: [Expr; 3]) -> Expr {
        let layout = self.pick(&[&[0, 2][..], &[0, 0], &[3], &[0, 1, 2], &[1, 0]]);
        let (at, field) = (self.pick(&Vec::from_iter(0..layout.len())), self.pick(&[0, 1, 2]));
        let (role, count) = match self.below(3) {
            0 => (Role::Tag, 1),
            1 if layout[at] > 0 => (Role::Field(at, field % layout[at]), 1),
            _ => (Role::Make(at), layout[at]),
        };
        access(&shaped(layout), role, operands[..count].to_vec())
    }

    pub fn constraint(&mut self) -> Expr {
        let parts = vec![self.index(&FREE, 1), self.index(&FREE, 1)];
        Expr { head: Head::Op(self.pick(&[Op::Le, Op::Le, Op::Eq])), parts }
    }

    /// A type with this many arrows on the way to each interval.
    pub fn ty(&mut self, scope: &[Name], arrows: u32) -> Expr {
        if arrows == 0 {
            return e!(Nat, self.index(scope, 1), self.index(scope, 1));
        }
        let a = self.binder();
        let inner = [scope, &[a]].concat();
        e!(Modal a; self.index(scope, 1), self.ty(&inner, arrows - 1), self.ty(&inner, arrows - 1))
    }

    /// `expr` with one of its indices changed.
    pub fn mutant(&mut self, expr: &Expr) -> Expr {
        use Op::{Eq, Le, Modal, Nat, Subtype};
        let keeps_sort = matches!(
            expr.head,
            Head::Op(Eq | Le | Nat | Subtype) | Head::Bind(Modal, _) | Head::Put(_)
        );
        if !keeps_sort && (expr.parts.is_empty() || self.one_in(3)) {
            return self.index(&FREE, 1);
        }
        let (mut mutant, position) =
            (expr.clone(), self.pick(&Vec::from_iter(0..expr.parts.len())));
        mutant.parts[position] = self.mutant(&expr.parts[position]);
        mutant
    }
}
