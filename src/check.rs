//! `dlpcf check`: rechecks certificates.

use std::path::{Path, PathBuf};

use dlpcf_export::Options;
use dlpcf_export::text::escape;
use walkdir::WalkDir;

use crate::failure::{Failure, Status};
use crate::output::Output;
use crate::settings::Settings;
use crate::{input, report};

const EXAMPLES: &str = "\
Examples:
  dlpcf check mult.cert
  dlpcf check certificates --json
  dlpcf check - < mult.cert";

/// Recheck certificates from nothing, and say what they promise
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Certificates, folders to search for *.cert, or - for standard input
    #[arg(value_name = "CERT", required = true)]
    paths: Vec<PathBuf>,
    /// Accept a file whose digest is missing or stale
    #[arg(long)]
    unsealed: bool,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    let mut options = arguments.settings.options();
    options.unsealed = arguments.unsealed;
    for path in &arguments.paths {
        if path.is_dir() && !input::is_dash(path) {
            folder(path, &options, output);
        } else {
            file(path, &options, output);
        }
    }
}

fn file(path: &Path, options: &Options, output: &mut Output) {
    match input::certificate(path, options) {
        Ok(certificate) => output.result(
            || report::json(path, &certificate),
            || report::plain(path, &certificate, |_| None),
        ),
        Err(failure) => output.failure(path, &failure),
    }
}

/// A folder with nothing to check is an error, or a wrong path would pass for a success.
fn folder(path: &Path, options: &Options, output: &mut Output) {
    let mut found = false;
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
        match entry {
            Ok(entry) if entry.file_type().is_dir() || !is_certificate(entry.path()) => continue,
            Ok(entry) => file(entry.path(), options, output),
            Err(cause) => {
                output.failure(path, &Failure::new(Status::Usage, path, escape(&cause.to_string())))
            }
        }
        found = true;
    }
    if !found {
        output.failure(path, &Failure::new(Status::Usage, path, "the folder holds no .cert file"));
    }
}

fn is_certificate(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cert"))
}
