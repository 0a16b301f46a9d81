//! Hands each format to the program that it is meant for. `.ci/run` installs them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::data::{COMPUTED, LISTS, wide};
use super::{AWKWARD, HOSTILE, certificates, tower, valid_cases};
use crate::{Folder, doubling};

impl Folder {
    /// The standard output of a program that must succeed.
    fn outside(&self, program: &str, args: &[&str]) -> String {
        let output = Command::new(program).args(args).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|cause| panic!("cannot run {program}: {cause}"));
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(output.status.success(), "{program} {args:?}:\n{stdout}{stderr}");
        stdout.into_owned()
    }

    /// Z3's answer to each query, by its name. The limit counts work, so answers do not vary.
    /// The timeout is for the parts of Z3's non-linear arithmetic that count none.
    fn z3(&self, script: &str) -> BTreeMap<String, String> {
        self.write("script.smt2", script);
        let output = self.outside("z3", &["rlimit=20000000", "-t:5000", "script.smt2"]);
        let lines: Vec<_> = output.lines().collect();
        assert_eq!(lines.len(), 2 * script.matches("(check-sat)").count(), "{output}");
        lines.chunks(2).map(|pair| (pair[0].into(), pair[1].into())).collect()
    }

    /// Files that strain a renderer.
    fn awkward(&self) -> Vec<PathBuf> {
        let (name, digits) = ("w".repeat(700), "9".repeat(10_000));
        self.seal(HOSTILE, AWKWARD);
        self.write("huge.cert", &doubling(40));
        self.seal("tower.cert", &tower(300));
        self.seal(
            "long.cert",
            &format!(
                "(dlpcf 1) (statement {name} (for {name}) (type (nat {digits})) (weight 0) (program {digits}))
                 (scope s () ({name})) (step {name} (s () 0 {digits} (nat {digits})) (num))
                 (theorem {name} {name} _)"
            ),
        );
        self.seal("wide.cert", &wide(50));
        self.seal("computed.cert", COMPUTED);
        let made = [HOSTILE, "huge.cert", "tower.cert", "long.cert", "wide.cert", "computed.cert"];
        made.into_iter().map(PathBuf::from).chain(certificates("export/tests/data")).collect()
    }
}

#[test]
#[ignore = "needs b3sum"]
fn b3sum_reproduces_the_certificate_hash() {
    let folder = Folder::new();
    for file in folder.awkward().into_iter().chain(certificates("certificates")) {
        folder.write("canonical", &folder.show(&file, "--format canonical"));
        let hash = folder.outside("b3sum", &["--no-names", "canonical"]);
        let text = std::fs::read_to_string(folder.0.path().join(&file)).unwrap();
        assert!(text.contains(&format!("blake3:{})", hash.trim())), "{}", file.display());
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_confirms_every_rule() {
    let folder = Folder::new();
    for file in valid_cases().into_iter().chain(folder.awkward()) {
        for (query, answer) in folder.z3(&folder.show(&file, "--format smtlib")) {
            assert_eq!(answer, "unsat", "{}: {query}", file.display());
        }
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_refutes_no_condition_of_the_examples() {
    let (folder, mut answers) = (Folder::new(), BTreeMap::<_, usize>::new());
    for file in certificates("certificates") {
        for (query, answer) in folder.z3(&folder.show(&file, "--format smtlib")) {
            assert!(answer == "unsat" || answer == "unknown", "{}: {query}", file.display());
            *answers.entry(answer).or_default() += 1;
        }
    }
    println!("{answers:?}");
    let [unsat, unknown] = ["unsat", "unknown"].map(|it| answers.get(it).copied().unwrap_or(0));
    assert!(100 * unknown <= unsat, "{answers:?}");
}

/// An `unsat` is worth nothing if the assertions that help a query contradict each other.
#[test]
#[ignore = "needs z3"]
fn z3_finds_the_help_consistent_and_needed() {
    let folder = Folder::new();
    let without = |file: &Path, marks: &[&str]| {
        let script = folder.show(file, "--format smtlib");
        let lines = script.lines().filter(|line| !marks.iter().any(|mark| line.contains(mark)));
        folder.z3(&lines.map(|line| format!("{line}\n")).collect::<String>())
    };
    for file in valid_cases().into_iter().chain(folder.awkward()) {
        // What rests on a false assumption may be false.
        if !folder.show(&file, "--format smtlib").contains("; ASSUMED") {
            for (query, answer) in without(&file, &["; given", ":named"]) {
                assert_ne!(answer, "unsat", "{}: {query}", file.display());
            }
        }
    }
    let rules = Path::new(env!("CARGO_MANIFEST_DIR")).join("export/tests/data/rules.cert");
    assert_eq!(without(&rules, &["; induction hypothesis"])["lemma zero goal 1"], "sat");
    assert_eq!(without(&rules, &["; given"])["lemma small goal 1"], "sat");
    assert_eq!(without(Path::new("sample.cert"), &["; given"])["theorem loose goals 1-2"], "sat");
}

/// Were the functions on cells wrong in a way that made every `compute` succeed, this would fail.
#[test]
#[ignore = "needs z3"]
fn z3_redoes_a_computation_on_data() {
    let folder = Folder::new();
    folder.seal("computed.cert", COMPUTED);
    let script = folder.show("computed.cert", "--format smtlib");
    assert_eq!(folder.z3(&script)["lemma summed goals 1-2"], "unsat");
    assert!(script.contains("(digits 820)"));
    let wrong = script.replace("(digits 820)", "(digits 821)");
    assert_eq!(folder.z3(&wrong)["lemma summed goals 1-2"], "sat");
}

#[test]
#[ignore = "needs pdflatex and bussproofs"]
fn pdflatex_fits_every_part_on_its_page() {
    let folder = Folder::new();
    for file in folder.awkward().into_iter().chain(certificates("certificates")) {
        folder.write("proof.tex", &folder.show(&file, "--format latex"));
        let flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "proof.tex"];
        let log = folder.outside("pdflatex", &flags);
        assert!(log.contains("Output written on proof.pdf"));
        assert!(!log.contains("Overfull") && !log.contains("shrunk"), "{}: {log}", file.display());
    }
}

#[test]
#[ignore = "needs chromium, node and playwright-core"]
fn chromium_works_the_page() {
    let folder = Folder::new();
    folder.seal(HOSTILE, AWKWARD);
    folder.write("huge.cert", &doubling(100));
    folder.seal("tower.cert", &tower(10_000));
    folder.write("lists.cert", LISTS);
    let pages = [
        ("lists.cert", "lists"),
        ("sample.cert", "sample"),
        (HOSTILE, "hostile"),
        ("huge.cert", "huge"),
        ("tower.cert", "tower"),
    ];
    for (file, page) in pages {
        folder.write(&format!("{page}.html"), &folder.show(file, "--format html"));
    }
    for (file, number) in certificates("certificates").into_iter().zip(0..) {
        folder.write(&format!("example-{number}.html"), &folder.show(file, "--format html"));
    }
    #[cfg(feature = "elaborator")]
    {
        assert_eq!(folder.pipe(include_str!("data.pcf"), "certify - -o data.cert").code, 0);
        folder.write("cases.html", &folder.show("data.cert", "--format html --theorem plant"));
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/show/page.cjs");
    assert_eq!(folder.outside("node", &[script]), "the pages work\n");
}
