//! `bound`, where only some of a theorem's figures evaluate.

use crate::Folder;

/// A number with too many digits to hold, where `n` is 99.
const HUGE: &str = "2^2^n";

/// The report and the JSON for `f 99`, with these clauses in its claim.
fn bound(clauses: &str) -> (String, serde_json::Value) {
    let folder = Folder::new();
    folder.certify(&format!("let f n = n claim f n {clauses}"));
    let (plain, json) = (folder.run("bound c.cert f 99"), folder.run("bound c.cert f 99 --json"));
    assert_eq!((plain.code, json.code, json.objects().len()), (3, 3, 1));
    assert!(plain.stderr.starts_with("undecided: ") && plain.stderr.contains(HUGE));
    let object = json.objects().remove(0);
    assert_eq!(object["verdict"], "undecided");
    (plain.stdout, object)
}

#[test]
fn the_weight_is_given_without_the_result() {
    let (text, object) = bound(&format!("returns n .. n + {HUGE} costs 1"));
    assert!(text.contains("at least 99;") && text.contains("at most 1 substitution steps"));
    assert_eq!([&object["low"], &object["weight"], &object["steps"]], ["99", "1", "16"]);
    assert!(object["applies"] == true && object.get("high").is_none());

    let (text, object) = bound(&format!("returns min(n, {HUGE}) .. n + {HUGE} costs 1"));
    assert!(text.contains("returns    NOT EVALUATED\n") && text.contains("at most 16 in all"));
    assert!(object["weight"] == "1" && object.get("low").is_none());
}

#[test]
fn the_result_is_given_without_the_weight() {
    let (text, object) = bound(&format!("returns n costs 1 + {HUGE}"));
    assert!(text.contains("returns    99\n  weight     NOT EVALUATED\n"));
    assert_eq!([&object["low"], &object["high"]], ["99", "99"]);
    assert!(object.get("weight").is_none() && object.get("steps").is_none());
}

#[test]
fn nothing_is_promised_while_a_condition_is_undecided() {
    let (text, object) = bound(&format!("requires n <= {HUGE} returns n costs 1"));
    assert!(text.is_empty() && object.get("applies").is_none() && object.get("low").is_none());
}
