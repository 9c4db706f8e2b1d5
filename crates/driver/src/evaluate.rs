//! Evaluates a term by its equations, without STV.

use crate::answer::{Answer, Value};
use crate::forecast::Method;
use crate::messages::{evaluation_stopped, why_undefined};
use crate::probing::WatchedExterns;
use crate::project::Project;
use crate::settings::RunSettings;
use prstv_algebra::{Term, Terms};
use prstv_eval::{Budget, Counting, Evaluator, Line, Stop};
use prstv_expand::{FunctionId, Query, StandsFor};
use prstv_schemes::Scheme;
use prstv_stv::Limits;
use prstv_syntax::{Diagnostic, Watch};

/// Without a limit of the user's, the evaluation of a function that may not halt has this one.
const STEPS_IF_REFUSED: u64 = 100_000_000;
/// How many equations are applied in search of the reason for an undefined result.
const STEPS_TO_EXPLAIN: u64 = 5_000_000;

/// How an evaluation went, however it ended.
pub struct Evaluation {
    pub value: Result<Term, Stop>,
    /// How many steps it took.
    pub equations: u64,
    pub derivation: Derivation,
}

/// The equations that were applied, in the order in which their calls began.
#[derive(Default)]
pub struct Derivation {
    pub lines: Vec<Line>,
    /// How many further calls were made.
    pub left_out: u64,
}

/// How much of a derivation is kept. By default there is none.
#[derive(Clone, Copy, Default)]
pub struct Tracing {
    pub lines: usize,
    pub bytes_of_a_value: usize,
    /// Whether a literal that fits two sorts shows its outermost constructor, so that it reads back.
    pub marks_sorts: bool,
}

impl Project {
    /// Gives one value. Fails if the evaluation reaches a limit or is sure to, or if it is cancelled.
    pub fn evaluate(
        &self,
        query: &Query,
        settings: RunSettings<'_>,
    ) -> Result<Answer<'_>, Diagnostic> {
        self.derive(query, settings, Tracing::default()).0
    }

    /// The same with the derivation, which shows how far an evaluation came even if it was stopped.
    pub fn derive(
        &self,
        query: &Query,
        settings: RunSettings<'_>,
        tracing: Tracing,
    ) -> (Result<Answer<'_>, Diagnostic>, Derivation) {
        let limits = match self.limits_of_evaluation(query, settings) {
            Ok(limits) => limits,
            Err(refusal) => return (Err(refusal), Derivation::default()),
        };
        let mut terms = self.definitions.terms.clone();
        let Evaluation { value, derivation, .. } =
            self.apply_equations(query, &mut terms, limits, settings.watch, tracing);
        let value = match value {
            Ok(term) => Value::Term(query.sort, term),
            Err(Stop::Undefined(at)) => Value::Undefined(why_undefined(&at)),
            Err(stop) => return (Err(evaluation_stopped(&stop, limits)), derivation),
        };
        (
            Ok(Answer::without_run(&self.definitions.algebra, settings.form, terms, value)),
            derivation,
        )
    }

    /// Fails if the query cannot be evaluated, or is sure to reach a limit.
    fn limits_of_evaluation(
        &self,
        query: &Query,
        settings: RunSettings<'_>,
    ) -> Result<Limits, Diagnostic> {
        let mut limits = settings.limits.or(Limits::default());
        let Some(function) = query.function else { return Ok(limits) };
        if let Some(defect) = self.definitions.tree.defect_within(query.definition) {
            return Err(defect.clone());
        }
        // The forecast follows the expansion, in which an operator counts up to its result.
        let is_plain = |&id: &FunctionId| {
            let function = &self.definitions[id];
            function.arithmetic.is_none()
                && !matches!(function.written.stands_for, StandsFor::Loop(_))
        };
        if self.analysis[function].unusable.is_none()
            && self.analysis.needed_by(function).iter().all(is_plain)
        {
            self.check_room(query, Method::Evaluation, limits, Some(settings.form))?;
        }
        if limits.steps == u64::MAX && self.analysis[function].scheme == Scheme::Other {
            limits.steps = STEPS_IF_REFUSED;
        }
        Ok(limits)
    }

    /// Evaluates the term as it was written, without a forecast. Nothing that it needs may have a defect.
    pub fn apply_equations(
        &self,
        query: &Query,
        terms: &mut Terms,
        limits: Limits,
        watch: Watch<'_>,
        tracing: Tracing,
    ) -> Evaluation {
        let externs = WatchedExterns::new(self, limits, watch);
        let mut evaluator = Evaluator::new(
            &self.definitions.tree,
            &self.definitions.sorts,
            &externs,
            Counting::Direct,
        );
        (evaluator.watch, evaluator.trace_limit) = (watch, tracing.lines);
        let value = evaluator.call(
            terms,
            (query.definition, &[]),
            &[],
            Budget { steps: limits.steps, nodes: limits.nodes },
        );
        let (equations, mut trace) = (evaluator.steps, evaluator.into_trace());
        let lines = trace.lines(terms, tracing.bytes_of_a_value, tracing.marks_sorts).collect();
        Evaluation { value, equations, derivation: Derivation { lines, left_out: trace.left_out } }
    }

    /// Says why a run had no result. A program cannot tell, so this asks the equations.
    pub(crate) fn explain_undefined(
        &self,
        query: &Query,
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Diagnostic {
        let limits = Limits { steps: STEPS_TO_EXPLAIN, ..Limits::default() };
        if let Err(Stop::Undefined(at)) =
            self.apply_equations(query, terms, limits, watch, Tracing::default()).value
        {
            return why_undefined(&at);
        }
        let needed = query.function.map(|id| self.analysis.needed_by(id)).unwrap_or_default();
        let mut fault = Diagnostic::fault("the result is undefined").at(query.span);
        for measure in needed.iter().filter_map(|&id| self.definitions[id].measure.as_ref()) {
            fault = fault.also(measure.span, "this measure may be too small");
        }
        fault.hint(prstv_syntax::Remedy::FindUndefinedCall)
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
