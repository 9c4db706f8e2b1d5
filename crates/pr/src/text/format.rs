//! The formatter. It sets the spaces, the indentation and the alignment of `=`, and leaves the
//! line breaks and comments where their author put them.

use super::parser::parse_file;
use crate::syntax::{Kind, Node, Token, indentation};
use prstv_syntax::{Diagnostics, FileId, name_of_token};

/// A left side wider than this does not push its neighbours' `=` out.
const MAX_ALIGNED: usize = 60;

pub fn format(file: FileId, text: &str) -> Result<String, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let root = parse_file(file, text, &mut diagnostics).root();
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    let mut lines: Vec<Line> = Vec::new();
    let mut line_ends = 1;
    for part in root.children_with_tokens() {
        if let Some(space) = part.as_token().filter(|token| token.kind() == Kind::Space) {
            line_ends += space.text().matches('\n').count();
            continue;
        }
        if line_ends > 1 && !lines.is_empty() {
            lines.push(Line::default());
        }
        match (part, lines.last_mut()) {
            (rowan::NodeOrToken::Node(node), _) => lines.extend(declaration(&node)),
            (comment, Some(line)) if line_ends == 0 => line.comment = comment.to_string(),
            (comment, _) => lines.push(Line { comment: comment.to_string(), ..Line::default() }),
        }
        line_ends = 0;
    }
    Ok(lay_out(&lines))
}

#[derive(Default)]
struct Line {
    /// Neighbouring lines of the same family have their `=` aligned.
    family: Option<String>,
    /// What comes before the `=` of a declaration.
    left: String,
    right: String,
    comment: String,
}

fn declaration(node: &Node) -> Vec<Line> {
    let tokens: Vec<Token> =
        node.descendants_with_tokens().filter_map(|p| p.into_token()).collect();
    let mut indents: Vec<usize> =
        tokens.iter().filter_map(|token| indentation(token.text())).collect();
    indents.sort_unstable();
    indents.dedup();
    let mut family = match node.kind() {
        Kind::Data => Some(String::new()),
        Kind::Equation => tokens.iter().find(|t| t.kind() == Kind::Name).map(|t| t.text().into()),
        _ => None,
    };
    let (mut lines, mut line) = (Vec::new(), Line::default());
    let mut previous: Option<Kind> = None;
    for token in &tokens {
        match token.kind() {
            Kind::Space => {
                if let Some(indent) = indentation(token.text()) {
                    lines.push(std::mem::take(&mut line));
                    let level = indents.partition_point(|&other| other <= indent).min(20);
                    (line.right, previous, family) = (" ".repeat(4 * level), None, None);
                }
            }
            Kind::Comment => line.comment = token.text().into(),
            Kind::Equals if family.is_some() => {
                (line.family, line.left) =
                    (family.take(), std::mem::replace(&mut line.right, " =".into()));
                previous = Some(Kind::Equals);
            }
            kind => {
                line.right += previous.map_or("", |previous| gap(previous, kind));
                line.right += &spelling(token);
                previous = Some(kind);
            }
        }
    }
    lines.push(line);
    lines
}

fn gap(left: Kind, right: Kind) -> &'static str {
    use Kind::*;
    match (left, right) {
        (OpenParen | OpenBracket | Plus, _) | (_, CloseParen | CloseBracket | Comma | Plus) => "",
        (Name, OpenParen) => "",
        (_, When) => "  ",
        _ => " ",
    }
}

/// The token in plain characters, if it was pasted from typeset text.
fn spelling(token: &Token) -> String {
    let text = token.text();
    match token.kind() {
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

fn lay_out(lines: &[Line]) -> String {
    let width = |text: &str| text.chars().count();
    let mut out = String::new();
    let continues = |a: &Line, b: &Line| {
        b.right.starts_with("    ") || (a.family.is_some() && a.family == b.family)
    };
    for group in lines.chunk_by(continues) {
        let lefts = group.iter().map(|line| width(&line.left));
        let column = lefts.filter(|&width| width <= MAX_ALIGNED).max().unwrap_or(0);
        for line in group {
            let column = if line.family.is_some() { column } else { 0 };
            let code = format!("{:column$}{}", line.left, line.right);
            let gap = if code.trim().is_empty() { "" } else { "  " };
            out += format!("{code}{gap}{}", line.comment).trim_end();
            out.push('\n');
        }
    }
    out
}
