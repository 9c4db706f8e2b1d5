//! Why a job gave no answer.

use crate::hints::on_the_page;
use itertools::Itertools;
use prstv_syntax::{Diagnostic, Diagnostics, Sources};
use serde::Serialize;

/// One or more messages, laid out as the command prints them.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Failure {
    pub failure: String,
}

pub type Outcome<T> = Result<T, Failure>;

/// For a message that points into no text.
impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure { failure: render(diagnostic, &Sources::default()) }
    }
}

pub trait Shown<T> {
    /// Puts a fault into words, with the lines of the `sources` that it points at.
    fn shown(self, sources: &Sources) -> Outcome<T>;
}

impl<T, Fault: Into<Diagnostics>> Shown<T> for Result<T, Fault> {
    fn shown(self, sources: &Sources) -> Outcome<T> {
        self.map_err(|fault| Failure { failure: render(fault, sources) })
    }
}

pub fn notices(all: impl IntoIterator<Item = Diagnostic>, sources: &Sources) -> String {
    all.into_iter().map(|notice| render(notice, sources)).join("\n\n")
}

fn render(diagnostics: impl Into<Diagnostics>, sources: &Sources) -> String {
    let mut diagnostics = diagnostics.into();
    for hint in diagnostics.iter_mut().flat_map(|diagnostic| &mut diagnostic.hints) {
        *hint = on_the_page(hint).into();
    }
    diagnostics.render(sources, false).trim_end().into()
}
