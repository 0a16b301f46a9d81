//! The abstract machine (spec, section 1), for the terms of a certificate and those of a source.
//!
//! Plots, `run`, `trace` and derivations from runs all use this one. No verdict rests on it. It is
//! public only so that the elaborator can share it, and may change in any release.

mod heap;
mod number;
mod operators;
mod process;
mod program;
#[cfg(test)]
mod tests;

pub use heap::{Closure, Env, Heap};
pub use number::{Code, Number, Shape};
pub use operators::MAX_BITS;
pub use process::{Frame, Process, Strategy, Transition};
pub use program::{Node, Program, Variable};

/// Why a run has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// It needs more steps than it was given.
    OutOfFuel,
    /// Its arithmetic on large numbers takes longer than that many steps would.
    OutOfWork,
    /// It needs more stack frames, bindings and pairs than it was given.
    OutOfMemory,
    /// A product has more than [`MAX_BITS`] bits.
    NumberTooLarge,
    /// The result shares its parts, and has too many to be written out.
    ResultTooLarge,
    /// The program is not well typed, or the arguments do not fit its type.
    Stuck,
}
