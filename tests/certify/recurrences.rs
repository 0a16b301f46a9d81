//! Recurrences use the closed forms that are proved, and those of the release still pass.

use serde_json::json;

use crate::Folder;

const FACTORIAL: &str = include_str!("../frozen/release/files/factorial.pcf");
const NAMED: &str = include_str!("data/named.pcf");

fn succeeds(folder: &Folder, line: &str) {
    let outcome = folder.run(line);
    assert_eq!(outcome.code, 0, "{line}\n{}{}", outcome.stdout, outcome.stderr);
}

#[test]
fn the_factorial_has_two_equations_which_bound_evaluates() {
    let folder = Folder::new();
    folder.write("fact.pcf", FACTORIAL);
    let equations = &folder.run("certify fact.pcf --json").objects()[0]["theorems"][2]["equations"];
    assert_eq!(equations.as_array().unwrap().len(), 2, "{equations}");
    assert_eq!(equations[0], "fact.result(n) = if n <= 0 then 1 else n*fact.result(n - 1)");
    assert_eq!(folder.run("bound fact.cert fact 10 --json").objects()[0]["low"], "3628800");
    let [bound, run] = ["bound fact.cert fact 5 --json", "run fact.pcf fact 5 --json"]
        .map(|line| folder.run(line).objects()[0]["weight"].clone());
    assert_eq!(bound, run);
    succeeds(&folder, "check fact.cert --source fact.pcf");
}

#[test]
fn a_partial_recurrence_is_short_too() {
    let folder = Folder::new();
    let hail = super::CLIMB.split("claim").next().unwrap();
    folder.write("hail.pcf", hail);
    let object = &folder.run("certify hail.pcf --search 20 --json").objects()[0];
    let theorem = &object["theorems"][3];
    assert_eq!(theorem["requires"], json!(["defined(hail.cost(n))"]));
    for equation in theorem["equations"].as_array().unwrap() {
        assert!(equation.as_str().unwrap().starts_with("hail."), "{equation}");
    }
    succeeds(&folder, "check hail.cert --source hail.pcf");
}

#[test]
fn claims_and_certificates_with_the_recurrences_of_the_release_still_pass() {
    let folder = Folder::new();
    folder.write("fact.pcf", FACTORIAL);
    folder.write("fact.cert", include_str!("../frozen/release/files/factorial.cert"));
    succeeds(&folder, "check fact.cert --source fact.pcf");
    folder.write("named.pcf", NAMED);
    folder.write("named.cert", include_str!("data/named.cert"));
    succeeds(&folder, "check named.cert --source named.pcf");
    succeeds(&folder, "certify named.pcf");
    succeeds(&folder, "check named.cert --source named.pcf");
    assert_eq!(folder.run("bound named.cert next 9 --json").objects()[0]["low"], "3628800");
}

/// The edit changes what the theorems say and no proof notices, since it only exchanges two names.
#[test]
fn a_short_recurrence_under_the_name_of_another_is_refused() {
    let folder = Folder::new();
    folder.write("fact.pcf", FACTORIAL);
    let text = folder.run("certify fact.pcf -o -").stdout;
    let exchanged = text[..text.rfind("(digest").unwrap()]
        .replace("(fact.cost ", "(spare ")
        .replace("(fact.result ", "(fact.cost ")
        .replace("(spare ", "(fact.result ");
    folder.write("forged.draft", &exchanged);
    succeeds(&folder, "seal forged.draft -o forged.cert");
    let outcome = folder.run("check forged.cert --source fact.pcf");
    assert_eq!(outcome.code, 1);
    assert!(outcome.stderr.contains("means something else"), "{}", outcome.stderr);
}

#[test]
fn a_bound_with_large_coefficients_is_found() {
    let source = include_str!("data/large-constant.pcf");
    for constant in [5_001_000u128, 1_000_000_000_000_001] {
        let folder = Folder::new();
        folder.write("large.pcf", &source.replace("5001000", &constant.to_string()));
        let theorem = &folder.run("certify large.pcf --json").objects()[0]["theorems"][2];
        assert_eq!(theorem["equations"], json!([]), "{theorem}");
        for n in [1, 2, 1000] {
            let figures = &folder.run(&format!("bound large.cert f {n} --json")).objects()[0];
            let weight: u128 = figures["weight"].as_str().unwrap().parse().unwrap();
            assert!(weight <= (2 * constant + 8) * n + 2, "{theorem}");
        }
    }
}
