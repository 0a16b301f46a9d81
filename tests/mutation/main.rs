//! Mutates valid certificates and gives them the right digest. Whatever is accepted must be true,
//! and the two checkers must agree. `DLPCF_MUTANTS` sets how many are tried, and `DLPCF_SEED` which.

mod claims;
mod data;
mod machine;
mod meaning;
mod mutate;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use dlpcf_export::{ErrorKind, Options, check};
use serde_json::{Value, json};

use crate::claims::verify;
use crate::mutate::Mutator;
use crate::tree::{Tree, parse, seal};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Mutants for one run of the second checker.
const BATCH: usize = 500;

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Low limits, as a mutant often has a recurrence that never returns.
fn options() -> Options {
    let mut options = Options::default();
    (options.limits.work, options.limits.depth) = (5_000_000, 5_000);
    options
}

/// Every certificate of the repository that is accepted.
fn originals() -> Vec<Vec<Tree>> {
    let folders = ["certificates", "tests/conformance", "export/tests/data"];
    let walk = |folder| walkdir::WalkDir::new(Path::new(ROOT).join(folder)).sort_by_file_name();
    let paths = folders.into_iter().flat_map(walk).flatten().map(|entry| entry.into_path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "cert"));
    let texts = paths.map(|path| fs::read_to_string(path).unwrap());
    texts.filter(|text| check(text.as_bytes(), &options()).is_ok()).map(|it| parse(&it)).collect()
}

/// Each mutant with its original. A small file is chosen more often, as it is quicker to check.
fn mutants(originals: &[Vec<Tree>], count: usize) -> impl Iterator<Item = (&[Tree], Vec<Tree>)> {
    let share = |forms| (30_000 / seal(forms).len()).clamp(1, 10);
    let pool: Vec<_> = originals.iter().flat_map(|forms| vec![&forms[..]; share(forms)]).collect();
    let mut mutator = Mutator::new(setting("DLPCF_SEED", 1) as u64);
    (0..count).map(move |_| {
        let original = *mutator.pick(&pool);
        (original, mutator.mutant(original))
    })
}

/// The verdict, with the hashes of an accepted file.
fn verdict(text: &str) -> Value {
    match check(text.as_bytes(), &options()) {
        Ok(certificate) => {
            let propositions = certificate.propositions().iter().map(|it| it.statement);
            let statements = certificate.theorems().iter().map(|it| it.statement);
            let statements = statements.chain(propositions).map(|hash| hash.to_string());
            json!(["accepted", certificate.hash().to_string(), statements.collect::<Value>()])
        }
        Err(error) if error.kind() == ErrorKind::Limit => json!(["undecided", null, []]),
        Err(_) => json!(["rejected", null, []]),
    }
}

#[test]
fn what_is_accepted_is_true() {
    let (originals, count) = (originals(), setting("DLPCF_MUTANTS", 5_000));
    for original in &originals {
        verify(original, |_| false).unwrap();
    }
    let (mut accepted, mut changed, mut instances) = (0, 0, 0);
    for (original, mutant) in mutants(&originals, count) {
        let text = seal(&mutant);
        if verdict(&text)[0] != "accepted" {
            continue;
        }
        // A claim keeps its meaning as long as the records that it may refer to are unchanged.
        let is_claim =
            |form: &Tree| matches!(form.split().0, "statement" | "proposition" | "step" | "lemma");
        let is_old = |form: &Tree| original.contains(form);
        let same_names = mutant.iter().all(|form| is_claim(form) || is_old(form));
        let outcome = verify(&mutant, |form| same_names && is_old(form));
        let found = outcome.unwrap_or_else(|reason| panic!("{reason}\n{text}"));
        accepted += 1;
        changed += usize::from(found > 0);
        instances += found;
    }
    let originals = originals.len();
    println!("{count} mutants of {originals} files: {accepted} accepted");
    println!("{instances} instances of the claims of {changed} of them were tried, and all held");
    assert!(changed >= count / 50, "too few mutants get through for the test to mean much");
}

