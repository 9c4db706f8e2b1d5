use super::console::{Console, Outcome, Status, is_program};
use super::options::SortOptions;
use super::output::Destination;
use clap::Args;
use prstv_driver::{Derived, Means, derive_from_program};
use prstv_syntax::Diagnostic;
use prstv_teach::latex_equations;
use std::path::PathBuf;

/// Define a function, or what a program computes, by composition and recurrence alone
#[derive(Args)]
#[command(after_help = "Examples:
  prstv derive nat fib
  prstv derive nat mul --combinators
  prstv derive add.stv -o add.pr")]
pub struct Derive {
    /// A .pr, .rec or .ari file, a library module, or an STV program
    defs: PathBuf,
    /// The function to derive; a program needs none
    function: Option<String>,
    /// Use only Z, S, P, Cn and Pr, for a function on numbers
    #[arg(long)]
    combinators: bool,
    /// Write LaTeX, to be included in a document
    #[arg(long)]
    latex: bool,
    #[command(flatten)]
    sorts: SortOptions,
    #[command(flatten)]
    destination: Destination,
}

impl Derive {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let is_latex = self.latex || self.destination.is_latex();
        let derived = match is_program(&self.defs) {
            true => self.of_program(console)?,
            false => self.of_function(console)?,
        };
        if derived.function != self.function.as_deref().unwrap_or("main") {
            let note =
                format!("in the derived file, the function is called `{}`", derived.function);
            console.report(Diagnostic::note(note));
        }
        let text = if is_latex { latex_equations(&derived) } else { derived.text() };
        self.destination.write(console, &text)?;
        Ok(Status::Done)
    }

    fn of_program(&self, console: &mut Console) -> Outcome<Derived> {
        if self.function.is_some() || self.combinators {
            return Err(Diagnostic::usage("a program is derived whole, and not with combinators")
                .hint("leave out the function and `--combinators`")
                .into());
        }
        let program = console.program(&self.defs)?;
        Ok(derive_from_program(&program, &console.sources)?)
    }

    fn of_function(&self, console: &mut Console) -> Outcome<Derived> {
        let project = console.project_at(&self.defs, &self.sorts.chosen()?)?;
        let name = self.function.as_deref().ok_or_else(|| {
            Diagnostic::usage("name the function to derive")
                .hint("`prstv check` lists the functions")
        })?;
        let function = project.definitions.function_named(name)?;
        let means = if self.combinators { Means::Combinators } else { Means::Recurrence };
        let derived = project.strict_form(function, means)?;
        if let Some(note) = project.open_sorts(&[function])? {
            console.report(note);
        }
        Ok(derived)
    }
}
