//! The reading side of the crate, through its public interface.

mod bound;
mod data;
mod files;
mod hashes;
mod hostile;
mod limits;
mod refusals;
mod summaries;

use dlpcf_export::{Certificate, Error, ErrorKind, Options, check};

const SAMPLE: &str = include_str!("../data/sample.cert");
const ASSUMING: &str = include_str!("../data/assuming.cert");
const LISTS: &str = include_str!("../data/lists.cert");
const RULES: &str = include_str!("../data/rules.cert");

/// For drafts: any digest will do, and so will assumptions.
fn lenient() -> Options {
    let mut options = Options::default();
    (options.unsealed, options.allow_assumptions) = (true, true);
    options
}

#[track_caller]
fn accept(draft: &str) -> Certificate {
    check(draft.as_bytes(), &lenient()).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refuse(text: impl AsRef<[u8]>, options: &Options, kind: ErrorKind) -> Error {
    let error = check(text.as_ref(), options).expect_err("the file must be refused");
    assert_eq!(error.kind(), kind, "{error}");
    error
}

/// `text` with the first `old` changed to `new`.
#[track_caller]
fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "nothing to edit: {old}");
    text.replacen(old, new, 1)
}

/// A correct draft, but for `records`, which start on line 2.
fn with_records(records: &str) -> String {
    format!(
        "(dlpcf 1) (statement seven (for) (returns 7) (weight 0) (program 7))
{records}
(step seven (() () 0 7 (nat 7)) (num)) (theorem seven seven _)"
    )
}

/// A draft of the theorem `id n` under `conditions`, which may use `records`.
fn conditional(records: &str, conditions: &str) -> String {
    format!(
        "(dlpcf 1)
         (statement id (for n) (requires {conditions}) (returns n) (weight $w) (program (fun x x)))
         {records}
         (index $w (+ 1 (sum a 1 0)))
         (scope outer () (n) {conditions})
         (scope inner outer (a) (< a 1))
         (step x (inner ((x (nat n))) 0 x (nat n)) (ax))
         (step id (outer () $w (fun x x) (modal a 1 (nat n) (nat n))) (lam x x))
         (theorem id id _)"
    )
}

/// Labels `$0` to `$levels`, each of which is `join` of two copies of the one before.
fn doubling(base: &str, join: &str, levels: usize) -> String {
    let next = |level| format!("(index ${} ({join} ${level} ${level}))\n", level + 1);
    format!("(index $0 {base})\n") + &(0..levels).map(next).collect::<String>()
}
