//! Compares the translation, or the user's program, with direct evaluation.

use crate::failure::{Outcome, Shown};
use crate::progress::{OnProgress, Progress};
use crate::replies::{Cause, Marking, Mismatch, Stop};
use crate::work::{Mode, Work};
use itertools::Itertools;
use prstv_algebra::{Form, Printer};
use prstv_driver::{Loaded, ProgramOrigin, Project, Row, read_program, table};
use prstv_expand::FunctionId;
use prstv_syntax::{Diagnostics, shell_word};
use prstv_verify::{Author, Confidence, Report, Settings};
use std::path::Path;

const MOST_ARGUMENT_BYTES: usize = 100_000;
pub const START_AGAIN: &str = "the button Start again gives fresh declarations";

pub fn verify(work: &Work, on_progress: OnProgress<'_>) -> Outcome<Marking> {
    let Loaded { project, mut sources, .. } = work.load()?;
    let (function, settings) = (work.function(&project)?, Settings::default());
    let advance = |share| on_progress(Progress::Cases(share));
    let (row, report) = match work.mode {
        Mode::Translate => {
            let options = work.options();
            let translation = project.translate(function, options).shown(&sources)?;
            let report = project
                .verify_translation(function, (&translation, options), settings, &advance)
                .shown(&sources)?;
            let command = &format!("prstv run {}", shell_word(&work.definitions.name));
            let origin = ProgramOrigin::Translation { style: translation.style, command, options };
            let program = &translation.program;
            (Row::of(&project, &sources, function, program, &origin, (&report, settings)), report)
        }
        Mode::Exercise => {
            let written = read_program(&work.program.file(), &mut sources).shown(&sources)?;
            let hinted = |misfit| Diagnostics::from(misfit).with_hint(Some(START_AGAIN));
            let program = project.fit(function, &written).map_err(hinted).shown(&sources)?;
            let examiner = project.examiner(function, settings).shown(&sources)?;
            let report = examiner.compare(&program, Author::User, &advance);
            let causes = &examiner.causes(&program, &report, &sources);
            let origin = ProgramOrigin::File { path: Path::new(&work.program.name), causes };
            let mut row =
                Row::of(&project, &sources, function, &program, &origin, (&report, settings));
            row.require_stv();
            (row, report)
        }
    };
    Ok(marking(row, failing_arguments(&project, function, &report)))
}

fn marking(row: Row, failing_arguments: Option<Vec<String>>) -> Marking {
    let report = table(std::slice::from_ref(&row));
    let causes = row.causes.into_iter().map(|it| Cause {
        is_likely: it.confidence != Confidence::Possible,
        message: it.message,
        hint: it.hint,
        line: it.line,
        step: it.step,
    });
    let stops = row.stops.into_iter();
    Marking {
        function: row.function,
        verdict: row.verdict.to_string(),
        reason: row.reason,
        agreed: row.cases.agreed,
        mismatched: row.cases.mismatched,
        with_leftovers: row.cases.with_leftovers,
        mismatch: row.mismatch.map(|it| Mismatch {
            call: it.call,
            expected: it.expected,
            found: it.found,
        }),
        causes: causes.collect(),
        stops: stops
            .map(|it| Stop { message: it.message, cases: it.cases, first: it.first })
            .collect(),
        report,
        failing_arguments,
    }
}

/// Those of the smallest mismatch, or else of the first case that was stopped.
fn failing_arguments(project: &Project, id: FunctionId, report: &Report) -> Option<Vec<String>> {
    let mismatch = report.mismatch.as_ref().map(|mismatch| &mismatch.arguments);
    let arguments = mismatch.or(report.first_stopped.as_ref().map(|(arguments, _)| arguments))?;
    let printer = Printer::new(&project.definitions.algebra, &report.terms, Form::Literals);
    let typed = project.definitions[id].parameters.iter().zip(arguments);
    Some(typed.map(|(&s, &t)| printer.abridged(s, t, MOST_ARGUMENT_BYTES)).collect_vec())
}
