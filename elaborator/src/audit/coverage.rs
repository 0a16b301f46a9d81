//! What an audit does not cover.

use std::fmt;

use super::programs::theorem_names;
use crate::simple::Source;
use crate::syntax::DefId;

/// Something that a certificate does not vouch for, though it matches the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unchecked {
    /// What it is.
    pub kind: UncheckedKind,
    /// A claim and a hint go by their definition, and a hidden definition is `NAME.hidden`.
    pub name: String,
    /// Why it is not covered, in words that suit one item or several.
    pub reason: &'static str,
}

/// What may go uncovered. It displays as a noun in lower case, such as `index function`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum UncheckedKind {
    /// A `let` item, or a member of one.
    Definition,
    /// A `claim` item.
    Claim,
    /// The `decreases` clause of a claim, or of a lemma that is covered.
    Hint,
    /// A `derivation` item.
    Derivation,
    /// The steps before the last of a `derivation` item, and the rules that it names.
    Proof,
    /// A `lemma` item, with its `decreases` clause.
    Lemma,
    /// An `assume` item.
    Assumption,
    /// An `index` item.
    IndexFunction,
    /// A symbol that a theorem uses, and to which the source gives no meaning.
    Symbol,
    /// A declared type.
    Type,
}

impl fmt::Display for UncheckedKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Definition => "definition",
            Self::Claim => "claim",
            Self::Hint => "hint",
            Self::Derivation => "derivation",
            Self::Proof => "proof",
            Self::Lemma => "lemma",
            Self::Assumption => "assumption",
            Self::IndexFunction => "index function",
            Self::Symbol => "symbol",
            Self::Type => "type",
        })
    }
}

pub(super) struct Coverage {
    /// Of the definitions, by position.
    names: Vec<String>,
    unchecked: Vec<Unchecked>,
}

impl Coverage {
    pub fn new(source: &Source) -> Self {
        Coverage { names: theorem_names(source), unchecked: Vec::new() }
    }

    pub fn omit(&mut self, kind: UncheckedKind, name: &str, reason: &'static str) {
        self.unchecked.push(Unchecked { kind, name: name.into(), reason });
    }

    /// Notes something that goes by the name of `def`.
    pub fn omit_about(&mut self, kind: UncheckedKind, def: DefId, reason: &'static str) {
        let name = self.names[def.position()].clone();
        self.unchecked.push(Unchecked { kind, name, reason });
    }

    /// By kind and reason, and then in the order of the text.
    pub fn finish(mut self) -> Vec<Unchecked> {
        self.unchecked.sort_by_key(|it| (it.kind, it.reason));
        self.unchecked
    }
}
