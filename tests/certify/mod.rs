//! The command `certify`, and the certificates that the project keeps.

mod recurrences;
mod refusals;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::Folder;

const MULT: &str = include_str!("../../certificates/mult.pcf");

const MIXED: &str = "\
let rec half n = ifz pred n then 0 else succ (half (pred (pred n)))
let rec log n = ifz pred n then 0 else succ (log (half n))
let rec climb n = ifz n then 0 else climb (succ n)
let rec tower n f = ifz n then f 0 else tower (pred n) (fun x -> tower x (fun y -> f (f y)))
let built n = tower n (fun x -> x)
";

const CLIMB: &str = "\
let rec half n = ifz pred n then 0 else succ (half (pred (pred n)))
let rec odd n = ifz pred n then n else odd (pred (pred n))
let rec triple n = ifz n then 0 else succ (succ (succ (triple (pred n))))
let rec hail n = ifz pred n then 0 else hail (ifz odd n then half n else succ (triple n))
claim hail n
  returns 0
";

/// The sources in `certificates/`.
fn kept_sources() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("certificates")).unwrap();
    let is_source = |path: &PathBuf| path.extension().is_some_and(|it| it == "pcf" || it == "drv");
    entries.map(|entry| entry.unwrap().path()).filter(is_source).collect()
}

/// With `UPDATE=1`, this writes the certificates again.
#[test]
fn certifying_again_gives_the_bytes_that_are_kept_and_they_check() {
    let (folder, sources) = (Folder::new(), kept_sources());
    assert!(sources.len() >= 7);
    for source in sources {
        let outcome = folder.command("certify -o -").arg(&source).output().unwrap();
        assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stderr));
        let kept = source.with_extension("cert");
        if std::env::var_os("UPDATE").is_some() {
            fs::write(&kept, &outcome.stdout).unwrap();
        }
        let bytes = fs::read(&kept).unwrap();
        assert!(bytes == outcome.stdout, "{} is out of date: set UPDATE=1", kept.display());
        dlpcf_export::check(&bytes, &Default::default()).unwrap();
    }
}

#[test]
fn the_certificate_of_mult_is_small_and_rests_on_nothing() {
    let folder = Folder::new();
    folder.write("mult.pcf", MULT);
    let object = &folder.run("certify mult.pcf --json").objects()[0];
    let theorem = &object["theorems"][1];
    assert_eq!(
        [&theorem["low"], &theorem["high"], &theorem["weight"]],
        ["m*n", "m*n", "3*m*n + 6*m + 3"]
    );
    assert_eq!(
        [&theorem["requires"], &theorem["assumptions"], &object["failures"]],
        [&json!([]); 3]
    );
    assert!(folder.read("mult.cert").unwrap().len() <= 32 * 1024);
}

#[test]
fn a_small_certificate_in_full() {
    insta::assert_snapshot!(Folder::new().pipe("let inc n = succ n", "certify - -o -").stdout);
}

/// Without the certificate hashes, which change with every proof.
fn transcript(folder: &Folder, lines: &[&str]) -> String {
    let text = folder.transcript(lines);
    text.lines()
        .filter(|line| !line.starts_with("  hash"))
        .map(|line| format!("{line}\n"))
        .collect()
}

#[test]
fn the_report_says_what_is_exact_what_is_conditional_and_what_is_left_out() {
    let folder = Folder::new();
    folder.write("mixed.pcf", MIXED);
    folder.write("empty.pcf", "");
    folder.write("spin.pcf", "let rec spin n = spin n\nlet never = spin 0");
    insta::assert_snapshot!(transcript(
        &folder,
        &[
            "certify mixed.pcf",
            "certify mixed.pcf --only log --exact",
            "certify mixed.pcf --only log --search 0",
            "certify mixed.pcf --only built",
            "certify mixed.pcf --only built --up-to 1",
            "certify mixed.pcf --only tower",
            "certify mixed.pcf --only nothing",
            "certify mixed.pcf -o mixed.pcf",
            "certify spin.pcf --fuel 1000",
            "certify empty.pcf",
            "certify -",
        ]
    ));
}

