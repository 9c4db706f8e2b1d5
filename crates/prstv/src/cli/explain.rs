use super::console::{Console, Outcome};
use super::exhibit::Exhibit;
use super::input::InputOptions;
use super::output::Destination;
use clap::Args;
use prstv_syntax::{Diagnostic, Diagnostics};
use prstv_teach::{Lesson, Origin};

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
        let exhibit = Exhibit::load(&self.input, console)?;
        if let Origin::Translated(project, query) = exhibit.origin(&console.sources) {
            if query.function.is_none() {
                let idle =
                    Diagnostic::usage("the term calls no function, so there is no run to explain");
                return Err(idle
                    .at(query.span)
                    .hint("apply a function to it, or see its structure with `prstv draw`")
                    .into());
            }
            project.check_room_for_lesson(query, exhibit.limits)?;
        }
        let lesson = Lesson {
            title: &exhibit.title,
            program: exhibit.runnable.program(),
            map: exhibit.runnable.map(),
            origin: exhibit.origin(&console.sources),
            input: &exhibit.input,
            limits: exhibit.limits,
        };
        let (page, remarks) = lesson.page();
        self.destination.write(console, &page)?;
        let mut diagnostics = Diagnostics::default();
        remarks.into_iter().for_each(|remark| diagnostics.push(remark));
        Ok(console.report(diagnostics))
    }
}
