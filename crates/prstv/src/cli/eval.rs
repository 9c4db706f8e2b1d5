use super::console::{Console, Outcome};
use super::options::{FormOptions, LimitOptions};
use super::output::AnswerPrinter;
use super::spinner::with_spinner;
use super::trace::FormatName;
use clap::Args;
use prstv_syntax::{Diagnostic, count};
use prstv_teach::{DerivationFormat, write_derivation};
use std::io::{self, BufWriter, Write};

use prstv_driver::{RunSettings, Value};
use std::path::PathBuf;

/// Evaluate a term by its equations, without STV
#[derive(Args)]
#[command(after_help = "Examples:
  prstv eval nat 'factorial(5)'
  prstv eval nat 'add(2, 3)' --trace")]
pub struct Eval {
    /// A .pr, .rec or .ari file, or a library module
    defs: PathBuf,
    /// The term, or `-` to read it from standard input [default: a REC file's EVAL terms]
    term: Option<String>,
    #[command(flatten)]
    form: FormOptions,
    #[command(flatten)]
    limits: LimitOptions,
    /// Show each equation that is applied, on standard error; `--trace=json` as a line of JSON
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    trace: Option<FormatName>,
    /// Print the trace on standard output, in place of the result
    #[arg(long, requires = "trace")]
    trace_only: bool,
    /// Write the trace as LaTeX, to be included in a document
    #[arg(long, requires = "trace")]
    latex: bool,
}

impl Eval {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let project = console.project(&self.defs, self.term.as_deref())?;
        let settings = RunSettings {
            limits: self.limits.given(),
            form: self.form.form(),
            ..RunSettings::default()
        };
        let (format, mut printer) = (self.format()?, AnswerPrinter::new());
        let tracing = format.map(DerivationFormat::tracing).unwrap_or_default();
        for query in project.queries()? {
            let (answer, derivation) = with_spinner("evaluating", "equations", |watch| {
                project.derive(query, RunSettings { watch, ..settings }, tracing)
            });
            if let Some(format) = format {
                let out: Box<dyn Write> =
                    if self.trace_only { Box::new(io::stdout()) } else { Box::new(io::stderr()) };
                write_derivation(derivation.lines, format, &mut BufWriter::new(out))?;
            }
            if derivation.left_out > 0 {
                let (shown, rest) = (tracing.lines, count(derivation.left_out, "further call"));
                console.report(
                    Diagnostic::warning(format!(
                        "the trace ends after {shown} calls, and leaves out {rest}"
                    ))
                    .hint("trace a smaller input"),
                );
            }
            let answer = answer?;
            if !self.trace_only {
                printer.print(console, &answer)?;
            } else if let Value::Undefined(why) = &answer.values[0] {
                printer.status = console.report(why.clone());
            }
            if !printer.pipe_is_open() {
                break;
            }
        }
        Ok(printer.status)
    }

    fn format(&self) -> Result<Option<DerivationFormat>, Diagnostic> {
        Ok(match (self.trace, self.latex) {
            (None, _) => None,
            (Some(FormatName::Text), false) => Some(DerivationFormat::Text),
            (Some(FormatName::Text), true) => Some(DerivationFormat::Latex),
            (Some(FormatName::Json), false) => Some(DerivationFormat::JsonLines),
            (Some(FormatName::Json), true) => {
                return Err(Diagnostic::usage("a trace is either JSON or LaTeX")
                    .hint("leave out `=json`, or `--latex`"));
            }
        })
    }
}
