//! What `certify` says when there is no certificate.

use serde_json::{Value, json};

use crate::Folder;

const NINE_STATES: &str = include_str!("data/nine-states.pcf");

/// The message and the JSON for a source that ends with the exit code `code`.
fn refusal(source: &str, code: i32) -> (String, Value) {
    let [plain, json] = ["", " --json"].map(|flag| {
        let outcome =
            Folder::new().pipe(source, &format!("certify - -o out.cert --search 20{flag}"));
        assert_eq!(outcome.code, code, "{}{}", outcome.stdout, outcome.stderr);
        outcome
    });
    (plain.stderr, json.objects()[0].clone())
}

fn omitted(object: &Value) -> Vec<&str> {
    object["omitted"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect()
}

#[test]
fn a_claim_on_a_program_that_loops_gets_the_input() {
    let cases = [
        ("let f n = let rec spin k = spin k in spin n", "", "0"),
        ("let rec f n = ifz n then 2 else f (succ n)", "", "1"),
        ("let rec f n = ifz pred n then g n else 2 and g n = ifz n then 2 else f n", "", "1"),
        ("let rec f n = succ (f n)", "requires n >= 7", "7"),
        ("let rec g n a = ifz n then 2 else g n (succ a) let f n = g (pred (pred n)) 0", "", "3"),
    ];
    for (program, requires, input) in cases {
        let (message, object) = refusal(&format!("{program}\nclaim f n {requires} returns 2"), 1);
        assert!(message.contains(&format!("`f {input}` loops forever")), "{message}");
        assert!(!message.contains("lemma"), "{message}");
        assert_eq!(object["failures"][0]["counterexample"], json!([input]));
    }
}

#[test]
fn a_long_run_is_not_taken_for_a_loop() {
    let source = "index up(n) = if n <= 100000 then up(n + 1) else hail(n)
        index hail(n) = if n <= 1 then 1 else if n % 2 = 0 then hail(n / 2) else hail(3*n + 1)
        let one = 1
        lemma ends n shows defined(up(n))";
    let (message, object) = refusal(source, 1);
    assert!(message.contains("lemma `ends` was not proved"), "{message}");
    assert_eq!(object["failures"][0].get("counterexample"), None);
}

#[test]
fn a_false_lemma_gets_a_counterexample() {
    let programs = "let rec dbl n = ifz n then 0 else succ (succ (dbl (pred n)))
        let rec climb n = ifz n then 0 else climb (succ n)";
    let cases = [
        ("n shows dbl.result(n) = 0", "n = 1", json!(["1"])),
        ("m n requires m < n shows m <= n and n <= m + 1", "m = 0, n = 2", json!(["0", "2"])),
        ("n shows n <= 123456789", "n = 123456790", json!(["123456790"])),
        ("n shows defined(climb.cost(n))", "n = 1", json!(["1"])),
    ];
    for (lemma, values, counterexample) in cases {
        let (message, object) = refusal(&format!("{programs}\nlemma wrong {lemma}"), 1);
        assert!(message.contains(&format!("lemma `wrong` is false for {values}")), "{message}");
        assert_eq!(object["failures"][0]["name"], "wrong");
        assert_eq!(object["failures"][0]["counterexample"], counterexample);
    }
}

#[test]
fn every_definition_without_a_theorem_is_named() {
    let tower = "let rec tower n f = ifz n then f 0 else tower (pred n) (fun x -> tower x (fun y -> f (f y)))";
    let users = ["a", "b", "c"].map(|name| format!("let {name} n = tower n (fun x -> x)\n"));
    let (message, object) = refusal(&format!("{tower}\n{}", users.concat()), 3);
    assert_eq!(omitted(&object), ["tower", "a", "b", "c"]);
    for name in ["a", "b", "c"] {
        assert_eq!(message.matches(&format!("`{name}` has no theorem")).count(), 1, "{message}");
    }
    let (_, object) = refusal("let rec spin n = spin n let a = spin 0 let b = spin 1", 3);
    assert_eq!(omitted(&object), ["a", "b"]);
}

#[test]
fn a_group_with_too_many_nested_copies_is_pointed_at() {
    let (message, object) = refusal(NINE_STATES, 3);
    assert!(message.contains("these 9 mutually recursive definitions"), "{message}");
    assert_eq!(object["error"]["line"], "2");
    assert_eq!(omitted(&object).len(), 9);
    let source = format!("{NINE_STATES}let start n = s0 n 0\nlet inc n = succ n");
    let object =
        &Folder::new().pipe(&source, "certify - -o out.cert --search 1 --json").objects()[0];
    assert_eq!(object["theorems"][0]["name"], "inc");
    assert_eq!(omitted(object).last(), Some(&"start"));
}

#[test]
fn a_certificate_that_passes_a_limit_is_reported_at_its_source() {
    let folder = Folder::new();
    folder.write("mult.pcf", super::MULT);
    let outcome = folder.run("certify mult.pcf --max-work 100");
    assert_eq!(outcome.code, 3);
    assert!(
        outcome.stderr.contains("mult.pcf: its certificate was not written"),
        "{}",
        outcome.stderr
    );
    assert_eq!(folder.read("mult.cert"), None);
}
