//! The commands that the README and the docs show, with the output that they show.
//!
//! In a `console` block, each line `$ prstv …` is run in a folder that has the examples. The lines
//! below it must be its output, where a line `…` stands for any lines. It must exit with 0, unless
//! it ends in a comment such as `# exits with 1`.

use crate::{Folder, repository};

/// Whether `output` is the `shown` lines.
fn matches(shown: &[&str], output: &[&str]) -> bool {
    match shown.split_first() {
        None => output.is_empty(),
        Some((&"…", rest)) => (0..=output.len()).any(|skipped| matches(rest, &output[skipped..])),
        Some((line, rest)) => output.first() == Some(line) && matches(rest, &output[1..]),
    }
}

#[test]
fn each_command_in_the_docs_gives_the_output_shown() {
    let docs =
        std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut commands = 0;
    for page in pages.chain([repository().join("README.md")]) {
        let (folder, text) = (Folder::with_examples(), std::fs::read_to_string(&page).unwrap());
        let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.flat_map(|block| block.split("\n$ prstv ").skip(1)) {
            let lines: Vec<&str> = example.trim_end().lines().collect();
            let finished = folder.run(lines[0]);
            let status = lines[0].split_once("# exits with ").map_or("0", |(_, status)| status);
            let example = format!("{}: {}", page.display(), lines[0]);
            assert_eq!(finished.status.to_string(), status, "{example}\n{}", finished.err);
            let output = finished.out + &finished.err;
            let output: Vec<&str> = output.trim_end().lines().map(str::trim_end).collect();
            assert!(matches(&lines[1..], &output), "{example}\n{}", output.join("\n"));
            commands += 1;
        }
    }
    assert!(commands > 20);
}
