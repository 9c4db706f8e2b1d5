//! Sheets of exercises, judged by what they print and by the other commands.

use crate::teaching::{between, json_lines};
use crate::{Folder, NAT};
use serde_json::Value;
use std::collections::HashSet;

/// For each level, as `docs/exercises.md` states them.
const MOST_LINES: [usize; 3] = [20, 35, 60];
const MOST_STEPS: [usize; 3] = [30, 60, 100];

/// A teacher's file with a twin, an identity, a projection, and a function that has no short program.
const OWN: &str = "\
data N = o | up(N)
data L = more(N, L) | end
half(o) = o
half(up(o)) = o
half(up(up(n))) = up(half(n))
halve(n) = n / 2
same(o) = o
same(up(n)) = up(same(n))
second(o, y) = y
second(up(n), y) = second(n, y)
plus(x, o) = x
plus(x, up(y)) = up(plus(x, y))
times(o, y) = o
times(up(x), y) = plus(times(x, y), y)
fact(o) = up(o)
fact(up(n)) = times(up(n), fact(n))
join(end, m) = m
join(more(x, t), m) = more(x, join(t, m))
";

/// Each question of a sheet, with its solution.
fn pairs(sheet: &str) -> Vec<(String, String)> {
    let (questions, solutions) = sheet.split_once("\n# Solutions").unwrap();
    let parts = |text: &str| text.split("\n## ").skip(1).map(String::from).collect::<Vec<_>>();
    parts(questions).into_iter().zip(parts(solutions)).collect()
}

/// A sheet of one kind, with all three levels.
fn exercises(folder: &Folder, kind: &str) -> Vec<(String, String)> {
    let pairs = pairs(&folder.ok(&format!("exercises --seed 3 --count 18 --kind {kind}")));
    assert_eq!(pairs.len(), 18);
    pairs
}

fn block(text: &str, at: usize) -> &str {
    text.split("```\n").nth(2 * at + 1).unwrap().trim_end_matches(['`', '\n'])
}

fn without_line_numbers(listing: &str) -> Vec<String> {
    listing.lines().map(|line| line.get(5..).unwrap_or("").into()).collect()
}

/// `w = 2, y = [1, 0]` as a program's arguments.
fn arguments(input: &str) -> String {
    let values: Vec<&str> = input.split(" = ").skip(1).collect();
    let value = |(at, text): (usize, &&str)| match text.rsplit_once(", ") {
        Some((value, _)) if at + 1 < values.len() => format!(" '{value}'"),
        _ => format!(" '{text}'"),
    };
    values.iter().enumerate().map(value).collect()
}

#[test]
fn the_seed_decides_the_sheet_and_the_solutions_stand_apart() {
    let folder = Folder::new();
    let [both, again, other] = [7, 7, 8].map(|seed| folder.ok(&format!("exercises --seed {seed}")));
    assert!(both == again && both.replace("sheet 7", "sheet 8") != other);
    let [questions, solutions] = ["questions", "solutions"]
        .map(|part| folder.ok(&format!("exercises --seed 7 --only {part}")));
    assert_eq!(both, format!("{questions}\n\n---\n\n{solutions}"));
}

#[test]
fn a_teachers_file_is_the_only_source() {
    let sheet = Folder::with_examples().ok("exercises examples/add.pr");
    let [sorts, own] = ["data ", NAT.trim_end()].map(|text| sheet.matches(text).count());
    assert!(sorts >= 6 && sorts == own, "{sheet}");
}

fn assert_passes_its_marking(folder: &Folder, number: usize, question: &str, solution: &str) {
    folder.write(format!("exercise{number}.pr"), block(question, 0));
    folder.write(format!("answer{number}.stv"), block(solution, 0));
    let command = block(question, 1).strip_prefix("prstv ").unwrap();
    assert!(command.ends_with(" --require-stv"), "{command}");
    assert!(folder.ok(command).contains("1 passed"), "{command}");
}

#[test]
fn a_model_program_passes_the_command_that_marks_it() {
    let folder = Folder::new();
    for (number, (question, solution)) in (1..).zip(exercises(&folder, "program")) {
        assert_passes_its_marking(&folder, number, &question, &solution);
    }
}

