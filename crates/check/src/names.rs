//! What each name in the files refers to. Every name that can be resolved is here, whatever faults
//! stand around it.

use prstv_syntax::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Sort,
    Constructor,
    Function,
    Variable,
}

/// What a name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Referent {
    pub kind: NameKind,
    /// The name in its declaration. For a function that is its signature or its first equation,
    /// whichever comes first; for a variable, its pattern or its `let`.
    pub declaration: Span,
}

/// One name in the text. A declaration is also an occurrence, which refers to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub span: Span,
    pub referent: Referent,
}

/// The occurrences that the checker has met so far, in no order.
#[derive(Default)]
pub struct Occurrences(Vec<Occurrence>);

impl Occurrences {
    /// Does nothing for a name that refers to nothing.
    pub fn add(&mut self, span: Span, referent: Option<Referent>) {
        if let Some(referent) = referent {
            self.0.push(Occurrence { span, referent });
        }
    }

    /// The index is of the definitions alone, so the names in the text of a `term` are left out.
    pub fn into_index(mut self, term: Option<FileId>) -> NameIndex {
        self.0.retain(|occurrence| Some(occurrence.span.file) != term);
        self.0.sort_by_key(|occurrence| occurrence.span);
        self.0.dedup_by_key(|occurrence| occurrence.span);
        self.0.shrink_to_fit();
        NameIndex(self.0)
    }
}

#[derive(Debug)]
pub struct NameIndex(Vec<Occurrence>);

impl NameIndex {
    /// The names of one file, in the order of its text.
    pub fn in_file(&self, file: FileId) -> &[Occurrence] {
        let start = self.0.partition_point(|name| name.span.file < file);
        &self.0[start..self.0.partition_point(|name| name.span.file <= file)]
    }

    /// The name that holds this byte, or that ends just before it, as where a cursor stands.
    pub fn at(&self, file: FileId, offset: u32) -> Option<Occurrence> {
        let names = self.in_file(file);
        let last = *names[..names.partition_point(|name| name.span.start <= offset)].last()?;
        if offset <= last.span.end { Some(last) } else { None }
    }

    /// Every place where it is named, its declaration included.
    pub fn references(&self, referent: Referent) -> impl Iterator<Item = Span> {
        self.0.iter().filter(move |name| name.referent == referent).map(|name| name.span)
    }
}
