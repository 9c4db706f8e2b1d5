//! Prepares the one run that a lesson or a figure shows.

use crate::program::{Arguments, Runnable};
use crate::project::Project;
use crate::query::Purpose;
use crate::settings::GivenLimits;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_stv::{Identifier, Kind, Limits, Port, Program, Structure};
use prstv_syntax::{Diagnostic, Remedy, Sources};
use prstv_translate::{InputForm, Options};

const LONGEST_TITLE: usize = 200;

/// What the user has asked to see.
#[expect(clippy::large_enum_variant, reason = "a job makes only one")]
pub enum Subject {
    /// The project's only term, as these options translate it.
    Term(Project, Options),
    /// A given program. The `title` names it and its input.
    Program { title: String, program: Program, input: Input },
}

pub enum Input {
    Arguments(Arguments),
    Structure(Structure),
}

pub struct Exhibit {
    pub title: String,
    pub runnable: Runnable,
    pub input: Structure,
    pub limits: Limits,
    /// It has just one query, which is the term that is shown. `None` for a given program.
    pub project: Option<Project>,
}

impl Exhibit {
    /// `on_notice` is told what the user should know before the run.
    pub fn prepare(
        subject: Subject,
        limits: GivenLimits,
        sources: &Sources,
        on_notice: &dyn Fn(Diagnostic),
    ) -> Result<Exhibit, Diagnostic> {
        let (title, runnable, input, project) = match subject {
            Subject::Term(project, options) => {
                let [query] = project.queries()? else {
                    let wrong = Diagnostic::usage("the file does not have exactly one term");
                    return Err(wrong.hint("give the one to show after the file, in quotes"));
                };
                let prepared = project.prepare(query, options, Purpose::Reading)?;
                let input = Input::Arguments(prepared.arguments());
                prepared.notices.into_iter().for_each(on_notice);
                let form = options.inputs.unwrap_or_default();
                let alone = || input_alone(&project.definitions.algebra, query.sort, form);
                let runnable = match prepared.translation {
                    Some(translation) => Runnable::Translated(translation),
                    None => Runnable::Given(alone()),
                };
                let title = one_line(&sources.text(query.span.file)[query.span.range()]);
                (title, runnable, input, Some(project))
            }
            Subject::Program { title, program, input } => {
                if let Input::Arguments(arguments) = &input {
                    arguments.probing_warning(&program).into_iter().for_each(on_notice);
                }
                (one_line(&title), Runnable::Given(program), input, None)
            }
        };
        let limits = limits.for_program(runnable.program());
        let input = match input {
            Input::Arguments(arguments) => arguments.structure(runnable.program(), limits)?,
            Input::Structure(structure) => structure,
        };
        Ok(Exhibit { title, runnable, input, limits, project })
    }

    /// Fails if there is no run to explain, or if it is sure to be too large for a lesson.
    pub fn check_for_lesson(&self) -> Result<(), Diagnostic> {
        let Some(project) = &self.project else { return Ok(()) };
        let query = &project.definitions.queries[0];
        if query.function.is_none() {
            let idle = "the term calls no function, so there is no run to explain";
            return Err(Diagnostic::usage(idle).at(query.span).hint(Remedy::DrawTerm));
        }
        project.check_room_for_lesson(query, self.limits)
    }
}

/// The text on one line, and cut if it is long.
fn one_line(text: &str) -> String {
    let line = text.split_whitespace().join(" ");
    match line.char_indices().nth(LONGEST_TITLE) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

/// A program that does nothing, so that its input can be drawn: T(w) as the paper has it, with the
/// constructors under their own names and • for the root.
fn input_alone(algebra: &Algebra, sort: SortId, form: InputForm) -> Program {
    let mut program = Program { algebra: algebra.clone(), ..Program::default() };
    let mut declare = |name: &str, arity| {
        program.vocabulary.add(Identifier { name: name.into(), kind: Kind::Function, arity })
    };
    let root = declare("•", 0);
    let heads = algebra.constructors_within(sort);
    let constructors =
        heads.iter().map(|&c| (c, declare(&algebra[c].name, algebra[c].fields.len()))).collect();
    let mut inverses_of = |head: ConstructorId| {
        let positions = 1..=algebra[head].fields.len();
        (head, positions.map(|at| declare(&format!("{}.inv{at}", algebra[head].name), 1)).collect())
    };
    let inverses = match form {
        InputForm::Bare => None,
        InputForm::WithInverses => Some(heads.into_iter().map(&mut inverses_of).collect()),
    };
    program.inputs.push(Port { root, sort, constructors, inverses });
    program
}
