//! `check --source`: whether a certificate is about a source file.

mod coverage;
mod figures;
mod pins;

use super::Folder;

/// The programs of `sample.cert`.
const PROGRAMS: &str = "let inc y = succ y\nlet loose = inc\nlet unused g = g\n";

#[test]
fn a_source_matches_up_to_bound_names_and_shows_its_first_difference() {
    let folder = Folder::new();
    for (name, text) in [
        ("same", format!("let inc = 0\n{PROGRAMS}let extra = 1\n")),
        ("importing", "import \"same.pcf\"".into()),
        ("changed", PROGRAMS.replace("succ y", "succ (pred y)")),
        (
            "behind",
            PROGRAMS
                .replace("= inc\n", "= other\n")
                .replace("let loose", "let other z = z\nlet loose"),
        ),
        ("shadowed", format!("{PROGRAMS}let inc y = y\n")),
        ("fixpoint", PROGRAMS.replace("let unused", "let rec unused")),
        ("lacking", PROGRAMS.replace("unused", "used")),
    ] {
        folder.write(&format!("{name}.pcf"), &text);
    }
    for source in ["same.pcf", "importing.pcf"] {
        let outcome = folder.run(&format!("check sample.cert --source {source}"));
        assert!(outcome.code == 0 && outcome.stdout.contains(&format!("  source     {source}")));
    }
    insta::assert_snapshot!(folder.transcript(&[
        "check sample.cert --source changed.pcf",
        "check sample.cert --source changed.pcf --json",
        "check sample.cert --source behind.pcf",
        "check sample.cert --source shadowed.pcf",
        "check sample.cert --source fixpoint.pcf",
        "check sample.cert --source lacking.pcf",
        "check sample.cert --source sample.cert",
        "check - --source -",
    ]));
    assert_eq!(folder.run("check sample.cert --source absent.pcf").code, 2);
}

#[test]
fn a_variable_must_belong_to_the_same_binder() {
    let folder = Folder::new();
    folder.write(
        "first.cert",
        "(dlpcf 1)
         (statement first (for) (type $t) (weight (+ 0 (sum a 0 $w))) (program (fun x (fun y x))))
         (index $w (+ 0 (sum b 0 0))) (type $u (modal b 0 (nat 0) (nat 0))) (type $t (modal a 0 (nat 0) $u))
         (scope one () (a) (< a 0)) (scope two one (b) (< b 0))
         (step x (two ((x (nat 0)) (y (nat 0))) 0 x (nat 0)) (ax))
         (step inner (one ((x (nat 0))) $w (fun y x) $u) (lam x y))
         (step outer (() () (+ 0 (sum a 0 $w)) (fun x (fun y x)) $t) (lam inner x))
         (theorem first outer _)",
    );
    let audit = |source| folder.pipe(source, "check first.cert --unsealed --source -");
    assert_eq!(audit("let first y x = y").code, 0);
    assert!(audit("let first y x = x").stderr.contains("which has `y` here"));
    assert_eq!(audit("let first x x = x").code, 1);
}

#[test]
fn shared_programs_are_not_unfolded() {
    let folder = Folder::new();
    folder.write("huge.cert", &super::doubling(100));
    let source = |leaf| {
        let levels = (1..=100).map(|n| format!("let p{n} = ifz p{0} then p{0} else p{0}\n", n - 1));
        format!("let p0 = {leaf}\n{}let huge = p100", levels.collect::<String>())
    };
    for (leaf, code) in [(0, 0), (1, 1)] {
        assert_eq!(folder.pipe(&source(leaf), "check huge.cert --source -").code, code);
    }
}

const CLAIMED: &str = "
    let rec dbl n = ifz n then 0 else succ (succ (dbl (pred n)))
    let first x y = x
    index twice(n) = 2*n
    claim dbl n requires n >= 1 and n != 7 returns twice(n) costs 2*n + 2
    claim first x y returns x .. x + y
";

impl Folder {
    /// Writes `c.cert` for this source.
    fn certify(&self, source: &str) {
        let source = dlpcf_elaborator::Source::parse("c.pcf", source).unwrap();
        self.write("c.cert", &source.certify(&Default::default()).unwrap().text);
    }

