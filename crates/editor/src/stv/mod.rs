//! The answers for a program. They rest on its tokens and its header, so no fault in a statement
//! affects them.

mod completions;
mod hover;
mod index;
mod signs;
mod words;

use crate::index::Index;
use crate::language::Language;
use crate::{Completion, Highlight, Hover, Kind};
use prstv_driver::{check_program, format_program};
use prstv_read::File;
use prstv_stv::{KEYWORDS, Token, parse_header, quote};
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Sources};
use words::{Place, Word};

pub struct Program {
    sources: Sources,
    file: FileId,
    diagnostics: Diagnostics,
    /// The program without its body.
    header: prstv_stv::Program,
    words: Vec<Word>,
    index: Index,
}

impl Program {
    pub fn check(source: &File) -> Program {
        // The check adds the text to sources of its own, where it is also the first.
        let mut sources = Sources::default();
        let file = sources.add(&source.name, &source.text);
        let diagnostics = match check_program(source, &mut Sources::default()) {
            Ok((_, warnings)) => warnings,
            Err(faults) => faults,
        };
        let (header, words) = (parse_header(file, &source.text), words::read(file, &source.text));
        let index = index::build(&header, &words, &source.text);
        Program { sources, file, diagnostics, header, words, index }
    }

    fn text(&self) -> &str {
        self.sources.text(self.file)
    }

    fn kind_of(&self, word: &Word) -> Option<Kind> {
        use Token::*;
        let spelling = &self.text()[word.span.range()];
        Some(match word.token {
            Comment | ForeignComment | Fence => Kind::Comment,
            Name => match (self.index.entity_at(word.span), word.place) {
                (Some(entity), _) => entity.kind,
                (None, Place::Arity) => Kind::Number,
                (None, Place::Sort | Place::NewSort) => Kind::Sort,
                (None, Place::WithInverses) => Kind::Keyword,
                (None, _) => Kind::Variable,
            },
            Semicolon | Comma | OpenParen | CloseParen | OpenBracket | CloseBracket | OpenBrace
            | CloseBrace | Unknown | End => return None,
            _ if KEYWORDS.contains(&spelling) => Kind::Keyword,
            _ => Kind::Operator,
        })
    }
}

impl Language for Program {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn file(&self) -> FileId {
        self.file
    }

    fn index(&self) -> &Index {
        &self.index
    }

    fn diagnostics(&self) -> Vec<&Diagnostic> {
        self.diagnostics.iter().collect()
    }

    fn highlights(&self) -> Vec<Highlight> {
        let highlight =
            |word: &Word| Some(Highlight { range: word.span.range(), kind: self.kind_of(word)? });
        self.words.iter().filter_map(highlight).collect()
    }

    fn hover(&self, offset: usize) -> Option<Hover> {
        hover::at(self, offset)
    }

    fn completions(&self, offset: usize) -> Vec<Completion> {
        completions::at(self, offset)
    }

    fn formatted(&self) -> Option<String> {
        let file = File::new(self.sources.name(self.file), self.text());
        format_program(&file, &mut Sources::default()).ok()
    }

    fn quote(&self, name: &str) -> String {
        quote(name)
    }

    fn can_be_imported(&self) -> bool {
        false
    }

    fn is_keyword(&self, word: &str) -> bool {
        KEYWORDS.contains(&word) || matches!(word, "with" | "inverses")
    }
}
