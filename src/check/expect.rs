//! `--expect`: hashes that an auditor noted, and what in a certificate has them.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use dlpcf_export::notation::program_name;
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
    /// The theorem that has the hash, unless the certificate does.
    theorem: Option<&'a str>,
}

impl Match<'_> {
    pub fn json(&self) -> Value {
        json!({ "hash": self.pin.hash.to_string(), "theorem": self.theorem })
    }

    pub fn row(&self) -> String {
        let holder = match self.theorem {
            Some(name) => format!("the statement of {}", program_name(name)),
            None => "the certificate".into(),
        };
        row("expected", format!("{} matches {holder}", self.pin.hash))
    }
}

/// What in `certificate` meets the pins. A theorem with a pinned name and another hash fails even if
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
        if pin.name.is_none() && certificate.hash() == pin.hash {
            matches.push(Match { pin, theorem: None });
        }
        let theorems = certificate.theorems().iter().filter(|it| it.statement == pin.hash);
        let theorems = theorems.filter(|it| pin.name.as_ref().is_none_or(|name| *name == it.name));
        matches.extend(theorems.map(|it| Match { pin, theorem: Some(&it.name) }));
        let has_name = pin.name.as_ref().is_some_and(|name| certificate.theorem(name).is_some());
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
