//! Characters that come with text pasted from a paper, a slide or a word processor.

use crate::{Diagnostic, FileId, Normalised, Span};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub fn is_invisible(character: char) -> bool {
    character.is_control()
        || is_combining_mark(character)
        || matches!(character, '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
}

/// The character with its code point, or only that if it cannot be seen.
pub fn character_name(character: char) -> String {
    match is_invisible(character) {
        true => format!("the invisible character U+{:04X}", character as u32),
        false => format!("`{character}` (U+{:04X})", character as u32),
    }
}

/// The text in ASCII, if its other characters are only typeset forms: `x ^ 2` for `x²`, `x` for `𝑥`.
pub fn plain_spelling(text: &str) -> Option<String> {
    let is_raised = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ".contains(c);
    let base = text.trim_end_matches(is_raised);
    let mut plain: String = base.nfkc().collect();
    if base.len() < text.len() {
        plain += if base.is_empty() { "^ " } else { " ^ " };
        plain.extend(text[base.len()..].nfkc());
    }
    plain.is_ascii().then_some(plain)
}

/// Where the normal form of a text had a vertical tab or a form feed. A word processor shows those
/// as the end of a line, but they end no comment.
pub fn soft_breaks(given: &str) -> Vec<usize> {
    let mut breaks = given.match_indices(['\u{b}', '\u{c}']).map(|(at, _)| at).peekable();
    if breaks.peek().is_none() {
        return Vec::new();
    }
    let normalised = Normalised::new(given);
    breaks.map(|at| normalised.clean_offset(at + 1)).collect()
}

/// A warning for each comment that goes on past a soft break. A comment starts with a `marker`.
pub fn hidden_lines(
    file: FileId,
    text: &str,
    breaks: &[usize],
    markers: &[char],
) -> Vec<Diagnostic> {
    let (mut warnings, mut start, mut breaks) = (Vec::new(), 0, breaks.iter().copied().peekable());
    for line in text.split('\n').take_while(|_| !markers.is_empty()) {
        let (comment, end) =
            (line.find(markers).map_or(usize::MAX, |at| start + at), start + line.len());
        let own: Vec<usize> = std::iter::from_fn(|| breaks.next_if(|&at| at <= end)).collect();
        let hides = |&at: &usize| {
            at > comment && text[at..end].trim_start().starts_with(|c| !markers.contains(&c))
        };
        if let Some(at) = own.into_iter().find(hides) {
            let warning = Diagnostic::warning("this text is hidden in a comment")
                .at(Span::new(file, at..end));
            let hint = "a vertical tab or a form feed stands before it, which looks like the end of a line but ends no comment";
            warnings.push(warning.hint(hint).fix(
                "End the comment before it",
                Span::new(file, at..at),
                "\n",
            ));
        }
        start = end + 1;
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::{hidden_lines, plain_spelling, soft_breaks};
    use crate::{Sources, normalise};

    #[test]
    fn typeset_forms_have_a_plain_spelling() {
        assert_eq!(
            ["x²", "𝑥𝑠", "2ˣ", "φ"].map(plain_spelling),
            [Some("x ^ 2".into()), Some("xs".into()), Some("2 ^ x".into()), None]
        );
    }

    #[test]
    fn only_text_after_a_soft_break_in_a_comment_is_hidden() {
        let given = "\u{c}a\r\n# b\u{b}c\r\nd\u{b}# e\u{c}\n# f\u{c}g\n# h\u{b}# i";
        let (text, file) = (normalise(given), Sources::default().add("", ""));
        let warnings = hidden_lines(file, &text, &soft_breaks(given), &['#']);
        assert_eq!(
            warnings.iter().map(|warning| &text[warning.span.unwrap().range()]).collect::<Vec<_>>(),
            ["c", "g"]
        );
    }
}
