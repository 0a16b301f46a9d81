//! Claims and lemmas on data: proving them, refuting them, and refusing those that make no sense.

mod audit;
mod gaps;

use dlpcf_elaborator::{Machine, Options, Source};
use serde_json::{Value, json};

use crate::Folder;

const TREE: &str = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\n";

const INSERT: &str = "let rec insert x = function
  | [] -> [x]
  | y :: rest -> if x <= y then x :: y :: rest else y :: insert x rest\n";

/// The JSON of the certificate for `text`, which must match it with nothing left uncovered.
fn certified(text: &str) -> Value {
    let folder = Folder::new();
    folder.write("it.pcf", text);
    let outcome = folder.run("certify it.pcf");
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    let checked = folder.run("check it.cert --source it.pcf --json").objects().remove(0);
    assert_eq!(checked["unchecked"], json!([]), "{checked}");
    checked
}

/// The message for a source that is refused, and its counterexample.
fn refused(text: &str) -> (String, Option<Vec<String>>) {
    let source = match Source::parse("it.pcf", text) {
        Ok(source) => source,
        Err(error) => return (error.to_string(), None),
    };
    let refusal = source.certify(&Options::default()).expect_err(text);
    let values = refusal.failures.first().and_then(|failure| failure.values.as_ref());
    (refusal.to_string(), values.map(|values| values.iter().map(|it| it.to_string()).collect()))
}

/// Each `ensures` and each lemma of `text` is in its certificate.
fn proves(text: &str) {
    let checked = certified(text);
    let listed = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let ensured: usize =
        listed(&checked["theorems"]).iter().map(|it| listed(&it["ensures"]).len()).sum();
    let clauses = text.lines().filter(|line| line.starts_with("  ensures"));
    assert_eq!(ensured, clauses.map(|line| line.split(" and ").count()).sum::<usize>());
    assert_eq!(listed(&checked["propositions"]).len(), text.matches("\nlemma ").count());
}

#[test]
fn claims_on_lists_are_proved() {
    proves(include_str!("lists.pcf"));
}

#[test]
fn claims_on_sorting_are_proved() {
    proves(include_str!("sorting.pcf"));
}

#[test]
fn claims_on_results_are_proved() {
    proves(include_str!("results.pcf"));
}

#[test]
fn claims_on_trees_are_proved() {
    proves(include_str!("trees.pcf"));
}

#[test]
fn a_false_claim_gets_small_values_as_a_source_writes_them() {
    let mirror = "let rec f = function Leaf -> Leaf | Node (l, x, r) -> Node (f r, x, f l)";
    let cases: [(String, &[&str], &str); 8] = [
        (
            format!("{INSERT} claim insert x xs ensures length(result) = length(xs)"),
            &["0", "[]"],
            "which comes to 1 = 0",
        ),
        (
            format!("{INSERT} claim insert x xs returns x :: xs"),
            &["1", "[0]"],
            "returns [0; 1] on the machine, and the claim says [1; 0]",
        ),
        (
            format!("{INSERT} claim insert x xs requires xs != [] ensures head(result) = x"),
            &["1", "[0]"],
            "0 = 1",
        ),
        (
            format!("{TREE}{mirror} claim f t ensures result = t"),
            &["Node (Leaf, 0, Node (Leaf, 0, Leaf))"],
            "`f (Node (",
        ),
        ("let f (a, b) = a && b claim f p returns fst(p)".into(), &["(true, false)"], "says true"),
        (
            "let f n = n * n claim f n ensures 0 <= result ensures result < 50".into(),
            &["8"],
            "65 <= 50",
        ),
        (
            "let rec f = function [] -> 0 | x :: r -> f (x :: x :: r) claim f xs".into(),
            &["[0]"],
            "loops forever",
        ),
        (format!("{INSERT} lemma l xs shows largest(xs) = list.total(xs)"), &["[1; 1]"], "1 = 2"),
    ];
    for (text, values, words) in cases {
        let (message, found) = refused(&text);
        assert!(message.contains(words), "{message}");
        assert_eq!(found.expect(&message), values, "{message}");
    }
}

/// The code of a list of 40 has some 2⁴⁰ digits, and the tree has 2⁴⁰ nodes.
#[test]
fn a_counterexample_may_be_too_long_to_code_or_lead_to_a_huge_result() {
    let text = format!("{INSERT} claim insert x xs costs 3*min(length(xs), 40) + 3");
    let (message, values) = refused(&text);
    let source = Source::parse("it.pcf", &text).unwrap();
    let args = source.arguments("insert", &values.expect(&message)).unwrap();
    assert!(source.evaluate(Machine::Cek, "insert", &args, 10_000).unwrap().weight > 123);

    let full = "let rec full n = if n = 0 then Leaf else let t = full (n - 1) in Node (t, n, t)";
    let (message, values) = refused(&format!("{TREE}{full} claim full n costs 3*min(n, 40) + 2"));
    assert_eq!(values.expect(&message), ["41"]);
}

#[test]
fn the_json_of_a_counterexample_has_data_as_strings() {
    let text = format!("{INSERT} claim insert x xs ensures total(result) = total(xs)");
    let object = Folder::new().pipe(&text, "certify - -o it.cert --json").objects().remove(0);
    assert_eq!(object["failures"][0]["counterexample"], json!(["1", "[]"]));
}

