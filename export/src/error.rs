//! The one error type of the crate.

use std::fmt;

/// What kind of failure an error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is ill-formed or ill-typed, a proof or the digest is wrong, or a claim was not proved.
    Rejected,
    /// The request is wrong, such as an unknown name, too few arguments or a file that cannot be read.
    Usage,
    /// A stated limit was reached, so there is no verdict.
    Limit,
}

/// A place in a file. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A failure, with its cause and as much of its place as is known. Its text is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
    record: Option<String>,
    rules: Vec<&'static str>,
    terms: Vec<String>,
}

impl Error {
    /// `message` is printed as it is, so whatever it quotes from a file must be escaped.
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let (message, rules, terms) = (message.into(), Vec::new(), Vec::new());
        Error(Box::new(Details { kind, message, position: None, record: None, rules, terms }))
    }

    pub(crate) fn rejected(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Rejected, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Usage, message)
    }

    /// The limit that the flag `--max-{name}` raises was reached.
    pub(crate) fn limit(name: &str) -> Error {
        let message = format!("the limit on {name} was reached; --max-{name} raises it");
        Error::new(ErrorKind::Limit, message)
    }

    pub(crate) fn at(mut self, position: Position) -> Error {
        self.0.position = Some(position);
        self
    }

    pub(crate) fn in_record(mut self, record: Option<String>) -> Error {
        self.0.record = record;
        self
    }

    pub(crate) fn with_terms(mut self, terms: Vec<String>) -> Error {
        self.0.terms = terms;
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone. For a wrong proof or step, it is the condition that failed.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place in the file.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }

    /// The kind and the name of the record that failed, such as `step s4`.
    pub fn record(&self) -> Option<&str> {
        self.0.record.as_deref()
    }

    /// The rules that were being checked, outermost first, by their names in `spec.md`.
    pub fn rules(&self) -> &[&str] {
        &self.0.rules
    }

    /// The terms involved, in source notation. Of two that should be the same, the one found is
    /// first.
    pub fn terms(&self) -> &[String] {
        &self.0.terms
    }
}

/// The terms are left out, as only the kernel that holds them can print them.
impl From<dlpcf_kernel::Error> for Error {
    fn from(error: dlpcf_kernel::Error) -> Error {
        match error {
            dlpcf_kernel::Error::Limit(name) => Error::limit(name),
            dlpcf_kernel::Error::Rejected { mut rules, condition, .. } => {
                rules.reverse();
                let mut error = Error::rejected(condition);
                error.0.rules = rules;
                error
            }
            other => Error::rejected(other.to_string()),
        }
    }
}

/// A proof may nest as deep as its file does, so only this many rules show at each end.
const RULES_SHOWN: usize = 4;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, position, record, rules, terms, .. } = &*self.0;
        if let Some(position) = position {
            write!(f, "{position}: ")?;
        }
        if let Some(record) = record {
            write!(f, "in {record}: ")?;
        }
        if rules.len() > 2 * RULES_SHOWN {
            let (outer, inner) = (&rules[..RULES_SHOWN], &rules[rules.len() - RULES_SHOWN..]);
            write!(f, "rule {} > ... > {}: ", outer.join(" > "), inner.join(" > "))?;
        } else if !rules.is_empty() {
            write!(f, "rule {}: ", rules.join(" > "))?;
        }
        f.write_str(message)?;
        terms.iter().try_for_each(|term| write!(f, "\n    {term}"))
    }
}

impl std::error::Error for Error {}

/// "1 step", "2 steps".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
