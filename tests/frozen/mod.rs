//! Certificates as each format version wrote them. No file under this folder ever changes: every
//! later release has to accept it, with the same hashes.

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
