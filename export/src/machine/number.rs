//! The naturals of one run, each of a fixed size however large its value.
//!
//! A pair is a shared cell, and its code is never worked out (spec, section 2.1). A value also
//! remembers the constructor that made it. No step looks at that, but it lets a reader see `[]`
//! or `false` in place of 0, even inside a polymorphic function.

use std::borrow::Cow;
use std::fmt::Write;

use dlpcf_kernel::{Access, DataType, Error, Op, Role, unpair};
use foldhash::HashMap;
use num_bigint::BigUint;

use super::heap::{Address, Object, words};
use super::{Heap, Stopped};
use crate::data::{self, Datum};

/// A natural number, which means something only to its [`Heap`]. Two that differ as handles may
/// have one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(Form);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Small(u64),
    /// Digits that do not fit 64 bits, and what `succ` and `pred` have added since. So those copy
    /// nothing, and no run is long enough for them to reach 0.
    Large(Address, i64),
    /// 0, as a constructor with no field made it.
    Bare(Maker),
    Pair(Address, Option<Maker>),
}

/// A constructor, by its position among the [`Makers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Maker(u32);

/// The constructors that a run has used.
pub(super) struct Makers {
    list: Vec<(std::sync::Arc<DataType>, usize)>,
    known: HashMap<Access, Maker>,
}

impl Default for Makers {
    /// `false` and `true` come first, so that a comparison has no need to look them up.
    fn default() -> Makers {
        let mut makers = Makers { list: Vec::new(), known: HashMap::default() };
        for truth in [0, 1] {
            makers.of(&Access(DataType::boolean(), Role::Make(truth)));
        }
        makers
    }
}

impl Makers {
    /// The constructor that `access` applies, if it is one.
    pub fn of(&mut self, access: &Access) -> Option<Maker> {
        let Role::Make(constructor) = access.1 else { return None };
        self.known.get(access).copied().or_else(|| {
            let maker = Maker(self.list.len().try_into().ok()?);
            self.list.push((access.0.clone(), constructor));
            self.known.insert(access.clone(), maker);
            Some(maker)
        })
    }
}

/// A number as the logic sees it.
pub enum Code {
    /// By its digits.
    Digits(BigUint),
    /// The pair of these.
    Pair([Number; 2]),
}

/// A number as a reader sees it: its outermost node, and the fields of that.
pub struct Shape {
    /// A number, a pair or a constructor.
    pub node: data::Node,
    /// As many as the node has.
    pub fields: Vec<Number>,
}

impl From<u64> for Number {
    fn from(small: u64) -> Number {
        Number(Form::Small(small))
    }
}

impl Number {
    /// Whether `ifz` takes its first branch.
    pub fn is_zero(self) -> bool {
        self.small() == Some(0)
    }

    /// Whether it is kept as a cell.
    pub fn is_pair(self) -> bool {
        matches!(self.0, Form::Pair(..))
    }

    pub(super) fn small(self) -> Option<u64> {
        match self.0 {
            Form::Small(small) => Some(small),
            Form::Bare(_) => Some(0),
            Form::Large(..) | Form::Pair(..) => None,
        }
    }

    /// The same number, which this constructor has just made.
    pub(super) fn made_by(self, maker: Maker) -> Number {
        Number(match self.0 {
            Form::Pair(address, _) => Form::Pair(address, Some(maker)),
            Form::Small(0) | Form::Bare(_) => Form::Bare(maker),
            Form::Small(_) | Form::Large(..) => self.0,
        })
    }

    pub(super) fn address_mut(&mut self) -> Option<&mut Address> {
        match &mut self.0 {
            Form::Large(address, _) | Form::Pair(address, _) => Some(address),
            Form::Small(_) | Form::Bare(_) => None,
        }
    }
}

impl<'p, T: Copy> Heap<'p, T> {
    pub(super) fn number(&mut self, digits: Cow<'p, BigUint>) -> Number {
        match u64::try_from(&*digits) {
            Ok(small) => small.into(),
            Err(_) => Number(Form::Large(self.store(Object::Digits(digits)), 0)),
        }
    }

    pub(super) fn pair(&mut self, parts: [Number; 2]) -> Number {
        Number(Form::Pair(self.store(Object::Pair(parts)), None))
    }

    pub(super) fn truth(&mut self, truth: bool) -> Number {
        let code = if truth { self.pair([0.into(); 2]) } else { 0.into() };
        code.made_by(Maker(truth.into()))
    }

