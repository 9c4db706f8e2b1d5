//! Files that are only in memory, as in a browser or a test.

use prstv_read::{File, Files};
use prstv_syntax::{Diagnostic, normalise};
use std::collections::BTreeMap;

/// Files by their paths, whose parts are separated by `/`. As on disk, a path in a file is relative
/// to that file's folder, and finds a file whose name differs only in case.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    texts: BTreeMap<String, String>,
}

impl Memory {
    /// Adds a file, or replaces its text.
    pub fn insert(&mut self, path: &str, text: &str) {
        self.texts.insert(simplified(path), text.into());
    }

    pub fn open(&self, path: &str) -> Result<File, Diagnostic> {
        let path = simplified(path);
        let folded = path.to_lowercase();
        let namesake = || self.texts.iter().find(|(name, _)| name.to_lowercase() == folded);
        match self.texts.get_key_value(&path).or_else(namesake) {
            Some((name, text)) => Ok(File::saved(name, text)),
            None => Err(Diagnostic::usage(format!("cannot read `{path}`: there is no such file"))
                .hint("check the name, and the folder that it is relative to")),
        }
    }
}

impl Files for Memory {
    fn read(&self, from: &str, path: &str) -> Result<File, Diagnostic> {
        match from.rsplit_once('/') {
            Some((folder, _)) if !path.starts_with('/') => self.open(&format!("{folder}/{path}")),
            _ => self.open(path),
        }
    }
}

/// The path without `.` and `folder/..`, so that each file has one name.
fn simplified(path: &str) -> String {
    let mut parts = Vec::new();
    for part in normalise(path).split('/') {
        match part {
            "." => {}
            "" if !parts.is_empty() => {}
            ".." if parts.last().is_some_and(|last: &String| last != "..") => _ = parts.pop(),
            _ => parts.push(part.to_owned()),
        }
    }
    parts.join("/")
}

#[cfg(test)]
mod tests {
    use super::Memory;
    use crate::Workspace;
    use crate::testing::value_of;

    #[test]
    fn files_in_memory_use_each_other_and_their_externs() {
        let mut files = Memory::default();
        files.insert("work/main.pr", "use \"../lib/Next.pr\"\nf(x) = next(next(x))");
        files.insert(
            "lib/next.pr",
            "use nat\nuse \"../work/main.pr\"\nextern next : Nat -> Nat = \"./next.stv\"",
        );
        files.insert(
            "lib/next.stv",
            "data Nat = z | s(Nat)\ninput x : Nat\noutput x : Nat\nx.s(x) ⇓; x := x.s(x)",
        );
        let workspace = Workspace::open(files.open("work/main.pr").unwrap(), &files);
        assert_eq!(value_of(&workspace.with_term("f(3)")), "5");
        assert!(files.open("next.pr").is_err());
    }
}
