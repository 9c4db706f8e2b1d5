//! What several properties need: reading and printing, and a comparison of the two interpreters.

use crate::choices::Choices;
use prstv_driver::{Disk, Project};
use prstv_read::File;
use prstv_stv::{Limit, Limits, Notation, Printer, Program, Structure};
use prstv_syntax::{Diagnostics, Sources};
use prstv_verify::{Engine, Interpreter, Runner};
use std::fmt::{self, Display};

pub fn load(text: &str) -> Project {
    let (mut sources, mut faults) = (Sources::default(), Diagnostics::default());
    let file = File::new("case.pr", text);
    let project = Project::load(file, None, &Disk, &mut sources, &mut faults);
    assert!(!faults.has_errors(), "{}", faults.render(&sources, false));
    project
}

pub fn listing(program: &Program, notation: Notation) -> String {
    Printer::new(program, notation).listing().text
}

pub fn parse(text: &str) -> Program {
    let mut sources = Sources::default();
    let parsed = prstv_stv::parse(sources.add("case.stv", text), text);
    parsed.unwrap_or_else(|faults| panic!("{}", faults.render(&sources, false))).0
}

/// Asserts that the bytecode interpreter ends as the plain one does, and gives the limit that stopped them.
pub fn run_alike(program: &Program, input: &Structure, limits: Limits) -> Option<Limit> {
    run_alike_on(Engine::Interpreter, program, input, limits)
}

pub fn run_alike_on(
    engine: Engine,
    program: &Program,
    input: &Structure,
    limits: Limits,
) -> Option<Limit> {
    let [fast, plain] = [Interpreter::Forced(engine), Interpreter::Plain].map(|interpreter| {
        let run = Runner::new(program, interpreter).on_structure(input.clone(), limits)?;
        Ok((run.structure.sorted(&program.vocabulary), run.steps, run.peak_size, run.peak_nodes))
    });
    assert_eq!(fast, plain, "{engine:?}");
    plain.err()
}

/// A source file, and the same file with its spaces replaced by other gaps.
pub struct Untidy {
    file_name: &'static str,
    pub original: String,
    pub text: String,
}

impl Untidy {
    /// The first of the `gaps` must be a single space. Spaces within backquotes are left alone.
    pub fn new(choices: Choices, file_name: &'static str, original: String, gaps: &[&str]) -> Self {
        let mut text = String::new();
        for line in original.split_inclusive('\n') {
            let (mut choices, mut is_quoted) = (choices.part_for(line), false);
            for character in line.chars() {
                is_quoted ^= character == '`';
                if character == ' ' && !is_quoted {
                    text += gaps[choices.below(gaps.len())];
                } else {
                    text.push(character);
                }
            }
        }
        Untidy { file_name, original, text }
    }
}

impl Display for Untidy {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Untidy { file_name, text, .. } = self;
        writeln!(out, "--- {file_name}\n{text}$ fmt {file_name}")
    }
}
