//! How each token is spelled, and what stands between two tokens on a line.

use crate::syntax::{Kind, Node, Token};
use prstv_syntax::name_of_token;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// For a file with its own sorts and only calls, literals, `let`, `if`, `==`, `!=` and `n+1`.
    /// Its signs are made ASCII. Such files exist already formatted, so this style must not change.
    Plain,
    /// For any other file. Its mathematical signs stay, and so does the choice of `n+1` or `n + 1`.
    Textbook,
}

impl Style {
    pub fn of_file(root: &Node) -> Style {
        use Kind::*;
        let is_plain = |node: Node| match node.kind() {
            Binary | Negation | Tuple | LetPatternIn | CaseOf | Lambda | Bounded | Combinator
            | SortGroup | FunctionSort => false,
            Data | NamedSort => node.children_with_tokens().all(|part| part.kind() != OpenParen),
            _ => true,
        };
        let has_sorts = root.children().any(|node| matches!(node.kind(), Data | Use));
        if has_sorts && root.descendants().all(is_plain) { Style::Plain } else { Style::Textbook }
    }
}

pub fn gap(left: &Token, right: &Token, style: Style) -> &'static str {
    use Kind::*;
    let is_spaced = match (left.kind(), right.kind()) {
        (OpenParen | OpenBracket, _) | (_, CloseParen | CloseBracket | Comma) => false,
        (Plus, _) => is_spaced_plus(left, style),
        (_, Plus) => is_spaced_plus(right, style),
        // This `not` is parsed as a call, but may well be meant as the operator.
        (Name, OpenParen) if left.text() == "not" => {
            style == Style::Textbook && left.text_range().end() != right.text_range().start()
        }
        (Name, OpenParen) | (Name | Quantifier, OpenBracket) => false,
        (CloseBracket, OpenParen) => right.parent().is_some_and(|node| node.kind() != Applied),
        (Not, _) => left.text() == "not",
        (_, When) => return "  ",
        _ => true,
    };
    if is_spaced { " " } else { "" }
}

/// `n+1` may stay tight, but not beside another operator, where `a * b+1` would mislead.
fn is_spaced_plus(plus: &Token, style: Style) -> bool {
    if style == Style::Plain {
        return false;
    }
    let Some(sum) = plus.parent().filter(|node| node.kind() == Kind::Sum) else { return true };
    let mut neighbours = [sum.first_child(), sum.parent()].into_iter().flatten();
    neighbours.any(|node| matches!(node.kind(), Kind::Binary | Kind::Sum))
        || sum.children_with_tokens().any(|part| part.kind() == Kind::Space)
}

/// The token in plain characters, if it was pasted from typeset text.
pub fn spelling(token: &Token, style: Style) -> String {
    let text = token.text();
    match token.kind() {
        _ if style == Style::Textbook && matches!(text, "→" | "≠") => text.into(),
        Kind::Arrow => "->".into(),
        Kind::Unequal => "!=".into(),
        Kind::Text => text.replace(['“', '”'], "\""),
        Kind::Name if text.starts_with('‘') && !text.contains('`') => {
            format!("`{}`", name_of_token(text))
        }
        Kind::Name if !text.starts_with(['`', '‘']) => name_of_token(text),
        _ => text.into(),
    }
}
