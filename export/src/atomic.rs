//! Writes a file so that it is never seen half written.

use std::fs::{File, Permissions};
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
    replace(&path, contents, old.map(|old| old.permissions()))
}

/// Puts a new file in the place of whatever `path` names, be that a link.
pub(crate) fn replace(
    path: &Path,
    contents: &[u8],
    permissions: Option<Permissions>,
) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let fill = |mut file: &File| {
        permissions.clone().map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        file.write_all(contents)?;
        file.sync_all()
    };
    let mut names = tempfile::Builder::new();
    names.prefix(".dlpcf-").suffix(".tmp");
    let full = match fill_unnamed(folder, &names, fill)? {
        Some(full) => full,
        None => {
            // Opened like any new file, as a temporary one would be readable by its owner alone.
            let file = names.make_in(folder, |path| File::create_new(path))?;
            fill(file.as_file())?;
            file.into_temp_path()
        }
    };
    full.persist(path).map_err(|failure| failure.error)?;
    // This makes the new name outlast a power cut, on the systems that can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Fills a file before it has any name, so that a killed process leaves no part of one behind.
/// Not every file system can.
#[cfg(target_os = "linux")]
fn fill_unnamed(
    folder: &Path,
    names: &tempfile::Builder,
    fill: impl Fn(&File) -> io::Result<()>,
) -> io::Result<Option<tempfile::TempPath>> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let Ok(file) = open(folder, flags, Mode::from_raw_mode(0o666)).map(File::from) else {
        return Ok(None);
    };
    fill(&file)?;
    let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |path: &Path| Ok(linkat(CWD, &handle, CWD, path, AtFlags::SYMLINK_FOLLOW)?);
    Ok(names.make_in(folder, link).ok().map(tempfile::NamedTempFile::into_temp_path))
}

#[cfg(not(target_os = "linux"))]
fn fill_unnamed(
    _: &Path,
    _: &tempfile::Builder,
    _: impl Fn(&File) -> io::Result<()>,
) -> io::Result<Option<tempfile::TempPath>> {
    Ok(None)
}
