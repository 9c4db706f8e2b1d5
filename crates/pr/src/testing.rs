//! What the tests beside each pass share.

use crate::{Definitions, Format, Modules, check, text};
use prstv_syntax::{Diagnostics, Sources};
use std::sync::Arc;

/// Checks `equations` after the declarations of `Nat` and `List`.
pub fn checked(equations: &str) -> (Definitions, Diagnostics) {
    let source = format!("data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\n{equations}");
    let (file, mut diagnostics) = (Sources::default().add("", &source), Diagnostics::default());
    let module = text::read_module(file, &source, &mut diagnostics);
    let modules = Modules {
        main_file: file,
        main_format: Format::Pr,
        all: vec![Arc::new(module)],
        is_whole: true,
    };
    (check(&modules, None, &mut diagnostics).definitions, diagnostics)
}
