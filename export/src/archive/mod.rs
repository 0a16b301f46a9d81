//! Keeps certificates in a plain folder, each in a file that is named by its hash.
//!
//! The folder has no index and no lock, so copying or merging two of them file by file gives
//! another.

mod key;
mod listing;

use std::fs::{self, File};
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

pub use self::key::Key;
pub use self::listing::Listing;
use crate::batch::in_order;
use crate::certificate::check_keeping;
use crate::layout::Page;
use crate::read::Keep;
use crate::text::escape;
use crate::{Certificate, Error, ErrorKind, Hash, Options, atomic, folder};

/// Where files go that had the name of a certificate and other bytes. Its dot hides it from a search.
const REPLACED: &str = ".replaced";

/// A folder of certificates, and the settings that they are checked with.
#[derive(Clone, Debug)]
pub struct Archive {
    folder: PathBuf,
    options: Options,
}

/// What [`Archive::add`] had to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Added {
    /// It wrote a new file.
    New,
    /// Nothing: the file was there.
    Present,
    /// It replaced a file that had the right name and other bytes. That file is now in
    /// [`Archive::replaced`].
    Restored,
}

impl Archive {
    /// The archive in `folder`, which need not exist yet. It takes only sealed certificates,
    /// whatever `options` says.
    pub fn new(folder: impl Into<PathBuf>, options: &Options) -> Archive {
        Archive { folder: folder.into(), options: Options { unsealed: false, ..*options } }
    }

    /// Where the certificate with this hash belongs.
    pub fn path(&self, hash: Hash) -> PathBuf {
        self.folder.join(format!("{hash}.cert"))
    }

    /// The folder that keeps each file which [`Archive::add`] has replaced.
    pub fn replaced(&self) -> PathBuf {
        self.folder.join(REPLACED)
    }

    /// Checks a certificate, and then stores it.
    ///
    /// The stored bytes depend on the hash alone, and appear in one step. So it does not matter
    /// which of two writers wins.
    pub fn add(&self, bytes: &[u8]) -> Result<(Certificate, Added), Error> {
        let mut page = Page::default();
        let certificate = check_keeping(bytes, &self.options, &mut page)?;
        let (path, text) = (self.path(certificate.hash()), page.sealed(certificate.hash()));
        if text.len() > self.options.max_bytes {
            return Err(Error::limit("bytes"));
        }
        // In this order, a file that another writer has just stored is not taken for a damaged one.
        let added = match path.symlink_metadata().map(|_| read(&path, text.len())) {
            Err(_) => Added::New,
            Ok(Ok(stored)) if stored == text.as_bytes() => {
                return Ok((certificate, Added::Present));
            }
            Ok(_) => Added::Restored,
        };
        if added == Added::Restored {
            self.set_aside(&path, certificate.hash()).map_err(|cause| {
                let (from, to) = (name(&path), name(&self.replaced()));
                Error::usage(format!("cannot move {from} out of the way, to {to}: {cause}"))
            })?;
        }
        fs::create_dir_all(&self.folder)
            .and_then(|()| atomic::replace(&path, text.as_bytes(), None))
            .map_err(|cause| {
                Error::usage(format!("cannot store it in {}: {cause}", name(&self.folder)))
            })?;
        Ok((certificate, added))
    }

    /// What is in the way may be the only copy of another certificate, under the wrong name.
    fn set_aside(&self, path: &Path, hash: Hash) -> io::Result<()> {
        fs::create_dir_all(self.replaced())?;
        let mut names = tempfile::Builder::new();
        let place =
            names.prefix(&format!("{hash}-")).suffix(".cert").tempfile_in(self.replaced())?;
        match fs::rename(path, &place) {
            Ok(()) => place.keep().map(drop).map_err(|failure| failure.error),
            // Another writer has moved it.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
            Err(cause) => Err(cause),
        }
    }

    /// What the folder holds now, going by names alone.
    pub fn listing(&self) -> Result<Listing, Error> {
        Listing::of(&self.folder)
    }

    /// Checks a file of the [`Listing`] from nothing, and checks that it is where it belongs.
    pub fn check(&self, file: &Path) -> Result<Certificate, Error> {
        self.check_keeping(file, &mut ())
    }

