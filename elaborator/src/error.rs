//! The one error type of the crate, how it shows the place it is about, and the phrases of its messages.

use std::fmt;
use std::ops::Range;

pub use dlpcf_export::ErrorKind;
use dlpcf_export::text::escape;
use num_bigint::BigUint;

/// Characters of a source line that are shown on each side of the place of an error.
const CONTEXT: usize = 60;

/// A failure, with its cause and, where it has one, its place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    location: Option<Box<Location>>,
    /// Shown after the place.
    help: Option<String>,
}

impl Error {
    /// `message` is printed as it is: pass what a user wrote through [`quote`] or [`escape`].
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), location: None, help: None }
    }

    pub(crate) fn at(self, location: Location) -> Self {
        Self { location: Some(Box::new(location)), ..self }
    }

    pub(crate) fn with_help(self, help: String) -> Self {
        Self { help: Some(help), ..self }
    }

    pub(crate) fn into_rejection(self) -> Self {
        Self { kind: ErrorKind::Rejected, ..self }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the location.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place that the error is about.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(location) = &self.location else { return f.write_str(&self.message) };
        location.show(&self.message, f)?;
        self.help.iter().try_for_each(|help| write!(f, "\n  {help}"))
    }
}

impl std::error::Error for Error {}

/// Something in a source that is allowed, but is likely a mistake. It displays as an [`Error`] does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: &'static str,
    location: Location,
}

impl Warning {
    pub(crate) fn new(message: &'static str, location: Location) -> Self {
        Self { message, location }
    }

    /// The cause, without the location.
    pub fn message(&self) -> &str {
        self.message
    }

    /// The place that the warning is about.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.location.show(self.message, f)
    }
}

/// A place in a file. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    file: String,
    line: usize,
    column: usize,
    /// The source line and the carets under it, or nothing if the line is blank.
    excerpt: Vec<String>,
}

impl Location {
    /// `bytes` must start and end between characters of `text`.
    pub(crate) fn new(file: &str, text: &str, bytes: Range<usize>) -> Self {
        let (before, after) = text.split_at(bytes.start);
        let left = before.rsplit('\n').next().unwrap_or_default();
        let right = after.split('\n').next().unwrap_or_default();
        Self {
            file: file.to_owned(),
            line: before.matches('\n').count() + 1,
            column: left.chars().count() + 1,
            excerpt: excerpt(left, right, bytes.len()),
        }
    }

    /// Writes the place, the message, and the line of the source.
    fn show(&self, message: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}: {message}")?;
        self.excerpt.iter().try_for_each(|line| write!(f, "\n    {line}"))
    }

    /// The name of the file, as it was given or imported.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", escape(&self.file), self.line, self.column)
    }
}

/// A window on the line `left + right`, with carets under the first `marked` bytes of `right`.
fn excerpt(left: &str, right: &str, marked: usize) -> Vec<String> {
    if left.trim().is_empty() && right.trim().is_empty() {
        return Vec::new();
    }
    let show = |text: &str| escape(&text.replace('\t', " "));
    let lead = match left.char_indices().nth_back(CONTEXT) {
        Some((start, _)) => format!("...{}", show(&left[start..])),
        None => show(left),
    };
    let (kept, ellipsis) = clip(right);
    let carets = show(&kept[..marked.min(kept.len())]).chars().count().max(1);
    vec![
        format!("{lead}{}{ellipsis}", show(kept)),
        " ".repeat(lead.chars().count()) + &"^".repeat(carets),
    ]
}

fn clip(text: &str) -> (&str, &str) {
    text.char_indices().nth(CONTEXT).map_or((text, ""), |(end, _)| (&text[..end], "..."))
}

/// Something a user wrote, as a message shows it: in backticks, escaped, and cut short if long.
pub(crate) fn quote(text: &str) -> String {
    let (kept, ellipsis) = clip(text);
    format!("`{}{ellipsis}`", escape(kept))
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// That the function `name` was given another number of arguments than it takes.
pub(crate) fn wrong_arity(name: &str, arity: usize, given: usize) -> String {
    format!("{} takes {}, not {given}", quote(name), counted(arity, "argument"))
}

/// `name arg ...`
pub(crate) fn applied(name: &str, args: &[BigUint]) -> String {
    args.iter().fold(name.to_owned(), |text, arg| format!("{text} {arg}"))
}
