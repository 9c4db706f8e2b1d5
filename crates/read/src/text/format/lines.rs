//! Lines whose spaces are set, and the padding that lines up their `=` and `->`.

use rowan::TextSize;
use rustc_hash::FxHashMap;

/// A left side wider than this does not push its neighbours' signs out.
const MAX_ALIGNED: usize = 60;

/// Neighbouring lines of the same family have their signs aligned.
#[derive(Clone, PartialEq, Eq)]
pub enum Family {
    Sorts,
    Function(String),
    /// Functions that have one equation each.
    SoleEquations,
    /// The arms of the `case` that starts here. They need not be neighbours.
    Arms(TextSize),
}

#[derive(Default)]
pub struct Line {
    /// Only a line that continues a declaration is indented.
    pub indent: usize,
    pub family: Option<Family>,
    /// What comes before the sign that is aligned.
    pub left: String,
    pub right: String,
    pub comment: String,
}

impl Line {
    /// The room that it asks of its family.
    fn left_width(&self) -> usize {
        let width = self.left.chars().count();
        if width <= MAX_ALIGNED { width } else { 0 }
    }
}

pub fn lay_out(lines: &[Line]) -> String {
    let mut pattern_widths: FxHashMap<TextSize, usize> = FxHashMap::default();
    for line in lines {
        if let Some(Family::Arms(case)) = line.family {
            let width = pattern_widths.entry(case).or_default();
            *width = line.left_width().max(*width);
        }
    }
    let mut out = String::new();
    let continues =
        |a: &Line, b: &Line| b.indent > 0 || (a.family.is_some() && a.family == b.family);
    for group in lines.chunk_by(continues) {
        let first_lines = group.iter().filter(|line| line.indent == 0);
        let head_width = first_lines.map(Line::left_width).max().unwrap_or(0);
        for line in group {
            let width = match &line.family {
                Some(Family::Arms(case)) => pattern_widths[case],
                Some(_) => head_width,
                None => 0,
            };
            let code = format!("{}{:width$}{}", " ".repeat(line.indent), line.left, line.right);
            let gap = if code.trim().is_empty() { "" } else { "  " };
            out += format!("{code}{gap}{}", line.comment).trim_end();
            out.push('\n');
        }
    }
    out
}
