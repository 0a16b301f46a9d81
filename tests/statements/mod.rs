//! Signatures, `ensures` and propositions, for one who has only the certificate.

use crate::Folder;

const LISTS: &str = include_str!("../../export/tests/data/lists.cert");
const ENSURING: &str = include_str!("../conformance/ensures/valid.cert");
const DOUBTFUL: &str = include_str!("../conformance/propositions/valid-assuming.cert");

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("lists.cert", LISTS);
    folder.write("ensuring.cert", ENSURING);
    folder.write("doubtful.cert", DOUBTFUL);
    folder
}

#[test]
fn a_report_has_all_that_a_file_states() {
    insta::assert_snapshot!(folder().transcript(&[
        "check lists.cert",
        "check lists.cert --json",
        "check ensuring.cert",
        "check doubtful.cert",
        "check doubtful.cert --allow-assumptions",
    ]));
}

#[test]
fn a_proposition_is_pinned_and_found_by_its_hash() {
    let certificate = dlpcf_export::check(LISTS.as_bytes(), &Default::default()).unwrap();
    let (own, other) =
        (certificate.propositions()[0].statement, certificate.theorems()[0].statement);
    let folder = folder();
    insta::assert_snapshot!(folder.transcript(&[
        &format!("check lists.cert --expect length_cons={other}"),
        &format!("check lists.cert --expect push={own}"),
        "archive add store lists.cert",
        &format!("archive list store {}", &own.to_string()[..8]),
    ]));
    for pin in [format!("length_cons={own}"), own.to_string()] {
        let outcome = folder.run(&format!("check lists.cert --json --expect {pin}"));
        let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        assert_eq!(
            (outcome.code, &report["matched"][0]["proposition"]),
            (0, &"length_cons".into())
        );
    }
}

#[test]
fn bound_takes_and_gives_values() {
    insta::assert_snapshot!(folder().transcript(&[
        "bound lists.cert push 3 [1;2]",
        "bound lists.cert push 3 4::[] --json",
        "bound lists.cert plant true",
        "bound lists.cert plant 1",
        "bound lists.cert push [] []",
        "bound lists.cert push 3 [1;true]",
        "bound lists.cert push 3 [1;2",
        "bound lists.cert push 3",
    ]));
}
