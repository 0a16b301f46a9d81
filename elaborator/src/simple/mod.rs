//! Simple types: inference over a resolved program, and the well-typed [`Source`] that results.

mod infer;
mod notation;
mod source;
#[cfg(test)]
mod tests;
mod types;
mod unify;

pub use source::Source;
pub(crate) use types::{Type, TypeId};
