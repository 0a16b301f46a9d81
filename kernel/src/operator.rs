//! The operators of programs, each with the index that is its meaning (spec, section 1.1).

use crate::error::reject;
use crate::{Access, DataType, Kernel, Op, Result, Role, Term};

/// What a comparison tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `<>`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Op {
    /// The number of operands, if a program may apply this operation of indices.
    pub(crate) fn operands(&self) -> Result<usize> {
        match self {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Min | Op::Max | Op::Pair => Ok(2),
            Op::Fst | Op::Snd => Ok(1),
            Op::Data(access) => access.arity(),
            _ => reject("a program has no such operator", &[]),
        }
    }
}

impl Kernel {
    /// The index that a program with the head `operator` returns, when its operands return these.
    pub fn meaning(&mut self, operator: &Op, operands: &[Term]) -> Result<Term> {
        let (relation, i, j) = match (operator, operands) {
            (Op::Operator(op), _) => return self.make((**op).clone(), operands),
            (Op::Compare(relation), &[i, j]) => (relation, i, j),
            _ => return reject("the program must apply an operator", &[]),
        };
        let mut truth = |it| self.make(Op::Data(Access(DataType::boolean(), Role::Make(it))), &[]);
        let (no, yes) = (truth(0)?, truth(1)?);
        let (there, back) = (self.make(Op::Sub, &[i, j])?, self.make(Op::Sub, &[j, i])?);
        let (distance, zero) = (self.make(Op::Add, &[there, back])?, self.numeral(0u8)?);
        let choice = match relation {
            Relation::Less => [j, i, no, yes],
            Relation::AtMost => [i, j, yes, no],
            Relation::Equal => [distance, zero, yes, no],
            Relation::Unequal => [distance, zero, no, yes],
            Relation::AtLeast => [j, i, yes, no],
            Relation::Greater => [i, j, no, yes],
        };
        self.make(Op::If, &choice)
    }
}
