//! Files that a release wrote or accepted must still open, and give the same results.
//!
//! `tests/released` has a folder for each release, which is never regenerated. Its `results.txt` has
//! commands, each with the output that the release's own binary gave.

use crate::Folder;
use std::path::Path;

#[test]
fn each_file_of_the_first_formats_gives_its_recorded_result() {
    assert_recorded_results("0.1.0");
}

#[test]
fn each_file_in_the_notation_or_with_inverses_gives_its_recorded_result() {
    assert_recorded_results("924a015");
}

fn assert_recorded_results(name: &str) {
    let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name);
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
