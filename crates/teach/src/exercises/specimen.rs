//! What an exercise is about: a function, as text that stands alone, and a program for it.

use super::attempt::Attempt;
use super::invention::walker;
use itertools::Itertools;
use prstv_algebra::{Family, Form, Listing, Printer, Term, Terms, quote};
use prstv_driver::{Memory, Project};
use prstv_pr::{File, Function, FunctionId, Scheme, function_text};
use prstv_stv::{Limits, Notation, Program, parse};
use prstv_syntax::{Diagnostics, Sources};
use prstv_translate::{Options, SourceMap, Style, Translation};
use prstv_verify::{Oracle, Settings};

/// For each run on a small input.
pub const LIMITS: Limits = Limits { steps: 20_000, nodes: 2_000 };
/// How many of the smallest inputs a program is tried on.
pub const INPUTS: usize = 40;

/// A function with all that it needs, read back from the very text that the student sees.
pub struct Definition {
    pub text: String,
    pub project: Project,
    pub id: FunctionId,
}

pub struct Specimen {
    pub definition: Definition,
    pub program: Program,
    /// `None` for an invented program.
    pub map: Option<SourceMap>,
}

fn load(file: File) -> Option<Project> {
    let mut diagnostics = Diagnostics::default();
    let project =
        Project::load(file, None, &Memory::default(), &mut Sources::default(), &mut diagnostics);
    if diagnostics.has_errors() { None } else { Some(project) }
}

pub fn library() -> Project {
    File::library("all").and_then(load).expect("the library has no fault")
}

pub fn read_program(text: &str) -> Option<Program> {
    parse(Sources::default().add("exercise.stv", text), text).ok().map(|(program, _)| program)
}

impl Definition {
    pub fn read(text: String, name: &str) -> Option<Definition> {
        let project = load(File::new("exercise.pr", &text))?;
        let id = project.definitions.function_named(name).ok()?;
        Some(Definition { text, project, id })
    }

    /// One of the pool's functions whose scheme `fits`, if it is short enough for the level.
    pub fn borrowed(
        attempt: &mut Attempt<'_>,
        fits: impl Fn(Scheme) -> bool,
    ) -> Option<Definition> {
        let Project { definitions, analysis, modules, .. } = attempt.pool.project;
        let most_equations = attempt.allowing([3, 6, 9]);
        let is_fit = |&id: &FunctionId| {
            let equations = |id| definitions[id].equations().len();
            fits(analysis[id].scheme)
                && analysis.needed_by(id).into_iter().map(equations).sum::<usize>()
                    <= most_equations
        };
        let id = attempt
            .random
            .choice(attempt.pool.functions.iter().copied().filter(is_fit).collect_vec())?;
        let needed = analysis.needed_by(id).into_iter().map(|id| &definitions[id]).collect_vec();
        let sorts = needed.iter().flat_map(|f| f.parameters.iter().copied().chain([f.result]));
        let algebra = &definitions.algebra;
        let sorts = algebra.sorts_within(sorts);
        if needed
            .iter()
            .flat_map(|function| function.equations())
            .any(|equation| equation.written.is_some())
        {
            let declared = sorts.iter().map(|&sort| match &algebra[sort].family {
                Family::Instance(general) => general.as_str(),
                _ => &algebra[sort].name,
            });
            return Definition::read(
                modules.declarations(&needed, &declared.collect_vec()),
                &definitions[id].name,
            );
        }
        let data = sorts.into_iter().map(|sort| algebra.declaration(sort, quote) + "\n").join("");
        let functions = needed.iter().map(|function| function_text(definitions, function));
        Definition::read([data].into_iter().chain(functions).join("\n"), &definitions[id].name)
    }

    pub fn function(&self) -> &Function {
        &self.project.definitions[self.id]
    }

    /// The program over this definition's own algebra, as the oracle needs it.
    pub fn fitted(&self, program: &Program) -> Option<Program> {
        self.project.fit(self.id, program).ok()
    }

    pub fn oracle(&self) -> Option<Oracle<'_>> {
        let settings =
            Settings { smallest: Some(INPUTS), random: 0, limits: LIMITS, ..Settings::default() };
        self.project.oracle(self.id, settings).ok()
    }
}

impl Specimen {
    /// An invented recurrence with a short program; or, more often as the level rises, a
    /// translation.
    pub fn drawn(attempt: &mut Attempt<'_>) -> Option<Specimen> {
        if attempt.pool.invents && (attempt.level < 3 || attempt.random.bool()) {
            let invented = walker(attempt.random, attempt.level);
            let definition = Definition::read(invented.definition, invented.name)?;
            let program = read_program(&invented.program)?;
            return Some(Specimen { definition, program, map: None });
        }
        let definition =
            Definition::borrowed(attempt, |s| matches!(s, Scheme::Plain | Scheme::Fixed))?;
        let options = Options::in_style(Style::Shared);
        let Translation { program, map, .. } =
            definition.project.translate(definition.id, options).ok()?;
        let lines =
            prstv_stv::Printer::new(&program, Notation::Paper).listing().text.lines().count();
        (lines <= attempt.allowing([55, 62, 70])).then_some(Specimen {
            definition,
            program,
            map: Some(map),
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
