//! Gives the direct evaluator its `extern` functions, by running their programs as they stand.

use crate::{Interpreter, Runner};
use prstv_algebra::{Term, Terms};
use prstv_check::tree::DefinitionId;
use prstv_eval::Stop;
use prstv_expand::FunctionId;
use prstv_stv::{Limit, Limits};
use prstv_syntax::Watch;
use prstv_translate::Externs;
use rustc_hash::FxHashMap;
use std::cell::Cell;

pub struct ExternRunners<'a> {
    runners: FxHashMap<FunctionId, Runner<'a>>,
    limits: Limits,
}

impl<'a> ExternRunners<'a> {
    /// The `limits` hold for each call.
    pub fn new(externs: &'a Externs, limits: Limits) -> ExternRunners<'a> {
        let runner = |(&id, program)| (id, Runner::new(program, Interpreter::Fast));
        ExternRunners { runners: externs.iter().map(runner).collect(), limits }
    }

    /// For evaluations whose calls share one budget.
    pub(crate) fn metered(&self) -> MeteredExterns<'_> {
        MeteredExterns { runners: self, spent: Cell::new(0), has_run_out: Cell::new(false) }
    }

    /// The result, and the steps that it took.
    fn run(
        &self,
        function: DefinitionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<(Option<Term>, u64), Stop> {
        let runner = &self.runners[&FunctionId(function as u32)];
        match runner.on_terms_watched(terms, arguments, self.limits, watch) {
            Ok(finished) => Ok((finished.outputs[0].clone().unwrap_or(None), finished.steps)),
            Err(Limit::Steps) => Err(Stop::Steps),
            Err(Limit::Nodes | Limit::Memory) => Err(Stop::Nodes),
            Err(Limit::Cancelled) => Err(Stop::Cancelled),
        }
    }
}

impl prstv_eval::Externs for ExternRunners<'_> {
    fn call(
        &self,
        function: DefinitionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        Ok(self.run(function, arguments, terms, watch)?.0)
    }
}

/// The evaluator counts a call of an `extern` as one equation, however long its program runs. So the
/// steps of those runs are counted here.
pub(crate) struct MeteredExterns<'a> {
    runners: &'a ExternRunners<'a>,
    spent: Cell<u64>,
    has_run_out: Cell<bool>,
}

impl MeteredExterns<'_> {
    /// Starts the budget of another case.
    pub fn reset(&self) {
        self.spent.set(0);
        self.has_run_out.set(false);
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn has_run_out(&self) -> bool {
        self.has_run_out.get()
    }
}

impl prstv_eval::Externs for MeteredExterns<'_> {
    fn call(
        &self,
        function: DefinitionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        let limit = self.runners.limits.steps;
        let run = if self.spent() < limit {
            self.runners.run(function, arguments, terms, watch)
        } else {
            Err(Stop::Steps)
        };
        self.spent
            .set(self.spent().saturating_add(run.as_ref().map_or(limit, |&(_, steps)| steps)));
        self.has_run_out.set(matches!(run, Err(Stop::Steps)));
        Ok(run?.0)
    }
}