    /// The files that `key` may match. Only [`Key::matches`] can tell which of them do.
    pub fn candidates(&self, key: &Key) -> Result<Vec<PathBuf>, Error> {
        let named = key.whole_hash().map(|hash| self.path(hash));
        if let Some(file) = named.filter(|file| file.symlink_metadata().is_ok()) {
            return Ok(vec![file]);
        }
        let mut files = self.listing()?.certificates();
        if let Some(name) = key.plain_name() {
            files.retain(|file| self.may_mention(file, name));
        }
        Ok(files)
    }

    /// The one certificate that `key` matches, checked, with its text. Any proof of a statement
    /// will do, so a key that matches one statement hash gives the first by name.
    ///
    /// `skipped` hears of each file that could not be searched. If `key` starts the name of such a
    /// file, no other is given in its place.
    pub fn get(
        &self,
        key: &Key,
        jobs: NonZeroUsize,
        mut skipped: impl FnMut(&Path, &Error),
    ) -> Result<(Certificate, String), Error> {
        let (mut matches, mut failure, mut meant) = (Vec::new(), None, false);
        let files = self.candidates(key)?;
        // A lone candidate needs no search, only the check that follows.
        let file = if let [only] = &files[..] {
            only.clone()
        } else {
            let work = |file: &PathBuf| self.check(file).map(|found| key.meanings(&found));
            in_order(&files, jobs, &self.options, work, |file, outcome| match outcome {
                Ok(meanings) => matches.extend(meanings.into_iter().map(|hash| (hash, file))),
                Err(error) => {
                    skipped(file, &error);
                    meant |= key.starts(&file.file_name().unwrap_or_default().to_string_lossy());
                    failure.get_or_insert(error.kind());
                }
            });
            match (&matches[..], failure) {
                (_, Some(kind)) if meant || matches.is_empty() => return Err(key.unsettled(kind)),
                ([], _) => return Err(key.unmatched()),
                ([(first, file), rest @ ..], _) if rest.iter().all(|(hash, _)| hash == first) => {
                    PathBuf::clone(file)
                }
                _ => return Err(key.ambiguous(matches.iter().map(|(_, file)| name(file)))),
            }
        };
        let mut page = Page::default();
        let certificate = self.check_keeping(&file, &mut page).map_err(|error| {
            skipped(&file, &error);
            key.unsettled(error.kind())
        })?;
        if !key.matches(&certificate) {
            return Err(key.unmatched());
        }
        let text = page.sealed(certificate.hash());
        Ok((certificate, text))
    }

    fn check_keeping(&self, file: &Path, keep: &mut dyn Keep) -> Result<Certificate, Error> {
        let bytes = read(file, self.options.max_bytes).map_err(|cause| {
            let spent = cause.kind() == io::ErrorKind::OutOfMemory;
            let kind = if spent { ErrorKind::Limit } else { ErrorKind::Usage };
            Error::new(kind, format!("cannot read it: {cause}"))
        })?;
        let certificate = check_keeping(&bytes, &self.options, keep)?;
        match self.path(certificate.hash()) {
            place if place == file => Ok(certificate),
            place => Err(Error::rejected(format!("it is misnamed: it should be {}", name(&place)))),
        }
    }

    /// A file that cannot be read may hold anything, and its check will say why.
    fn may_mention(&self, file: &Path, word: &str) -> bool {
        let Ok(bytes) = read(file, self.options.max_bytes) else { return true };
        bytes.len() > self.options.max_bytes || {
            let text = crate::text::view(&bytes, bytes.len()).ok().flatten();
            text.is_none_or(|text| text.contains(word))
        }
    }
}

/// Stops one byte past `limit`, so that the caller can tell. A pipe is refused, as it could block.
fn read(file: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let kind = file.metadata()?.file_type();
    if kind.is_dir() {
        // A listing has a folder only if it cannot be searched, and this gives the cause.
        fs::read_dir(file)?;
    }
    folder::require_plain(kind)?;
    let mut bytes = Vec::new();
    File::open(file)?.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn name(path: &Path) -> String {
    escape(&path.to_string_lossy())
}
