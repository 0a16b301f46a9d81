//! Hash tables that are quick on handles, which are most of the kernel's keys.
//!
//! No verdict depends on a hash, as the tables compare keys in full. Only time does: keys that were
//! chosen to collide would slow a look-up, unseen by the meter. So the hash has a random secret,
//! and no table is ever listed in its order, which would give the secret away.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, Hasher, RandomState};
use std::sync::LazyLock;

pub(crate) type Map<K, V> = HashMap<K, V, BuildHasherDefault<Mixer>>;
pub(crate) type Set<K> = HashSet<K, BuildHasherDefault<Mixer>>;

/// A table with room for what most uses put in it, as growing costs more than filling.
pub(crate) fn roomy<K, V>() -> Map<K, V> {
    Map::with_capacity_and_hasher(28, Default::default())
}

static SECRET: LazyLock<[u64; 2]> =
    LazyLock::new(|| [0, 1].map(|n: u8| RandomState::new().hash_one(n)));

/// Takes in a word by multiplying with a secret factor, and folding the product's halves together.
pub(crate) struct Mixer {
    state: u64,
    factor: u64,
}

impl Default for Mixer {
    fn default() -> Mixer {
        let [state, factor] = *SECRET;
        Mixer { state, factor }
    }
}

impl Mixer {
    #[expect(clippy::cast_possible_truncation, reason = "both halves are kept")]
    fn mixed(&self, word: u64) -> u64 {
        let product = u128::from(self.state ^ word) * u128::from(self.factor);
        (product >> 64) as u64 ^ product as u64
    }
}

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        self.write_u64(rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        self.state = self.mixed(word);
    }

    /// One more round, as a single one leaves consecutive handles bunched under some secrets.
    fn finish(&self) -> u64 {
        self.mixed(0)
    }
}
