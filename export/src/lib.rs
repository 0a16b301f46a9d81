//! Certificates of dlpcf as hashed s-expressions.

mod error;
mod form;
mod hash;
mod layout;
pub mod notation;
pub mod text;
mod write;

pub use error::{Error, ErrorKind, Position};
pub use hash::Hash;
pub use write::{Record, write};
