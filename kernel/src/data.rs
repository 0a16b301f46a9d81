//! Data types, and how their values are coded as pairs (spec, section 2.2).

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};

use crate::error::{reject, require};
use crate::hashing::Set;
use crate::term::check_name;
use crate::{Op, Result};

/// A name for a way of coding values. The logic has one sort of index, so it needs no more of a
/// type than this: what the fields hold is for readers to know.
#[derive(Debug, PartialEq, Eq)]
pub struct DataType {
    /// Of the rest, so that a large type is as quick to look up as a small one.
    key: u64,
    name: String,
    constructors: Vec<(String, usize)>,
}

impl Hash for DataType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

static BOOL: LazyLock<Arc<DataType>> =
    LazyLock::new(|| DataType::keyed("bool", vec![("false".into(), 0), ("true".into(), 0)]));

impl DataType {
    /// The type with these constructors, each with its number of fields.
    pub fn new(name: &str, constructors: Vec<(String, usize)>) -> Result<Arc<DataType>> {
        constructors.iter().map(|it| &*it.0).chain([name]).try_for_each(check_name)?;
        require(!constructors.is_empty(), "a type must have a constructor", &[])?;
        Ok(DataType::keyed(name, constructors))
    }

    /// `false` and `true`, which a comparison returns.
    pub fn boolean() -> Arc<DataType> {
        BOOL.clone()
    }

    fn keyed(name: &str, constructors: Vec<(String, usize)>) -> Arc<DataType> {
        let key = Set::<()>::default().hasher().hash_one((name, &constructors));
        Arc::new(DataType { key, name: name.into(), constructors })
    }

    /// Its name, which is a plain ASCII identifier.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of each constructor, and its number of fields.
    pub fn constructors(&self) -> &[(String, usize)] {
        &self.constructors
    }
}

/// An operation on the values of a type. Constructors and fields count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Makes a value with this constructor, from its fields.
    Make(usize),
    /// Reads a field of this constructor.
    Field(usize, usize),
    /// Gives the position of the constructor that made a value.
    Tag,
}

/// An operation, with the type that it belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Access(pub Arc<DataType>, pub Role);

impl Access {
    /// The number of its operands, provided that the type has what it names.
    pub fn arity(&self) -> Result<usize> {
        let fields = |constructor| self.0.constructors.get(constructor).map(|it: &(_, usize)| it.1);
        match self.1 {
            Role::Make(constructor) if let Some(fields) = fields(constructor) => Ok(fields),
            Role::Field(constructor, field) if Some(field) < fields(constructor) => Ok(1),
            Role::Tag => Ok(1),
            _ => reject("the type must have this constructor and this field", &[]),
        }
    }

    /// The operation in terms of pairs. `apply` builds a term, or works out a value: unfolding and
    /// evaluation both come here, so they cannot differ.
    pub fn expand<T: Clone>(
        &self,
        operands: &[T],
        mut apply: impl FnMut(&Op, &[T]) -> Result<T>,
    ) -> Result<T> {
        require(operands.len() == self.arity()?, "an operation must have its operands", &[])?;
        let (constructors, zero) = (&self.0.constructors, apply(&Op::Numeral(0u8.into()), &[])?);
        // The first constructor is 0 if it has no field, and all others are pairs. Those start
        // with a tag if there are several to tell apart.
        let bare = usize::from(constructors[0].1 == 0);
        let tags = usize::from(constructors.len() - bare > 1);
        let last_item = |constructor: usize| constructors[constructor].1.max(2 - tags) - 1 + tags;
        let mut numeral = |value: usize| apply(&Op::Numeral(value.into()), &[]);
        match self.1 {
            Role::Make(constructor) if constructor < bare => Ok(zero),
            Role::Make(constructor) => {
                let mut items = vec![numeral(constructor - bare)?; tags];
                items.extend_from_slice(operands);
                items.resize(last_item(constructor) + 1, zero.clone());
                let last = items.pop().unwrap_or(zero);
                items.into_iter().try_rfold(last, |rest, item| apply(&Op::Pair, &[item, rest]))
            }
            Role::Field(constructor, field) => {
                let (value, item) = (operands[0].clone(), field + tags);
                let rest = (0..item).try_fold(value, |rest, _| apply(&Op::Snd, &[rest]))?;
                if item == last_item(constructor) { Ok(rest) } else { apply(&Op::Fst, &[rest]) }
            }
            Role::Tag => {
                let (first, mut position) = (numeral(bare)?, numeral(constructors.len() - 1)?);
                if tags == 1 {
                    let tag = apply(&Op::Fst, operands)?;
                    let tag = apply(&Op::Add, &[tag, first])?;
                    position = apply(&Op::Min, &[tag, position])?;
                }
                apply(&Op::If, &[operands[0].clone(), zero.clone(), zero, position])
            }
        }
    }
}
