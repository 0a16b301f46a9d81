//! Runs the commands of `release/transcript.jsonl` again. Each must end with the same exit code,
//! and print every key and value that the release did. It may print more keys.

use std::fs;
use std::path::{Path, PathBuf};

use dlpcf_export::{Bound, Certificate};
use num_bigint::BigUint;
use serde_json::Value;

use crate::Folder;

/// What a better search may change in a theorem that no claim fixes in closed form.
const INFERRED: [&str; 9] =
    ["requires", "low", "high", "weight", "growth", "type", "equations", "statement", "basis"];

fn release() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/release")
}

/// Replays the chosen commands in order, in a copy of the release's folders. `then` hears of each
/// that succeeds.
fn replay(chosen: impl Fn(&str) -> bool, mut then: impl FnMut(&Folder, &str)) {
    let folder = Folder::new();
    for part in ["files", "archive"] {
        for entry in fs::read_dir(release().join(part)).unwrap().map(Result::unwrap) {
            let name = format!("{part}/{}", entry.file_name().display());
            folder.write(&name, &fs::read_to_string(entry.path()).unwrap());
        }
    }
    let mut losses = Vec::new();
    for line in fs::read_to_string(release().join("transcript.jsonl")).unwrap().lines() {
        let entry: Value = serde_json::from_str(line).unwrap();
        let command = entry["command"].as_str().unwrap();
        if !chosen(command) {
            continue;
        }
        let outcome = folder.run(&format!("{command} --json"));
        assert_eq!(entry["exit"], outcome.code, "{command}\n{}{}", outcome.stdout, outcome.stderr);
        let mut comparison = Comparison { command, losses: &mut losses };
        comparison.value("", &entry["printed"], &outcome.objects().into());
        if outcome.code == 0 {
            then(&folder, command);
        }
    }
    assert!(losses.is_empty(), "{}", losses.join("\n"));
}

struct Comparison<'a> {
    command: &'a str,
    losses: &'a mut Vec<String>,
}

impl Comparison<'_> {
    fn value(&mut self, place: &str, old: &Value, new: &Value) {
        match (old, new) {
            (Value::Object(fields), Value::Object(now)) => {
                for (key, value) in fields {
                    let place = format!("{place}.{key}");
                    match now.get(key) {
                        Some(new) if self.may_change(old, key) => {
                            // `growth` is null for a recurrence, which may get a closed form.
                            if !value.is_null() && !same_kind(value, new) {
                                self.lose(&place, value, new);
                            }
                        }
                        Some(new) => self.value(&place, value, new),
                        None => self.lose(&place, value, &"no such key".into()),
                    }
                }
            }
            (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
                for (at, (old, new)) in old.iter().zip(new).enumerate() {
                    self.value(&format!("{place}[{at}]"), old, new);
                }
            }
            // A message for a person may go on to say more.
            (Value::String(old), Value::String(new))
                if [".message", ".reason"].iter().any(|key| place.ends_with(key))
                    && new.starts_with(old) => {}
            _ if old == new => {}
            _ => self.lose(place, old, new),
        }
    }

    /// Whether the field `key` of the release's `object` need keep only its kind of value.
    fn may_change(&self, object: &Value, key: &str) -> bool {
        match self.command.split(' ').next() {
            Some("completions") => key == "text",
            // The proof may differ, and so may the bytes and their hash.
            Some("certify") if key == "text" || key == "hash" => true,
            Some("certify") if object.get("statement").is_some() => {
                let written = object["basis"] == "as claimed" || self.command.contains(".drv");
                let recurrence = |equation: &Value| {
                    equation.as_str().unwrap().split('(').next().unwrap().contains('.')
                };
                let closed = !object["equations"].as_array().unwrap().iter().any(recurrence);
                !(written && closed) && INFERRED.contains(&key)
            }
            _ => false,
        }
    }

    fn lose(&mut self, place: &str, old: &Value, new: &Value) {
        self.losses.push(format!("{}: {place}\n  was {old}\n  is  {new}", self.command));
    }
}

fn same_kind(old: &Value, new: &Value) -> bool {
    std::mem::discriminant(old) == std::mem::discriminant(new)
}

#[test]
fn stored_certificates_and_archives_get_the_json_of_the_release() {
    replay(|command| !command.starts_with("certify"), |_, _| {});
}

/// Claims in closed form keep their statement hashes, and no inferred bound gets worse.
#[test]
fn sources_of_the_release_get_its_theorems_or_better() {
    let mut compared = 0;
    let compare = |folder: &Folder, command: &str| {
        if let ["certify", source, "-o", out] = command.split(' ').collect::<Vec<_>>()[..]
            && out != "-"
        {
            let old = fs::read(release().join(source).with_extension("cert")).unwrap();
            let [old, new] = [old, folder.read(out).unwrap().into_bytes()]
                .map(|bytes| dlpcf_export::check(&bytes, &Default::default()).unwrap());
            compared += no_worse(old, new);
        }
    };
    replay(|command| command.starts_with("certify"), compare);
    assert!(compared > 500, "{compared}");
}

/// Compares the figures of each first-order theorem on inputs below 5. Gives the number of inputs.
fn no_worse(mut old: Certificate, mut new: Certificate) -> usize {
    let mut compared = 0;
    for theorem in old.theorems().to_vec().iter().filter(|theorem| theorem.promise.is_some()) {
        let (name, arity) = (&theorem.name, u32::try_from(theorem.params.len()).unwrap());
        for code in 0..5u32.pow(arity) {
            let args: Vec<BigUint> =
                (0..arity).map(|at| (code / 5u32.pow(at) % 5).into()).collect();
            let Ok(Bound::Applies(was)) = old.bound(name, &args) else { continue };
            let Ok(Bound::Applies(is)) = new.bound(name, &args) else {
                panic!("{name} no longer applies to {args:?}")
            };
            let within = was.low <= is.low && is.high <= was.high && is.steps <= was.steps;
            assert!(within, "{name} on {args:?} had {was:?}, and has {is:?}");
            compared += 1;
        }
    }
    compared
}
