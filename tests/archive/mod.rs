//! `dlpcf archive`, and the ways of spreading a check over threads and machines.

use std::fs;
use std::process::Command;

use super::{Folder, SAMPLE};

const SAMPLE_HASH: &str = "ea600a631e226225759fca91178db237a6d51afff36972aea49051f92c64db89";
const LOOSE_STATEMENT: &str = "323846b6b9ce4b8ad29ff77221d04c4ee08d74f5c7eb753f6d88416441285467";

impl Folder {
    /// Writes a certificate whose theorem `name` says that the program `n` returns `n`.
    fn numeral(&self, file: &str, name: &str, n: usize) -> String {
        let draft = format!(
            "(dlpcf 1) (statement {name} (for) (returns {n}) (weight 0) (program {n}))
             (step s (() () 0 {n} (nat {n})) (num)) (theorem {name} s _)"
        );
        let (certificate, text) =
            dlpcf_export::seal(draft.as_bytes(), &Default::default()).unwrap();
        self.write(file, &text);
        certificate.hash().to_string()
    }

    /// Every name in the folder `a`, hidden ones too.
    fn stored(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join("a")).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The archive `a`, with `sample.cert` and `count` more.
    fn with_archive(count: usize) -> Folder {
        let folder = Folder::new();
        folder.write("many/sample.cert", SAMPLE);
        (0..count).for_each(|n| drop(folder.numeral(&format!("many/{n}.cert"), "number", n)));
        assert_eq!(folder.run("archive add a many").code, 0);
        folder
    }

    fn digest(&self) -> String {
        let objects = self.run("archive verify a --json").objects();
        objects.last().unwrap()["digest"].as_str().unwrap().to_owned()
    }
}

#[test]
fn an_archive_is_filled_searched_and_verified() {
    let folder = Folder::new();
    folder.numeral("one.cert", "number", 1);
    folder.numeral("two.cert", "number", 2);
    folder.write("empty/README.md", "");
    insta::assert_snapshot!(folder.transcript(&[
        "archive add a sample.cert wrong.cert assuming.cert one.cert two.cert",
        "archive add a one.cert",
        "archive add a one.cert --json",
        "archive list a",
        "archive list a loose",
        "archive list a 3238",
        "archive list a absent",
        "archive list a ../x",
        "archive get a number",
        "archive get a absent",
        "archive verify a",
        "archive verify a --shard 2/2",
        "archive verify a --shard 4/4 --json",
        &format!("archive verify a --expect {SAMPLE_HASH}"),
        "archive verify empty",
        "archive verify sample.cert",
    ]));
}

#[test]
fn the_stored_bytes_depend_on_the_hash_alone() {
    let folder = Folder::new();
    folder.write("other.cert", &format!("; trust me\r\n{}", SAMPLE.replace(' ', "\t")));
    assert_eq!(folder.run("archive add a sample.cert").code, 0);
    assert_eq!(folder.run("archive add b other.cert").code, 0);
    let [a, b] = ["a", "b"].map(|it| folder.read(&format!("{it}/{SAMPLE_HASH}.cert")).unwrap());
    assert_eq!(a, b);
    assert!(!a.contains(';'));
    assert_eq!(folder.pipe(&a, "archive add a - --json").objects()[0]["action"], "present");
}

#[test]
fn what_is_refused_leaves_no_trace() {
    let folder = Folder::new();
    folder.write("draft.cert", &SAMPLE[..SAMPLE.find("(digest").unwrap()]);
    for file in ["wrong.cert", "assuming.cert", "draft.cert"] {
        assert_eq!(folder.run(&format!("archive add a {file}")).code, 1);
    }
    assert!(!folder.0.path().join("a").exists());
    assert_eq!(folder.run("archive add sample.cert sample.cert").code, 2);
    assert_eq!(folder.run("archive add a assuming.cert --allow-assumptions").code, 0);
    assert_eq!(folder.run("archive verify a").code, 1);
    assert_eq!(folder.run("archive verify a --allow-assumptions").code, 0);
}

