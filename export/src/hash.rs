//! Hashes, and the certificate hash over the canonical form (spec, section 8).

use std::fmt;

use crate::form::Form;

/// A 256-bit BLAKE3 hash. It displays as 64 lower-case hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hash(pub(crate) blake3::Hash);

impl Hash {
    /// The record `(digest blake3:HEX)` that ends a certificate with this hash.
    pub(crate) fn digest(self) -> Form {
        Form::headed("digest", [Form::atom(format_args!("blake3:{self}"))])
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.to_hex())
    }
}

/// Computes the certificate hash from every form of a file but the digest, in order.
#[derive(Default)]
pub(crate) struct CertificateHasher {
    hasher: blake3::Hasher,
    line: String,
}

impl CertificateHasher {
    pub(crate) fn add(&mut self, form: &Form) {
        self.line.clear();
        form.write_canonical(&mut self.line);
        self.line.push('\n');
        self.hasher.update(self.line.as_bytes());
    }

    pub(crate) fn finish(&self) -> Hash {
        Hash(self.hasher.finalize())
    }
}
