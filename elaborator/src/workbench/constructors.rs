//! The indices that make the values of a sort, and that take them apart.

use std::sync::Arc;

use dlpcf_export::data::{Datum, Sort, Types, list_type};
use dlpcf_kernel::{Access, DataType, Op, Role};

use super::{Expr, accepted, with_kernel};

/// The constructors of a sort of data. A tuple of two has one, which the kernel knows as `pair`.
#[derive(Clone, Debug)]
pub(crate) struct Constructors(Option<Arc<DataType>>);

impl Constructors {
    pub fn of(sort: &Sort, types: &Types) -> Constructors {
        Constructors(types.data_type(sort))
    }

    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, |coding| coding.constructors().len())
    }

    pub fn arity(&self, constructor: usize) -> usize {
        self.0.as_ref().map_or(2, |coding| coding.constructors()[constructor].1)
    }

    /// What a source writes for the constructor, without its fields.
    pub fn name(&self, constructor: usize) -> &str {
        match &self.0 {
            Some(coding) if *coding == list_type() => ["[]", "::"][constructor],
            Some(coding) => &coding.constructors()[constructor].0,
            None => ",",
        }
    }

    fn apply(&self, role: Role, operands: &[Expr]) -> Option<Expr> {
        Some(Expr::make(Op::Data(Access(self.0.clone()?, role)), operands))
    }

    pub fn make(&self, constructor: usize, fields: &[Expr]) -> Expr {
        self.apply(Role::Make(constructor), fields).unwrap_or_else(|| fields[0].pair(fields[1]))
    }

    /// The position of the constructor that made `value`.
    pub fn tag(&self, value: Expr) -> Expr {
        self.apply(Role::Tag, &[value]).unwrap_or_else(Expr::zero)
    }

    pub fn field(&self, constructor: usize, field: usize, value: Expr) -> Expr {
        let part = || if field == 0 { value.fst() } else { value.snd() };
        self.apply(Role::Field(constructor, field), &[value]).unwrap_or_else(part)
    }

    pub fn fields(&self, constructor: usize, value: Expr) -> Vec<Expr> {
        (0..self.arity(constructor)).map(|field| self.field(constructor, field, value)).collect()
    }
}

impl From<&Datum> for Expr {
    fn from(value: &Datum) -> Expr {
        Expr(accepted(with_kernel(|kernel| value.to_index(kernel))))
    }
}
