//! Names for bound variables and for the fields in patterns, chosen so that none hides another.

use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Kernel, Term};

use super::{Notation, variable_name};

/// How many numbers in a row are tried to make the name of a binder new.
const SHORT_SEARCH: usize = 16;

/// The words of the source language, which a bound variable must not be called.
const KEYWORDS: &str = "and assume claim costs decreases defined else fix forest fun if ifz import \
    in index lemma let log2 max min pred rec requires returns shows succ sum then";

/// A name for a bound variable: its stem, with a number after it unless that is 0.
pub(super) struct Name {
    stem: String,
    number: usize,
}

impl Name {
    pub(super) fn text(&self) -> String {
        if self.number == 0 { self.stem.clone() } else { format!("{}{}", self.stem, self.number) }
    }
}

/// The names around a part. Each differs from the others and from all free names.
pub(super) struct Names<'a> {
    notation: &'a Notation,
    bound: Vec<Name>,
    /// The binders around the whole term, by distance.
    outer: HashMap<usize, String>,
    taken: HashSet<String>,
    /// How many binders of each name are written, with their scope still to come: `let a = `.
    announced: HashMap<String, usize>,
    /// For each stem, the numbers that the binders around have given it.
    numbers: HashMap<String, Vec<usize>>,
    /// Where a long search for a number goes on. It only grows, so all searches take linear time.
    spare: usize,
}

impl<'a> Names<'a> {
    pub(super) fn avoiding(
        notation: &'a Notation,
        kernel: &Kernel,
        term: Term,
        outer: HashMap<usize, String>,
    ) -> Names<'a> {
        let free = kernel.free(term).iter().map(|&free| variable_name(kernel, free));
        let taken = free.map(String::from).chain(outer.values().cloned()).collect();
        let (bound, announced, numbers, spare) = Default::default();
        Names { notation, bound, outer, taken, announced, numbers, spare }
    }

    /// Whether a variable in scope has this name.
    pub(super) fn has(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.has(name)
            || KEYWORDS.split(' ').any(|keyword| keyword == name)
            || self.notation.is_reserved(name)
    }

    /// The number to try after `number`, in a search that began at `first`.
    fn next(&mut self, number: usize, first: usize) -> usize {
        if number < first + SHORT_SEARCH {
            return number + 1;
        }
        self.spare = number.max(self.spare) + 1;
        self.spare
    }

    /// A variable in a source file has no dot in its name.
    pub(super) fn fresh(&mut self, suggestion: String) -> Name {
        let stem = suggestion.replace('.', "_");
        let last = self.numbers.get(&stem).and_then(|numbers| numbers.last());
        let mut name = Name { number: last.map_or(0, |last| last + 1), stem };
        let first = name.number;
        while self.is_taken(&name.text()) {
            name.number = self.next(name.number, first);
        }
        *self.announced.entry(name.text()).or_default() += 1;
        name
    }

    pub(super) fn enter(&mut self, name: Name) {
        self.announced.entry(name.text()).and_modify(|count| *count -= 1);
        self.taken.insert(name.text());
        self.numbers.entry(name.stem.clone()).or_default().push(name.number);
        self.bound.push(name);
    }

    pub(super) fn leave(&mut self) {
        if let Some(name) = self.bound.pop() {
            self.taken.remove(&name.text());
            self.numbers.entry(name.stem).or_default().pop();
        }
    }

    /// The number of binders around, within the term.
    pub(super) fn depth(&self) -> usize {
        self.bound.len()
    }

    pub(super) fn at(&self, distance: usize) -> String {
        if let Some(name) = self.bound.iter().rev().nth(distance) {
            return name.text();
        }
        let beyond = distance - self.bound.len();
        self.outer.get(&beyond).cloned().unwrap_or_else(|| format!("?{beyond}"))
    }

    /// Names for the fields of one pattern, with one number after all their stems. They stay taken
    /// until they are released.
    pub(super) fn take(&mut self, stems: &[char]) -> Vec<String> {
        let mut number = 0;
        loop {
            let numbered = |stem: &char| Name { stem: stem.to_string(), number }.text();
            let names: Vec<String> = stems.iter().map(numbered).collect();
            if !names.iter().any(|name| self.is_taken(name) || self.announced.get(name) > Some(&0))
            {
                self.taken.extend(names.iter().cloned());
                return names;
            }
            number = self.next(number, 0);
        }
    }

    pub(super) fn release(&mut self, name: &str) {
        self.taken.remove(name);
    }
}
