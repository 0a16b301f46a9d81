//! `dlpcf archive`: keeps certificates by hash.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use dlpcf_export::archive::{Added, Archive, Key, Listing};
use dlpcf_export::{Certificate, Hash};
use serde_json::json;

use crate::batch::{self, Jobs};
use crate::destination;
use crate::failure::{Failure, Status};
use crate::input::{self, label};
use crate::output::{Output, complain};
use crate::report::{self, row};
use crate::settings::Settings;
use crate::shard::Shard;

const EXAMPLES: &str = "\
Examples:
  dlpcf archive add proofs certificates
  dlpcf archive list proofs mult
  dlpcf archive get proofs 3fa2c1 -o mult.cert
  dlpcf archive verify proofs --expect \"$(cat proofs.pin)\" --shard 2/8";

/// Keep certificates in a folder, named by hash
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Check certificates, and store those that are accepted
    #[command(after_help = EXAMPLES)]
    Add {
        #[command(flatten)]
        place: Place,
        /// Certificates, folders to search for *.cert, or - for standard input
        #[arg(value_name = "CERT", required = true)]
        paths: Vec<PathBuf>,
    },
    /// List the certificates and their theorems
    #[command(after_help = EXAMPLES)]
    List {
        #[command(flatten)]
        place: Place,
        /// Only those with this theorem name, or with a hash or statement hash that starts so
        key: Option<Key>,
    },
    /// Recheck every file and its name, and give the digest of the whole archive
    #[command(after_help = EXAMPLES)]
    Verify {
        #[command(flatten)]
        place: Place,
        /// Require this digest, so that a missing or an extra file is a failure
        #[arg(long, value_name = "DIGEST")]
        expect: Option<Hash>,
        /// Check only the Ith of N shares of the files, counting from 1
        #[arg(long, value_name = "I/N")]
        shard: Option<Shard>,
    },
    /// Check one certificate, and write it out
    #[command(after_help = EXAMPLES)]
    Get {
        #[command(flatten)]
        place: Place,
        /// A theorem name, or the start of a certificate hash or a statement hash
        key: Key,
        /// Where the certificate goes
        #[arg(short, long = "output", value_name = "CERT", default_value = "-")]
        out: PathBuf,
    },
}

#[derive(clap::Args)]
struct Place {
    /// The folder of the archive
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    settings: Settings,
}

pub fn main(arguments: &Arguments, output: &mut Output) {
    let (place, outcome) = match &arguments.action {
        Action::Add { place, paths } => return place.add(paths, output),
        Action::List { place, key } => (place, place.list(key.as_ref(), output)),
        Action::Verify { place, expect, shard } => (place, place.verify(*expect, *shard, output)),
        Action::Get { place, key, out } => (place, place.get(key, out, output)),
    };
    if let Err(failure) = outcome {
        output.failure(&place.folder, &failure);
    }
}

impl Place {
    fn archive(&self) -> Archive {
        Archive::new(&self.folder, &self.settings.options())
    }

    fn failure(&self, error: &dlpcf_export::Error) -> Failure {
        Failure::of_certificate(&self.folder, error)
    }

    fn add(&self, paths: &[PathBuf], output: &mut Output) {
        let (archive, style) = (self.archive(), output.style());
        let options = self.settings.options();
        self.jobs.run(&batch::files(paths, output), &options, output, |file| {
            let (certificate, added) = (archive.add(&input::bytes(file, options.max_bytes)?))
                .map_err(|error| Failure::of_certificate(file, &error))?;
            let stored = archive.path(certificate.hash());
            let action = match added {
                Added::Present => "present",
                Added::Restored => "restored",
                _ => "added",
            };
            let json = || {
                let mut object = report::json(file, &certificate);
                object["action"] = action.into();
                object["stored"] = stored.to_string_lossy().into();
                object
            };
            if added == Added::Restored {
                let (stored, replaced) = (label(&stored), label(&archive.replaced()));
                complain(&format!("note: {stored}: the file that had this name is in {replaced}"));
            }
            Ok(style.text(json, || format!("{}: {action} as {}\n", label(file), label(&stored))))
        });
    }

