//! Why the kernel said no.

use crate::Term;

/// The result of a call to the kernel.
pub type Result<T> = std::result::Result<T, Error>;

/// A refusal. The caller knows which record it was checking, and adds that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A condition of a rule does not hold.
    #[non_exhaustive]
    Rejected {
        /// The rules being checked, innermost first, by their names in `spec.md`.
        rules: Vec<&'static str>,
        /// The condition that failed.
        condition: &'static str,
        /// The terms involved. Of two that should be the same, the one found comes first.
        terms: Vec<Term>,
    },
    /// Evaluation met a call that needs its own value.
    Undefined(Term),
    /// The limit of this name was reached, so there is no verdict.
    Limit(&'static str),
}

impl Error {
    /// Records that the failure arose inside `rule`.
    pub(crate) fn within(mut self, rule: &'static str) -> Error {
        if let Error::Rejected { rules, .. } = &mut self {
            rules.push(rule);
        }
        self
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Error::Rejected { condition, .. } => write!(out, "{condition}"),
            Error::Undefined(_) => write!(out, "a call needs its own value, so it is undefined"),
            Error::Limit(limit) => write!(out, "the limit on {limit} was reached"),
        }
    }
}

impl std::error::Error for Error {}

pub(crate) fn reject<T>(condition: &'static str, terms: &[Term]) -> Result<T> {
    Err(Error::Rejected { rules: Vec::new(), condition, terms: terms.to_vec() })
}

pub(crate) fn require(holds: bool, condition: &'static str, terms: &[Term]) -> Result<()> {
    if holds { Ok(()) } else { reject(condition, terms) }
}

pub(crate) fn require_same(found: Term, expected: Term, condition: &'static str) -> Result<()> {
    require(found == expected, condition, &[found, expected])
}
