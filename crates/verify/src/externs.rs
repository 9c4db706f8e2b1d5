//! Gives the direct evaluator its `extern` functions, by running their programs as they stand.

use crate::{Interpreter, Runner};
use prstv_algebra::{Term, Terms};
use prstv_eval::Stop;
use prstv_expand::FunctionId;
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

impl prstv_eval::Externs for ExternRunners<'_> {
    fn call(
        &self,
        function: prstv_check::tree::DefinitionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        match self.runners[&FunctionId(function as u32)].on_terms_watched(
            terms,
            arguments,
            self.limits,
            watch,
        ) {
            Ok(finished) => Ok(finished.outputs[0].clone().unwrap_or(None)),
            Err(Limit::Steps) => Err(Stop::Steps),
            Err(Limit::Nodes | Limit::Memory) => Err(Stop::Nodes),
            Err(Limit::Cancelled) => Err(Stop::Cancelled),
        }
    }
}
