//! `dlpcf seal`: gives a draft its digest.

use std::path::PathBuf;

use crate::destination::{self, Destination};
use crate::failure::Failure;
use crate::output::Output;
use crate::settings::Settings;
use crate::{input, report};

const EXAMPLES: &str = "\
Examples:
  dlpcf seal draft.cert -o mult.cert
  dlpcf seal mult.cert -o mult.cert     after an edit by hand";

/// Check a certificate whose digest is missing or stale, and write it in canonical form with its digest
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The draft, or - for standard input
    draft: PathBuf,
    /// Where the certificate goes. With -, it is printed in place of the report
    #[arg(short, long = "output", value_name = "CERT")]
    out: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    if let Err(failure) = seal(arguments, output) {
        output.failure(&arguments.draft, &failure);
    }
}

fn seal(
    Arguments { draft, out, settings }: &Arguments,
    output: &mut Output,
) -> Result<(), Failure> {
    // The draft may be replaced, but a stream that leads to it would append.
    if !matches!(Destination::of(out), Destination::File) {
        destination::spare(out, [draft])?;
    }
    let options = settings.options();
    let (certificate, text) =
        dlpcf_export::seal(&input::bytes(draft, options.max_bytes)?, &options)
            .map_err(|error| Failure::of_certificate(draft, &error))?;
    let plain = || report::plain(out, &certificate, |_| None);
    output.deliver(out, &text, report::json(out, &certificate), plain)
}
