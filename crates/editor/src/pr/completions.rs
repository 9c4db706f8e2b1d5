//! What can stand at a place. Only tokens are read, since what is being typed seldom parses.

use super::built_in::{self, BOUNDED_OPERATORS, OPENING_WORDS, TERM_WORDS};
use super::{Definitions, tree};
use crate::index::{Entity, Role};
use crate::language::Language;
use crate::{Completion, Kind};
use itertools::Itertools;
use prstv_algebra::quote;
use prstv_read::{File, SyntaxKind, SyntaxToken};

enum Expected {
    Nothing,
    Declaration,
    Module,
    Sort,
    /// In the declaration that starts at this offset.
    Term(u32),
}

pub fn at(definitions: &Definitions, offset: usize) -> Vec<Completion> {
    let declared = |is_wanted: &dyn Fn(&Entity) -> bool| {
        let is_being_typed = |entity: &Entity| {
            let name = entity.declaration;
            name.file == definitions.file() && (name.start..=name.end).contains(&(offset as u32))
        };
        let entities = definitions.index.entities.iter();
        entities
            .filter(|entity| is_wanted(entity) && !is_being_typed(entity))
            .sorted_by_key(|entity| (entity.kind != Kind::Variable, entity.declaration))
            .map(|entity| completion(definitions, entity))
            .collect_vec()
    };
    let built_in = |is_wanted: fn(Kind) -> bool| {
        let names = built_in::NAMES.iter().filter(|it| is_wanted(it.kind));
        names
            .map(|it| Completion {
                label: it.name.into(),
                kind: it.kind,
                detail: it.signature.into(),
            })
            .collect_vec()
    };
    let keywords =
        |words: &[&str]| words.iter().map(|word| Completion::keyword(word)).collect_vec();
    match expected(definitions, offset) {
        Expected::Nothing => Vec::new(),
        Expected::Module => File::library_modules().map(module).collect(),
        Expected::Declaration => {
            let own = declared(&|it| {
                it.kind == Kind::Function && it.declaration.file == definitions.file()
            });
            [own, keywords(OPENING_WORDS)].concat()
        }
        Expected::Sort => {
            [declared(&|it| it.kind == Kind::Sort), built_in(|kind| kind == Kind::Sort)].concat()
        }
        Expected::Term(start) => {
            let in_scope = declared(&|entity| match entity.role {
                Role::Local { scope } => (scope.file, scope.start) == (definitions.file(), start),
                _ => entity.kind != Kind::Sort,
            });
            let defaults = built_in(|kind| kind != Kind::Sort);
            [in_scope, defaults, keywords(TERM_WORDS), keywords(BOUNDED_OPERATORS)].concat()
        }
    }
}

fn completion(definitions: &Definitions, entity: &Entity) -> Completion {
    // A function that another one hides is offered with its module.
    let function = definitions.functions.get(&entity.declaration);
    let name = function.map_or(&entity.name, |&id| &definitions.project().definitions[id].label);
    Completion { label: quote(name), kind: entity.kind, detail: definitions.signature(entity) }
}

fn module(name: &str) -> Completion {
    Completion { label: name.into(), kind: Kind::String, detail: "a module of the library".into() }
}

fn expected(definitions: &Definitions, offset: usize) -> Expected {
    let Some(root) = definitions.root(definitions.file()) else { return Expected::Nothing };
    let cursor = (offset as u32).into();
    let Some(touched) = root.token_at_offset(cursor).left_biased().filter(|_| offset > 0) else {
        return Expected::Declaration;
    };
    if matches!(touched.kind(), SyntaxKind::Comment | SyntaxKind::ForeignComment | SyntaxKind::Text)
    {
        return Expected::Nothing;
    }
    let is_word = touched.text().starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '`');
    let start = if is_word { touched.text_range().start() } else { cursor };
    let text = definitions.sources().text(definitions.file());
    let around = root.children().take_while(|node| node.text_range().start() <= start).last();
    let Some(declaration) = around.filter(|_| !text[..start.into()].ends_with('\n')) else {
        return Expected::Declaration;
    };
    let before: Vec<SyntaxToken> =
        tree::code(&declaration).take_while(|token| token.text_range().start() < start).collect();
    match before.first().map(|first| first.text()) {
        None => Expected::Declaration,
        Some("use") => Expected::Module,
        Some("data") if before.len() == 1 => Expected::Nothing,
        Some(_) if tree::expects_sort(&before) => Expected::Sort,
        Some("data") => Expected::Nothing,
        Some(_) => Expected::Term(declaration.text_range().start().into()),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::labels;

    #[test]
    fn an_unfinished_term_is_offered_its_own_variables_first() {
        let labels = labels("a.pr", "use \"lib.pr\"\ng(other) = other\nf(mine) = g(‸");
        assert_eq!(labels[0], "mine");
        assert!(labels.contains(&"double".into()) && !labels.contains(&"other".into()));
    }

    #[test]
    fn the_place_decides_what_is_offered() {
        assert_eq!(labels("a.pr", "data T = e\nf : ‸"), ["T", "Nat", "Bool", "List"]);
        assert!(labels("a.pr", "use ‸").contains(&"nat".into()));
        assert!(labels("a.pr", "f(x) = x\n‸").contains(&"data".into()));
        assert!(labels("a.pr", "f(x) = x # f‸").is_empty());
    }
}
