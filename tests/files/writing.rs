//! `-o` spares every input, and treats any other file as `cp` does.

use std::os::unix::fs::MetadataExt;

use super::NOBODY;
use crate::{Folder, SAMPLE};

/// Runs `command` with each way of sending its output to `input`, which must stay as it is.
fn is_spared(folder: &Folder, command: &str, input: &str) {
    let before = folder.read(input);
    folder.sh(&format!("ln -sf {input} soft; ln -f {input} hard; ln -sfn . here"));
    for out in
        ["$f", "./$f", "\"$PWD/$f\"", "here/$f", "soft", "hard", "/dev/stdout >> $f", "- >> $f"]
    {
        let outcome = folder.shell(&format!("f={input}; dlpcf {command} -o {out}"));
        outcome.fails(2, &["this is an input"]);
        assert_eq!(folder.read(input), before, "{command} -o {out}");
    }
}

#[test]
fn show_and_get_spare_what_they_read() {
    let folder = Folder::new();
    is_spared(&folder, "show sample.cert", "sample.cert");
    is_spared(&folder, "show soft", "sample.cert");
    is_spared(&folder, "show - < sample.cert", "sample.cert");
    is_spared(&folder, "show /dev/stdin < sample.cert", "sample.cert");

    folder.sh("dlpcf archive add a sample.cert");
    is_spared(&folder, "archive get a inc", folder.sh("ls a/*").trim());
    folder.write("a/other.cert", "kept");
    folder.shell("dlpcf archive get a inc -o a/other.cert").fails(2, &["this is an input"]);
    assert_eq!(folder.read("a/other.cert").unwrap(), "kept");
}

#[cfg(feature = "elaborator")]
#[test]
fn certify_spares_the_source_and_each_import() {
    let folder = Folder::new();
    folder.write("lib/lib.pcf", "import \"../dbl.pcf\"");
    folder.write("m.pcf", "import \"lib/lib.pcf\"\nlet four n = dbl 2");
    for input in ["m.pcf", "lib/lib.pcf", "dbl.pcf"] {
        is_spared(&folder, "certify m.pcf", input);
        is_spared(&folder, "certify - < m.pcf", input);
    }
    folder.shell("ln -s dbl.pcf m.cert; dlpcf certify m.pcf").fails(2, &["dbl.pcf", "m.cert"]);
    assert_eq!(folder.read("dbl.pcf").unwrap(), crate::SOURCE);
}

#[test]
fn seal_may_replace_its_draft_but_not_append_to_it() {
    let folder = Folder::new();
    let draft = &SAMPLE[..SAMPLE.find("(digest").unwrap()];
    folder.write("draft", draft);
    folder.shell("dlpcf seal draft -o /dev/stdout >> draft").fails(2, &["this is an input"]);
    assert_eq!(folder.read("draft").unwrap(), draft);
    folder.sh("dlpcf seal draft -o draft && dlpcf check draft");
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let folder = Folder::new();
    let shown = folder.sh("dlpcf show sample.cert");
    folder.sh("ln -s /dev/stdout link");
    for out in
        ["/dev/stdout >>", "link >>", "/dev/stderr 2>>", "/dev/fd/3 3>>", "/proc/self/fd/1 >>"]
    {
        folder.sh(&format!("echo old > log; dlpcf show sample.cert -o {out} log"));
        assert_eq!(folder.read("log").unwrap(), format!("old\n{shown}"), "{out}");
    }
    folder.sh("{ echo old; dlpcf show sample.cert -o /dev/stdout; echo new; } > log");
    assert_eq!(folder.read("log").unwrap(), format!("old\n{shown}new\n"));
}

#[test]
fn a_report_does_not_spoil_a_certificate_in_the_same_file() {
    let folder = Folder::new();
    for out in ["out", "/dev/stdout"] {
        folder.sh(&format!("dlpcf seal sample.cert -o {out} > out && dlpcf check out"));
    }
}

