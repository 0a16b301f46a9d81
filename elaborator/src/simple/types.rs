//! Hash-consed simple types: two types are equal exactly when their ids are.
//!
//! Later stages see only *erased* types, in which all data is `Nat`.

use std::collections::HashMap;
use std::sync::Arc;

use dlpcf_export::data::{Signature, Sort, list_type};
use dlpcf_kernel::DataType;

use super::notation::{Shape, show};
use crate::syntax::{MAX_NESTING, arena_id, deeper};

/// Nodes in one type, counted as a tree, so that any walk over a type is affordable.
pub(super) const MAX_TYPE_SIZE: usize = 100_000;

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

/// What kind of data a type is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Tuple,
    /// `bool`, `list` or a declared type.
    Named(Arc<DataType>),
}

/// The top of a type that is not erased.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Plain(Type),
    /// With the parts of the tuple, or the arguments of the type. None of them is a function.
    Data(Head, Vec<TypeId>),
    /// A generic that data holds. It is never a function, so it is erased as data is.
    Element(usize),
}

/// The limit that a type would pass.
pub(super) enum TooLarge {
    Size,
    Depth,
}

impl TooLarge {
    pub(super) fn message(&self) -> String {
        match self {
            Self::Size => {
                format!("a simple type is larger than the limit of {MAX_TYPE_SIZE} nodes")
            }
            Self::Depth => {
                format!("a type of data is deeper than the limit of {MAX_NESTING} levels")
            }
        }
    }
}

struct Entry {
    form: Form,
    size: usize,
    /// How many levels of data it has at its top. A `Sort` has no arena, and must be shallow.
    data_depth: usize,
    erased: TypeId,
}

pub(super) struct Types {
    entries: Vec<Entry>,
    ids: HashMap<Form, TypeId>,
    /// What messages call the type of numbers.
    pub(super) numbers: &'static str,
}

impl Types {
    pub(super) fn new(numbers: &'static str) -> Self {
        let form = Form::Plain(Type::Nat);
        let ids = HashMap::from([(form.clone(), TypeId::NAT)]);
        let entries = vec![Entry { form, size: 1, data_depth: 0, erased: TypeId::NAT }];
        Self { entries, ids, numbers }
    }

    pub(super) fn form(&self, id: TypeId) -> &Form {
        &self.entries[id.position()].form
    }

    /// The top of a type, where data counts as `Nat`.
    pub(super) fn get(&self, id: TypeId) -> Type {
        match *self.form(id) {
            Form::Plain(ty) => ty,
            Form::Data(..) | Form::Element(_) => Type::Nat,
        }
    }

    /// `id` with `Nat` for all its data.
    pub(super) fn erased(&self, id: TypeId) -> TypeId {
        self.entries[id.position()].erased
    }

    pub(super) fn intern(&mut self, form: Form) -> Result<TypeId, TooLarge> {
        if let Some(&id) = self.ids.get(&form) {
            return Ok(id);
        }
        let entry = |id: &TypeId| &self.entries[id.position()];
        let (below, data_depth) = match &form {
            Form::Plain(Type::Nat | Type::Generic(_)) | Form::Element(_) => (0, 0),
            Form::Plain(Type::Arrow(from, to)) => (entry(from).size + entry(to).size, 0),
            Form::Data(_, parts) => (
                parts.iter().map(|part| entry(part).size).sum(),
                1 + parts.iter().map(|part| entry(part).data_depth).max().unwrap_or(0),
            ),
        };
        if below >= MAX_TYPE_SIZE {
            return Err(TooLarge::Size);
        } else if data_depth > MAX_NESTING {
            return Err(TooLarge::Depth);
        }
        let erased = match form {
            Form::Data(..) | Form::Element(_) => Some(TypeId::NAT),
            Form::Plain(Type::Arrow(from, to))
                if [from, to] != [from, to].map(|it| self.erased(it)) =>
            {
                Some(self.intern(Form::Plain(Type::Arrow(self.erased(from), self.erased(to))))?)
            }
            Form::Plain(_) => None,
        };
        let id = TypeId::new(self.entries.len());
        self.ids.insert(form.clone(), id);
        self.entries.push(Entry {
            form,
            size: below + 1,
            data_depth,
            erased: erased.unwrap_or(id),
        });
        Ok(id)
    }

    /// The erased type `id` with `Generic(i)` replaced by `args[i]`, or by `Nat` past the end of `args`.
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
                let result = self.intern(Form::Plain(arrow))?;
                done.insert(id, result);
                Ok(result)
            }
        }
    }

    /// The number of arrows, if `id` is `Nat -> .. -> Nat` once it is erased and its generics are `Nat`.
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

    /// The sorts of the arguments and of the result, if none is a function. `generic` gives the sort
    /// for each generic.
    pub(super) fn signature(
        &self,
        mut id: TypeId,
        generic: fn(usize) -> Sort,
    ) -> Option<Signature> {
        let mut arguments = Vec::new();
        while let Type::Arrow(from, to) = self.get(id) {
            arguments.push(self.sort(from, generic)?);
            id = to;
        }
        Some(Signature { arguments, result: self.sort(id, generic)? })
    }

    fn sort(&self, id: TypeId, generic: fn(usize) -> Sort) -> Option<Sort> {
        let (head, parts) = match self.form(id) {
            Form::Plain(Type::Nat) => return Some(Sort::Nat),
            Form::Plain(Type::Generic(at)) | Form::Element(at) => return Some(generic(*at)),
            Form::Plain(Type::Arrow(..)) => return None,
            Form::Data(head, parts) => (head, parts.iter().map(|&part| self.sort(part, generic))),
        };
        let mut parts: Vec<_> = parts.collect::<Option<_>>()?;
        Some(match head {
            Head::Tuple => Sort::Tuple(parts),
            Head::Named(coding) if *coding == DataType::boolean() => Sort::Bool,
            Head::Named(coding) if *coding == list_type() => Sort::List(Box::new(parts.pop()?)),
            Head::Named(coding) => Sort::Named(coding.name().to_owned(), parts),
        })
    }

    pub(super) fn show(&self, id: TypeId) -> String {
        show(id, &mut |id| match *self.form(id) {
            Form::Plain(Type::Nat) => Shape::Word(self.numbers),
            Form::Plain(Type::Arrow(from, to)) => Shape::Arrow(from, to),
            Form::Plain(Type::Generic(number)) | Form::Element(number) => Shape::Variable(number),
            Form::Data(ref head, ref parts) => Shape::Data(head.clone(), parts.clone()),
        })
    }
}
