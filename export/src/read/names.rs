//! A name space: each name is given once, and used only afterwards.

use foldhash::HashMap;

use super::fault::{At, Read, expected, quote, reject};
use crate::budget::Budget;
use crate::form::{Form, is_label, is_name};

/// What one entry costs in memory, apart from its name.
const ENTRY_BYTES: usize = 96;

pub(super) struct Names<T> {
    /// What the names stand for, as a message says it.
    noun: &'static str,
    entries: HashMap<Box<str>, T>,
}

impl<T: Clone> Names<T> {
    pub(super) fn new(noun: &'static str) -> Names<T> {
        Names { noun, entries: HashMap::default() }
    }

    pub(super) fn find(&self, name: &str) -> Option<T> {
        self.entries.get(name).cloned()
    }

    pub(super) fn get<'f>(&self, name: &'f Form) -> Read<'f, T> {
        match name.as_atom().map(|atom| (atom, self.find(atom))) {
            Some((_, Some(value))) => Ok(value),
            Some((atom, None)) if is_name(atom) || is_label(atom) => {
                reject(name, format!("{} is not an earlier {}", quote(name), self.noun))
            }
            _ => expected(name, &format!("the name of a {}", self.noun)),
        }
    }

    /// `name` must be an atom of the right class.
    pub(super) fn give<'f>(
        &mut self,
        name: &'f Form,
        value: T,
        budget: &mut Budget,
    ) -> Read<'f, ()> {
        let atom = name.as_atom().unwrap_or_default();
        budget.hold(ENTRY_BYTES + atom.len()).at(name)?;
        match self.entries.insert(atom.into(), value) {
            None => Ok(()),
            Some(_) => reject(name, format!("{} already names a {}", quote(name), self.noun)),
        }
    }
}
