//! The files of an archive, and the one digest over them.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::text::escape;
use crate::{Error, Hash};

/// The names in a folder, in order. Those that start with a dot are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Each file that passes for a certificate, at any depth, however it is named.
    pub files: Vec<PathBuf>,
    /// The other files, such as a README.
    pub others: Vec<PathBuf>,
    /// The hash of the line `dlpcf-archive`, followed by a line with the name of each of `files`.
    /// It covers their contents once each has passed [`Archive::check`](super::Archive::check).
    pub digest: Hash,
}

impl Listing {
    pub(super) fn of(folder: &Path) -> Result<Listing, Error> {
        let unreadable = |cause: &dyn ToString| {
            Error::usage(format!("cannot read the archive: {}", escape(&cause.to_string())))
        };
        if !folder.metadata().map_err(|cause| unreadable(&cause))?.is_dir() {
            return Err(Error::usage("an archive is a folder, and this is a file"));
        }
        let (mut files, mut others, mut hasher) = (Vec::new(), Vec::new(), blake3::Hasher::new());
        hasher.update(b"dlpcf-archive\n");
        let visible = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        for entry in
            WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(visible)
        {
            let entry = entry.map_err(|cause| unreadable(&cause))?;
            if entry.file_type().is_dir() {
                continue;
            }
            if passes_for_a_certificate(&entry.file_name().to_string_lossy()) {
                let name = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                hasher.update(name.as_os_str().as_encoded_bytes()).update(b"\n");
                files.push(entry.into_path());
            } else {
                others.push(entry.into_path());
            }
        }
        Ok(Listing { files, others, digest: Hash(hasher.finalize()) })
    }
}

/// This takes in what a slip or a merge leaves behind, such as `HASH` and `HASH.cert.orig`.
fn passes_for_a_certificate(name: &str) -> bool {
    name.to_ascii_lowercase().contains(".cert")
        || name.get(..64).is_some_and(|start| start.parse::<Hash>().is_ok())
}
