//! Random files mean to the product what they mean to the interpreter.

use super::interpreter::{Stop, interpret};
use super::print::Spelling;
use super::random_functions::{RandomFile, random_file};
use super::tree::{Operator, Term};
use super::{Command, answer, open};
use crate::choices::Choices;
use crate::property::{Skip, Tally, check};
use prstv_schemes::Scheme;

use prstv_syntax::Sources;
use std::fmt::{self, Display};

const TOO_LARGE: Skip = Skip { what: "calls too large to interpret", most_percent: 10 };
const UNSPECIFIED: Skip = Skip { what: "calls whose order of search matters", most_percent: 2 };
const UNDEFINED: Skip = Skip { what: "calls with an undefined value", most_percent: 20 };
const STOPPED: Skip = Skip { what: "calls on which a limit stopped prstv", most_percent: 2 };

struct Case {
    file: RandomFile,
    /// The interpreter's value for each of the file's calls.
    values: Vec<Result<Term, Stop>>,
}

fn random_case(choices: Choices) -> Case {
    let file = random_file(choices);
    let values = file.calls.iter().map(|call| interpret(&file.functions, call)).collect();
    Case { file, values }
}

impl Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "--- case.pr\n{}", self.file.text())?;
        for call in &self.file.calls {
            writeln!(out, "$ eval case.pr '{}'", Spelling::Ascii.term(call))?;
        }
        Ok(())
    }
}

impl Case {
    /// The calls that the interpreter can judge, each with its value unless that is undefined.
    fn judged(&self, tally: &mut Tally) -> Vec<(&Term, Option<&Term>)> {
        let mut judged = Vec::new();
        for (call, value) in self.file.calls.iter().zip(&self.values) {
            if !tally.skips(TOO_LARGE, *value == Err(Stop::TooLarge))
                && !tally.skips(UNSPECIFIED, *value == Err(Stop::Unspecified))
            {
                tally.skips(UNDEFINED, value.is_err());
                judged.push((call, value.as_ref().ok()));
            }
        }
        judged
    }

    fn assert_agrees(&self, text: &str, command: Command, tally: &mut Tally) {
        let workspace = open(text);
        let project = &workspace.loaded.project;
        for id in project.definitions.function_ids() {
            let name = &project.definitions[id].name;
            assert!(project.analysis[id].scheme < Scheme::Measure, "{name} is refused");
        }
        for (call, value) in self.judged(tally) {
            let call = Spelling::Ascii.term(call);
            let expected = value.map_or("undefined".into(), |value| Spelling::Ascii.term(value));
            let found = answer(&workspace, command, &call);
            if !tally.skips(STOPPED, found.is_none()) {
                assert_eq!(found, Some(expected), "{command:?} {call}");
            }
        }
    }
}

#[test]
fn evaluation_agrees_with_the_interpreter() {
    check(400, random_case, |case, tally| {
        case.assert_agrees(&case.file.text(), Command::Eval, tally)
    });
}

#[test]
fn a_run_agrees_with_the_interpreter() {
    check(60, random_case, |case, tally| {
        case.assert_agrees(&case.file.text(), Command::Run, tally)
    });
}

/// The expanded file has names of its own for constructors. So each call is compared with its value
/// within the file, by a constant that must be true.
#[test]
fn the_expanded_file_agrees_with_the_interpreter() {
    check(300, random_case, |case, tally| {
        let (mut text, judged) = (case.file.text(), case.judged(tally));
        for (at, &(call, value)) in judged.iter().enumerate() {
            let claim = Term::binary(Operator::Equal, call.clone(), value.unwrap_or(call).clone());
            text += &format!("claim{at} = {}\n", case.file.spelling.term(&claim));
        }
        let project = open(&text).loaded.project;
        let expanded = open(&project.expand().0);
        for (at, (call, value)) in judged.into_iter().enumerate() {
            let expected = if value.is_some() { "true" } else { "undefined" };
            let found = answer(&expanded, Command::Eval, &format!("claim{at}"));
            if !tally.skips(STOPPED, found.is_none()) {
                assert_eq!(found.unwrap(), expected, "{}", Spelling::Ascii.term(call));
            }
        }
    });
}

#[test]
fn formatting_keeps_the_meaning_and_is_stable() {
    let format = |text: &str| {
        let mut sources = Sources::default();
        let tidy = prstv_read::format(sources.add("case.pr", text), text);
        tidy.unwrap_or_else(|faults| panic!("{}", faults.render(&sources, false)))
    };
    check(100, random_case, |case, tally| {
        let tidy = format(&case.file.text());
        assert_eq!(format(&tidy), tidy);
        case.assert_agrees(&tidy, Command::Eval, tally);
    });
}
