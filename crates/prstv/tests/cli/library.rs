//! The built-in library: its known values, and its translations in every style.

use crate::{Folder, repository};
use serde_json::Value;

/// The comments of the form `#   call = value`.
fn known_values() -> Vec<(String, String)> {
    let source = Folder::new();
    let modules =
        prstv_pr::File::library_modules().map(|module| source.ok(&format!("import {module}")));
    let split = |line: &str| {
        line.strip_prefix("#   ")?.split_once(" = ").map(|(a, b)| (a.into(), b.into()))
    };
    modules.flat_map(|text| text.lines().filter_map(split).collect::<Vec<_>>()).collect()
}

fn report(command: &str) -> Vec<Value> {
    let report: Value = serde_json::from_str(&Folder::new().ok(command)).unwrap();
    report.get("results").unwrap_or(&report["functions"]).as_array().unwrap().clone()
}

#[test]
fn every_function_states_known_values() {
    let (functions, values) = (report("check all --json"), known_values());
    let by_lemma = functions
        .iter()
        .filter(|f| ["explicit", "plain", "fixed"].contains(&f["scheme"].as_str().unwrap()));
    assert!(by_lemma.count() >= 80);
    for name in functions.iter().map(|function| function["name"].as_str().unwrap()) {
        let own = values.iter().filter(|(call, _)| call.starts_with(&format!("{name}(")));
        assert!(own.count() >= 2, "{name}");
    }
}

#[test]
fn known_values_hold_by_equations_and_by_stv() {
    let folder = Folder::new();
    for (call, value) in known_values() {
        for command in ["eval", "run"] {
            let finished = folder.run(&format!("{command} all '{call}'"));
            assert_eq!(finished.out.trim_end(), value, "{command} {call}: {}", finished.err);
            assert_eq!(finished.status, i32::from(value == "undefined"));
        }
    }
}

#[test]
fn the_whole_library_passes() {
    assert!(report("verify all --json").iter().all(|row| row["verdict"] == "passed"));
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
