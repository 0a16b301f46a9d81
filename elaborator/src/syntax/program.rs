//! A file with its imports, once its names are resolved.

use std::collections::HashMap;
use std::sync::Arc;

use super::data::{Constructor, DataTypes, TypeName};
use super::files::Files;
use super::index::Indices;
use super::tree::Trees;
use super::{Claim, Derivation, IndexFunction, Lemma, Span, TreeId, arena_id};

arena_id! {
    /// A top-level definition, numbered in the order in which they are read.
    DefId
}

/// The name of a top-level definition, and where it stands.
pub(crate) struct Heading {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) imported: bool,
}

/// What each top-level name means at some place in a file.
#[derive(Clone, Default)]
pub(super) struct Globals {
    pub(super) definitions: HashMap<Arc<str>, DefId>,
    /// Only those that a `type` item declares.
    pub(super) types: HashMap<Arc<str>, TypeName>,
    /// Only those that a `type` item declares.
    pub(super) constructors: HashMap<Arc<str>, Constructor>,
}

impl Globals {
    pub(super) fn count(&self) -> usize {
        self.definitions.len() + self.types.len() + self.constructors.len()
    }

    /// Adds the names of `later`, which hide those that are here.
    pub(super) fn extend(&mut self, later: Self) {
        self.definitions.extend(later.definitions);
        self.types.extend(later.types);
        self.constructors.extend(later.constructors);
    }
}

/// A file with its imports. Every list is in the order of reading.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) files: Files,
    pub(crate) trees: Trees,
    pub(crate) data: DataTypes,
    pub(crate) indices: Indices,
    pub(crate) headings: Vec<Heading>,
    /// The definitions of each `let` item. In a `let rec`, each is a `Fix` in which the variables
    /// of the other members are free.
    pub(crate) groups: Vec<Vec<(DefId, TreeId)>>,
    pub(crate) functions: Vec<IndexFunction>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) lemmas: Vec<Lemma>,
    pub(crate) derivations: Vec<Derivation>,
    /// For each derivation, the trees that become the terms of its steps.
    pub(super) steps: Vec<Vec<TreeId>>,
    /// Whether the root file is a `.drv`.
    pub(crate) by_hand: bool,
    /// As they stand at the end of the root file.
    pub(super) globals: Globals,
}

impl Program {
    pub(crate) fn lookup(&self, name: &str) -> Option<DefId> {
        self.globals.definitions.get(name).copied()
    }
}
