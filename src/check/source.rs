//! `--source`: what is said of a source file that a certificate matches.

use std::path::Path;

use dlpcf_elaborator::{Source, Unchecked};
use dlpcf_export::{Certificate, notation};
use serde_json::{Value, json};

use super::Findings;
use crate::failure::Failure;
use crate::input::label;
use crate::report::row;

/// Holds the certificate of `file` against the `source` at `path`.
pub fn audit(
    source: &Source,
    path: &Path,
    file: &Path,
    certificate: &mut Certificate,
) -> Result<Findings, Failure> {
    let unchecked = source.audit_reporting(certificate).map_err(|error| {
        let failure = Failure::from(error);
        Failure { text: format!("{}: {}", label(file), failure.text), ..failure }
    })?;
    let caveat = if unchecked.is_empty() { "" } else { ", apart from what is not covered" };
    let mut rows = row("source", format!("{} matches{caveat}", label(path)));
    rows.extend(unchecked.chunk_by(|a, b| (a.kind, a.reason) == (b.kind, b.reason)).map(uncovered));
    let fields = vec![
        ("source", path.to_string_lossy().into()),
        ("unchecked", unchecked.iter().map(object).collect()),
    ];
    Ok(Findings { rows, fields })
}

fn object(item: &Unchecked) -> Value {
    json!({ "kind": item.kind.to_string(), "name": item.name, "reason": item.reason })
}

/// One row for items of one kind and reason, of which there is at least one.
fn uncovered(items: &[Unchecked]) -> String {
    let names = Vec::from_iter(items.iter().map(|it| format!("`{}`", notation::name(&it.name))));
    let (plural, verb) = if items.len() == 1 { ("", "is") } else { ("s", "are") };
    let (Unchecked { kind, reason, .. }, names) = (&items[0], names.join(", "));
    row("UNCHECKED", format!("{kind}{plural} {names} {verb} not covered: {reason}"))
}