#[test]
fn a_link_is_followed_and_a_dangling_one_is_refused() {
    let folder = Folder::new();
    folder.sh("mkdir d; ln -s ../target d/link; ln -s d/link link");
    folder.shell("dlpcf show sample.cert -o link").fails(2, &["link: ", "a missing file"]);
    assert_eq!(folder.read("target"), None);

    folder.sh("echo old > target; chmod 640 target; dlpcf show sample.cert -o link");
    assert!(folder.metadata("link").is_symlink() && folder.metadata("d/link").is_symlink());
    assert_eq!(folder.read("target").unwrap(), folder.sh("dlpcf show sample.cert"));
    assert_eq!(folder.metadata("target").mode() & 0o777, 0o640);
}

#[test]
fn a_file_keeps_its_other_names_and_survives_a_lack_of_room() {
    let folder = Folder::new();
    folder.sh("echo old > out; ln out other");
    let full = folder.shell("trap '' XFSZ; ulimit -f 1; dlpcf seal sample.cert -o out");
    full.fails(2, &["out: ", "File too large"]);
    assert_eq!(folder.read("out").unwrap(), "old\n");

    for old in ["old\n".to_owned(), SAMPLE.repeat(3)] {
        folder.write("out", &old);
        folder.sh("dlpcf seal sample.cert -o out");
        assert_eq!(folder.read("other").unwrap(), folder.sh("dlpcf seal sample.cert -o -"));
    }
}

#[test]
fn the_permission_that_counts_is_the_files() {
    let folder = Folder::new();
    let locked = "echo old > out; chmod 444 out; dlpcf show sample.cert -o out";
    folder.unprivileged(locked).fails(2, &["out: ", "Permission denied"]);
    assert_eq!(folder.read("out").unwrap(), "old\n");

    let open = "mkdir d; echo old > d/out; chmod 555 d; dlpcf show sample.cert -o d/out";
    let outcome = folder.unprivileged(open);
    folder.sh("chmod 755 d");
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    assert_eq!(folder.read("d/out").unwrap(), folder.sh("dlpcf show sample.cert"));
}

/// Only root can set up a file of another user. For anyone else, these are the user's own files.
#[test]
fn a_file_keeps_its_owner() {
    let folder = Folder::new();
    folder.sh("echo old | tee theirs ours; chmod 666 theirs ours");
    if folder.is_roots() {
        folder.sh(&format!("chown {NOBODY}:{NOBODY} theirs"));
    }
    let owners =
        || ["theirs", "ours"].map(|name| folder.metadata(name)).map(|it| (it.uid(), it.gid()));
    let before = owners();
    folder.sh("dlpcf show sample.cert -o theirs");
    assert_eq!(folder.unprivileged("dlpcf show sample.cert -o ours").code, 0);
    assert_eq!(owners(), before);
    for name in ["theirs", "ours"] {
        assert_eq!(folder.read(name).unwrap(), folder.sh("dlpcf show sample.cert"));
    }
}

#[test]
fn add_keeps_the_file_that_it_replaces() {
    let folder = Folder::new();
    folder.sh("dlpcf archive add a sample.cert; cp assuming.cert a/*.cert");
    folder.shell("dlpcf archive add a sample.cert").fails(0, &["a/.replaced"]);
    folder.sh("cmp assuming.cert a/.replaced/*.cert && dlpcf archive verify a");
}

#[test]
fn an_error_has_its_path_and_its_cause() {
    let folder = Folder::new();
    for (line, path, cause) in [
        ("check no.cert", "no.cert", "No such file"),
        ("show sample.cert -o no/out", "no/out", "No such file"),
        ("show sample.cert -o d", "d: ", "Is a directory"),
        ("seal sample.cert -o /dev/full", "/dev/full", "No space left"),
        ("archive list no", "no: ", "No such file"),
        ("archive add dbl.pcf/a sample.cert", "dbl.pcf/a", "Not a directory"),
    ] {
        folder.shell(&format!("mkdir -p d; dlpcf {line}")).fails(2, &[path, cause]);
    }
}
