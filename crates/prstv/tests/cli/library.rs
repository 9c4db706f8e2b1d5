//! The built-in library: its known values, and its translations in every style.

use crate::{Folder, repository};
use serde_json::Value;

/// Between them, these have every function of the library.
const ROOTS: [&str; 3] = ["all", "seq", "course"];

/// The comments of the form `#   call = value`, in the modules that `root` stands for.
fn known_values(root: &str) -> Vec<(String, String)> {
    let split = |line: &str| {
        line.strip_prefix("#   ")?.split_once(" = ").map(|(a, b)| (a.into(), b.into()))
    };
    let text = Folder::new().ok(&format!("import {root}"));
    let used = text.lines().filter_map(|line| line.strip_prefix("use ")).filter(|_| root == "all");
    text.lines().filter_map(split).chain(used.flat_map(known_values)).collect()
}

fn report(command: &str) -> Vec<Value> {
    let report: Value = serde_json::from_str(&Folder::new().ok(command)).unwrap();
    report.get("results").unwrap_or(&report["functions"]).as_array().unwrap().clone()
}

#[test]
fn every_function_states_known_values() {
    let mut by_lemma = 0;
    for root in ROOTS {
        let values = known_values(root);
        for function in report(&format!("check {root} --json")) {
            let [name, scheme] = ["name", "scheme"].map(|key| function[key].as_str().unwrap());
            let own = values.iter().filter(|(call, _)| call.starts_with(&format!("{name}(")));
            assert!(own.count() >= 2, "{name}");
            by_lemma += usize::from(["explicit", "plain", "fixed"].contains(&scheme));
        }
    }
    assert!(by_lemma >= 80);
}

#[test]
fn known_values_hold_by_equations_and_by_stv() {
    let folder = Folder::new();
    for root in ROOTS {
        for (call, value) in known_values(root) {
            for command in ["eval", "run"] {
                let finished = folder.run(&format!("{command} {root} '{call}'"));
                assert_eq!(finished.out.trim_end(), value, "{command} {call}: {}", finished.err);
                assert_eq!(finished.status, i32::from(value == "undefined"));
            }
        }
    }
}

#[test]
fn the_whole_library_passes() {
    assert!(report("verify all --json").iter().all(|row| row["verdict"] == "passed"));
}

#[test]
fn the_modules_outside_all_pass() {
    for module in ["seq", "course"] {
        let rows = report(&format!("verify {module} --cases 25 --random 10 --json"));
        assert!(rows.iter().filter(|row| row["verdict"] == "passed").count() >= 15);
    }
}

#[test]
fn general_lists_and_lists_of_numbers_work_together() {
    let folder = Folder::new();
    folder.write("both.pr", "use seq\nuse list\nf(xs) = sort(map(x => x % 3, xs))\n");
    assert_eq!(folder.ok("run both.pr 'f([5, 3, 4])'"), "[0, 1, 2]");
}

#[test]
fn a_hint_names_seq_or_course_only_for_a_function_that_all_lacks() {
    let folder = Folder::new();
    for (function, module) in
        [("length", "list"), ("add", "nat"), ("filter", "seq"), ("nth_prime", "course")]
    {
        folder.write("f.pr", format!("f(x) = {function}(x)\n"));
        let message = folder.run("check f.pr").err;
        assert!(message.contains(&format!("use {module}")), "{message}");
    }
}

#[test]
fn every_style_passes_on_each_function_that_it_takes() {
    let functions = report("check all --json");
    for style in ["--style literal", "--style shared", "--style machine", "--optimise"] {
        let rows = report(&format!(
            "verify all {style} --cases 25 --random 10 --max-equations 1000 --json"
        ));
        for (row, function) in rows.iter().zip(&functions) {
            let by_lemma =
                ["explicit", "plain", "fixed"].contains(&function["scheme"].as_str().unwrap());
            let takes = by_lemma || !(style.ends_with("literal") || style.ends_with("shared"));
            assert_eq!(row["verdict"], if takes { "passed" } else { "skipped" }, "{style}: {row}");
        }
    }
}

#[test]
fn the_library_and_the_examples_are_formatted() {
    let folder = Folder::new();
    for place in ["pr-library", "examples", "examples/paper"] {
        for path in
            std::fs::read_dir(repository().join(place)).unwrap().map(|entry| entry.unwrap().path())
        {
            if path.extension().is_some_and(|extension| extension == "pr" || extension == "stv") {
                assert_eq!(folder.ok(&format!("fmt --check '{}'", path.display())), "");
            }
        }
    }
}
