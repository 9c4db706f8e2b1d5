//! What a document says about its words.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword,
    Comment,
    Number,
    String,
    Operator,
    Sort,
    Constructor,
    /// In STV, also a pointer or a relation.
    Function,
    /// In STV, a token.
    Variable,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Keyword => "keyword",
            Kind::Comment => "comment",
            Kind::Number => "number",
            Kind::String => "string",
            Kind::Operator => "operator",
            Kind::Sort => "sort",
            Kind::Constructor => "constructor",
            Kind::Function => "function",
            Kind::Variable => "variable",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: Range<usize>,
    pub kind: Kind,
}

/// All of it is plain text, and may hold whatever the user wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: Range<usize>,
    pub signature: String,
    /// Paragraphs. A comment keeps its lines.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// The text to insert.
    pub label: String,
    pub kind: Kind,
    pub detail: String,
}

impl Completion {
    pub(crate) fn keyword(word: &str) -> Completion {
        Completion { label: word.into(), kind: Kind::Keyword, detail: String::new() }
    }
}

/// A line of a document's outline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    /// All of its definition.
    pub range: Range<usize>,
}
