//! Holds a certificate against a source file: is it about these programs, and these claims?
//!
//! The source is translated into a kernel of its own, so nothing in it can affect the certificate.

mod claims;
mod compare;
mod programs;

use dlpcf_export::Certificate;

use self::claims::Claims;
use crate::error::Error;
use crate::simple::Source;
use crate::summaries::Summaries;
use crate::translate::Translator;
use crate::workbench::{Programs, session};

/// Characters of a term that a message shows.
const SHOWN: usize = 400;

impl Source {
    /// Confirms that each theorem of `certificate` is about the definition of its name, that each
    /// claim of the file is among the theorems, and that they assume only what the file does. Names
    /// of variables do not matter. The error shows the first difference.
    ///
    /// `certificate` is not changed. It is borrowed exclusively because another thread reads it.
    pub fn audit(&self, certificate: &mut Certificate) -> Result<(), Error> {
        session(move || {
            let (theirs, programs) = (certificate.kernel(), Programs::new(self));
            let subjects =
                theirs.theorems().iter().map(|it| programs::subjects(&programs, theirs, it));
            let subjects = subjects.collect::<Result<Vec<_>, _>>()?;

            // A claim may call the recurrences of a program, and inferring them declares them.
            let translator = Translator::new(self);
            Summaries::new(self, self.needed_with(&[]));
            translator.define_functions()?;
            let claims = Claims { translator, theirs };
            for claim in self.claims().iter().filter(|claim| !claim.imported) {
                let about = theirs.theorems().iter().zip(&subjects);
                claims.among(
                    claim,
                    about.filter(|(_, defs)| defs.contains(&claim.def)).map(|it| it.0),
                )?;
            }
            claims.assumptions()
        })
    }
}

/// A printed term, which is ASCII, as a message quotes it.
fn shown(text: &str) -> String {
    format!("`{}{}`", &text[..text.len().min(SHOWN)], if text.len() > SHOWN { "..." } else { "" })
}
