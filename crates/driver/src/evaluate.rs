//! Evaluates a term by its equations, without STV.

use crate::answer::{Answer, Value};
use crate::forecast::Method;
use crate::messages::{evaluation_stopped, why_undefined};
use crate::probing::WatchedExterns;
use crate::project::Project;
use crate::settings::RunSettings;
use prstv_algebra::{Term, Terms};
use prstv_pr::{Application, Budget, Evaluator, Operators, Query, Scheme, Stop};
use prstv_stv::Limits;
use prstv_syntax::{Diagnostic, Watch};

/// Without a limit of the user's, the evaluation of a function that may not halt has this one.
const STEPS_IF_REFUSED: u64 = 100_000_000;
/// How many equations are applied in search of the reason for an undefined result.
const STEPS_TO_EXPLAIN: u64 = 5_000_000;

/// How an evaluation went, however it ended.
pub struct Evaluation {
    pub value: Result<Term, Stop>,
    /// How many equations were applied.
    pub equations: u64,
    /// The first of those.
    pub trace: Vec<Application>,
}

impl Project {
    /// Gives one value. Fails if the evaluation reaches a limit or is sure to, or if it is cancelled.
    pub fn evaluate(
        &self,
        query: &Query,
        settings: RunSettings<'_>,
    ) -> Result<Answer<'_>, Diagnostic> {
        let mut limits = settings.limits.or(Limits::default());
        if let Some(function) = query.function {
            self.check_usable(function)?;
            // The forecast counts on numbers being reached one by one, which an operator skips.
            let needed = self.analysis.needed_by(function);
            if needed.iter().all(|&id| self.definitions[id].arithmetic.is_none()) {
                self.check_room(query, Method::Evaluation, limits, Some(settings.form))?;
            }
            if limits.steps == u64::MAX && self.analysis[function].scheme == Scheme::Other {
                limits.steps = STEPS_IF_REFUSED;
            }
        }
        let mut terms = self.definitions.terms.clone();
        let value = match self.apply_equations(query, &mut terms, limits, settings.watch, 0).value {
            Ok(term) => Value::Term(query.sort, term),
            Err(Stop::Undefined(at)) => {
                Value::Undefined(why_undefined(&self.definitions, &terms, &at))
            }
            Err(stop) => return Err(evaluation_stopped(&stop, limits)),
        };
        Ok(Answer::without_run(&self.definitions.algebra, settings.form, terms, value))
    }

    /// Evaluates without a forecast, and traces the first `most_traced` equations. Without a trace,
    /// the operators work on integers. `terms` must hold the query's arguments, and its function must be usable.
    pub fn apply_equations(
        &self,
        query: &Query,
        terms: &mut Terms,
        limits: Limits,
        watch: Watch<'_>,
        most_traced: usize,
    ) -> Evaluation {
        let Some(function) = query.function else {
            return Evaluation { value: Ok(query.arguments[0]), equations: 0, trace: Vec::new() };
        };
        let externs = WatchedExterns::new(self, limits, watch);
        let mut evaluator = Evaluator::new(&self.definitions, &self.analysis, &externs);
        (evaluator.watch, evaluator.trace_limit) = (watch, most_traced);
        if most_traced == 0 {
            evaluator.operators = Operators::OnIntegers;
        }
        let budget = Budget { steps: limits.steps, nodes: limits.nodes };
        let value = evaluator.call(terms, function, &query.arguments, budget);
        Evaluation { value, equations: evaluator.steps, trace: evaluator.trace }
    }

    /// Says why a run had no result. A program cannot tell, so this asks the equations.
    pub(crate) fn explain_undefined(
        &self,
        query: &Query,
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Diagnostic {
        let limits = Limits { steps: STEPS_TO_EXPLAIN, ..Limits::default() };
        if let Err(Stop::Undefined(at)) = self.apply_equations(query, terms, limits, watch, 0).value
        {
            return why_undefined(&self.definitions, terms, &at);
        }
        let needed = query.function.map(|id| self.analysis.needed_by(id)).unwrap_or_default();
        let mut fault = Diagnostic::fault("the result is undefined").at(query.span);
        for measure in needed.iter().filter_map(|&id| self.definitions[id].measure.as_ref()) {
            fault = fault.also(measure.span, "this measure may be too small");
        }
        fault.hint("`prstv eval` names the call that has no value")
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{assert_reports_until_cancelled, workspace};
    use crate::{Memory, RunSettings, Workspace};
    use prstv_syntax::Watch;
    use std::ops::ControlFlow;

    #[test]
    fn an_evaluation_reports_progress_and_can_be_cancelled() {
        let project =
            workspace("main.pr", "use nat\nf(z) = f(z)\nf(s(n)) = n").with_term("f(0)").project;
        assert_reports_until_cancelled("the evaluation was cancelled", |watch| {
            let settings = RunSettings { watch, ..RunSettings::default() };
            project.evaluate(&project.definitions.queries[0], settings).err()
        });
    }

    #[test]
    fn an_evaluation_can_be_cancelled_within_an_extern() {
        let mut files = Memory::default();
        files.insert("main.pr", "use nat\nextern none : Nat -> Nat = \"none.stv\"");
        files.insert("none.stv", "data Nat = z | s(Nat)\ninput x : Nat\noutput x : Nat\ntoken a\nx := x.z; a := x.s(x); x.s(x) ↑;\ndo [!a] [x.s] { x := x.s(a); x.s(a) ↑; a := x }; x := x.z");
        let workspace = Workspace::open(files.open("main.pr").unwrap(), &files);
        let project = workspace.with_term("none(100000)").project;
        let watch = Watch::new(&|_| ControlFlow::Break(()));
        let settings = RunSettings { watch, ..RunSettings::default() };
        let stop = project.evaluate(&project.definitions.queries[0], settings).err().unwrap();
        assert_eq!(stop.message, "the evaluation was cancelled");
    }
}
