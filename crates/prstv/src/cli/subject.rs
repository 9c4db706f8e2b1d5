//! What `run`, `explain` and `draw` work on: a translation on a term, or a given program on its input.

use super::console::{Console, Outcome, argument_text, is_program};
use super::eval::queries;
use super::options::{LimitOptions, StyleOptions};
use clap::Args;
use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_driver::{Project, open_definitions, read_arguments, read_file, run_stopped};
use prstv_stv::{Limits, NamedStructure, Program, Structure, input_structure, read_structure};
use prstv_syntax::{Diagnostic, Diagnostics};
use prstv_teach::{Origin, bare_input};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct SubjectOptions {
    /// Definitions (a .pr, .rec or .ari file, or a library module), or an .stv program
    pub file: PathBuf,
    /// For definitions, one term [default: a REC file's EVAL terms]; for a program, its arguments.
    /// `-` reads one from standard input
    #[arg(value_name = "TERM")]
    pub arguments: Vec<String>,
    /// Run the program on this structure; `run` prints the final one
    #[arg(long, value_name = "S.json", conflicts_with = "arguments")]
    pub structure: Option<PathBuf>,
    #[command(flatten)]
    pub style: StyleOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

pub struct Subject {
    pub title: String,
    pub program: Program,
    pub input: Structure,
    pub limits: Limits,
    /// `None` for a given program.
    project: Option<Project>,
}

impl Subject {
    pub fn origin(&self) -> Origin<'_> {
        self.project.as_ref().map_or(Origin::Written, |project| {
            Origin::Translated(project, &project.definitions.queries[0])
        })
    }
}

impl SubjectOptions {
    pub fn load(&self, console: &mut Console) -> Outcome<Subject> {
        if !is_program(&self.file) && self.structure.is_none() {
            return self.translated(console);
        }
        self.style.refuse()?;
        let (mut program, _) = console.program(&self.file)?;
        let limits = self.limits.for_program(&program);
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().display().to_string();
        let (input, words) = match &self.structure {
            Some(path) => {
                (read_structure_file(console, &mut program, path)?.structure, vec![name(path)])
            }
            None => {
                let texts = self.argument_texts()?;
                let mut terms = Terms::default();
                let arguments = read_arguments(&program, &texts, &mut terms, &mut console.sources)?;
                (term_input(&program, &terms, &arguments, limits)?, texts)
            }
        };
        let title = title(&format!("{} {}", name(&self.file), words.join(" ")));
        Ok(Subject { title, program, input, limits, project: None })
    }

    pub fn argument_texts(&self) -> Result<Vec<String>, Diagnostic> {
        self.arguments.iter().map(|text| argument_text(text)).collect()
    }

    /// The term that definitions are run on, if one is given.
    pub fn term(&self) -> Result<Option<&str>, Diagnostic> {
        let [function, rest @ ..] = &self.arguments[..] else { return Ok(None) };
        if rest.is_empty() {
            return Ok(Some(function));
        }
        // The file may be a program whose name is mistyped.
        open_definitions(&self.file)?;
        let hint = match self.arguments.iter().find(|word| word.starts_with(['—', '–', '−']))
        {
            Some(option) => {
                let name = option.trim_start_matches(['—', '–', '−', '-']);
                format!("an option starts with two plain hyphens: `--{name}`")
            }
            None if self
                .arguments
                .iter()
                .any(|word| word.matches('(').count() != word.matches(')').count()) =>
            {
                format!("put the whole term in quotes: '{}'", self.arguments.join(" "))
            }
            None => {
                format!("write the call as one term, in quotes: '{function}({})'", rest.join(", "))
            }
        };
        Err(Diagnostic::usage("definitions are run on one term").hint(hint))
    }

    fn translated(&self, console: &mut Console) -> Outcome<Subject> {
        let options = self.style.options()?;
        let project = console.project(&self.file, self.term()?)?;
        let [query] = queries(&project, &self.file)? else {
            let hint = "give the one to show after the file, in quotes";
            return Err(Diagnostic::usage("the file does not have exactly one term")
                .hint(hint)
                .into());
        };
        let program = match query.function {
            Some(function) => project.translate(function, options)?.program,
            None => bare_input(&project.definitions.algebra, query.sort),
        };
        let limits = self.limits.for_program(&program);
        let input = term_input(&program, &project.definitions.terms, &query.arguments, limits)?;
        let title = title(&console.sources.text(query.span.file)[query.span.range()]);
        Ok(Subject { title, program, input, limits, project: Some(project) })
    }
}

/// The structure of a program's arguments, if it is within the `limits`.
pub fn term_input(
    program: &Program,
    terms: &Terms,
    arguments: &[Term],
    limits: Limits,
) -> Result<Structure, Diagnostic> {
    input_structure(program, terms, arguments, limits.nodes)
        .map_err(|limit| run_stopped(limit, limits))
}

fn title(text: &str) -> String {
    const LONGEST: usize = 200;
    let line = text.split_whitespace().join(" ");
    line.char_indices().nth(LONGEST).map_or(line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

pub fn read_structure_file(
    console: &mut Console,
    program: &mut Program,
    path: &Path,
) -> Outcome<NamedStructure> {
    let file = read_file(path)?;
    let id = console.sources.add(&file.name, &file.text);
    let mut named = read_structure(id, &file.text, &mut program.vocabulary)?;
    let mut warnings = Diagnostics::default();
    named.undeclared.drain(..).for_each(|warning| warnings.push(warning));
    console.report(warnings);
    Ok(named)
}
