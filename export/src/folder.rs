//! Which files a folder stands for. `certificates/replay/cli.py` follows the same rule.

use std::fs::{self, DirEntry, FileType};
use std::io;
use std::path::{Path, PathBuf};

/// What a search finds at one path.
#[derive(Debug)]
#[non_exhaustive]
pub enum Found {
    /// A plain file whose name ends in `.cert`, in any case.
    Certificate,
    /// A folder or a link that cannot be searched, or something that is named as a certificate and
    /// is no plain file. A certificate may be missing from the search.
    Unreadable(io::Error),
    /// Any other file.
    Other,
}

/// All that is under `folder`, at any depth and in order of name.
///
/// Names that start with a dot are left out. Links are followed, but for one to a folder that the
/// search is already inside: all that is behind it is found anyway.
pub fn search(folder: &Path) -> Vec<(PathBuf, Found)> {
    let mut search = Search::default();
    search.visit(folder.to_owned(), |search| search.folder(folder));
    search.found
}

/// Whether a file with this name is taken for a certificate.
fn has_certificate_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cert"))
}

/// Reading a pipe or a device could block for ever.
pub(crate) fn require_plain(kind: FileType) -> io::Result<()> {
    if kind.is_file() { Ok(()) } else { Err(io::Error::other("it is not a plain file")) }
}

#[derive(Default)]
struct Search {
    found: Vec<(PathBuf, Found)>,
    /// The folders that the search is inside.
    inside: Vec<Identity>,
}

impl Search {
    /// A folder gives `None`, as it stands for what is in it.
    fn visit(&mut self, path: PathBuf, look: impl FnOnce(&mut Self) -> io::Result<Option<Found>>) {
        let found = look(self).unwrap_or_else(|cause| Some(Found::Unreadable(cause)));
        self.found.extend(found.map(|found| (path, found)));
    }

    fn folder(&mut self, path: &Path) -> io::Result<Option<Found>> {
        let identity = Identity::of(path)?;
        if !self.inside.contains(&identity) {
            let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
            entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
            entries.sort_by_cached_key(DirEntry::file_name);
            self.inside.push(identity);
            for entry in entries {
                self.visit(entry.path(), |search| search.entry(&entry));
            }
            self.inside.pop();
        }
        Ok(None)
    }

    fn entry(&mut self, entry: &DirEntry) -> io::Result<Option<Found>> {
        let (path, mut kind) = (entry.path(), entry.file_type()?);
        let named = has_certificate_name(&path);
        if kind.is_symlink() {
            match path.metadata() {
                Ok(target) => kind = target.file_type(),
                Err(cause) if named || !leads_nowhere(&cause) => return Err(cause),
                Err(_) => {}
            }
        }
        if kind.is_dir() {
            self.folder(&path)
        } else if named {
            require_plain(kind).map(|()| Some(Found::Certificate))
        } else {
            Ok(Some(Found::Other))
        }
    }
}

/// The same for every path to one folder. On Unix it needs no absolute path, which would take the
/// permission of each folder above.
#[derive(PartialEq)]
struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl Identity {
    fn of(folder: &Path) -> io::Result<Identity> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            folder.metadata().map(|it| Identity((it.dev(), it.ino())))
        }
        #[cfg(not(unix))]
        folder.canonicalize().map(Identity)
    }
}

/// Whether a link has no target. After any other failure, it may lead to a folder.
fn leads_nowhere(cause: &io::Error) -> bool {
    #[cfg(unix)]
    if rustix::io::Errno::from_io_error(cause) == Some(rustix::io::Errno::LOOP) {
        return true;
    }
    matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}
