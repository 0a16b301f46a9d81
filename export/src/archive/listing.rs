//! The files of an archive, and the one digest over them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::folder::{self, Found};
use crate::{Error, Hash};

/// What [`folder::search`] finds in an archive, in its order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// All that has to pass a check for the archive to be sound: each certificate, each leftover
    /// that passes for one, and each folder that cannot be searched.
    pub files: Vec<PathBuf>,
    /// The other files, such as a README.
    pub others: Vec<PathBuf>,
    /// The hash of the line `dlpcf-archive`, followed by a line with the name of each of `files`
    /// that is no folder. It covers their contents once each has passed [`Archive::check`](super::Archive::check).
    pub digest: Hash,
    leftovers: BTreeSet<PathBuf>,
}

impl Listing {
    pub(super) fn of(folder: &Path) -> Result<Listing, Error> {
        let unreadable = |cause| Error::usage(format!("cannot read the archive: {cause}"));
        if !folder.metadata().map_err(unreadable)?.is_dir() {
            return Err(Error::usage("an archive is a folder, and this is a file"));
        }
        let (mut files, mut others, mut hasher) = (Vec::new(), Vec::new(), blake3::Hasher::new());
        let mut leftovers = BTreeSet::new();
        hasher.update(b"dlpcf-archive\n");
        for (path, found) in folder::search(folder) {
            match found {
                Found::Unreadable(cause) if path == folder => return Err(unreadable(cause)),
                Found::Other if !is_leftover(&path) => others.push(path),
                Found::Unreadable(_) if path.is_dir() => files.push(path),
                found => {
                    if matches!(found, Found::Other) {
                        leftovers.insert(path.clone());
                    }
                    let name = path.strip_prefix(folder).unwrap_or(&path);
                    hasher.update(name.as_os_str().as_encoded_bytes()).update(b"\n");
                    files.push(path);
                }
            }
        }
        Ok(Listing { files, others, digest: Hash(hasher.finalize()), leftovers })
    }

    /// The files that the folder stands for, as for any command: `files` without the leftovers.
    pub fn certificates(mut self) -> Vec<PathBuf> {
        self.files.retain(|file| !self.leftovers.contains(file));
        self.files
    }
}

/// What a slip or a merge leaves of a certificate, such as `HASH` and `HASH.cert.orig`.
fn is_leftover(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.to_ascii_lowercase().contains(".cert")
        || name.get(..64).is_some_and(|start| start.parse::<Hash>().is_ok())
}
