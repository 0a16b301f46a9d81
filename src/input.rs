//! Reads the files that a command line names. The file `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dlpcf_export::text::escape;
use dlpcf_export::{Certificate, Options};

use crate::failure::{Failure, Status};

pub fn is_dash(file: &Path) -> bool {
    file.as_os_str() == "-"
}

/// The name of a file, safe to print.
pub fn label(file: &Path) -> String {
    if is_dash(file) { "<stdin>".into() } else { escape(&file.to_string_lossy()) }
}

/// Stops one byte past `limit`, so that the caller can tell, and an endless input ends.
pub fn bytes(file: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let (limit, mut bytes) = ((limit as u64).saturating_add(1), Vec::new());
    let read = if is_dash(file) {
        io::stdin().lock().take(limit).read_to_end(&mut bytes)
    } else if file.is_dir() {
        return Err(Failure::new(Status::Usage, file, "this is a folder, and a file is needed"));
    } else {
        File::open(file).and_then(|opened| opened.take(limit).read_to_end(&mut bytes))
    };
    read.map_err(|cause| Failure::unreadable(file, &cause))?;
    Ok(bytes)
}

/// Reads and checks a certificate.
pub fn certificate(file: &Path, options: &Options) -> Result<Certificate, Failure> {
    dlpcf_export::check(&bytes(file, options.max_bytes)?, options)
        .map_err(|error| Failure::of_certificate(file, &error))
}

/// Reads a source file and the files that it imports, and prints their warnings.
#[cfg(feature = "elaborator")]
pub fn source(file: &Path) -> Result<dlpcf_elaborator::Source, Failure> {
    let source = read_source(file)?;
    for warning in source.warnings() {
        crate::output::complain(&format!("warning: {warning}"));
    }
    Ok(source)
}

#[cfg(feature = "elaborator")]
fn read_source(file: &Path) -> Result<dlpcf_elaborator::Source, Failure> {
    if !is_dash(file) {
        return Ok(dlpcf_elaborator::Source::load(file)?);
    }
    let limit = Options::default().max_bytes;
    let bytes = bytes(file, limit)?;
    if bytes.len() > limit {
        return Err(Failure::new(Status::Undecided, file, "the limit on bytes was reached"));
    }
    let text = dlpcf_export::text::decode(&bytes)
        .map_err(|cause| Failure::new(Status::Rejected, file, cause))?;
    Ok(dlpcf_elaborator::Source::parse(&label(file), &text)?)
}
