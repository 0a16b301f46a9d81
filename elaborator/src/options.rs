//! What a caller may choose about a certification.

/// The prover's units of work in one unit of [`Options::search`].
const WORK: u64 = 10_000;

/// How to certify a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The one definition to certify. By default, all the file's own that take no function.
    pub only: Option<String>,
    /// Keeps an exact recurrence as the weight, where the default is a closed upper bound.
    pub exact: bool,
    /// Certifies each function that has no claim by running it, on all inputs up to this.
    pub up_to: Option<u64>,
    /// The steps of the machine that one such run may take.
    pub fuel: u64,
    /// The work that the search may take for one recursion, lemma or claim.
    pub search: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options { only: None, exact: false, up_to: None, fuel: 1_000_000, search: 300 }
    }
}

impl Options {
    pub(crate) fn work(&self) -> u64 {
        self.search.saturating_mul(WORK)
    }
}
