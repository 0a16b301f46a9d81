//! Each kind of item in a source is compared, or else named as not covered.

use crate::Folder;

const NEXT: &str = include_str!("data/next.drv");

/// The theorem `k` is about `fun x -> 1000`, and returns `fib(n, 5)`, where `fib(a, b) = 1000`.
const REDEFINED: &str = include_str!("data/redefined.cert");

impl Folder {
    /// What the JSON has under `unchecked` for `c.cert`, as `kind name`. The report must name it too.
    fn unchecked(&self, source: &str) -> Vec<String> {
        let line = "check c.cert --allow-assumptions --source -";
        let (plain, json) = (self.pipe(source, line), self.pipe(source, &format!("{line} --json")));
        assert_eq!((plain.code, json.code), (0, 0), "{}", plain.stderr);
        let items = json.objects()[0]["unchecked"].as_array().unwrap().clone();
        assert_eq!(plain.stdout.contains(" matches\n"), items.is_empty());
        let named = items.iter().map(|item| {
            let [kind, name] = ["kind", "name"].map(|key| item[key].as_str().unwrap());
            let parts = [&format!("UNCHECKED  {kind}"), &format!("`{name}`"), "not covered"];
            assert!(plain.stdout.lines().any(|row| parts.iter().all(|part| row.contains(part))));
            format!("{kind} {name}")
        });
        named.collect()
    }

    /// Writes `c.cert` from an edited certificate.
    fn reseal(&self, text: &str) {
        self.write("c.cert", &dlpcf_export::seal(text.as_bytes(), &Default::default()).unwrap().1);
    }
}

#[test]
fn whatever_is_not_compared_is_named() {
    let folder = Folder::new();
    let certified = "
        let rec add m n = ifz m then n else succ (add (pred m) n)
        let apply f x = f x
        let two = apply (add 1) 1
        index plus(m, n) = m + n
        claim add m n returns plus(m, n)";
    folder.certify(certified);
    assert_eq!(folder.unchecked(certified), [""; 0]);
    folder.write("lib.pcf", "let one = 1 claim one returns 2 lemma far n shows n < n");
    folder.write("lib.drv", NEXT);
    for (before, after, expected) in [
        ("", "lemma wrong n shows add.result(n, n) = 0", &["lemma wrong"][..]),
        ("", "assume idle n shows n < n", &["assumption idle"]),
        ("", "index spare(n) = n", &["index function spare"]),
        ("", "decreases n", &["hint add"]),
        ("", "let rec spin n = spin n let call f = f 0", &["definition spin", "definition call"]),
        ("let two = 0 let two = 1", "", &["definition two.hidden", "definition two.hidden2"]),
        ("import \"lib.pcf\"", "", &["definition one", "claim one", "lemma far"]),
        ("import \"lib.drv\"", "", &["definition next", "derivation next"]),
    ] {
        assert_eq!(folder.unchecked(&format!("{before}{certified} {after}")), expected);
    }
}

#[test]
fn a_definition_is_covered_only_by_a_program_that_holds_it() {
    let folder = Folder::new();
    folder.write("lib.pcf", "let a x = x let b x = x let rec f x = a x and g x = b x");
    folder.write("c.pcf", "import \"lib.pcf\" let own x = f x let top x = own x");
    assert_eq!(folder.run("certify c.pcf --only top").code, 0);
    let expected = ["definition b", "definition g", "definition own"];
    assert_eq!(folder.unchecked(&folder.read("c.pcf").unwrap()), expected);
}

#[test]
fn a_theorem_on_an_imported_definition_must_hold_its_claim() {
    let folder = Folder::new();
    folder.certify("let f x = succ x");
    folder.write("true.pcf", "let f x = succ x claim f x returns x + 1");
    folder.write("false.pcf", "let f x = succ x claim f x returns x");
    assert_eq!(folder.unchecked("import \"true.pcf\""), [""; 0]);
    assert!(folder.objection("import \"false.pcf\"").contains("the theorem returns `x + 1`"));
}

#[test]
fn a_theorem_must_be_the_conclusion_of_its_derivation() {
    let folder = Folder::new();
    folder.write("c.cert", include_str!("data/next-vacuous.cert"));
    folder.write("lib.drv", NEXT);
    let objection = folder.objection(NEXT);
    for conclusion in ["[a < 0].(Nat[0] -o Nat[0])", "[a < 1].(Nat[n] -o Nat[n + 1])"] {
        assert!(objection.contains(conclusion), "{objection}");
    }
    folder.write("top.drv", "import \"lib.drv\"");
    assert_eq!(folder.run("check c.cert --source top.drv").code, 1);

    let conditional = NEXT.replace("next n", "next n requires 1 <= n and n <= 9");
    folder.certify_derivations(&conditional);
    assert_eq!(folder.unchecked(&conditional), ["proof next"]);
    assert_eq!(
        folder.objection(&conditional.replace("1 <= n and n <= 9", "n <= 9 and 1 <= n")),
        ""
    );
    for (from, to) in [
        ("|-_1", "|-_2"),
        ("Nat[n + 1])", "Nat[n, n + 1])"),
        ("1 <= n and ", ""),
        ("n <= 9", "n <= 9 and n <= 8"),
        ("next n", "next n m"),
        ("|-_1 next", "|-_1 (\\x. x)"),
        ("|-_1 next", "y : Nat[0] |-_1 next"),
    ] {
        let objection = folder.objection(&conditional.replace(from, to));
        assert!(objection.contains("not the conclusion of its derivation"), "{to}: {objection}");
    }
    let more = format!("{conditional} derivation zero step 1: |-_0 0 : Nat[0] by n");
    assert_eq!(folder.unchecked(&more), ["derivation zero", "proof next"]);
    folder.certify_derivations(&more);
    assert_eq!(folder.unchecked(&more), ["proof next", "proof zero"]);
    assert!(folder.objection(&more.replace("0 0 :", "0 1 :")).contains("theorem `zero`"));
}