#[test]
fn a_wrong_use_of_data_is_pointed_at() {
    let clauses = [
        "costs length(n)",
        "costs xs + 1",
        "costs size(n)",
        "costs length(t)",
        "costs tree.size(xs)",
        "costs length(xs, xs)",
        "costs result",
        "requires xs < xs",
        "requires xs != tail(xs)",
        "requires xs = t",
        "requires t = Twig",
        "requires t = Node (t, n)",
        "requires xs = [1; true]",
        "returns 0 .. 1",
        "returns n",
        "ensures fst(result) = 0",
        "costs match t with Leaf -> 0",
        "costs match t with Leaf -> 0 | [] -> 1",
        "costs match t with Node (Leaf, _, _) -> 0 | _ -> 1",
        "costs match t with Node (l, l, _) -> 0 | _ -> 1",
        "costs match t with Node (l, _, _) | Leaf -> 0",
        "costs f.cost(xs, xs, t)",
        "lemma l v shows size(v) = 0",
        "lemma l v shows v = [v]",
        "let g x = x claim g result ensures result = 0",
    ];
    let program = "let f n xs t = match t with Leaf -> n + 1 :: xs | Node (_, x, _) -> [x]";
    let message = |clause| refused(&format!("{TREE}{program}\nclaim f n xs t\n{clause}")).0 + "\n";
    insta::assert_snapshot!(String::from_iter(clauses.map(message)));
}

#[test]
fn a_source_may_use_the_new_words_as_names() {
    let text = "
        index length(n) = n + 1
        index fst(a, b) = a
        index match(n) = n
        index Leaf(n) = n
        let f a b = succ a
        claim f ensures result returns fst(length(ensures), result) costs match(Leaf(2))
        let g a b = a
        claim g true N returns true + 0*N
        let first xs = match xs with [] -> [] | x :: _ -> [(x, x)]
        claim first xs ensures list.length(result) < length(1) and result = result
        let left p = match p with (a, _) -> a
        claim left p returns \"fst\"(pair.fst(p), 0)";
    let theorems = certified(text)["theorems"].clone();
    assert_eq!(theorems[0]["params"], json!(["ensures", "result"]));
    assert_eq!(theorems[2]["ensures"][0], "list.length(result) < length(1)");
}

/// Each equation of a report, as an index function, gives a claim that holds.
#[test]
fn what_a_report_prints_can_be_pasted() {
    let program = "
        type shape = Dot | Line of nat | Box of nat * nat | Ring of (nat * nat) | Blank
        let f v (a, b, c) ys = match v with
          | Line n -> (Some (n + a), n :: b :: ys)
          | Box (_, h) -> (None, match ys with [] -> [h; c] | _ :: rest -> rest)
          | Ring (r, _) -> (if r <= a then Some r else None), ys
          | _ -> (None, [])";
    let theorem = certified(program)["theorems"][0].clone();
    let equations = theorem["equations"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    let printed =
        equations.filter_map(|it| it.strip_prefix("f.result(")?.split_once(") = ")).next();
    let params =
        Vec::from_iter(theorem["params"].as_array().unwrap().iter().flat_map(Value::as_str));
    let result = printed.map_or(theorem["low"].as_str().unwrap(), |(_, body)| body);
    assert!(result.contains("match") && result.contains("of3"), "{result}");
    let pasted = certified(&format!("{program}\nclaim f {} returns {result}", params.join(" ")));
    assert_eq!(pasted["theorems"][0]["low"], result);
}

/// No inference finds what `rough` is of a result, so each caller needs the claim before it.
#[test]
fn a_caller_may_use_what_its_callee_ensures() {
    let callee = "
index rough(xs) = match xs with [] -> 0 | x :: rest -> rough(rest) + x % 30
let rec f = function [] -> [] | x :: rest -> (x + 30) :: f rest";
    let callers = "
let twice xs = f (f xs)
claim twice xs
  ensures rough(result) = rough(xs)
let rec often n xs = if n = 0 then xs else often (n - 1) (twice xs)
claim often n xs
  ensures rough(result) = rough(xs)
let first xs = match f xs with [] -> 0 | y :: _ -> y % 30
claim first xs
  ensures result <= rough(xs)";
    proves(&format!("{callee}\nclaim f xs\n  ensures rough(result) = rough(xs){callers}"));
}

#[test]
fn a_lemma_alone_does_not_make_a_certificate_rest_on_an_assumption() {
    let lemmas = "
        index hail(n) = if n <= 1 then 1 else if n % 2 = 0 then hail(n / 2) else hail(3*n + 1)
        assume collatz n shows hail(n) = 1
        lemma small n shows hail(n) <= 2
        let id n = n\n";
    let names = |checked: &Value, key: &str| {
        let items = checked[key].as_array().cloned().unwrap_or_default();
        Vec::from_iter(items.iter().map(|it| it["name"].as_str().unwrap().to_owned()))
    };
    let checked = |file: &str, rest: &str, flag: &str| {
        let folder = Folder::new();
        folder.write(file, &format!("{lemmas}{rest}"));
        let outcome = folder.run(&format!("certify {file}"));
        assert_eq!(outcome.code, 0, "{}", outcome.stderr);
        let outcome = folder.run(&format!("check it.cert --source {file} --json{flag}"));
        assert_eq!(outcome.code, 0, "{}", outcome.stdout);
        let checked = outcome.objects().remove(0);
        (names(&checked, "propositions").join(" "), names(&checked, "unchecked").join(" "))
    };
    let plain = "lemma plain n shows n <= 2*n";
    assert_eq!(checked("it.pcf", "", ""), ("".into(), "small collatz hail".into()));
    assert_eq!(checked("it.pcf", plain, ""), ("plain".into(), "small collatz hail".into()));
    let claim = "claim id n returns n * hail(n)";
    assert_eq!(checked("it.pcf", claim, " --allow-assumptions"), ("small".into(), "".into()));
}
