//! The words of a command that can be pasted into a POSIX shell.

use std::path::Path;

pub fn shell_word(word: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "_./-".contains(c);
    if !word.is_empty() && word.chars().all(is_safe) {
        word.into()
    } else if word.contains('\'') && !word.contains(['"', '`', '$', '\\', '!']) {
        format!("\"{word}\"")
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

#[cfg(test)]
mod tests {
    use super::shell_word;
    use std::process::Command;

    #[test]
    #[cfg(unix)]
    fn a_shell_reads_each_word_back() {
        for word in ["add", "", "add'", "`-f'`", "f(\"01\", x')", "$x *", "it's!", r"a\'b", "é"] {
            let script = format!("printf %s {}", shell_word(word));
            let printed = Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
            assert_eq!(printed, word.as_bytes(), "{script}");
        }
    }
}
