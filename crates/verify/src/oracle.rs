//! A function's cases, with the result of direct evaluation on each.

use crate::cases::Cases;
use crate::direct::{Direct, Evaluated, Expected};
use crate::{ExternRunners, Interpreter, Runner, Settings};
use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_check::tree::DefinitionId;
use prstv_expand::{Definitions, FunctionId, Origin};
use prstv_schemes::Analysis;
use prstv_stv::{Limits, Program, probes};
use prstv_translate::Externs;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// How many cases one parallel task takes. It is fixed, so that the report is the same on any
/// number of cores.
const CASES_PER_TASK: usize = 25;

/// The inputs that a function is tried on, and the result that a program must give on each.
pub struct Oracle<'a> {
    pub(crate) definitions: &'a Definitions,
    pub(crate) analysis: &'a Analysis,
    externs: ExternRunners<'a>,
    pub(crate) function: FunctionId,
    pub(crate) settings: Settings,
    /// How many of the cases are the smallest inputs.
    pub(crate) exhaustive: usize,
    pub(crate) tasks: Vec<Task>,
}

pub(crate) struct Task {
    pub terms: Terms,
    pub cases: Vec<Case>,
    applied: FxHashSet<(DefinitionId, usize)>,
}

pub(crate) struct Case {
    /// Its place among all the cases.
    pub number: usize,
    pub arguments: Vec<Term>,
    pub expected: Expected,
    /// How many equations direct evaluation applied.
    pub equations: u64,
    /// Whether it is undefined because calls nest deeper than a measure allows.
    pub outruns_measure: bool,
}

impl<'a> Oracle<'a> {
    /// Neither the function nor any that it calls may have a fault in its definition.
    pub fn new(
        definitions: &'a Definitions,
        analysis: &'a Analysis,
        externs: &'a Externs,
        function: FunctionId,
        settings: Settings,
    ) -> Oracle<'a> {
        let cases = Cases::of(definitions, analysis, function, &settings);
        Oracle::of_cases(definitions, analysis, externs, function, settings, &cases)
    }

    /// The oracle of the function's large cases, for [`Oracle::add_to`]; `None` if it has none.
    pub fn of_large_cases(
        definitions: &'a Definitions,
        analysis: &'a Analysis,
        externs: &'a Externs,
        function: FunctionId,
        settings: Settings,
    ) -> Option<Oracle<'a>> {
        let cases = Cases::large(definitions, function, &settings);
        let has_cases = !cases.inputs.is_empty();
        has_cases
            .then(|| Oracle::of_cases(definitions, analysis, externs, function, settings, &cases))
    }

    fn of_cases(
        definitions: &'a Definitions,
        analysis: &'a Analysis,
        externs: &'a Externs,
        function: FunctionId,
        settings: Settings,
        cases: &Cases,
    ) -> Oracle<'a> {
        let externs = ExternRunners::new(externs, settings.limits);
        let (exhaustive, tasks) = (cases.exhaustive, Vec::new());
        let mut oracle =
            Oracle { definitions, analysis, externs, function, settings, exhaustive, tasks };
        let task = |(at, inputs)| {
            oracle.with_direct(|direct| {
                oracle.task(direct, &cases.terms, at * CASES_PER_TASK, inputs)
            })
        };
        oracle.tasks = cases.inputs.par_chunks(CASES_PER_TASK).enumerate().map(task).collect();
        oracle
    }

    fn task(
        &self,
        direct: &mut Direct<'_>,
        source: &Terms,
        first: usize,
        inputs: &[Vec<Term>],
    ) -> Task {
        let algebra = &self.definitions.algebra;
        let (mut terms, mut cases) = (Terms::default(), Vec::new());
        for (number, input) in (first..).zip(inputs) {
            // What an evaluation builds on the way is dropped with `scratch`.
            let mut scratch = Terms::default();
            let arguments = self.copy_all(&mut scratch, source, input);
            let Evaluated { expected, outrun, .. } = direct.evaluate(&mut scratch, &arguments);
            cases.push(Case {
                number,
                expected: expected
                    .map(|value| value.map(|t| terms.copy_from(algebra, &scratch, t))),
                arguments: self.copy_all(&mut terms, source, input),
                equations: direct.evaluator.steps,
                outruns_measure: outrun.is_some(),
            });
        }
        Task { terms, cases, applied: direct.evaluator.applied().collect() }
    }

    /// Drops the cases that `program` does not finish within the `limits`.
    pub fn keep_cases_finished_by(&mut self, program: &Program, limits: Limits) {
        let runner = Runner::new(program, Interpreter::Fast);
        self.tasks.par_iter_mut().for_each(|Task { terms, cases, .. }| {
            cases.retain(|case| runner.on_terms(terms, &case.arguments, limits).is_ok());
        });
    }

    /// About how many probes it takes to find an input.
    pub(crate) fn probes(&self, terms: &Terms, arguments: &[Term]) -> u64 {
        let typed = self.definitions[self.function].parameters.iter().zip(arguments);
        let each = typed.map(|(&sort, &term)| probes(&self.definitions.algebra, terms, sort, term));
        each.fold(0, u64::saturating_add)
    }

    pub(crate) fn with_direct<T>(&self, work: impl FnOnce(&mut Direct<'_>) -> T) -> T {
        let externs = self.externs.metered();
        work(&mut Direct::new(self.definitions, self.function, &externs, self.settings))
    }

    /// The written equations of the function, and of all that it calls, that no case applied.
    pub(crate) fn unreached_equations(&self) -> Vec<(DefinitionId, usize)> {
        let applied: FxHashSet<_> = self.tasks.iter().flat_map(|task| &task.applied).collect();
        let needed =
            self.analysis.needed_by(self.function).into_iter().map(|id| &self.definitions[id]);
        // The user did not write an operator's equations, and need not reach each copy's.
        let own = needed.filter(|function| function.origin != Origin::Expansion);
        let equations = own.flat_map(|function| {
            function.equations().iter().map(|each| (function.source().0, each.clause))
        });
        equations.dedup().filter(|equation| !applied.contains(equation)).collect()
    }

    pub(crate) fn copy_all(&self, terms: &mut Terms, source: &Terms, all: &[Term]) -> Vec<Term> {
        all.iter().map(|&term| terms.copy_from(&self.definitions.algebra, source, term)).collect()
    }
}
