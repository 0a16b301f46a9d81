//! `--expect`: hashes that an auditor noted, and what in a certificate has them.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use dlpcf_export::notation::{self, program_name};
use dlpcf_export::text::escape;
use dlpcf_export::{Certificate, Hash};
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::report::{self, row};

/// `HASH`, which the certificate or any statement may have, or `NAME=HASH`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pin {
    name: Option<String>,
    hash: Hash,
}

impl FromStr for Pin {
    type Err = String;

    fn from_str(text: &str) -> Result<Pin, String> {
        let (name, hash) = match text.split_once('=') {
            Some((name, hash)) => (Some(name.trim().to_owned()), hash),
            None => (None, text),
        };
        // An unset variable of a script must not turn a pin by name into a bare one.
        if name.as_deref() == Some("") {
            return Err("the name of a theorem is needed before `=`".into());
        }
        Ok(Pin { name, hash: hash.parse::<Hash>().map_err(|error| error.to_string())? })
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{}={}", escape(name), self.hash),
            None => self.hash.fmt(f),
        }
    }
}

/// A pin that a certificate meets.
pub struct Match<'a> {
    pub pin: &'a Pin,
    holder: Holder<'a>,
}

/// What has a hash.
#[derive(Clone, Copy)]
enum Holder<'a> {
    Certificate,
    Theorem(&'a str),
    Proposition(&'a str),
}

impl Holder<'_> {
    /// Whether `pin` may mean it.
    fn answers_to(self, pin: &Pin) -> bool {
        match (self, &pin.name) {
            (_, None) => true,
            (Holder::Certificate, Some(_)) => false,
            (Holder::Theorem(own) | Holder::Proposition(own), Some(name)) => own == name,
        }
    }
}

/// All in `certificate` that `pin` may mean, each with its hash.
fn holders<'a>(pin: &Pin, certificate: &'a Certificate) -> Vec<(Holder<'a>, Hash)> {
    let theorems =
        certificate.theorems().iter().map(|it| (Holder::Theorem(&it.name), it.statement));
    let propositions = certificate.propositions().iter();
    let propositions = propositions.map(|it| (Holder::Proposition(&it.name), it.statement));
    let all =
        [(Holder::Certificate, certificate.hash())].into_iter().chain(theorems).chain(propositions);
    all.filter(|(holder, _)| holder.answers_to(pin)).collect()
}

impl Match<'_> {
    pub fn json(&self) -> Value {
        let mut object = json!({ "hash": self.pin.hash.to_string(), "theorem": null });
        match self.holder {
            Holder::Certificate => {}
            Holder::Theorem(name) => object["theorem"] = name.into(),
            Holder::Proposition(name) => object["proposition"] = name.into(),
        }
        object
    }

    pub fn row(&self) -> String {
        let holder = match self.holder {
            Holder::Certificate => "the certificate".into(),
            Holder::Theorem(name) => format!("the statement of {}", program_name(name)),
            Holder::Proposition(name) => format!("the proposition {}", notation::name(name)),
        };
        row("expected", format!("{} matches {holder}", self.pin.hash))
    }
}

/// What in `certificate` meets the pins. A statement with a pinned name and another hash fails even if
/// there are more files, or a stale one could stand in for it. One that is `alone` must meet them all.
pub fn matches<'a>(
    pins: &'a [Pin],
    file: &Path,
    certificate: &'a Certificate,
    alone: bool,
) -> Result<Vec<Match<'a>>, Failure> {
    let (mut matches, mut missing) = (Vec::new(), Vec::new());
    for pin in pins {
        let before = matches.len();
        let holders = holders(pin, certificate);
        let has_name = pin.name.is_some() && !holders.is_empty();
        let holders = holders.into_iter().filter(|&(_, hash)| hash == pin.hash);
        matches.extend(holders.map(|(holder, _)| Match { pin, holder }));
        if matches.len() == before && (alone || has_name) {
            missing.push(pin);
        }
    }
    if missing.is_empty() { Ok(matches) } else { Err(unmet(file, &missing, Some(certificate))) }
}

/// That the `only` certificate, or else all the files, did not meet these pins.
pub fn unmet(file: &Path, missing: &[&Pin], only: Option<&Certificate>) -> Failure {
    let mut rows: String = missing.iter().map(|pin| row("expected", pin)).collect();
    rows.extend(only.map(report::hashes));
    let cause = match (only, missing.iter().find_map(|pin| pin.name.as_deref())) {
        (Some(certificate), Some(name)) if certificate.theorem(name).is_some() => {
            format!("its proofs are right, but theorem `{name}` does not have the expected hash")
        }
        (Some(certificate), Some(name))
            if certificate.propositions().iter().any(|it| it.name == name) =>
        {
            format!(
                "its proofs are right, but proposition `{name}` does not have the expected hash"
            )
        }
        (Some(_), Some(name)) => {
            format!("its proofs are right, but it has no theorem `{}`", escape(name))
        }
        (Some(_), None) => {
            "its proofs are right, but neither it nor a statement in it has the expected hash"
                .into()
        }
        (None, Some(name)) => format!("none of the files has a theorem `{}`", escape(name)),
        (None, None) => "none of the files, and no statement in them, has the expected hash".into(),
    };
    Failure::new(Status::Rejected, file, format!("{cause}\n{}", rows.trim_end()))
}
