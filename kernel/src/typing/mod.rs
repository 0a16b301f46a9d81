//! The type system (spec, sections 3 and 5).

pub mod judgement;
mod rules;
mod sums;
mod types;