#[test]
fn a_false_claim_is_refuted() {
    let double = "(fix f (fun x (ifz x 0 (succ (succ (app f (pred x)))))))";
    let statement = |result: &str, weight: &str| {
        format!("(statement s (for n) (returns {result}) (weight {weight}) (program {double}))")
    };
    let step = |weight: &str, ty: &str| format!("(step s (() () {weight} (fun x x) {ty}) (ax))");
    let lemma = |fact: &str| format!("(define (f (n) (f n))) (lemma l (n) () ({fact}) () _)");
    let outcome = |text: String| verify(&parse(&text), |_| false);
    assert_eq!(outcome(statement("(* 2 n)", "(+ n n 2)")), Ok(4));
    assert_eq!(outcome(step("3", "(modal a 3 (nat a) (nat a))")), Ok(1));
    let head = "(fun x (ifz (> (:tag list x) 0) 7 (:field list cons 0 x)))";
    let on_data = |result: &str, ensured: &str| {
        let promise = format!("(returns {result}) (ensures r {ensured}) (weight 1)");
        format!("(statement s (for n) {promise} (program {head}))")
    };
    assert_eq!(outcome(on_data("(if n 0 7 (:fst n))", "(<= r 7)")), Ok(4));
    for (text, reason) in [
        (statement("(* 2 n)", "(+ n n 1)"), "the run is heavier than 1"),
        (statement("(* n n)", "(+ n n 2)"), "the result is not in 1..1"),
        (step("2", "(modal a 3 (nat a) (nat a))"), "the run is heavier than 0"),
        (step("3", "(modal a 3 (nat 0 a) (nat a))"), "the result is not in 1..1"),
        (on_data("(if n 0 7 (:snd n))", "(<= r 7)"), "the result is not in 0..0"),
        (on_data("0 7", "(<= r n)"), "(<= r n) is false"),
        ("(proposition p (for n) (shows (< (:snd n) n)))".into(), "(< (:snd n) n) is false"),
        (lemma("(<= n 2)"), "(<= n 2) is false"),
        (lemma("(defined (* 0 (f n)))"), "(defined (* 0 (f n))) is false"),
        (lemma("(subtype (nat 0 n) (nat 0))"), "(subtype (nat 0 n) (nat 0)) is false"),
    ] {
        let found = outcome(text).unwrap_err();
        assert!(found.starts_with(reason), "{found}");
    }
}

/// What the second checker says of each file, in the shape of [`verdict`].
fn replay(paths: &[PathBuf]) -> Vec<Value> {
    let mut command = Command::new("python3");
    command.arg(Path::new(ROOT).join("certificates/replay")).arg("--json").args(paths);
    let output = command.output().expect("python3 runs");
    let verdict = |line| {
        let report: Value = serde_json::from_str(line).unwrap();
        let stated = ["theorems", "propositions"].into_iter().flat_map(|it| report[it].as_array());
        let statements: Value = stated.flatten().map(|it| it["statement"].clone()).collect();
        json!([report["verdict"], report["hash"], statements])
    };
    let verdicts: Vec<_> = str::from_utf8(&output.stdout).unwrap().lines().map(verdict).collect();
    assert_eq!(verdicts.len(), paths.len(), "{}", String::from_utf8_lossy(&output.stderr));
    verdicts
}

#[test]
#[ignore = "needs python3"]
fn both_checkers_agree() {
    let (originals, count) = (originals(), setting("DLPCF_MUTANTS", 2_000));
    let (folder, mut agreed) = (tempfile::tempdir().unwrap(), 0);
    let paths: Vec<_> = (0..BATCH).map(|n| folder.path().join(format!("{n}.cert"))).collect();
    // Limits are no part of correctness, so a mutant that meets one in either checker is left out.
    let texts = mutants(&originals, count).map(|(_, mutant)| seal(&mutant));
    let mut decided = texts.map(|text| (verdict(&text), text)).filter(|it| it.0[0] != "undecided");
    loop {
        let batch: Vec<_> = decided.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            break;
        }
        batch.iter().zip(&paths).for_each(|((_, text), path)| fs::write(path, text).unwrap());
        for ((first, text), second) in batch.iter().zip(replay(&paths[..batch.len()])) {
            if second[0] != "undecided" {
                assert_eq!(*first, second, "dlpcf, then replay, on\n{text}");
                agreed += 1;
            }
        }
    }
    println!("{count} mutants: the checkers agree on {agreed}, and the rest met a limit");
    assert!(agreed >= count - count / 20, "too many mutants meet a limit");
}
