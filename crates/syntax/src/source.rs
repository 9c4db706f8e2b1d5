//! The texts that were read, and places in them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// One text among [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A stretch of one text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }

    /// The empty span just before this one.
    pub fn before(self) -> Span {
        Span { end: self.start, ..self }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span { start: self.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Every text that a diagnostic may point into. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<Source>>,
}

#[derive(Debug)]
struct Source {
    name: String,
    text: Arc<str>,
    line_ends: OnceLock<Vec<u32>>,
}

impl Sources {
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let line_ends = OnceLock::new();
        self.files.push(Arc::new(Source { name: name.into(), text: text.into(), line_ends }));
        FileId(self.files.len() as u32 - 1)
    }

    /// Gives a file another text. Clones of these sources keep the old one.
    pub fn replace(&mut self, file: FileId, text: &str) {
        let (name, line_ends) = (self.name(file).into(), OnceLock::new());
        self.files[file.0 as usize] = Arc::new(Source { name, text: text.into(), line_ends });
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].name
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|source| source.name.as_str())
    }

    pub fn text(&self, file: FileId) -> &Arc<str> {
        &self.files[file.0 as usize].text
    }

    /// Widens `span` to the boundaries of characters, so that the text can be cut there.
    pub fn whole_characters(&self, span: Span) -> Span {
        let (text, range) = (self.text(span.file), span.range());
        Span::new(
            span.file,
            text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end),
        )
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let Source { text, line_ends, .. } = &*self.files[span.file.0 as usize];
        let find_ends = || text.match_indices('\n').map(|(at, _)| at as u32).collect();
        line_ends.get_or_init(find_ends).partition_point(|&end| end < span.start) + 1
    }
}
