//! Compares a program with direct evaluation, case by case.

use crate::cases::Cases;
use crate::shrink::shrink;
use crate::{ExternRunners, Found, Mismatch, Report, Runner};
use prstv_algebra::{Term, Terms};
use prstv_pr::{Analysis, Budget, Definitions, Evaluator, FunctionId, Stop};
use prstv_stv::{Limits, Program};
use prstv_syntax::STACK_BYTES;
use prstv_translate::Externs;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// The cases that one task takes. It does not depend on the cores, so neither does the report.
const CASES_A_TASK: usize = 25;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How many of the smallest inputs to try; `None` picks by the function's sorts.
    pub smallest: Option<usize>,
    pub random: usize,
    pub seed: u64,
    /// For each case: the equations that direct evaluation may apply, and the program's limits.
    pub equations: u64,
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Settings {
        let limits = Limits { steps: 5_000_000, nodes: 1_000_000 };
        Settings { smallest: None, random: 100, seed: 1, equations: 20_000, limits }
    }
}

/// Who wrote a program decides what is asked of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// It must leave no node outside its result.
    Translator,
    /// It may leave nodes; but if it is stopped, it may be one that never halts.
    User,
}

/// Runs `work` with a thread for each core, on stacks that have room for deep terms.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}

/// A function's cases, with the result of direct evaluation on each.
pub struct Oracle<'a> {
    definitions: &'a Definitions,
    analysis: &'a Analysis,
    externs: ExternRunners<'a>,
    function: FunctionId,
    settings: Settings,
    exhaustive: usize,
    tasks: Vec<Task>,
}

struct Task {
    terms: Terms,
    cases: Vec<(Vec<Term>, Expected)>,
    applied: FxHashSet<(FunctionId, usize)>,
}

/// The value of a case, `None` if it is undefined; or that evaluation was stopped.
type Expected = Result<Option<Term>, Stopped>;

#[derive(Clone, Copy)]
struct Stopped;

enum Outcome {
    Agreed { has_leftovers: bool },
    ProgramStopped,
    Mismatch(Found),
}

