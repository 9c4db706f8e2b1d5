//! The formatter. It sets the spaces, the indentation and the alignment of `=` and `->`, and leaves
//! the line breaks and comments where their author put them. The one break that it adds is before
//! the first arm of a `case` whose later arms start lines.

mod declaration;
mod lines;
mod spacing;
#[cfg(test)]
mod tests;

use super::parser::parse_file;
use crate::syntax::{Kind, Node};
use lines::{Family, Line, lay_out};
use prstv_syntax::{Diagnostics, FileId};
use rustc_hash::FxHashMap;
use spacing::Style;

pub fn format(file: FileId, text: &str) -> Result<String, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let root = parse_file(file, text, &mut diagnostics).root();
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    let style = Style::of_file(&root);
    let mut equation_counts: FxHashMap<String, usize> = FxHashMap::default();
    for name in root.children().filter_map(|node| defined_name(&node)) {
        *equation_counts.entry(name).or_default() += 1;
    }
    let family = |node: &Node| match defined_name(node) {
        Some(name) if style == Style::Textbook && equation_counts[&name] == 1 => {
            Some(Family::SoleEquations)
        }
        Some(name) => Some(Family::Function(name)),
        None if node.kind() == Kind::Data => Some(Family::Sorts),
        None => None,
    };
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
            (rowan::NodeOrToken::Node(node), _) => {
                lines.extend(declaration::lines(file, &node, family(&node), style)?);
            }
            (comment, Some(line)) if line_ends == 0 => line.comment = comment.to_string(),
            (comment, _) => lines.push(Line { comment: comment.to_string(), ..Line::default() }),
        }
        line_ends = 0;
    }
    Ok(lay_out(&lines))
}

/// The function that a declaration is an equation of.
fn defined_name(declaration: &Node) -> Option<String> {
    if declaration.kind() != Kind::Equation {
        return None;
    }
    Some(spacing::spelling(&declaration.first_child()?.first_token()?, Style::Plain))
}
