//! What an exercise on programs is about: a function, and a program that passed the verifier.

use super::definition::{Definition, INPUTS};
use super::level::Level;
use super::recipes::Topic;
use super::sheet::{Block, listing, paragraph};
use itertools::Itertools;
use prstv_algebra::{Form, Listing, Printer, Term, Terms};
use prstv_stv::{
    Limits, Notation, Program, check_variants, input_structure, loop_without_variant, parse, plain,
};
use prstv_syntax::{Sources, Watch};
use prstv_translate::SourceMap;
use prstv_verify::Author;
use std::rc::Rc;

/// For each run on a small input.
pub const LIMITS: Limits = Limits { steps: 20_000, nodes: 2_000 };

#[derive(Clone)]
pub struct Specimen {
    pub definition: Rc<Definition>,
    pub program: Program,
    pub source: Source,
}

/// Where a program comes from.
#[derive(Clone)]
pub enum Source {
    Recipe(Topic),
    Translation(Rc<SourceMap>),
}

pub fn read_program(text: &str) -> Option<Program> {
    parse(Sources::default().add("exercise.stv", text), text).ok().map(|(program, _)| program)
}

pub fn printed_lines(program: &Program) -> usize {
    prstv_stv::Printer::new(program, Notation::Paper).listing().text.lines().count()
}

/// How many steps the run takes, if the level allows as many.
pub fn steps_by_hand(
    program: &Program,
    terms: &Terms,
    arguments: &[Term],
    level: Level,
) -> Option<u64> {
    let input = input_structure(program, terms, arguments, LIMITS.nodes).ok()?;
    let most = level.bounds().steps;
    let run = plain::run(program, &input, Limits { steps: most + 1, ..LIMITS }, Watch::default());
    run.ok().map(|run| run.steps).filter(|&steps| steps <= most)
}

/// A program to read, with what a student must know to read it.
pub fn presented(program: &Program) -> Vec<Block> {
    let wording = "An input § comes with the pointers §, which take each node that the constructor \
                   § made to its K-th argument.";
    let has_inverses = program.inputs.iter().any(|port| port.inverses.is_some());
    let legend = has_inverses.then(|| paragraph(wording, &["with inverses", "x.c.invK", "c"]));
    legend.into_iter().chain([listing(program)]).collect()
}

impl Specimen {
    /// `None` unless the program is STV, and agrees with the definition.
    pub fn verified(
        definition: Rc<Definition>,
        program: Program,
        source: Source,
    ) -> Option<Specimen> {
        let is_right = loop_without_variant(&program).is_none()
            && !check_variants(&program).has_errors()
            && !definition.oracle()?.rejects(&definition.fitted(&program)?, Author::User);
        is_right.then_some(Specimen { definition, program, source })
    }

    pub fn map(&self) -> Option<&SourceMap> {
        match &self.source {
            Source::Translation(map) => Some(map),
            Source::Recipe(_) => None,
        }
    }

    /// The lowest level that allows both texts.
    pub fn level_by_length(&self) -> Option<Level> {
        let (definition, program) = (self.definition.lines(), printed_lines(&self.program));
        Level::lowest_that(|most| {
            definition <= most.definition_lines && program <= most.program_lines
        })
    }

    pub fn smallest_inputs(&self, terms: &mut Terms) -> Vec<Vec<Term>> {
        let sorts = self.program.inputs.iter().map(|port| port.sort).collect_vec();
        Listing::smallest(&self.program.algebra, terms, &sorts, INPUTS)
    }

    /// `w = 2, y = 3`
    pub fn input_text(&self, terms: &Terms, arguments: &[Term]) -> String {
        let printer = Printer::new(&self.program.algebra, terms, Form::Literals);
        let describe = |(port, &term): (&prstv_stv::Port, &Term)| {
            let root = &self.program.vocabulary[port.root].name;
            format!("{root} = {}", printer.abridged(port.sort, term, 200))
        };
        self.program.inputs.iter().zip(arguments).map(describe).join(", ")
    }
}
