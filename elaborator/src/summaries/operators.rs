//! What operators return, and how an `ifz` chooses, as recurrences say it.

use dlpcf_kernel::Op;
use num_bigint::BigUint;

use crate::core::{Code, Kind};
use crate::workbench::{Branching, Comparison, Expr};

/// The value of an operator. A field of a value that was just built is the term that went in, so
/// `match xs, ys with` leaves no pair in a recurrence.
pub(super) fn operation(operator: &Op, operands: &[Expr]) -> Expr {
    let meaning = Expr::meaning(operator, operands);
    meaning.projected().unwrap_or(meaning)
}

/// For the `ifz` at `code`, whose first part returns `tested`. `operand` gives the values of that
/// part's own parts. The code alone decides the form of the test, so that it is the same whatever
/// the variables stand for.
pub(crate) fn branching(code: &Code, tested: Expr, operand: impl Fn(usize) -> Expr) -> Branching {
    let condition = &code.parts[0];
    let Kind::Op(Op::Compare(relation)) = condition.kind else {
        return Branching::on_value(tested);
    };
    let with_zero = matches!(&condition.parts[1].kind, Kind::Nat(it) if *it == BigUint::ZERO);
    Branching::on_comparison(Comparison { relation, with_zero }, [0, 1].map(operand))
}
