//! Reads a certificate in one pass. The kernel checks each record as it comes, and then the record
//! is dropped, unless a [`Keep`] takes a copy.

mod data;
mod fault;
mod file;
mod guard;
mod names;
mod proofs;
mod records;
#[cfg(test)]
mod round_trip;
mod statement;
mod terms;

use std::sync::Arc;

use dlpcf_kernel::{Context, Kernel, LemmaId, Scope, StepId, Term};

use self::data::Constructors;
use self::fault::{Read, quote, reject};
use self::names::Names;
pub(crate) use self::records::{Ensured, Parsed};
use crate::budget::Budget;
use crate::form::Form;
use crate::notation::Notation;
use crate::stated::Stated;
use crate::{Error, Hash, Options};

/// Sees a file go by. What it saw is correct only once the whole file is accepted.
pub(crate) trait Keep: Send {
    /// Each form but the digest.
    fn form(&mut self, _form: &Form) {}

    /// Each record, with its names and proofs. Its handles belong to the kernel that [`read`] gives.
    fn record(&mut self, _record: &Parsed) {}

    /// The handle of the last record, if it was a step and is accepted.
    fn step(&mut self, _id: StepId) {}

    /// Likewise for a lemma or an assumption, with the kernel as it is just then.
    fn lemma(&mut self, _id: LemmaId, _kernel: &Kernel) {}
}

/// Keeps nothing.
impl Keep for () {}

/// The kernel, and what the names of a file stand for in it.
struct Reader {
    kernel: Kernel,
    budget: Budget,
    max_bits: u64,
    version: u8,
    stated: Stated,
    /// By the word that stands for each.
    data_types: Names<Arc<Constructors>>,
    labels: Names<Term>,
    /// The variables and numerals that have been read as indices, since most are read often.
    atoms: Names<Term>,
    lemmas: Names<LemmaId>,
    scopes: Names<Arc<Scope>>,
    contexts: Names<Arc<Context>>,
    steps: Names<StepId>,
    empty_scope: Arc<Scope>,
}

impl Reader {
    /// How terms print, given the version and the types so far.
    fn notation(&self) -> Notation {
        if self.version > 1 { Notation::with_data(&self.stated.types) } else { Notation::default() }
    }

    /// Refuses `form`, which version 1 lacks, in a file of that version (spec, section 7.4).
    fn added<'f>(&self, form: &'f Form) -> Read<'f, ()> {
        if self.version > 1 {
            return Ok(());
        }
        let head = form.as_list().and_then(<[Form]>::first).unwrap_or(form);
        reject(form, format!("{} needs version 2 of the format here", quote(head)))
    }
}

/// Checks a decoded file. It recurses as deep as the limits on depth and nesting.
pub(crate) fn read(
    text: &str,
    options: &Options,
    keep: &mut dyn Keep,
) -> Result<(Kernel, Stated, Notation, Budget, Hash), Error> {
    let mut reader = Reader {
        kernel: Kernel::new(options.limits),
        budget: Budget::new(&options.limits),
        max_bits: options.limits.bits,
        version: 1,
        stated: Stated::default(),
        data_types: Names::new("data type"),
        labels: Names::new("label"),
        atoms: Names::new("index"),
        lemmas: Names::new("lemma or assumption"),
        scopes: Names::new("scope"),
        contexts: Names::new("context"),
        steps: Names::new("step"),
        empty_scope: Arc::default(),
    };
    let hash = file::File::new(text, options, &mut reader, keep).check()?;
    let notation = reader.notation();
    Ok((reader.kernel, reader.stated, notation, reader.budget, hash))
}
