use prstv_syntax::{Diagnostics, Severity, Sources};
use std::fmt;

/// What went wrong. It prints as the command line shows it: with source lines and hints.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    text: String,
}

/// The kinds of [`Error`], which are the command line's exit statuses 1, 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault in the input, or a refused function.
    Fault,
    /// Wrong usage, or a file that cannot be read.
    Usage,
    /// A limit was reached.
    Limit,
}

impl Error {
    pub(crate) fn new(diagnostics: impl Into<Diagnostics>, sources: &Sources) -> Error {
        let diagnostics = diagnostics.into();
        let kind = match diagnostics.worst() {
            Some(Severity::Usage) => ErrorKind::Usage,
            Some(Severity::Limit) => ErrorKind::Limit,
            _ => ErrorKind::Fault,
        };
        Error { kind, text: diagnostics.render(sources, false).trim_end().into() }
    }

    /// Which kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// The same as `Display`, so that `unwrap` and a `main` that fails show the message.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl std::error::Error for Error {}
