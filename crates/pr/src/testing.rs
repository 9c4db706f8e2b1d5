//! What the tests beside each pass share.

use crate::{Definitions, Format, Modules, check, foreign, text};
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

/// Checks the entries of an ARI file, together with a `term`.
pub fn checked_ari(entries: &str, term: Option<&str>) -> (Definitions, Diagnostics) {
    let (source, mut sources) = (format!("(format TRS) {entries}"), Sources::default());
    let (main_file, mut diagnostics) = (sources.add("", &source), Diagnostics::default());
    let all = vec![Arc::new(foreign::read_ari(main_file, &source, &mut diagnostics))];
    let modules = Modules { main_file, main_format: Format::Ari, all, is_whole: true };
    let term =
        term.and_then(|text| modules.read_term(sources.add("", text), text, &mut diagnostics));
    (check(&modules, term.as_ref(), &mut diagnostics).definitions, diagnostics)
}