#[test]
fn a_faulty_program_fails_until_it_is_mended_as_the_solution_says() {
    let folder = Folder::new();
    for (question, solution) in exercises(&folder, "fault") {
        let mut lines = without_line_numbers(block(&question, 1));
        let verify = format!("verify f.pr {} --against f.stv", between(&question, "`", "`"));
        folder.write("f.pr", block(&question, 0)).write("f.stv", lines.join("\n"));
        assert_eq!(folder.run(&verify).status, 1, "{question}");

        let mend = solution.trim_end().lines().last().unwrap();
        let number: usize =
            between(mend, "n line ", " ").trim_end_matches([',', '.']).parse().unwrap();
        let code: Vec<&str> = mend.split('`').skip(1).step_by(2).collect();
        let (old, new) = match mend {
            _ if mend.contains("missing after") => (code[1], format!("{}; {}", code[1], code[0])),
            _ if mend.contains("missing before") => (code[1], format!("{}; {}", code[0], code[1])),
            _ => (code[0], code[1].into()),
        };
        lines[number - 1] = lines[number - 1].replacen(old, &new, 1);
        folder.write("f.stv", lines.join("\n")).ok(&verify);
    }
}

#[test]
fn a_variant_is_legal_and_a_witness_stops_the_loop_early() {
    let (folder, mut nones) = (Folder::new(), 0);
    for (question, solution) in exercises(&folder, "variant") {
        let mut lines = without_line_numbers(block(&question, 0));
        let number: usize = between(&question, "on line ", " ").parse().unwrap();
        let verdict = solution.lines().nth(2).unwrap();
        let code: Vec<&str> = verdict.split('`').skip(1).step_by(2).collect();
        nones += usize::from(verdict.starts_with("There is none"));
        if !code[0].starts_with('[') {
            assert!(!solution.contains("it is of use"));
            continue;
        }
        lines[number - 1] = lines[number - 1].replacen("] {", &format!("] {} {{", code[0]), 1);
        assert!(folder.write("v.stv", lines.join("\n")).ok("check v.stv").contains("is STV"));
        if let Some(input) = code.get(1) {
            let trace =
                folder.ok(&format!("run v.stv{} --trace=json --trace-only", arguments(input)));
            let is_early = |row: &Value| {
                row["line"] == number && row["guard"] == true && row["continues"] == false
            };
            assert!(json_lines(&trace).iter().any(is_early), "{question}{solution}");
        }
    }
    assert!((3..=15).contains(&nones));
}

#[test]
fn traces_schemes_and_structures_agree_with_the_other_commands() {
    let folder = Folder::new();
    for (question, solution) in exercises(&folder, "trace") {
        folder.write("t.stv", without_line_numbers(block(&question, 0)).join("\n"));
        let run = format!("run t.stv{}", arguments(between(&question, "`", "`")));
        let claim = format!("is `{}`, after {} steps", folder.ok(&run), folder.stat(&run, "steps"));
        assert!(solution.contains(&claim), "{claim}: {solution}");
    }
    for (question, solution) in exercises(&folder, "scheme") {
        let report = folder.write("s.pr", block(&question, 0)).run("check s.pr --json").out;
        let report: Value = serde_json::from_str(&report).unwrap();
        let mut functions = report["functions"].as_array().unwrap().iter();
        let asked = functions.find(|row| row["name"] == between(&question, "`", "`")).unwrap();
        assert_eq!(asked["scheme"], between(&solution, "`", "`"));
    }
    for (question, solution) in exercises(&folder, "structure") {
        let term = between(&solution, "`", "`");
        let graph = folder.write("a.pr", block(&question, 0)).ok(&format!("draw a.pr '{term}'"));
        let claim = format!("It has {} nodes", graph.matches("class=\"node\"").count());
        assert!(solution.contains(&claim), "{claim}: {solution}");
    }
}

#[test]
fn the_marking_command_works_whatever_the_function_is_called() {
    for name in ["`-twice`", "twice'", "`it's $x`"] {
        let folder = Folder::new();
        let source = format!("data N = z | s(N)\n{name}(z) = z\n{name}(s(n)) = s(s({name}(n)))");
        folder.write("own.pr", source);
        let part =
            |only| folder.ok(&format!("exercises own.pr --kind program --count 1 --only {only}"));
        assert_passes_its_marking(&folder, 1, &part("questions"), &part("solutions"));
    }
}