    /// The first line of what `check --source` has against `c.cert`.
    fn objection(&self, source: &str) -> String {
        let outcome = self.pipe(source, "check c.cert --allow-assumptions --source -");
        assert_eq!(outcome.code, i32::from(!outcome.stderr.is_empty()));
        outcome.stderr.lines().next().unwrap_or_default().replace("rejected: c.cert: ", "")
    }
}

#[test]
fn a_claim_may_differ_in_names_and_order_and_may_say_less() {
    let folder = Folder::new();
    folder.certify(CLAIMED);
    for (from, to) in [
        ("", ""),
        ("twice", "double"),
        ("first x y returns x .. x + y", "first y x returns y .. y + x"),
        ("n >= 1 and n != 7", "n != 7 requires 1 <= n"),
        (" costs 2*n + 2", " decreases n"),
        ("returns twice(n)", ""),
    ] {
        assert_eq!(folder.objection(&CLAIMED.replace(from, to)), "", "{to}");
    }
}

#[test]
fn a_claim_that_says_something_else_is_shown_with_the_theorem() {
    let folder = Folder::new();
    folder.certify(CLAIMED);
    let objections = [
        ("2*n + 2", "2*n + 1"),
        ("returns twice(n)", "returns twice(n) .. twice(n) + 1"),
        ("twice(n) = 2*n", "twice(n) = 3*n"),
        ("n >= 1 and ", ""),
        ("n != 7", "n != 7 and n < 9"),
        ("first x y returns", "first y x returns"),
        ("let first", "let other = 0 claim other let first"),
    ];
    let objections = objections.map(|(from, to)| folder.objection(&CLAIMED.replace(from, to)));
    insta::assert_snapshot!(objections.join("\n"));
}

#[test]
fn a_claim_needs_a_theorem_about_every_call() {
    let folder = Folder::new();
    folder.write("c.cert", super::SAMPLE);
    let objection = |claim: &str| folder.objection(&format!("{PROGRAMS}{claim}"));
    assert_eq!(objection("claim inc k returns k + 1 costs 1"), "");
    assert!(objection("claim unused k").contains("is not about all calls with 1 argument"));
    assert!(objection("claim loose n requires n > 0").contains("only if `defined(hail(n))`"));
    let hail = "index hail(k) = if k <= 1 then 0 else 1 + next(k)
        index next(k) = if k % 2 <= 0 then hail(k / 2) else hail(3*k + 1)
        claim loose n requires n > 0 and defined(hail(n)) costs 1 + hail(n)";
    assert_eq!(objection(hail), "");
    assert!(objection(&hail.replace("3*k", "5*k")).contains("the theorem has `next(n) = "));
}

#[test]
fn a_theorem_may_assume_only_what_the_source_does() {
    let folder = Folder::new();
    folder.write("c.cert", super::ASSUMING);
    let source =
        "let seven = 7 index twice(n) = 2*n assume it k requires k <= 5 shows twice(k) <= 10";
    assert_eq!(folder.objection(source), "");
    for (from, to) in [("assume", "lemma"), ("<= 10", "<= 11"), ("2*n", "n"), ("it k", "it k j")] {
        let expected = "theorem `seven` assumes `small`, and no `assume` item says that";
        assert_eq!(folder.objection(&source.replace(from, to)), expected, "{to}");
    }
}

#[test]
fn claims_on_hidden_definitions_and_on_recurrences_are_found() {
    let folder = Folder::new();
    let source = "let f n = succ n claim f n returns n + 1
        let rec f n = ifz n then 0 else f (pred n) claim f n costs f.cost(n)";
    folder.certify(source);
    assert_eq!(folder.objection(source), "");
    assert!(folder.objection(&source.replace("n + 1", "n + 2")).contains("returns `n + 1`"));
}

#[test]
fn each_example_matches_its_source() {
    let (folder, mut matched) = (Folder::new(), 0);
    for certificate in crate::show::certificates("certificates") {
        let sources = ["pcf", "drv"].map(|extension| certificate.with_extension(extension));
        for source in sources.into_iter().filter(|source| source.exists()) {
            let mut command = folder.command("check --allow-assumptions --source");
            let output = command.args([&source, &certificate]).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            matched += 1;
        }
    }
    assert!(matched >= 5);
}
