//! Keeps the codes of data out of what a theorem says.
//!
//! To the logic all data is numbers, so `0` is as true a result as `[]`, and `1 - n % 2` as true a
//! result as a truth value. A reader knows the signature and not the coding, so a closed form is
//! shown only if it can be read at its sort.

use dlpcf_export::data::{Datum, Signature, Sort, Types};
use dlpcf_kernel::{Role, Value};

use crate::workbench::{Expr, View};

/// The most constructors in the value that a numeral is the code of.
const MAX_NODES: usize = 100;

/// How the variables and the result of one theorem are read.
pub(super) struct Reading<'a> {
    pub params: &'a [Expr],
    pub signature: &'a Signature,
    pub types: &'a Types,
}

impl Reading<'_> {
    /// An index that may equal `form`, and that is written as a value of the result's sort.
    pub fn result(&self, form: Expr) -> Option<Expr> {
        self.at(form, &self.signature.result)
    }

    /// Whether `form` is a number in which no arithmetic is done on data.
    pub fn is_number(&self, form: Expr) -> bool {
        let is_data = |part: Expr| part.is_built() || self.sort_of(part).is_some_and(is_coded);
        let does_arithmetic = |term: &Expr| match term.view() {
            View::If(left, right, ..) => [left, right].into_iter().any(is_data),
            View::Call(_) => false,
            _ => !term.is_on_data() && term.parts().into_iter().any(is_data),
        };
        !is_data(form) && !form.subterms().iter().any(does_arithmetic)
    }

    fn at(&self, form: Expr, sort: &Sort) -> Option<Expr> {
        let fields = |constructor: usize| {
            let sorts = self.types.constructors(sort).into_iter().nth(constructor)?;
            let parts = form.parts().into_iter().zip(&sorts).map(|(it, sort)| self.at(it, sort));
            Some(Expr::make(form.op(), &parts.collect::<Option<Vec<_>>>()?))
        };
        match (form.view(), sort) {
            (_, Sort::Nat) => self.is_number(form).then_some(form),
            (View::Numeral, _) => self.decoded(form, sort),
            (View::If(left, right, yes, no), _) if self.is_number(left + right) => {
                Some(left.when(right, self.at(yes, sort)?, self.at(no, sort)?))
            }
            (View::Pair(..), Sort::Tuple(parts)) if parts.len() == 2 => fields(0),
            (View::Data(Role::Make(constructor)), _) if self.is_made_at(form, sort) => {
                fields(constructor)
            }
            (View::Call(_), _) => Some(form),
            _ if self.sort_of(form).as_ref() == Some(sort) => Some(form),
            (_, Sort::Bool) if self.is_number(form) => {
                let [no, yes] = [0, 1].map(|code| self.decoded(Expr::from(code), sort));
                Some(form.when(0, no?, yes?))
            }
            _ => None,
        }
    }

    fn is_made_at(&self, form: Expr, sort: &Sort) -> bool {
        matches!(form.op(), dlpcf_kernel::Op::Data(it) if Some(&it.0) == self.types.data_type(sort).as_ref())
    }

    fn decoded(&self, numeral: Expr, sort: &Sort) -> Option<Expr> {
        let code = Value::Number(numeral.numeral()?);
        let datum = Datum::decode(&code, &[], sort, self.types, MAX_NODES).ok()?;
        Some(Expr::from(&datum))
    }

    /// That of a variable, or of a part of one.
    fn sort_of(&self, term: Expr) -> Option<Sort> {
        let field = |constructor: usize, field: usize| {
            let sorts = self.types.constructors(&self.sort_of(term.parts()[0])?);
            sorts.get(constructor)?.get(field).cloned()
        };
        match term.view() {
            View::Var => {
                let position = self.params.iter().position(|&param| param == term)?;
                Some(self.signature.arguments[position].clone())
            }
            View::Fst(_) => field(0, 0),
            View::Snd(_) => field(0, 1),
            View::Data(Role::Field(constructor, at)) => field(constructor, at),
            _ => None,
        }
    }
}

/// A truth value may be tested against 0, as a source's `if` does.
fn is_coded(sort: Sort) -> bool {
    !matches!(sort, Sort::Nat | Sort::Bool)
}