fn assert_within_bounds(question: &str, solution: &str) {
    let level: usize = between(question, "(level ", ")").parse().unwrap();
    for text in [question, solution] {
        let longest = text.split("```\n").skip(1).step_by(2).map(|code| code.lines().count()).max();
        assert!(longest.unwrap_or(0) <= MOST_LINES[level - 1], "{question}{solution}");
    }
    if question.contains("Trace a program") {
        let steps: usize = between(solution, ", after ", " ").parse().unwrap();
        assert!(steps <= MOST_STEPS[level - 1], "{question}{solution}");
    }
}

#[test]
fn each_level_can_be_done_by_hand_and_no_question_comes_twice() {
    let folder = Folder::new();
    folder.write("own.pr", OWN);
    let sources = (1..=20).map(|seed| ("", seed)).chain((1..=3).map(|seed| ("own.pr", seed)));
    for (defs, seed) in sources {
        let mut asked = HashSet::new();
        let sheet = pairs(&folder.ok(&format!("exercises {defs} --seed {seed} --count 18")));
        assert_eq!(sheet.len(), 18);
        for (question, solution) in sheet {
            assert_within_bounds(&question, &solution);
            assert!(asked.insert(question.split_once('\n').unwrap().1.to_owned()), "{question}");
        }
    }
}

#[test]
fn no_task_is_passed_by_an_empty_program_or_by_the_solution_to_another() {
    let folder = Folder::new();
    for seed in 1..=6 {
        let sheet = pairs(&folder.ok(&format!("exercises --kind program --count 9 --seed {seed}")));
        for (number, (question, solution)) in sheet.iter().enumerate() {
            let passes = |program: &str| {
                folder.write("f.pr", block(question, 0)).write("f.stv", program);
                folder.run("verify f.pr f --against f.stv --cases 60 --random 0").status == 0
            };
            assert!(
                sheet[..number].iter().all(|(_, other)| !passes(block(other, 0))),
                "{question}"
            );
            let lines = |start| block(solution, 0).lines().filter(move |l| l.starts_with(start));
            let header = lines("data").chain(lines("input")).collect::<Vec<_>>().join("\n");
            for input in lines("input") {
                let output = input.replace("input", "output").replace(" with inverses", "");
                assert!(!passes(&format!("{header}\n{output}\n")), "{question}");
            }
        }
    }
}

#[test]
fn each_kind_on_programs_has_every_topic() {
    let folder = Folder::new();
    for kind in ["trace", "variant", "fault", "program"] {
        let sheet = folder.ok(&format!("exercises --kind {kind} --level 2 --count 10"));
        // In turn: lists, trees, combinators, an enumerator, and an input that is restored.
        for sign in ["List with inverses", "Tree with inverses", "0 | S(Nat)", "after", "kept"] {
            assert!(sheet.contains(sign), "{sign}: {sheet}");
        }
        let is_nested = |line: &str| line.contains("  do [¬(j = y)]");
        assert!(sheet.lines().any(is_nested), "{sheet}");
    }
}

#[test]
fn a_teacher_is_told_what_was_left_out_or_moved_up() {
    let folder = Folder::new();
    let finished = folder.write("own.pr", OWN).run("exercises own.pr --kind program --level 1");
    assert_eq!(finished.status, 0);
    let mut set = Vec::new();
    for (number, (question, solution)) in (1..).zip(pairs(&finished.out)) {
        assert_within_bounds(&question, &solution);
        assert_passes_its_marking(&folder, number, &question, &solution);
        let name = between(&question, "`", "`").replace("halve", "half");
        set.push(format!("{name} {}", between(&question, "(level ", ")")));
    }
    set.sort();
    assert_eq!(set, ["half 1", "join 3", "plus 1", "times 2"]);
    for remark in [
        "`same` is computed by an empty program",
        "`second` is computed by an empty program",
        "`fact` can serve only for `scheme`: its program has",
        "exercises 3, 4 are set at a higher level",
        "the sheet has 4 exercises, not 6",
    ] {
        assert!(finished.err.contains(remark), "{remark}: {}", finished.err);
    }
}

#[test]
fn a_kind_that_a_file_cannot_give_is_an_error_with_its_reason() {
    let folder = Folder::new();
    folder.write("same.pr", "same(0) = 0\nsame(n + 1) = same(n) + 1\n");
    let finished = folder.run("exercises same.pr --kind program");
    assert!(
        finished.status == 1 && finished.err.contains("`same` is computed by an empty program")
    );
}
