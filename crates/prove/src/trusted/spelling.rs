//! How Coq writes lists, strings and names.

use itertools::Itertools;
use std::fmt::Display;

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", items.into_iter().format("; "))
}

/// A list with an item on each line, `depth` levels in.
pub fn lines(items: impl IntoIterator<Item = impl Display>, depth: usize) -> String {
    // Indenting without end would make a deep program's text quadratic.
    let indent = "  ".repeat(depth.min(20));
    format!("[{}]", items.into_iter().map(|item| format!("\n{indent}{item}")).format(";"))
}

/// Users' text stands in a certificate only as such literals, and never in a comment.
pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// A name that Coq and every file system take.
pub fn plain_name(text: &str) -> String {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
    text.chars().take(40).map(plain).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_cannot_end_its_string_or_become_code() {
        assert_eq!(super::string("a\". Axiom (*"), "\"a\"\". Axiom (*\"");
        assert_eq!(super::plain_name("../é *)"), "_______");
    }
}