#[test]
fn a_claim_that_fails_says_why_and_leaves_the_old_certificate() {
    let folder = Folder::new();
    let claims = [
        ("cheap", "claim mult m n returns m*n costs 3*(m + 1) + m*(3*n + 1)"),
        ("both", "claim add m n returns m\nclaim mult m n returns 1 .. m*n"),
        ("far", "claim mult m n costs 1000000000*(m + n) + 3"),
        ("undefined", "index bottom(n) = bottom(n) + 1\nclaim add m n costs bottom(m)"),
        ("unknown", "claim add m n costs add.price(m)"),
        ("lemma", "lemma wrong n shows n*n <= 9*n"),
    ];
    let mut lines = Vec::new();
    for (name, claim) in claims {
        folder.write(&format!("{name}.pcf"), &format!("{MULT}{claim}\n"));
        lines.push(format!("certify {name}.pcf -o sample.cert --search 20"));
    }
    let before = folder.read("sample.cert");
    insta::assert_snapshot!(transcript(
        &folder,
        &lines.iter().map(String::as_str).collect::<Vec<_>>()
    ));
    assert_eq!(folder.read("sample.cert"), before);
    let object = &folder.run("certify cheap.pcf --json").objects()[0];
    assert_eq!(object["verdict"], "rejected");
    assert_eq!(object["failures"][0]["counterexample"], json!(["1", "0"]));
    assert_eq!(folder.read("cheap.cert"), None);
}

#[test]
fn an_assumption_shows_in_the_theorems_that_rest_on_it_and_in_no_other() {
    let folder = Folder::new();
    folder.write("hail.pcf", CLIMB);
    assert_eq!(folder.run("certify hail.pcf --search 20").code, 1);
    folder.write("hail.pcf", &format!("{CLIMB}assume halts n shows defined(hail.cost(n))"));
    let object = &folder.run("certify hail.pcf --search 20 --json").objects()[0];
    let counts = object["theorems"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["assumptions"].as_array().unwrap().len());
    assert_eq!(counts.collect::<Vec<_>>(), [0, 0, 0, 1]);
    assert_eq!(object["theorems"][3]["requires"], json!([]));
    assert_eq!(folder.run("check hail.cert").code, 1);
    assert_eq!(folder.run("check hail.cert --allow-assumptions").code, 0);
}

#[test]
fn hidden_definitions_keep_their_claims() {
    let source = "let f n = n claim f n returns n let f n = succ (f n) claim f n returns n + 1 let f n = f (f n)";
    let outcome = Folder::new().pipe(source, "certify - -o out.cert --json");
    let theorems = outcome.objects()[0]["theorems"].as_array().unwrap().clone();
    let found: Vec<_> = theorems.iter().map(|it| [it["name"].clone(), it["low"].clone()]).collect();
    assert_eq!(found, [["f.hidden", "n"], ["f.hidden2", "n + 1"], ["f", "n + 2"]]);
}

#[test]
fn a_certificate_grows_with_the_source_and_not_with_its_expansion() {
    let size = |length: usize| {
        let calls = (1..length).map(|n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1));
        let source: String = ["let f0 x = succ x\n".to_owned()].into_iter().chain(calls).collect();
        let outcome = Folder::new().pipe(&source, "certify - -o -");
        assert_eq!(outcome.code, 0, "{}", outcome.stderr);
        let words = outcome.stdout.split_inclusive([' ', ')']);
        words
            .map(|word| word.trim_start_matches(|it: char| it.is_ascii_digit()).len())
            .sum::<usize>()
    };
    assert!(size(1_000) <= 12 * size(100));
}

