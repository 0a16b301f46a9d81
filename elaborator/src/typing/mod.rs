//! Builders for the typing rules (spec, section 5). Each works out its conclusion from its premises,
//! and has the kernel check it. Inferred derivations, written ones and those from runs all use these.

mod binders;
mod rules;
mod structural;
mod types;

pub(crate) use binders::Copies;
pub(crate) use rules::{app, ax, branch_scope, ifz, ifz_by, neighbour, num, op, shift};
pub(crate) use structural::{Condition, prove_in, reuse, subs, subs_together};
pub(crate) use types::{Context, copy_variable, first_order, join, once, union, with_count};
