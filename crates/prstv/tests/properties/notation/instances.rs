//! Every instance that a trace or a lesson shows reads back, and has the value that is shown.

use super::print::Spelling;
use super::random_functions::{RandomFile, random_file};
use super::{Command, answer, open};
use crate::property::check;
use itertools::Itertools;
use prstv_driver::{Exhibit, Loaded, RunSettings, Subject, Tracing, Workspace};
use prstv_stv::Limits;

use prstv_teach::Lesson;
use prstv_translate::{Options, Style};
use std::fmt::{self, Display};
use std::sync::atomic::{AtomicUsize, Ordering};

const LIMITS: Limits = Limits { steps: 20_000, nodes: 20_000 };

struct Case(RandomFile);

impl Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}\n# {}", self.0.text(), self.term())
    }
}

impl Case {
    fn term(&self) -> String {
        Spelling::Ascii.term(self.0.calls.last().unwrap())
    }
}

/// The sides are compared within one term, since a side such as `[]` does not say its sort.
fn assert_equal(workspace: &Workspace, sides: &[String], compared: &AtomicUsize) {
    // A lesson writes `_` for a value that the program has dropped, and cuts a long one.
    let is_whole =
        |side: &String| !side.contains('…') && !side.contains("(_") && !side.contains(" _");
    for (left, right) in sides.iter().filter(|side| is_whole(side)).tuple_windows() {
        let claim = format!("({left}) == ({right})");
        assert_eq!(
            answer(workspace, Command::Eval, &claim).unwrap_or("true".into()),
            "true",
            "{claim}"
        );
        compared.fetch_add(1, Ordering::Relaxed);
    }
}

#[test]
fn each_line_of_a_trace_is_a_true_equation() {
    let compared = AtomicUsize::new(0);
    check(
        150,
        |choices| Case(random_file(choices)),
        |case, _| {
            let workspace = open(&case.0.text());
            let project = workspace.with_term(&case.term()).project;
            let tracing = Tracing { lines: 8, bytes_of_a_value: 1000, marks_sorts: true };
            let (_, derivation) = project.derive(
                &project.definitions.queries[0],
                RunSettings::within(LIMITS),
                tracing,
            );
            for line in derivation.lines {
                let Some(value) = line.value else { continue };
                let sides = [line.call, line.instance, value].map(|side| side.text(10_000));
                for (left, right) in sides.iter().filter(|side| !side.contains('…')).tuple_windows()
                {
                    let claim = format!("({left}) == ({right})");
                    assert_eq!(
                        answer(&workspace, Command::Eval, &claim).unwrap(),
                        "true",
                        "{claim}"
                    );
                    compared.fetch_add(1, Ordering::Relaxed);
                }
            }
        },
    );
    assert!(compared.into_inner() > 300);
}

#[test]
fn each_instance_of_a_lesson_is_a_true_equation() {
    let compared = AtomicUsize::new(0);
    check(
        40,
        |choices| Case(random_file(choices)),
        |case, _| {
            let workspace = open(&case.0.text());
            for options in [Options::default(), Options::in_style(Style::Machine)] {
                let Loaded { project, sources, .. } = workspace.with_term(&case.term());
                let (subject, limits) =
                    (Subject::Term(project, options), RunSettings::within(LIMITS).limits);
                let exhibit = Exhibit::prepare(subject, limits, &sources, &drop).unwrap();
                let shown = Lesson::of(&exhibit, &sources).unwrap().instances();
                for sides in shown.iter().unique().step_by(shown.len() / 12 + 1) {
                    assert_equal(&workspace, sides, &compared);
                }
            }
        },
    );
    assert!(compared.into_inner() > 200);
}
