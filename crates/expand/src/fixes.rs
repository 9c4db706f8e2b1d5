//! The changes that supply something missing. Each new right side is `_`, which parses but has no
//! value, so the next check points at just the places that are left to fill in.

use prstv_algebra::quote;
use prstv_syntax::{Fix, Span};

/// Adds equations below the `last` one, after any comment on its line.
pub fn add_equations(source: &str, last: Span, left_sides: impl Iterator<Item = String>) -> Fix {
    let (before, after) = (&source[..last.start as usize], &source[last.end as usize..]);
    let margin = indentation(before.rsplit('\n').next().unwrap_or_default());
    let line_end = last.end as usize + after.find('\n').unwrap_or(after.len());
    Fix {
        title: "Add the missing equations".into(),
        span: Span::new(last.file, line_end..line_end),
        text: left_sides.map(|left| format!("\n{margin}{left} = _")).collect(),
    }
}

/// Each new arm has a line of its own if the arms of the `case` do.
pub fn add_arms(source: &str, case: Span, patterns: impl Iterator<Item = String>) -> Fix {
    let arm_line = source[case.range()].lines().find(|line| line.trim_start().starts_with('|'));
    let gap = arm_line.map_or(" ".into(), |line| format!("\n{}", indentation(line)));
    Fix {
        title: "Add the missing arms".into(),
        span: case.after(),
        text: patterns.map(|pattern| format!("{gap}| {pattern} -> _")).collect(),
    }
}

/// The `span` is that of the name in the function's first declaration.
pub fn mark_partial(name: &str, span: Span) -> Fix {
    let title = format!("Mark {} as partial", quote(name));
    Fix { title, span: span.before(), text: "partial ".into() }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}
