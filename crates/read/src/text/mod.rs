//! The `.pr` language as text: the parser, the step from its tree to definitions, and the formatter.

mod format;
mod lower;
mod operators;
mod parser;
#[cfg(test)]
mod tests;
mod tokens;

pub use format::format;

use crate::ast::{Module, WrittenTerm};
use prstv_syntax::{Diagnostics, FileId};

/// Always gives a module: a declaration with a fault is reported and left out.
pub fn read_module(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Module {
    lower::module(parser::parse_file(file, text, diagnostics))
}

pub fn read_term(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Option<WrittenTerm> {
    let term = lower::term(&parser::parse_term(file, text, diagnostics))?;
    Some(WrittenTerm { term, text: text.into() })
}
