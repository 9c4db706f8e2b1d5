//! A file of definitions, and the way to the files that it names.

use prstv_syntax::{Diagnostic, normalise, soft_breaks};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Pr,
    Rec,
    Ari,
}

impl Format {
    /// By the extension, in any case. `.pr` is the default.
    pub fn of(file_name: &str) -> Format {
        match file_name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).as_deref() {
            Some("rec") => Format::Rec,
            Some("ari") => Format::Ari,
            _ => Format::Pr,
        }
    }
}

#[derive(Clone)]
pub struct File {
    /// As messages show it.
    pub name: String,
    /// The same for every path to one file.
    pub identity: String,
    pub text: String,
    /// The [`soft_breaks`] that it was saved with.
    pub breaks: Vec<usize>,
}

impl File {
    /// A file that is only in memory, and so is known by its name.
    pub fn new(name: &str, text: &str) -> File {
        File { name: name.into(), identity: name.into(), text: text.into(), breaks: Vec::new() }
    }

    /// The same for a text as it was saved, which may not be in normal form.
    pub fn saved(name: &str, given: &str) -> File {
        File { breaks: soft_breaks(given), ..File::new(name, &normalise(given)) }
    }

    /// A module of the built-in library.
    pub fn library(module: &str) -> Option<File> {
        // A checkout may have given the embedded text other line ends.
        let text = prstv_syntax::normalise(prstv_library::module(module)?);
        Some(File {
            name: format!("{module}.pr"),
            identity: format!("library {module}"),
            text,
            breaks: Vec::new(),
        })
    }

    /// The names of the built-in library's modules.
    pub fn library_modules() -> impl Iterator<Item = &'static str> {
        prstv_library::MODULES.iter().map(|&(name, _)| name)
    }
}

/// The way to the files that a file names.
pub trait Files {
    /// Reads `path`, which the file named `from` mentions.
    fn read(&self, from: &str, path: &str) -> Result<File, Diagnostic>;
}

/// For definitions that may use the library, but no other file.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &str, path: &str) -> Result<File, Diagnostic> {
        Err(Diagnostic::usage(format!("cannot read `{path}`: no other file can be used here")))
    }
}
