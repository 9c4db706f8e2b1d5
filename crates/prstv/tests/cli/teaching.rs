//! Lessons, figures and traces, as far as they can be judged without a browser or TeX.
//! `crates/teach/checks` has the rest.

use crate::{Folder, NAT};
use serde_json::Value;

const HOSTILE: &str = include_str!("../../../teach/checks/hostile.pr");
const HOSTILE_CALL: &str =
    r#"hostile.pr '`<img src=x onerror=alert(1)>`(`\input`(`"]`(`</script>`, `</script>`)))'"#;

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The text between the first `start` and the next `end`.
pub fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("no {start} in {text}"));
    rest.split(end).next().unwrap()
}

#[test]
fn a_trace_has_each_step_on_its_line_of_the_listing() {
    let folder = Folder::new();
    for style in ["literal", "shared", "machine"] {
        let run = format!("run nat 'mul(2, 2)' --style {style}");
        let listing = folder.ok(&format!("translate nat mul --style {style}"));
        let listing: Vec<&str> = listing.lines().collect();
        let finished = folder.run(&format!("{run} --trace=json"));
        let trace = json_lines(&finished.err);
        assert_eq!((&*finished.out, trace.len() as u64), ("4\n", folder.stat(&run, "steps")));
        for row in &trace {
            let line = listing[row["line"].as_u64().unwrap() as usize - 1];
            assert!(line.contains(row["statement"].as_str().unwrap()), "{row}");
        }
        let part = folder.ok(&format!("{run} --trace=json --trace-only --trace-steps 30..40"));
        assert_eq!(json_lines(&part), trace[29..40]);
    }
}

#[test]
fn a_trace_of_an_endless_run_ends_with_its_range_or_its_reader() {
    let folder = Folder::new();
    folder.write("forever.stv", "token a\ndo [¬!a] { }");
    let run = "run forever.stv --trace --trace-only";
    assert_eq!(folder.ok(&format!("{run} --trace-steps ..3")).lines().count(), 3);
    let mut child = folder.command(run).stdout(std::process::Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_node_shows_the_term_that_it_denotes_now() {
    let folder = Folder::new();
    // A new zero goes below the old one, so every node is one larger.
    let program = "input n : Nat\noutput n : Nat\ntoken c\nc ⇓; n.s(c) ↓ n.z; n.z := c";
    folder.write("below.stv", format!("{NAT}{program}"));
    let graph = folder.ok("draw below.stv 2 --step end --format dot --hide n,n.z,c");
    let terms = (0..4).map(|node| between(&graph, &format!("n{node} [label=\""), "\""));
    assert_eq!(terms.collect::<Vec<_>>(), ["1", "2", "3", "0"]);
}

#[test]
fn phases_are_drawn_in_one_frame_and_helpers_on_request() {
    let folder = Folder::new();
    let count = folder.ok("draw nat 'add(2, 3)' --phases").matches("class=\"figure\"").count();
    folder.ok("draw nat 'add(2, 3)' --phases --split -o add.svg");
    let files = (1..=count).map(|number| folder.read(&format!("add-{number}.svg")));
    let frames: Vec<String> = files.map(|svg| between(&svg, "translate(", ")").into()).collect();
    assert!(count >= 5 && frames.iter().all(|frame| *frame == frames[0]), "{frames:?}");

    let has_inverses =
        |flags| folder.ok(&format!("draw nat 'add(2, 3)' --step end {flags}")).contains("s.inv1");
    let flags = ["", "--show s.inv1", "--show all", "--show all --hide s.inv1"];
    assert_eq!(flags.map(has_inverses), [false, true, true, false]);
}

#[test]
fn a_lesson_of_100000_steps_that_all_build_stays_under_5_mb() {
    let folder = Folder::new();
    let grow = "t.n(t, t, t, t, t) ⇓; t := t.n(t, t, t, t, t);".repeat(5);
    let header = "data T = l | n(T, T, T, T, T)\ninput t : T\noutput t : T";
    folder.write("grow.stv", format!("{header}\ndo [!t] {{ {grow} }}"));
    let finished = folder.run("explain grow.stv l --max-steps 100000");
    assert_eq!(finished.status, 3);
    assert!((1_000_000..5_000_000).contains(&finished.out.len()), "{}", finished.out.len());
    assert!(finished.out.contains("This recording has its first"));
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    folder.write("hostile.pr", HOSTILE);
    let draw = |format: &str| folder.ok(&format!("draw {HOSTILE_CALL} --phases --format {format}"));
    let page = folder.ok(&format!("explain {HOSTILE_CALL}"));
    assert_eq!(page.matches("</script>").count(), 2);
    for markup in [&page, &draw("svg")] {
        assert!(markup.contains("&#60;/script&#62;"));
        assert!(["<img", "<!--"].iter().all(|tag| !markup.contains(tag)));
    }
    let listing = folder.ok("translate hostile.pr '<img src=x onerror=alert(1)>' --latex");
    for latex in [draw("tikz"), listing, folder.ok("exercises hostile.pr --latex")] {
        assert!(latex.contains(r"\texttt{\char92}input") && !latex.contains(r"\input"));
        assert!(latex.is_ascii());
    }
    let graph = draw("dot");
    assert!(graph.contains(r#"label="w.\\input""#) && graph.contains(r#"label="w.\"]""#));
    let trace = json_lines(&folder.ok(&format!("run {HOSTILE_CALL} --trace=json --trace-only")));
    assert!(trace.iter().any(|row| row["changes"][0]["identifier"] == r"out.\input"));

    let sheet = folder.ok("exercises hostile.pr --count 12");
    assert!(sheet.contains("<img"));
    let prose = sheet.split("```\n").step_by(2).flat_map(str::lines);
    for line in prose.map(without_code_spans) {
        assert!(!line.replace(r"\\", "").replace(r"\<", "").contains('<'), "{line}");
    }
}

/// Removes the code spans of a line. As in CommonMark, a run of backquotes is closed by the next
/// run of the same length.
fn without_code_spans(line: &str) -> String {
    let line = line.replace(r"\`", "'");
    let characters: Vec<char> = line.chars().collect();
    let (mut prose, mut open) = (String::new(), None);
    for run in characters.chunk_by(|a, b| (*a == '`') == (*b == '`')) {
        match (run[0] == '`', open) {
            (true, None) => open = Some(run.len()),
            (true, Some(length)) if length == run.len() => open = None,
            (false, None) => prose.extend(run),
            _ => {}
        }
    }
    prose
}

#[test]
fn a_lesson_and_a_sheet_keep_the_notation_of_their_file() {
    let folder = Folder::new();
    let equation = "swap(n + 1) = let (a, b) = swap(n) in (b, sum[k < 2] k * a)";
    folder.write("swap.pr", format!("swap(0) = (1, 2)\n{equation}\n"));
    let lesson = folder.ok("explain swap.pr swap(1)");
    let chain = between(&lesson, "The equations that direct evaluation applies", "</ol>");
    assert!(chain.contains("let (a, b) = swap(0) in") && chain.contains("2] k * a"), "{chain}");
    assert!(!chain.contains("pair") && !chain.contains("swap_fn"), "{chain}");
    let sheet = folder.ok("exercises swap.pr --kind scheme --level 3");
    assert!(sheet.contains(equation), "{sheet}");
}
