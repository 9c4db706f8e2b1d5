//! Gives the direct evaluator its `extern` functions, by running their programs as they stand.

use crate::{Interpreter, Runner};
use prstv_algebra::{Term, Terms};
use prstv_pr::{FunctionId, Stop};
use prstv_stv::{Limit, Limits};
use prstv_syntax::Watch;
use prstv_translate::Externs;
use rustc_hash::FxHashMap;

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
}

impl prstv_pr::Externs for ExternRunners<'_> {
    fn call(
        &self,
        function: FunctionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        match self.runners[&function].on_terms_watched(terms, arguments, self.limits, watch) {
            Ok(finished) => Ok(finished.outputs[0].clone().unwrap_or(None)),
            Err(Limit::Steps) => Err(Stop::Steps),
            Err(Limit::Nodes | Limit::Memory) => Err(Stop::Nodes),
            Err(Limit::Cancelled) => Err(Stop::Cancelled),
        }
    }
}
