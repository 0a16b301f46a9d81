//! What a check allows, and how much it may spend (spec, section 9).

use dlpcf_kernel::Limits;

/// The settings of a check. The default has the limits of `spec.md` and allows nothing extra.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The limits on depth, numbers, work and memory.
    pub limits: Limits,
    /// Bytes in a file.
    pub max_bytes: usize,
    /// The nesting of brackets in a file.
    pub max_nesting: usize,
    /// Accept theorems that rest on assumptions.
    pub allow_assumptions: bool,
    /// Accept a file whose digest is missing or stale.
    pub unsealed: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            limits: Limits::default(),
            max_bytes: 1 << 28,
            max_nesting: 2_000,
            allow_assumptions: false,
            unsealed: false,
        }
    }
}