#[test]
fn get_finds_a_certificate_by_each_kind_of_key() {
    let folder = Folder::with_archive(3);
    let stored = folder.read(&format!("a/{SAMPLE_HASH}.cert")).unwrap();
    let marked = format!("blake3:{}", SAMPLE_HASH.to_uppercase());
    for key in ["loose", SAMPLE_HASH, "ea60", &marked, LOOSE_STATEMENT, "323846b"] {
        assert_eq!(folder.run(&format!("archive get a {key}")).stdout, stored, "{key}");
    }
    assert_eq!(folder.run("archive get a inc --json").objects()[0]["text"], stored);
    assert_eq!(folder.run("archive get a inc -o out.cert").code, 0);
    assert_eq!(folder.read("out.cert"), Some(stored));
    // These words are in the file, but name no theorem.
    for key in ["hail", "los"] {
        assert_eq!(folder.run(&format!("archive get a {key}")).code, 2, "{key}");
    }
}

#[test]
fn any_proof_of_a_statement_will_do_but_no_name_poses_as_a_hash() {
    let folder = Folder::with_archive(1);
    folder.numeral("again.cert", "again", 0);
    folder.numeral("whole.cert", SAMPLE_HASH, 8);
    folder.numeral("start.cert", "ea600a", 9);
    assert_eq!(folder.run("archive add a again.cert whole.cert start.cert").code, 0);
    let again = folder.run("check again.cert --json").objects();
    let statement = again[0]["theorems"][0]["statement"].as_str().unwrap();
    assert_eq!(folder.run(&format!("archive list a {statement} --json")).objects().len(), 2);
    assert!(folder.run(&format!("archive get a {statement}")).stdout.contains("(returns 0)"));

    assert_eq!(folder.run("archive get a ea600a").code, 2);
    fs::remove_file(folder.0.path().join(format!("a/{SAMPLE_HASH}.cert"))).unwrap();
    assert_eq!(folder.run(&format!("archive get a {SAMPLE_HASH}")).code, 2);
}

#[test]
fn verify_names_every_damaged_or_misnamed_file() {
    let folder = Folder::with_archive(2);
    let (one, stolen) = (folder.numeral("x", "number", 1), "0".repeat(64));
    folder.write(&format!("a/{one}.cert"), &folder.read("x").unwrap()[..60]);
    for name in [&format!("{stolen}.cert"), "copy.cert.orig", &format!("old/{SAMPLE_HASH}.cert")] {
        folder.write(&format!("a/{name}"), SAMPLE);
    }
    folder.write("a/README.md", "");
    folder.write("a/.git/hidden.cert", "");
    insta::assert_snapshot!(folder.transcript(&["archive verify a"]));
    let summary = folder.run("archive verify a --json").objects().pop().unwrap();
    assert_eq!((&summary["failed"], summary["digest"].is_null()), (&"4".into(), true));
}

#[test]
fn a_damaged_file_is_never_given_out_and_add_restores_it() {
    let folder = Folder::with_archive(1);
    let (digest, other) = (folder.digest(), folder.numeral("x", "number", 0));
    folder.write(&format!("a/{SAMPLE_HASH}.cert"), &SAMPLE.replace("(weight 1)", "(weight 0)"));
    for key in [SAMPLE_HASH, "ea60", "loose"] {
        let outcome = folder.run(&format!("archive get a {key} -o out.cert"));
        assert_eq!((outcome.code, folder.read("out.cert")), (1, None), "{key}");
        assert!(outcome.stderr.contains(SAMPLE_HASH));
    }
    assert_eq!(folder.run(&format!("archive get a {}", &other[..8])).code, 0);
    assert_eq!(folder.run("archive add a sample.cert --json").objects()[0]["action"], "restored");
    assert_eq!(folder.digest(), digest);
}

#[test]
fn the_digest_notices_a_missing_file_in_every_shard() {
    let folder = Folder::with_archive(3);
    let verify = format!("archive verify a --expect {}", folder.digest());
    folder.write("a/README.md", "");
    assert_eq!(folder.run(&verify).code, 0);
    fs::remove_file(folder.0.path().join(format!("a/{SAMPLE_HASH}.cert"))).unwrap();
    for shard in ["1/1", "1/2", "2/2"] {
        assert_eq!(folder.run(&format!("{verify} --shard {shard}")).code, 1);
    }
}

