//! The test by which an `ifz` chooses its branch, in the words that a reader expects.

use dlpcf_kernel::{Op, Relation};

use super::{Expr, Test};

/// A comparison in a program.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub relation: Relation,
    /// Whether its right operand is written as the numeral 0.
    pub with_zero: bool,
}

/// The kernel's rule `if` knows only whether the tested value is 0. For `if a <= b` that would read
/// `(if a <= b then true else false) <= 0`, so recurrences have the comparison itself instead.
#[derive(Clone, Copy)]
pub(crate) struct Branching {
    pub test: Test,
    /// The part of the `ifz` that runs where the test holds, and the part that runs where it fails.
    pub arms: [usize; 2],
    /// The comparison that the test stands for, with its operands.
    pub comparison: Option<(Comparison, [Expr; 2])>,
}

impl Branching {
    /// For an `ifz` on any term that returns `value`.
    pub fn on_value(value: Expr) -> Branching {
        Branching { test: (value, Expr::zero()), arms: [1, 2], comparison: None }
    }

    pub fn on_comparison(comparison: Comparison, operands @ [left, right]: [Expr; 2]) -> Branching {
        let equal =
            || (if comparison.with_zero { left } else { left.distance(right) }, Expr::zero());
        let (test, is_true) = match comparison.relation {
            Relation::Less => ((right, left), false),
            Relation::AtMost => ((left, right), true),
            Relation::Equal => (equal(), true),
            Relation::Unequal => (equal(), false),
            Relation::AtLeast => ((right, left), true),
            Relation::Greater => ((left, right), false),
        };
        // `false` is 0, so it leads to the first branch.
        let arms = if is_true { [2, 1] } else { [1, 2] };
        Branching { test, arms, comparison: Some((comparison, operands)) }
    }

    /// The test that the kernel's rule makes.
    pub fn is_zero(&self) -> Test {
        let value = |(comparison, operands): (Comparison, [Expr; 2])| {
            (Expr::meaning(&Op::Compare(comparison.relation), &operands), Expr::zero())
        };
        self.comparison.map_or(self.test, value)
    }

    /// The part that runs where the test holds, or where it fails.
    pub fn arm(&self, holds: bool) -> usize {
        self.arms[usize::from(!holds)]
    }
}

/// The constraint that says that `test` holds, or that it fails.
pub(crate) fn outcome((left, right): Test, holds: bool) -> Expr {
    if holds { left.at_most(right) } else { right.below(left) }
}
