//! Direct evaluation of one case after another, each within the limits of the settings.

use crate::externs::MeteredExterns;
use crate::{Settings, StopReason};
use prstv_algebra::{Term, Terms};
use prstv_eval::{Budget, Counting, Evaluator, Gap, Stop};
use prstv_expand::{Definitions, FunctionId};

/// About how many steps of a program take as long as one equation.
const STEPS_FOR_AN_EQUATION: u64 = 10;

/// The value of a case, `None` if it is undefined; or why evaluation was stopped.
pub type Expected = Result<Option<Term>, StopReason>;

pub struct Direct<'a> {
    pub evaluator: Evaluator<'a>,
    externs: &'a MeteredExterns<'a>,
    definitions: &'a Definitions,
    function: FunctionId,
    budget: Budget,
}

pub struct Evaluated {
    pub expected: Expected,
    /// The function whose measure was too small, if that is why there is no value.
    pub outrun: Option<String>,
    /// All that it took, in steps of a program.
    pub work: usize,
}

impl<'a> Direct<'a> {
    pub fn new(
        definitions: &'a Definitions,
        function: FunctionId,
        externs: &'a MeteredExterns<'a>,
        settings: Settings,
    ) -> Direct<'a> {
        let evaluator =
            Evaluator::new(&definitions.tree, &definitions.sorts, externs, Counting::Unary);
        let budget = Budget { steps: settings.equations, nodes: settings.limits.nodes };
        Direct { evaluator, externs, definitions, function, budget }
    }

    pub fn evaluate(&mut self, terms: &mut Terms, arguments: &[Term]) -> Evaluated {
        self.externs.reset();
        let (source, mut outrun) = (self.definitions[self.function].source(), None);
        let expected = match self.evaluator.call(terms, source, arguments, self.budget) {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Undefined(undefined)) => {
                outrun = matches!(undefined.gap, Gap::Measure(_)).then_some(undefined.name);
                Ok(None)
            }
            Err(Stop::Steps) if self.externs.has_run_out() => Err(StopReason::ExternSteps),
            Err(Stop::Steps | Stop::Cancelled) => Err(StopReason::Equations),
            Err(Stop::Nodes) => Err(StopReason::Terms),
            Err(Stop::Depth | Stop::Sorts) => Err(StopReason::Depth),
            Err(Stop::Digits) => Err(StopReason::Digits),
        };
        let own = self.evaluator.steps.saturating_mul(STEPS_FOR_AN_EQUATION);
        let work = own.saturating_add(self.externs.spent()).try_into().unwrap_or(usize::MAX);
        Evaluated { expected, outrun, work }
    }
}
