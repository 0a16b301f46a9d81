//! Reads declarations, sorts and the operations on data (spec, section 7.3).

use std::sync::Arc;

use dlpcf_kernel::{Access, DataType, Op, Role};
use foldhash::HashMap;

use super::Reader;
use super::fault::{At, Read, expected, list, name, quote, reject};
use super::proofs::position;
use crate::data::{Declaration, Sort, tuple_type};
use crate::form::{Form, is_numeral};
use crate::{Error, ErrorKind};

/// What a name or a sort of a declaration costs in memory, with its place in each table.
const ITEM_BYTES: usize = 256;

/// Sorts outlive the check and its stack, so their depth has a limit that no flag raises.
const DEEPEST_SORT: usize = 2_000;

/// The position of each of a list of names.
type Positions<'f> = HashMap<&'f str, usize>;

/// A data type, with the position of each constructor by its name.
pub(super) struct Constructors {
    coding: Arc<DataType>,
    positions: HashMap<String, usize>,
}

impl Constructors {
    fn position<'f>(&self, constructor: &'f Form) -> Read<'f, usize> {
        match self.positions.get(name(constructor)?) {
            Some(&position) => Ok(position),
            None => {
                reject(constructor, format!("the type has no constructor {}", quote(constructor)))
            }
        }
    }
}

impl Reader {
    /// One type of a `data` record. Its conditions are checked when the whole record is declared.
    pub(super) fn declaration<'f>(&mut self, form: &'f Form) -> Read<'f, Declaration> {
        let Some([ty, parameters, constructors @ ..]) = form.as_list().filter(|it| it.len() > 2)
        else {
            return expected(form, "(NAME (NAME*) (NAME sort*)+)");
        };
        let (name, parameters) = (self.kept_name(ty)?, self.items(parameters, Reader::kept_name)?);
        let positions = parameters.iter().map(String::as_str).zip(0..).collect();
        let constructors = self.each(constructors, |reader, form| {
            let [constructor, fields @ ..] = list(form)? else {
                return expected(form, "(NAME sort*)");
            };
            let constructor = reader.kept_name(constructor)?;
            Ok((constructor, reader.each(fields, |reader, it| reader.sort(it, &positions, 0))?))
        })?;
        Ok(Declaration { name, parameters, constructors })
    }

    /// A sort of a signature.
    pub(super) fn closed_sort<'f>(&mut self, form: &'f Form) -> Read<'f, Sort> {
        let sort = self.sort(form, &Positions::default(), 0)?;
        self.stated.types.check(&sort).map_err(Error::rejected).at(form)?;
        Ok(sort)
    }

    fn sort<'f>(&mut self, form: &'f Form, parameters: &Positions, depth: usize) -> Read<'f, Sort> {
        if depth > DEEPEST_SORT {
            return Err(Error::new(ErrorKind::Limit, "a sort is nested too deeply")).at(form);
        }
        let (head, parts) = match form {
            Form::Atom(_) => (form, &[][..]),
            Form::List(items) if items.len() > 1 => (&items[0], &items[1..]),
            Form::List(_) => return expected(form, "a sort"),
        };
        // The text of a sort is copied once for each sort around it.
        let word = head.as_atom().unwrap_or_default();
        self.budget.work(depth.saturating_mul(1 + word.len() / 8)).at(form)?;
        self.budget.hold(ITEM_BYTES + 4 * word.len()).at(form)?;
        let mut parts = self.each(parts, |reader, it| reader.sort(it, parameters, depth + 1))?;
        Ok(match (word, parts.len()) {
            ("nat", 0) => Sort::Nat,
            ("bool", 0) => Sort::Bool,
            ("list", 1) => Sort::List(Box::new(parts.remove(0))),
            ("*", 2..) => Sort::Tuple(parts),
            ("nat" | "bool" | "list" | "*", _) => return expected(form, "a sort"),
            (_, 0) if let Some(&position) = parameters.get(word) => Sort::Parameter(position),
            _ => Sort::Named(name(head)?.into(), parts),
        })
    }

    fn kept_name<'f>(&mut self, form: &'f Form) -> Read<'f, String> {
        let name = name(form)?;
        self.budget.hold(ITEM_BYTES + 4 * name.len()).at(form)?;
        Ok(name.into())
    }

    /// The operation and the operands of a form whose head starts with `:`, in an index or a
    /// program. There is none if the form has no such shape.
    pub(super) fn data_operation<'f>(
        &mut self,
        form: &'f Form,
    ) -> Read<'f, Option<(Op, &'f [Form])>> {
        let (head, items) = form.as_headed().unwrap_or_default();
        if matches!(head, ":pair" | ":fst" | ":snd" | ":make" | ":field" | ":tag") {
            self.added(form)?;
        }
        let on = |ty: Arc<Constructors>, role| Op::Data(Access(ty.coding.clone(), role));
        Ok(Some(match (head, items) {
            (":pair", [_, _]) => (Op::Pair, items),
            (":fst", [_]) => (Op::Fst, items),
            (":snd", [_]) => (Op::Snd, items),
            (":make", [ty, constructor, operands @ ..]) => {
                let ty = self.data_type(ty)?;
                let role = Role::Make(ty.position(constructor)?);
                (on(ty, role), operands)
            }
            (":field", [ty, constructor, field, _]) => {
                let ty = self.data_type(ty)?;
                let field = position(field, "").map_or_else(|| expected(field, "a numeral"), Ok)?;
                let role = Role::Field(ty.position(constructor)?, field);
                (on(ty, role), &items[3..])
            }
            (":tag", [ty, _]) => (on(self.data_type(ty)?, Role::Tag), &items[1..]),
            _ => return Ok(None),
        }))
    }

    fn data_type<'f>(&mut self, form: &'f Form) -> Read<'f, Arc<Constructors>> {
        let word = form.as_atom().unwrap_or_default();
        if let Some(known) = self.data_types.find(word) {
            return Ok(known);
        }
        let coding = match word.parse::<u32>() {
            Ok(parts @ 3..) if is_numeral(word) => tuple_type(parts as usize),
            _ if is_numeral(word) => {
                return reject(form, "a type of tuples has from 3 to 4294967295 parts");
            }
            _ if let Some(coding) = self.stated.types.named(word) => coding,
            _ => return self.data_types.get(form),
        };
        self.budget.hold(2 * ITEM_BYTES).at(form)?;
        let positions = coding.constructors().iter().map(|it| it.0.clone()).zip(0..).collect();
        let constructors = Arc::new(Constructors { coding, positions });
        self.data_types.give(form, constructors.clone(), &mut self.budget).map(|()| constructors)
    }
}
