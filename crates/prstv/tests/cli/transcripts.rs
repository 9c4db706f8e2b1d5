//! Snapshots of listings and of every diagnostic.
//!
//! In a file of `tests/transcripts`, a line `--- name` starts a file to write, and a line `$ …`
//! runs prstv. The snapshot has each command with its output, its messages and its status.

use crate::Folder;
use std::path::Path;

fn transcript(script: &str) -> String {
    let (folder, mut shown) = (Folder::with_examples(), String::new());
    let mut file = None;
    for line in script.lines() {
        if let Some(name) = line.strip_prefix("--- ") {
            file = Some((name, String::new()));
        } else if let Some(command) = line.strip_prefix("$ ") {
            let finished = folder.run(command);
            shown += &format!("$ prstv {command}\n{}", finished.out);
            shown.extend(
                finished
                    .err
                    .trim_end()
                    .lines()
                    .map(|line| format!("! {line}").trim_end().to_owned() + "\n"),
            );
            shown += &format!("[exit {}]\n\n", finished.status);
            file = None;
        } else if let Some((_, text)) = &mut file {
            *text += &format!("{line}\n");
        }
        file.iter().for_each(|(name, text)| _ = folder.write(name, text));
    }
    shown
}

#[test]
fn transcripts_match_their_snapshots() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts");
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let paths = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let scripts: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|e| e == "txt")).collect();
    assert!(scripts.len() > 5);
    for path in scripts {
        let shown = transcript(&std::fs::read_to_string(&path).unwrap());
        settings
            .bind(|| insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), shown));
    }
}
