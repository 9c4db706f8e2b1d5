//! Reads what `explain` or `draw` is asked to show.

use super::console::{Console, Outcome};
use super::input::{InputOptions, read_structure_file};
use prstv_driver::{Arguments, Exhibit, Input, Subject};
use std::path::Path;

pub fn load(options: &InputOptions, console: &mut Console) -> Outcome<Exhibit> {
    let subject = subject(options, console)?;
    let report = |notice| _ = console.report(notice);
    Ok(Exhibit::prepare(subject, options.limits.given(), &console.sources, &report)?)
}

fn subject(options: &InputOptions, console: &mut Console) -> Outcome<Subject> {
    if options.is_definitions() {
        let style = options.style.options()?;
        return Ok(Subject::Term(options.project(console)?, style));
    }
    let mut program = options.program(console)?;
    let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let (input, words) = match &options.structure {
        Some(path) => {
            let named = read_structure_file(console, &mut program, path)?;
            (Input::Structure(named.structure), name(path))
        }
        None => {
            let texts = options.argument_texts()?;
            let arguments = Arguments::read(&program, &texts, &mut console.sources)?;
            (Input::Arguments(arguments), texts.join(" "))
        }
    };
    let title = format!("{} {words}", name(&options.file));
    Ok(Subject::Program { title, program, input })
}
