//! Writes a file so that it is never seen half written.

use std::io::{self, Write};
use std::path::Path;

/// Makes `path` hold `contents`. After a failure or a crash, it holds those or what it held before.
///
/// A link is followed, and a file that is replaced keeps its permissions. A device or a pipe cannot
/// be replaced, so it is written to directly.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = path.metadata().ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(path, contents);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Opened like any new file, as a temporary one would be readable by its owner alone.
    let mut file = tempfile::Builder::new()
        .prefix(".dlpcf-")
        .suffix(".tmp")
        .make_in(folder.unwrap_or(Path::new(".")), |path| std::fs::File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
