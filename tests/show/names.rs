//! No name can pass for something else, in any report.

use crate::Folder;

/// The theorem `k`, for all `n`, returns `n..max(n, 5)`: a call of the symbol `n..max`.
const RANGE: &str = include_str!("../audit/data/range-name.cert");

/// `RANGE`, with these atoms replaced.
fn renamed(pairs: &[(&str, &str)]) -> String {
    let atoms = RANGE.split_inclusive([' ', '(', ')']).map(|piece| {
        let (atom, end) = piece.split_at(piece.len() - 1);
        pairs.iter().find(|(from, _)| *from == atom).map_or(atom, |(_, to)| to).to_owned() + end
    });
    atoms.collect()
}

#[test]
fn a_name_cannot_read_as_a_range_or_end_a_sentence() {
    let folder = Folder::new();
    folder.write("range.cert", RANGE);
    assert!(folder.run("check range.cert").stdout.contains(r#"returns    "n\.\.max"(n, 5)"#));
    let report = &folder.run("check range.cert --json").objects()[0];
    assert_eq!(report["theorems"][0]["low"], r#""n\.\.max"(n, 5)"#);
    assert!(RANGE.contains(report["hash"].as_str().unwrap()));

    let names =
        [("n", "lo..hi"), ("k", "thm..x"), ("m", "last..x"), ("x", "arg..x"), ("a", "at..x")];
    let lemma = "(lemma lem..x () () ((<= 0 0)) () _) (scope o";
    let cited = renamed(&names).replace("last..x (by", "last..x (by (use lem..x () _)");
    let draft = cited.replace("(scope o", lemma);
    folder.seal("c.cert", &draft);
    let mut reports =
        ["check c.cert", "bound c.cert thm..x 1"].map(|it| folder.run(it).stdout).to_vec();
    for flags in ["--depth 9", "--step last..x", "--step y", "--lemma lem..x"] {
        reports.push(folder.show("c.cert", flags));
    }
    reports.extend(["html", "latex"].map(|it| folder.show("c.cert", &format!("--format {it}"))));
    for report in reports {
        assert!(!report.is_empty());
        for name in ["n..max", "lo..hi", "..x"] {
            assert!(!report.replace("...", "").contains(name), "{name} in {report}");
        }
    }
    let script = folder.show("c.cert", "--format smtlib");
    assert!(script.contains("(echo \"step `last..x` goal"));

    folder.seal("c.cert", &renamed(&[("n..max", "f"), ("n", "n.")]));
    assert!(folder.run("check c.cert").stdout.contains(r#"returns    f("n\.", 5)"#));
}

#[test]
fn a_name_cannot_pass_for_a_word_of_programs() {
    let folder = Folder::new();
    folder.seal("c.cert", &renamed(&[("k", "succ"), ("x", "pred")]));
    assert!(folder.run("check c.cert").stdout.contains("\n\"succ\" n halts"));
    assert!(folder.show("c.cert", "--depth 0").contains("\"succ\" = fun pred1 -> 1000"));
    assert!(folder.show("c.cert", "--step y").contains("\"pred\" : Nat[n]"));
}

#[test]
fn the_bound_on_the_weight_gets_a_name_that_is_not_in_use() {
    let folder = Folder::new();
    for ([theorem, symbol, variable], checked, shown) in [
        (["k", "f", "n"], "weight", "W"),
        (["k", "f", "weight"], "W", "W"),
        (["k", "f", "W"], "weight", "W1"),
        (["weight", "W", "W1"], "W2", "W2"),
        (["k", "weight", "W"], "W1", "W1"),
    ] {
        folder.seal("c.cert", &renamed(&[("k", theorem), ("n..max", symbol), ("n", variable)]));
        assert!(folder.run("check c.cert").stdout.contains(&format!("8*({checked} + 1) in all")));
        for flags in ["--width 300", "--format html"] {
            assert!(folder.show("c.cert", flags).contains(&format!("8*({shown} + 1)")), "{flags}");
        }
        let latex = folder.show("c.cert", "--format latex").replace("\\Name{", "").replace('}', "");
        assert!(latex.replace('\n', " ").contains(&format!("({shown}+1)")));
    }
}
