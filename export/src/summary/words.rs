//! The function `#` of statement hashes (spec, section 8).

use std::fmt::Display;
use std::io::Write;

use crate::budget::Budget;
use crate::{Error, Hash};

/// What hashing one word costs in work.
const WORD_WORK: usize = 8;

/// `#(head ...)`, one word at a time.
pub(super) struct Words(blake3::Hasher, usize);

impl Words {
    pub(super) fn new(head: &str) -> Words {
        let mut words = Words(blake3::Hasher::new(), 0);
        words.0.update(b"dlpcf-statement");
        words.add(head);
        words
    }

    pub(super) fn add(&mut self, word: impl Display) {
        // A hasher takes whatever it is given, so there is no error to pass on.
        let _ = write!(self.0, " {word}");
        self.1 += 1;
    }

    pub(super) fn and(self, word: impl Display) -> Words {
        self.and_all([word])
    }

    pub(super) fn and_all(mut self, words: impl IntoIterator<Item = impl Display>) -> Words {
        words.into_iter().for_each(|word| self.add(word));
        self
    }

    pub(super) fn finish(&self, budget: &mut Budget) -> Result<Hash, Error> {
        let blocks = usize::try_from(self.0.count() / 64).unwrap_or(usize::MAX);
        budget.work(WORD_WORK * self.1.max(blocks))?;
        Ok(Hash(self.0.finalize()))
    }
}
