//! A short piece of a file, to quote in a message.

use prstv_syntax::Span;

const MOST_BYTES: usize = 60;

/// The start of the text at `span`, on one line.
pub fn excerpt(source: &str, span: Span) -> String {
    let text = &source[span.range()];
    let end = text.floor_char_boundary(MOST_BYTES);
    without_comments(&text[..end]) + if end < text.len() { "…" } else { "" }
}

/// Also makes each run of white space one space.
fn without_comments(source: &str) -> String {
    let (mut text, mut closing) = (String::new(), None);
    for c in source.chars() {
        match (closing, c) {
            (Some('\n'), '\n') => closing = None,
            (Some('\n'), _) => continue,
            (Some(end), _) if c == end => closing = None,
            (None, '#') => {
                closing = Some('\n');
                continue;
            }
            (None, '"' | '`') => closing = Some(c),
            (None, '“') => closing = Some('”'),
            _ => {}
        }
        if closing.is_some() || !c.is_whitespace() {
            text.push(c);
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    text
}
