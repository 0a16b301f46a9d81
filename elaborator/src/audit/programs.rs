//! Whether a theorem is about the definition of its name.

use dlpcf_export::notation::print_under;
use dlpcf_kernel::{Kernel, Theorem};

use super::compare::{Difference, Sides};
use super::shown;
use crate::error::{Error, ErrorKind, quote};
use crate::syntax::{DefId, Term};
use crate::workbench::{Programs, with_kernel};

/// The definitions that `theorem` is about, of which there must be one.
///
/// A definition that a later one hides has the name `NAME.hidden`, perhaps with a number after it.
pub(super) fn subjects(
    programs: &Programs,
    theirs: &Kernel,
    theorem: &Theorem,
) -> Result<Vec<DefId>, Error> {
    let (source, name) = (programs.source, theorem.name());
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix(".hidden");
    let hidden = source.definitions().filter(|(_, it)| it.shadowed && Some(&*it.name) == stem);
    let mut named: Vec<_> = hidden.map(|(def, _)| def).collect();
    if named.is_empty() {
        named.push(source.lookup(name).map_err(|unknown| {
            let cause =
                format!("the certificate has a theorem {}, but {}", quote(name), unknown.message());
            Error::new(ErrorKind::Rejected, cause)
        })?);
    }
    let (mut subjects, mut difference) = (Vec::new(), None);
    for def in named {
        match compare(programs, def, theirs, theorem) {
            Ok(()) => subjects.push(def),
            Err(error) => difference = Some(error),
        }
    }
    difference.filter(|_| subjects.is_empty()).map_or(Ok(subjects), Err)
}

fn compare(
    programs: &Programs,
    def: DefId,
    theirs: &Kernel,
    theorem: &Theorem,
) -> Result<(), Error> {
    let source = programs.source;
    let mut place = source.definition(def).term;
    let pair = (programs.term(place).0, theorem.judgement().program);
    let outcome = with_kernel(|ours| Sides { ours, theirs }.compare([&[], &[]], &[pair]));
    let Err(Difference { path, found, .. }) = outcome else { return Ok(()) };
    let mut binders = Vec::new();
    for &position in path.iter().rev() {
        let term = source.term(source.unfold(place));
        if let Term::Lam(var, _) | Term::Fix(var, _) = *term {
            binders.push(source.var_name(var));
        }
        place = term.parts()[position];
    }
    let (name, found) = (quote(theorem.name()), shown(&print_under(theirs, found, &binders)));
    let message = format!("theorem {name} is about another program, which has {found} here");
    Err(source.error(ErrorKind::Rejected, source.span(place), message))
}
