//! The values of operators (spec, section 1.1).

use std::borrow::Cow;
use std::cmp::Ordering;

use dlpcf_kernel::{Access, Error, Op, Relation};
use num_bigint::BigUint;

use super::{Heap, Number, Stopped};
use crate::data::{Datum, Node};

/// The bits of a product, which is the one operator that can outgrow memory in a few steps.
pub const MAX_BITS: u64 = 1 << 20;

/// The words of all large numbers together, for a run that collects none.
const MAX_WORDS: usize = 1 << 26;

/// Applies operators, and pays for those on large numbers.
pub(super) struct Calculator<'h, 'p, T> {
    pub heap: &'h mut Heap<'p, T>,
    /// What is left, in operations on machine words.
    pub work: &'h mut u64,
}

impl<T: Copy> Calculator<'_, '_, T> {
    /// The value of a program with this head.
    pub fn operate(&mut self, head: &Op, operands: &[Number]) -> Result<Number, Stopped> {
        match (head, operands) {
            (Op::Operator(op), _) => self.index(op, operands),
            (Op::Compare(relation), &[left, right]) => {
                let order = self.compare(left, right)?;
                Ok(self.heap.truth(match relation {
                    Relation::Less => order.is_lt(),
                    Relation::AtMost => order.is_le(),
                    Relation::Equal => order.is_eq(),
                    Relation::Unequal => order.is_ne(),
                    Relation::AtLeast => order.is_ge(),
                    Relation::Greater => order.is_gt(),
                }))
            }
            _ => Err(Stopped::Stuck),
        }
    }

    /// The number that an argument stands for.
    pub fn load(&mut self, datum: &Datum) -> Result<Number, Stopped> {
        datum.fold(|node, fields| match node {
            Node::Number(digits) => Ok(self.heap.number(Cow::Owned(digits.clone()))),
            Node::Pair | Node::Make(..) => self.index(&node.op(), &fields),
        })
    }

    /// The value of an index with this head: an operator's, or one in the unfolding of data.
    fn index(&mut self, op: &Op, operands: &[Number]) -> Result<Number, Stopped> {
        match (op, operands) {
            (Op::Numeral(digits), []) => Ok(self.heap.number(Cow::Owned(digits.clone()))),
            (Op::Pair, &[first, second]) => Ok(self.heap.pair([first, second])),
            (Op::Fst, &[whole]) => Ok(self.heap.parts(whole)?[0]),
            (Op::Snd, &[whole]) => Ok(self.heap.parts(whole)?[1]),
            (Op::Data(access), _) => self.access(access, operands),
            (Op::If, &[left, right, yes, no]) => {
                Ok(if self.compare(left, right)?.is_le() { yes } else { no })
            }
            (_, &[left, right]) => self.arithmetic(op, left, right),
            _ => Err(Stopped::Stuck),
        }
    }

    /// The layout of data is the kernel's, so the machine cannot differ from the logic on it.
    fn access(&mut self, access: &Access, operands: &[Number]) -> Result<Number, Stopped> {
        let mut cause = Stopped::Stuck;
        let outcome = access.expand(operands, |op, operands| {
            self.index(op, operands).map_err(|stopped| {
                cause = stopped;
                Error::Limit("work")
            })
        });
        let number = outcome.map_err(|_| cause)?;
        Ok(self.heap.makers.of(access).map_or(number, |maker| number.made_by(maker)))
    }

    fn compare(&mut self, left: Number, right: Number) -> Result<Ordering, Stopped> {
        Ok(match (left.small(), right.small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            (Some(0), None) => Ordering::Less,
            (None, Some(0)) => Ordering::Greater,
            (Some(_) | None, _) => self.digits(left)?.cmp(&self.digits(right)?),
        })
    }

    fn arithmetic(&mut self, op: &Op, left: Number, right: Number) -> Result<Number, Stopped> {
        let quick = left.small().zip(right.small()).and_then(|(left, right)| match op {
            Op::Add => left.checked_add(right),
            Op::Sub => Some(left.saturating_sub(right)),
            Op::Mul => left.checked_mul(right),
            Op::Div => left.checked_div(right),
            Op::Mod => left.checked_rem(right),
            Op::Min => Some(left.min(right)),
            Op::Max => Some(left.max(right)),
            _ => None,
        });
        if let Some(small) = quick {
            return Ok(small.into());
        }
        if matches!(op, Op::Mul | Op::Div | Op::Mod) {
            self.spend(self.heap.words(left).saturating_mul(self.heap.words(right)))?;
        }
        let (by_zero, left, right) = (right.is_zero(), self.digits(left)?, self.digits(right)?);
        let digits = match op {
            Op::Add => left + right,
            Op::Sub if left <= right => BigUint::ZERO,
            Op::Sub => left - right,
            Op::Mul => Some(left * right)
                .filter(|product| product.bits() <= MAX_BITS)
                .ok_or(Stopped::NumberTooLarge)?,
            Op::Div if by_zero => BigUint::ZERO,
            Op::Div => left / right,
            Op::Mod if by_zero => left,
            Op::Mod => left % right,
            Op::Min => left.min(right),
            Op::Max => left.max(right),
            _ => return Err(Stopped::Stuck),
        };
        if self.heap.words > MAX_WORDS {
            return Err(Stopped::OutOfMemory);
        }
        Ok(self.heap.number(Cow::Owned(digits)))
    }

    /// A well-typed program does no arithmetic on data, so one that does is stopped.
    fn digits(&mut self, number: Number) -> Result<BigUint, Stopped> {
        self.spend(self.heap.words(number))?;
        self.heap.digits(number).ok_or(Stopped::Stuck)
    }

    fn spend(&mut self, words: usize) -> Result<(), Stopped> {
        *self.work = self.work.checked_sub(words as u64).ok_or(Stopped::OutOfWork)?;
        Ok(())
    }
}
