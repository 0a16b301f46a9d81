//! Prints results and failures, and remembers the worst outcome.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use serde_json::Value;

use crate::destination::Destination;
use crate::failure::{Failure, Status};
use crate::{colour, input, report, space};

/// The form that results were asked in. Unlike [`Output`], other threads may use it.
#[derive(Clone, Copy)]
pub struct Style {
    json: bool,
}

impl Style {
    pub fn is_json(self) -> bool {
        self.json
    }

    /// Plain text brings its own line ends.
    pub fn text(self, json: impl FnOnce() -> Value, plain: impl FnOnce() -> String) -> String {
        if self.json { format!("{}\n", json()) } else { plain() }
    }
}

pub struct Output {
    style: Style,
    worst: Option<Status>,
    /// Set once standard output has refused a write.
    closed: bool,
}

impl Output {
    pub fn new(json: bool) -> Output {
        Output { style: Style { json }, worst: None, closed: false }
    }

    /// Prints a result in the form that was asked for. Plain text brings its own line ends.
    pub fn result(&mut self, json: impl FnOnce() -> Value, plain: impl FnOnce() -> String) {
        self.print(&self.style.text(json, plain));
    }

    pub fn style(&self) -> Style {
        self.style
    }

    /// Writes a document to the file `out` and prints a result, or prints the document in place of
    /// the `plain` result if `out` is `-`. JSON then has the document as `text` in `object`.
    pub fn deliver(
        &mut self,
        out: &Path,
        document: &str,
        mut object: Value,
        plain: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        if !input::is_dash(out) {
            let written = match Destination::of(out) {
                // As in `certify m.pcf > m.cert`, where a result would spoil the document.
                Destination::Stdout => {
                    self.print(document);
                    return Ok(());
                }
                Destination::Stderr => io::stderr().write_all(document.as_bytes()),
                Destination::File => dlpcf_export::write_atomically(out, document.as_bytes()),
            };
            written.map_err(|cause| {
                Failure::new(Status::Usage, out, format!("cannot write it: {cause}"))
            })?;
            self.result(|| object, plain);
        } else if self.style.json {
            object["text"] = document.into();
            self.print(&format!("{object}\n"));
        } else {
            self.print(document);
        }
        Ok(())
    }

    /// Whether nothing has failed so far.
    pub fn is_clean(&self) -> bool {
        self.worst.is_none()
    }

    /// The verdict on everything so far.
    pub fn verdict(&self) -> Option<&'static str> {
        self.worst.map_or(Some("accepted"), Status::verdict)
    }

    pub fn failure(&mut self, file: &Path, failure: &Failure) {
        self.failure_as(report::refusal(file, failure), failure);
    }

    /// As [`Output::failure`], for a command that adds to the object of [`report::refusal`].
    pub fn failure_as(&mut self, json: Value, failure: &Failure) {
        self.worst = self.worst.max(Some(failure.status));
        match failure.status.verdict() {
            Some(_) if self.style.json => self.print(&format!("{json}\n")),
            verdict => complain(&format!("{}: {}", verdict.unwrap_or("error"), failure.text)),
        }
    }

    /// Whether nobody is reading any more.
    #[cfg(feature = "elaborator")]
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Gives the exit code. If that is for a limit, it says whether `ulimit` has lowered any.
    pub fn finish(self) -> ExitCode {
        if let (Some(Status::Undecided), Some(note)) = (self.worst, space::note()) {
            complain(&note);
        }
        self.worst.map_or(0, Status::exit_code).into()
    }

    /// A reader that has left is no failure, and the exit code still gives the verdict.
    pub fn print(&mut self, text: &str) {
        if self.closed {
            return;
        }
        let mut stdout = io::stdout().lock();
        if let Err(cause) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            self.closed = true;
            if cause.kind() != io::ErrorKind::BrokenPipe {
                self.worst = self.worst.max(Some(Status::Usage));
                complain(&format!("error: cannot write to standard output: {cause}"));
            }
        }
    }
}

/// Prints a line on standard error.
pub fn complain(line: &str) {
    // If standard error is closed too, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", colour::complaint(line));
}
