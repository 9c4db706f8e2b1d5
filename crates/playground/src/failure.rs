//! Why a job gave no answer.

use prstv_syntax::{Diagnostic, Diagnostics, Sources};

/// One or more messages, as the command prints them.
pub struct Failure(pub String);

pub type Outcome<T> = Result<T, Failure>;

/// For a message that points into no text.
impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure(diagnostic.render(&Sources::default(), false))
    }
}

pub trait Shown<T> {
    /// Puts a fault into words, with the lines of the `sources` that it points at.
    fn shown(self, sources: &Sources) -> Outcome<T>;
}

impl<T, Fault: Into<Diagnostics>> Shown<T> for Result<T, Fault> {
    fn shown(self, sources: &Sources) -> Outcome<T> {
        self.map_err(|fault| Failure(fault.into().render(sources, false)))
    }
}

pub fn notices(all: impl IntoIterator<Item = Diagnostic>, sources: &Sources) -> String {
    all.into_iter().map(|notice| notice.render(sources, false) + "\n").collect()
}
