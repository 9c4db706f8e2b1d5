use super::console::{Console, Outcome};
use super::exhibit;
use super::input::InputOptions;
use super::output::Destination;
use clap::Args;
use prstv_syntax::{Diagnostic, Diagnostics};
use prstv_teach::Lesson;

/// Write a lesson: one HTML page that steps through a run, and works offline
#[derive(Args)]
#[command(after_help = "Examples:
  prstv explain nat 'add(2, 3)' -o add.html
  prstv explain nat 'mul(2, 2)' --style literal -o mul.html
  prstv explain examples/add.stv 2 3 -o add.html")]
pub struct Explain {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    destination: Destination,
}

impl Explain {
    pub fn execute(self, console: &mut Console) -> Outcome {
        if self.destination.ends_in(&["pdf", "png", "svg", "tex"]) {
            let wrong = Diagnostic::usage("a lesson is a web page");
            return Err(wrong.hint("write it to an .html file; `prstv draw` makes figures").into());
        }
        let exhibit = exhibit::load(&self.input, console)?;
        let (page, remarks) = Lesson::of(&exhibit, &console.sources)?.page();
        self.destination.write(console, &page)?;
        let mut diagnostics = Diagnostics::default();
        remarks.into_iter().for_each(|remark| diagnostics.push(remark));
        Ok(console.report(diagnostics))
    }
}
