//! Whether a certificate reads its numbers as the source's types do.
//!
//! A term names a type, its constructors and how many fields each has, so comparing terms settles
//! those. What the fields hold, and what a theorem's variables stand for, is stated apart from them.

use dlpcf_export::Certificate;
use dlpcf_export::data::Signature;
use dlpcf_export::notation::Notation;

use super::{Audit, UncheckedKind, shown};
use crate::drv::signature_of;
use crate::error::{Error, ErrorKind, quote};
use crate::simple::Source;

/// Types with one name must have one declaration, but for the names of their parameters. A type that
/// the source lacks can be in no term or signature that matches, nor in a declaration that does.
pub(super) fn declarations(source: &Source, certificate: &Certificate) -> Result<(), Error> {
    for theirs in certificate.types().groups().iter().flatten() {
        let Some(ours) = source.data_types().declaration(&theirs.name) else { continue };
        if ours.parameters.len() != theirs.parameters.len()
            || ours.constructors != theirs.constructors
        {
            let [ours, theirs, name] = [
                shown(&Notation::with_data(source.data_types()).declaration(ours)),
                shown(&certificate.notation().declaration(theirs)),
                quote(&ours.name),
            ];
            let message = format!(
                "the type {name} differs: the certificate has {theirs} where this has {ours}"
            );
            return Err(Error::new(ErrorKind::Rejected, message));
        }
    }
    Ok(())
}

impl Audit<'_> {
    /// Compares the signature of each theorem, and notes the types that the certificate lacks.
    pub(super) fn signatures(&mut self) -> Result<(), Error> {
        let (source, certificate) = (self.source, self.certificate);
        let theorems = self.theirs.theorems().iter().zip(certificate.theorems());
        for ((theorem, summary), &def) in theorems.zip(self.subjects) {
            let ours = def.and_then(|def| signature_of(source, def, theorem));
            let on_data = |it: &Option<Signature>| it.clone().filter(|it| !it.is_on_numbers());
            if on_data(&ours) == on_data(&summary.signature) {
                continue;
            }
            let text = |signature: Option<Signature>| {
                let on_numbers = || Signature::on_numbers(summary.params.len());
                shown(&signature.unwrap_or_else(on_numbers).to_string())
            };
            let (name, theirs, ours) =
                (quote(&summary.name), text(summary.signature.clone()), text(ours));
            let message =
                format!("theorem {name} has the signature {theirs} where this has {ours}");
            return Err(match def {
                Some(def) => {
                    source.error(ErrorKind::Rejected, source.definition(def).span, message)
                }
                None => Error::new(ErrorKind::Rejected, message),
            });
        }
        for ours in source.data_types().groups().iter().flatten() {
            if certificate.types().declaration(&ours.name).is_none() {
                self.coverage.omit(UncheckedKind::Type, &ours.name, "not in the certificate");
            }
        }
        Ok(())
    }
}
