//! The limits on a source, and the guard that lets a pass recurse as deep as they allow.

use super::{Fault, Span};

/// Bytes in a file and its imports together.
pub(super) const MAX_BYTES: usize = 8 << 20;
/// Digits in one numeral; reading it takes quadratic time.
pub(super) const MAX_DIGITS: usize = 100_000;
/// Depth of brackets, of one definition's term, and of an index term.
pub(super) const MAX_DEPTH: usize = 20_000;
/// `import` items in a file and its imports together.
pub(super) const MAX_IMPORTS: usize = 1_000;
/// Names that those imports bring into scope, counted once for each import.
pub(super) const MAX_IMPORTED_NAMES: usize = 2_000_000;
/// Nodes visited to turn all `let rec .. and ..` groups into nested fixpoints.
pub(super) const MAX_NESTING_WORK: usize = 2_000_000;
/// Tokens that the abbreviations of one `.drv` file stand for, counted at each use.
pub(super) const MAX_EXPANSION: usize = 2_000_000;
/// Variables, constraints or entries of a context in one judgement.
pub(super) const MAX_ENTRIES: usize = 1_000;
/// Depth of a written type, of data in an inferred type, or of a list in a judgement.
pub(crate) const MAX_NESTING: usize = 200;
/// Types in one `type .. and ..`.
pub(super) const MAX_GROUP: usize = 1_000;
/// Tests and bindings visited to find the decision trees of all cases.
pub(super) const MAX_DECISION_WORK: usize = 10_000_000;
/// Nodes that those trees add to the terms, with shared parts counted at each use.
pub(super) const MAX_ADDED_NODES: usize = 1_000_000;
/// Nodes that they add to one `let` item. Certifying that many takes seconds.
pub(super) const MAX_ADDED_TO_ITEM: usize = 100_000;
/// Warnings that are kept. Finding the line of each takes a pass over its file.
pub(super) const MAX_WARNINGS: usize = 100;

/// Runs one level of a recursion, on a new piece of stack if this one is nearly used up.
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}

pub(super) fn check_depth(depth: usize, span: Span) -> Result<(), Fault> {
    if depth > MAX_DEPTH {
        return Err(Fault::limit(
            span,
            format!("this is nested deeper than the limit of {MAX_DEPTH} levels"),
        ));
    }
    Ok(())
}
