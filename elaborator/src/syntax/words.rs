//! What the words that reports print for constructors, fields and tags mean. Index terms have them,
//! and so do the steps of a written derivation.

use dlpcf_export::data::{Sort, Types};
use dlpcf_kernel::Role;
use rustc_hash::FxHashMap;

use super::Builder;

/// The most parts of a tuple that a word may mention.
const MAX_PARTS: usize = 10_000;

pub(crate) struct Words<'t> {
    types: &'t Types,
    /// The types that have a constructor of this name, in the order of their declaration.
    owners: FxHashMap<&'t str, Vec<&'t str>>,
}

fn parameters(count: usize) -> Vec<Sort> {
    (0..count).map(Sort::Parameter).collect()
}

impl<'t> Words<'t> {
    pub fn new(types: &'t Types) -> Self {
        let mut owners = FxHashMap::<_, Vec<_>>::default();
        for declaration in types.groups().iter().flatten() {
            for (constructor, _) in &declaration.constructors {
                owners.entry(constructor.as_str()).or_default().push(declaration.name.as_str());
            }
        }
        Words { types, owners }
    }

    /// The type of this name, at its own parameters.
    fn general(&self, name: &str) -> Option<Sort> {
        Some(match name {
            "bool" => Sort::Bool,
            "list" => Sort::List(Box::new(Sort::Parameter(0))),
            _ => {
                Sort::Named(name.into(), parameters(self.types.declaration(name)?.parameters.len()))
            }
        })
    }

    /// The sort that a constructor makes, and its position there. Of several types with one such
    /// name, it is the `wanted` one or else the latest. A tuple has this many `parts`.
    pub fn constructor(
        &self,
        builder: &Builder,
        parts: usize,
        wanted: Option<&str>,
    ) -> Option<(Sort, usize)> {
        let (owner, name) = match builder {
            Builder::Tuple => return Some((Sort::Tuple(parameters(parts)), 0)),
            Builder::Nil => return Some((self.general("list")?, 0)),
            Builder::Cons => return Some((self.general("list")?, 1)),
            Builder::Named(name) if name == "true" || name == "false" => ("bool", name.as_str()),
            Builder::Named(name) => name.rsplit_once('.').or_else(|| {
                let owners = self.owners.get(name.as_str())?;
                Some((*owners.iter().find(|&&it| Some(it) == wanted).or(owners.last())?, name))
            })?,
        };
        let position = self.types.named(owner)?.constructors().iter().position(|it| it.0 == name);
        self.general(owner).zip(position)
    }

    /// The sort that a word such as `fst`, `Node.2` or `tree.tag` takes, and what it reads from it.
    pub fn access(&self, word: &str) -> Option<(Sort, Role)> {
        let tuple = |parts: &str| {
            let parts = parts.parse().ok().filter(|parts| (2..=MAX_PARTS).contains(parts))?;
            Some(Sort::Tuple(parameters(parts)))
        };
        let from_one = |field: &str| field.parse::<usize>().ok()?.checked_sub(1);
        let (sort, role) = match word.rsplit_once('.').unwrap_or(("", word)) {
            ("" | "pair", "fst") => (tuple("2")?, Role::Field(0, 0)),
            ("" | "pair", "snd") => (tuple("2")?, Role::Field(0, 1)),
            ("" | "list", "head") => (self.general("list")?, Role::Field(1, 0)),
            ("" | "list", "tail") => (self.general("list")?, Role::Field(1, 1)),
            ("tuple", last) => match last.split_once("of") {
                Some((field, parts)) => (tuple(parts)?, Role::Field(0, from_one(field)?)),
                None => (tuple(last.strip_prefix("tag")?)?, Role::Tag),
            },
            (owner, "tag") => (self.general(owner)?, Role::Tag),
            (constructor, field) => {
                let (sort, at) = self.constructor(&Builder::Named(constructor.into()), 0, None)?;
                (sort, Role::Field(at, from_one(field)?))
            }
        };
        let exists = match role {
            Role::Field(at, field) => field < self.types.constructors(&sort)[at].len(),
            Role::Make(_) | Role::Tag => true,
        };
        exists.then_some((sort, role))
    }
}
