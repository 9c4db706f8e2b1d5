//! What the tests of this crate share with those of the crates that build on it.

use crate::definitions::Definitions;
use crate::operators::with_operators;
use crate::pipeline::Expansion;
use prstv_check::check;
use prstv_read::{File, Modules, NoFiles};
use prstv_syntax::{Diagnostics, Sources};

/// Checks `equations` after the declarations of `Nat` and `List`.
pub fn checked(equations: &str) -> (Definitions, Diagnostics) {
    checked_file(&format!("data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\n{equations}"))
}

pub fn checked_file(source: &str) -> (Definitions, Diagnostics) {
    checked_with(File::new("test.pr", source), None, &mut Sources::default())
}

/// Checks the entries of an ARI file, together with a `term`.
pub fn checked_ari(entries: &str, term: Option<&str>) -> (Definitions, Diagnostics) {
    checked_with(
        File::new("test.ari", &format!("(format TRS) {entries}")),
        term,
        &mut Sources::default(),
    )
}

pub fn checked_with(
    file: File,
    term: Option<&str>,
    sources: &mut Sources,
) -> (Definitions, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let modules = with_operators(Modules::read(file, &NoFiles, sources, &mut diagnostics), sources);
    let term =
        term.and_then(|text| modules.read_term(sources.add("", text), text, &mut diagnostics));
    let (tree, names) = check(&modules, term.as_ref(), &mut diagnostics);
    let expansion = Expansion::of(&modules, &tree, &names, &mut diagnostics);
    (expansion.with_queries(tree.into(), 0, &mut diagnostics), diagnostics)
}
