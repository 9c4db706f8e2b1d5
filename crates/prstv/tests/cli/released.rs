//! Files that a release wrote or accepted must still open, and give the same results.
//!
//! `tests/released` has a folder for each release, which is never regenerated. Its `results.txt` has
//! commands, each with the output that the release's own binary gave.

use crate::Folder;
use std::path::Path;

#[test]
fn each_file_of_a_release_gives_its_recorded_result() {
    let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/0.1.0");
    let folder = Folder::with_copy(&release, ".");
    let results = folder.read("results.txt");
    for record in results.split("$ prstv ").skip(1) {
        let (command, output) = record.split_once('\n').unwrap();
        assert_eq!(folder.ok(command), output.trim_end(), "{command}");
    }
    for entry in std::fs::read_dir(release).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(name == "results.txt" || results.contains(&format!(" {name}")), "{name} is unused");
    }
}
