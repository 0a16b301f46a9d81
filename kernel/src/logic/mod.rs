//! The logic for side conditions (spec, section 4).

mod arith;
mod closing;
mod compute;
mod equations;
mod inference;
pub mod lemma;
mod polynomial;
pub mod proof;
mod rewrite;
pub mod state;
mod sums;
pub mod transcript;
