//! `check --source`: whether a certificate is about a source file.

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
