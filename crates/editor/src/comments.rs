//! The comment that documents a declaration.

use itertools::Itertools;

/// The lines of comment directly above the line that holds `offset`, without their `marker`.
pub fn comment_above(text: &str, offset: usize, marker: char) -> Option<String> {
    let above = text[..offset].rsplit('\n').skip(1);
    let lines = above.map_while(|line| line.trim().strip_prefix(marker)).collect_vec();
    let comment = lines.iter().rev().map(|line| line.strip_prefix(' ').unwrap_or(line)).join("\n");
    (!comment.trim().is_empty()).then_some(comment)
}
