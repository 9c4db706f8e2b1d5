//! One text, checked once and then asked any number of questions.

use crate::index::Role;
use crate::language::Language;
use crate::texts::Texts;
use crate::{Completion, Highlight, Hover, Location, Source, Symbol, pr, stv};
use itertools::Itertools;
use prstv_driver::Workspace;
use prstv_pr::{File, Files};
use prstv_syntax::Span;
use std::ops::Range;

pub struct Document {
    pub(crate) language: Box<dyn Language>,
    texts: Texts,
}

impl Document {
    /// A name that ends in `.stv` is a program's, and any other is that of definitions. The `files`
    /// are read only here, and their texts need not be normalised.
    pub fn open(name: &str, text: &str, files: &dyn Files) -> Document {
        Document::of_file(File::new(name, text), files)
    }

    /// For a file whose identity is not its name.
    pub fn of_file(file: File, files: &dyn Files) -> Document {
        let (language, texts) = Texts::record(file, files, |file, files| -> Box<dyn Language> {
            if file.name.to_lowercase().ends_with(".stv") {
                Box::new(stv::Program::check(&file))
            } else {
                Box::new(pr::Definitions::check(file, files))
            }
        });
        Document { language, texts }
    }

    pub fn source(&self) -> &Source {
        self.texts.main()
    }

    /// Whether a change to the file with this identity can change an answer.
    pub fn may_depend_on(&self, identity: &str) -> bool {
        self.texts.may_depend_on(identity)
    }

    /// In order, and without overlaps. None holds a line end.
    pub fn highlights(&self) -> Vec<Highlight> {
        let (text, mut highlights) = (self.source().text.clean(), Vec::new());
        for Highlight { range, kind } in self.language.highlights() {
            let mut start = range.start;
            for line in text[range].split('\n') {
                if !line.is_empty() {
                    highlights
                        .push(Highlight { range: self.given(start..start + line.len()), kind });
                }
                start += line.len() + 1;
            }
        }
        highlights
    }

    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let hover = self.language.hover(self.clean(offset))?;
        Some(Hover { range: self.given(hover.range), ..hover })
    }

    /// All that can stand at `offset`, the nearest first. The editor filters it by what is typed.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        let all = self.language.completions(self.clean(offset));
        all.into_iter().unique_by(|completion| completion.label.clone()).collect()
    }

    /// What `prstv fmt` makes of the text, but with its own line ends. `None` if it does not parse.
    pub fn formatted(&self) -> Option<String> {
        Some(self.source().with_own_line_ends(&self.language.formatted()?))
    }

    /// The checked definitions. `None` for a program, or if there is an error other than a refusal.
    pub fn workspace(&self) -> Option<&Workspace> {
        self.language.workspace()
    }

    /// What the document itself declares, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let entities = self.language.index().entities.iter();
        let own = entities.filter(|entity| entity.declaration.file == self.language.file());
        own.sorted_by_key(|entity| entity.declaration)
            .filter_map(|entity| {
                let Role::Global { extent } = entity.role else { return None };
                let (name, kind) = (entity.name.clone(), entity.kind);
                Some(Symbol { name, kind, range: self.given(extent.range()) })
            })
            .collect()
    }

    pub(crate) fn locate(&self, span: Span) -> Location<'_> {
        self.texts.locate(self.language.sources(), span)
    }

    pub(crate) fn given(&self, clean: Range<usize>) -> Range<usize> {
        self.source().text.given_range(clean)
    }

    pub(crate) fn clean(&self, given: usize) -> usize {
        self.source().text.clean_offset(given)
    }
}
