//! The words of a command that can be pasted into a POSIX shell.

use std::path::Path;

pub fn shell_word(word: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "_./-".contains(c);
    if !word.is_empty() && word.chars().all(is_safe) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

pub fn shell_path(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    let mut word = String::from(if bytes.starts_with(b"-") { "./" } else { "" });
    // A name from an old archive may be in another encoding, which a terminal cannot show.
    for chunk in bytes.utf8_chunks() {
        word += &shell_word(chunk.valid());
        word.extend(chunk.invalid().iter().map(|byte| format!(r#""$(printf '\{byte:o}')""#)));
    }
    word
}
