//! Names from other formats.

/// A name that `.pr` and `.stv` can both hold between backquotes.
pub fn quotable(name: &str) -> String {
    if name.is_empty() { "||".into() } else { name.replace('`', "ˋ").replace('\n', "␤") }
}
