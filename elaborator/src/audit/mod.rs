//! Holds a certificate against a source file: is it about these programs?
//!
//! The source is translated into a kernel of its own, so nothing in it can affect the certificate.

mod compare;

use dlpcf_export::Certificate;
use dlpcf_export::notation::print_under;
use dlpcf_export::text::escape;
use dlpcf_kernel::{Kernel, Theorem};

use self::compare::{Comparison, Difference};
use crate::error::{Error, ErrorKind, quote};
use crate::simple::Source;
use crate::syntax::Term;
use crate::workbench::{Programs, session, with_kernel};

/// Characters of a term that a message shows.
const SHOWN: usize = 400;

impl Source {
    /// Confirms that each theorem of `certificate` is about the definition of its name, up to the
    /// names of bound variables. The error shows the first difference.
    pub fn audit(&self, certificate: &mut Certificate) -> Result<(), Error> {
        session(move || {
            let (theirs, programs) = (certificate.kernel(), Programs::new(self));
            theirs.theorems().iter().try_for_each(|it| same_program(&programs, theirs, it))
        })
    }
}

fn same_program(programs: &Programs, theirs: &Kernel, theorem: &Theorem) -> Result<(), Error> {
    let (source, name) = (programs.source, quote(theorem.name()));
    let def = source.lookup(theorem.name()).map_err(|unknown| {
        let message = format!("the certificate has a theorem {name}, but {}", unknown.message());
        Error::new(ErrorKind::Rejected, message)
    })?;
    let mut place = source.definition(def).term;
    let (ours, program) = (programs.term(place).0, theorem.judgement().program);
    let outcome = with_kernel(|kernel| Comparison::new(kernel, theirs).terms(ours, program));
    let Err(Difference { path, found }) = outcome else { return Ok(()) };
    let mut binders = Vec::new();
    for &position in path.iter().rev() {
        let term = source.term(source.unfold(place));
        if let Term::Lam(var, _) | Term::Fix(var, _) = *term {
            binders.push(source.var_name(var));
        }
        place = term.parts()[position];
    }
    let found = clip(print_under(theirs, found, &binders));
    let message = format!("theorem {name} is about another program, which has `{found}` here");
    Err(source.error(ErrorKind::Rejected, source.span(place), message))
}

fn clip(mut text: String) -> String {
    if text.len() > SHOWN {
        text.truncate(text.floor_char_boundary(SHOWN));
        text.push_str("...");
    }
    escape(&text)
}
