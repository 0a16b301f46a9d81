//! The untrusted elaborator of dlpcf: from a source file to a derivation.
//!
//! A [`Source`] is a file that is parsed and simply typed. It can be run, traced and certified. A
//! mistake here cannot make a false theorem, as long as `dlpcf_export::check` has the last word.
//!
//! ```
//! use dlpcf_elaborator::{Options, Source};
//!
//! let text = "let rec dbl n = ifz n then 0 else succ (succ (dbl (pred n)))";
//! let source = Source::parse("dbl.pcf", text)?;
//! assert_eq!(source.run("dbl", &[3u8.into()], 1_000)?.weight, 8);
//!
//! let certified = source.certify(&Options::default())?;
//! let certificate = dlpcf_export::check(certified.text.as_bytes(), &Default::default())?;
//! assert_eq!(certificate.theorems()[0].weight, "2*n + 2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod bounds;
mod certify;
mod claims;
mod core;
mod counting;
mod derivation;
mod drv;
mod error;
mod machine;
mod options;
mod outcome;
mod prover;
mod runs;
mod shorten;
mod simple;
mod sizes;
mod summaries;
mod syntax;
#[cfg(test)]
mod testing;
mod trace;
mod translate;
mod typing;
mod workbench;

pub use audit::{Unchecked, UncheckedKind};
pub use error::{Error, ErrorKind, Location, Warning};
pub use machine::{Evaluation, Machine, Run};
pub use options::Options;
pub use outcome::{Basis, Certified, Failure, Omission, OmissionKind, Refusal, Theorem};
pub use simple::Source;
pub use trace::{Process, Typing};
pub use workbench::with_depth;
