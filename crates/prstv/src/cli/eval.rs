use super::console::{Console, Outcome, Status};
use super::options::{FormOptions, LimitOptions};
use super::output::print_result;
use clap::Args;
use prstv_driver::{Method, Project};
use prstv_pr::{Format, Query};
use prstv_stv::Limits;
use prstv_syntax::Diagnostic;
use std::path::{Path, PathBuf};

/// Evaluate a term by its equations, without STV
#[derive(Args)]
#[command(after_help = "Example:
  prstv eval nat 'factorial(5)'")]
pub struct Eval {
    /// A .pr, .rec or .ari file, or a library module
    defs: PathBuf,
    /// The term, or `-` to read it from standard input [default: a REC file's EVAL terms]
    term: Option<String>,
    #[command(flatten)]
    form: FormOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Eval {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let project = console.project(&self.defs, self.term.as_deref())?;
        let (limits, mut status) = (self.limits.or(Limits::default()), Status::Done);
        for query in queries(&project, &self.defs)? {
            let mut terms = project.definitions.terms.clone();
            project.check_room(query, Method::Evaluation, limits, Some(self.form.form()))?;
            let result = project.evaluate(query, &mut terms, limits)?;
            let value = result.as_ref().ok().copied();
            let is_read = print_result(
                &project.definitions.algebra,
                &terms,
                self.form.form(),
                query.sort,
                value,
            )?;
            if let Err(why) = result {
                status = console.report(why);
            }
            if !is_read {
                break;
            }
        }
        Ok(status)
    }
}

/// The terms to compute. Only a REC file may have none.
pub fn queries<'a>(project: &'a Project, defs: &Path) -> Result<&'a [Query], Diagnostic> {
    let definitions = &project.definitions;
    if !definitions.queries.is_empty() || Format::of(&defs.to_string_lossy()) == Format::Rec {
        return Ok(&definitions.queries);
    }
    let first = definitions.own_functions().first().map(|&id| definitions[id].label.clone());
    let example =
        format!("give one after the definitions, in quotes: '{}(…)'", first.unwrap_or("f".into()));
    Err(Diagnostic::usage("there is no term to compute").hint(example))
}
