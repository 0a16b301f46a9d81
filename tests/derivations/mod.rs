//! `certify` on derivations that are written by hand.

use dlpcf_elaborator::{Options, Source};
use serde_json::Value;

use super::Folder;

const ADD: &str = include_str!("../../certificates/add-by-hand.drv");
const MULT: &str = include_str!("../../certificates/mult-by-hand.drv");
const TWICE: &str = include_str!("../../certificates/twice-by-hand.drv");
const COMB: &str = include_str!("comb.drv");
const COUNT: &str = include_str!("count.drv");
const OPERATORS: &str = include_str!("operators.drv");
const ITERATE: &str = include_str!("iterate.drv");
const NOTATION: &str = include_str!("notation.drv");
const SHARED: &str = include_str!("shared.drv");
const SUMS: &str = include_str!("sums.drv");
const TREE: &str = include_str!("tree.drv");
const MANUAL: &str = include_str!("../../docs/derivations.md");

/// A folder with `text` as `it.drv`, beside the derivation that `mult` imports.
fn folder(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("add-by-hand.drv", ADD);
    folder.write("it.drv", text);
    folder
}

fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from}");
    text.replace(from, to)
}

fn theorems(folder: &Folder) -> Vec<Value> {
    let outcome = folder.run("certify it.drv --json");
    assert_eq!(outcome.code, 0, "{}", outcome.stdout);
    outcome.objects()[0]["theorems"].as_array().unwrap().clone()
}

/// The exit code and the message for each text. None of them may leave a certificate.
fn refusals(texts: &[String]) -> String {
    let refusal = |text: &String| {
        let folder = folder(text);
        let outcome = folder.run("certify it.drv");
        assert_eq!(folder.read("it.cert"), None, "{text}");
        format!("{}exit {}\n\n", outcome.stderr, outcome.code)
    };
    texts.iter().map(refusal).collect()
}

#[test]
fn exact_derivations_agree_with_the_machine() {
    let cases = [
        (ADD, "add", ["0 0", "3 4"]),
        (MULT, "mult", ["1 0", "3 4"]),
        (SHARED, "both", ["0 2", "3 1"]),
        (COMB, "comb", ["0", "5"]),
        (TREE, "tree", ["0", "4"]),
        (COUNT, "count", ["[]", "[5;0;7]"]),
    ];
    for (text, name, inputs) in cases {
        let folder = folder(text);
        let theorem = theorems(&folder).pop().unwrap();
        assert_eq!(theorem["assumptions"].as_array().unwrap().len(), usize::from(name == "tree"));
        assert_eq!(folder.run("check it.cert --source it.drv --allow-assumptions").code, 0);
        for args in inputs {
            let run = folder.run(&format!("run it.drv {name} {args} --json")).objects().remove(0);
            let line = format!("bound it.cert {name} {args} --json --allow-assumptions");
            let bound = folder.run(&line).objects().remove(0);
            assert_eq!([&bound["low"], &bound["high"]], [&run["value"]; 2], "{name} {args}");
            assert_eq!(bound["weight"], run["weight"], "{name} {args}");
        }
    }
}

#[test]
fn operators_and_constructors_are_typed_by_one_rule() {
    let folder = folder(OPERATORS);
    assert_eq!(theorems(&folder)[1]["name"], "both");
    assert_eq!(folder.run("bound it.cert square 3 --json").objects()[0]["low"], "Box (3, 9)");
    assert_eq!(folder.run("check it.cert --source it.drv").code, 0);
    insta::assert_snapshot!(refusals(&[
        changed(OPERATORS, "x * x : Nat[n^2] ", "x * x : Nat[2*n] "),
        changed(OPERATORS, "by op 1, 2", "by op 2, 1"),
        changed(OPERATORS, "by op 1, 2", "by op 1"),
        changed(
            OPERATORS,
            "1 : Nat[1]                                                 by n",
            "1 : Nat[1] by op"
        ),
        changed(OPERATORS, "x : Nat[n] |-_0 x : Nat[n] ", "x : Nat[n] |-_0 x : Nat[n, n + 1] "),
        changed(OPERATORS, "F = [c < 2]", "F = [c < 1]"),
        changed(COUNT, "Nat[tail(L)]                    by op", "Nat[L] by op"),
        changed(COUNT, "list.tag l :", "list.tip l :"),
        changed(COUNT, "Nat[xs] ⊸ Nat[N]", "Nat[xs] ⊸ Nat[xs]"),
    ]));
}

#[test]
fn theorems_keep_the_types_and_weights_that_were_written() {
    let figure = &MULT[..MULT.find("# The same weight").unwrap()];
    let line = |theorem: Value| {
        let [name, ty, weight] =
            ["name", "type", "weight"].map(|key| theorem[key].as_str().unwrap());
        format!("{name} : {ty}\n  weight {weight}\n")
    };
    let all = [figure, TWICE, ITERATE, SUMS, NOTATION]
        .into_iter()
        .flat_map(|text| theorems(&folder(text)));
    insta::assert_snapshot!(all.map(line).collect::<String>());
}

