//! Writes a file so that it is never seen half written.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Links that one path may pass through, as on Linux.
const MAX_LINKS: usize = 40;

/// Makes `path` hold `contents`, with the effect that `cp` has: a link is followed, a dangling link
/// or a file that may not be written is refused, and a file keeps its owner, its permissions and
/// its other names. A device, a pipe or an open descriptor such as `/dev/stdout` is appended to.
///
/// After a failure or a crash, the file holds `contents` or what it held before. The exception is a
/// file that no new one can stand in for, such as one with a second hard link. That is written in
/// place, where lack of room leaves it as it was but a crash may not.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = match path.metadata() {
        Ok(old) => old,
        Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(cause),
        Err(_) if path.is_symlink() => {
            return Err(io::Error::new(ErrorKind::NotFound, "it is a link to a missing file"));
        }
        Err(_) => return replace(path, contents, None),
    };
    if !old.is_file() || is_descriptor(path) {
        return File::options().append(true).open(path)?.write_all(contents);
    }
    // Renaming asks only for the folder's permission. This asks for the file's.
    let old = File::options().write(true).open(path)?;
    let target = links(path).last();
    match replace(target.as_deref().unwrap_or(path), contents, Some(&old)) {
        Err(cause) if is_irreplaceable(&cause) => overwrite(&old, contents),
        outcome => outcome,
    }
}

/// `path`, and then the target of each link in turn.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS + 1)
}

/// Whether `path` leads through `/dev/fd` or `/proc/*/fd`. The shell has opened such a file, and
/// has emptied it already if that was wanted.
fn is_descriptor(path: &Path) -> bool {
    links(path).any(|path| {
        folder_of(&path).canonicalize().is_ok_and(|folder| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        })
    })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The folder takes no new file, the old one is a mount point, or [`imitate`] failed.
fn is_irreplaceable(cause: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported};
    matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy | Unsupported)
}

/// Writes the end first, so that a full disk or a limit on size is met while the old bytes stand.
fn overwrite(mut file: &File, contents: &[u8]) -> io::Result<()> {
    let length = file.metadata()?.len();
    let last = contents.len().saturating_sub(1);
    let (start, end) = contents.split_at(usize::try_from(length).map_or(last, |it| it.min(last)));
    file.seek(SeekFrom::Start(start.len() as u64))?;
    if let Err(cause) = file.write_all(end) {
        // The first failure is the one to report.
        let _ = file.set_len(length);
        return Err(cause);
    }
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}

/// Makes `new` like `old` in all but its contents.
fn imitate(new: &File, old: &File) -> io::Result<()> {
    let wanted = old.metadata()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if wanted.nlink() > 1 || fchown(new, Some(wanted.uid()), Some(wanted.gid())).is_err() {
            return Err(ErrorKind::Unsupported.into());
        }
    }
    new.set_permissions(wanted.permissions())?;
    #[cfg(target_os = "linux")]
    if attributes(new) != attributes(old) {
        return Err(ErrorKind::Unsupported.into());
    }
    Ok(())
}

/// The extended attributes, which include access control lists. A value that may not be read is `None`.
#[cfg(target_os = "linux")]
fn attributes(file: &File) -> std::collections::BTreeMap<Vec<u8>, Option<Vec<u8>>> {
    // Linux allows neither the list of names nor a value to be longer.
    let [mut names, mut value] = [(); 2].map(|()| vec![0u8; 1 << 16]);
    let length = rustix::fs::flistxattr(file, &mut names[..]).unwrap_or(0);
    let names = names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty());
    let entry = |name: &[u8]| {
        let length = rustix::fs::fgetxattr(file, name, &mut value[..]);
        (name.to_vec(), length.ok().map(|length| value[..length].to_vec()))
    };
    names.map(entry).collect()
}

/// Puts a new file in the place of whatever `path` names, be that a link. It is made `like` another.
pub(crate) fn replace(path: &Path, contents: &[u8], like: Option<&File>) -> io::Result<()> {
    let folder = folder_of(path);
    let fill = |mut file: &File| {
        like.map_or(Ok(()), |old| imitate(file, old))?;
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
