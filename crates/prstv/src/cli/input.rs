//! What `run`, `explain` and `draw` are given: definitions and a term, or a program and its input.

use super::console::{Console, Outcome, argument_text, is_program};
use super::options::{LimitOptions, StyleOptions};
use clap::Args;
use prstv_driver::{Project, open_definitions, read_verbatim};
use prstv_stv::{Limits, NamedStructure, Program, fill_inverses, read_structure};
use prstv_syntax::{Diagnostic, shell_word};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct InputOptions {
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

impl InputOptions {
    pub fn is_definitions(&self) -> bool {
        !is_program(&self.file) && self.structure.is_none()
    }

    /// The definitions, with their term.
    pub fn project(&self, console: &mut Console) -> Outcome<Project> {
        console.project(&self.file, self.term()?)
    }

    pub fn program(&self, console: &mut Console) -> Outcome<Program> {
        self.style.refuse()?;
        console.program(&self.file)
    }

    pub fn limits_for(&self, program: &Program) -> Limits {
        self.limits.given().for_program(program)
    }

    pub fn argument_texts(&self) -> Result<Vec<String>, Diagnostic> {
        self.arguments.iter().map(|text| argument_text(text)).collect()
    }

    /// The term that definitions are run on, if one is given.
    fn term(&self) -> Result<Option<&str>, Diagnostic> {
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
                format!("put the whole term in quotes: {}", shell_word(&self.arguments.join(" ")))
            }
            None => {
                let call = format!("{function}({})", rest.join(", "));
                format!("write the call as one term, in quotes: {}", shell_word(&call))
            }
        };
        Err(Diagnostic::usage("definitions are run on one term").hint(hint))
    }
}

pub fn read_structure_file(
    console: &mut Console,
    program: &mut Program,
    path: &Path,
) -> Outcome<NamedStructure> {
    let (name, text) = (path.display().to_string(), read_verbatim(path)?);
    let mut named = read_structure(&name, &text, &mut console.sources, &mut program.vocabulary)?;
    fill_inverses(program, &mut named.structure);
    console.report(named.warnings.clone());
    Ok(named)
}