#[test]
fn a_roundabout_derivation_is_not_replaced() {
    let slack = changed(ADD, "⊢_{1 + 1} λy", "⊢_{5 + 4 - 7} λy");
    let certificate = folder(&slack).run("certify it.drv -o -").stdout;
    assert!(certificate.contains("(- (+ 5 4) 7)"), "{certificate}");
    // The conclusion is still true, but it no longer follows from the step before.
    let loose = folder(&changed(ADD, "⊢_{1 + 1} λy", "⊢_3 λy")).run("certify it.drv");
    assert!(loose.stderr.contains("step `13` of `add`, by `fix`: a side condition is false"));
}

#[test]
fn mult_with_the_weight_of_the_papers_text_is_rejected() {
    let folder = folder(&changed(MULT, "else 3 * (g + 1)", "else 3 * g + 1"));
    folder.write("it.cert", "older");
    let transcript = folder.transcript(&["certify it.drv", "certify it.drv --json"]);
    assert!(transcript.contains(
        "step `13` of `mult`, by `if`: a side condition is false for f = 1, g = 0, b = 0, a = 0, c = 0"
    ));
    assert_eq!(folder.read("it.cert").unwrap(), "older");
    insta::assert_snapshot!(transcript);
}

#[test]
fn every_symbol_has_an_ascii_spelling() {
    let spellings = [
        ("⊢", "|-"),
        ("⊸", "-o"),
        ("·", "."),
        ("λ", "\\"),
        ("≥", ">="),
        ("≤", "<="),
        ("Σ", "sum"),
        ("∅", "{}"),
        ("Γ", "G"),
        ("φ", "vars"),
        ("Φ", "given"),
    ];
    let ascii = spellings.iter().fold(MULT.to_owned(), |text, (from, to)| changed(&text, from, to));
    assert!(ascii.is_ascii());
    let [fancy, plain] = [MULT, &ascii].map(|text| folder(text).run("certify it.drv -o -").stdout);
    assert!(fancy.contains("(statement mult"));
    assert_eq!(fancy, plain);
}

#[test]
fn options_choose_a_derivation_or_are_refused() {
    let folder = folder(SUMS);
    let only = folder.run("certify it.drv --only powers --json").objects().remove(0);
    assert_eq!(only["theorems"].as_array().unwrap().len(), 1);
    assert_eq!(only["theorems"][0]["name"], "powers");
    for flags in ["--only next", "--exact", "--up-to 3"] {
        assert_eq!(folder.run(&format!("certify it.drv {flags}")).code, 2, "{flags}");
    }
    assert!(folder.pipe(TWICE, "certify - -o -").stdout.contains("(statement twice"));
}

#[test]
fn the_lemma_that_a_refusal_prints_closes_the_gap() {
    let text = "derivation cube n\n step 1: |-_{n^3 % 6} 0 : Nat[0] by n
        step 2: |-_{n % 6} 0 : Nat[0] by Subs 1\n";
    let text = changed(text, "6", "(0 * log2(n) + 6)");
    let refusal = folder(&text).run("certify it.drv --search 5").stderr;
    let lemma = &refusal[refusal.find("lemma needed").expect(&refusal)..];
    let mended = folder(&(text + &changed(lemma, "lemma", "assume")));
    assert_eq!(mended.run("certify it.drv --search 5").code, 0);
    assert_eq!(mended.run("check it.cert").code, 1);
    assert_eq!(mended.run("check it.cert --allow-assumptions").code, 0);
}

#[test]
fn the_examples_of_the_manual_are_certified() {
    let blocks = MANUAL.split("```").skip(1).step_by(2);
    let examples: Vec<_> = blocks.filter_map(|block| block.strip_prefix("drv\n")).collect();
    assert!(!examples.is_empty());
    for example in examples {
        assert!(!theorems(&folder(example)).is_empty());
    }
}

#[test]
fn false_side_conditions_come_with_values() {
    let texts = [
        changed(ADD, "J = f - b - 1", "J = f - b"),
        changed(ADD, "if b < f then 1", "if b <= f then 1"),
        changed(ADD, "if b < f then 1", "if b < f then 2"),
        changed(ADD, "I = if b < f then 1 else 0", "I = 1"),
        changed(ADD, "by If 8, 9, 7", "by If 8, 9, 7 step x: φ; Φ; Γ ⊢_0 z : Nat[H + g] by Subs 9"),
        changed(ADD, "3 * (f + 1)", "if f = 700 then 9 else 3 * (f + 1)"),
        changed(TWICE, "[i < 2]", "[i < 1]"),
        changed(TWICE, "if i = 0", "if i = 1"),
        changed(ITERATE, "[i < n]", "[i < n - 1]"),
        changed(SHARED, "if a = 0 then m else n", "if a = 0 then n else m"),
        "index loop(n) = loop(n) + 1 derivation it n step 1: |-_{loop(n)} 0 : Nat[0] by n".into(),
    ];
    insta::assert_snapshot!(refusals(&texts));
}

