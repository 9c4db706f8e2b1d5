//! The one run that `explain` or `draw` shows.

use super::console::{Console, Outcome};
use super::input::{InputOptions, read_structure_file};
use prstv_driver::{Arguments, Project, Purpose, Runnable};
use prstv_stv::{Limits, Structure};
use prstv_syntax::{Diagnostic, Sources};
use prstv_teach::{Lesson, Origin, input_alone};
use std::path::Path;

pub struct Exhibit {
    pub title: String,
    pub runnable: Runnable,
    pub input: Structure,
    pub limits: Limits,
    /// `None` for a given program.
    project: Option<Project>,
}

impl Exhibit {
    pub fn load(options: &InputOptions, console: &mut Console) -> Outcome<Exhibit> {
        if options.is_definitions() {
            Exhibit::of_term(options, console)
        } else {
            Exhibit::of_program(options, console)
        }
    }

    pub fn origin<'a>(&'a self, sources: &'a Sources) -> Origin<'a> {
        match &self.project {
            Some(project) => Origin::Translated(project, &project.definitions.queries[0]),
            None => Origin::Written(sources),
        }
    }

    fn of_term(options: &InputOptions, console: &mut Console) -> Outcome<Exhibit> {
        let style = options.style.options()?;
        let project = options.project(console)?;
        let [query] = project.queries()? else {
            let wrong = Diagnostic::usage("the file does not have exactly one term");
            return Err(wrong.hint("give the one to show after the file, in quotes").into());
        };
        let prepared = project.prepare(query, style, Purpose::Reading)?;
        for notice in &prepared.notices {
            console.report(notice.clone());
        }
        let arguments = prepared.arguments();
        let runnable = match prepared.translation {
            Some(translation) => Runnable::Translated(translation),
            None => {
                let form = style.inputs.unwrap_or_default();
                Runnable::Given(input_alone(&project.definitions.algebra, query.sort, form))
            }
        };
        let limits = options.limits_for(runnable.program());
        let input = arguments.structure(runnable.program(), limits)?;
        let title = Lesson::title_for(&console.sources.text(query.span.file)[query.span.range()]);
        Ok(Exhibit { title, runnable, input, limits, project: Some(project) })
    }

    fn of_program(options: &InputOptions, console: &mut Console) -> Outcome<Exhibit> {
        let mut program = options.program(console)?;
        let limits = options.limits_for(&program);
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let (input, words) = match &options.structure {
            Some(path) => {
                (read_structure_file(console, &mut program, path)?.structure, vec![name(path)])
            }
            None => {
                let texts = options.argument_texts()?;
                let arguments = Arguments::read(&program, &texts, &mut console.sources)?;
                if let Some(warning) = arguments.probing_warning(&program) {
                    console.report(warning);
                }
                (arguments.structure(&program, limits)?, texts)
            }
        };
        let title = Lesson::title_for(&format!("{} {}", name(&options.file), words.join(" ")));
        Ok(Exhibit { title, runnable: Runnable::Given(program), input, limits, project: None })
    }
}
