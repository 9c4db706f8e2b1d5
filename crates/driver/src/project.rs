//! Definitions with all that belongs to them: their schemes, and the programs of their externs.

use crate::messages::{evaluation_stopped, why_undefined};
use crate::read_program;
use prstv_algebra::{Term, Terms};
use prstv_pr::{
    Analysis, Body, Budget, Definitions, Evaluator, File, Files, FunctionId, Origin, Query, Scheme,
    Stop, load,
};
use prstv_stv::{Limits, Program, loop_without_variant};
use prstv_syntax::{Diagnostic, Diagnostics, Sources, Span, normalise};
use prstv_translate::{Externs, Options, Translation, fit_to_function, translate};
use prstv_verify::{ExternRunners, Oracle, Settings};

/// Without a limit of the user's, the evaluation of a function that may not halt has this one.
const STEPS_IF_REFUSED: u64 = 100_000_000;
/// How many equations are applied in search of the reason for an undefined result.
const STEPS_TO_EXPLAIN: u64 = 5_000_000;

pub struct Project {
    pub definitions: Definitions,
    pub analysis: Analysis,
    pub externs: Externs,
}

impl Project {
    /// Reads and checks `main`. If `diagnostics` then has errors, the result only serves to look
    /// for more.
    pub fn load(
        main: File,
        query: Option<&str>,
        files: &dyn Files,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Project {
        let definitions = load(main, query.map(normalise).as_deref(), files, sources, diagnostics);
        let analysis = Analysis::of(&definitions);
        analysis.warnings.iter().for_each(|warning| diagnostics.push(warning.clone()));
        let mut externs = Externs::default();
        for id in definitions.function_ids() {
            if let Body::Extern { path, span } = &definitions[id].body {
                match read_extern(&definitions, id, (path, *span), files, sources) {
                    Ok(program) => _ = externs.insert(id, program),
                    Err(faults) => faults.iter().for_each(|fault| diagnostics.push(fault.clone())),
                }
            }
        }
        Project { definitions, analysis, externs }
    }

    pub fn translate(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<Translation, Diagnostic> {
        translate(&self.definitions, &self.analysis, &self.externs, function, options)
    }

    /// The program that runs a query's function. A term with nested calls is a computation rather
    /// than a listing to read, so with no style it gets the optimised machine.
    pub fn translate_query(
        &self,
        function: FunctionId,
        mut options: Options,
    ) -> Result<Translation, Diagnostic> {
        options.optimise |=
            options.style.is_none() && self.definitions[function].origin == Origin::Query;
        self.translate(function, options)
    }

    pub fn oracle(
        &self,
        function: FunctionId,
        settings: Settings,
    ) -> Result<Oracle<'_>, Diagnostic> {
        self.check_usable(function)?;
        Ok(Oracle::new(&self.definitions, &self.analysis, &self.externs, function, settings))
    }

    /// Fails if the function cannot even be evaluated.
    pub fn check_usable(&self, function: FunctionId) -> Result<(), Diagnostic> {
        match self.analysis[function].unusable.map(|culprit| &self.definitions[culprit].body) {
            Some(Body::Unusable(why)) => Err(why.clone()),
            _ => Ok(()),
        }
    }

    /// Evaluates directly. `terms` must hold the query's arguments. The inner error says why the
    /// result is undefined.
    pub fn evaluate(
        &self,
        query: &Query,
        terms: &mut Terms,
        mut limits: Limits,
    ) -> Result<Result<Term, Diagnostic>, Diagnostic> {
        let Some(function) = query.function else { return Ok(Ok(query.arguments[0])) };
        self.check_usable(function)?;
        if limits.steps == u64::MAX && self.analysis[function].scheme == Scheme::Other {
            limits.steps = STEPS_IF_REFUSED;
        }
        let externs = ExternRunners::new(&self.externs, limits);
        let budget = Budget { steps: limits.steps, nodes: limits.nodes };
        let mut evaluator = Evaluator::new(&self.definitions, &self.analysis, &externs);
        match evaluator.call(terms, function, &query.arguments, budget) {
            Ok(value) => Ok(Ok(value)),
            Err(Stop::Undefined(at)) => Ok(Err(why_undefined(&self.definitions, terms, &at))),
            Err(stop) => Err(evaluation_stopped(&stop, limits)),
        }
    }

    /// Says why a run had no result. A program cannot tell, so this asks the equations.
    pub fn explain_undefined(&self, query: &Query, terms: &mut Terms) -> Diagnostic {
        let limits = Limits { steps: STEPS_TO_EXPLAIN, ..Limits::default() };
        if let Ok(Err(why)) = self.evaluate(query, terms, limits) {
            return why;
        }
        let needed = query.function.map(|id| self.analysis.needed_by(id)).unwrap_or_default();
        let measured = needed.iter().filter_map(|&id| self.definitions[id].measure.as_ref());
        let fault = Diagnostic::fault("the result is undefined").at(query.span);
        let fault =
            measured.fold(fault, |fault, m| fault.also(m.span, "this measure may be too small"));
        fault.hint("`prstv eval` names the call that has no value")
    }
}

fn read_extern(
    definitions: &Definitions,
    function: FunctionId,
    (path, span): (&str, Span),
    files: &dyn Files,
    sources: &mut Sources,
) -> Result<Program, Diagnostics> {
    let file = files.read(sources.name(span.file), path).map_err(|fault| fault.at(span))?;
    let (program, _) = read_program(&file, sources)?;
    if let Some(unbounded) = loop_without_variant(&program) {
        return Err(Diagnostic::fault(format!("`{path}` is only ST, so it cannot be an `extern`"))
            .at(span)
            .also(unbounded.span, "this loop has no variant")
            .hint("give each loop a variant, or let `prstv clock` turn the program into STV")
            .into());
    }
    let fitted = fit_to_function(&program, &definitions.algebra, &definitions[function]);
    Ok(fitted.map_err(|fault| fault.at(span))?)
}