    fn list(&self, key: Option<&Key>, output: &mut Output) -> Result<(), Failure> {
        let (archive, style, found) = (self.archive(), output.style(), AtomicBool::new(false));
        let files = match key {
            Some(key) => archive.candidates(key),
            None => archive.listing().map(Listing::certificates),
        };
        let files = files.map_err(|error| self.failure(&error))?;
        let failures = self.jobs.run(&files, &self.settings.options(), output, |file| {
            let certificate = archive.check(file).map_err(|e| Failure::of_certificate(file, &e))?;
            if key.is_some_and(|key| !key.matches(&certificate)) {
                return Ok(String::new());
            }
            found.store(true, Ordering::Relaxed);
            Ok(style.text(|| report::json(file, &certificate), || entry(&certificate)))
        });
        match key {
            Some(key) if failures == 0 && !found.into_inner() => {
                let cause = format!("no certificate matches `{key}`");
                Err(Failure::new(Status::Usage, &self.folder, cause))
            }
            _ => Ok(()),
        }
    }

    fn verify(
        &self,
        expect: Option<Hash>,
        shard: Option<Shard>,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let (archive, style, folder) = (self.archive(), output.style(), &self.folder);
        let listing = archive.listing().map_err(|error| self.failure(&error))?;
        let (total, digest) = (listing.files.len(), listing.digest);
        for other in &listing.others {
            complain(&format!("note: {}: not a certificate, so not checked", label(other)));
        }
        let files = match shard {
            Some(shard) => shard.select(listing.files),
            None => listing.files,
        };
        let failures = self.jobs.run(&files, &self.settings.options(), output, |file| {
            let certificate = archive.check(file).map_err(|e| Failure::of_certificate(file, &e))?;
            Ok(style.text(|| report::json(file, &certificate), String::new))
        });
        if let Some(expected) = expect.filter(|&expected| expected != digest) {
            let cause = "the digest is wrong, so a file is missing, added or renamed";
            let rows = row("expected", expected) + &row("found", digest);
            let message = format!("{cause}\n{}", rows.trim_end());
            output.failure(folder, &Failure::new(Status::Rejected, folder, message));
        } else if total == 0 {
            return Err(Failure::new(Status::Usage, folder, "the archive holds no certificate"));
        }
        // A digest is there to be pinned, so an archive that failed has none.
        let (verdict, digest) = (output.verdict(), output.is_clean().then_some(digest));
        let json = || {
            json!({
                "archive": folder.to_string_lossy(),
                "verdict": verdict,
                "files": total.to_string(),
                "checked": files.len().to_string(),
                "failed": failures.to_string(),
                "digest": digest.map(|digest| digest.to_string()),
            })
        };
        let plain = || {
            let share = shard.map(|shard| format!(" in shard {shard}")).unwrap_or_default();
            let counts = format!("{} of {total} files checked{share}", files.len());
            let digest = digest.map(|digest| row("digest", digest)).unwrap_or_default();
            let verdict = verdict.unwrap_or("not verified");
            format!("{}: {verdict}, {counts}, {failures} failed\n{digest}", label(folder))
        };
        output.result(json, plain);
        Ok(())
    }

    fn get(&self, key: &Key, out: &Path, output: &mut Output) -> Result<(), Failure> {
        let archive = self.archive();
        let skipped = |file: &Path, error: &_| {
            complain(&format!("warning: {}", Failure::of_certificate(file, error).text));
        };
        let jobs = self.jobs.count(&self.settings.options());
        let (certificate, text) =
            archive.get(key, jobs, skipped).map_err(|error| self.failure(&error))?;
        let stored = archive.path(certificate.hash());
        destination::spare(out, [&stored])?;
        // A whole hash finds its file with no listing, which may be long or impossible.
        if !input::is_dash(out) && out.is_file() {
            destination::spare(out, archive.listing().into_iter().flat_map(|it| it.files))?;
        }
        let object = report::json(&stored, &certificate);
        output.deliver(out, &text, object, String::new)
    }
}

/// The hash, and then a line for each theorem and proposition.
fn entry(certificate: &Certificate) -> String {
    let theorems = certificate.theorems().iter().map(|theorem| {
        let conditional = if theorem.requires.is_empty() { "" } else { ", CONDITIONAL" };
        let call = report::applied(&theorem.name, &theorem.params);
        let caveat = report::caveat(&theorem.assumptions);
        format!("  {}  {call}{conditional}{caveat}\n", theorem.statement)
    });
    let propositions = certificate.propositions().iter().map(|it| {
        let (name, caveat) =
            (dlpcf_export::notation::name(&it.name), report::caveat(&it.assumptions));
        format!("  {}  proposition {name}{caveat}\n", it.statement)
    });
    format!("{}\n{}", certificate.hash(), theorems.chain(propositions).collect::<String>())
}
