//! What the commands that take many certificates share: finding the files, and working through them.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use dlpcf_export::Options;
use dlpcf_export::folder::{self, Found};
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::{Failure, Status};
use crate::output::Output;
use crate::{input, space};

#[derive(clap::Args)]
pub struct Jobs {
    /// Check this many files at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Jobs {
    /// As many as were asked for, or as have room.
    pub fn count(&self, options: &Options) -> NonZeroUsize {
        let wanted = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        wanted.unwrap_or(NonZeroUsize::MIN).min(space::jobs(options))
    }

    /// Prints the text that `work` makes of each file, or its failure, in the order of the files.
    /// A terminal shows a progress bar meanwhile. Gives the number of failures.
    pub fn run(
        &self,
        files: &[PathBuf],
        options: &Options,
        output: &mut Output,
        work: impl Fn(&Path) -> Result<String, Failure> + Sync,
    ) -> usize {
        let bar = match ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left") {
            Ok(style) if files.len() > 1 => ProgressBar::new(files.len() as u64).with_style(style),
            _ => ProgressBar::hidden(),
        };
        bar.tick();
        let counted = |file: &PathBuf| {
            let outcome = space::with_depth(options, || work(file));
            bar.inc(1);
            outcome
        };
        let mut failures = 0;
        dlpcf_export::in_order(files, self.count(options), options, counted, |file, outcome| {
            match outcome {
                Ok(text) if text.is_empty() => {}
                Ok(text) => bar.suspend(|| output.print(&text)),
                Err(failure) => {
                    failures += 1;
                    bar.suspend(|| output.failure(file, &failure));
                }
            }
        });
        bar.finish_and_clear();
        failures
    }
}

/// `paths`, with each folder replaced by the certificates in it.
pub fn files(paths: &[PathBuf], output: &mut Output) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = Vec::new();
    for path in paths {
        if input::is_dash(path) && files.contains(path) {
            output.failure(path, &Failure::new(Status::Usage, path, "it can be read only once"));
        } else if path.is_dir() && !input::is_dash(path) {
            search(path, &mut files, output);
        } else {
            files.push(path.clone());
        }
    }
    files
}

/// A folder with nothing to check is an error, or a wrong path would pass for a success.
fn search(path: &Path, files: &mut Vec<PathBuf>, output: &mut Output) {
    let mut found = false;
    for (path, entry) in folder::search(path) {
        match entry {
            Found::Certificate => files.push(path),
            Found::Unreadable(cause) => output.failure(&path, &Failure::unreadable(&path, &cause)),
            _ => continue,
        }
        found = true;
    }
    if !found {
        output.failure(path, &Failure::new(Status::Usage, path, "the folder holds no .cert file"));
    }
}