#[test]
fn shards_cover_each_file_once_and_threads_do_not_change_the_output() {
    let folder = Folder::with_archive(20);
    folder.write("many/7.cert", "(");
    for command in ["check many --json", "archive verify a --json"] {
        let files = |flags: &str| -> Vec<String> {
            let objects = folder.run(&format!("{command} {flags}")).objects();
            objects.iter().filter_map(|it| Some(it["file"].as_str()?.to_owned())).collect()
        };
        let shares = ["1/3", "2/3", "3/3"].map(|shard| files(&format!("--shard {shard}")));
        assert_eq!(shares.each_ref().map(Vec::len), [7; 3]);
        let mut together = shares.concat();
        together.sort();
        assert_eq!(together, files("--jobs 1"));
        let [one, many] = [1, 8].map(|jobs| folder.run(&format!("{command} --jobs {jobs}")).stdout);
        assert_eq!(one, many);
        for wrong in ["--shard 0/3", "--shard 4/3", "--jobs 0"] {
            assert_eq!(folder.run(&format!("{command} {wrong}")).code, 2);
        }
    }
}

#[test]
fn writers_at_once_give_the_archive_that_one_would() {
    let folder = Folder::with_archive(30);
    let (names, digest) = (folder.stored(), folder.digest());
    fs::remove_dir_all(folder.0.path().join("a")).unwrap();
    let writers = [(); 4].map(|()| folder.command("archive add a many").spawn().unwrap());
    for writer in writers {
        assert!(writer.wait_with_output().unwrap().status.success());
    }
    assert_eq!((folder.stored(), folder.digest()), (names, digest));
}

/// A limit on the size of files stops the write in the middle: it kills the process, or fails as on
/// a full disk if the signal is ignored.
#[cfg(target_os = "linux")]
#[test]
fn a_writer_that_is_killed_or_out_of_room_leaves_no_part_of_a_file() {
    for (setup, code) in [("true", None), ("trap '' XFSZ", Some(2))] {
        let folder = Folder::new();
        let script =
            format!("{setup}; ulimit -c 0; ulimit -f 1; exec \"$0\" archive add a sample.cert");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_dlpcf")]).current_dir(&folder.0);
        assert_eq!(shell.output().unwrap().status.code(), code);
        assert_eq!(folder.stored(), Vec::<String>::new());
        assert_eq!(folder.run("archive add a sample.cert").code, 0);
    }
}

#[cfg(unix)]
#[test]
fn add_does_not_write_through_a_link() {
    let folder = Folder::new();
    folder.write("a/README.md", "keep me");
    let link = folder.0.path().join(format!("a/{SAMPLE_HASH}.cert"));
    std::os::unix::fs::symlink("README.md", link).unwrap();
    assert_eq!(folder.run("archive add a sample.cert").code, 0);
    assert_eq!(folder.read("a/README.md").unwrap(), "keep me");
    assert_eq!(folder.run("archive verify a").code, 0);
}

#[test]
#[ignore = "needs b3sum"]
fn b3sum_reproduces_the_digest() {
    let folder = Folder::with_archive(5);
    let script = "cd a && (echo dlpcf-archive; LC_ALL=C ls *.cert) | b3sum --no-names";
    let output = Command::new("sh").args(["-c", script]).current_dir(&folder.0).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), folder.digest());
}

#[test]
fn expect_pins_a_certificate_or_a_statement() {
    let folder = Folder::new();
    let seven = folder.numeral("seven.cert", "seven", 7);
    folder.write("renamed.cert", &SAMPLE.replace("loose", "slack").replace("wider", "w"));
    let code = |line: String| folder.run(&format!("check {line}")).code;
    assert_eq!(code(format!("sample.cert --expect {SAMPLE_HASH} --expect {LOOSE_STATEMENT}")), 0);
    assert_eq!(code(format!("renamed.cert --unsealed --expect {LOOSE_STATEMENT}")), 0);
    assert_eq!(code(format!("renamed.cert --unsealed --expect {SAMPLE_HASH}")), 1);
    assert_eq!(code(format!("sample.cert seven.cert --expect {seven} --expect {SAMPLE_HASH}")), 0);
    assert_eq!(code(format!("sample.cert sample.cert --expect {seven}")), 1);
    assert_eq!(code(format!("sample.cert --expect {SAMPLE_HASH} --shard 1/2")), 2);
    assert_eq!(code("sample.cert --expect ea600a63".into()), 2);
    insta::assert_snapshot!(folder.transcript(&[
        &format!("check sample.cert --expect {SAMPLE_HASH} --expect {seven}"),
        &format!("check seven.cert --expect {SAMPLE_HASH} --json"),
    ]));
}