impl Folder {
    fn certify_derivations(&self, source: &str) {
        self.write("c.drv", source);
        assert_eq!(self.run("certify c.drv").stderr, "");
    }
}

#[test]
fn a_symbol_must_mean_what_its_name_does_in_the_source() {
    let folder = Folder::new();
    folder.write("c.cert", REDEFINED);
    let with = |items: &str| format!("{items} let k x = 1000");
    assert_eq!(folder.unchecked(&with("index fib(x, y) = 1000")), [""; 0]);
    assert_eq!(folder.unchecked(&with("")), ["symbol fib"]);
    for ours in ["fib(a, b) = a + b", "fib(a) = 1000"] {
        let objection = folder.objection(&with(&format!("index {ours}")));
        assert!(
            objection.contains("`fib(a, b) = 1000`") && objection.contains(ours),
            "{objection}"
        );
    }
    // The claim holds by the equations, but the report would show `fib`.
    let swapped = "index fib(a, b) = 0 index big(a, b) = 1000 claim k n returns big(n, 5)";
    assert!(folder.objection(&with(swapped)).contains("`fib` means something else"));

    for recurrence in ["k.cost", "k.result"] {
        folder.reseal(&REDEFINED.replace("fib", recurrence));
        let objection = folder.objection(&with(""));
        assert!(objection.contains(&format!("where this has `{recurrence}(x) = ")), "{objection}");
    }
    for lookalike in ["k.costs", "Max", "log"] {
        folder.reseal(&REDEFINED.replace("fib", lookalike));
        assert_eq!(folder.unchecked(&with("")), [format!("symbol {lookalike}")]);
    }
}

#[test]
fn recurrences_match_however_the_definitions_were_chosen() {
    let folder = Folder::new();
    let source = "let rec spin n = ifz n then 0 else spin (succ n)
        let rec pass f n = ifz n then f n else pass f (succ n)
        let one n = pass spin n
        let two n = pass (fun x -> x) (one n)";
    folder.write("c.pcf", source);
    for flags in ["", " --exact", " --only two", " --only one"] {
        assert_eq!(folder.run(&format!("certify c.pcf{flags}")).code, 0);
        assert!(folder.run("check c.cert").stdout.contains("spin.cost("));
        assert!(folder.unchecked(source).iter().all(|it| it.starts_with("definition")), "{flags}");
    }
    folder.write("c.pcf", "let rec odd n = ifz n then 0 else ifz odd (pred n) then 1 else 0");
    assert_eq!(folder.run("certify c.pcf --up-to 9").code, 0);
    assert_eq!(folder.objection(&folder.read("c.pcf").unwrap()), "");
}

#[test]
fn a_hidden_name_means_one_definition() {
    let folder = Folder::new();
    let source = "let k x = 0 let k x = 1000 let k x = 2";
    for (name, accepted) in [("k.hidden2", true), ("k.hidden", false), ("k.hidden3", false)] {
        folder.reseal(&REDEFINED.replace(" k ", &format!(" {name} ")));
        assert_eq!(folder.objection(source).is_empty(), accepted, "{name}");
    }
    folder.reseal(&REDEFINED.replace(" k ", " k.hidden2 "));
    assert!(folder.unchecked(source).contains(&"definition k".into()));
    assert!(folder.objection("let k x = 1000").contains("does not define `k.hidden2`"));

    // A local function has taken `f.hidden`, so `certify` gives the first hidden `f` a number.
    folder.write(
        "lib.pcf",
        "let f x = let rec hidden n = ifz n then 0 else hidden (pred n) in hidden x",
    );
    let source = "import \"lib.pcf\" let g x = f x let f x = x claim f x import \"lib.pcf\"";
    folder.write("c.pcf", source);
    assert!(folder.run("certify c.pcf").stdout.contains("f.hidden2 x halts"));
    assert_eq!(folder.objection(source), "");
}

#[test]
fn an_assumption_cannot_take_the_name_of_another_item() {
    let folder = Folder::new();
    folder.write("c.cert", crate::ASSUMING);
    let source =
        "let seven = 7 index twice(n) = 2*n assume it k requires k <= 5 shows twice(k) <= 10";
    assert_eq!(folder.unchecked(source), [""; 0]);
    for item in ["assume", "lemma"] {
        let objection = folder.objection(&format!("{source} {item} small k shows k <= k + 1"));
        assert!(objection.contains("assumes `small`, which is not this item"), "{objection}");
    }
}
