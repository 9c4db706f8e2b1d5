//! Names as a term writes them.

use prstv_syntax::is_plain_name;

/// The words that a term cannot use as names without backquotes.
pub const TERM_KEYWORDS: [&str; 7] = ["let", "in", "if", "then", "else", "when", "_"];

/// A name as it is written in a term.
pub fn quote(name: &str) -> String {
    if is_plain_name(name) && !TERM_KEYWORDS.contains(&name) {
        name.into()
    } else {
        format!("`{name}`")
    }
}
