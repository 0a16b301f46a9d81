//! From the text of a file and its imports to a [`Program`] in which every name is resolved.
//!
//! A definition takes three forms. The parser gives the `surface` as it is written. Resolving its
//! names gives a [`Tree`], which still has patterns and is what types are inferred for. [`lower`]
//! then compiles the patterns away, and gives the [`Term`] that all later stages read.
//!
//! Every tree lives in an arena, so dropping or cloning one needs no recursion.

mod abbreviations;
mod cursor;
mod data;
mod derivation;
mod derivation_parser;
mod files;
mod grounding;
mod index;
mod index_data;
mod index_parser;
mod keywords;
mod lexer;
mod limits;
mod load;
mod lower;
mod notation;
mod parser;
mod program;
mod resolve;
mod scope;
mod statement_parser;
mod surface;
mod term;
#[cfg(test)]
mod tests;
mod tree;
mod words;

pub(crate) use data::Constructor;
pub(crate) use derivation::{Derivation, RuleName, WrittenStep, WrittenType};
pub(crate) use files::{Fault, Span};
pub(crate) use index::{
    Builder, Callee, Claim, Comparison, Condition, Index, IndexCase, IndexFunction, IndexId,
    IndexPattern, Lemma, Operator, Relation, Returns,
};
pub(crate) use limits::{MAX_NESTING, deeper};
pub(crate) use load::{load, parse};
pub(crate) use lower::{Lowered, lower};
pub(crate) use program::{DefId, Program};
pub(crate) use statement_parser::RESULT;
pub(crate) use term::{Definition, Group, Term, TermId};
pub(crate) use tree::{Annotation, Case, Operation, Pattern, PatternId, Tree, TreeId, VarId};
pub(crate) use words::Words;

/// Declares a position in an arena. The limits keep every arena far below 2³² entries.
macro_rules! arena_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) fn new(position: usize) -> Self {
                Self(u32::try_from(position).expect("the limits bound every arena"))
            }

            pub(crate) fn position(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use arena_id;
