//! The `.pr` language as text: tokens, a lossless tree, and the formatter.

mod format;
mod lower;
mod parser;
mod syntax;

pub use format::format;

use crate::ast;
use prstv_syntax::{Diagnostics, FileId};

/// Always gives a module: a declaration with a fault is reported and left out.
pub fn read_module(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> ast::Module {
    lower::module(file, &parser::parse_file(file, text, diagnostics))
}

pub fn read_term(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Option<ast::Expr> {
    lower::term(file, &parser::parse_term(file, text, diagnostics))
}
