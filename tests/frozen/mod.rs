//! What earlier releases wrote and offered, which every later one has to honour.
//!
//! `1/` has certificates of format version 1. `release/` has what release 0.1.0 made: `files/` with
//! sources and their certificates, an `archive/` of those, and `transcript.jsonl` with the JSON that
//! it printed for them. No file in either folder ever changes.

#[cfg(feature = "elaborator")]
mod api;
#[cfg(feature = "elaborator")]
mod transcript;

use std::fs;
use std::path::Path;

/// Each line of `hashes.txt` has a file, its certificate hash and its statement hashes.
#[test]
fn version_1_is_still_accepted_with_the_same_hashes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/1");
    let listed = fs::read_to_string(folder.join("hashes.txt")).unwrap();
    assert_eq!(listed.lines().count() + 1, fs::read_dir(&folder).unwrap().count());
    for line in listed.lines() {
        let (file, hashes) = line.split_once(' ').unwrap();
        let bytes = fs::read(folder.join(file)).unwrap();
        let certificate = dlpcf_export::check(&bytes, &Default::default()).unwrap();
        let statements = certificate.theorems().iter().map(|it| it.statement.to_string());
        let found: Vec<_> =
            [certificate.hash().to_string()].into_iter().chain(statements).collect();
        assert_eq!(found.join(" "), hashes, "{file}");
    }
}

#[test]
fn the_archive_of_the_release_gives_back_each_certificate() {
    let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/release");
    let mut options = dlpcf_export::Options::default();
    options.allow_assumptions = true;
    let archive = dlpcf_export::archive::Archive::new(release.join("archive"), &options);
    let files = archive.listing().unwrap().files;
    assert_eq!(files.len(), 14);
    for file in files {
        let key = file.file_stem().unwrap().to_str().unwrap().parse().unwrap();
        let skipped = |file: &Path, error: &_| panic!("{}: {error}", file.display());
        let (_, text) = archive.get(&key, std::num::NonZeroUsize::MIN, skipped).unwrap();
        assert_eq!(text, fs::read_to_string(&file).unwrap());
    }
}
