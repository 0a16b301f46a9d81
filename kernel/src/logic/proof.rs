//! Proofs as plain data. Known facts are cited by their position.

use num_bigint::{BigInt, BigUint};

use crate::{LemmaId, Term};

/// Inferences that add facts, then a closing that proves the goals. The default is `(same)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// In order.
    pub inferences: Vec<Inference>,
    /// Checked last, with all that the inferences added.
    pub closing: Closing,
}

impl From<Closing> for Proof {
    fn from(closing: Closing) -> Proof {
        Proof { inferences: Vec::new(), closing }
    }
}

impl Default for Proof {
    fn default() -> Proof {
        Closing::Same(Vec::new()).into()
    }
}

/// A way to add facts (spec, section 4.3).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// `(have F P)`
    Have(Term, Proof),
    /// `(use L (Ī) P)`
    Use(LemmaId, Vec<Term>, Proof),
    /// `(induct k (Ī) P)`
    Induct(usize, Vec<Term>, Proof),
    /// `(rewrite I R)`
    Rewrite(Term, Vec<Rewrite>),
    /// `(unfold I R)`
    Unfold(Term, Vec<Rewrite>),
    /// `(minus (I - J) P)`
    Minus(Term, Proof),
    /// `(cutoff (I - J) P)`
    Cutoff(Term, Proof),
    /// `(divide (I / J) P)`
    Divide(Term, Proof),
    /// `(split S)`
    Split(Term),
    /// `(flatten S)`
    Flatten(Term),
    /// `(linear S)`
    Linear(Term),
    /// `(summand S K P)`
    Summand(Term, Term, Proof),
    /// `(termwise a I F P)`
    Termwise(Term, Term, Term, Proof),
    /// `(parts I J)`
    Parts(Term, Term),
    /// `(whole I P)`
    Whole(Term, Proof),
}

/// A way to prove the goals (spec, section 4.4).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closing {
    /// `(same R)`
    Same(Vec<Rewrite>),
    /// `(each P ...)`
    Each(Vec<Proof>),
    /// `(cases I J P Q)`
    Cases(Term, Term, Box<[Proof; 2]>),
    /// `(arith m C)`
    Arith(BigUint, Vec<Product>),
    /// `(absurd C)`
    Absurd(Vec<Product>),
    /// `(both P)`
    Both(Box<Proof>),
    /// `(nat P)`
    Nat(Box<Proof>),
    /// `(modal a P Q)`
    Modal(Term, Box<[Proof; 2]>),
    /// `(compute @n ...)`
    Compute(Vec<usize>),
}

/// A known constraint, as a rule for rewriting (spec, section 4.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// `@n`
    Forward(usize),
    /// `~n`: an equation, from right to left.
    Backward(usize),
}

/// One summand of a combination.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Product {
    /// It may be negative only if a factor is an equation.
    pub coefficient: BigInt,
    /// Each is at least 0.
    pub factors: Vec<Factor>,
}

/// A factor of a [`Product`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Factor {
    /// A known constraint: its right side minus its left.
    Known(usize),
    /// An index that is evidently defined.
    Index(Term),
}
