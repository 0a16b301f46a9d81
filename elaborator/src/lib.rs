//! The untrusted elaborator of dlpcf: from a source file to a derivation.

mod audit;
mod error;
mod machine;
mod prover;
mod runs;
mod simple;
mod syntax;
#[cfg(test)]
mod testing;
mod trace;
mod workbench;

pub use error::{Error, ErrorKind, Location};
pub use machine::{Machine, Run};
pub use simple::Source;
pub use trace::{Process, Typing};
