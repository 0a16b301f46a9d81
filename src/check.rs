//! `dlpcf check`: rechecks certificates.

mod expect;
#[cfg(feature = "elaborator")]
mod source;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use dlpcf_export::Certificate;
use serde_json::Value;

use self::expect::{Match, Pin};
use crate::batch::{self, Jobs};
use crate::failure::Failure;
use crate::output::{Output, Style};
use crate::settings::Settings;
use crate::shard::Shard;
use crate::{input, report};

const EXAMPLES: &str = "\
Examples:
  dlpcf check mult.cert
  dlpcf check certificates --json
  dlpcf check certificates --shard 2/8
  dlpcf check mult.cert --source mult.pcf
  dlpcf check mult.cert --expect \"mult=$(cat mult.pin)\"
  dlpcf check - < mult.cert";

/// Recheck certificates from nothing, and say what they promise
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Certificates, folders to search for *.cert, or - for standard input
    #[arg(value_name = "CERT", required = true)]
    paths: Vec<PathBuf>,
    /// Require the theorems to be about the programs of this source file, and to hold its claims
    #[cfg(feature = "elaborator")]
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// Require the theorem or proposition NAME, or else a certificate or any statement, to have this
    /// hash. May be repeated
    #[arg(long, value_name = "[NAME=]HASH", conflicts_with = "shard")]
    expect: Vec<Pin>,
    /// Accept a file whose digest is missing or stale
    #[arg(long)]
    unsealed: bool,
    /// Check only the Ith of N shares of the files, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    let mut options = arguments.settings.options();
    options.unsealed = arguments.unsealed;
    let audit = match audit(arguments) {
        Ok(audit) => audit,
        Err(failure) => return output.failure(&arguments.paths[0], &failure),
    };
    let mut files = batch::files(&arguments.paths, output);
    if let Some(shard) = arguments.shard {
        files = shard.select(files);
    }
    let (style, met) = (output.style(), Mutex::new(HashSet::new()));
    let alone = files.len() == 1;
    let failures = arguments.jobs.run(&files, &options, output, |file| {
        let mut certificate = input::certificate(file, &options)?;
        let mut findings = audit(file, &mut certificate)?;
        let matches = expect::matches(&arguments.expect, file, &certificate, alone)?;
        let pins = matches.iter().map(|it| it.pin.clone());
        met.lock().unwrap_or_else(PoisonError::into_inner).extend(pins);
        if !arguments.expect.is_empty() {
            findings.rows.extend(matches.iter().map(Match::row));
            findings.fields.push(("matched", matches.iter().map(Match::json).collect()));
        }
        Ok(accepted(style, file, &certificate, &findings))
    });
    let met = met.into_inner().unwrap_or_else(PoisonError::into_inner);
    let missing: Vec<_> = arguments.expect.iter().filter(|&pin| !met.contains(pin)).collect();
    // A file that failed may be the one with the hash, and its failure is the outcome then.
    if failures == 0 && !files.is_empty() && !missing.is_empty() {
        let first = &arguments.paths[0];
        output.failure(first, &expect::unmet(first, &missing, None));
    }
}

/// What `--source` and `--expect` add to the report on a certificate, and to its JSON.
#[derive(Default)]
struct Findings {
    rows: String,
    fields: Vec<(&'static str, Value)>,
}

/// Holds a certificate against the source file, if there is one.
type Audit<'a> = Box<dyn Fn(&Path, &mut Certificate) -> Result<Findings, Failure> + Sync + 'a>;

#[cfg_attr(not(feature = "elaborator"), expect(unused_variables))]
fn audit(arguments: &Arguments) -> Result<Audit<'_>, Failure> {
    #[cfg(feature = "elaborator")]
    if let Some(path) = &arguments.source {
        if input::is_dash(path) && arguments.paths.contains(path) {
            let status = crate::failure::Status::Usage;
            return Err(Failure::new(status, path, "it can be read only once"));
        }
        let parsed = input::source(path)?;
        return Ok(Box::new(move |file, certificate| {
            source::audit(&parsed, path, file, certificate)
        }));
    }
    Ok(Box::new(|_, _| Ok(Findings::default())))
}

fn accepted(style: Style, file: &Path, certificate: &Certificate, findings: &Findings) -> String {
    let json = || {
        let mut object = report::json(file, certificate);
        for (key, value) in &findings.fields {
            object[key] = value.clone();
        }
        object
    };
    let plain = || {
        let mut text = report::plain(file, certificate, |_| None);
        if let Some(end) = text.find('\n') {
            text.insert_str(end + 1, &findings.rows);
        }
        text
    };
    style.text(json, plain)
}
