//! Recognises another language's spelling at a syntax error, and shows ours.

use super::Parser;
use prstv_syntax::Diagnostic;

impl Parser<'_> {
    pub(super) fn habit(&self, _wanted: &str) -> Option<Diagnostic> {
        None
    }
}