#[test]
fn deep_programs_and_long_numerals_are_certified() {
    let weight = |source: String| {
        let outcome = Folder::new().pipe(&source, "certify - -o out.cert --json --only main");
        assert_eq!(outcome.code, 0, "{}", outcome.stdout);
        let theorem = outcome.objects()[0]["theorems"][0].clone();
        [&theorem["low"], &theorem["weight"]].map(|it| it.as_str().unwrap().to_owned())
    };
    let nested = |around: &str, depth| format!("{}x{}", around.repeat(depth), ")".repeat(depth));
    assert_eq!(weight(format!("let main x = {}", nested("succ (", 5_000))), ["x + 5000", "1"]);
    let calls = format!("let inc x = succ x let main x = {}", nested("inc (", 5_000));
    assert_eq!(weight(calls), ["x + 5000", "5001"]);
    let lets = format!("let main x = {}", nested("(let x = succ x in ", 5_000));
    assert_eq!(weight(lets), ["x + 5000", "5001"]);
    let tests = format!("let main x = {}", nested("ifz x then 0 else (", 5_000));
    assert_eq!(weight(tests), ["x", "1"]);
    let twice = "let twice f x = f (f x) let inc x = succ x";
    let closures = format!("{twice} let main x = {}", nested("twice inc (", 70));
    assert_eq!(weight(closures), ["x + 140", "281"]);
    let inside = nested("ifz x then 0 else (", 300);
    let recursion =
        format!("let rec main x = ifz x then 0 else (let y = {inside} in main (pred x))");
    assert_eq!(weight(recursion), ["0", "3*x + 2"]);
    let functions = format!("let main = {}", nested("(fun x -> ", 200));
    assert_eq!(weight(functions)[1], "200");
    let numeral = "7".repeat(10_000);
    assert_eq!(weight(format!("let main = pred (succ {numeral})")), [&numeral, "0"]);
}

#[test]
fn a_term_that_is_too_deep_around_a_function_variable_is_pointed_at() {
    let body = format!("{}x{}", "f (".repeat(401), ")".repeat(401));
    let source = format!("let one = 1\nlet deep f x = {body}\nlet main x = deep (fun y -> y) x");
    let outcome = Folder::new().pipe(&source, "certify - -o out.cert --only main");
    assert_eq!(outcome.code, 3);
    assert!(outcome.stderr.contains("<stdin>:2:"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("nested too deeply around the use"), "{}", outcome.stderr);
}

#[test]
fn a_function_with_too_many_arguments_is_pointed_at() {
    let source = format!("let one = 1\nlet main = {} x", "fun x -> ".repeat(5_000));
    let outcome = Folder::new().pipe(&source, "certify - -o out.cert --only main");
    assert_eq!(outcome.code, 3);
    assert!(outcome.stderr.contains("<stdin>:2:"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("too many arguments"), "{}", outcome.stderr);
}

/// Each of the tests could double the cases of a closed form.
#[test]
fn a_long_table_of_tests_is_certified() {
    let row = |n| format!("ifz x then {} else let x = pred x in ", n * 7 % 13);
    let source = format!("let main x = {} x", (0..60).map(row).collect::<String>());
    let outcome = Folder::new().pipe(&source, "certify - -o out.cert");
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    assert!(outcome.stdout.contains("main x halts for all x"), "{}", outcome.stdout);
}

#[test]
fn a_source_saved_another_way_gives_the_same_certificate() {
    let folder = Folder::new();
    let clean =
        format!("{MULT}claim mult m n requires m <= 9 returns m*n - 0 costs 3*m*n + 6*m + 3\n");
    let pasted =
        clean.replace("<=", "≤").replace("m*n", "m×n").replace("3*", "3·").replace(" - ", " − ");
    let spaced = format!(
        "\u{feff}{}",
        pasted.replace('\n', "\r\n").replace(" then ", "\tthen\u{a0}").trim_end()
    );
    let utf16: Vec<u8> = spaced.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"# caf\xe9\n", clean.as_bytes()].concat();
    let expected = folder.pipe(&clean, "certify - -o -").stdout;
    assert!(expected.contains("(digest "));
    for bytes in [spaced.into_bytes(), utf16, latin1] {
        fs::write(folder.0.path().join("saved.pcf"), bytes).unwrap();
        assert_eq!(folder.run("certify saved.pcf -o -").stdout, expected);
    }
}
