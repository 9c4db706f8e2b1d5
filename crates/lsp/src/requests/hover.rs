//! What a name or a sign means, in Markdown or as plain text.

use super::handler::{Answer, Subject};
use itertools::Itertools;
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

pub fn hover(subject: &Subject<'_>, params: HoverParams) -> Answer<Option<Hover>> {
    let offset = subject.lines.offset(params.text_document_position_params.position);
    let Some(hover) = subject.document.hover(offset) else { return Ok(None) };
    let kind = subject.session.client.hover_format.clone();
    let value = match kind {
        MarkupKind::Markdown => markdown(&hover.signature, &hover.notes),
        MarkupKind::PlainText => [&hover.signature].into_iter().chain(&hover.notes).join("\n\n"),
    };
    let contents = HoverContents::Markup(MarkupContent { kind, value });
    Ok(Some(Hover { contents, range: Some(subject.lines.range(hover.range)) }))
}

fn markdown(signature: &str, notes: &[String]) -> String {
    let code = format!("```\n{signature}\n```");
    [code].into_iter().chain(notes.iter().map(|note| escaped(note))).join("\n\n")
}

/// A comment is plain text: `x * y * z` has no emphasis, and `![](…)` is no image to fetch.
fn escaped(note: &str) -> String {
    let mut text = String::new();
    for character in note.chars() {
        match character {
            '\n' => text.push_str("  "),
            '\\' | '`' | '*' | '_' | '[' | '<' | '#' | '&' | '~' => text.push('\\'),
            _ => {}
        }
        text.push(character);
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_comment_is_not_read_as_markdown() {
        let text = super::markdown("f : Nat", &["x * y * z\n![a](b) <i>".into()]);
        assert_eq!(text, "```\nf : Nat\n```\n\nx \\* y \\* z  \n!\\[a](b) \\<i>");
    }
}
