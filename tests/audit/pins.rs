//! `check --expect`, and the manual's recipe for CI.

use crate::Folder;

const BEFORE: &str = "let f x = succ x\nclaim f x returns x + 1 costs 1\n";

impl Folder {
    /// The statement hash of the first theorem of `c.cert`.
    fn statement(&self) -> String {
        let report = &self.run("check c.cert --json").objects()[0];
        report["theorems"][0]["statement"].as_str().unwrap().into()
    }
}

#[test]
fn a_named_pin_is_not_met_by_a_hidden_definition() {
    let folder = Folder::new();
    folder.certify(BEFORE);
    let hash = folder.statement();
    folder.write("before.cert", &folder.read("c.cert").unwrap());
    folder.certify(&format!("{BEFORE}let rec f x = ifz x then 0 else f (pred x)"));
    let check = |files: &str, pin: &str| folder.run(&format!("check {files} --expect {pin}{hash}"));

    assert!(check("c.cert", "").stdout.contains("matches the statement of f.hidden\n"));
    assert_eq!(check("c.cert --json", "").objects()[0]["matched"][0]["theorem"], "f.hidden");
    assert!(check("c.cert", "f=").stderr.contains("theorem `f` does not have the expected hash"));
    for (files, pin, code) in [
        ("c.cert", "f=", 1),
        ("c.cert", "f.hidden=", 0),
        ("before.cert", "f=", 0),
        ("before.cert", "f=blake3:", 0),
        ("before.cert", "g=", 1),
        ("before.cert", "=", 2),
        ("before.cert sample.cert", "f=", 0),
        ("before.cert sample.cert", "g=", 1),
        ("before.cert c.cert", "f=", 1),
    ] {
        assert_eq!(check(files, pin).code, code, "{files} {pin}");
    }
    let whole = folder.run("check c.cert --json").objects()[0]["hash"].as_str().unwrap().to_owned();
    let bare = folder.run(&format!("check c.cert --expect {whole}"));
    assert!(bare.stdout.contains("matches the certificate\n"));
    assert_eq!(folder.run(&format!("check c.cert --expect f={whole}")).code, 1);
}

/// Runs the first block under "In CI" in a shell, and tells whether it passes.
#[cfg(unix)]
fn job_passes(folder: &Folder) -> bool {
    let (_, section) = include_str!("../../docs/auditing.md").split_once("### In CI").unwrap();
    let script = section.split("```").nth(1).unwrap().strip_prefix("sh\n").unwrap();
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_dlpcf")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script]).env("PATH", path).current_dir(&folder.0);
    shell.output().unwrap().status.success()
}

#[cfg(unix)]
#[test]
fn a_changed_program_does_not_get_past_the_recipe_of_the_manual() {
    const ADD: &str = "let rec add m n = ifz m then n else succ (add (pred m) n)\n";
    const MULT: &str = "import \"add.pcf\"
        let rec mult m n = ifz m then 0 else add n (mult (pred m) n)
        index budget(m, n) = 3*m*n + 6*m + 3
        claim mult m n returns m*n costs budget(m, n)\n";
    const OTHER: &str = "let mult m n = 0\n";
    let folder = Folder::new();
    folder.write("add.pcf", ADD);
    folder.write("old.pcf", MULT);
    assert_eq!(folder.run("certify old.pcf --only mult -o c.cert").stderr, "");
    let (pin, certificate) = (folder.statement() + "\n", folder.read("c.cert").unwrap());
    let passes = |mult: &str, add: &str, pin: &str| {
        for (file, text) in [("mult.pcf", mult), ("add.pcf", add), ("mult.pin", pin)] {
            folder.write(file, text);
        }
        // A certificate of the old program is always lying there.
        folder.write("mult.cert", &certificate);
        job_passes(&folder)
    };
    assert!(passes(MULT, ADD, &pin));
    assert!(passes(&format!("# A comment\n{MULT}let one = 1"), &ADD.replace('m', "k"), &pin));

    folder.write("other.pcf", OTHER);
    for (way, mult) in [
        ("replace it", OTHER.into()),
        ("hide it", format!("{MULT}{OTHER}")),
        ("hide it by an import", format!("{MULT}import \"other.pcf\"")),
        ("hide an imported one", format!("import \"old.pcf\" {OTHER}")),
        ("rename it", MULT.replace("mult", "old") + OTHER),
        ("leave it without a theorem", format!("{MULT}let mult f n = f n")),
        ("edit it", MULT.replace("then 0", "then pred 0")),
        ("weaken the claim", MULT.replace("costs ", "costs 1 + ")),
        ("weaken an index function", MULT.replace("6*m", "7*m")),
        ("add a condition", format!("{MULT}requires m < 1")),
        ("break the file", format!("{MULT}let")),
    ] {
        assert!(!passes(&mult, ADD, &pin), "{way}");
    }
    assert!(!passes(MULT, &ADD.replace("then n", "then pred (succ n)"), &pin), "edit an import");
    assert!(!passes(OTHER, ADD, ""), "empty the pin");
}
