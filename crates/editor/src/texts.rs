//! The texts that a document was checked with, as they were given.

use prstv_read::{File, Files};
use prstv_syntax::{Diagnostic, FileId, Normalised, Sources, Span};
use std::cell::RefCell;
use std::ops::Range;
use std::path::Path;

/// A file's name without its folder.
pub fn last_part(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A document, or a file that it uses.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// The same for every path to one file.
    pub identity: String,
    pub(crate) text: Normalised,
}

impl Source {
    pub(crate) fn new(File { name, identity, text, .. }: File) -> Source {
        Source { name, identity, text: Normalised::new(&text) }
    }

    pub fn text(&self) -> &str {
        self.text.given()
    }

    pub(crate) fn clean_file(&self) -> File {
        let (name, identity) = (self.name.clone(), self.identity.clone());
        File {
            name,
            identity,
            text: self.text.clean().into(),
            breaks: prstv_syntax::soft_breaks(self.text.given()),
        }
    }

    /// New text for this file, with the line ends that the file has.
    pub(crate) fn with_own_line_ends(&self, text: &str) -> String {
        if self.text().contains("\r\n") { text.replace('\n', "\r\n") } else { text.into() }
    }
}

#[derive(Clone, Debug)]
pub enum Location<'a> {
    File {
        source: &'a Source,
        range: Range<usize>,
    },
    /// In the built-in library, in the module whose file has this `name`.
    Library {
        name: &'a str,
        text: &'a str,
        range: Range<usize>,
    },
}

pub struct Texts {
    /// The document comes first.
    all: Vec<Source>,
    lacks_a_file: bool,
}

impl Texts {
    /// Runs `check` on normalised texts, and keeps each file that it reads.
    pub fn record<T>(
        main: File,
        files: &dyn Files,
        check: impl FnOnce(File, &dyn Files) -> T,
    ) -> (T, Texts) {
        let main = Source::new(main);
        let clean = main.clean_file();
        let texts = RefCell::new(Texts { all: vec![main], lacks_a_file: false });
        let recorder = Recorder { files, texts };
        (check(clean, &recorder), recorder.texts.into_inner())
    }

    pub fn main(&self) -> &Source {
        &self.all[0]
    }

    pub fn may_depend_on(&self, identity: &str) -> bool {
        // A link that is gone no longer leads to the identity, but it is still part of the name.
        let mut paths = self.all[1..].iter().flat_map(|source| [&source.identity, &source.name]);
        self.lacks_a_file || paths.any(|path| Path::new(path).starts_with(identity))
    }

    pub fn locate<'a>(&'a self, sources: &'a Sources, span: Span) -> Location<'a> {
        match self.source(sources, span.file) {
            Some(source) => Location::File { source, range: source.text.given_range(span.range()) },
            None => {
                let (name, text) = (sources.name(span.file), sources.text(span.file));
                Location::Library { name, text, range: span.range() }
            }
        }
    }

    /// `None` for a module of the library. A user's file may have the name of one.
    fn source(&self, sources: &Sources, file: FileId) -> Option<&Source> {
        let (name, text) = (sources.name(file), &**sources.text(file));
        self.all.iter().find(|source| source.name == name && source.text.clean() == text)
    }
}

struct Recorder<'a> {
    files: &'a dyn Files,
    texts: RefCell<Texts>,
}

impl Files for Recorder<'_> {
    fn read(&self, from: &str, path: &str) -> Result<File, Diagnostic> {
        let mut texts = self.texts.borrow_mut();
        let file = self.files.read(from, path).inspect_err(|_| texts.lacks_a_file = true)?;
        let source = Source::new(file);
        let clean = source.clean_file();
        texts.all.push(source);
        Ok(clean)
    }
}
