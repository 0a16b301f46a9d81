//! Hashes, and the certificate hash over the canonical form (spec, section 8).

use std::fmt;
use std::str::FromStr;

use crate::form::Form;
use crate::{Error, ErrorKind};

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

/// It reads in either case, and with `blake3:` before it, as in a digest.
impl FromStr for Hash {
    type Err = Error;

    fn from_str(text: &str) -> Result<Hash, Error> {
        let hash = digits(text).and_then(|digits| blake3::Hash::from_hex(digits).ok());
        hash.map(Hash)
            .ok_or_else(|| Error::new(ErrorKind::Usage, "a hash has 64 hexadecimal digits"))
    }
}

/// The digits of a hash or of its start, as a hash displays them.
pub(crate) fn digits(text: &str) -> Option<String> {
    let text = text.trim();
    let digits = text.strip_prefix("blake3:").unwrap_or(text);
    digits.bytes().all(|byte| byte.is_ascii_hexdigit()).then(|| digits.to_ascii_lowercase())
}

/// Computes the certificate hash from the canonical form of every form of a file but the digest, in order.
#[derive(Default)]
pub(crate) struct CertificateHasher {
    hasher: blake3::Hasher,
    /// Lines that wait to be hashed. BLAKE3 is several times faster on many chunks at once.
    waiting: Vec<u8>,
}

const BATCH_BYTES: usize = 1 << 16;

impl CertificateHasher {
    pub(crate) fn add(&mut self, canonical: &[u8]) {
        self.waiting.extend_from_slice(canonical);
        self.waiting.push(b'\n');
        if self.waiting.len() >= BATCH_BYTES {
            self.hasher.update(&self.waiting);
            self.waiting.clear();
            self.waiting.shrink_to(4 * BATCH_BYTES);
        }
    }

    pub(crate) fn finish(&self) -> Hash {
        Hash(self.hasher.clone().update(&self.waiting).finalize())
    }
}
