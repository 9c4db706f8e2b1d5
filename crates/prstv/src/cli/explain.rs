use super::console::{Console, Outcome};
use super::output::Destination;
use super::subject::SubjectOptions;
use clap::Args;
use prstv_driver::Method;
use prstv_stv::Limits;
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
    subject: SubjectOptions,
    #[command(flatten)]
    destination: Destination,
}

impl Explain {
    pub fn execute(self, console: &mut Console) -> Outcome {
        if self.destination.ends_in(&["pdf", "png", "svg", "tex"]) {
            let wrong = Diagnostic::usage("a lesson is a web page");
            return Err(wrong.hint("write it to an .html file; `prstv draw` makes figures").into());
        }
        let subject = self.subject.load(console)?;
        if let Origin::Translated(project, query) = subject.origin() {
            if query.function.is_none() {
                let idle =
                    Diagnostic::usage("the term calls no function, so there is no run to explain");
                return Err(idle
                    .at(query.span)
                    .hint("apply a function to it, or see its structure with `prstv draw`")
                    .into());
            }
            // A run that the user's own low limit stops is still worth a lesson.
            let nodes = subject.limits.nodes.max(Limits::DEFAULT_NODES);
            project.check_room(
                query,
                Method::Translation,
                Limits { nodes, ..subject.limits },
                None,
            )?;
        }
        let lesson = Lesson {
            title: &subject.title,
            program: &subject.program,
            origin: subject.origin(),
            input: &subject.input,
            limits: subject.limits,
        };
        let (page, remarks) = lesson.page();
        self.destination.write(console, &page)?;
        let mut diagnostics = Diagnostics::default();
        remarks.into_iter().for_each(|remark| diagnostics.push(remark));
        Ok(console.report(diagnostics))
    }
}
