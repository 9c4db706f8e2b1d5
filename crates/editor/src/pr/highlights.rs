//! The kind of each token.

use super::{Definitions, built_in, tree};
use crate::language::Language;
use crate::{Highlight, Kind};
use prstv_read::{SyntaxKind, SyntaxToken};

pub fn all(definitions: &Definitions) -> Vec<Highlight> {
    let file = definitions.file();
    let tokens = definitions.root(file).into_iter().flat_map(|root| tree::tokens(&root));
    let highlight = |token: SyntaxToken| {
        let span = tree::span(file, &token);
        let kind = match definitions.index.entity_at(span) {
            Some(entity) => entity.kind,
            None => by_syntax(&token)?,
        };
        Some(Highlight { range: span.range(), kind })
    };
    tokens.filter_map(highlight).collect()
}

fn by_syntax(token: &SyntaxToken) -> Option<Kind> {
    use SyntaxKind::*;
    Some(match token.kind() {
        Comment | ForeignComment | Fence => Kind::Comment,
        Text => Kind::String,
        Name => undeclared_name(token),
        Underscore => Kind::Variable,
        Keyword | Let | In | If | Then | Else | When | Case | Of | Quantifier => Kind::Keyword,
        And | Or | Not if token.text().is_ascii() => Kind::Keyword,
        Space | Comma | OpenParen | CloseParen | OpenBracket | CloseBracket | Unknown => {
            return None;
        }
        _ => Kind::Operator,
    })
}

fn undeclared_name(token: &SyntaxToken) -> Kind {
    let (word, parent) = (token.text(), token.parent().map(|parent| parent.kind()));
    if word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Kind::Number;
    }
    let is_called =
        || token.next_sibling_or_token().is_some_and(|it| it.kind() == SyntaxKind::OpenParen);
    match (parent, built_in::named(word)) {
        (Some(SyntaxKind::Use), _) => Kind::String,
        (Some(SyntaxKind::NamedSort | SyntaxKind::Data), _) => Kind::Sort,
        (_, Some(meaning)) => meaning.kind,
        (Some(SyntaxKind::Damaged), _) if built_in::TERM_WORDS.contains(&word) => Kind::Keyword,
        _ if is_called() => Kind::Function,
        _ => Kind::Variable,
    }
}