impl<'a> Oracle<'a> {
    /// The function must need nothing unusable.
    pub fn new(
        definitions: &'a Definitions,
        analysis: &'a Analysis,
        externs: &'a Externs,
        function: FunctionId,
        settings: Settings,
    ) -> Oracle<'a> {
        let externs = ExternRunners::new(externs, settings.limits);
        let cases = Cases::of(definitions, analysis, function, &settings);
        let (exhaustive, tasks) = (cases.exhaustive, Vec::new());
        let mut oracle =
            Oracle { definitions, analysis, externs, function, settings, exhaustive, tasks };
        let chunks = cases.inputs.par_chunks(CASES_A_TASK);
        oracle.tasks = chunks.map(|inputs| oracle.task(&cases.terms, inputs)).collect();
        oracle
    }

    fn task(&self, source: &Terms, inputs: &[Vec<Term>]) -> Task {
        let algebra = &self.definitions.algebra;
        let mut evaluator = Evaluator::new(self.definitions, self.analysis, &self.externs);
        let (mut terms, mut cases) = (Terms::default(), Vec::new());
        for input in inputs {
            // What an evaluation builds on the way is dropped with `scratch`.
            let mut scratch = Terms::default();
            let arguments = copy_all(self.definitions, &mut scratch, source, input);
            let expected = self.evaluate(&mut evaluator, &mut scratch, &arguments);
            let expected =
                expected.map(|value| value.map(|t| terms.copy_from(algebra, &scratch, t)));
            cases.push((copy_all(self.definitions, &mut terms, source, input), expected));
        }
        let applied =
            self.definitions.function_ids().zip(&evaluator.applied).flat_map(|(id, flags)| {
                flags.iter().enumerate().filter(|&(_, &flag)| flag).map(move |(at, _)| (id, at))
            });
        Task { terms, cases, applied: applied.collect() }
    }

    fn evaluate(
        &self,
        evaluator: &mut Evaluator<'_>,
        terms: &mut Terms,
        arguments: &[Term],
    ) -> Expected {
        let budget = Budget { steps: self.settings.equations, nodes: self.settings.limits.nodes };
        match evaluator.call(terms, self.function, arguments, budget) {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Undefined(_)) => Ok(None),
            Err(Stop::Steps | Stop::Nodes | Stop::Depth) => Err(Stopped),
        }
    }

    /// Tries every case. The program must be over the definitions' own algebra.
    pub fn compare(&self, program: &Program, author: Author) -> Report {
        let runner = Runner::with_coverage(program);
        let run_task = |task: &Task| {
            let (mut terms, mut taken) = (task.terms.clone(), vec![false; runner.branches().len()]);
            let mut run = |(arguments, expected): &(Vec<Term>, Expected)| {
                let expected = expected.ok()?;
                Some(self.try_case(&runner, author, &mut terms, arguments, expected, &mut taken))
            };
            (task.cases.iter().map(&mut run).collect::<Vec<Option<Outcome>>>(), taken)
        };
        let results: Vec<_> = self.tasks.par_iter().map(run_task).collect();

        let stops_are_doubts = author == Author::User;
        let mut report =
            Report { exhaustive: self.exhaustive, stops_are_doubts, ..Report::default() };
        for (task, (outcomes, _)) in self.tasks.iter().zip(&results) {
            for (case, outcome) in task.cases.iter().zip(outcomes) {
                self.tally(&mut report, &runner, author, (&task.terms, case), outcome.as_ref());
            }
        }
        report.random = report.agreed + report.mismatched + report.stopped() - report.exhaustive;
        let is_unreached = |&(at, _): &(usize, _)| !results.iter().any(|(_, taken)| taken[at]);
        let branches = runner.branches().iter().copied().enumerate().filter(is_unreached);
        report.unreached_branches = branches.map(|(_, branch)| branch).collect();
        for id in self.analysis.needed_by(self.function) {
            let equations = (0..self.definitions[id].equations().len()).map(|at| (id, at));
            let is_unreached =
                |equation: &_| !self.tasks.iter().any(|t| t.applied.contains(equation));
            report.unreached_equations.extend(equations.filter(is_unreached));
        }
        report
    }

    /// Whether [`Oracle::compare`] would not pass the program. This stops at the first case that
    /// shows it.
    pub fn rejects(&self, program: &Program, author: Author) -> bool {
        self.finds_fault(program, author, author == Author::User)
    }

    /// Whether some case has a wrong result, leaves nodes, or is stopped.
    pub fn differs(&self, program: &Program) -> bool {
        self.finds_fault(program, Author::Translator, true)
    }

    fn finds_fault(&self, program: &Program, author: Author, stops_are_faults: bool) -> bool {
        let runner = Runner::new(program, crate::Interpreter::Fast);
        let mut has_agreed = false;
        for task in &self.tasks {
            let mut terms = task.terms.clone();
            for (arguments, expected) in &task.cases {
                let Ok(expected) = *expected else { continue };
                match self.try_case(&runner, author, &mut terms, arguments, expected, &mut []) {
                    Outcome::Agreed { .. } => has_agreed = true,
                    Outcome::ProgramStopped if !stops_are_faults => {}
                    Outcome::ProgramStopped | Outcome::Mismatch(_) => return true,
                }
            }
        }
        !has_agreed
    }

    fn try_case(
        &self,
        runner: &Runner<'_>,
        author: Author,
        terms: &mut Terms,
        arguments: &[Term],
        expected: Option<Term>,
        taken: &mut [bool],
    ) -> Outcome {
        let Ok(mut finished) = runner.covering(terms, arguments, self.settings.limits, taken)
        else {
            return Outcome::ProgramStopped;
        };
        Outcome::Mismatch(match finished.outputs.swap_remove(0) {
            Err(malformed) => Found::Malformed(malformed.0),
            Ok(found) if found != expected => found.map_or(Found::NoRoot, Found::Term),
            Ok(_) if finished.leftover > 0 && author == Author::Translator => {
                Found::Leftovers(finished.leftover)
            }
            Ok(_) => return Outcome::Agreed { has_leftovers: finished.leftover > 0 },
        })
    }

    fn tally(
        &self,
        report: &mut Report,
        runner: &Runner<'_>,
        author: Author,
        (terms, (arguments, expected)): (&Terms, &(Vec<Term>, Expected)),
        outcome: Option<&Outcome>,
    ) {
        let arguments =
            |report: &mut Report| copy_all(self.definitions, &mut report.terms, terms, arguments);
        match outcome {
            None => report.evaluation_stopped += 1,
            Some(Outcome::Agreed { has_leftovers }) => {
                report.agreed += 1;
                report.undefined += usize::from(matches!(expected, Ok(None)));
                report.with_leftovers += usize::from(*has_leftovers);
            }
            Some(Outcome::ProgramStopped) => {
                report.program_stopped += 1;
                if report.first_stopped.is_none() {
                    report.first_stopped = Some(arguments(report));
                }
            }
            Some(Outcome::Mismatch(_)) => {
                report.mismatched += 1;
                if report.mismatch.is_none() {
                    let arguments = arguments(report);
                    report.mismatch =
                        self.smallest_mismatch(runner, author, &mut report.terms, arguments);
                }
            }
        }
    }

    fn smallest_mismatch(
        &self,
        runner: &Runner<'_>,
        author: Author,
        terms: &mut Terms,
        start: Vec<Term>,
    ) -> Option<Mismatch> {
        let mut evaluator = Evaluator::new(self.definitions, self.analysis, &self.externs);
        let mut taken = vec![false; runner.branches().len()];
        let mismatch_on = |terms: &mut Terms, arguments: &[Term]| {
            let expected = self.evaluate(&mut evaluator, terms, arguments).ok()?;
            match self.try_case(runner, author, terms, arguments, expected, &mut taken) {
                Outcome::Mismatch(found) => {
                    Some(Mismatch { arguments: arguments.to_vec(), expected, found })
                }
                _ => None,
            }
        };
        let sorts = &self.definitions[self.function].parameters;
        shrink(&self.definitions.algebra, terms, sorts, start, mismatch_on)
    }
}

fn copy_all(
    definitions: &Definitions,
    terms: &mut Terms,
    source: &Terms,
    all: &[Term],
) -> Vec<Term> {
    all.iter().map(|&term| terms.copy_from(&definitions.algebra, source, term)).collect()
}
