//! Warns before an `extern` searches a bare input for minutes.

use crate::long_search::{LongSearch, may_search};
use crate::project::Project;
use prstv_algebra::{Term, Terms};
use prstv_check::tree::DefinitionId;
use prstv_eval::{Externs, Stop};
use prstv_expand::{FunctionId, Query};
use prstv_stv::Limits;
use prstv_syntax::{Diagnostic, Remedy, Watch};
use prstv_verify::ExternRunners;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

/// A look ahead ends after this many equations, or steps of one extern,
const STEPS_TO_LOOK_AHEAD: u64 = 2_000_000;
/// or after this many reports of progress, since it may call externs often.
const REPORTS_TO_LOOK_AHEAD: u32 = 1_000;

/// Runs the externs of an evaluation, and warns its watch of the first long search.
pub struct WatchedExterns<'a> {
    project: &'a Project,
    runners: ExternRunners<'a>,
    watch: Watch<'a>,
    has_warned: Cell<bool>,
}

impl<'a> WatchedExterns<'a> {
    pub fn new(project: &'a Project, limits: Limits, watch: Watch<'a>) -> WatchedExterns<'a> {
        let runners = ExternRunners::new(&project.externs, limits);
        WatchedExterns { project, runners, watch, has_warned: Cell::new(false) }
    }
}

impl Externs for WatchedExterns<'_> {
    fn call(
        &self,
        definition: DefinitionId,
        arguments: &[Term],
        terms: &mut Terms,
        progress: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        let function = FunctionId(definition as u32);
        if !self.has_warned.get()
            && let Some(search) = LongSearch::of(&self.project.externs[&function], terms, arguments)
        {
            self.has_warned.set(true);
            let owner = format!(" of the extern `{}`", self.project.definitions[function].name);
            let remedy = Remedy::ExternWithInverses { declaration: search.declaration() };
            self.watch.warn(search.warning(&owner).hint(remedy));
        }
        // A short call makes no report of its own, but many of them take long.
        if progress.report(0).is_break() {
            return Err(Stop::Cancelled);
        }
        self.runners.call(definition, arguments, terms, progress)
    }
}

impl Project {
    /// A warning, if a short evaluation of the query comes to an extern that would search long. A
    /// run cannot tell, since it has the extern's arguments only as nodes.
    pub(crate) fn foresee_search(&self, function: FunctionId, query: &Query) -> Option<Diagnostic> {
        let needed = self.analysis.needed_by(function);
        needed.iter().filter_map(|id| self.externs.get(id)).find(|program| may_search(program))?;
        let (warning, reports) = (RefCell::new(None), Cell::new(0));
        let on_progress = |_| {
            reports.set(reports.get() + 1);
            let is_over = warning.borrow().is_some() || reports.get() > REPORTS_TO_LOOK_AHEAD;
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let on_warning = |found| *warning.borrow_mut() = Some(found);
        let watch = Watch::new(&on_progress).with_warnings(&on_warning);
        let limits = Limits { steps: STEPS_TO_LOOK_AHEAD, ..Limits::default() };
        self.apply_equations(
            query,
            &mut self.definitions.terms.clone(),
            limits,
            watch,
            Default::default(),
        );
        warning.take()
    }
}
