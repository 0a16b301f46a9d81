//! `dlpcf show`, in each of its formats.

mod data;
mod names;
mod outside;

use std::path::{Path, PathBuf};

use super::{Folder, SAMPLE, doubling};

const FORMATS: [&str; 5] = ["text", "html", "latex", "smtlib", "canonical"];

const RULES: &str = include_str!("../../export/tests/data/rules.cert");

/// Names that mean something to HTML, JavaScript, TeX or SMT-LIB.
const AWKWARD: &str = "(dlpcf 1) ; </script><script>alert(1)</script> \\input{comment}
    (statement __proto__'' (for abs _) (requires (<= (constructor abs) 9) (= _ (assert'_.)))
      (type (nat 0)) (weight 0) (program 0))
    (define (constructor (let) (^ let 2)) (assert'_. () 1))
    (lemma toString (true) () ((defined (constructor true))) () (by (unfold (constructor true)) _))
    (scope s () (abs _) (<= (constructor abs) 9) (= _ (assert'_.)))
    (step __proto__ (s () 0 0 (nat 0)) (num))
    (step a'_b.c (s () 0 0 (nat 0)) (subs __proto__ (by (use toString (_) _) _)))
    (theorem __proto__'' a'_b.c _)";

/// A file name that would end a title, a comment or a line in each format.
const HOSTILE: &str =
    "<img_src=x_onerror=alert(1)>\"&\\input{x}%$^^41~#\u{1b}[2J\n(assert\tfalse)|\u{202e}é.cert";

impl Folder {
    fn seal(&self, file: &str, draft: &str) {
        self.write(file, &dlpcf_export::seal(draft.as_bytes(), &Default::default()).unwrap().1);
    }

    /// What `show` prints for a file that it must accept.
    fn show(&self, file: impl AsRef<Path>, flags: &str) -> String {
        let mut command = self.command(&format!("show --allow-assumptions {flags}"));
        let output = command.arg(file.as_ref()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

/// `succ (… (succ 0))`, with this many typing steps.
fn tower(steps: usize) -> String {
    let top = steps - 1;
    let mut draft = format!(
        "(dlpcf 1) (statement tower (for) (returns $i{top}) (weight 0) (program $p{top}))
         (index $i0 0) (program $p0 0) (step s0 (() () 0 0 (nat 0)) (num))"
    );
    for (m, n) in (0..top).zip(1..) {
        draft += &format!(
            "(index $i{n} (+ $i{m} 1)) (program $p{n} (succ $p{m}))
             (step s{n} (() () 0 $p{n} (nat $i{n})) (succ s{m}))"
        );
    }
    draft + &format!("(theorem tower s{top} _)")
}

/// The files under a folder of the project with the extension `cert`.
pub fn certificates(folder: &str) -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let paths = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    let paths = paths.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "cert")).collect()
}

/// The valid cases of the conformance suite, which use every rule.
fn valid_cases() -> Vec<PathBuf> {
    let mut cases = certificates("tests/conformance");
    cases.retain(|path| std::fs::read_to_string(path).unwrap().contains("; expect: accepted"));
    assert!(cases.len() > 30);
    cases
}

#[test]
fn text_gives_statements_derivations_steps_and_lemmas() {
    let folder = Folder::new();
    folder.write("rules.cert", RULES);
    insta::assert_snapshot!(folder.transcript(&[
        "show sample.cert",
        "show assuming.cert --allow-assumptions",
        "show sample.cert --theorem loose --depth 3",
        "show sample.cert --step wider",
        "show rules.cert --step loop",
        "show rules.cert --step zero",
        "show rules.cert --lemma zero",
        "show rules.cert --lemma scaled",
        "show assuming.cert --allow-assumptions --lemma small",
        "show sample.cert --theorem unused --width 44",
    ]));
}

#[test]
fn a_wrong_request_names_its_cause() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "show sample.cert --format pdf",
        "show sample.cert --format html --depth 2",
        "show sample.cert --format canonical --theorem inc",
        "show sample.cert --theorem dec",
        "show sample.cert --step nothing",
        "show sample.cert --lemma tidy",
        "show sample.cert --format html --max-bytes 2000",
        "show .",
    ]));
}

#[test]
fn nothing_is_rendered_unless_it_is_accepted() {
    let folder = Folder::new();
    folder.write("out", "before");
    for format in FORMATS {
        for file in ["wrong.cert", "assuming.cert"] {
            let outcome = folder.run(&format!("show {file} --format {format}"));
            assert_eq!((outcome.code, &*outcome.stdout), (1, ""));
            assert_eq!(folder.run(&format!("show {file} --format {format} -o out")).code, 1);
        }
        assert_eq!(folder.read("out").unwrap(), "before");
    }
}

#[test]
fn a_rendering_is_the_same_wherever_it_goes() {
    let folder = Folder::new();
    for format in FORMATS {
        let line = format!("show sample.cert --format {format}");
        let printed = folder.run(&line).stdout;
        assert_eq!(folder.run(&format!("{line} --json")).objects()[0]["text"], printed);
        assert_eq!(folder.run(&format!("{line} -o out")).stdout, "");
        assert_eq!(folder.read("out").unwrap(), printed);
    }
}

#[test]
fn the_canonical_form_is_a_sealed_file_less_its_digest() {
    let folder = Folder::new();
    let digest = &SAMPLE[SAMPLE.find("(digest").unwrap()..];
    let canonical = folder.pipe(SAMPLE, "show - --format canonical").stdout;
    assert_eq!(canonical + digest, folder.run("seal sample.cert -o -").stdout);
}

#[test]
fn conditions_get_an_example_or_a_warning() {
    let folder = Folder::new();
    for (conditions, expected) in [
        ("(< m n)", "m = 0, n = 1 meets"),
        ("(<= 1000000 m) (= n (+ (* m m) 7))", "m = 1000000, n = 1000000000007 meets"),
        ("(= (% n 97) 55) (= m 0)", "m = 0, n = 55 meets"),
        ("(<= 40 (log2 n))", "n = 1099511627776 meets"),
        ("(defined (climb n))", "n = 2 meets"),
        ("(< m n) (< n m)", "WARNING"),
        ("(<= 1 0)", "WARNING"),
        ("(defined (climb (+ n 3)))", "WARNING"),
    ] {
        folder.seal(
            "c.cert",
            &format!(
                "(dlpcf 1)
                 (statement c (for m n) (requires {conditions}) (type (nat 0)) (weight 0) (program 0))
                 (define (climb (k) (if k 2 (if 2 k 0 (climb 3)) (climb (+ k 1)))))
                 (scope s () (m n) {conditions}) (step s (s () 0 0 (nat 0)) (num)) (theorem c s _)"
            ),
        );
        for format in ["text", "html"] {
            let shown = folder.show("c.cert", &format!("--format {format}")).replace("</code>", "");
            assert!(shown.contains(expected), "{conditions}: {shown}");
        }
    }
}

#[test]
fn text_keeps_to_its_width() {
    let folder = Folder::new();
    folder.write("huge.cert", &doubling(12));
    for file in ["sample.cert", "huge.cert"] {
        for width in [60, 80, 130] {
            let shown = folder.show(file, &format!("--depth 9 --width {width}"));
            // A hash is one word.
            let lines = shown.lines().filter(|line| line.split(' ').all(|word| word.len() < 64));
            let widest = lines.max_by_key(|line| line.len()).unwrap();
            assert!((width - 10..=width).contains(&widest.len()), "{width}: {widest}");
        }
    }
}

#[test]
fn the_page_sets_runs_beside_the_bound() {
    let page = Folder::new().show("sample.cert", "--format html");
    // `loose 7` returns 8 in one step, and 7 takes 16 steps of Collatz to reach 1.
    assert!(page.contains("<tr><td>7</td><td>8</td><td>7 .. 14</td><td>1</td><td>17</td></tr>"));
    assert!(!page.contains("<td>0 .. 0</td>"), "0 breaks a condition of `loose`");
    let sections = ["id=\"statements\"", "measurement, not proof", "<svg", "id=\"derivation\""];
    assert!(sections.map(|section| page.find(section).unwrap()).is_sorted());
}

#[cfg(feature = "elaborator")]
#[test]
fn the_runs_of_the_page_are_those_of_the_machine() {
    let text = "let rec add m n = ifz m then n else succ (add (pred m) n)
        let twice f x = f (f x)
        let mixed m n = twice (fun x -> add (pred (pred x)) n) m
        let huge m n = ifz pred 18446744073709551616 then n else succ (add m 18446744073709551615)";
    let (folder, source) =
        (Folder::new(), dlpcf_elaborator::Source::parse("runs.pcf", text).unwrap());
    assert_eq!(folder.pipe(text, "certify - -o runs.cert").code, 0);
    for name in ["add", "mixed", "huge"] {
        let page = folder.show("runs.cert", &format!("--format html --theorem {name}"));
        for n in 0..8u8 {
            let run = source.run(name, &[n.into(), n.into()], 10_000).unwrap();
            let cells = format!("{n} {n} {0} {0} {1} ", run.value, run.weight);
            assert!(page.contains(&cells.replace(' ', "</td><td>")), "{name}: {cells}");
        }
    }
}

#[cfg(unix)]
#[test]
fn names_and_paths_stay_text() {
    let folder = Folder::new();
    folder.seal(HOSTILE, AWKWARD);
    folder.write("commented.cert", &format!("; \\input{{comment}}\n{SAMPLE}"));
    let shown = FORMATS.map(|format| folder.show(HOSTILE, &format!("--format {format}")));
    for (format, shown) in FORMATS.into_iter().zip(&shown) {
        assert!(!shown.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'));
        assert!(
            !folder.show("commented.cert", &format!("--format {format}")).contains("{comment}")
        );
    }
    assert!(folder.run("show sample.cert --step \u{1b}c").stderr.contains("`\\u{1b}c`"));
    let [text, html, latex, smtlib, _] = &shown;
    assert!(!html.contains("<img"));
    assert_eq!(html.matches("<script").count(), 2);
    assert!(latex.is_ascii() && !latex.contains("\\input") && !latex.contains("^^"));
    let line =
        |text: &str, start| text.lines().find(|it| it.starts_with(start)).unwrap().to_owned();
    let titles = [line(text, "<img"), line(html, "<title>"), line(smtlib, "; <img")];
    insta::assert_snapshot!(titles.join("\n"));
}

#[test]
fn shared_and_deep_terms_stay_in_proportion() {
    let folder = Folder::new();
    folder.write("huge.cert", &doubling(100));
    folder.seal("tower.cert", &tower(5_000));
    for file in ["huge.cert", "tower.cert"] {
        let size = folder.read(file).unwrap().len();
        let formats = FORMATS.map(|format| format!("--format {format}"));
        for flags in formats.iter().map(String::as_str).chain(["--depth 1000000"]) {
            let shown = folder.show(file, flags);
            assert!(shown.len() < 20 * size && !shown.contains("cut short"), "{file} {flags}");
        }
    }
}

#[test]
fn every_rule_can_be_shown() {
    let folder = Folder::new();
    for case in valid_cases().into_iter().chain(certificates("certificates")) {
        for (format, end) in
            [("html", "</html>\n"), ("latex", "\\end{document}\n"), ("smtlib", "(pop 1)\n")]
        {
            let shown = folder.show(&case, &format!("--format {format}"));
            assert!(shown.ends_with(end), "{}", case.display());
        }
    }
}

#[test]
fn smtlib_makes_partiality_and_induction_explicit() {
    let folder = Folder::new();
    folder.write("rules.cert", RULES);
    let script = folder.show("rules.cert", "--format smtlib");
    insta::assert_snapshot!(script[..script.find("(echo \"lemma swapped").unwrap()]);
}

#[test]
fn latex_has_a_tree_for_each_part() {
    let latex = Folder::new().show("sample.cert", "--format latex --theorem loose");
    insta::assert_snapshot!(latex[latex.find("\\begin{document}").unwrap()..]);
}
