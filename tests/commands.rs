//! The commands, as a person or a script sees them.

mod archive;
#[cfg(feature = "elaborator")]
mod audit;
#[cfg(feature = "elaborator")]
mod certify;
#[cfg(feature = "elaborator")]
mod claims;
#[cfg(feature = "elaborator")]
mod derivations;
#[cfg(target_os = "linux")]
mod files;
mod frozen;
#[cfg(feature = "elaborator")]
mod machines;
#[cfg(feature = "elaborator")]
mod manual;
#[cfg(feature = "elaborator")]
mod programs;
mod shell;
mod show;
mod statements;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const SAMPLE: &str = include_str!("../export/tests/data/sample.cert");
const ASSUMING: &str = include_str!("../export/tests/data/assuming.cert");
const SOURCE: &str = "let rec dbl n = ifz n then 0 else succ (succ (dbl (pred n)))\n";

/// A certificate whose theorem `huge` has a program and a derivation of `3^levels` leaves, and a
/// weight of `2^levels`, all shared.
fn doubling(levels: usize) -> String {
    let mut draft = format!(
        "(dlpcf 1) (statement huge (for) (returns 0) (weight $w{levels}) (program $p{levels}))
         (scope yes () () (<= 0 0)) (scope no () () (<= 1 0))
         (index $w0 0) (program $p0 0) (step s0 (() () 0 0 (nat 0)) (num))"
    );
    for (m, n) in (0..levels).zip(1..) {
        draft += &format!(
            "(index $w{n} (+ $w{m} $w{m})) (program $p{n} (ifz $p{m} $p{m} $p{m}))
             (step y{n} (yes () $w{m} $p{m} (nat 0)) (reuse s{m} () _))
             (step n{n} (no () $w{m} $p{m} (nat 0)) (reuse s{m} () _))
             (step s{n} (() () $w{n} $p{n} (nat 0)) (if s{m} y{n} n{n}))"
        );
    }
    draft += &format!("(theorem huge s{levels} _)");
    dlpcf_export::seal(draft.as_bytes(), &Default::default()).unwrap().1
}

/// The arguments in a command line. What stands in double quotes is one, as for a shell.
fn words(line: &str) -> Vec<String> {
    let mut quoted = false;
    let ends_word = |c| {
        quoted ^= c == '"';
        c == ' ' && !quoted
    };
    line.split(ends_word).map(|word| word.replace('"', "")).collect()
}

/// A folder to run commands in.
struct Folder(TempDir);

struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("sample.cert", SAMPLE);
        folder.write("assuming.cert", ASSUMING);
        folder.write("wrong.cert", &SAMPLE.replace("(weight 1)", "(weight 0)"));
        folder.write("dbl.pcf", SOURCE);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dlpcf"));
        command.args(words(line)).current_dir(&self.0).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, input: &str, line: &str) -> Outcome {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Outcome { code: output.status.code().unwrap(), stdout, stderr }
    }

    fn run(&self, line: &str) -> Outcome {
        self.pipe("", line)
    }

    /// Each line with its exit code and output. Standard error is marked with `!`.
    fn transcript(&self, lines: &[&str]) -> String {
        let entry = |line: &&str| {
            let Outcome { code, stdout, stderr } = self.run(line);
            let stderr: String = stderr.lines().map(|line| format!("! {line}\n")).collect();
            format!("$ dlpcf {line}\n{stdout}{stderr}exit {code}\n\n")
        };
        lines.iter().map(entry).collect()
    }
}

impl Outcome {
    fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[test]
fn check_says_what_is_promised_or_what_is_wrong() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "check sample.cert",
        "check sample.cert --json",
        "check assuming.cert",
        "check assuming.cert --allow-assumptions",
        "check assuming.cert --allow-assumptions --json",
        "check wrong.cert",
        "check wrong.cert --json",
        "check dbl.pcf",
        "check sample.cert --max-nesting 3 --json",
    ]));
}

#[test]
fn bound_gives_figures_or_the_broken_condition() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "bound sample.cert inc 99999999999999999999",
        "bound sample.cert loose 27",
        "bound sample.cert loose 27 --json",
        "bound sample.cert loose 0",
        "bound sample.cert loose 0 --json",
        "bound sample.cert loose 27 --max-depth 50",
        "bound sample.cert loose 27 --max-depth 50 --json",
        "bound assuming.cert seven",
        "bound assuming.cert seven --allow-assumptions",
        "bound assuming.cert seven --allow-assumptions --json",
        "bound wrong.cert inc 1",
        "bound sample.cert dec 1 --json",
        "bound sample.cert inc 1 2",
        "bound sample.cert inc -1",
        "bound . inc 1",
    ]));
}

