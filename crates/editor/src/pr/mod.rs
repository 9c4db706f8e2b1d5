//! The answers for definitions. They rest on the syntax trees and the index of names, which the
//! checker keeps whatever faults it finds.

mod built_in;
mod completions;
mod highlights;
mod hover;
mod index;
mod signatures;
mod tree;

use crate::index::{Entity, Index};
use crate::language::Language;
use crate::texts::last_part;
use crate::{Completion, Highlight, Hover, Kind};
use prstv_algebra::quote;
use prstv_driver::{Project, Workspace};
use prstv_expand::{FunctionId, Origin};
use prstv_read::{File, Files, SyntaxKind, SyntaxNode, SyntaxToken};
use prstv_syntax::{Diagnostic, FileId, Sources, Span};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub struct Definitions {
    workspace: Workspace,
    index: Index,
    /// Each checked function, by the place of its name.
    functions: FxHashMap<Span, FunctionId>,
}

impl Definitions {
    pub fn check(file: File, files: &dyn Files) -> Definitions {
        let workspace = Workspace::open(file, files);
        let definitions = &workspace.loaded.project.definitions;
        let functions = definitions
            .function_ids()
            .filter(|&id| matches!(definitions[id].origin, Origin::MainFile | Origin::Imported))
            .map(|id| (definitions[id].span, id))
            .collect();
        Definitions { index: index::build(&workspace.loaded), functions, workspace }
    }

    fn project(&self) -> &Project {
        &self.workspace.loaded.project
    }

    /// `None` for a REC or ARI file.
    fn root(&self, file: FileId) -> Option<SyntaxNode> {
        Some(self.project().modules.trees().find(|tree| tree.file == file)?.root())
    }

    fn token_at(&self, file: FileId, offset: usize) -> Option<SyntaxToken> {
        self.root(file)?.token_at_offset((offset as u32).into()).right_biased()
    }
}

impl Language for Definitions {
    fn sources(&self) -> &Sources {
        &self.workspace.loaded.sources
    }

    fn file(&self) -> FileId {
        self.project().modules.main_file
    }

    fn index(&self) -> &Index {
        &self.index
    }

    fn diagnostics(&self) -> Vec<&Diagnostic> {
        self.workspace.loaded.diagnostics.iter().chain(self.project().refusals()).collect()
    }

    fn highlights(&self) -> Vec<Highlight> {
        highlights::all(self)
    }

    fn hover(&self, offset: usize) -> Option<Hover> {
        hover::at(self, offset)
    }

    fn completions(&self, offset: usize) -> Vec<Completion> {
        completions::at(self, offset)
    }

    fn formatted(&self) -> Option<String> {
        self.root(self.file())?;
        prstv_read::format(self.file(), self.sources().text(self.file())).ok()
    }

    fn quote(&self, name: &str) -> String {
        quote(name)
    }

    fn can_be_imported(&self) -> bool {
        true
    }

    fn is_keyword(&self, word: &str) -> bool {
        word == "_" || [built_in::OPENING_WORDS, built_in::TERM_WORDS].concat().contains(&word)
    }

    /// The default meanings yield to declared ones, so a name is free unless a file relies on one.
    fn is_built_in(&self, name: &str, entity: &Entity) -> bool {
        let is_relied_on = || {
            let trees = self.project().modules.trees();
            trees
                .filter(|tree| tree.file == entity.declaration.file || tree.file == self.file())
                .any(|tree| {
                    tree::tokens(&tree.root()).any(|token| {
                        token.text() == name
                            && self.index.entity_at(tree::span(tree.file, &token)).is_none()
                    })
                })
        };
        match built_in::named(name) {
            Some(meaning) if meaning.kind == Kind::Constructor && entity.kind == Kind::Variable => {
                true
            }
            Some(_) => is_relied_on(),
            None => built_in::BOUNDED_OPERATORS.contains(&name) && is_relied_on(),
        }
    }

    /// A file that comes in by way of another is put at the first file that the document names.
    fn place_of_import(&self, file: FileId) -> Option<Range<usize>> {
        let imports = self.root(self.file())?.children();
        let imports =
            imports.filter(|it| matches!(it.kind(), SyntaxKind::Use | SyntaxKind::Extern));
        let paths: Vec<SyntaxToken> = imports
            .flat_map(|import| tree::tokens(&import))
            .filter(|token| token.kind() == SyntaxKind::Text)
            .collect();
        let wanted = last_part(self.sources().name(file));
        let names_it = |path: &&SyntaxToken| last_part(path.text().trim_matches('"')) == wanted;
        Some(paths.iter().find(names_it).or(paths.first())?.text_range().into())
    }

    fn workspace(&self) -> Option<&Workspace> {
        (!self.workspace.loaded.diagnostics.has_errors()).then_some(&self.workspace)
    }
}
