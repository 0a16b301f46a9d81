//! Certificates of dlpcf as hashed s-expressions.

mod error;
mod form;
mod hash;
pub mod text;

pub use error::{Error, ErrorKind, Position};
pub use hash::Hash;
