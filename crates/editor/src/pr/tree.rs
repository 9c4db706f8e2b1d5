//! Small questions about a syntax tree.

use itertools::Itertools;
use prstv_read::{SyntaxKind, SyntaxNode, SyntaxToken};
use prstv_syntax::{FileId, Span};

pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|part| part.into_token())
}

/// The tokens that are neither space nor comment.
pub fn code(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    tokens(node).filter(|token| !token.kind().is_trivia())
}

pub fn span(file: FileId, token: &SyntaxToken) -> Span {
    Span::new(file, token.text_range().into())
}

/// The name that a declaration is about.
pub fn head(declaration: &SyntaxNode) -> Option<SyntaxToken> {
    tokens(declaration).find(|token| token.kind() == SyntaxKind::Name)
}

/// The text of these tokens on one line, without comments.
pub fn one_line(tokens: impl Iterator<Item = SyntaxToken>) -> String {
    let text: String = tokens
        .filter(|token| token.kind() != SyntaxKind::Comment)
        .map(|token| token.text().to_owned())
        .collect();
    text.split_whitespace().join(" ")
}

/// Whether a name after these tokens of a declaration is a sort. It does not need them to parse.
pub fn expects_sort(before: &[SyntaxToken]) -> bool {
    let opens_data = before.first().is_some_and(|first| first.text() == "data");
    let follows_bar = || {
        before
            .last()
            .is_some_and(|last| matches!(last.kind(), SyntaxKind::Bar | SyntaxKind::Equals))
    };
    (opens_data && !follows_bar()) || before.iter().take(3).any(|it| it.kind() == SyntaxKind::Colon)
}
