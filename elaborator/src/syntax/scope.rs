//! The binders around a place in a term, with a lookup that does not slow down as they nest.

use std::collections::HashMap;

pub(super) struct Scope<'a, T> {
    meanings: HashMap<&'a str, Vec<T>>,
    order: Vec<&'a str>,
}

impl<'a, T: Copy> Scope<'a, T> {
    pub(super) fn new() -> Self {
        Self { meanings: HashMap::new(), order: Vec::new() }
    }

    pub(super) fn depth(&self) -> usize {
        self.order.len()
    }

    pub(super) fn bind(&mut self, name: &'a str, meaning: T) {
        self.meanings.entry(name).or_default().push(meaning);
        self.order.push(name);
    }

    /// Leaves the innermost `count` binders.
    pub(super) fn unbind(&mut self, count: usize) {
        for name in self.order.drain(self.order.len() - count..) {
            self.meanings.entry(name).or_default().pop();
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name)?.last().copied()
    }
}
