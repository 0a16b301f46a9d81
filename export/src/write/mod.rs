//! Writes the certificate of what a kernel has accepted (spec, section 7).
//!
//! Records become drafts, which are forms with holes for terms. Those that no theorem reaches are
//! dropped, the rest get their names, and then the terms are counted, labelled and filled in.

mod assemble;
mod data;
mod draft;
mod labels;
mod proof;
mod reach;
mod scopes;
mod spell;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use dlpcf_kernel::{Ensures, Kernel, LemmaId, Proof, Rule, StepId, Symbol};

use crate::data::{Signature, Types};
use crate::form::Form;
use crate::hash::CertificateHasher;
use crate::layout::Page;
use crate::read::Keep;
use crate::{Error, ErrorKind};
use draft::Draft;
use labels::Labels;
use spell::Speller;

/// The deepest nesting of brackets that a reader takes by default (spec, section 9).
const MAX_NESTING: usize = 2_000;

/// Something that a kernel accepted, with the evidence that the kernel does not keep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Record {
    /// Symbols whose equations call only each other and the symbols of earlier records.
    Define(Vec<Symbol>),
    /// The result of [`Kernel::assume`].
    Assume(LemmaId),
    /// The result of [`Kernel::prove`], and its proof.
    Lemma(LemmaId, Proof),
    /// The result of [`Kernel::derive`], and its rule.
    Step(StepId, Rule),
    /// The arguments of [`Kernel::conclude`].
    Theorem(String, StepId, Proof),
    /// The arguments of [`Kernel::ensure`], which are about the last theorem before this record.
    Ensures(Ensures, StepId, Box<[Proof; 2]>),
    /// The signature of the first-order theorem of this name. It may stand anywhere.
    Signature(String, Signature),
    /// A lemma to put forward as a proposition, under its own name. It may stand anywhere.
    Proposition(LemmaId),
    /// The types that terms and signatures may use. It may stand anywhere, and the last one counts.
    Data(Types),
}

/// The sealed certificate of the theorems among `records`, which `kernel` accepted in this order.
/// Whatever the theorems and propositions do not need is left out. The file has version 1 of the
/// format, unless something in it needs version 2.
///
/// It opens binders in `kernel`, which counts that against its limits. The format cannot share the
/// parts of a proof, nor those parts of an equation that call a symbol of its own record, so either
/// is an error if it is too deep or too large to write out.
pub fn write(kernel: &mut Kernel, records: &[Record]) -> Result<String, Error> {
    write_exchanging(kernel, records, &[])
}

/// Like [`write()`], with the names of the two symbols of each pair exchanged. A kernel's names are
/// for good, and a front end may learn only late which symbol should have one.
pub fn write_exchanging(
    kernel: &mut Kernel,
    records: &[Record],
    pairs: &[[Symbol; 2]],
) -> Result<String, Error> {
    let mut needed = reach::needed(kernel, records)?;
    let mut speller = Speller::new(kernel);
    pairs.iter().for_each(|&pair| speller.exchange(pair));
    let file = assemble::file(&mut speller, &mut needed)?;
    let mut labels = Labels::choose(&mut speller, file.drafts())?;
    // Choosing labels has spelled every term, so the speller now knows what they need.
    let declarations = data::declarations(&needed, &speller.data_types)?;
    let is_added = |draft: &Draft| matches!(draft, Draft::Added(_));
    let fits = speller.fits_version_one() && !file.drafts().flat_map(Draft::walk).any(is_added);
    let mut out = Output::default();
    out.push(&Form::headed("dlpcf", [Form::atom(if fits { 1 } else { 2 })]));
    for (_, statement) in file.statements.iter().chain(&file.propositions) {
        out.push(&labels.fill(&mut speller, statement)?);
    }
    for declaration in &declarations {
        out.push(&labels.fill(&mut speller, declaration)?);
    }
    let stated = file.statements.iter().chain(&file.propositions);
    let stated: HashMap<_, _> = stated.map(|(position, draft)| (*position, draft)).collect();
    for (position, record) in file.records.iter().enumerate() {
        // A statement is read when its record is reached, so its labels are due only then.
        for term in
            stated.get(&position).copied().into_iter().chain([record]).flat_map(Draft::terms)
        {
            labels.introduce(&mut speller, term, |label| out.push(&label))?;
        }
        let form = labels.fill(&mut speller, record)?;
        if nesting(&form) > MAX_NESTING {
            return Err(too_deep());
        }
        out.push(&form);
    }
    Ok(out.page.sealed(out.hasher.finish()))
}

#[derive(Default)]
struct Output {
    page: Page,
    hasher: CertificateHasher,
}

impl Output {
    fn push(&mut self, form: &Form) {
        self.hasher.add(form.to_string().as_bytes());
        self.page.form(form);
    }
}

fn nesting(form: &Form) -> usize {
    form.as_list().map_or(0, |items| 1 + items.iter().map(nesting).max().unwrap_or(0))
}

fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, "a proof or a recursive equation is nested too deeply to write")
}

/// The records are not what [`write`] asks for.
fn misuse(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

fn unknown_form() -> Error {
    misuse("the format cannot express a record")
}
