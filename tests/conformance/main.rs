//! Runs the conformance suite, whose format `README.md` in this folder describes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use dlpcf_export::{ErrorKind, Options, check};

const KEYS: [&str; 8] =
    ["expect", "record", "statements", "propositions", "flags", "rules", "message", "sealed"];

/// Every typing rule, inference and closing of `spec.md`, as the folder of its cases.
const RULES: [(&str, &str); 3] = [
    ("typing", "ax num succ pred subs lam app if fix reuse op"),
    (
        "inferences",
        "have use induct rewrite unfold minus cutoff divide split flatten linear summand termwise \
         parts whole",
    ),
    ("closings", "same each cases arith absurd both nat modal compute"),
];

type Fields = BTreeMap<&'static str, String>;

struct Case {
    path: PathBuf,
    text: String,
    fields: Fields,
}

fn cases(folder: &str) -> Vec<Case> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance").join(folder);
    let paths = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    let paths = paths.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "cert")).map(Case::read).collect()
}

impl Case {
    fn read(path: PathBuf) -> Case {
        let text = fs::read_to_string(&path).unwrap();
        let header = text.lines().map_while(|line| line.strip_prefix("; "));
        let field = |line: &str| {
            let (key, value) = line.split_once(": ")?;
            Some((KEYS.into_iter().find(|&known| known == key)?, value.to_owned()))
        };
        Case { fields: header.filter_map(field).collect(), path, text }
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        let mut words = self.fields.get("flags").into_iter().flat_map(|flags| flags.split(' '));
        while let Some(flag) = words.next() {
            let mut value = || words.next().unwrap();
            match flag {
                "--allow-assumptions" => options.allow_assumptions = true,
                "--max-bytes" => options.max_bytes = value().parse().unwrap(),
                "--max-nesting" => options.max_nesting = value().parse().unwrap(),
                "--max-depth" => options.limits.depth = value().parse().unwrap(),
                "--max-bits" => options.limits.bits = value().parse().unwrap(),
                "--max-work" => options.limits.work = value().parse().unwrap(),
                "--max-memory" => options.limits.memory = value().parse().unwrap(),
                _ => panic!("{}: unknown flag {flag}", self.path.display()),
            }
        }
        options
    }

    /// The header that describes what the checker does with this file.
    fn outcome(&self) -> Fields {
        let mut fields = self.fields.clone();
        fields.retain(|&key, _| key == "flags" || key == "sealed");
        let error = match check(self.text.as_bytes(), &self.options()) {
            Err(error) => error,
            Ok(certificate) => {
                fields.insert("expect", "accepted".into());
                if self.fields.contains_key("statements") {
                    let hashes = certificate.theorems().iter().map(|it| it.statement.to_string());
                    fields.insert("statements", hashes.collect::<Vec<_>>().join(" "));
                }
                if self.fields.contains_key("propositions") {
                    let hashes =
                        certificate.propositions().iter().map(|it| it.statement.to_string());
                    fields.insert("propositions", hashes.collect::<Vec<_>>().join(" "));
                }
                return fields;
            }
        };
        let verdict = if error.kind() == ErrorKind::Limit { "undecided" } else { "rejected" };
        fields.extend([("expect", verdict.into()), ("message", error.message().into())]);
        fields.extend(error.record().map(|record| ("record", record.into())));
        fields.extend((!error.rules().is_empty()).then(|| ("rules", error.rules().join(" > "))));
        fields
    }

    /// The text with the right digest. It works on tokens, as many of the files do not parse.
    fn resealed(&self) -> String {
        let body = self.text.rfind("(digest ").map_or(&*self.text, |start| &self.text[..start]);
        let code = body.lines().map(|line| line.split_once(';').map_or(line, |(code, _)| code));
        let spaced = code.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
        let (mut canonical, mut depth) = (String::new(), 0usize);
        for token in spaced.split_whitespace() {
            if depth > 0 && token != ")" && !canonical.ends_with('(') {
                canonical.push(' ');
            }
            canonical.push_str(token);
            depth = (depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
            if depth == 0 {
                canonical.push('\n');
            }
        }
        format!("{body}(digest blake3:{})\n", blake3::hash(canonical.as_bytes()))
    }
}

fn sealed_cases() -> impl Iterator<Item = Case> {
    cases("").into_iter().filter(|case| !case.fields.contains_key("sealed"))
}

#[test]
fn every_case_has_the_outcome_in_its_header() {
    let differs = |case: Case| {
        let (outcome, path) = (case.outcome(), case.path.display());
        (outcome != case.fields).then(|| format!("{path}\n  {:?}\n  {outcome:?}", case.fields))
    };
    let failures: Vec<_> = cases("").into_iter().filter_map(differs).collect();
    assert!(failures.is_empty(), "expected, then found:\n{}", failures.join("\n"));
}

/// A checker that looks at the digest first must still reach the fault that a case is about.
#[test]
fn every_digest_is_right() {
    let stale = sealed_cases().filter(|case| case.text != case.resealed());
    assert_eq!(stale.map(|case| case.path).collect::<Vec<_>>(), [] as [PathBuf; 0]);
}

#[test]
fn every_rule_is_accepted_somewhere_and_fails_somewhere() {
    for (family, rules) in RULES {
        for rule in rules.split(' ') {
            let cases = cases(&format!("{family}/{rule}"));
            let uses = |case: &Case| {
                case.fields["expect"] == "accepted" && case.text.contains(&format!("({rule}"))
            };
            let breaks = |case: &Case| case.fields.get("rules").is_some_and(|it| it.contains(rule));
            assert!(cases.iter().any(uses) && cases.iter().any(breaks), "{rule}");
        }
    }
}

/// The cases of `versions/` break no other condition than the version.
#[test]
fn what_version_one_refuses_is_correct_in_version_two() {
    let refused = cases("versions").into_iter().filter(|case| case.fields["expect"] == "rejected");
    for mut case in refused.filter(|case| !case.path.ends_with("op.cert")) {
        case.text = case.text.replace("(dlpcf 1)", "(dlpcf 2)");
        case.text = case.resealed();
        assert_eq!(case.outcome()["expect"], "accepted", "{}", case.path.display());
    }
}

#[test]
#[ignore = "rewrites the digests of the suite"]
fn reseal() {
    for case in sealed_cases() {
        fs::write(&case.path, case.resealed()).unwrap();
        let case = Case::read(case.path);
        assert_eq!(case.text, case.resealed());
    }
}
