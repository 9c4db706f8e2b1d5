use super::console::{Console, Outcome};
use super::options::{FormOptions, LimitOptions};
use super::output::AnswerPrinter;
use super::spinner::with_spinner;
use clap::Args;
use prstv_driver::RunSettings;
use std::path::PathBuf;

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
        let settings = RunSettings {
            limits: self.limits.given(),
            form: self.form.form(),
            ..RunSettings::default()
        };
        let mut printer = AnswerPrinter::new();
        for query in project.queries()? {
            let answer = with_spinner("evaluating", "equations", |watch| {
                project.evaluate(query, RunSettings { watch, ..settings })
            });
            printer.print(console, &answer?)?;
            if !printer.pipe_is_open() {
                break;
            }
        }
        Ok(printer.status)
    }
}