#[test]
fn steps_that_are_no_instance_of_their_rule_are_named() {
    let one = |step: &str| format!("derivation it n\nstep 0: |-_0 0 : Nat[0] by n\nstep 1: {step}");
    let texts = [
        changed(ADD, "by App 4, 5", "by App 5, 4"),
        changed(ADD, "by If 8, 9, 7", "by If 8, 7, 9"),
        changed(ADD, "by s 6", "by s 60"),
        changed(ADD, "by ⊸ 10", "by Fix 10"),
        changed(ADD, "step 8: φ;", "step 8: φ, d;"),
        changed(ADD, "step 11: b, a; b < f + 1, a < 1;", "step 11: b; b < f + 1;"),
        changed(ADD, "step 12: b; b < f + 1;", "step 12: b; 2 * b < 2 * f + 1;"),
        changed(ADD, "derivation add", "let one = 1 derivation one"),
        changed(MULT, "{g/f,", "{g/h,"),
        changed(MULT, "{g/f,", "{g/g,"),
        changed(TWICE, "x : Nat[l]            |-_0 x : Nat[l]", "x : Nat[l] |-_0 x : Inner"),
        one("|-_0 0 : Nat[0] by Ax"),
        one("|-_0 succ 0 : Nat[1] by n"),
        one("|-_0 0 0 : Nat[0] by App 0, 0"),
        one("|-_1 fun x -> 0 : Nat[0] by -o 0"),
        one("|-_0 0 : Nat[0] by Subs 1"),
        one("x : Nat[n] |-_0 x : Nat[n] by Ax"),
    ];
    insta::assert_snapshot!(refusals(&texts));
}

#[test]
fn ill_formed_files_are_rejected_with_their_place() {
    let one = |rest: &str| format!("derivation it n\n{rest}");
    let step = |judgement: &str| one(&format!("step 1: {judgement}"));
    let doubling: String = (0..30).map(|n| format!("where A{} = A{n} + A{n}\n", n + 1)).collect();
    let texts = [
        String::new(),
        "let one = 1".into(),
        "let one = 1 claim one returns 1".into(),
        TWICE.repeat(2),
        one(""),
        one("where A = (n + 1\nstep 1: |-_A 0 : Nat[0] by n"),
        one("where A = m\nstep 1: |-_A 0 : Nat[0] by n"),
        one("where n = 1"),
        one("where A =\nwhere B = 1"),
        one(&format!("where A0 = n\n{doubling}")),
        step("|- 0 : Nat[0] by n"),
        step("|-_0 0 : Nat[0]"),
        step("|-_0 0 : Nat[0]\nstep 2: |-_0 0 : Nat[0] by n"),
        step("|-_0 0 : Nat[0) by n"),
        step("|-_0 0 : Nat[0] by magic"),
        step("|-_0 0 : Nat[0] by App 1"),
        step("|-_0 0 : Nat[0] by n\nstep 1: |-_0 0 : Nat[0] by n"),
        step("|-_0 0 : Nat[0] by Reuse 1 {n}"),
        step("|-_0 0 : Nat[0] by Reuse 1 {n +/n}"),
        step(&format!("; {}0 = 0; |-_0 0 : Nat[0] by n", "n = n, ".repeat(1000))),
        step("|-_0 x : Nat[0] by Ax"),
        step("Γ |-_0 0 : Nat[0] by n"),
        step("b < n; |-_0 0 : Nat[0] by n"),
        step("min; ; |-_0 0 : Nat[0] by n"),
        step("x : Nat[0], x : Nat[1] |-_0 0 : Nat[0] by n"),
        step("|-_1 fun x -> x : Nat[n] -o Nat[n] by n"),
        step("|-_1 fun x -> x : [a < 1].Nat[n] by n"),
        step(&format!("|-_0 0 : {}Nat[0]{} by n", "(".repeat(300), ")".repeat(300))),
    ];
    insta::assert_snapshot!(refusals(&texts));
}

/// Whatever a slip of the pen does, the kernel is never handed a step that it refuses.
#[test]
fn a_word_that_is_dropped_or_replaced_gives_a_certificate_or_a_place() {
    let steps = &ITERATE[ITERATE.find("let ").unwrap()..];
    let words: Vec<_> = steps.split_whitespace().collect();
    let mut places = 0;
    for at in 0..words.len() {
        let mut slipped = words.clone();
        slipped[at] = if at % 2 == 0 { "" } else { words[at * 7 % words.len()] };
        let outcome = Source::parse("it.drv", &slipped.join(" ")).and_then(|source| {
            source.certify(&Options::default()).map_err(|refusal| refusal.error)
        });
        match outcome {
            Ok(it) => drop(dlpcf_export::check(it.text.as_bytes(), &Default::default()).unwrap()),
            Err(error) => {
                assert!(error.location().is_some(), "word {at}: {error}");
                places += 1;
            }
        }
    }
    assert!(places > words.len() / 2);
}
