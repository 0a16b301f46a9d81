//! Values and the operations on them (spec, section 2).
//!
//! The number of a pair has twice the digits of its parts, so that of a list is out of reach after
//! twenty elements. A pair is kept as a cell instead, until something does arithmetic on it.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::error::reject;
use crate::hashing::Map;
use crate::meter::Meter;
use crate::{Error, Op, Result};

/// A natural number. Two that differ here may still be equal, if either holds a cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// By its digits.
    Number(BigUint),
    /// The pair of the two values at this position, in a list of cells.
    Cell(usize),
}

impl Value {
    /// The bits that it takes in memory, apart from any cell.
    pub(crate) fn bits(&self) -> u64 {
        if let Value::Number(number) = self { number.bits() } else { 0 }
    }
}

/// `fst(number)` and `snd(number)`
pub fn unpair(number: &BigUint) -> [BigUint; 2] {
    if *number == BigUint::ZERO {
        return [BigUint::ZERO; 2];
    }
    // The pairs whose parts add up to `sum` follow the triangle of all those with a smaller sum.
    let sum = ((number * 8u8 - 7u8).sqrt() - 1u8) / 2u8;
    let second = number - 1u8 - (&sum * (&sum + 1u8) / 2u8);
    [sum - &second, second]
}

/// The cells of one evaluation. Each is stored once, so that equal data is seen to be at once.
pub(crate) struct Cells<'k> {
    meter: &'k Meter,
    pub list: Vec<[Value; 2]>,
    positions: Map<[Value; 2], usize>,
}

impl<'k> Cells<'k> {
    pub fn new(meter: &'k Meter) -> Cells<'k> {
        Cells { meter, list: Vec::new(), positions: Map::default() }
    }

    /// The value of an index whose parts are all evaluated.
    pub fn apply(&mut self, op: &Op, operands: &[Value], depth: usize) -> Result<Value> {
        Ok(match (op, operands) {
            (Op::Numeral(value), []) => Value::Number(value.clone()),
            (Op::Pair, [first, second]) => self.pair([first.clone(), second.clone()])?,
            (Op::Fst, [whole]) => self.part(whole, 0)?,
            (Op::Snd, [whole]) => self.part(whole, 1)?,
            (Op::Data(access), _) => access.expand(operands, |op, it| self.apply(op, it, depth))?,
            (Op::If, [left, right, yes, no]) => {
                if self.at_most(left, right, depth)? { yes } else { no }.clone()
            }
            (Op::Log2, [value]) => {
                Value::Number(self.number(value, depth)?.bits().saturating_sub(1).into())
            }
            (_, [left, right]) => {
                let (left, right) = (self.number(left, depth)?, self.number(right, depth)?);
                Value::Number(self.binary(op, &left, &right)?)
            }
            _ => return reject("only an index has a value", &[]),
        })
    }

    fn pair(&mut self, parts: [Value; 2]) -> Result<Value> {
        let words = self.meter.number(parts[0].bits())? + self.meter.number(parts[1].bits())?;
        self.meter.work(4 + words)?;
        let position = *self.positions.entry(parts.clone()).or_insert(self.list.len());
        if position == self.list.len() {
            self.meter.hold(256 + 16 * words)?;
            self.list.push(parts);
        }
        Ok(Value::Cell(position))
    }

    fn part(&self, whole: &Value, side: usize) -> Result<Value> {
        let part = match whole {
            Value::Cell(position) => self.list[*position][side].clone(),
            Value::Number(number) => {
                // A square root takes as long as a few divisions.
                (0..8).try_for_each(|_| self.meter.product(number.bits(), number.bits()))?;
                Value::Number(unpair(number)[side].clone())
            }
        };
        self.meter.work(self.meter.number(part.bits())?).map(|()| part)
    }

    /// The digits of a value. For all but the smallest data, this meets the limit on bits.
    pub fn number<'v>(&self, value: &'v Value, depth: usize) -> Result<Cow<'v, BigUint>> {
        let [first, second] = match value {
            Value::Number(number) => return Ok(Cow::Borrowed(number)),
            Value::Cell(position) => &self.list[*position],
        };
        self.meter.depth(depth)?;
        let second = self.number(second, depth + 1)?;
        let held = 16 * self.meter.number(second.bits())?;
        self.meter.hold(held)?;
        let sum = &*self.number(first, depth + 1)? + &*second;
        self.meter.release(held);
        self.meter.work(8 * self.meter.number(2 * sum.bits())?)?;
        self.meter.product(sum.bits(), sum.bits())?;
        Ok(Cow::Owned(&sum * (&sum + 1u8) / 2u8 + &*second + 1u8))
    }

    /// `left ≤ right`. A cell is at least 1, which settles the tests that data is put to.
    pub fn at_most(&self, left: &Value, right: &Value, depth: usize) -> Result<bool> {
        Ok(match (left, right) {
            _ if left == right => true,
            (Value::Number(small), Value::Cell(_)) if small.bits() <= 1 => true,
            (Value::Cell(_), Value::Number(small)) if small.bits() == 0 => false,
            _ => self.number(left, depth)? <= self.number(right, depth)?,
        })
    }

    /// `left = right`. Pairing is one to one, so two positive numbers are compared by their parts.
    pub fn equal(&self, left: &Value, right: &Value, depth: usize) -> Result<bool> {
        self.meter.depth(depth)?;
        let zero = Value::Number(BigUint::ZERO);
        let both_numbers = matches!((left, right), (Value::Number(_), Value::Number(_)));
        if left == right || both_numbers || *left == zero || *right == zero {
            return Ok(left == right);
        }
        let side = |side| self.equal(&self.part(left, side)?, &self.part(right, side)?, depth + 1);
        Ok(side(0)? && side(1)?)
    }

    fn binary(&self, op: &Op, left: &BigUint, right: &BigUint) -> Result<BigUint> {
        let (meter, by_zero) = (self.meter, *right == BigUint::ZERO);
        if matches!(op, Op::Mul | Op::Div | Op::Mod) {
            meter.product(left.bits(), right.bits())?;
        }
        Ok(match op {
            Op::Add => left + right,
            Op::Sub => left - left.min(right),
            Op::Mul => left * right,
            Op::Div if by_zero => BigUint::ZERO,
            Op::Div => left / right,
            Op::Mod if by_zero => left.clone(),
            Op::Mod => left % right,
            Op::Min => left.min(right).clone(),
            Op::Max => left.max(right).clone(),
            Op::Pow if by_zero => 1u8.into(),
            Op::Pow if left.bits() <= 1 => left.clone(),
            Op::Pow => {
                let exponent = u32::try_from(right).map_err(|_| Error::Limit("bits"))?;
                let at_least = (left.bits() - 1).saturating_mul(exponent.into());
                meter.product(at_least, at_least / 4)?;
                left.pow(exponent)
            }
            _ => return reject("only an index has a value", &[]),
        })
    }
}
