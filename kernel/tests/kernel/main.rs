//! Tests of the kernel through its API. What a certificate can express is tested by the conformance
//! suite, in `tests/conformance/` at the root of the workspace.

mod accounts;
mod api;
mod data;
mod expr;
mod limits;
mod meaning;
mod properties;
mod random;
mod steps;
mod table;
