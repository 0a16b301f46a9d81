//! Where `-o` sends a document. Files are told apart by identity, so no path or link hides one.

use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Status};
use crate::input::{is_dash, label};

pub enum Destination {
    /// `-`, or the plain file that standard output leads to. Opening that anew would lose its position.
    Stdout,
    /// The plain file that standard error leads to.
    Stderr,
    /// Any other file, device or pipe.
    File,
}

impl Destination {
    pub fn of(out: &Path) -> Destination {
        match written(out) {
            _ if is_dash(out) => Destination::Stdout,
            file @ Some(_) if file == Handle::stdout().ok() => Destination::Stdout,
            file @ Some(_) if file == Handle::stderr().ok() => Destination::Stderr,
            _ => Destination::File,
        }
    }
}

/// Fails if writing to `out` would change one of `inputs`.
pub fn spare(
    out: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Failure> {
    let Some(target) = written(out) else { return Ok(()) };
    match inputs.into_iter().find(|input| read(input.as_ref()).as_ref() == Some(&target)) {
        None => Ok(()),
        Some(input) => {
            let out = if is_dash(out) { "standard output".into() } else { label(out) };
            let cause = format!("this is an input, and writing to {out} would change it");
            Err(Failure::new(Status::Usage, input.as_ref(), cause + "; name another file with -o"))
        }
    }
}

fn read(path: &Path) -> Option<Handle> {
    if is_dash(path) { plain(Handle::stdin().ok()?) } else { named(path) }
}

fn written(path: &Path) -> Option<Handle> {
    if is_dash(path) { plain(Handle::stdout().ok()?) } else { named(path) }
}

/// A pipe is not opened, as that could block.
fn named(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// A terminal or a pipe holds nothing that a write could destroy.
fn plain(handle: Handle) -> Option<Handle> {
    handle.as_file().metadata().is_ok_and(|it| it.is_file()).then_some(handle)
}
