//! What a user searches an archive by.

use std::fmt;
use std::str::FromStr;

use crate::form::is_name;
use crate::hash::digits;
use crate::{Certificate, Error, ErrorKind, Hash};

/// Fewer digits would match by chance, and `add` would be a hash.
const SHORTEST_PREFIX: usize = 4;

/// Matches that one error lists.
const MATCHES_SHOWN: usize = 20;

/// The name of a theorem, or the start of a certificate hash or a statement hash.
///
/// A word such as `face` is both. A whole hash is never a name, so no theorem can pose as one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    name: Option<String>,
    prefix: Option<String>,
}

impl Key {
    /// Whether it matches the hash of `certificate`, or one of its theorems.
    pub fn matches(&self, certificate: &Certificate) -> bool {
        !self.meanings(certificate).is_empty()
    }

    /// What the key picks out in `certificate`: the file itself, or a statement however proved.
    pub(super) fn meanings(&self, certificate: &Certificate) -> Vec<Hash> {
        let named = self.name.as_ref().is_some_and(|name| certificate.theorem(name).is_some());
        if named || self.starts(&certificate.hash().to_string()) {
            return vec![certificate.hash()];
        }
        certificate.statement_hashes().filter(|hash| self.starts(&hash.to_string())).collect()
    }

    pub(super) fn starts(&self, hash: &str) -> bool {
        self.prefix.as_ref().is_some_and(|prefix| hash.starts_with(prefix))
    }

    pub(super) fn whole_hash(&self) -> Option<Hash> {
        self.prefix.as_ref()?.parse().ok()
    }

    /// The name, if the key can be nothing else.
    pub(super) fn plain_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| self.prefix.is_none())
    }

    pub(super) fn unmatched(&self) -> Error {
        Error::usage(format!("no certificate matches `{self}`"))
    }

    pub(super) fn unsettled(&self, kind: ErrorKind) -> Error {
        Error::new(kind, format!("`{self}` may mean a file that was not accepted"))
    }

    pub(super) fn ambiguous(&self, files: impl Iterator<Item = String>) -> Error {
        let mut files: Vec<_> = files.collect();
        files.dedup();
        if files.len() > MATCHES_SHOWN {
            let rest = files.drain(MATCHES_SHOWN..).count();
            files.push(format!("and {rest} more"));
        }
        Error::usage(format!("`{self}` has several matches; give more of a hash")).with_terms(files)
    }
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(text: &str) -> Result<Key, Error> {
        let prefix = digits(text).filter(|digits| (SHORTEST_PREFIX..=64).contains(&digits.len()));
        let name = (is_name(text) && text.parse::<Hash>().is_err()).then(|| text.to_owned());
        if name.is_none() && prefix.is_none() {
            return Err(Error::usage(format!(
                "a key is the name of a theorem, or {SHORTEST_PREFIX} to 64 digits of a hash"
            )));
        }
        Ok(Key { name, prefix })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name.as_ref().or(self.prefix.as_ref()).map_or("", String::as_str))
    }
}
