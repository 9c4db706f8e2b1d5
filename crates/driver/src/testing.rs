//! What the tests beside each job share.

use crate::{Loaded, Memory, RunSettings, Workspace};
use prstv_read::File;
use prstv_syntax::{Diagnostic, Watch, with_deep_stack};
use std::cell::RefCell;
use std::ops::ControlFlow;

pub fn workspace(name: &str, source: &str) -> Workspace {
    Workspace::open(File::new(name, source), &Memory::default())
}

/// The value of the term; or the messages, if there is an error.
pub fn value_of(Loaded { project, sources, diagnostics }: &Loaded) -> String {
    if diagnostics.has_errors() {
        return diagnostics.render(sources, false);
    }
    let answer = project.evaluate(&project.definitions.queries[0], RunSettings::default());
    answer.unwrap().texts().unwrap().remove(0).unwrap()
}

/// Cancels an `endless` computation at its third report, and expects it to stop with `message`.
pub fn assert_reports_until_cancelled(
    message: &str,
    endless: impl FnOnce(Watch<'_>) -> Option<Diagnostic>,
) {
    let reports = RefCell::new(Vec::new());
    let record = |steps| {
        reports.borrow_mut().push(steps);
        if reports.borrow().len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    assert_eq!(with_deep_stack(|| endless(Watch::new(&record))).unwrap().unwrap().message, message);
    let intervals: Vec<u64> = reports.take().iter().map(|steps| steps / Watch::INTERVAL).collect();
    assert_eq!(intervals, [1, 2, 3]);
}
