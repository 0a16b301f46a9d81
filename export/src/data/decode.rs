//! Decoding a number at a sort (spec, section 6.2), without working out the code of a cell.

use dlpcf_kernel::{Access, Error, Op, Role, Value, unpair};
use num_bigint::BigUint;

use super::unfold::Unfolder;
use super::{Datum, Node, Sort, Types};

/// No well-typed program leaves a cell where a number belongs. For a file that does, the number
/// is worked out if its cells nest no deeper than this, and have no more bits.
const DEEPEST_NUMBER: usize = 12;
const MOST_BITS: u64 = 1 << 16;

impl Datum {
    /// What `value` stands for at `sort`, where `cells` are those that it refers to.
    ///
    /// Cells are shared and a datum is a tree, so the result may be exponentially larger. One of
    /// more than `most` nodes is refused, with a message.
    pub fn decode(
        value: &Value,
        cells: &[[Value; 2]],
        sort: &Sort,
        types: &Types,
        most: usize,
    ) -> Result<Datum, String> {
        let (mut unfolder, whole) = Unfolder::new(sort, types)?;
        let mut reader = Reader { cells, room: most.saturating_mul(64) };
        let too_large = |_| "the value is too large to write out".to_string();
        let (mut nodes, mut pending) = (Vec::new(), vec![(value.clone(), whole)]);
        while let Some((value, closure)) = pending.pop() {
            let (node, fields) = reader.open(value, closure.sort, types).map_err(too_large)?;
            let constructor = if let Node::Make(_, at) = node { at } else { 0 };
            pending.extend(fields.into_iter().zip(unfolder.fields(closure, constructor)).rev());
            nodes.push(node);
            if nodes.len() + pending.len() > most {
                return Err(format!("the value has more than {most} parts"));
            }
        }
        Ok(Datum { nodes })
    }
}

struct Reader<'c> {
    cells: &'c [[Value; 2]],
    /// The work that is left, in machine words.
    room: usize,
}

impl Reader<'_> {
    /// The outermost node of `value`, and its fields.
    fn open(
        &mut self,
        value: Value,
        sort: &Sort,
        types: &Types,
    ) -> Result<(Node, Vec<Value>), Error> {
        let Some(coding) = types.data_type(sort) else {
            return Ok(match sort {
                Sort::Tuple(_) => (Node::Pair, self.parts(&value)?.to_vec()),
                _ => (Node::Number(self.number(&value, 0)?), Vec::new()),
            });
        };
        let mut read = |role| {
            let access = Access(coding.clone(), role);
            access.expand(std::slice::from_ref(&value), |op, operands| self.apply(op, operands))
        };
        let Value::Number(tag) = read(Role::Tag)? else { return Err(Error::Limit("bits")) };
        let at = usize::try_from(tag).map_err(|_| Error::Limit("bits"))?;
        let fields = (0..coding.constructors()[at].1).map(|field| read(Role::Field(at, field)));
        let fields = fields.collect::<Result<_, _>>()?;
        Ok((Node::Make(coding, at), fields))
    }

    /// The operations into which `tag` and `field` unfold.
    fn apply(&mut self, op: &Op, operands: &[Value]) -> Result<Value, Error> {
        Ok(match (op, operands) {
            (Op::Numeral(number), []) => Value::Number(number.clone()),
            (Op::Fst | Op::Snd, [whole]) => {
                let [first, second] = self.parts(whole)?;
                if *op == Op::Fst { first } else { second }
            }
            (Op::Add | Op::Min, [left, right]) => {
                let (left, right) = (self.number(left, 0)?, self.number(right, 0)?);
                Value::Number(if *op == Op::Add { left + right } else { left.min(right) })
            }
            // The test is against 0, which no cell is.
            (Op::If, [tested, zero, yes, no]) => if tested == zero { yes } else { no }.clone(),
            _ => unreachable!("`tag` and `field` unfold into nothing else"),
        })
    }

    fn parts(&mut self, whole: &Value) -> Result<[Value; 2], Error> {
        let parts = match whole {
            Value::Cell(position) => self.cells[*position].clone(),
            Value::Number(number) => {
                // A square root takes quadratic time.
                (0..=number.bits() / 512).try_for_each(|_| self.spend(number).map(drop))?;
                unpair(number).map(Value::Number)
            }
        };
        self.room = self.room.checked_sub(1).ok_or(Error::Limit("work"))?;
        Ok(parts)
    }

    fn number(&mut self, value: &Value, depth: usize) -> Result<BigUint, Error> {
        if let Value::Number(number) = value {
            return self.spend(number).cloned();
        }
        let [first, second] = self.parts(value)?;
        if depth == DEEPEST_NUMBER {
            return Err(Error::Limit("bits"));
        }
        let second = self.number(&second, depth + 1)?;
        let sum = self.number(&first, depth + 1)? + &second;
        if sum.bits() > MOST_BITS {
            return Err(Error::Limit("bits"));
        }
        Ok(&sum * (&sum + 1u8) / 2u8 + second + 1u8)
    }

    fn spend<'n>(&mut self, number: &'n BigUint) -> Result<&'n BigUint, Error> {
        let words = usize::try_from(number.bits() / 64).unwrap_or(usize::MAX);
        self.room = self.room.checked_sub(words).ok_or(Error::Limit("work"))?;
        Ok(number)
    }
}
