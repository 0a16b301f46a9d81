//! Limits, and the accounting that enforces them (spec, section 9).

use std::cell::Cell;

use crate::{Error, Kernel, Result};

/// How much the kernel may spend before it gives up with [`Error::Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Units of work in all.
    pub work: u64,
    /// Bytes held at one time, by estimate.
    pub memory: u64,
    /// The depth of a term, a proof or an evaluation.
    pub depth: usize,
    /// Bits in one number.
    pub bits: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { work: 200_000_000, memory: 1 << 29, depth: 200_000, bits: 1 << 20 }
    }
}

impl Limits {
    /// A stack size that is enough for `depth`. Pages that are never reached cost nothing.
    pub fn stack_bytes(&self) -> usize {
        // Frames are larger in a build without optimisation.
        let level = if cfg!(debug_assertions) { 16_384 } else { 8_192 };
        self.depth.saturating_add(1024).saturating_mul(level)
    }
}

/// The work of finding or adding one entry in a table.
pub(crate) const LOOKUP: usize = 4;

pub(crate) struct Meter {
    pub limits: Limits,
    work: Cell<u64>,
    memory: Cell<u64>,
}

fn spend(spent: &Cell<u64>, amount: u64, limit: u64, name: &'static str) -> Result<()> {
    spent.set(spent.get().saturating_add(amount));
    if spent.get() <= limit { Ok(()) } else { Err(Error::Limit(name)) }
}

impl Meter {
    pub fn new(limits: Limits) -> Meter {
        Meter { limits, work: Cell::new(0), memory: Cell::new(0) }
    }

    pub fn work(&self, units: usize) -> Result<()> {
        spend(&self.work, units as u64, self.limits.work, "work")
    }

    pub fn hold(&self, bytes: usize) -> Result<()> {
        spend(&self.memory, bytes as u64, self.limits.memory, "memory")
    }

    pub fn held(&self) -> u64 {
        self.memory.get()
    }

    pub fn release(&self, bytes: usize) {
        self.release_to(self.held().saturating_sub(bytes as u64));
    }

    /// Gives back all but `bytes`.
    pub fn release_to(&self, bytes: u64) {
        self.memory.set(bytes);
    }

    /// Runs `task`, which keeps none of the memory that it holds.
    pub fn briefly<T>(&self, task: impl FnOnce() -> T) -> T {
        let (before, result) = (self.held(), task());
        self.release_to(before);
        result
    }

    pub fn depth(&self, depth: usize) -> Result<()> {
        if depth <= self.limits.depth { Ok(()) } else { Err(Error::Limit("depth")) }
    }

    /// Admits a number of this many bits, and gives its length in machine words.
    pub fn number(&self, bits: u64) -> Result<usize> {
        let words = usize::try_from(bits / 64 + 1).ok();
        words.filter(|_| bits <= self.limits.bits).ok_or(Error::Limit("bits"))
    }

    /// Charges for multiplying or dividing numbers of these sizes.
    pub fn product(&self, left_bits: u64, right_bits: u64) -> Result<()> {
        self.work(self.number(left_bits)?.saturating_mul(self.number(right_bits)?) / 16 + 1)
    }
}

impl Kernel {
    /// Allows `work` more units from now on, whatever was spent before.
    pub fn refuel(&mut self, work: u64) {
        self.meter.limits.work = work;
        self.meter.work.set(0);
    }
}
