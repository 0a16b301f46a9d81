//! A failure at some part of a form, and the tests of shape that give one.

use crate::Error;
use crate::form::{Form, is_name};

/// Characters of a form that a message quotes.
const QUOTED: usize = 60;

pub(super) type Read<'f, T> = Result<T, Box<Fault<'f>>>;

pub(super) struct Fault<'f> {
    pub at: &'f Form,
    pub cause: Cause,
}

pub(super) enum Cause {
    /// The terms are printed once the failure has left the reader's recursion.
    Own(Error, Vec<dlpcf_kernel::Term>),
    Kernel(dlpcf_kernel::Error),
}

impl From<Error> for Cause {
    fn from(error: Error) -> Cause {
        Cause::Own(error, Vec::new())
    }
}

impl From<dlpcf_kernel::Error> for Cause {
    fn from(error: dlpcf_kernel::Error) -> Cause {
        Cause::Kernel(error)
    }
}

/// Lays a failure at the door of a form.
pub(super) trait At<T> {
    fn at(self, form: &Form) -> Read<'_, T>;
}

impl<T, E: Into<Cause>> At<T> for Result<T, E> {
    fn at(self, form: &Form) -> Read<'_, T> {
        self.map_err(|cause| Box::new(Fault { at: form, cause: cause.into() }))
    }
}

pub(super) fn reject<T>(form: &Form, message: impl Into<String>) -> Read<'_, T> {
    Err(Error::rejected(message)).at(form)
}

pub(super) fn expected<'f, T>(form: &'f Form, what: &str) -> Read<'f, T> {
    reject(form, format!("expected {what}, found {}", quote(form)))
}

/// A list that fits none of `shapes`: says what its head needs, or else that it is not `what`.
pub(super) fn misshapen<'f, T>(form: &'f Form, what: &str, shapes: &[&str]) -> Read<'f, T> {
    let head = form.as_headed().map(|(head, _)| head);
    let shape = shapes.iter().find(|shape| shape[1..].split([' ', ')']).next() == head);
    expected(form, shape.unwrap_or(&what))
}

/// A form as a message shows it. Atoms are printable ASCII, so nothing needs escaping.
pub(super) fn quote(form: &Form) -> String {
    format!("`{}`", clip(&form.to_string()))
}

pub(super) fn clip(ascii: &str) -> String {
    match ascii.split_at_checked(QUOTED) {
        Some((kept, rest)) if !rest.is_empty() => format!("{kept}..."),
        _ => ascii.to_owned(),
    }
}

pub(super) fn name(form: &Form) -> Read<'_, &str> {
    form.as_atom().filter(|atom| is_name(atom)).map_or_else(|| expected(form, "a name"), Ok)
}

pub(super) fn list(form: &Form) -> Read<'_, &[Form]> {
    form.as_list().map_or_else(|| expected(form, "a list"), Ok)
}
