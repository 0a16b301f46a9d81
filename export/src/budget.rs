//! Accounting for the work and memory that a check spends outside the kernel.

use dlpcf_kernel::Limits;

use crate::Error;

/// What is left to spend.
pub(crate) struct Budget {
    work: u64,
    memory: usize,
}

impl Budget {
    /// Memory is half the kernel's, so that by default both and the file fit in 1 GiB.
    pub(crate) fn new(limits: &Limits) -> Budget {
        Budget {
            work: limits.work,
            memory: usize::try_from(limits.memory / 2).unwrap_or(usize::MAX),
        }
    }

    pub(crate) fn work(&mut self, units: usize) -> Result<(), Error> {
        self.work = self.work.checked_sub(units as u64).ok_or_else(|| Error::limit("work"))?;
        Ok(())
    }

    /// Charges for turning a number of about this many bits to or from decimal.
    pub(crate) fn decimal(&mut self, bits: u64) -> Result<(), Error> {
        let words = usize::try_from(bits / 64).unwrap_or(usize::MAX);
        self.work(words.saturating_mul(words) / 16)
    }

    pub(crate) fn hold(&mut self, bytes: usize) -> Result<(), Error> {
        self.memory = self.memory.checked_sub(bytes).ok_or_else(|| Error::limit("memory"))?;
        Ok(())
    }

    /// The bytes that something short-lived may take.
    pub(crate) fn room(&self) -> usize {
        self.memory
    }
}
