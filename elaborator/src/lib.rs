//! The untrusted elaborator of dlpcf: from a source file to a derivation.

mod audit;
mod bounds;
mod certify;
mod claims;
mod counting;
mod derivation;
mod drv;
mod error;
mod machine;
mod prover;
mod runs;
mod simple;
mod summaries;
mod syntax;
#[cfg(test)]
mod testing;
mod trace;
mod workbench;

pub use certify::{Basis, Certified, Failure, Omission, Options, Refusal};
pub use error::{Error, ErrorKind, Location};
pub use machine::{Machine, Run};
pub use simple::Source;
pub use trace::{Process, Typing};
