//! Certificates of dlpcf as hashed s-expressions.

mod error;
mod form;
mod hash;
mod layout;
pub mod notation;
pub mod text;

pub use error::{Error, ErrorKind, Position};
pub use hash::Hash;
