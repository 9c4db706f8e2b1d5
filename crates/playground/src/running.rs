//! Runs the term, or the user's program on its arguments.

use crate::failure::{Outcome, Shown, notices};
use crate::progress::{OnProgress, Progress};
use crate::replies::{Cost, Run};
use crate::work::{Mode, Work};
use prstv_driver::{Answer, Loaded, Printable, Purpose, RunSettings, run_on_terms};
use prstv_syntax::{Diagnostic, Sources, Watch};
use std::ops::ControlFlow;

/// A longer text would freeze the page while it is laid out.
const MOST_SHOWN_BYTES: usize = 100_000;

pub fn run(work: &Work, on_progress: OnProgress<'_>) -> Outcome<Run> {
    let report = |steps| {
        on_progress(Progress::Steps(steps));
        ControlFlow::Continue(())
    };
    let settings = RunSettings { watch: Watch::new(&report), ..RunSettings::default() };
    match work.mode {
        Mode::Translate => {
            let Loaded { project, sources, .. } = work.load_with_term()?;
            let query = &project.queries().shown(&sources)?[0];
            let prepared = project.prepare(query, work.options(), Purpose::Result);
            let prepared = prepared.shown(&sources)?;
            let answer = prepared.run(settings).shown(&sources)?;
            describe(&answer, prepared.notices.clone(), &sources)
        }
        Mode::Exercise => {
            let mut sources = Sources::default();
            let (program, arguments) = work.program_with_arguments(&mut sources)?;
            let warnings = Vec::from_iter(arguments.probing_warning(&program));
            let answer = run_on_terms(&program, arguments, settings).shown(&sources)?;
            describe(&answer, warnings, &sources)
        }
    }
}

fn describe(answer: &Answer, mut remarks: Vec<Diagnostic>, sources: &Sources) -> Outcome<Run> {
    let mut values = Vec::new();
    for value in answer.printable().shown(sources)? {
        let value = value.shown(sources)?;
        if let Printable::Undefined(why) = value {
            remarks.push(why.clone());
        }
        let mut bytes = vec![0; MOST_SHOWN_BYTES];
        let mut room = &mut bytes[..];
        if value.write(&mut room).is_err() {
            let cut = Diagnostic::note("only the first 100,000 bytes of the result are shown");
            remarks.push(cut.hint("the command `prstv run` prints all of it"));
        }
        let length = MOST_SHOWN_BYTES - room.len();
        values.push(String::from_utf8_lossy(&bytes[..length]).into_owned());
    }
    remarks.extend(answer.notes.iter().map(Diagnostic::note));
    Ok(Run {
        values,
        cost: answer.cost.map(|cost| Cost { steps: cost.steps, nodes: cost.peak_nodes }),
        style: answer.translation.map(|translation| translation.style.name()),
        notices: notices(remarks, sources),
    })
}
