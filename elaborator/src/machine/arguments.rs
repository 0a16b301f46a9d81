//! The arguments of a run: reading them, and checking them against the type of the definition.

use dlpcf_export::data::{Datum, Signature, Sort};
use num_bigint::BigUint;

use crate::error::{Error, ErrorKind, quote, wrong_arity};
use crate::simple::Source;
use crate::syntax::DefId;

pub(crate) fn numerals(args: &[BigUint]) -> Vec<Datum> {
    args.iter().cloned().map(Datum::from).collect()
}

/// The text of a value, as an argument: only a constructor before its fields needs brackets.
pub(crate) fn bracketed(value: String) -> String {
    let is_applied = value.starts_with(char::is_alphabetic) && value.contains(' ');
    if is_applied { format!("({value})") } else { value }
}

/// `name arg ...`
pub(crate) fn call(name: &str, args: impl IntoIterator<Item = String>) -> String {
    args.into_iter().fold(name.to_owned(), |text, arg| format!("{text} {}", bracketed(arg)))
}

impl Source {
    /// The arguments for the definition `name`, from the text that a source would have for each.
    pub fn arguments(&self, name: &str, texts: &[impl AsRef<str>]) -> Result<Vec<Datum>, Error> {
        let sorts = self.sorts_taken(name, texts.len())?;
        let read = |at: usize| self.argument(name, at, texts[at].as_ref(), &sorts[at]);
        (0..texts.len()).map(read).collect()
    }

    fn argument(&self, name: &str, at: usize, text: &str, sort: &Sort) -> Result<Datum, Error> {
        Datum::parse(text, sort, self.data_types()).map_err(|cause| {
            let (position, name, text) = (at + 1, quote(name), quote(text));
            let message = format!("argument {position} of {name} is {text}, but {cause}");
            Error::new(ErrorKind::Usage, message)
        })
    }

    /// The definition `name`, which must make a value of `args`.
    pub(crate) fn runnable(&self, name: &str, args: &[Datum]) -> Result<DefId, Error> {
        let sorts = self.sorts_taken(name, args.len())?;
        for (at, (arg, sort)) in args.iter().zip(&sorts).enumerate() {
            if *sort == Sort::Nat && arg.number().is_some() {
                continue;
            }
            // A value has a sort if its text reads back as it. Another source may give the same
            // names to other constructors.
            if self.argument(name, at, &arg.to_string(), sort)? != *arg {
                let (position, name) = (at + 1, quote(name));
                let message =
                    format!("argument {position} of {name} is not of this file's `{sort}`");
                return Err(Error::new(ErrorKind::Usage, message));
            }
        }
        self.lookup(name)
    }

    /// That the definition `name` returns a number, and not data.
    pub(crate) fn require_number(&self, name: &str) -> Result<(), Error> {
        let result = self.sorts(self.lookup(name)?)?.result;
        if result == Sort::Nat {
            return Ok(());
        }
        let message = format!("{} returns a `{result}`, and not a number", quote(name));
        Err(Error::new(ErrorKind::Usage, message))
    }

    fn sorts_taken(&self, name: &str, count: usize) -> Result<Vec<Sort>, Error> {
        let sorts = self.sorts(self.lookup(name)?)?.arguments;
        if sorts.len() != count {
            return Err(Error::new(ErrorKind::Usage, wrong_arity(name, sorts.len(), count)));
        }
        Ok(sorts)
    }

    /// The signature of a definition, which must take no function.
    pub(crate) fn sorts(&self, def: DefId) -> Result<Signature, Error> {
        self.signature(def).ok_or_else(|| {
            let (name, ty) = (quote(&self.definition(def).name), self.show_def_type(def));
            Error::new(ErrorKind::Usage, format!("{name} cannot run on numerals: it has type {ty}"))
        })
    }
}
