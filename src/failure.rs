//! Why a command did not succeed, in the one shape that is printed and turned into an exit code.

use std::fmt::Display;
use std::path::Path;

use dlpcf_export::ErrorKind;
use serde_json::{Value, json};

use crate::input::label;

/// When several files fail, the greatest of these is the outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Undecided,
    Usage,
    Rejected,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Status::Rejected => 1,
            Status::Usage => 2,
            Status::Undecided => 3,
        }
    }

    /// Wrong usage says nothing about a file, so it has no verdict.
    pub fn verdict(self) -> Option<&'static str> {
        match self {
            Status::Rejected => Some("rejected"),
            Status::Usage => None,
            Status::Undecided => Some("undecided"),
        }
    }
}

impl From<ErrorKind> for Status {
    fn from(kind: ErrorKind) -> Status {
        match kind {
            ErrorKind::Limit => Status::Undecided,
            ErrorKind::Usage => Status::Usage,
            _ => Status::Rejected,
        }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    /// For a person: the file, the place and the cause. It is safe to print.
    pub text: String,
    /// For a script: an object with `message`, and the parts of the place that are known.
    pub details: Value,
}

impl Failure {
    /// A failure of `file` as a whole. `message` must be safe to print.
    pub fn new(status: Status, file: &Path, message: impl Display) -> Failure {
        let details = json!({ "message": message.to_string() });
        Failure { status, text: format!("{}: {message}", label(file)), details }
    }

    /// A file that does not fit in memory is past a limit, and is no wrong usage.
    pub fn unreadable(file: &Path, cause: &std::io::Error) -> Failure {
        let spent = cause.kind() == std::io::ErrorKind::OutOfMemory;
        let status = if spent { Status::Undecided } else { Status::Usage };
        Failure::new(status, file, format!("cannot read it: {cause}"))
    }

    pub fn of_certificate(file: &Path, error: &dlpcf_export::Error) -> Failure {
        let mut details = json!({ "message": error.message() });
        if let Some(position) = error.position() {
            details["line"] = position.line.to_string().into();
            details["column"] = position.column.to_string().into();
        }
        if let Some(record) = error.record() {
            details["record"] = record.into();
        }
        details["rules"] = error.rules().into();
        details["terms"] = error.terms().into();
        let gap = if error.position().is_some() { "" } else { " " };
        Failure {
            status: error.kind().into(),
            text: format!("{}:{gap}{error}", label(file)),
            details,
        }
    }
}

#[cfg(feature = "elaborator")]
impl From<dlpcf_elaborator::Error> for Failure {
    fn from(error: dlpcf_elaborator::Error) -> Failure {
        let mut details = json!({ "message": error.message() });
        if let Some(location) = error.location() {
            details["file"] = location.file().into();
            details["line"] = location.line().to_string().into();
            details["column"] = location.column().to_string().into();
        }
        Failure { status: error.kind().into(), text: error.to_string(), details }
    }
}
