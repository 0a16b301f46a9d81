//! Checking and sealing a file, and what is left of it once it is accepted.

use std::borrow::Cow;
use std::fmt;

use dlpcf_kernel::{Kernel, Limits};

use crate::data::Types;
use crate::form::Form;
use crate::notation::{Notation, program_name};
use crate::read::{Keep, read};
use crate::stack::with_stack;
use crate::stated::Stated;
use crate::summary::{Proposition, Summariser, Summary};
use crate::{Error, ErrorKind, Hash, Options, text};

/// A certificate that the kernel has accepted.
pub struct Certificate {
    pub(crate) kernel: Kernel,
    pub(crate) limits: Limits,
    hash: Hash,
    pub(crate) types: Types,
    pub(crate) notation: Notation,
    theorems: Vec<Summary>,
    propositions: Vec<Proposition>,
}

impl Certificate {
    /// The certificate hash.
    pub fn hash(&self) -> Hash {
        self.hash
    }

    /// Whether this is the certificate hash, or the statement hash of a theorem or a proposition.
    pub fn has_hash(&self, hash: Hash) -> bool {
        self.hash == hash || self.statement_hashes().any(|statement| statement == hash)
    }

    /// Those of the theorems, and then those of the propositions.
    pub(crate) fn statement_hashes(&self) -> impl Iterator<Item = Hash> {
        let theorems = self.theorems.iter().map(|theorem| theorem.statement);
        theorems.chain(self.propositions.iter().map(|proposition| proposition.statement))
    }

    /// The theorems, in the order of their records.
    pub fn theorems(&self) -> &[Summary] {
        &self.theorems
    }

    /// The lemmas that it puts forward, in the order of their records.
    pub fn propositions(&self) -> &[Proposition] {
        &self.propositions
    }

    /// The types that it declares.
    pub fn types(&self) -> &Types {
        &self.types
    }

    /// How its terms and names are printed.
    pub fn notation(&self) -> &Notation {
        &self.notation
    }

    /// The kernel that accepted it, which holds the theorems themselves.
    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    /// The theorem of this name.
    pub fn theorem(&self, name: &str) -> Option<&Summary> {
        self.theorems.iter().find(|theorem| theorem.name == name)
    }

    /// The position of the theorem that a user asks for.
    pub(crate) fn position(&self, name: &str) -> Result<usize, Error> {
        self.theorems.iter().position(|theorem| theorem.name == name).ok_or_else(|| {
            let names: Vec<_> = self.theorems.iter().map(|it| program_name(&it.name)).collect();
            let (name, names) = (text::escape(name), names.join(", "));
            let message = format!("there is no theorem `{name}`; the certificate has {names}");
            Error::new(ErrorKind::Usage, message)
        })
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("hash", &self.hash)
            .field("theorems", &self.theorems)
            .field("propositions", &self.propositions)
            .finish_non_exhaustive()
    }
}

/// Checks the bytes of a file from nothing. It brings its own stack, so any thread may call it.
pub fn check(bytes: &[u8], options: &Options) -> Result<Certificate, Error> {
    check_keeping(bytes, options, &mut ())
}

/// Checks a file whose digest may be missing or stale. The text is its canonical form, followed by
/// its digest.
///
/// ```
/// let draft = "(dlpcf 1)
///     (statement seven (for) (returns 7) (weight 0) (program 7))
///     (step s (() () 0 7 (nat 7)) (num))
///     (theorem seven s _)";
/// let options = dlpcf_export::Options::default();
/// let (certificate, text) = dlpcf_export::seal(draft.as_bytes(), &options)?;
/// assert_eq!(dlpcf_export::check(text.as_bytes(), &options)?.hash(), certificate.hash());
/// # Ok::<(), dlpcf_export::Error>(())
/// ```
pub fn seal(draft: &[u8], options: &Options) -> Result<(Certificate, String), Error> {
    let mut canonical = Canonical::default();
    let certificate =
        check_keeping(draft, &Options { unsealed: true, ..*options }, &mut canonical)?;
    canonical.form(&certificate.hash.digest());
    Ok((certificate, canonical.0))
}

/// The canonical form of the forms so far.
#[derive(Default)]
pub(crate) struct Canonical(pub String);

impl Keep for Canonical {
    fn form(&mut self, form: &Form) {
        form.write_canonical(&mut self.0);
        self.0.push('\n');
    }
}

pub(crate) fn check_keeping(
    bytes: &[u8],
    options: &Options,
    keep: &mut dyn Keep,
) -> Result<Certificate, Error> {
    if bytes.len() > options.max_bytes {
        return Err(Error::limit("bytes"));
    }
    let room = usize::try_from(options.limits.memory / 2).unwrap_or(usize::MAX);
    let text = text::view(bytes, room).map_err(|cause| Error::rejected(cause.to_string()))?;
    let (text, options) = (text.ok_or_else(|| Error::limit("memory"))?, &mut { *options });
    if let Cow::Owned(copy) = &text {
        options.limits.memory -= copy.len() as u64;
    }
    with_stack(options.limits, options.max_nesting.min(text.len()), || {
        let (kernel, stated, mut notation, mut budget, hash) = read(&text, options, keep)?;
        let Stated { types, signatures, propositions } = stated;
        notation.learn(&kernel, &types, &signatures);
        let mut summariser = Summariser::new(&kernel, &types, &notation, &mut budget)?;
        let theorems = kernel.theorems().iter().zip(signatures);
        let theorems = theorems.map(|(theorem, signature)| summariser.theorem(theorem, signature));
        let theorems = theorems.collect::<Result<_, _>>()?;
        let propositions = propositions.into_iter().map(|id| summariser.proposition(id));
        let propositions = propositions.collect::<Result<_, _>>()?;
        let limits = options.limits;
        Ok(Certificate { kernel, limits, hash, types, notation, theorems, propositions })
    })
}
