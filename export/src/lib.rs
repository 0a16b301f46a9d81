//! Certificates of dlpcf as hashed s-expressions.
//!
//! [`write()`] makes one from what a kernel has accepted, and [`check`] has a new kernel accept it
//! again. [`Certificate`] then tells what its theorems say.
//!
//! ```
//! use dlpcf_export::{ErrorKind, Options, check};
//!
//! let bytes = std::fs::read("tests/data/sample.cert")?;
//! let certificate = check(&bytes, &Options::default())?;
//! for theorem in certificate.theorems() {
//!     println!("{} takes at most {} substitution steps", theorem.name, theorem.weight);
//! }
//! assert_eq!(certificate.theorem("inc").unwrap().weight, "1");
//!
//! let cut_short = check(&bytes[..bytes.len() / 2], &Options::default());
//! assert_eq!(cut_short.unwrap_err().kind(), ErrorKind::Rejected);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod archive;
mod atomic;
mod batch;
mod bound;
mod budget;
mod certificate;
pub mod data;
mod error;
pub mod folder;
mod form;
mod hash;
mod layout;
#[doc(hidden)]
pub mod machine;
pub mod notation;
mod options;
mod read;
mod show;
mod stack;
mod stated;
mod summary;
pub mod text;
mod write;

pub use atomic::write_atomically;
pub use batch::in_order;
pub use bound::{Bound, Figures, Instance, Outlook, Shortfall};
pub use certificate::{Certificate, check, seal};
pub use error::{Error, ErrorKind, Position};
pub use hash::Hash;
pub use options::Options;
pub use show::{Format, View, show};
pub use summary::{Assumption, Equation, Promise, Proposition, Summary};
pub use write::{Record, write, write_exchanging};