    /// `succ`, or `pred`.
    pub(super) fn neighbour(&mut self, number: Number, up: bool) -> Result<Number, Stopped> {
        if let Form::Large(address, offset) = number.0 {
            return Ok(Number(Form::Large(address, if up { offset + 1 } else { offset - 1 })));
        }
        Ok(match number.small().ok_or(Stopped::Stuck)? {
            small if !up => small.saturating_sub(1).into(),
            u64::MAX => self.number(Cow::Owned(BigUint::from(u64::MAX) + 1u8)),
            small => (small + 1).into(),
        })
    }

    /// `fst` and `snd`. Only a program that is not well typed takes digits apart, and it is stopped
    /// unless they are few.
    pub(super) fn parts(&self, whole: Number) -> Result<[Number; 2], Stopped> {
        match self.code(whole) {
            Code::Pair(parts) => Ok(parts),
            Code::Digits(digits) if whole.small().is_some() => {
                let [first, second] = unpair(&digits).map(|part| u64::try_from(part).ok());
                first.zip(second).map(|it| [it.0.into(), it.1.into()]).ok_or(Stopped::Stuck)
            }
            Code::Digits(_) => Err(Stopped::Stuck),
        }
    }

    /// The digits of a number, or its parts if it is kept as a cell.
    pub fn code(&self, mut number: Number) -> Code {
        let object = number.address_mut().and_then(|address| self.get(*address));
        match (number.0, object) {
            (Form::Small(small), _) => Code::Digits(small.into()),
            (Form::Bare(_), _) => Code::Digits(BigUint::ZERO),
            (Form::Pair(..), Some(Object::Pair(parts))) => Code::Pair(*parts),
            (Form::Large(_, offset), Some(Object::Digits(base))) => {
                let (base, distance) = (&**base, offset.unsigned_abs());
                Code::Digits(if offset < 0 { base - distance } else { base + distance })
            }
            (Form::Pair(..) | Form::Large(..), _) => unreachable!("the number is of another heap"),
        }
    }

    /// The digits of a number, unless it is kept as a cell.
    pub fn digits(&self, number: Number) -> Option<BigUint> {
        match self.code(number) {
            Code::Digits(digits) => Some(digits),
            Code::Pair(_) => None,
        }
    }

    /// The machine words that a number takes, without any parts.
    pub fn words(&self, mut number: Number) -> usize {
        let object = number.address_mut().and_then(|address| self.get(*address));
        if let Some(Object::Digits(digits)) = object { words(digits) } else { 1 }
    }

    /// How a number was made.
    pub fn shape(&self, number: Number) -> Shape {
        let (Form::Bare(maker) | Form::Pair(_, Some(maker))) = number.0 else {
            return match self.code(number) {
                Code::Digits(it) => Shape { node: data::Node::Number(it), fields: Vec::new() },
                Code::Pair(parts) => Shape { node: data::Node::Pair, fields: parts.to_vec() },
            };
        };
        let (coding, constructor) = self.makers.list[maker.0 as usize].clone();
        let field = |field| {
            let access = Access(coding.clone(), Role::Field(constructor, field));
            let read = access.expand(&[number], |op, operands| match (op, operands) {
                (Op::Fst | Op::Snd, &[whole]) if let Ok(parts) = self.parts(whole) => {
                    Ok(parts[usize::from(*op == Op::Snd)])
                }
                (Op::Numeral(it), []) if let Ok(small) = u64::try_from(it) => Ok(small.into()),
                _ => Err(Error::Limit("bits")),
            });
            read.expect("a constructor leaves a pair wherever its fields look for one")
        };
        let fields = (0..coding.constructors()[constructor].1).map(field).collect();
        Shape { node: data::Node::Make(coding, constructor), fields }
    }

    /// The nodes of a number in pre-order, each with its words. Sharing can make them exponentially many.
    fn nodes(&self, number: Number) -> impl Iterator<Item = (data::Node, usize)> {
        let mut pending = vec![number];
        std::iter::from_fn(move || {
            let number = pending.pop()?;
            let Shape { node, fields } = self.shape(number);
            pending.extend(fields.into_iter().rev());
            Some((node, self.words(number)))
        })
    }

    /// A number with its constructors, unless its nodes have more than `most` words.
    pub fn datum(&self, number: Number, mut most: usize) -> Result<Datum, Stopped> {
        let within = self.nodes(number).map(|(node, words)| {
            most = most.checked_sub(words).ok_or(Stopped::ResultTooLarge)?;
            Ok(node)
        });
        Ok(Datum { nodes: within.collect::<Result<_, _>>()? })
    }

    /// A number as a source writes it, with `…` for all but the first `most` nodes.
    pub fn excerpt(&self, number: Number, most: usize) -> String {
        let start = Datum { nodes: self.nodes(number).take(most).map(|it| it.0).collect() };
        let mut text = String::new();
        // Printing fails at the point where the nodes run out.
        if write!(text, "{start}").is_err() {
            text.push('…');
        }
        text
    }
}
