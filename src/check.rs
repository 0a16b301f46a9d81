//! `dlpcf check`: rechecks certificates.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use dlpcf_export::{Certificate, Hash};

use crate::batch::{self, Jobs};
use crate::failure::{Failure, Status};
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
  dlpcf check mult.cert --expect \"$(cat mult.pin)\"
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
    /// Require a certificate or a statement with this hash. May be repeated
    #[arg(long, value_name = "HASH", conflicts_with = "shard")]
    expect: Vec<Hash>,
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
        let source = audit(file, &mut certificate)?;
        let (found, missing): (Vec<Hash>, _) =
            arguments.expect.iter().partition(|&&hash| certificate.has_hash(hash));
        if alone && !missing.is_empty() {
            return Err(unexpected(file, &missing, Some(&certificate)));
        }
        met.lock().unwrap_or_else(PoisonError::into_inner).extend(found);
        Ok(accepted(style, file, &certificate, source))
    });
    let met = met.into_inner().unwrap_or_else(PoisonError::into_inner);
    let missing: Vec<_> = arguments.expect.iter().copied().filter(|it| !met.contains(it)).collect();
    // A file that failed may be the one with the hash, and its failure is the outcome then.
    if failures == 0 && !files.is_empty() && !missing.is_empty() {
        let first = &arguments.paths[0];
        output.failure(first, &unexpected(first, &missing, None));
    }
}

/// Holds a certificate against the source file, if there is one, and then gives its path.
type Audit<'a> =
    Box<dyn Fn(&Path, &mut Certificate) -> Result<Option<&'a Path>, Failure> + Sync + 'a>;

#[cfg_attr(not(feature = "elaborator"), expect(unused_variables))]
fn audit(arguments: &Arguments) -> Result<Audit<'_>, Failure> {
    #[cfg(feature = "elaborator")]
    if let Some(path) = &arguments.source {
        if input::is_dash(path) && arguments.paths.contains(path) {
            return Err(Failure::new(Status::Usage, path, "it can be read only once"));
        }
        let source = input::source(path)?;
        return Ok(Box::new(move |file, certificate| {
            source.audit(certificate).map(|()| Some(&**path)).map_err(|error| {
                let failure = Failure::from(error);
                Failure { text: format!("{}: {}", input::label(file), failure.text), ..failure }
            })
        }));
    }
    Ok(Box::new(|_, _| Ok(None)))
}

fn accepted(style: Style, file: &Path, certificate: &Certificate, source: Option<&Path>) -> String {
    let json = || {
        let mut object = report::json(file, certificate);
        if let Some(source) = source {
            object["source"] = source.to_string_lossy().into();
        }
        object
    };
    let plain = || {
        let mut text = report::plain(file, certificate, |_| None);
        if let (Some(source), Some(end)) = (source, text.find('\n')) {
            text.insert_str(end + 1, &report::row("source", input::label(source) + " matches"));
        }
        text
    };
    style.text(json, plain)
}

fn unexpected(file: &Path, missing: &[Hash], only: Option<&Certificate>) -> Failure {
    let mut rows: String = missing.iter().map(|hash| report::row("expected", hash)).collect();
    let cause = match only {
        Some(certificate) => {
            rows += &report::hashes(certificate);
            "its proofs are right, but neither it nor a statement in it has the expected hash"
        }
        None => "none of the files, and no statement in them, has the expected hash",
    };
    Failure::new(Status::Rejected, file, format!("{cause}\n{}", rows.trim_end()))
}
