//! Hash-consed simple types: two types are equal exactly when their ids are.

use std::collections::HashMap;

use crate::syntax::{arena_id, deeper};

/// Nodes in one type, counted as a tree, so that any walk over a type is affordable.
pub(super) const MAX_TYPE_SIZE: usize = 100_000;

/// Roughly how many characters of a type a message shows.
const SHOWN: usize = 200;

arena_id! {
    /// A simple type.
    TypeId
}

impl TypeId {
    pub(crate) const NAT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Nat,
    Arrow(TypeId, TypeId),
    /// A variable that each use of the enclosing definition instantiates, numbered from 0.
    Generic(usize),
}

/// A type would pass [`MAX_TYPE_SIZE`].
pub(super) struct TooLarge;

impl TooLarge {
    pub(super) fn message(&self) -> String {
        format!("a simple type is larger than the limit of {MAX_TYPE_SIZE} nodes")
    }
}

pub(super) struct Types {
    /// Each type with its size.
    entries: Vec<(Type, usize)>,
    ids: HashMap<Type, TypeId>,
}

impl Types {
    pub(super) fn new() -> Self {
        Self { entries: vec![(Type::Nat, 1)], ids: HashMap::from([(Type::Nat, TypeId::NAT)]) }
    }

    pub(super) fn get(&self, id: TypeId) -> Type {
        self.entries[id.position()].0
    }

    pub(super) fn intern(&mut self, ty: Type) -> Result<TypeId, TooLarge> {
        let size = match ty {
            Type::Arrow(from, to) => {
                1 + self.entries[from.position()].1 + self.entries[to.position()].1
            }
            Type::Nat | Type::Generic(_) => 1,
        };
        if size > MAX_TYPE_SIZE {
            return Err(TooLarge);
        }
        Ok(*self.ids.entry(ty).or_insert_with(|| {
            self.entries.push((ty, size));
            TypeId::new(self.entries.len() - 1)
        }))
    }

    /// `id` with `Generic(i)` replaced by `args[i]`, or by `Nat` past the end of `args`.
    pub(super) fn instantiate(&mut self, id: TypeId, args: &[TypeId]) -> Result<TypeId, TooLarge> {
        self.substitute(id, args, &mut HashMap::new())
    }

    fn substitute(
        &mut self,
        id: TypeId,
        args: &[TypeId],
        done: &mut HashMap<TypeId, TypeId>,
    ) -> Result<TypeId, TooLarge> {
        match self.get(id) {
            Type::Nat => Ok(id),
            Type::Generic(number) => Ok(args.get(number).copied().unwrap_or(TypeId::NAT)),
            Type::Arrow(..) if done.contains_key(&id) => Ok(done[&id]),
            Type::Arrow(from, to) => {
                let arrow = deeper(|| {
                    Ok(Type::Arrow(
                        self.substitute(from, args, done)?,
                        self.substitute(to, args, done)?,
                    ))
                })?;
                let result = self.intern(arrow)?;
                done.insert(id, result);
                Ok(result)
            }
        }
    }

    /// The number of arrows, if `id` is `Nat -> .. -> Nat` once its generics are `Nat`.
    pub(super) fn arity(&self, mut id: TypeId) -> Option<usize> {
        let mut arity = 0;
        while let Type::Arrow(from, to) = self.get(id) {
            if matches!(self.get(from), Type::Arrow(..)) {
                return None;
            }
            (id, arity) = (to, arity + 1);
        }
        Some(arity)
    }

    pub(super) fn show(&self, id: TypeId) -> String {
        show(id, &mut |id| match self.get(id) {
            Type::Nat => Shape::Nat,
            Type::Arrow(from, to) => Shape::Arrow(from, to),
            Type::Generic(number) => Shape::Variable(number),
        })
    }
}

/// The top of a type in any representation, for printing.
pub(super) enum Shape<T> {
    Nat,
    Arrow(T, T),
    Variable(usize),
}

/// Prints a type, cut short if it is long.
pub(super) fn show<T: Copy>(ty: T, shape: &mut impl FnMut(T) -> Shape<T>) -> String {
    let mut text = String::new();
    if write(ty, false, shape, &mut text).is_none() {
        text.push_str("...");
    }
    text
}

/// Each level writes something before it goes deeper, so [`SHOWN`] bounds the recursion too.
fn write<T: Copy>(
    ty: T,
    left: bool,
    shape: &mut impl FnMut(T) -> Shape<T>,
    text: &mut String,
) -> Option<()> {
    if text.len() > SHOWN {
        return None;
    }
    match shape(ty) {
        Shape::Nat => text.push_str("Nat"),
        Shape::Variable(number) => match (b'a'..=b'z').nth(number) {
            Some(letter) => text.extend(['\'', char::from(letter)]),
            None => text.push_str(&format!("'t{number}")),
        },
        Shape::Arrow(from, to) => {
            text.extend(left.then_some('('));
            write(from, true, shape, text)?;
            text.push_str(" -> ");
            write(to, false, shape, text)?;
            text.extend(left.then_some(')'));
        }
    }
    Some(())
}
