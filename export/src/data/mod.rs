//! How numbers are read as values (spec, sections 2.2, 6.2 and 7.3).
//!
//! The kernel has one sort of index and knows a type only as a way of coding. What the fields
//! hold, and so what a code means to a reader, is kept here, for sources and certificates alike.
//!
//! ```
//! use dlpcf_export::data::{Datum, Sort, Types};
//!
//! let rows = Sort::List(Box::new(Sort::Tuple(vec![Sort::Nat, Sort::Bool])));
//! assert_eq!(rows.to_string(), "(nat * bool) list");
//! let value = Datum::parse("(1, true) :: [2, false]", &rows, &Types::default())?;
//! assert_eq!(value.to_string(), "[(1, true); (2, false)]");
//! # Ok::<(), String>(())
//! ```

mod datum;
mod decode;
mod literal;
mod parse;
mod sample;
mod sort;
#[cfg(test)]
mod tests;
mod types;
mod unfold;

pub use datum::{Datum, Node};
pub(crate) use sample::Filling;
pub use sort::{Signature, Sort};
pub use types::{Declaration, Types, list_type, tuple_type};
