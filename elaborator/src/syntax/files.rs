//! The texts of a source, spans into them, and failures that point at a span.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arena_id;
use crate::error::{Error, ErrorKind, Location};

arena_id! {
    /// One of the files of a source.
    FileId
}

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    pub(super) fn new(file: FileId, bytes: Range<usize>) -> Self {
        let offset = |at| u32::try_from(at).expect("the limits bound every file");
        Self { file, start: offset(bytes.start), end: offset(bytes.end) }
    }

    /// From the start of this span to the end of a later one in the same file.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub(super) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn touches(self, next: Self) -> bool {
        self.end == next.start
    }
}

/// An [`Error`] whose span is yet to be looked up, so that a pass need not hold the texts.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    pub(crate) span: Span,
    pub(crate) message: String,
}

impl Fault {
    pub(crate) fn rejected(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Rejected, span, message: message.into() }
    }

    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Limit, span, message: message.into() }
    }
}

/// The path and text of each file that was read, the root first.
#[derive(Default)]
pub(crate) struct Files {
    texts: Vec<(PathBuf, Arc<str>)>,
    root_name: String,
}

impl Files {
    pub(super) fn add(&mut self, path: PathBuf, text: Arc<str>) -> FileId {
        if self.texts.is_empty() {
            self.root_name = path.to_string_lossy().into();
        }
        self.texts.push((path, text));
        FileId::new(self.texts.len() - 1)
    }

    /// The name of the file that imports the others.
    pub(crate) fn root_name(&self) -> &str {
        &self.root_name
    }

    /// The paths of all files but the root.
    pub(crate) fn imports(&self) -> impl Iterator<Item = &Path> {
        self.texts.iter().skip(1).map(|(path, _)| &**path)
    }

    #[cfg(test)]
    pub(crate) fn text(&self, span: Span) -> &str {
        &self.texts[span.file.position()].1[span.bytes()]
    }

    pub(crate) fn locate(&self, span: Span) -> Location {
        let (path, text) = &self.texts[span.file.position()];
        Location::new(&path.to_string_lossy(), text, span.bytes())
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        Error::new(fault.kind, fault.message).at(self.locate(fault.span))
    }
}
