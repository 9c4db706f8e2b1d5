//! What the tests beside each pass share.

use crate::{Definitions, File, Files, Modules, check};
use prstv_syntax::{Diagnostic, Diagnostics, Sources};

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &str, path: &str) -> Result<File, Diagnostic> {
        Err(Diagnostic::usage(format!("a test has no file `{path}`")))
    }
}

/// Checks `equations` after the declarations of `Nat` and `List`.
pub fn checked(equations: &str) -> (Definitions, Diagnostics) {
    checked_file(&format!("data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\n{equations}"))
}

pub fn checked_file(source: &str) -> (Definitions, Diagnostics) {
    checked_with(File::new("test.pr", source), None)
}

/// Checks the entries of an ARI file, together with a `term`.
pub fn checked_ari(entries: &str, term: Option<&str>) -> (Definitions, Diagnostics) {
    checked_with(File::new("test.ari", &format!("(format TRS) {entries}")), term)
}

fn checked_with(file: File, term: Option<&str>) -> (Definitions, Diagnostics) {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let modules = Modules::read(file, &NoFiles, &mut sources, &mut diagnostics);
    let term =
        term.and_then(|text| modules.read_term(sources.add("", text), text, &mut diagnostics));
    (check(&modules, term.as_ref(), &mut diagnostics).definitions, diagnostics)
}
