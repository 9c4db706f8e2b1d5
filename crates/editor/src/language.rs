//! What differs between `.pr` and `.stv`. Places here are in the normalised text.

use crate::index::{Entity, Index};
use crate::{Completion, Highlight, Hover};
use prstv_driver::Workspace;
use prstv_syntax::{Diagnostic, FileId, Sources};
use std::ops::Range;

pub trait Language {
    fn sources(&self) -> &Sources;
    /// The document's own file.
    fn file(&self) -> FileId;
    fn index(&self) -> &Index;
    fn diagnostics(&self) -> Vec<&Diagnostic>;
    fn highlights(&self) -> Vec<Highlight>;
    fn hover(&self, offset: usize) -> Option<Hover>;
    fn completions(&self, offset: usize) -> Vec<Completion>;
    fn formatted(&self) -> Option<String>;
    /// A name as the language writes it.
    fn quote(&self, name: &str) -> String;
    fn is_keyword(&self, word: &str) -> bool;
    /// Whether other files can mention what a file declares.
    fn can_be_imported(&self) -> bool;

    /// Whether giving `entity` this name would hide a meaning that no file declares.
    fn is_built_in(&self, _name: &str, _entity: &Entity) -> bool {
        false
    }

    /// Where the document brings in this other file.
    fn place_of_import(&self, _file: FileId) -> Option<Range<usize>> {
        None
    }

    fn workspace(&self) -> Option<&Workspace> {
        None
    }
}
