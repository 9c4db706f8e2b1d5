//! The page that `prstv explain` writes.

use crate::failure::{Outcome, Shown};
use crate::work::{Mode, Work};
use prstv_driver::{Exhibit, GivenLimits, Input, Loaded, Subject};
use prstv_syntax::Sources;
use prstv_teach::Lesson;

/// A lesson shows only the start of a long run, and a student's program may never end.
const MOST_WRITTEN_STEPS: u64 = 10_000_000;

pub fn page(work: &Work) -> Outcome<String> {
    let (subject, steps, sources) = match work.mode {
        Mode::Translate => {
            let Loaded { project, sources, .. } = work.load_with_term()?;
            (Subject::Term(project, work.options()), None, sources)
        }
        Mode::Exercise => {
            let mut sources = Sources::default();
            let (program, arguments) = work.program_with_arguments(&mut sources)?;
            let title = format!("{} {}", work.program.name, work.arguments_for(&program).join(" "));
            let input = Input::Arguments(arguments);
            let subject = Subject::Program { title, program, input };
            (subject, Some(MOST_WRITTEN_STEPS), sources)
        }
    };
    // The lesson covers the page, so there is no place for notices. Run shows the same ones.
    let exhibit = Exhibit::prepare(subject, GivenLimits { steps, nodes: None }, &sources, &drop);
    Ok(Lesson::of(&exhibit.shown(&sources)?, &sources).shown(&sources)?.page().0)
}
