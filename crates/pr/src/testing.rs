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
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let modules = Modules::read(File::new("test.pr", source), &NoFiles, &mut sources, &mut diagnostics);
    (check(&modules, None, &mut diagnostics).definitions, diagnostics)
}
