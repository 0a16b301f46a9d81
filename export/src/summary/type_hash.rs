//! The hashes of data types and sorts, which statement hashes cover (spec, section 8).

use std::collections::HashMap;

use super::words::Words;
use crate::budget::Budget;
use crate::data::{Declaration, Sort, Types};
use crate::{Error, Hash};

/// `H(T)` for each declared type.
#[derive(Default)]
pub(super) struct TypeHashes(HashMap<String, Hash>);

impl TypeHashes {
    pub(super) fn new(types: &Types, budget: &mut Budget) -> Result<TypeHashes, Error> {
        let mut hashes = TypeHashes::default();
        for group in types.groups() {
            let mut members = Vec::from_iter(group);
            members.sort_by_key(|member| &member.name);
            let mut record = Words::new("record");
            for member in members {
                record.add(hashes.declaration(member, budget)?);
            }
            let record = record.finish(budget)?;
            for Declaration { name, .. } in group {
                let hash = Words::new("data").and(name).and(record).finish(budget)?;
                hashes.0.insert(name.clone(), hash);
            }
        }
        Ok(hashes)
    }

    /// `H(T)`, from the word that stands for `T` in a file.
    pub(super) fn of(&self, word: String) -> String {
        self.0.get(&word).map_or(word, Hash::to_string)
    }

    fn declaration(&self, declaration: &Declaration, budget: &mut Budget) -> Result<Hash, Error> {
        let mut words = Words::new("type").and(&declaration.name).and(declaration.parameters.len());
        for (name, fields) in &declaration.constructors {
            let fields = self.sorts(fields, budget)?;
            words.add(Words::new("constructor").and(name).and_all(fields).finish(budget)?);
        }
        words.finish(budget)
    }

    /// `s` of each sort.
    pub(super) fn sorts<'s>(
        &self,
        sorts: impl IntoIterator<Item = &'s Sort>,
        budget: &mut Budget,
    ) -> Result<Vec<Hash>, Error> {
        sorts.into_iter().map(|sort| self.sort(sort, budget)).collect()
    }

    fn sort(&self, sort: &Sort, budget: &mut Budget) -> Result<Hash, Error> {
        let parts = self.sorts(sort.parts(), budget)?;
        self.node(sort, parts, budget)
    }

    /// Hashes a sort whose parts are done. A hasher is large, so it is kept out of the recursion.
    #[inline(never)]
    fn node(&self, sort: &Sort, parts: Vec<Hash>, budget: &mut Budget) -> Result<Hash, Error> {
        let (head, word) = match sort {
            Sort::Nat => ("sort", "nat".into()),
            Sort::Bool => ("sort", "bool".into()),
            Sort::List(_) => ("sort", "list".into()),
            Sort::Tuple(_) => ("sort", "*".into()),
            Sort::Parameter(position) => ("parameter", position.to_string()),
            // Records are hashed in order, so only the types of the one in hand are missing.
            Sort::Named(name, _) => match self.0.get(name) {
                Some(hash) => ("sort", hash.to_string()),
                None => ("self", name.clone()),
            },
        };
        Words::new(head).and(word).and_all(parts).finish(budget)
    }
}
