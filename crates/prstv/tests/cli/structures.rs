//! The names in a structure file.

use crate::{Finished, Folder};

/// Runs a program that changes nothing, on these nodes and the rows of its relation.
fn pass_through(nodes: &str, rows: &str) -> Finished {
    let structure = format!(r#"{{"nodes": [{nodes}], "relations": {{"défini": [{rows}]}}}}"#);
    let folder = Folder::new();
    folder.write("p.stv", "token c\nrelation défini/1\nc := c");
    folder.write("s.json", structure.replace("défini", "de\u{301}\u{fb01}ni"));
    folder.run("run p.stv --structure s.json")
}

#[test]
fn names_are_kept_as_they_are_spelled() {
    let numbers = "90000000000000000000001 90000000000000000000002 2.50 2.5 1E3 1e999 -0";
    let strings =
        "x\u{a0}y x\u{2003}y x\u{2028}y \u{fb02}y fly \u{212b} \u{c5} A\u{30a} o\u{ad}k ok";
    let escapes = r#"\u0062 \/ \\ \" \ud83d\ude00 \udc80 “q”"#;
    let quoted = strings.split(' ').chain(escapes.split(' ')).map(|name| format!("\"{name}\""));
    let names: Vec<String> = numbers.split(' ').map(String::from).chain(quoted).collect();
    let (nodes, rows) = (names.join(", "), format!("[{}]", names.join("], [")));
    let finished = pass_through(&nodes, &rows);
    assert_eq!(finished.err, "");
    assert!(finished.out.contains(&format!("\"nodes\": [{nodes}]")), "{}", finished.out);
    assert!(finished.out.contains(&format!("\"défini\": [{rows}]")), "{}", finished.out);
}

#[test]
fn a_row_may_spell_a_name_in_another_way() {
    for (listed, used, is_a_guess) in [
        ("7", "\"7\"", false),
        ("\"b\"", r#""\u0062""#, false),
        ("2.50", "2.5", true),
        ("\"\u{c5}\"", "\"A\u{30a}\"", true),
    ] {
        let finished = pass_through(&format!("0, {listed}"), &format!("[{used}]"));
        assert!(finished.out.contains(&format!("[[{listed}]]")), "{finished:?}");
        assert_eq!(finished.err.contains("is read as the node"), is_a_guess, "{finished:?}");
    }
}

#[test]
fn a_name_must_mean_one_node() {
    for (nodes, rows, fault) in [
        ("7, \"7\"", "", "listed twice"),
        (r#""b", "\u0062""#, "", "listed twice"),
        ("2.50, 2.500", "[2.5]", "unknown node"),
    ] {
        let finished = pass_through(nodes, rows);
        assert!(finished.status == 1 && finished.err.contains(fault), "{finished:?}");
    }
}

#[test]
fn what_is_not_json_is_named() {
    let folder = Folder::new();
    folder.write("p.stv", "token c\nc := c");
    for (text, cause) in [
        ("```json\n{\"nodes\": []}\n```\n", "Markdown"),
        ("{\"nodes\": [] // none\n}", "no comments"),
        ("{\"nodes\": [1,]}", "trailing comma"),
        ("\n", "is empty"),
    ] {
        let finished = folder.write("s.json", text).run("run p.stv --structure s.json");
        assert!(finished.status == 1 && finished.err.contains(cause), "{finished:?}");
    }
}
