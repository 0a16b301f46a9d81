//! Files as editors save them, sealing, and writing to disk.

use std::fs;

use dlpcf_export::{ErrorKind, Options, check, seal, write_atomically};

use crate::{SAMPLE, accept, edit, lenient, refuse};

fn saved_in_many_ways(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!(";{}{text}", "語".repeat(10_000))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{A0}").into(),
        text.trim_end().into(),
        [b"; caf\xE9 \"(\\", text.as_bytes()].concat(),
    ]
}

#[test]
fn the_way_a_file_is_saved_changes_no_hash_and_no_position() {
    let (clean, wrong) = (accept(SAMPLE), edit(SAMPLE, "(succ var)", "(succ nowhere)"));
    for bytes in saved_in_many_ways(SAMPLE) {
        let certificate = check(&bytes, &Options::default()).unwrap();
        assert_eq!((certificate.hash(), certificate.theorems()), (clean.hash(), clean.theorems()));
    }
    for bytes in saved_in_many_ways(&wrong) {
        let error = refuse(bytes, &lenient(), ErrorKind::Rejected);
        assert_eq!(error.to_string(), "15:57: in step body: `nowhere` is not an earlier step");
    }
}

#[test]
fn sealing_gives_the_canonical_form_and_its_digest() {
    let options = Options::default();
    let (certificate, sealed) = seal(SAMPLE.as_bytes(), &options).unwrap();
    let (canonical, digest) = sealed.split_at(sealed.find("(digest").unwrap());
    assert_eq!(digest, format!("(digest blake3:{})\n", blake3::hash(canonical.as_bytes())));
    assert_eq!(check(sealed.as_bytes(), &options).unwrap().hash(), certificate.hash());
    for draft in [canonical, &sealed, &format!("{canonical}(digest stale)")] {
        assert_eq!(seal(draft.as_bytes(), &options).unwrap().1, sealed);
    }
}

#[test]
fn a_write_replaces_the_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.cert");
    for contents in ["a long first text", "second"] {
        write_atomically(&path, contents.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), contents);
    }
    write_atomically(&folder.path().join("missing/a.cert"), b"").unwrap_err();
    write_atomically(&folder.path().join("b.cert/"), b"").unwrap_err();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_write_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [plain, file, link] = ["plain", "file", "link"].map(|name| folder.path().join(name));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    fs::write(&plain, "").unwrap();
    write_atomically(&file, b"old").unwrap();
    assert_eq!(mode(&file), mode(&plain));

    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_atomically(&link, b"new").unwrap();
    assert_eq!((fs::read(&file).unwrap(), mode(&file)), (b"new".to_vec(), 0o640));
    assert!(link.is_symlink());
}
