//! `check --source` on types, signatures, `ensures` and lemmas.

use serde_json::json;

use crate::Folder;

const SOURCE: &str = "
    type colour = Red | Black
    type box = Empty | Full of colour * nat
    let weigh b = match b with Empty -> 0 | Full (_, n) -> n
    let wrap (x : nat) = [x]
    let same (x : bool) = x
    index double(n) = n + n
    claim weigh b returns total(b)
    claim wrap x ensures length(result) = 1 ensures total(result) <= x
    lemma step n requires 1 <= n shows n < double(n)
    lemma congruence b shows weigh.result(b) <= largest(b)";

fn folder(text: &str) -> Folder {
    let folder = Folder::new();
    let outcome = folder.pipe(text, "certify - -o it.cert");
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    folder
}

fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from}");
    text.replace(from, to)
}

#[test]
fn each_change_to_a_type_a_claim_or_a_lemma_is_caught() {
    let folder = folder(SOURCE);
    let changes = [
        ("Red | Black", "Black | Red"),
        ("Red | Black", "Red | Black | Green"),
        ("colour * nat", "bool * nat"),
        ("box", "crate"),
        ("(x : bool)", "(x : colour)"),
        ("(x : bool)", "x"),
        ("<= x", "= x"),
        (" ensures total(result) <= x", ""),
        ("<= x", "<= x ensures result = [x]"),
        ("total(result)", "largest(result)"),
        ("returns total(b)", "returns total(b) ensures result = result"),
        ("1 <= n", "0 <= n"),
        ("n < double(n)", "n <= double(n)"),
        ("n + n", "2*n"),
        ("lemma step", "lemma stride"),
        ("lemma step", "assume step"),
        ("lemma step", "lemma more n shows n < n lemma step"),
    ];
    let objection = |(from, to)| {
        let outcome = folder.pipe(&changed(SOURCE, from, to), "check it.cert --source -");
        assert_eq!(outcome.code, 1, "{to}");
        format!("{from} => {to}\n{}\n\n", outcome.stderr.lines().next().unwrap())
    };
    insta::assert_snapshot!(String::from_iter(changes.map(objection)));
}

#[test]
fn what_cannot_be_compared_is_named() {
    let folder = folder(SOURCE);
    folder.write("lib.pcf", "lemma far n shows n < n");
    let unchecked = |text: &str| {
        let object = folder.pipe(text, "check it.cert --source - --json").objects().remove(0);
        let items = object["unchecked"].as_array().unwrap_or_else(|| panic!("{object}")).iter();
        Vec::from_iter(items.map(|it| format!("{} {}", it["kind"], it["name"]).replace('"', "")))
    };
    let renamed = changed(
        SOURCE,
        "n requires 1 <= n shows n < double(n)",
        "k requires 1 <= k shows k < double(k)",
    );
    assert_eq!(unchecked(&renamed), [""; 0]);
    assert_eq!(unchecked(&format!("{SOURCE} decreases b")), ["hint congruence"]);
    assert_eq!(unchecked(&format!("{SOURCE} type spare = Spare")), ["type spare"]);
    assert_eq!(unchecked(&format!("import \"lib.pcf\" {SOURCE}")), ["lemma far"]);
}

#[test]
fn a_proposition_leaves_the_hashes_of_theorems_alone_and_shows_what_it_assumes() {
    let program = "let one = 1 index f(n) = f(n) assume odd n shows f(n) = 1
        let id n = n claim id n returns n * f(n)";
    let lemma = format!("{program} lemma even n shows f(n) + f(n) = 2");
    let [plain, stated] = [program, &lemma].map(folder);
    let line = "check it.cert --allow-assumptions --json";
    let [before, after] = [&plain, &stated].map(|it| it.run(line).objects().remove(0));
    assert_eq!(before["theorems"], after["theorems"]);
    assert_eq!(after["propositions"][0]["shows"], json!(["f(n) + f(n) = 2"]));
    assert_eq!(after["propositions"][0]["assumptions"], after["theorems"][1]["assumptions"]);
    assert_eq!(stated.run("check it.cert").code, 1);

    let audit = |text: &str| stated.pipe(text, "check it.cert --allow-assumptions --source -");
    assert!(audit(&lemma).stdout.contains(" matches\n"));
    let objection = audit(&changed(&lemma, "f(n) = 1", "f(n) = 2")).stderr;
    assert!(objection.contains("theorem `id` assumes `odd`, and no"), "{objection}");
}

/// The theorem is true, but a reader would take `length` for the length.
#[test]
fn a_size_cannot_be_given_another_meaning() {
    let program = "let id (xs : nat list) = xs";
    let folder =
        folder(&format!("{program} index length(xs) = 0 claim id xs ensures length(result) = 0"));
    let objection = folder.pipe(program, "check it.cert --source -").stderr;
    assert!(objection.contains("`length` means something else"), "{objection}");
}