#[cfg(feature = "elaborator")]
#[test]
fn run_measures_the_machine() {
    let folder = Folder::new();
    folder.write("ill.pcf", "let f x = x x\n");
    insta::assert_snapshot!(folder.transcript(&[
        "run dbl.pcf dbl 3",
        "run dbl.pcf dbl 3 --json",
        "run dbl.pcf dbl 3 --fuel 10",
        "run dbl.pcf dbl 3 --fuel 10 --json",
        "run dbl.pcf dbl",
        "run ill.pcf f 1",
        "run ill.pcf f 1 --json",
        "run sample.cert inc 1",
    ]));
    assert_eq!(folder.pipe(SOURCE, "run - dbl 4 --json").objects()[0]["value"], "8");
}

#[test]
fn each_limit_has_its_flag() {
    let folder = Folder::new();
    for limit in ["bytes", "nesting", "depth", "bits", "work", "memory"] {
        let outcome = folder.run(&format!("check sample.cert --max-{limit} 1"));
        assert_eq!(outcome.code, 3);
        assert!(outcome.stderr.contains(&format!("the limit on {limit} ")), "{}", outcome.stderr);
    }
}

#[test]
fn a_folder_is_checked_to_the_end_in_order() {
    let folder = Folder::new();
    for (name, text) in [("a.cert", "("), ("b/c.cert", SAMPLE), ("d.CERT", SAMPLE), ("e.pcf", "")] {
        folder.write(&format!("all/{name}"), text);
    }
    let outcome = folder.run("check all --json");
    let verdicts: Value =
        outcome.objects().iter().map(|o| json!([o["file"], o["verdict"]])).collect();
    let expected =
        [["all/a.cert", "rejected"], ["all/b/c.cert", "accepted"], ["all/d.CERT", "accepted"]];
    assert_eq!((outcome.code, verdicts), (1, json!(expected)));
}

#[test]
fn nothing_to_check_is_no_success() {
    let folder = Folder::new();
    folder.write("sources/dbl.pcf", SOURCE);
    let outcome = folder.run("check sources --json");
    assert_eq!((outcome.code, &*outcome.stdout), (2, ""));
    assert_eq!(outcome.stderr, "error: sources: the folder holds no .cert file\n");
    assert_eq!(folder.run("check").code, 2);
}

#[test]
fn the_worst_outcome_is_the_exit_code() {
    let folder = Folder::new();
    folder.write("deep.cert", &"(".repeat(3_000));
    for (files, code) in [
        ("deep.cert sample.cert", 3),
        ("absent.cert deep.cert sample.cert", 2),
        ("wrong.cert absent.cert deep.cert sample.cert", 1),
    ] {
        let outcome = folder.run(&format!("check {files}"));
        assert_eq!(outcome.code, code);
        assert!(outcome.stdout.starts_with("sample.cert: accepted"));
    }
}

#[test]
fn a_file_name_cannot_forge_a_line() {
    let stderr = Folder::new().run("check a\nb").stderr;
    assert!(stderr.starts_with("error: a\\u{a}b: cannot read it: "), "{stderr}");
}

#[test]
fn seal_writes_only_what_is_accepted() {
    let folder = Folder::new();
    folder.write("draft", &SAMPLE.replace("loose", "slack"));
    assert_eq!(folder.run("check draft").code, 1);
    assert_eq!(folder.run("check draft --unsealed").code, 0);
    let sealed = folder.run("seal draft -o out.cert --json");
    assert_eq!((sealed.code, sealed.stdout), (0, folder.run("check out.cert --json").stdout));

    let before = folder.read("out.cert");
    assert_eq!(folder.run("seal wrong.cert -o out.cert").code, 1);
    assert_eq!(folder.run("seal assuming.cert -o new.cert").code, 1);
    assert_eq!(folder.run("seal draft -o absent/out.cert").code, 2);
    assert_eq!((folder.read("out.cert"), folder.read("new.cert")), (before, None));
}

#[test]
fn a_dash_is_a_standard_stream() {
    let folder = Folder::new();
    let sealed = folder.pipe(SAMPLE, "seal - -o -").stdout;
    assert_eq!(folder.pipe(SAMPLE, "seal - -o - --json").objects()[0]["text"], sealed);
    assert_eq!(folder.pipe(&sealed, "check - --json").objects()[0]["verdict"], "accepted");
    assert_eq!(folder.pipe(&sealed, "bound - inc 1 --json").objects()[0]["low"], "2");
    assert_eq!(folder.run("check -").stderr, "rejected: <stdin>: the file is empty\n");
}

#[test]
fn a_closed_pipe_leaves_the_verdict_as_it_is() {
    let folder = Folder::new();
    for (line, code) in
        [("check sample.cert", 0), ("check sample.cert wrong.cert", 1), ("--help", 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(code), "{line}");
    }
}

#[test]
fn help_has_examples_and_the_version_shows() {
    let folder = Folder::new();
    for line in ["--help", "check --help", "bound --help", "seal --help"] {
        assert!(folder.run(line).stdout.contains("Examples:\n  dlpcf "), "{line}");
    }
    assert_eq!(folder.run("--version").stdout, format!("dlpcf {}\n", env!("CARGO_PKG_VERSION")));
}
